// SPDX-License-Identifier: Apache-2.0
//! The thread that reads the source whenever the schedule says so.

use std::sync::Arc;
use std::time::Instant;

use crate::judge::Judge;
use crate::schedule::{Job, Schedule, Trigger};
use crate::snapshot::Run;
use crate::source::{Health, Source};
use crate::{cost, probe};

pub struct Auditor<S> {
    source: S,
    health: Health,
    schedule: Arc<Schedule>,
    judge: Arc<Judge>,
    probes: Arc<probe::Queue>,
}

impl<S: Source> Auditor<S> {
    pub fn new(
        source: S,
        schedule: Arc<Schedule>,
        judge: Arc<Judge>,
        probes: Arc<probe::Queue>,
    ) -> Self {
        Self { source, health: Health::default(), schedule, judge, probes }
    }

    pub fn run(mut self) -> ! {
        loop {
            self.work_once();
        }
    }

    /// Sleeps until a job is due, and does it.
    pub fn work_once(&mut self) {
        match self.schedule.next() {
            Job::Audit { number, trigger } => {
                self.audit(number, trigger);
                cost::release_memory();
            }
            Job::Sample { first } => {
                if !self.source.sample(first) {
                    self.schedule.end_sampling();
                }
            }
        }
    }

    fn audit(&mut self, number: u64, trigger: Trigger) {
        let began = Instant::now();
        self.judge.begin_audit();
        let evidence = self.source.read(trigger);
        self.health = self.health.after(evidence.as_ref().ok(), S::SKIPS_SOURCES);
        let facts = evidence.map(|evidence| {
            let mut facts = self.source.parse(&evidence);
            self.probes.fill(&mut facts);
            facts
        });
        let run = Run { number, trigger, took: began.elapsed(), health: self.health.clone() };
        self.judge.end_audit(run, |earlier| Ok(self.source.complete(facts?, earlier)));
        if let Some(due) = self.source.next_look() {
            self.schedule.follow_up(due);
        }
        if matches!(trigger, Trigger::Start | Trigger::FirstFrames) && self.source.lacks_frames() {
            self.schedule.look_for_frames();
        }
        // The load of booting would show as late events, and stay on record for the whole build.
        // In the dark the device may suspend, which would use up the probe's few attempts.
        if trigger == Trigger::Timer && !self.source.is_dark() {
            self.probes.start_due();
        }
    }
}
