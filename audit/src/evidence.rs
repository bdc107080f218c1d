// SPDX-License-Identifier: Apache-2.0

//! Raw output by kind, or the reason why it is missing. Every source yields this.

mod kind;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use kind::Kind;

/// As the last line of saved text, this vouches that nothing was cut.
pub const END_MARK: &str = "# end";

/// The output of one command, or the content of one file.
#[derive(Clone, Debug)]
pub struct Item {
    origin: String,
    bytes: Arc<Vec<u8>>,
    whole: bool,
}

impl Item {
    /// `origin` tells a reader of the report where the bytes came from, such as `dumpsys display`.
    pub fn new(origin: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { origin: origin.into(), bytes: Arc::new(bytes.into()), whole: false }
    }

    /// Vouches that nothing was cut, so that a list in it proves the absence of any name.
    #[must_use]
    pub fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    /// Where the bytes came from.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// The bytes as they were read.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether the source vouched that nothing was cut.
    pub fn is_whole(&self) -> bool {
        self.whole
    }
}

/// All that was read from one device.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    items: BTreeMap<Kind, Result<Item, String>>,
}

impl Evidence {
    /// Adds an item, in place of any earlier one of its kind.
    pub fn insert(&mut self, kind: Kind, item: Item) {
        self.items.insert(kind, Ok(item));
    }

    /// Records why a kind could not be read.
    pub fn set_missing(&mut self, kind: Kind, reason: impl Into<String>) {
        self.items.insert(kind, Err(reason.into()));
    }

    /// The item of a kind, if it was read.
    pub fn get(&self, kind: Kind) -> Option<&Item> {
        self.items.get(&kind)?.as_ref().ok()
    }

    /// Why a kind could not be read, if that was tried.
    pub fn missing_reason(&self, kind: Kind) -> Option<&str> {
        self.items.get(&kind)?.as_ref().err().map(String::as_str)
    }

    /// The items that were read.
    pub fn iter(&self) -> impl Iterator<Item = (Kind, &Item)> {
        self.items.iter().filter_map(|(kind, item)| Some((*kind, item.as_ref().ok()?)))
    }

    /// Whether nothing was read.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }
}

/// A refusal comes before any content, at most after a prompt or a service's pid.
const REFUSAL_LINES: usize = 4;

/// What `dumpsys` and the shell print, often with a zero exit code, in place of the output.
const REFUSALS: [(&str, &str); 8] = [
    ("Permission Denial", "was refused (Permission Denial)"),
    ("Permission denied", "was refused (Permission denied)"),
    ("Can't find service", "found no such service"),
    ("DUMP TIMEOUT", "timed out"),
    ("Error dumping service", "failed"),
    ("No such file or directory", "found no such file"),
    (": not found", "is not a command on this device"),
    ("inaccessible or not found", "is not a command on this device"),
];

/// If `text` is an error in place of a command's output, says what went wrong, as a phrase that
/// follows the command's name.
pub fn refusal(text: &str) -> Option<&'static str> {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let head: Vec<&str> = lines.by_ref().take(REFUSAL_LINES).collect();
    if head.is_empty() {
        return Some("printed nothing");
    }
    let found = REFUSALS.iter().find(|(sign, _)| head.iter().any(|line| line.contains(sign)));
    // `df` and `lshal` complain of single entries and go on.
    found.filter(|_| lines.next().is_none()).map(|(_, what)| *what)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_in_place_of_output_is_a_refusal() {
        let denial = "Permission Denial: can't dump SensorService from pid=7, uid=7590\n";
        assert_eq!(refusal(denial), Some("was refused (Permission Denial)"));
        assert_eq!(refusal(" \n"), Some("printed nothing"));
    }

    #[test]
    fn a_complaint_amid_output_is_none() {
        let df = "Filesystem Size\n/efs: Permission denied\n/a 1G\n/b 1G\n/data 9G\n";
        assert_eq!(refusal(df), None);
    }
}
