// SPDX-License-Identifier: Apache-2.0

//! The files in the few system folders that requirements name.

use std::collections::{BTreeMap, BTreeSet};

use super::{Output, Parsed};

/// The folders that a source should list: their entries, links included, but not their subfolders.
pub const DIRECTORIES: [&str; 4] = ["/system/bin", "/system/fonts", "/system/lib", "/system/lib64"];

/// All that any rule looks for in `/system/bin`, for a source that may search it but not list it.
pub const COMMANDS: [&str; 9] =
    ["am", "atrace", "cmd", "dumpsys", "logcat", "monkey", "perfetto", "pm", "sh"];

/// The entries of those [`DIRECTORIES`] that a source could read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileList {
    /// Each folder's names, in one string with a slash between them: there are thousands.
    folders: BTreeMap<&'static str, Box<str>>,
    complete: bool,
}

impl FileList {
    /// Keeps the `paths` that lie in one of the [`DIRECTORIES`]. A path may be the device's
    /// (`/system/bin/sh`) or an unpacked image's (`system/bin/sh`, `system/system/bin/sh`).
    /// `complete` says that every folder with an entry here has all its entries here.
    pub fn new<S: AsRef<str>>(paths: impl IntoIterator<Item = S>, complete: bool) -> Self {
        let paths = Vec::from_iter(paths);
        let located = Vec::from_iter(paths.iter().filter_map(|path| locate(path.as_ref())));
        let joined = |folder| {
            let names = located.iter().filter(|(it, _)| *it == folder).map(|(_, name)| *name);
            let names = Vec::from_iter(BTreeSet::from_iter(names));
            (!names.is_empty()).then(|| (folder, names.join("/").into()))
        };
        Self { folders: DIRECTORIES.into_iter().filter_map(joined).collect(), complete }
    }

    /// Reads one path a line, after a size and a tab if there is one.
    pub(super) fn parse(Output { text, whole }: Output) -> Parsed<Self> {
        let lines = text.split_inclusive('\n').filter(|line| whole || line.ends_with('\n'));
        let paths = lines.filter_map(|line| line.trim().rsplit('\t').next());
        let list = Self::new(paths, whole);
        (!list.folders.is_empty()).then_some(list).ok_or("lists no file of /system")
    }

    /// Whether `folder` has an entry that `wanted` accepts, or `None` if the list cannot tell.
    pub(crate) fn any(&self, folder: &str, wanted: impl Fn(&str) -> bool) -> Option<bool> {
        let found = self.folders.get(folder)?.split('/').any(wanted);
        (found || self.complete).then_some(found)
    }

    /// Whether `folder` holds `name`, or `None` if the list cannot tell.
    pub(crate) fn has(&self, folder: &str, name: &str) -> Option<bool> {
        self.any(folder, |it| it == name)
    }
}

fn locate(path: &str) -> Option<(&'static str, &str)> {
    let path = path.trim_start_matches(['.', '/']);
    let path =
        path.strip_prefix("system/").filter(|rest| rest.starts_with("system/")).unwrap_or(path);
    let (folder, name) = path.rsplit_once('/')?;
    let folder = DIRECTORIES.into_iter().find(|known| known.strip_prefix('/') == Some(folder))?;
    // A shell leaves the pattern as it is when the folder is missing or unreadable.
    (!name.is_empty() && name != "*").then_some((folder, name))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::facts::scan::damage::{cut, scrambled};
    use crate::testing::{saved, seeded};

    const LIST: &str = "\
/system/bin/am
system/system/bin/monkey
217\tsystem/bin/pm
recovery/ramdisk/system/bin/adbd
/system/lib/hw/libz.so
/system/lib64/*
";

    #[test]
    fn only_a_listed_folder_proves_absence() {
        let list = FileList::parse(Output { text: LIST, whole: true }).unwrap();
        for name in ["am", "monkey", "pm"] {
            assert_eq!(list.has("/system/bin", name), Some(true));
        }
        assert_eq!(list.has("/system/bin", "adbd"), Some(false));
        assert_eq!(list.has("/system/lib", "libz.so"), None);
        assert_eq!(list.has("/system/lib64", "libz.so"), None);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_cut_list_proves_no_absence(text in cut(LIST)) {
            if let Ok(seen) = FileList::parse(saved(text)) {
                prop_assert_ne!(seen.has("/system/bin", "pm"), Some(false));
                prop_assert_ne!(seen.has("/system/bin", "monk"), Some(true));
            }
        }

        #[test]
        fn no_text_panics(text in scrambled(LIST)) {
            let _ = FileList::parse(saved(&text));
        }
    }
}
