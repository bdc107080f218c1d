// SPDX-License-Identifier: Apache-2.0

//! Streams a bug report, or the output of a bare `dumpsys`, into evidence.

mod markers;
mod resolvers;
mod scanner;
#[cfg(test)]
mod tests;

use std::io::Read;

use anyhow::{Result, ensure};
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::{Fact, Facts, Listing, vintf};
use conformance_audit::text;

use self::markers::{Marker, marker};
use self::scanner::{Contents, Scanner};
use super::tree::{Entry, Tree};
use super::{Notes, limits, stream};

/// The files that dumpstate adds to its zip and that are evidence.
const ATTACHMENTS: [(&str, Kind); 3] = [
    ("FS/proc/config.gz", Kind::KernelConfig),
    ("FS/proc/cpuinfo", Kind::CpuInfo),
    ("FS/proc/1/mountinfo", Kind::MountInfo),
];

/// Whether the start of a file is that of a bug report, or of a part of one.
pub fn is_report(head: &str) -> bool {
    head.lines().any(|line| match marker(line.trim_end().as_bytes()) {
        Some(Marker::Start | Marker::Service(_)) => true,
        Some(Marker::Section(title)) => scanner::is_evidence(title),
        _ => false,
    })
}

/// The reports at the top of a zip or folder. Makers rename the file, so content decides.
pub fn reports_in(tree: &Tree) -> Result<Vec<String>> {
    const MAX_CANDIDATES: usize = 256;
    if tree.is_file("main_entry.txt") {
        let name = text::decode(&tree.head("main_entry.txt", 1024)?).trim().to_owned();
        if tree.is_file(&name) {
            return Ok(vec![name]);
        }
    }
    let mut reports = Vec::new();
    for (name, entry) in tree.list("")?.into_iter().take(MAX_CANDIDATES) {
        if matches!(entry, Entry::File { .. }) {
            let head = tree.head(&name, stream::HEAD_BYTES)?;
            let starts = |line: &str| marker(line.as_bytes()) == Some(Marker::Start);
            if text::decode(&head).lines().any(starts) {
                reports.push(name);
            }
        }
    }
    Ok(reports)
}

pub fn read(source: impl Read, notes: &mut Notes) -> Result<Facts> {
    facts(scan(source)?, Evidence::default(), notes)
}

/// Reads the report `name`, and the files that came with it.
pub fn read_in(tree: &Tree, name: &str, notes: &mut Notes) -> Result<Facts> {
    let contents = tree.stream(name, limits::STREAM_BYTES, |source| scan(source))?;
    let mut evidence = Evidence::default();
    for (path, kind) in ATTACHMENTS.into_iter().filter(|(path, _)| tree.is_file(path)) {
        let bytes = tree.stream(path, limits::FILE_BYTES, |file| match kind {
            Kind::KernelConfig => Ok(limits::read_whole(stream::gunzip(file))?),
            _ => Ok(limits::read_whole(file)?),
        });
        match bytes {
            Ok(bytes) => evidence.insert(kind, Item::new(path, bytes).whole()),
            Err(error) => notes.push(format!("{error:#}")),
        }
    }
    evidence_of_vintf(tree, &mut evidence);
    facts(contents, evidence, notes)
}

/// From Android 14 dumpstate adds the VINTF manifests, but not init's scripts.
fn evidence_of_vintf(tree: &Tree, evidence: &mut Evidence) {
    if tree.entry("FS/vendor/etc/vintf") != Some(Entry::Folder) {
        return;
    }
    let list = |folder: &str| {
        let entries = tree.list(&format!("FS{folder}")).unwrap_or_default();
        entries.into_iter().map(|(name, _)| name).collect()
    };
    let manifests = vintf::gather(list, |path| tree.read(&format!("FS{path}")).ok());
    evidence.insert(Kind::Vintf, Item::new("the bug report's VINTF manifests", manifests).whole());
}

fn scan(source: impl Read) -> Result<Contents> {
    let mut scanner = Scanner::new();
    stream::for_each_line(stream::utf8(source)?, |line| scanner.read(line))?;
    Ok(scanner.finish())
}

fn facts(contents: Contents, mut evidence: Evidence, notes: &mut Notes) -> Result<Facts> {
    let Contents { headers, done, last_title, .. } = &contents;
    ensure!(*headers <= 1, "the file holds {headers} bug reports; save each in a file of its own");
    let cut = (*headers == 1 && !done).then(|| {
        format!(
            "the bug report is cut off in or after {}",
            last_title.as_deref().unwrap_or("its header")
        )
    });
    if contents.kept.is_empty() && contents.fingerprint.is_none() && contents.denials.is_empty() {
        let nothing = "it holds no section or service that is audited";
        anyhow::bail!(cut.map_or(nothing.to_owned(), |cut| format!("{cut}, and {nothing}")));
    }
    notes.extend(cut);
    for title in &contents.shortened {
        notes.push(format!("{title} is longer than the limit, and only its start was read"));
    }
    for kept in contents.kept {
        let item = Item::new(kept.kind.command(), kept.bytes);
        evidence.insert(kept.kind, if kept.whole { item.whole() } else { item });
    }
    if !contents.handlers.is_empty() {
        let tables = Item::new("the bug report's resolver tables", contents.handlers);
        evidence.insert(Kind::IntentHandlers, tables);
    }
    if let Some(kernel) = contents.kernel {
        evidence.insert(Kind::KernelVersion, Item::new("the bug report's header", kernel + "\n"));
    }
    if !contents.denials.is_empty() {
        evidence.insert(Kind::SelinuxDenials, Item::new("the bug report's logs", contents.denials));
    }
    let mut facts = Facts::from_evidence(&evidence);
    let header = header_properties(contents.fingerprint, contents.sdk);
    add_missing_properties(&mut facts, header);
    Ok(facts)
}

/// What the header says of the build. The release is the fingerprint's word for it.
fn header_properties(fingerprint: Option<String>, sdk: Option<String>) -> Vec<(String, String)> {
    let release = (fingerprint.as_deref())
        .and_then(|fingerprint| Some(fingerprint.split_once(':')?.1.split_once('/')?.0.to_owned()));
    let properties = [
        ("ro.build.fingerprint", fingerprint),
        ("ro.build.version.release", release),
        ("ro.build.version.sdk", sdk),
    ];
    properties.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect()
}

/// Lets a report that was cut before its `ro.build` properties be judged by the right release.
fn add_missing_properties(facts: &mut Facts, mut header: Vec<(String, String)>) {
    if header.is_empty() || facts.property("ro.build.version.sdk").is_some() {
        return;
    }
    let read = facts.properties.value().into_iter().flat_map(Listing::iter);
    header.extend(read.map(|(name, value)| (name.to_owned(), value.clone())));
    let properties =
        Listing::partial(header, "the bug report lacks its SYSTEM PROPERTIES, or their end");
    facts.properties = Fact::known(properties, "the bug report");
}
