// SPDX-License-Identifier: Apache-2.0

//! Android releases, and what each is judged by.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// An Android release that can be audited, oldest first.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Release {
    V4_2,
    V4_3,
    V4_4,
    V5_0,
    V5_1,
    V6_0,
    V7_0,
    V7_1,
    V8_0,
    V8_1,
    V9,
    V10,
    V11,
    V12,
    V13,
    V14,
    V15,
    V16,
    /// Android 17 and anything newer.
    V17,
}

use Release::*;

/// Each release with its name and first API level, in the enum's order.
const RELEASES: [(Release, &str, u32); 19] = [
    (V4_2, "4.2", 17),
    (V4_3, "4.3", 18),
    (V4_4, "4.4", 19),
    (V5_0, "5.0", 21),
    (V5_1, "5.1", 22),
    (V6_0, "6.0", 23),
    (V7_0, "7.0", 24),
    (V7_1, "7.1", 25),
    (V8_0, "8.0", 26),
    (V8_1, "8.1", 27),
    (V9, "9", 28),
    (V10, "10", 29),
    (V11, "11", 30),
    (V12, "12", 31),
    (V13, "13", 33),
    (V14, "14", 34),
    (V15, "15", 35),
    (V16, "16", 36),
    (V17, "17", 37),
];

impl Release {
    /// The releases that have rules of their own.
    pub const WITH_CDD: &[Release] = &[
        V4_2, V4_3, V4_4, V5_0, V5_1, V6_0, V7_0, V7_1, V8_0, V8_1, V9, V10, V11, V12, V13, V14,
        V15, V16, V17,
    ];

    /// The newest release that the rules know. It stands for anything newer too.
    pub const LATEST: Release = V17;

    /// The release of an API level, or `None` before Android 4.2.
    pub fn from_sdk(sdk: u32) -> Option<Self> {
        RELEASES.iter().rev().find(|(_, _, first)| *first <= sdk).map(|(release, ..)| *release)
    }

    /// The API level that the release came out with.
    pub fn sdk(self) -> u32 {
        RELEASES[self as usize].2
    }

    /// The name, such as `8.1` or `12`.
    pub fn name(self) -> &'static str {
        RELEASES[self as usize].1
    }

    /// The release whose requirements judge this one, which is always itself.
    #[deprecated(note = "every release has requirements of its own; see `Release::basis`")]
    pub fn cdd(self) -> Self {
        self
    }

    /// What its rules rest on, to follow "judged by". They follow no text of 13, or after 14.
    pub fn basis(self) -> String {
        match self {
            V13 => "CDD 12 and 14 where they agree, and CTS 13".to_owned(),
            V15 | V16 | V17 => format!("CDD 14 and the changes known up to Android {self}"),
            _ => format!("CDD {self}"),
        }
    }
}

impl fmt::Display for Release {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A name that is no release from 4.2 on.
#[derive(Debug, thiserror::Error)]
#[error("{0:?} is not an Android release from 4.2 on (such as 4.4, 8.1 or 12)")]
pub struct UnknownRelease(String);

impl FromStr for Release {
    type Err = UnknownRelease;

    /// Accepts point releases (`7.1.2`), a bare major version (`6`) and `12L`. Higher numbers
    /// than 17 are refused, as API levels or slips such as 42 for 4.2.
    fn from_str(name: &str) -> Result<Self, UnknownRelease> {
        let parts: Result<Vec<u8>, _> =
            name.trim().trim_end_matches(['L', 'l']).split('.').map(str::parse).collect();
        let canonical = match parts.as_deref() {
            Ok([major @ 9..=17, ..]) => major.to_string(),
            Ok([major]) => format!("{major}.0"),
            Ok([major, minor, ..]) => format!("{major}.{minor}"),
            _ => String::new(),
        };
        let found = RELEASES.iter().find(|(_, known, _)| *known == canonical);
        found.map(|(release, ..)| *release).ok_or_else(|| UnknownRelease(name.to_owned()))
    }
}

impl TryFrom<String> for Release {
    type Error = UnknownRelease;

    fn try_from(name: String) -> Result<Self, UnknownRelease> {
        name.parse()
    }
}

impl From<Release> for String {
    fn from(release: Release) -> Self {
        release.name().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_levels_round_trip() {
        for (release, name, sdk) in RELEASES {
            assert_eq!((release.name(), release.sdk()), (name, sdk));
            assert_eq!(name.parse::<Release>().unwrap(), release);
            assert_eq!(Release::from_sdk(sdk), Some(release));
        }
    }

    #[test]
    fn every_release_has_rules_and_the_newest_stands_for_later_ones() {
        assert_eq!(Release::WITH_CDD, RELEASES.map(|(release, ..)| release));
        assert_eq!(Release::WITH_CDD.last(), Some(&Release::LATEST));
        assert_eq!(Release::from_sdk(40), Some(Release::LATEST));
    }

    #[test]
    fn point_releases_belong_to_their_version() {
        for (name, release) in
            [("7.1.2", V7_1), ("6", V6_0), ("12L", V12), ("9.0", V9), ("16.1", V16)]
        {
            assert_eq!(name.parse::<Release>().unwrap(), release);
        }
        assert_eq!([16, 20, 32].map(Release::from_sdk), [None, Some(V4_4), Some(V12)]);
    }

    #[test]
    fn older_and_foreign_names_are_refused() {
        for name in ["", "4.1", "4", "2.3.5", "5.2", "pie", "12.x"] {
            assert!(name.parse::<Release>().is_err(), "{name}");
        }
    }
}
