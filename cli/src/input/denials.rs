// SPDX-License-Identifier: Apache-2.0

//! Picks from a log the SELinux denials that were not enforced.

use std::collections::BTreeMap;

use memchr::memmem::Finder;

/// More domains than any policy has.
const MAX_DOMAINS: usize = 2048;
const MAX_LINE_BYTES: usize = 2048;

pub struct Denials {
    /// `permissive=1` and `enforcing=1` both end so, which lets one search pass over most lines.
    suffix: Finder<'static>,
    /// One line for each domain.
    lines: BTreeMap<String, String>,
}

impl Denials {
    pub fn new() -> Self {
        Self { suffix: Finder::new("=1"), lines: BTreeMap::new() }
    }

    pub fn read(&mut self, line: &[u8]) {
        let ends_with = |at: usize, word: &[u8]| line[..at].ends_with(word);
        for at in self.suffix.find_iter(line) {
            if ends_with(at, b" permissive") && line.len() <= MAX_LINE_BYTES {
                let line = String::from_utf8_lossy(line);
                if let Some((domain, denial)) = parse(&line)
                    && self.lines.len() < MAX_DOMAINS
                {
                    self.lines.entry(domain.to_owned()).or_insert(denial);
                }
            } else if ends_with(at, b"enforcing") && line[at..].starts_with(b"=1 old_enforcing=0") {
                // init loads the policy first and then switches enforcement on
                // (system/core/init/selinux.cpp). Between the two, everything runs as `kernel`.
                self.lines.remove("kernel");
            }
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
