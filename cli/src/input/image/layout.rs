// SPDX-License-Identifier: Apache-2.0

//! Finds the partitions of an image, and reads its files by the paths that the device would use.
//!
//! Absolute paths, `..` and links resolve against the image's own root, never the workstation's.

mod packed;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use conformance_audit::text;

use crate::input::limits;
use crate::input::tree::{Entry, Tree, join, split};

/// Partitions, each with the one that holds it on a device that has no such partition. A holder
/// comes before what it holds.
const PARTITIONS: [(&str, Option<&str>); 9] = [
    ("vendor", Some("system")),
    ("product", Some("system")),
    ("product_services", Some("system")),
    ("system_ext", Some("system")),
    ("system_dlkm", Some("system")),
    ("odm", Some("vendor")),
    ("vendor_dlkm", Some("vendor")),
    ("odm_dlkm", Some("vendor")),
    ("oem", None),
];

/// Where builds, target-files and unpacking tools put the files of `/`.
const ROOTS: [&str; 6] =
    ["root", "ROOT", "BOOT/RAMDISK", "boot/ramdisk", "bootimg/ramdisk", "ramdisk"];

/// Lists that firmware dumps keep of their files, one path a line.
const FILE_LISTS: [&str; 2] = ["all_files.txt", "file-list.txt"];

pub struct Layout<'a> {
    tree: &'a Tree,
    /// The folder of the tree for each partition.
    mounts: BTreeMap<&'static str, String>,
    root: Option<String>,
    /// Device paths of the files and links in the tree.
    present: BTreeSet<String>,
    /// Device paths that only a list of files names.
    left_out: BTreeSet<String>,
    packed: packed::Packed,
}

/// The folder that holds the system partition, if the tree is an image.
pub fn system_folder(tree: &Tree) -> Option<&'static str> {
    ["system/system", "system_a/system", "system", "system_a", "SYSTEM", ""]
        .into_iter()
        .find(|folder| tree.is_file(&join(folder, "build.prop")))
}

impl<'a> Layout<'a> {
    pub fn new(tree: &'a Tree, system: &str) -> Result<Self> {
        let mut mounts = BTreeMap::from([("system", system.to_owned())]);
        for (name, holder) in PARTITIONS {
            let mut places = vec![name.to_owned(), name.to_uppercase(), format!("{name}_a")];
            places.extend(holder.and_then(|it| mounts.get(it)).map(|folder| join(folder, name)));
            for place in places {
                // A mount point is empty, or holds only links.
                if tree.list(&place)?.iter().any(|(_, entry)| *entry != Entry::Link) {
                    mounts.insert(name, place);
                    break;
                }
            }
        }
        let root = (system.strip_suffix("/system").into_iter().chain(ROOTS))
            .find(|folder| tree.entry(folder) == Some(Entry::Folder))
            .map(str::to_owned);
        let mut layout = Self {
            tree,
            mounts,
            root,
            present: BTreeSet::new(),
            left_out: BTreeSet::new(),
            packed: packed::Packed::default(),
        };
        layout.index()?;
        Ok(layout)
    }

    fn index(&mut self) -> Result<()> {
        for folder in self.mounts.values() {
            for file in self.tree.walk(folder)? {
                self.present.extend(self.device_path(&join(folder, &file)));
            }
        }
        if let Some(root) = &self.root {
            let files = self.tree.list(root)?.into_iter().filter(|it| it.1 != Entry::Folder);
            self.present.extend(files.map(|(name, _)| format!("/{name}")));
        }
        for list in FILE_LISTS.into_iter().filter(|list| self.tree.is_file(list)) {
            for line in text::decode(&self.tree.read(list)?).lines() {
                // Some lists put a size and a tab first.
                let path = line.rsplit('\t').next().unwrap_or(line).trim();
                let path = self.device_path(path.trim_start_matches("./"));
                self.left_out.extend(path.filter(|path| !self.present.contains(path)));
            }
        }
        Ok(())
    }

    /// The device's name for a path of the tree.
    fn device_path(&self, path: &str) -> Option<String> {
        let below = |folder: &str| match folder {
            "" => Some(path),
            _ => path.strip_prefix(folder)?.strip_prefix('/'),
        };
        let inside = self.mounts.iter().filter_map(|(name, folder)| Some((name, below(folder)?)));
        if let Some((name, rest)) = inside.min_by_key(|(_, rest)| rest.len()) {
            return Some(format!("/{name}/{rest}"));
        }
        // A list can name a partition of which the tree holds nothing.
        PARTITIONS.iter().any(|(name, _)| below(name).is_some()).then(|| format!("/{path}"))
    }

    pub fn has_partition(&self, name: &str) -> bool {
        self.mounts.contains_key(name)
    }

    /// Whether a link such as /system/product shows that the device has the partition.
    pub fn links_to_partition(&self, name: &str) -> bool {
        let holder =
            PARTITIONS.iter().find(|it| it.0 == name).and_then(|it| self.mounts.get(it.1?));
        let target = holder.and_then(|folder| self.tree.link_target(&join(folder, name)));
        target.is_some_and(|target| target.strip_prefix('/') == Some(name))
    }

    /// Every file of the image, whether the tree holds it or only names it.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.present.iter().chain(&self.left_out).map(String::as_str)
    }

    /// The files directly in one folder.
    pub fn files_in<'b>(&'b self, folder: &'b str) -> impl Iterator<Item = &'b str> {
        self.files().filter(move |path| split(path).0 == folder)
    }

    /// Whether the list of files, if there is one, goes on after `folder`. A sorted list that does
    /// not may have been cut there.
    pub fn is_listed_past(&self, folder: &str) -> bool {
        self.left_out.last().is_none_or(|last| last.as_str() > folder && !last.starts_with(folder))
    }

    pub fn exists(&self, path: &str) -> bool {
        self.present.contains(path) || self.left_out.contains(path) || self.resolve(path).is_some()
    }

    /// Reads a text file. Returns `None` if the input does not hold it.
    pub fn read(&self, path: &str) -> Result<Option<String>> {
        if let Some(bytes) = self.packed.files.get(path) {
            return Ok(Some(text::decode(bytes).into_owned()));
        }
        let mut path = path.to_owned();
        for _ in 0..limits::REFERENCES {
            let Some((device, place)) = self.resolve(&path) else { break };
            let content = text::decode(&self.tree.read(&place)?).into_owned();
            match link_in_text(&content) {
                Some(target) => path = relative_to(&device, target),
                None => return Ok(Some(content)),
            }
        }
        Ok(None)
    }

    /// Reads a file as it is. Returns `None` if the input does not hold it.
    pub fn read_bytes(&self, path: &str) -> Result<Option<Vec<u8>>> {
        self.resolve(path).map(|(_, place)| self.tree.read(&place)).transpose()
    }

    /// Follows links to a file, and returns its path on the device and in the tree.
    fn resolve(&self, path: &str) -> Option<(String, String)> {
        let mut path = path.to_owned();
        'links: for _ in 0..limits::REFERENCES {
            let names = normalise(&path);
            let (mut place, used) = self.mount_of(&names)?;
            for (index, name) in names.iter().enumerate().skip(used) {
                place = join(&place, name);
                if let Some(target) = self.tree.link_target(&place) {
                    let (link, rest) = names.split_at(index + 1);
                    path = format!("{}/{}", relative_to(&link.join("/"), &target), rest.join("/"));
                    continue 'links;
                }
            }
            return self.tree.is_file(&place).then(|| (format!("/{}", names.join("/")), place));
        }
        None
    }

    /// The folder of the tree in which a path starts, and how many of its names that covers.
    fn mount_of(&self, names: &[&str]) -> Option<(String, usize)> {
        let first = *names.first()?;
        // /system/vendor and the like lead to the partition, wherever it is.
        if let Some(second) = names.get(1)
            && PARTITIONS.iter().any(|(name, holder)| name == second && *holder == Some(first))
            && let Some(folder) = self.mounts.get(second)
        {
            return Some((folder.clone(), 2));
        }
        if let Some(folder) = self.mounts.get(first) {
            return Some((folder.clone(), 1));
        }
        if first == "etc" {
            return Some((join(self.mounts.get("system")?, "etc"), 1));
        }
        // A maker's own partition, or the APEXes of a build, unpacked beside the others.
        if names.len() > 1 && self.tree.entry(first) == Some(Entry::Folder) {
            return Some((first.to_owned(), 1));
        }
        Some((self.root.clone()?, 0))
    }
}

/// The names of a path. As on a device, `..` stops at the root.
fn normalise(path: &str) -> Vec<&str> {
    let mut names = Vec::new();
    for name in path.split('/') {
        match name {
            "" | "." => {}
            ".." => drop(names.pop()),
            _ => names.push(name),
        }
    }
    names
}

/// Where `target` leads when the file `from` names it.
pub fn relative_to(from: &str, target: &str) -> String {
    let folder = if target.starts_with('/') { "" } else { split(from).0 };
    format!("/{}", normalise(&format!("{folder}/{target}")).join("/"))
}

/// Git on Windows and some unpacking tools store a link as a file that holds its target.
fn link_in_text(content: &str) -> Option<&str> {
    let target = content.trim();
    let is_path = target.chars().all(|c| c.is_ascii_alphanumeric() || "/._-@".contains(c));
    (is_path && target.contains(['/', '.'])).then_some(target)
}
