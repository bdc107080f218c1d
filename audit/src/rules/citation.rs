// SPDX-License-Identifier: Apache-2.0

//! What a rule decides in which releases, and on whose word.

use std::ops::RangeInclusive;

use crate::{Authority, DeviceType, Release};

/// The requirements that a rule decides in some releases.
#[derive(Debug)]
#[non_exhaustive]
pub struct Citation {
    /// The releases.
    pub releases: RangeInclusive<Release>,
    /// Each is `section/id`, or a bare section where the text gives no id. A vendor requirement
    /// such as VSR-3.2-014 is `3.2/VSR-014`, and one that VTS does not number is `0/VSR`.
    pub requirements: &'static [&'static str],
    /// The device types, where the ids do not tell them. Empty for all.
    pub types: &'static [DeviceType],
    /// Who asks for them.
    pub authority: Authority,
    /// Whether a text or a test of these releases confirms them. If not, a fail becomes a warn.
    pub verified: bool,
}

/// Requirements of the CDD.
pub(super) const fn cite(
    releases: RangeInclusive<Release>,
    requirements: &'static [&'static str],
) -> Citation {
    Citation { releases, requirements, types: &[], authority: Authority::Cdd, verified: true }
}

impl Citation {
    /// Limits bare sections to some device types.
    pub(super) const fn on(self, types: &'static [DeviceType]) -> Self {
        Self { types, ..self }
    }

    /// Names another authority than the CDD. No coverage figure counts such a citation.
    pub(super) const fn by(self, authority: Authority) -> Self {
        Self { authority, ..self }
    }

    /// Marks requirements that are known only at second hand, or that may not bind the releases.
    pub(super) const fn unverified(self) -> Self {
        Self { verified: false, ..self }
    }

    /// Its ids that bind a device type, or any type.
    pub(crate) fn ids(&self, kind: Option<DeviceType>) -> impl Iterator<Item = &'static str> {
        let binds = move |id: &&str| {
            kind.is_none_or(|kind| {
                (self.types.is_empty() || self.types.contains(&kind)) && kind.is_bound_by(id)
            })
        };
        self.requirements.iter().copied().filter(binds)
    }
}

/// Whether an id is a vendor requirement's, whose sections are not the CDD's.
pub fn is_vendor_requirement(requirement: &str) -> bool {
    requirement.contains("/VSR")
}

/// CDD 8.1 alone numbers a device type's requirements by where chapter 2 prints them, so its
/// `2.2.1/H-1-1` is `7.6.1/H-1-1` in 8.0 and 9. Rules cite the latter form.
pub(crate) fn as_numbered_in(release: Release, requirement: &str) -> String {
    let renumbered = || {
        let (section, id) = requirement.split_once('/').filter(|_| release == Release::V8_1)?;
        let kind = ["H-", "T-", "W-", "A-"].iter().position(|letter| id.starts_with(letter))? + 2;
        Some(match section.split('.').next()? {
            "7" => format!("2.{kind}.1/{id}"),
            "5" => format!("2.{kind}.2/{id}"),
            "3" => format!("2.{kind}.3/{id}"),
            "8" => format!("2.2.4/{id}"),
            "9" => format!("2.2.5/{id}"),
            _ => return None,
        })
    };
    renumbered().unwrap_or_else(|| requirement.to_owned())
}
