// SPDX-License-Identifier: Apache-2.0

//! Picks from a log the SELinux denials that were not enforced.

use std::ops::RangeInclusive;

use conformance_audit::facts::selinux::UnenforcedDenials;
use memchr::memmem::Finder;

/// No audit record is shorter or longer, and short lines are the slowest to search.
const LINE_BYTES: RangeInclusive<usize> = 40..=4096;

pub struct Denials {
    unenforced: Finder<'static>,
    mode: Finder<'static>,
    found: UnenforcedDenials,
}

impl Denials {
    pub fn new() -> Self {
        Self {
            unenforced: Finder::new(" permissive=1"),
            mode: Finder::new(UnenforcedDenials::MODE_SIGN),
            found: UnenforcedDenials::default(),
        }
    }

    /// Starts another log of the same boot.
    pub fn next_log(&mut self) {
        self.found.next_log();
    }

    pub fn read(&mut self, line: &[u8]) {
        if !LINE_BYTES.contains(&line.len()) {
            return;
        }
        if self.unenforced.find(line).is_some() {
            if let Some((domain, denial)) = parse(&String::from_utf8_lossy(line)) {
                self.found.note_denial(domain, denial);
            }
        } else if self.mode.find(line).is_some() {
            self.found.note_mode(&String::from_utf8_lossy(line));
        }
    }

    /// The denials that show a permissive domain, one a line.
    pub fn into_text(self) -> String {
        self.found.finish().into_values().map(|line| line + "\n").collect()
    }
}

/// Returns the source domain, and the denial without the names of files and processes.
fn parse(line: &str) -> Option<(&str, String)> {
    let (action, details) = line.split_once("avc: ")?.1.trim_start().split_once(" for ")?;
    // The kernel's own fields come last, after names that any process can choose.
    let (_, fields) = details.rsplit_once("scontext=u:r:")?;
    let (contexts, _) = fields.split_once(" permissive=1")?;
    let denial = format!("avc: {} for scontext=u:r:{contexts} permissive=1", action.trim_end());
    let is_denial = action.starts_with("denied") && contexts.contains(" tclass=");
    is_denial.then_some((contexts.split([':', ' ']).next()?, denial))
}
