// SPDX-License-Identifier: Apache-2.0

//! What the parsers of service dumps share.

use std::fmt;

use super::Output;
use super::listing::Extent;
use crate::text::{lines, whole_lines};

/// The trimmed lines that are not blank, less a last one that may have been cut in the middle.
pub(super) fn filled_lines(output: Output<'_>) -> impl Iterator<Item = &str> + Clone {
    let text = if output.whole { output.text } else { whole_lines(output.text) };
    lines(text).map(str::trim_ascii).filter(|line| !line.is_empty())
}

/// The reason why a list proves no absence, if a pasted prompt shows that its `command` was filtered.
pub(super) fn filtered(text: &str, command: &str) -> Option<Extent> {
    const FILTERS: [&str; 6] = ["grep", "findstr", "Select-String", "sls", "sed", "awk"];
    let is_filter = |piped: &str| FILTERS.iter().any(|filter| piped.contains(filter));
    let mut calls = text.split(command).skip(1).filter_map(|rest| rest.lines().next());
    calls
        .any(|call| call.split_once('|').is_some_and(|(_, piped)| is_filter(piped)))
        .then(|| Extent::Partial("the list went through a filter".to_owned()))
}

/// The size of an image, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Pixels in a row.
    pub width: u32,
    /// Pixels in a column.
    pub height: u32,
}

impl Size {
    /// Reads `1280x720`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (width, height) = text.split_once(['x', '*'])?;
        Some(Self { width: width.trim().parse().ok()?, height: height.trim().parse().ok()? })
    }

    pub(crate) fn pixels(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

/// Property-test inputs for the parsers.
#[cfg(test)]
pub(super) mod damage {
    use proptest::prelude::*;

    /// `sample` cut at any byte.
    pub fn cut(sample: &'static str) -> impl Strategy<Value = &'static str> {
        (0..=sample.len()).prop_map(move |end| &sample[..end])
    }

    /// Lines of `sample` in any order, some cut short and some with wild numbers or text.
    pub fn scrambled(sample: &'static str) -> impl Strategy<Value = String> {
        let line = prop::sample::select(sample.lines().collect::<Vec<_>>());
        let filler =
            prop::sample::select(&["", "0", "4294967295", "99999999999999999999", "é"][..]);
        let line = (line, filler, 0..4u8, any::<prop::sample::Index>()).prop_map(
            |(line, filler, damage, at)| match damage {
                0 => format!("{}{filler}", &line[..at.index(line.len() + 1)]),
                1 => line.replace(|c: char| c.is_ascii_digit(), filler),
                _ => line.to_owned(),
            },
        );
        let tail = prop::collection::vec(line, 0..60).prop_map(|lines| lines.join("\n"));
        (cut(sample), tail).prop_map(|(head, tail)| format!("{head}\n{tail}\n"))
    }
}
