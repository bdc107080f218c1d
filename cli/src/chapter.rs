// SPDX-License-Identifier: Apache-2.0

//! The CDD's chapters, by which findings and rules are grouped.

use std::fmt;

use conformance_audit::rules::is_vendor_requirement;

/// A chapter's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Chapter(pub u8);

impl Chapter {
    /// The vendor requirements, which have sections of their own. It follows the CDD's last.
    pub const VENDOR: Self = Self(99);

    /// The chapter of `7.6.1/H-0-1` or `7.6.1`.
    pub fn of(requirement: &str) -> Option<Self> {
        if is_vendor_requirement(requirement) {
            return Some(Self::VENDOR);
        }
        requirement.split(['.', '/']).next()?.parse().ok().map(Self)
    }

    fn subject(self) -> &'static str {
        match self.0 {
            2 => "Device types",
            3 => "Software",
            4 => "Packaging",
            5 => "Multimedia",
            6 => "Developer tools",
            7 => "Hardware",
            8 => "Performance",
            9 => "Security",
            _ => "Other",
        }
    }
}

impl fmt::Display for Chapter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::VENDOR => formatter.write_str("Vendor requirements"),
            _ => write!(formatter, "{} {}", self.0, self.subject()),
        }
    }
}
