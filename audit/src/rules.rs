// SPDX-License-Identifier: Apache-2.0

//! The rules: pure functions from facts to an outcome, grouped by CDD chapter.

mod demands;
mod device;
mod outcome;
#[cfg(test)]
mod samples;

mod audio;
mod build;
mod camera;
mod connectivity;
#[cfg(test)]
mod field_cases;
mod frames;
mod graphics;
mod media;
mod memory;
mod power;
mod screen;
mod security;
mod sensors;
mod software;
mod storage_speed;
mod tools;
mod touch;

use std::ops::RangeInclusive;

pub(crate) use device::Device;
pub(crate) use outcome::{Check, Outcome, Stop};

use crate::{DeviceType, Release};

/// The families of rules, in the order of the CDD.
const FAMILIES: &[&[Rule]] = &[
    build::fingerprint::RULES,
    build::parameters::RULES,
    software::abi::RULES,
    software::system_files::RULES,
    memory::heap::RULES,
    software::features::RULES,
    software::launcher::RULES,
    software::services::RULES,
    media::audio::RULES,
    media::video::RULES,
    media::attributes::RULES,
    media::profiles::RULES,
    media::sizes::RULES,
    media::television::RULES,
    tools::RULES,
    screen::logical::RULES,
    screen::panel::RULES,
    graphics::versions::RULES,
    graphics::egl::RULES,
    touch::RULES,
    sensors::features::RULES,
    sensors::limits::RULES,
    sensors::composites::RULES,
    sensors::high_fidelity::RULES,
    sensors::streams::RULES,
    sensors::probed::RULES,
    connectivity::telephony::RULES,
    connectivity::network::RULES,
    connectivity::radios::RULES,
    camera::features::RULES,
    camera::sensors::RULES,
    camera::class::RULES,
    memory::ram::RULES,
    memory::storage::RULES,
    audio::RULES,
    graphics::vr::RULES,
    frames::RULES,
    storage_speed::RULES,
    power::RULES,
    security::integrity::RULES,
    security::selinux::RULES,
    security::kernel::RULES,
    security::encryption::RULES,
    security::keystore::RULES,
];

/// What a rule's file needs.
mod prelude {
    pub(super) use super::outcome::{
        list, must, not_applicable, only_if, pass, should, unknown, warn,
    };
    pub(super) use super::{Check, Device, Later, Outcome, Rule, Stop, cite};
    pub(super) use crate::DeviceType::*;
    pub(super) use crate::Release::*;
}

/// One check. Its documentation, `explain` and the coverage figures are generated from this.
#[derive(Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The stable name, such as `app-heap-size`.
    pub name: &'static str,
    /// One line on what holds when the rule passes.
    pub title: &'static str,
    /// The requirements that it decides, by release.
    pub cites: &'static [Citation],
    /// Whether it decides only a part of the ids that it cites. See [`Rule::is_partial`].
    pub partial: bool,
    /// The CTS test that it predicts, or nothing.
    pub cts: &'static str,
    /// How to mend a fail or warn.
    pub fix: &'static str,
    /// Whether it can fail a release after 12.
    pub later: Later,
    pub(crate) check: fn(&Device) -> Check,
}

/// What is known of a requirement after Android 12, the last definition that the rules follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Later {
    /// Later CTS still tests it.
    Confirmed,
    /// It may have changed, so a fail becomes a warn.
    Unconfirmed,
}

/// The requirements that a rule decides in some releases.
#[derive(Debug)]
#[non_exhaustive]
pub struct Citation {
    /// The releases.
    pub releases: RangeInclusive<Release>,
    /// Each is `section/id`, or a bare section where the text gives no id.
    pub requirements: &'static [&'static str],
    /// The device types, where the ids do not tell them. Empty for all.
    pub types: &'static [DeviceType],
}

const fn cite(releases: RangeInclusive<Release>, ids: &'static [&'static str]) -> Citation {
    Citation { releases, requirements: ids, types: &[] }
}

impl Citation {
    /// Limits bare sections to some device types.
    const fn on(self, types: &'static [DeviceType]) -> Self {
        Self { types, ..self }
    }
}

impl Rule {
    /// What the rule cites in a release, for any device type. Empty if it has no part there.
    pub fn requirements(&self, release: Release) -> Vec<String> {
        self.cited(release, None)
    }

    /// What the rule cites in a release for one device type.
    pub fn requirements_for(&self, release: Release, kind: DeviceType) -> Vec<String> {
        self.cited(release, Some(kind))
    }

    /// Whether the rule decides only a part of what it cites in a release, as it does of any
    /// bare section.
    pub fn is_partial(&self, release: Release) -> bool {
        let cited = self.cites.iter().filter(|c| c.releases.contains(&release.cdd()));
        self.partial || cited.flat_map(|c| c.requirements).any(|id| !id.contains('/'))
    }

    /// Whether it cites anything in a release for a device type.
    pub(crate) fn binds(&self, release: Release, kind: DeviceType) -> bool {
        self.ids(release, Some(kind)).next().is_some()
    }

    fn ids(
        &self,
        release: Release,
        kind: Option<DeviceType>,
    ) -> impl Iterator<Item = &'static str> {
        let is_for_type = move |c: &Citation| {
            c.types.is_empty() || kind.is_none_or(|kind| c.types.contains(&kind))
        };
        let citations = self
            .cites
            .iter()
            .filter(move |c| c.releases.contains(&release.cdd()) && is_for_type(c));
        citations
            .flat_map(|c| c.requirements)
            .copied()
            .filter(move |id| kind.is_none_or(|kind| kind.is_bound_by(id)))
    }

    fn cited(&self, release: Release, kind: Option<DeviceType>) -> Vec<String> {
        let mut cited = Vec::new();
        for id in self.ids(release, kind).map(|id| as_numbered_in(release, id)) {
            if !cited.contains(&id) {
                cited.push(id);
            }
        }
        cited
    }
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

/// Every rule.
pub fn all() -> impl Iterator<Item = &'static Rule> {
    FAMILIES.iter().copied().flatten()
}

/// The rules that cite something in a release.
pub fn of_release(release: Release) -> impl Iterator<Item = &'static Rule> {
    all().filter(move |rule| rule.cites.iter().any(|c| c.releases.contains(&release.cdd())))
}

/// The rule of this name.
pub fn find(name: &str) -> Option<&'static Rule> {
    all().find(|rule| rule.name == name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::facts::Facts;
    use crate::{Options, Verdict, audit};

    #[test]
    fn names_are_unique_and_plain() {
        for rule in all() {
            let plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
            assert!(rule.name.chars().all(plain), "{}", rule.name);
            assert_eq!(all().filter(|other| other.name == rule.name).count(), 1, "{}", rule.name);
        }
    }

    #[test]
    fn every_rule_is_documented() {
        for rule in all() {
            assert!(!rule.title.is_empty() && !rule.title.ends_with('.'), "{}", rule.name);
            assert!(rule.fix.ends_with('.') && !rule.cites.is_empty(), "{}", rule.name);
        }
    }

    #[test]
    fn without_evidence_every_rule_is_unknown_or_not_applicable() {
        use DeviceType::*;
        for release in Release::WITH_CDD {
            for kind in [Handheld, Tablet, Television, Watch, Automotive, Other] {
                let options =
                    Options { cdd: Some(*release), device_type: Some(kind), ..Options::default() };
                for finding in audit(&Facts::default(), &options).unwrap().findings {
                    let undecided = [Verdict::Unknown, Verdict::NotApplicable];
                    assert!(undecided.contains(&finding.verdict), "{release} {kind}: {finding:?}");
                }
            }
        }
    }
}
