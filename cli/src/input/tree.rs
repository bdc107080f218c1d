// SPDX-License-Identifier: Apache-2.0

//! A folder or a zip, seen as one tree of files. Nothing outside it can be named or opened.
//!
//! Paths are relative and use `/`. The tree reports links and never follows them.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use zip::ZipArchive;
use zip::result::ZipError;

use super::limits;
use super::stream::Explained;

/// What a path names. Devices, sockets and pipes count as nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    File { bytes: u64 },
    Folder,
    Link,
}

pub struct Tree {
    store: Store,
    /// The folder of the store that paths start from.
    base: String,
    bytes_read: Cell<u64>,
}

enum Store {
    Folder(PathBuf),
    Zip(Zip),
}

struct Zip {
    archive: RefCell<ZipArchive<BufReader<File>>>,
    /// Files and links, with their place in the archive.
    files: BTreeMap<String, (Entry, usize)>,
    /// The names in each folder. A zip need not list its folders.
    folders: BTreeMap<String, BTreeSet<String>>,
}

/// Joins two tree paths, either of which may be empty.
pub fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() || name.is_empty() {
        format!("{folder}{name}")
    } else {
        format!("{folder}/{name}")
    }
}

/// Splits a path into its folder and its last name.
pub fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// What file managers leave behind.
fn is_clutter(name: &str) -> bool {
    matches!(name, "__MACOSX" | ".DS_Store" | "Thumbs.db" | ".git") || name.starts_with("._")
}

impl Tree {
    pub fn folder(path: &Path) -> Self {
        Self::new(Store::Folder(path.to_owned()))
    }

    pub fn zip(file: File) -> Result<Self> {
        Ok(Self::new(Store::Zip(Zip::index(file)?)))
    }

    fn new(store: Store) -> Self {
        Self { store, base: String::new(), bytes_read: Cell::new(0) }
    }

    /// Makes a folder of the tree its root.
    pub fn enter(&mut self, folder: &str) {
        self.base = join(&self.base, folder);
    }

    /// Where the tree is on disk, unless it is a zip.
    pub fn path(&self) -> Option<PathBuf> {
        match &self.store {
            Store::Folder(root) => Some(root.join(&self.base)),
            Store::Zip(_) => None,
        }
    }

    pub fn entry(&self, path: &str) -> Option<Entry> {
        let path = join(&self.base, path);
        match &self.store {
            Store::Zip(zip) if zip.folders.contains_key(&path) => Some(Entry::Folder),
            Store::Zip(zip) => zip.files.get(&path).map(|(entry, _)| *entry),
            Store::Folder(root) => {
                let mut place = root.clone();
                let mut entry = Entry::Folder;
                for name in path.split('/').filter(|name| !name.is_empty()) {
                    if entry != Entry::Folder || name == ".." {
                        return None;
                    }
                    place.push(name);
                    entry = entry_of(&fs::symlink_metadata(&place).ok()?)?;
                }
                Some(entry)
            }
        }
    }

    pub fn is_file(&self, path: &str) -> bool {
        matches!(self.entry(path), Some(Entry::File { .. }))
    }

    /// The contents of a folder, sorted by name. Anything else has none.
    pub fn list(&self, folder: &str) -> Result<Vec<(String, Entry)>> {
        if self.entry(folder) != Some(Entry::Folder) {
            return Ok(Vec::new());
        }
        let path = join(&self.base, folder);
        let mut found = Vec::new();
        match &self.store {
            Store::Zip(zip) => {
                for name in zip.folders.get(&path).into_iter().flatten() {
                    found.extend(self.entry(&join(folder, name)).map(|it| (name.clone(), it)));
                }
            }
            Store::Folder(root) => {
                let failed = || format!("cannot list the folder ./{folder}");
                for item in fs::read_dir(root.join(&path)).with_context(failed)? {
                    let item = item.with_context(failed)?;
                    let entry = entry_of(&item.metadata().with_context(failed)?);
                    if let (Ok(name), Some(entry)) = (item.file_name().into_string(), entry) {
                        found.push((name, entry));
                    }
                    check_count(found.len())?;
                }
                found.sort_by(|a, b| a.0.cmp(&b.0));
            }
        }
        found.retain(|(name, _)| !is_clutter(name));
        Ok(found)
    }

    /// Every file and link under a folder, by its path from there.
    pub fn walk(&self, folder: &str) -> Result<Vec<String>> {
        let mut files = Vec::new();
        let mut pending = vec![String::new()];
        let mut seen = 0;
        while let Some(below) = pending.pop() {
            check_depth(&below)?;
            for (name, entry) in self.list(&join(folder, &below))? {
                seen += 1;
                check_count(seen)?;
                let list = if entry == Entry::Folder { &mut pending } else { &mut files };
                list.push(join(&below, &name));
            }
        }
        Ok(files)
    }

    /// Hands `consume` a reader of one file, which may hold up to `limit` bytes.
    pub fn stream<T>(
        &self,
        path: &str,
        limit: u64,
        consume: impl FnOnce(&mut dyn Read) -> Result<T>,
    ) -> Result<T> {
        let result = match self.entry(path) {
            Some(Entry::File { bytes }) => limits::check_size(bytes, limit).and_then(|()| {
                self.open(path, |file| consume(&mut limits::Capped::new(file, limit)))
            }),
            _ => Err(anyhow!("not a file of this input")),
        };
        result.with_context(|| path.to_owned())
    }

    /// Reads one file whole.
    pub fn read(&self, path: &str) -> Result<Vec<u8>> {
        let bytes = self.stream(path, limits::FILE_BYTES, |file| Ok(limits::read_whole(file)?))?;
        self.bytes_read.set(self.bytes_read.get() + bytes.len() as u64);
        ensure!(
            self.bytes_read.get() <= limits::TOTAL_BYTES,
            "too large: the files to read hold more than the limit of {}",
            limits::mib(limits::TOTAL_BYTES)
        );
        Ok(bytes)
    }

    /// Reads the start of one file, of any size.
    pub fn head(&self, path: &str, bytes: u64) -> Result<Vec<u8>> {
        self.stream(path, u64::MAX, |file| Ok(read_start(file, bytes)?))
    }

    /// Where a link points, as it is written.
    pub fn link_target(&self, path: &str) -> Option<String> {
        const PATH_MAX: u64 = 4096;
        if self.entry(path)? != Entry::Link {
            return None;
        }
        match &self.store {
            Store::Folder(root) => {
                let target = fs::read_link(root.join(join(&self.base, path))).ok()?;
                target.into_os_string().into_string().ok()
            }
            Store::Zip(_) => {
                String::from_utf8(self.open(path, |it| Ok(read_start(it, PATH_MAX)?)).ok()?).ok()
            }
        }
    }

    fn open<T>(&self, path: &str, consume: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
        let path = join(&self.base, path);
        match &self.store {
            Store::Folder(root) => consume(&mut File::open(root.join(path))?),
            Store::Zip(zip) => {
                let (_, index) = zip.files.get(&path).context("not in the zip")?;
                let mut archive = zip.archive.try_borrow_mut()?;
                let source = archive.by_index(*index).map_err(explain)?;
                consume(&mut Explained { source, fault: "the zip is damaged" })
            }
        }
    }
}

fn read_start(source: &mut dyn Read, count: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn entry_of(metadata: &fs::Metadata) -> Option<Entry> {
    if metadata.is_symlink() {
        Some(Entry::Link)
    } else if metadata.is_dir() {
        Some(Entry::Folder)
    } else {
        metadata.is_file().then_some(Entry::File { bytes: metadata.len() })
    }
}

fn check_count(count: usize) -> Result<()> {
    ensure!(count <= limits::ENTRIES, "too many files: the limit is {}", limits::ENTRIES);
    Ok(())
}

fn check_depth(path: &str) -> Result<()> {
    let limit = limits::NESTING;
    ensure!(path.split('/').count() <= limit, "folders nest too deeply: the limit is {limit}");
    Ok(())
}

fn explain(error: ZipError) -> anyhow::Error {
    match error {
        ZipError::InvalidArchive(_) => anyhow!("the zip is cut off or damaged ({error})"),
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            anyhow!("the zip is encrypted; unpack it first")
        }
        _ => anyhow!("cannot read the zip ({error}); unpack it first"),
    }
}

impl Zip {
    fn index(file: File) -> Result<Self> {
        let mut archive = ZipArchive::new(BufReader::new(file)).map_err(explain)?;
        check_count(archive.len())?;
        let mut files = BTreeMap::new();
        let mut folders = BTreeMap::from([(String::new(), BTreeSet::new())]);
        for index in 0..archive.len() {
            let file = archive.by_index_raw(index).map_err(explain)?;
            // Some Windows tools write backslashes.
            let names: Vec<&str> =
                file.name().split(['/', '\\']).filter(|name| !matches!(*name, "" | ".")).collect();
            if names.contains(&"..") {
                bail!("the zip names a file outside itself: {}", file.name());
            }
            check_depth(&names.join("/"))?;
            let mut path = String::new();
            for name in names {
                let next = join(&path, name);
                folders.entry(path).or_default().insert(name.to_owned());
                path = next;
            }
            check_count(folders.len())?;
            if file.is_dir() {
                folders.entry(path).or_default();
            } else if file.is_symlink() {
                files.insert(path, (Entry::Link, index));
            } else {
                files.insert(path, (Entry::File { bytes: file.size() }, index));
            }
        }
        Ok(Self { archive: RefCell::new(archive), files, folders })
    }
}
