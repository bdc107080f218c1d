// SPDX-License-Identifier: Apache-2.0
//! What the daemon remembers across its own restarts, so that it repeats no harm.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::state_file::StateFile;

const FILE_NAME: &str = "sources.json";
/// So many starts within the window mean that something keeps killing the daemon.
const CHURN_STARTS: usize = 3;
const CHURN_WINDOW: Duration = Duration::from_secs(300);

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Record {
    /// The sources that are off, by name, each with what happened.
    suspended: BTreeMap<String, String>,
    boot: String,
    /// The last starts in that boot, in seconds since it began.
    starts: Vec<u64>,
}

pub struct Restraint {
    file: StateFile,
    record: Record,
}

impl Restraint {
    /// Loads what is known of this build, and notes that the daemon has started at `uptime`.
    pub fn open(folder: &Path, fingerprint: &str, boot: &str, uptime: Duration) -> Self {
        let file = StateFile::new(folder, FILE_NAME, fingerprint);
        let mut record: Record = file.load();
        let since = uptime.saturating_sub(CHURN_WINDOW).as_secs();
        let is_same_boot = record.boot == boot;
        record.starts.retain(|&start| is_same_boot && start >= since);
        record.starts.push(uptime.as_secs());
        record.starts.drain(..record.starts.len().saturating_sub(CHURN_STARTS));
        boot.clone_into(&mut record.boot);
        file.save(&record);
        Self { file, record }
    }

    /// Whether the daemon keeps being killed, as it is when memory is short.
    pub fn is_churning(&self) -> bool {
        self.record.starts.len() >= CHURN_STARTS
    }

    /// What happened, if the source is off.
    pub fn suspension(&self, source: &str) -> Option<&str> {
        self.record.suspended.get(source).map(String::as_str)
    }

    pub fn suspend(&mut self, source: String, cause: String) {
        self.record.suspended.insert(source, cause);
        self.file.save(&self.record);
    }

    pub fn resume(&mut self, source: &str) {
        if self.record.suspended.remove(source).is_some() {
            self.file.save(&self.record);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suspension_outlasts_restarts_and_reboots_but_not_the_build() {
        let folder = tempfile::tempdir().unwrap();
        let open = |build, boot| Restraint::open(folder.path(), build, boot, Duration::ZERO);
        open("one", "a").suspend("dumpsys x".into(), "it died".into());
        open("one", "a").suspend("dumpsys y".into(), "it died".into());
        open("one", "b").resume("dumpsys y");
        let later = open("one", "c");
        assert_eq!(
            ["dumpsys x", "dumpsys y"].map(|s| later.suspension(s)),
            [Some("it died"), None]
        );
        assert_eq!(open("two", "d").suspension("dumpsys x"), None);
    }

    #[test]
    fn only_three_starts_in_five_minutes_of_one_boot_are_churn() {
        let folder = tempfile::tempdir().unwrap();
        let starts =
            [("a", 30), ("a", 120), ("b", 130), ("b", 220), ("b", 310), ("b", 400), ("b", 900)];
        let churning = starts.map(|(boot, second)| {
            Restraint::open(folder.path(), "one", boot, Duration::from_secs(second)).is_churning()
        });
        assert_eq!(churning, [false, false, false, false, true, true, false]);
    }
}
