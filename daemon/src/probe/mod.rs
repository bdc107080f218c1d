// SPDX-License-Identifier: Apache-2.0
//! The interface of the active probes. No probe measures yet, and each run says so.

use std::path::Path;

use conformance_audit::facts::Facts;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Sensors,
    Storage,
}

impl Kind {
    pub const ALL: [Self; 2] = [Self::Sensors, Self::Storage];

    pub fn name(self) -> &'static str {
        ["sensors", "storage"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }
}

pub struct LastRun {
    pub time_millis: i64,
    pub error: Option<String>,
}

pub struct Probes;

impl Probes {
    pub fn open(_folder: &Path, _fingerprint: &str) -> Self {
        Self
    }

    pub fn is_due(&self, _: Kind) -> bool {
        false
    }

    pub fn run(&self, _: Kind) {}

    pub fn last(&self, _: Kind) -> Option<LastRun> {
        Some(LastRun { time_millis: 0, error: Some("this build has no probes".into()) })
    }

    pub fn fill(&self, _: &mut Facts) {}
}
