// SPDX-License-Identifier: Apache-2.0
//! The thread that reads the source whenever the schedule says so.

use std::sync::Arc;
use std::time::Instant;

use conformance_audit::facts::Facts;

use crate::cost;
use crate::daemon::Daemon;
use crate::schedule::{Job, Trigger};
use crate::snapshot::Run;
use crate::source::{Health, Source};

pub struct Auditor<S> {
    daemon: Arc<Daemon>,
    source: S,
    health: Health,
}

impl<S: Source> Auditor<S> {
    pub fn new(daemon: Arc<Daemon>, source: S) -> Self {
        Self { daemon, source, health: Health::default() }
    }

    pub fn run(mut self) -> ! {
        loop {
            self.work_once();
        }
    }

    /// Sleeps until a job is due, and does it.
    pub fn work_once(&mut self) {
        match self.daemon.schedule.next() {
            Job::Audit { number, trigger } => {
                self.audit(number, trigger);
                cost::release_memory();
            }
            Job::Sample { first } => {
                if !self.source.sample(first) {
                    self.daemon.schedule.end_sampling();
                }
            }
        }
    }

    fn audit(&mut self, number: u64, trigger: Trigger) {
        let (daemon, began) = (&self.daemon, Instant::now());
        daemon.judge.begin_audit();
        let evidence = self.source.read(trigger);
        self.health = self.health.after(evidence.as_ref().ok(), S::SKIPS_SOURCES);
        let facts = evidence.map(|evidence| {
            let mut facts = self.source.parse(&evidence);
            daemon.probing.fill(&mut facts);
            facts
        });
        daemon.schedule.follow_up(self.source.next_look());
        let is_dark = facts.as_ref().is_ok_and(is_display_off);
        let run = Run { number, trigger, took: began.elapsed(), health: self.health.clone() };
        daemon.judge.end_audit(daemon, run, facts);
        // The load of booting would show as late events, and stay on record for the whole build.
        // In the dark the device may suspend, which would use up the probe's few attempts.
        if trigger == Trigger::Timer && !is_dark {
            daemon.start_due_probes();
        }
    }
}

fn is_display_off(facts: &Facts) -> bool {
    facts.display.value().is_some_and(|display| display.is_on == Some(false))
}
