// SPDX-License-Identifier: Apache-2.0

//! Decides which denials in the logs show a permissive domain.
//!
//! While the whole device is permissive, every denial is logged with `permissive=1`. So one counts
//! only if its log shows that the device was enforcing then, or if no log shows that it ever was
//! not.

use std::collections::BTreeMap;
use std::mem::take;

/// More domains than any policy has.
const MAX_DOMAINS: usize = 2048;

/// The denials with `permissive=1` of one boot, one for each domain.
#[derive(Default)]
pub struct UnenforcedDenials {
    /// The global mode at this point of the current log, once it has shown a switch.
    is_enforcing: Option<bool>,
    /// From the current log, before its first switch.
    early: Denials,
    /// From earlier logs that show no switch.
    unplaced: Denials,
    proven: Denials,
    was_permissive: bool,
}

type Denials = BTreeMap<String, String>;

impl UnenforcedDenials {
    /// What every line holds that [`Self::note_mode`] acts on.
    pub const MODE_SIGN: &str = "enforcing=";

    /// Starts another log of the same boot, whose lines may be older than those read so far.
    pub fn next_log(&mut self) {
        self.is_enforcing = None;
        let early = take(&mut self.early);
        merge(&mut self.unplaced, early);
    }

    /// Takes a line that may say that the global mode was switched.
    pub fn note_mode(&mut self, line: &str) {
        if line.contains(" enforcing=1 old_enforcing=0") {
            // init loads the policy first and then switches enforcement on
            // (system/core/init/selinux.cpp). Between the two, everything runs as `kernel`.
            self.unplaced.remove("kernel");
            self.was_permissive |= take(&mut self.early).keys().any(|domain| domain != "kernel");
            self.is_enforcing = Some(true);
        } else if line.contains(" enforcing=0 old_enforcing=1") {
            let early = take(&mut self.early);
            merge(&mut self.proven, early);
            (self.is_enforcing, self.was_permissive) = (Some(false), true);
        } else if line.contains("setenforce") && line.contains("enforcing=0") {
            // A process says so at its next check, which can be long after the switch.
            self.was_permissive = true;
        }
    }

    /// Takes a denial, with the text to keep for it.
    pub fn note_denial(&mut self, domain: &str, text: String) {
        let denials = match self.is_enforcing {
            Some(true) => &mut self.proven,
            Some(false) => return,
            None => &mut self.early,
        };
        merge(denials, [(domain.to_owned(), text)]);
    }

    /// The domains that ran permissive, each with the text of a denial.
    pub fn finish(mut self) -> BTreeMap<String, String> {
        self.next_log();
        if !self.was_permissive {
            merge(&mut self.proven, self.unplaced);
        }
        self.proven
    }
}

fn merge(denials: &mut Denials, more: impl IntoIterator<Item = (String, String)>) {
    for (domain, text) in more {
        if denials.len() < MAX_DOMAINS {
            denials.entry(domain).or_insert(text);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `|` starts another log, and any other word is a domain's denial.
    fn proven(events: &str) -> String {
        let mut denials = UnenforcedDenials::default();
        for event in events.split(' ') {
            match event {
                "|" => denials.next_log(),
                "on" => denials.note_mode("type=1404 audit(0.0:9): enforcing=1 old_enforcing=0"),
                "off" => denials.note_mode("type=1404 audit(0.0:8): enforcing=0 old_enforcing=1"),
                "notice" => denials.note_mode("avc: received setenforce notice (enforcing=0)"),
                domain => denials.note_denial(domain, String::new()),
            }
        }
        Vec::from_iter(denials.finish().into_keys()).join(" ")
    }

    #[test]
    fn a_denial_counts_only_where_the_device_was_enforcing() {
        for (events, expected) in [
            ("a", "a"),
            ("a off b on c", "a c"),
            ("b on", ""),
            ("b | off b on", ""),
            ("off on | b", ""),
            ("b | b on c", "c"),
            ("a kernel | kernel on", "a"),
            ("b notice", ""),
        ] {
            assert_eq!(proven(events), expected, "{events}");
        }
    }
}
