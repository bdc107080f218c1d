// SPDX-License-Identifier: Apache-2.0
//! Decides when to audit: at start, on a jittered timer, after events and on request.
//!
//! Every wait is on the monotonic clock, which stands still in suspend and sets no alarm, so the
//! daemon never wakes the device.

use std::fmt;
use std::time::{Duration, Instant};

use conformance_audit::config::Schedule as Params;
use parking_lot::{Condvar, Mutex};

use crate::throttle::{Allowance, Rate};

/// Keeps a fleet, and other periodic work on the device, from falling into step.
const JITTER: f64 = 0.1;
/// Frames get a verdict within a minute of use, by looks that come this often until the timer
/// takes over. The last frames of the boot itself are gone by the first.
const FRAMES_DELAY: Duration = Duration::from_secs(45);
/// The first timed audit comes early, to take windows once the work of booting is over.
const FIRST_INTERVAL: Duration = Duration::from_secs(300);
/// The services of one process die and return together; one audit covers them all.
const EVENT_DELAY: Duration = Duration::from_millis(500);
/// A service in a crash loop must not keep the daemon busy.
const EVENT_RATE: Rate = Rate { burst: 10, period: Duration::from_secs(60) };

/// Why an audit runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    Start,
    Settled,
    FirstFrames,
    Timer,
    Request(Depth),
    Probe,
    LateAnswer,
    SelinuxMode,
    PolicyLoad,
    ServiceDied(&'static str),
    ServiceReturned(&'static str),
}

impl Trigger {
    /// Whether the audit follows a change in the system, or a person's word. The others come
    /// again and again, so they leave out the sources that the user could feel.
    pub fn has_cause(self) -> bool {
        !matches!(
            self,
            Self::Timer
                | Self::FirstFrames
                | Self::Probe
                | Self::LateAnswer
                | Self::Request(Depth::Changed)
        )
    }
}

/// How much a requested audit reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// What can have changed and cannot be felt. An app may ask twice a minute.
    Changed,
    /// Every source that is not switched off.
    Everything,
    /// Those too that were switched off for the harm that they did.
    Suspended,
}

impl fmt::Display for Trigger {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Start => f.write_str("at start"),
            Self::Settled => f.write_str("once the system had settled"),
            Self::FirstFrames => f.write_str("for the first frames"),
            Self::Timer => f.write_str("on the timer"),
            Self::Request(_) => f.write_str("on request"),
            Self::LateAnswer => f.write_str("after a late answer"),
            Self::Probe => f.write_str("after a probe"),
            Self::SelinuxMode => f.write_str("after a change of SELinux mode"),
            Self::PolicyLoad => f.write_str("after an SELinux policy load"),
            Self::ServiceDied(name) => write!(f, "after the death of {name}"),
            Self::ServiceReturned(name) => write!(f, "after the return of {name}"),
        }
    }
}

/// What the auditor does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    Audit {
        number: u64,
        trigger: Trigger,
    },
    /// One of the samples that open a timed audit. Each but the first ends a window.
    Sample {
        first: bool,
    },
}

/// The answer to a request for an audit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket {
    /// An audit that starts after the request.
    pub number: u64,
    /// Whether that audit had been asked for already.
    pub coalesced: bool,
}

/// The schedule as a function of the time.
#[derive(Debug)]
struct Plan {
    params: Params,
    rng: fastrand::Rng,
    audits_started: u64,
    requested: Option<Trigger>,
    event: Option<(Instant, Trigger)>,
    events_used: Allowance,
    follow_up: Option<Instant>,
    frames_look: Option<Instant>,
    /// When the timed audit, or its next sample, is due.
    timer: Instant,
    samples_taken: u32,
    sampling_over: bool,
}

impl Plan {
    fn new(params: Params, rng: fastrand::Rng, now: Instant) -> Self {
        Self {
            params,
            rng,
            audits_started: 0,
            requested: Some(Trigger::Start),
            event: None,
            events_used: Allowance::default(),
            follow_up: None,
            frames_look: None,
            timer: now,
            samples_taken: 0,
            sampling_over: false,
        }
    }

    fn request(&mut self, trigger: Trigger) -> Ticket {
        let coalesced = self.requested.is_some();
        let depth =
            |trigger| if let Trigger::Request(depth) = trigger { Some(depth) } else { None };
        if self
            .requested
            .is_none_or(|earlier| earlier != Trigger::Start && depth(trigger) > depth(earlier))
        {
            self.requested = Some(trigger);
        }
        Ticket { number: self.audits_started + 1, coalesced }
    }

    fn event(&mut self, trigger: Trigger, now: Instant) {
        if self.event.is_none() {
            let wait = self.events_used.wait(EVENT_RATE, now).max(EVENT_DELAY);
            self.event = Some((now + wait, trigger));
        }
    }

    fn look_for_frames(&mut self, now: Instant) {
        let is_wanted = |due: &Instant| self.params.windows > 0 && *due < self.timer;
        self.frames_look = Some(now + FRAMES_DELAY).filter(is_wanted);
    }

    /// The job that is due, or the time at which one will be.
    fn next(&mut self, now: Instant) -> Result<Job, Instant> {
        if let Some(trigger) = self.requested {
            if self.audits_started == 0 {
                self.set_timer(self.params.interval.min(FIRST_INTERVAL), now);
            }
            return Ok(self.start_audit(trigger));
        }
        if let Some((_, trigger)) = self.event.filter(|&(due, _)| due <= now) {
            self.events_used.spend(EVENT_RATE, now);
            return Ok(self.start_audit(trigger));
        }
        if self.follow_up.take_if(|due| *due <= now).is_some() {
            return Ok(self.start_audit(Trigger::Settled));
        }
        if self.frames_look.take_if(|due| *due <= now).is_some() {
            return Ok(self.start_audit(Trigger::FirstFrames));
        }
        if now < self.timer {
            let others = [self.event.map(|(due, _)| due), self.follow_up, self.frames_look];
            return Err(others.into_iter().flatten().fold(self.timer, Instant::min));
        }
        if self.sampling_over {
            self.set_timer(self.params.interval, now);
            return Ok(self.start_audit(Trigger::Timer));
        }
        let first = self.samples_taken == 0;
        self.samples_taken += 1;
        self.timer = now + self.params.window;
        if self.samples_taken > self.params.windows {
            self.end_sampling(now);
        }
        Ok(Job::Sample { first })
    }

    fn end_sampling(&mut self, now: Instant) {
        self.sampling_over = true;
        self.timer = now;
    }

    fn start_audit(&mut self, trigger: Trigger) -> Job {
        self.requested = None;
        // An audit that may not read every source leaves an event its own.
        if trigger.has_cause() {
            self.event = None;
        }
        self.audits_started += 1;
        Job::Audit { number: self.audits_started, trigger }
    }

    fn set_timer(&mut self, interval: Duration, now: Instant) {
        self.timer = now + interval.mul_f64(1.0 + JITTER * (2.0 * self.rng.f64() - 1.0));
        self.samples_taken = 0;
        self.sampling_over = self.params.windows == 0;
    }
}

/// The schedule, shared between the auditor and the threads that ask for audits.
#[derive(Debug)]
pub struct Schedule {
    plan: Mutex<Plan>,
    changed: Condvar,
}

impl Schedule {
    pub fn new(params: Params) -> Self {
        let plan = Plan::new(params, fastrand::Rng::new(), Instant::now());
        Self { plan: Mutex::new(plan), changed: Condvar::new() }
    }

    /// Asks for an audit as soon as the auditor is free.
    pub fn request(&self, trigger: Trigger) -> Ticket {
        let ticket = self.plan.lock().request(trigger);
        self.changed.notify_one();
        ticket
    }

    /// Asks for an audit soon, within the rate that events are allowed.
    pub fn event(&self, trigger: Trigger) {
        self.plan.lock().event(trigger, Instant::now());
        self.changed.notify_one();
    }

    /// Sets the audit that follows one made while the system was settling.
    pub fn follow_up(&self, due: Instant) {
        self.plan.lock().follow_up = Some(due);
    }

    /// Asks for an early look at the frames, unless the timed audit comes first.
    pub fn look_for_frames(&self) {
        self.plan.lock().look_for_frames(Instant::now());
    }

    /// Skips the timed audit's remaining samples.
    pub fn end_sampling(&self) {
        self.plan.lock().end_sampling(Instant::now());
    }

    /// Sleeps until a job is due.
    pub fn next(&self) -> Job {
        let mut plan = self.plan.lock();
        loop {
            match plan.next(Instant::now()) {
                Ok(job) => return job,
                Err(due) => self.changed.wait_until(&mut plan, due),
            };
        }
    }
}

#[cfg(test)]
mod tests;
