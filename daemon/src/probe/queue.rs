// SPDX-License-Identifier: Apache-2.0
//! Queues the active probes, runs them one at a time, and audits after each.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use conformance_aidl::{Probe, ProbeState, ProbeStatus};
use conformance_audit::config;
use conformance_audit::facts::Facts;
use parking_lot::Mutex;

use super::kind::Kind;
use super::runner::Probes;
use crate::access::Caller;
use crate::convert::millis;
use crate::listeners::{Listeners, Notice};
use crate::schedule::{Schedule, Trigger};
use crate::snapshot::Latest;
use crate::throttle::{Rate, Throttle};

/// The storage probe wears the flash.
const RATE: Rate = Rate { burst: 2, period: Duration::from_secs(600) };

/// Why a probe was not started.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("{0}")]
    Disabled(&'static str),
    #[error("this uid is throttled; ask again in {} s", .0.as_secs() + 1)]
    Throttled(Duration),
    #[error("no thread could be started: {0}")]
    NoThread(#[from] std::io::Error),
}

pub struct Queue {
    /// The state folder, on a live device.
    folder: Option<PathBuf>,
    switches: config::Probes,
    /// Results belong to a build, so these are opened by the first audit, which learns its name.
    probes: OnceLock<Probes>,
    /// Each with the time at which its turn began.
    queued: Mutex<BTreeMap<Kind, Option<Instant>>>,
    /// Held by the probe that is running: each would disturb the other's timing.
    turn: Mutex<()>,
    throttle: Mutex<Throttle>,
    schedule: Arc<Schedule>,
    latest: Arc<Latest>,
    listeners: Arc<Listeners>,
}

impl Queue {
    pub fn new(
        folder: Option<PathBuf>,
        switches: config::Probes,
        schedule: Arc<Schedule>,
        latest: Arc<Latest>,
        listeners: Arc<Listeners>,
    ) -> Self {
        Self {
            folder,
            switches,
            probes: OnceLock::new(),
            queued: Mutex::default(),
            turn: Mutex::default(),
            throttle: Mutex::new(Throttle::new(RATE)),
            schedule,
            latest,
            listeners,
        }
    }

    /// Adds what the probes have measured on this build.
    pub fn fill(&self, facts: &mut Facts) {
        let Some(folder) = &self.folder else { return };
        let fingerprint = facts.property("ro.build.fingerprint").unwrap_or_default();
        self.probes.get_or_init(|| Probes::open(folder, fingerprint)).fill(facts);
    }

    pub fn status(&self, kind: Kind) -> ProbeStatus {
        let last = self.probes.get().and_then(|probes| probes.last(kind));
        let time = last.as_ref().map_or(0, |last| last.time_millis);
        let turn = self.queued.lock().get(&kind).copied();
        let (state, error) = match (self.check_enabled(kind), last.map(|last| last.error)) {
            (Err(refusal), _) => (ProbeState::DISABLED, refusal.to_string()),
            _ if turn.is_some() => (ProbeState::RUNNING, String::new()),
            (_, None) => (ProbeState::NOT_RUN, String::new()),
            (_, Some(None)) => (ProbeState::SUCCEEDED, String::new()),
            (_, Some(Some(error))) => (ProbeState::FAILED, error),
        };
        let probe = match kind {
            Kind::Sensors => Probe::SENSORS,
            Kind::Storage => Probe::STORAGE,
        };
        ProbeStatus {
            probe,
            state,
            timeMillis: time,
            error,
            elapsedMillis: turn.flatten().map_or(0, |began| millis(began.elapsed()).max(1)),
            limitMillis: turn.map_or(0, |_| millis(kind.deadline())),
        }
    }

    fn check_enabled(&self, kind: Kind) -> Result<(), Refusal> {
        let is_on = match kind {
            Kind::Sensors => self.switches.sensors,
            Kind::Storage => self.switches.storage,
        };
        match (&self.folder, is_on) {
            (None, _) => Err(Refusal::Disabled("the daemon is reading a capture")),
            (_, false) => Err(Refusal::Disabled("the configuration switches it off")),
            _ => Ok(()),
        }
    }

    /// Queues a probe on a caller's behalf. True if it was queued or running already.
    pub fn start(self: &Arc<Self>, kind: Kind, caller: &Caller) -> Result<bool, Refusal> {
        self.check_enabled(kind)?;
        let is_queued = self.queued.lock().contains_key(&kind);
        if !caller.unthrottled && !is_queued {
            let admitted = self.throttle.lock().admit(caller.uid, Instant::now());
            admitted.map_err(Refusal::Throttled)?;
        }
        if is_queued { Ok(true) } else { self.enqueue(kind) }
    }

    /// Queues the probes that run unasked, once per build.
    pub fn start_due(self: &Arc<Self>) {
        let Some(probes) = self.probes.get() else { return };
        let is_due = |&kind: &Kind| self.check_enabled(kind).is_ok() && probes.is_due(kind);
        for kind in Kind::ALL.into_iter().filter(is_due) {
            if let Err(refusal) = self.enqueue(kind) {
                log::warn!("the {} probe was not started: {refusal}", kind.name());
            }
        }
    }

    fn enqueue(self: &Arc<Self>, kind: Kind) -> Result<bool, Refusal> {
        let mut queued = self.queued.lock();
        if queued.contains_key(&kind) {
            return Ok(true);
        }
        let queue = Arc::clone(self);
        crate::threads::spawn("probe", move || queue.run(kind))?;
        queued.insert(kind, None);
        Ok(false)
    }

    fn run(&self, kind: Kind) {
        let _turn = self.turn.lock();
        self.queued.lock().insert(kind, Some(Instant::now()));
        self.probes.wait().run(kind);
        self.latest.wait_for(self.schedule.request(Trigger::Probe).number, None);
        self.queued.lock().remove(&kind);
        self.listeners.notify(Notice::ProbeFinished(self.status(kind)));
    }
}
