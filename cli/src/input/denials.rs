// SPDX-License-Identifier: Apache-2.0

//! Picks from a log the SELinux denials that were not enforced.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use memchr::memmem::Finder;

/// More domains than any policy has.
const MAX_DOMAINS: usize = 2048;
/// No audit record is shorter or longer, and short lines are the slowest to search.
const LINE_BYTES: RangeInclusive<usize> = 64..=4096;

pub struct Denials {
    unenforced: Finder<'static>,
    enforcement_on: Finder<'static>,
    /// One line for each domain.
    lines: BTreeMap<String, String>,
}

impl Denials {
    pub fn new() -> Self {
        Self {
            unenforced: Finder::new(" permissive=1"),
            enforcement_on: Finder::new(" enforcing=1 old_enforcing=0"),
            lines: BTreeMap::new(),
        }
    }

    pub fn read(&mut self, line: &[u8]) {
        if !LINE_BYTES.contains(&line.len()) {
            return;
        }
        if self.unenforced.find(line).is_some() {
            if let Some((domain, denial)) = parse(&String::from_utf8_lossy(line))
                && self.lines.len() < MAX_DOMAINS
            {
                self.lines.entry(domain.to_owned()).or_insert(denial);
            }
        } else if self.enforcement_on.find(line).is_some() {
            // init loads the policy first and then switches enforcement on
            // (system/core/init/selinux.cpp). Between the two, everything runs as `kernel`.
            self.lines.remove("kernel");
        }
    }

    /// The denials, one a line.
    pub fn into_text(self) -> String {
        self.lines.into_values().map(|line| line + "\n").collect()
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
