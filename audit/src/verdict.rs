// SPDX-License-Identifier: Apache-2.0

//! What a rule concludes, and on whose word.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A rule's conclusion. The order is that of urgency, the most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The evidence shows a broken MUST, or what CTS would fail.
    Fail,
    /// A missed recommendation, a breach that CTS accepts, or what a debug build could not ship.
    Warn,
    /// A fail or warn that the OEM's configuration accepts.
    Waived,
    /// The evidence is missing, refused, stale or too thin.
    Unknown,
    /// The evidence shows that the requirement is met.
    Pass,
    /// The requirement is for another device type or other hardware.
    NotApplicable,
}

impl Verdict {
    /// Every verdict, the most urgent first.
    pub const ALL: [Self; 6] =
        [Self::Fail, Self::Warn, Self::Waived, Self::Unknown, Self::Pass, Self::NotApplicable];

    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fail => "fail",
            Self::Warn => "warn",
            Self::Waived => "waived",
            Self::Unknown => "unknown",
            Self::Pass => "pass",
            Self::NotApplicable => "not_applicable",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Who asks for what a finding is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Authority {
    /// The Compatibility Definition.
    #[default]
    Cdd,
    /// The test suite alone: CTS asserts it, and the definition's text does not say it.
    Cts,
    /// The vendor requirements, which VTS tests. They are not the CDD, so they at most warn.
    Vsr,
}

impl Authority {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cdd => "cdd",
            Self::Cts => "cts",
            Self::Vsr => "vsr",
        }
    }

    /// The suite whose tests assert it.
    pub fn test_suite(self) -> &'static str {
        if self == Self::Vsr { "VTS" } else { "CTS" }
    }

    /// What a reader must be told beside the ids, which pass for the CDD's otherwise.
    pub fn caveat(self) -> Option<&'static str> {
        match self {
            Self::Cdd => None,
            Self::Cts => Some("by CTS alone"),
            Self::Vsr => Some("a vendor requirement (VSR), not the CDD"),
        }
    }
}

impl fmt::Display for Authority {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}
