// SPDX-License-Identifier: Apache-2.0

//! Turns whatever the user has at hand into facts. Content decides what an input is, not its name.

pub mod adb;
mod bugreport;
mod cts;
mod denials;
mod image;
mod limits;
mod recognise;
mod strays;
mod stream;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod tree;
mod xml;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use conformance_audit::evidence::{Evidence, Kind};
use conformance_audit::facts::{Facts, properties};
use conformance_audit::{Route, capture, text};

pub use self::image::Layout;
use self::recognise::{FileKind, TreeKind};
use self::tree::{Entry, Tree};

/// `POLICYDB_MAGIC`, which starts a binary SELinux policy.
const POLICY_MAGIC: [u8; 4] = 0xf97c_ff8c_u32.to_le_bytes();

/// What the user said about how to read inputs.
#[derive(Clone, Debug, Default)]
pub struct InputOptions {
    /// Which product of an image to audit.
    pub sku: Option<String>,
}

/// What the user should know about an input that could be read all the same.
pub type Notes = Vec<String>;

const MAX_NOTES: usize = 20;

/// Reads one input.
pub fn load(path: &Path, options: &InputOptions) -> Result<(Facts, Notes)> {
    let mut notes = Notes::new();
    let facts = read_path(path, options, &mut notes)?;
    let mut seen = BTreeSet::new();
    notes.retain(|note| seen.insert(note.clone()));
    if notes.len() > MAX_NOTES {
        let more = notes.split_off(MAX_NOTES).len();
        notes.push(format!("and {more} more"));
    }
    Ok((facts, notes))
}

/// Opens an image, for a look at its files.
pub fn with_image<T>(path: &Path, look: impl FnOnce(&Layout) -> Result<T>) -> Result<T> {
    let file = File::open(path).context("cannot open it")?;
    let mut tree = if file.metadata()?.is_dir() {
        Tree::folder(path)
    } else {
        let is_zip = matches!(recognise::file(&stream::peek(&file)?.0), Ok(FileKind::Zip));
        ensure!(is_zip, "it is no image: give the image's folder or a target-files zip");
        Tree::zip(file)?
    };
    let TreeKind::Image(system) = recognise::tree(&mut tree)? else {
        bail!("it is no image: it has no system/build.prop");
    };
    look(&Layout::new(&tree, system)?)
}

fn read_path(path: &Path, options: &InputOptions, notes: &mut Notes) -> Result<Facts> {
    let file = File::open(path).context("cannot open it")?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return read_tree(Tree::folder(path), options, notes);
    }
    let (head, source) = stream::peek(&file)?;
    let kind = recognise::file(&head)?;
    if matches!(kind, FileKind::Zip) {
        ensure!(metadata.is_file(), "a zip cannot be read from a pipe; save it first");
        return read_tree(Tree::zip(file.try_clone()?)?, options, notes);
    }
    limits::check_size(metadata.len(), limits::STREAM_BYTES)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let source = &mut limits::Capped::new(source, limits::STREAM_BYTES);
    if matches!(kind, FileKind::Gzip) {
        let source = &mut limits::Capped::new(stream::gunzip(source), limits::STREAM_BYTES);
        return read_unpacked(&name, source, notes);
    }
    read_file(kind, &name, source, notes)
}

fn read_unpacked(name: &str, source: &mut dyn Read, notes: &mut Notes) -> Result<Facts> {
    let (head, mut source) = stream::peek(source)?;
    read_file(recognise::file(&head)?, name, &mut source, notes)
}

fn read_file(
    kind: FileKind,
    name: &str,
    source: &mut dyn Read,
    notes: &mut Notes,
) -> Result<Facts> {
    match kind {
        FileKind::Zip | FileKind::Gzip => bail!("an archive inside another is not read; unpack it"),
        FileKind::BugReport => Ok(bugreport::read(source, notes)?.by_route(Route::BugReport)),
        FileKind::CtsResult => Ok(cts::read(source, notes)?.by_route(Route::CtsResult)),
        FileKind::PropertyFile | FileKind::CommandOutput => {
            let bytes = limits::read_whole(source)?;
            let text = text::decode(&bytes);
            // The output of getprop can follow a note that looks like a property file's line.
            if matches!(kind, FileKind::PropertyFile) && !text.contains("]: [") {
                return Ok(image::read_property_file(&text, notes).by_route(Route::Image));
            }
            Ok(capture_facts(&capture::from_bytes(name, bytes)?, notes))
        }
    }
}

fn read_tree(mut tree: Tree, options: &InputOptions, notes: &mut Notes) -> Result<Facts> {
    match recognise::tree(&mut tree)? {
        TreeKind::Image(system) => {
            Ok(image::read(&tree, system, options.sku.as_deref(), notes)?.by_route(Route::Image))
        }
        TreeKind::CtsResult => Ok(cts::read_in(&tree, notes)?.by_route(Route::CtsResult)),
        TreeKind::BugReport(name) => {
            Ok(bugreport::read_in(&tree, &name, notes)?.by_route(Route::BugReport))
        }
        TreeKind::Wrapper(name) => {
            tree.stream(&name, limits::STREAM_BYTES, |file| read_unpacked(&name, file, notes))
        }
        TreeKind::Capture => {
            let evidence = match tree.path() {
                Some(folder) => capture::read(&folder),
                None => zipped_capture(&tree)?,
            };
            let mut evidence = match evidence {
                Err(capture::Error::NoEvidence) => Evidence::default(),
                Err(capture::Error::TooManyFiles) => bail!(NO_INPUT),
                evidence => evidence?,
            };
            strays::add(&tree, &mut evidence, notes)?;
            ensure!(!evidence.is_empty(), NO_INPUT);
            Ok(capture_facts(&evidence, notes))
        }
    }
}

const NO_INPUT: &str =
    "it is no capture, bug report, image or CTS result; to audit several inputs, give each of them";

/// A file that cannot be unpacked makes the whole zip suspect.
fn zipped_capture(tree: &Tree) -> Result<Result<Evidence, capture::Error>> {
    let files = tree.list("")?.into_iter().filter(|(_, entry)| matches!(entry, Entry::File { .. }));
    let mut failure = None;
    let evidence = capture::from_files(files.map(|(name, _)| name).collect(), |name| {
        tree.read(name).map_err(|error| failure.get_or_insert(error).to_string())
    });
    failure.map_or(Ok(evidence), Err)
}

/// Parses a capture, and names the files that are visibly cut off.
fn capture_facts(evidence: &Evidence, notes: &mut Notes) -> Facts {
    let facts = Facts::from_evidence(evidence).by_route(Route::Capture);
    let getprop = evidence.get(Kind::Properties).map(|item| text::decode(item.bytes()));
    let cut_off = [
        (Kind::Properties, getprop.map(|text| properties::is_cut_off(&text))),
        (Kind::SensorService, facts.sensors.value().map(|it| !it.complete)),
        (Kind::Camera, facts.cameras.value().map(|it| !it.complete)),
        (Kind::MediaPlayer, facts.codecs.value().map(|it| !it.complete)),
        (Kind::Input, facts.input.value().map(|it| !it.complete)),
        (Kind::ServiceList, facts.services.value().map(|it| !it.complete)),
    ];
    for (kind, _) in cut_off.into_iter().filter(|(_, is_cut)| *is_cut == Some(true)) {
        notes.push(format!(
            "the output of `{}` is cut off or in part not understood, and is audited as far as it goes",
            kind.command()
        ));
    }
    notes.extend(facts.vintf.value().into_iter().flat_map(|vintf| vintf.faults.clone()));
    facts
}
