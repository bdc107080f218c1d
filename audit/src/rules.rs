// SPDX-License-Identifier: Apache-2.0

//! The rules: pure functions from facts to an outcome, grouped by CDD chapter.

mod citation;
mod demands;
mod device;
mod outcome;
#[cfg(test)]
mod samples;

mod audio;
mod build;
mod camera;
mod class;
mod connectivity;
mod contents;
#[cfg(test)]
mod field_cases;
mod frames;
mod graphics;
mod intents;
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
mod vendor;
mod witnesses;

pub(crate) use citation::as_numbered_in;
pub use citation::{Citation, is_vendor_requirement};
pub(crate) use device::Device;
pub(crate) use outcome::{Check, Outcome, Stop};

use crate::{DeviceType, Release};

/// The families of rules, in the order of the CDD.
const FAMILIES: &[&[Rule]] = &[
    build::fingerprint::RULES,
    build::parameters::RULES,
    intents::apps::RULES,
    intents::settings::RULES,
    software::abi::RULES,
    software::system_files::RULES,
    contents::RULES,
    memory::heap::RULES,
    software::features::RULES,
    software::launcher::RULES,
    software::services::RULES,
    media::audio::RULES,
    media::video::RULES,
    media::av1::RULES,
    media::attributes::RULES,
    media::profiles::RULES,
    media::sizes::RULES,
    media::television::RULES,
    media::hdr::RULES,
    media::class::RULES,
    tools::RULES,
    witnesses::RULES,
    screen::logical::RULES,
    screen::panel::RULES,
    graphics::versions::RULES,
    graphics::levels::RULES,
    graphics::vulkan::RULES,
    graphics::egl::RULES,
    touch::RULES,
    sensors::features::RULES,
    sensors::limits::RULES,
    sensors::composites::RULES,
    sensors::axes::RULES,
    sensors::high_fidelity::RULES,
    sensors::streams::RULES,
    sensors::probed::RULES,
    connectivity::telephony::RULES,
    connectivity::network::RULES,
    connectivity::radios::RULES,
    camera::features::RULES,
    camera::sensors::RULES,
    camera::ten_bit::RULES,
    camera::class::RULES,
    memory::ram::RULES,
    memory::storage::RULES,
    audio::RULES,
    graphics::vr::RULES,
    class::RULES,
    frames::RULES,
    storage_speed::RULES,
    power::RULES,
    security::integrity::RULES,
    security::selinux::RULES,
    security::kernel::RULES,
    security::encryption::RULES,
    security::keystore::RULES,
    security::isolation::RULES,
    vendor::kernel::RULES,
    vendor::platform::RULES,
    vendor::hals::RULES,
    vendor::graphics::RULES,
];

/// What a rule's file needs.
mod prelude {
    pub(super) use super::citation::cite;
    pub(super) use super::outcome::{
        list, must, not_applicable, only_if, pass, should, unknown, warn,
    };
    pub(super) use super::{Check, Device, Outcome, Rule, Stop};
    pub(super) use crate::Authority::*;
    pub(super) use crate::DeviceType::*;
    pub(super) use crate::Release::*;

    /// The end of a citation that no known release withdraws.
    pub(super) const LATEST: crate::Release = crate::Release::LATEST;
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
    /// Whether a pass shows only a part of the ids that it cites, or it can never fail. See
    /// [`Rule::is_partial`].
    pub partial: bool,
    /// The CTS test that it predicts, or for a vendor requirement the VTS test; or nothing.
    pub cts: &'static str,
    /// How to mend a fail or warn.
    pub fix: &'static str,
    /// Whether it can fail a release after 12, which its citations now tell by release.
    #[deprecated(note = "always `Confirmed`; see `Citation::verified` and `Citation::authority`")]
    pub later: Later,
    pub(crate) check: fn(&Device) -> Check,
}

/// What is known of a requirement after Android 12. Only [`Rule::later`] holds one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Later {
    /// Later CTS still tests it.
    Confirmed,
    /// It may have changed, so a fail becomes a warn.
    Unconfirmed,
}

impl Rule {
    /// What every declaration ends with, as `..Rule::BASE`. It fills the deprecated field.
    #[allow(deprecated)]
    pub(crate) const BASE: Rule = Rule {
        name: "",
        title: "",
        cites: &[],
        partial: true,
        cts: "",
        fix: "",
        later: Later::Confirmed,
        check: |_| Err(Stop::Unknown(String::new())),
    };

    /// Its citations that hold in a release.
    pub fn citations(&self, release: Release) -> impl Iterator<Item = &'static Citation> + use<> {
        self.cites.iter().filter(move |citation| citation.releases.contains(&release))
    }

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
        self.partial || self.ids(release, None).any(|id| !id.contains('/'))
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
        self.citations(release).flat_map(move |citation| citation.ids(kind))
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

/// Every rule.
pub fn all() -> impl Iterator<Item = &'static Rule> {
    FAMILIES.iter().copied().flatten()
}

/// The rules that cite something in a release.
pub fn of_release(release: Release) -> impl Iterator<Item = &'static Rule> {
    all().filter(move |rule| rule.citations(release).next().is_some())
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
