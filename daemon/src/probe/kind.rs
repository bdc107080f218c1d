// SPDX-License-Identifier: Apache-2.0
//! The probes that there are.

use std::time::Duration;

/// Which probe.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Times the events of the continuous sensors (CDD 7.3).
    Sensors,
    /// Times reads and writes in the daemon's folder (CDD 8.2).
    Storage,
}

impl Kind {
    /// Every probe.
    pub const ALL: [Self; 2] = [Self::Sensors, Self::Storage];

    /// Its name in arguments and messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sensors => "sensors",
            Self::Storage => "storage",
        }
    }

    /// The probe of that name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// Well above the longest run that the probe's own time limits allow.
    pub(super) fn deadline(self) -> Duration {
        match self {
            Self::Sensors => Duration::from_secs(180),
            Self::Storage => Duration::from_secs(90),
        }
    }
}
