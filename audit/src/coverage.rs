// SPDX-License-Identifier: Apache-2.0

//! What a clean report does not cover: each requirement of a release, sorted by how far the
//! rules decide it.
//!
//! ```
//! use conformance_audit::{Release, coverage};
//!
//! let requirements = coverage::of(Release::V12);
//! assert_eq!(requirements.len(), coverage::counts(Release::V12).total());
//! ```

mod catalogue;
#[cfg(test)]
mod floors;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::rules::{self, Rule};
use crate::{Authority, Release};
use catalogue::{Label, Requirement};

/// How far the rules decide a requirement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    /// A rule decides all of it.
    Checked,
    /// A rule can show that it is broken, but not that all of it is met.
    PartlyChecked,
    /// Some of it shows from inside a device, and no rule looks.
    NotCheckedYet,
    /// It needs an app, a lab or a person.
    OutOfReach,
}

impl Class {
    /// Every class, the best covered first.
    pub const ALL: [Self; 4] =
        [Self::Checked, Self::PartlyChecked, Self::NotCheckedYet, Self::OutOfReach];
}

impl fmt::Display for Class {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Checked => "checked",
            Self::PartlyChecked => "partly checked",
            Self::NotCheckedYet => "observable but not checked yet",
            Self::OutOfReach => "needs an app, a lab or a person",
        })
    }
}

/// What it takes to decide a requirement that is out of reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Need {
    /// An installed app that calls the API, as in CTS.
    App,
    /// Instruments, accessories, a second device or a network.
    Lab,
    /// Someone who works the device, or reviews its design.
    Person,
}

impl fmt::Display for Need {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::App => "an app",
            Self::Lab => "a lab",
            Self::Person => "a person",
        })
    }
}

/// One numbered requirement, or before Android 8.0 one section.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// `section/id`, or a bare section.
    pub requirement: String,
    /// How far the rules decide it.
    pub class: Class,
    /// Present when the class is [`Class::OutOfReach`].
    pub need: Option<Need>,
    /// The rules that cite it.
    pub rules: Vec<&'static str>,
}

/// How many requirements of a release are in each [`Class`], over all device types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counts {
    /// Those that are [`Class::Checked`].
    pub checked: usize,
    /// Those that are [`Class::PartlyChecked`].
    pub partly_checked: usize,
    /// Those that are [`Class::NotCheckedYet`].
    pub not_checked_yet: usize,
    /// Those that are [`Class::OutOfReach`].
    pub out_of_reach: usize,
}

impl Counts {
    /// The count of one class.
    pub fn get(&self, class: Class) -> usize {
        match class {
            Class::Checked => self.checked,
            Class::PartlyChecked => self.partly_checked,
            Class::NotCheckedYet => self.not_checked_yet,
            Class::OutOfReach => self.out_of_reach,
        }
    }

    /// The sum of the four.
    pub fn total(&self) -> usize {
        // The counts of a saved report are input.
        Class::ALL.iter().fold(0, |sum, class| sum.saturating_add(self.get(*class)))
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { checked, partly_checked, not_checked_yet, out_of_reach } = self;
        write!(
            formatter,
            "{checked} checked, {partly_checked} partly checked, {not_checked_yet} observable but \
             not checked yet, {out_of_reach} need an app, a lab or a person"
        )
    }
}

/// What a release's coverage is counted in: `requirements`, or `sections` before Android 8.0.
pub fn unit(release: Release) -> &'static str {
    if catalogue::is_numbered(release) { "requirements" } else { "sections" }
}

/// The heading of a release's counts. It names a CDD only if the rules follow that text.
pub fn title(release: Release, counts: Counts) -> String {
    let (total, unit) = (counts.total(), unit(release));
    match release {
        Release::V13 | Release::V15 | Release::V16 | Release::V17 => {
            format!("Coverage of the {total} {unit} known for Android {release}")
        }
        _ => format!("Coverage of the {total} {unit} of CDD {release}"),
    }
}

/// Every requirement of a release, by section and id.
pub fn of(release: Release) -> Vec<Entry> {
    entries(release, rules::all())
}

/// The size of each class in [`of`], without building the list.
pub fn counts(release: Release) -> Counts {
    // Every audit asks, and the answer never changes.
    static KNOWN: [OnceLock<Counts>; Release::WITH_CDD.len()] =
        [const { OnceLock::new() }; Release::WITH_CDD.len()];
    let mut slots = Release::WITH_CDD.iter().zip(&KNOWN);
    match slots.find(|(known, _)| **known == release) {
        Some((_, slot)) => *slot.get_or_init(|| count(release)),
        None => count(release),
    }
}

fn count(release: Release) -> Counts {
    let citations = Citations::new(release, rules::all());
    let mut counts = Counts::default();
    let (mut section, mut cited) = ("", &[][..]);
    for line in catalogue::lines(release) {
        if line.section != section {
            (section, cited) = (line.section, citations.in_section(line.section));
        }
        for requirement in line.requirements() {
            match classify(line.label, citing(cited, requirement).map(|c| c.decides_all)) {
                Class::Checked => counts.checked += 1,
                Class::PartlyChecked => counts.partly_checked += 1,
                Class::NotCheckedYet => counts.not_checked_yet += 1,
                Class::OutOfReach => counts.out_of_reach += 1,
            }
        }
    }
    counts
}

fn entries(release: Release, rules: impl Iterator<Item = &'static Rule>) -> Vec<Entry> {
    let citations = Citations::new(release, rules);
    let mut listed: Vec<_> = catalogue::of(release).collect();
    listed.sort_by_cached_key(|(requirement, _)| requirement.position());
    let entry = |(requirement, label): (Requirement, Label)| {
        let cited = citations.in_section(requirement.section);
        let class = classify(label, citing(cited, requirement).map(|c| c.decides_all));
        let need = match label {
            Label::Needs(need) if class == Class::OutOfReach => Some(need),
            _ => None,
        };
        let mut rules: Vec<_> = citing(cited, requirement).map(|cited| cited.rule).collect();
        rules.dedup();
        Entry { requirement: requirement.to_string(), class, need, rules }
    };
    listed.into_iter().map(entry).collect()
}

/// "Checked" takes both the rule's word and the catalogue's: either can hold it back.
fn classify(label: Label, decides_all: impl Iterator<Item = bool>) -> Class {
    match (decides_all.max(), label) {
        (Some(true), Label::Inside) => Class::Checked,
        (Some(_), _) => Class::PartlyChecked,
        (None, Label::Inside | Label::Part) => Class::NotCheckedYet,
        (None, Label::Needs(_)) => Class::OutOfReach,
    }
}

/// A requirement that a rule cites.
struct Citation {
    section: String,
    id: &'static str,
    rule: &'static str,
    decides_all: bool,
}

/// What the rules cite in one release, sorted by section.
struct Citations(Vec<Citation>);

impl Citations {
    fn new(release: Release, rules: impl Iterator<Item = &'static Rule>) -> Self {
        let mut cited = Vec::new();
        for rule in rules {
            for citation in rule.citations(release).filter(|c| c.authority == Authority::Cdd) {
                for requirement in citation.requirements {
                    let id = requirement.split_once('/').map_or("", |(_, id)| id);
                    let mut section = rules::as_numbered_in(release, requirement);
                    section.truncate(section.find('/').unwrap_or(section.len()));
                    let decides_all = !rule.partial && citation.verified;
                    cited.push(Citation { section, id, rule: rule.name, decides_all });
                }
            }
        }
        cited.sort_by(|a, b| a.section.cmp(&b.section));
        Self(cited)
    }

    fn in_section(&self, section: &str) -> &[Citation] {
        let from_first = &self.0[self.0.partition_point(|cited| *cited.section < *section)..];
        &from_first[..from_first.iter().take_while(|cited| cited.section == section).count()]
    }
}

/// The citations of a requirement, given those of its section.
fn citing(cited: &[Citation], requirement: Requirement) -> impl Iterator<Item = &Citation> {
    cited.iter().filter(move |cited| cited.id == requirement.id)
}
