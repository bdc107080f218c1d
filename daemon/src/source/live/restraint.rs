// SPDX-License-Identifier: Apache-2.0
//! What the daemon remembers across its own restarts, so that it repeats no harm.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::state_file::StateFile;

const FILE_NAME: &str = "sources.json";
/// So many starts in one boot mean that something keeps killing the daemon.
const CHURN_STARTS: u32 = 3;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Record {
    /// The sources that are off, by name, each with what happened.
    suspended: BTreeMap<String, String>,
    /// The sources whose service has died once while a call hung.
    suspected: BTreeSet<String>,
    boot: String,
    /// How often the daemon has started in that boot.
    starts: u32,
}

pub struct Restraint {
    file: StateFile,
    record: Record,
}

impl Restraint {
    /// Loads what is known of this build, and notes that the daemon has started.
    pub fn open(folder: &Path, fingerprint: &str, boot: &str) -> Self {
        let file = StateFile::new(folder, FILE_NAME, fingerprint);
        let mut record: Record = file.load();
        record.starts = if record.boot == boot { record.starts.saturating_add(1) } else { 1 };
        boot.clone_into(&mut record.boot);
        file.save(&record);
        Self { file, record }
    }

    /// Whether the daemon keeps being killed, as it is when memory is short.
    pub fn is_churning(&self) -> bool {
        self.record.starts >= CHURN_STARTS
    }

    /// What happened, if the source is off.
    pub fn suspension(&self, source: &str) -> Option<&str> {
        self.record.suspended.get(source).map(String::as_str)
    }

    pub fn suspend(&mut self, source: String, cause: String) {
        self.record.suspended.insert(source, cause);
        self.file.save(&self.record);
    }

    /// Notes a harm that may have had another cause. True if it is not the first.
    pub fn suspect(&mut self, source: String) -> bool {
        let is_first = self.record.suspected.insert(source);
        self.file.save(&self.record);
        !is_first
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
        let open = |build, boot| Restraint::open(folder.path(), build, boot);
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
    fn a_third_start_in_one_boot_is_churn_and_a_suspicion_outlasts_the_boot() {
        let folder = tempfile::tempdir().unwrap();
        let open = |boot| Restraint::open(folder.path(), "one", boot);
        let churning = ["a", "a", "b", "b", "b", "b"].map(|boot| open(boot).is_churning());
        assert_eq!(churning, [false, false, false, false, true, true]);
        assert_eq!(["c", "d"].map(|boot| open(boot).suspect("dumpsys x".into())), [false, true]);
    }
}
