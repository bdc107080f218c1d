// SPDX-License-Identifier: Apache-2.0

//! Reads the two lists of what each definition asks, and of what it takes to see each item.
//!
//! A line is `section releases label id...`, as in `7.3.1 8.0,9-17 part H-1-1 A-1-1`. A line
//! without ids stands for its whole section.

use std::fmt;

use super::Need;
use crate::Release;

pub(super) const SECTIONS: &str = include_str!("sections.txt");
pub(super) const NUMBERED: &str = include_str!("numbered.txt");

/// The prefixes of ids, in the order in which the definitions list device types.
const PREFIXES: [&str; 6] = ["C", "H", "T", "W", "A", "Tab"];

/// A section, and an id in it or nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Requirement {
    pub section: &'static str,
    pub id: &'static str,
}

impl Requirement {
    /// A key that puts 3.9 before 3.10, and C-0-9 before C-0-10.
    pub fn position(self) -> [Vec<usize>; 2] {
        let rank = |part: &str| part.parse().ok().or(PREFIXES.iter().position(|p| *p == part));
        [self.section, self.id].map(|text| text.split(['.', '-']).filter_map(rank).collect())
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.id {
            "" => formatter.write_str(self.section),
            id => write!(formatter, "{}/{id}", self.section),
        }
    }
}

/// How much of a requirement shows from inside a device, with no app installed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    /// All of it.
    Inside,
    /// Enough to prove some breaches.
    Part,
    /// Nothing that decides it.
    Needs(Need),
}

impl Label {
    fn parse(word: &str) -> Option<Self> {
        Some(match word {
            "inside" => Self::Inside,
            "part" => Self::Part,
            "app" => Self::Needs(Need::App),
            "lab" => Self::Needs(Need::Lab),
            "person" => Self::Needs(Need::Person),
            _ => return None,
        })
    }
}

/// Whether a release's definition numbers its requirements.
pub(super) fn is_numbered(release: Release) -> bool {
    release >= Release::V8_0
}

/// The requirements of one section that share their releases and their label.
pub(super) struct Line {
    pub section: &'static str,
    pub label: Label,
    ids: &'static str,
}

impl Line {
    /// `None` for a comment, or a line of other releases. A test proves that none is malformed.
    pub fn read(text: &'static str, release: Release) -> Option<Self> {
        let (section, rest) = cut(text, b' ');
        let (releases, rest) = cut(rest, b' ');
        let (label, ids) = cut(rest, b' ');
        let is_wanted = parts(releases, b',').any(|range| holds(range, release));
        is_wanted.then(|| Some(Self { section, label: Label::parse(label)?, ids }))?
    }

    pub fn requirements(&self) -> impl Iterator<Item = Requirement> + use<> {
        let section = self.section;
        parts(self.ids, b' ').map(move |id| Requirement { section, id })
    }
}

/// The lines of the definition that judges a release.
pub(super) fn lines(release: Release) -> impl Iterator<Item = Line> {
    let list = if is_numbered(release) { NUMBERED } else { SECTIONS };
    list.lines().filter_map(move |text| Line::read(text, release))
}

/// The requirements of the definition that judges a release.
pub(super) fn of(release: Release) -> impl Iterator<Item = (Requirement, Label)> {
    lines(release).flat_map(|line| line.requirements().map(move |item| (item, line.label)))
}

fn holds(range: &str, release: Release) -> bool {
    let named = |name| Release::WITH_CDD.iter().rfind(|known| known.name() == name);
    match cut(range, b'-') {
        (only, "") => release.name() == only,
        (first, last) => {
            named(last).is_some_and(|last| release <= *last)
                && named(first).is_some_and(|first| *first <= release)
        }
    }
}

/// What stands before and after the first `separator`. On fields this short, a plain scan takes
/// a fraction of the time of `str::split_once`.
fn cut(text: &str, separator: u8) -> (&str, &str) {
    let at = text.bytes().position(|byte| byte == separator);
    at.and_then(|at| text.get(..at).zip(text.get(at + 1..))).unwrap_or((text, ""))
}

/// As `str::split`, through [`cut`].
fn parts(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let cuts = std::iter::successors(Some(cut(text, separator)), move |&(_, rest)| {
        (!rest.is_empty()).then(|| cut(rest, separator))
    });
    cuts.map(|(part, _)| part)
}
