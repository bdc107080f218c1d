// SPDX-License-Identifier: Apache-2.0

//! Reads the two lists of what each definition asks, and of what it takes to see each item.
//!
//! A line is `section releases label id...`, as in `7.3.1 8.0,9-12 part H-1-1 A-1-1`. A line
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

/// The requirements of the definition that judges a release.
pub(super) fn of(release: Release) -> impl Iterator<Item = (Requirement, Label)> {
    let list = if is_numbered(release) { NUMBERED } else { SECTIONS };
    list.lines().filter_map(move |line| read_line(line, release.cdd())).flatten()
}

/// `None` for a comment, or a line of other releases. A test proves that no line is malformed.
pub(super) fn read_line(
    line: &'static str,
    release: Release,
) -> Option<impl Iterator<Item = (Requirement, Label)>> {
    let mut fields = line.splitn(4, ' ');
    let section = fields.next().filter(|section| *section != "#")?;
    fields.next()?.split(',').find(|range| holds(range, release))?;
    let label = Label::parse(fields.next()?)?;
    let ids = fields.next().unwrap_or_default().split(' ');
    Some(ids.map(move |id| (Requirement { section, id }, label)))
}

fn holds(range: &str, release: Release) -> bool {
    let (first, last) = range.split_once('-').unwrap_or((range, range));
    let named = |name| Release::WITH_CDD.iter().find(|known| known.name() == name);
    named(first).is_some_and(|first| *first <= release)
        && named(last).is_some_and(|last| release <= *last)
}
