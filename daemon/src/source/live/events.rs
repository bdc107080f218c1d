// SPDX-License-Identifier: Apache-2.0
//! When the things last happened that outdate a source.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::table::{Changes, Row};

pub struct Events {
    settling: Duration,
    started: Instant,
    restarts: Mutex<BTreeMap<&'static str, Instant>>,
    policy_load: Mutex<Option<Instant>>,
}

impl Events {
    /// `settling` is how long services and HALs may take to come up.
    pub fn new(settling: Duration) -> Self {
        let (restarts, policy_load) = Default::default();
        Self { settling, started: Instant::now(), restarts, policy_load }
    }

    /// Called when an audited service dies or returns.
    pub fn note_restart(&self, service: &'static str) {
        self.restarts.lock().insert(service, Instant::now());
    }

    pub fn note_policy_load(&self) {
        *self.policy_load.lock() = Some(Instant::now());
    }

    /// The last event that bears on a source.
    pub(super) fn last_for(&self, row: &Row) -> Option<Instant> {
        match row.changes {
            Changes::WithPolicy => *self.policy_load.lock(),
            _ => self.restarts.lock().get(row.service()?).copied(),
        }
    }

    pub(super) fn last_restart(&self) -> Option<Instant> {
        self.restarts.lock().values().max().copied()
    }

    /// From when on hardware that is not listed is missing.
    pub(super) fn settled(&self) -> Instant {
        self.last_restart().unwrap_or(self.started) + self.settling
    }

    /// When a source's own service has settled. Another's restart does not outdate it.
    pub(super) fn settled_for(&self, row: &Row) -> Instant {
        self.last_for(row).unwrap_or(self.started) + self.settling
    }
}
