// SPDX-License-Identifier: Apache-2.0

//! The files of a capture that its layout does not cover: each is read, or named in a note.

use anyhow::Result;
use conformance_audit::capture;
use conformance_audit::evidence::{Evidence, Item, Kind};

use super::tree::{Entry, Tree};
use super::{Notes, limits, stream};

/// Where `adb pull` leaves the files of /proc.
const PULLED: [(&str, Kind); 6] = [
    ("proc/meminfo", Kind::MemInfo),
    ("proc/cpuinfo", Kind::CpuInfo),
    ("proc/version", Kind::KernelVersion),
    ("proc/config.gz", Kind::KernelConfig),
    ("proc/self/mountinfo", Kind::MountInfo),
    ("config.gz", Kind::KernelConfig),
];
/// How many names a note gives.
const MAX_NAMED: usize = 8;

/// Adds what `evidence` lacks from the pulled files, and from those saved without an extension.
/// Other folders may be other devices', and are not entered.
pub fn add(tree: &Tree, evidence: &mut Evidence, notes: &mut Notes) -> Result<()> {
    let mut add = |kind: Kind, item: Item| {
        if evidence.get(kind).is_none() {
            evidence.insert(kind, item);
        }
    };
    for (path, kind) in PULLED.into_iter().filter(|(path, _)| tree.is_file(path)) {
        let bytes = tree.read(path)?;
        let is_packed = path.ends_with(".gz");
        match if is_packed { limits::read_whole(stream::gunzip(&bytes[..])) } else { Ok(bytes) } {
            Ok(bytes) => add(kind, Item::new(path, bytes)),
            Err(error) => notes.push(format!("{path}: {error}")),
        }
    }
    let mut unread = Vec::new();
    for (name, entry) in tree.list("")? {
        let is_text = name.ends_with(".txt") || name.ends_with(".log");
        if name.starts_with(['.', '_']) || name == "proc" || Kind::from_file_name(&name).is_some() {
            continue;
        } else if entry == Entry::Folder {
            unread.push(format!("{name}/"));
        } else if matches!(entry, Entry::File { .. }) && (is_text || !name.contains('.')) {
            match tree.read(&name).ok().and_then(|bytes| capture::from_bytes(&name, bytes).ok()) {
                Some(found) => found.iter().for_each(|(kind, item)| add(kind, item.clone())),
                None => unread.push(name),
            }
        }
    }
    let in_proc = tree.list("proc")?.into_iter().map(|(name, _)| format!("proc/{name}"));
    unread.extend(in_proc.filter(|path| !PULLED.iter().any(|(it, _)| it.starts_with(path))));
    if !unread.is_empty() {
        let more = if unread.len() > MAX_NAMED { ", ..." } else { "" };
        unread.truncate(MAX_NAMED);
        notes.push(format!("not read: {}{more}", unread.join(", ")));
    }
    Ok(())
}
