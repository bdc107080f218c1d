// SPDX-License-Identifier: Apache-2.0

//! Reads a capture folder, or one file of it, into evidence.

mod sniff;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::evidence::{Evidence, Item, Kind, refusal};
use crate::facts::Facts;
use crate::text;

/// The largest file that is read. The largest real dumps hold a few MiB.
pub const MAX_FILE_BYTES: u64 = 64 << 20;
/// The most entries that a capture folder may have.
pub const MAX_FILES: usize = 256;

/// Two different outputs of one of these are taken for two devices.
const ONCE_PER_DEVICE: [Kind; 8] = [
    Kind::Properties,
    Kind::Features,
    Kind::PackageFeatures,
    Kind::SensorService,
    Kind::Display,
    Kind::Input,
    Kind::Camera,
    Kind::MediaPlayer,
];

/// Why an input is no capture.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused.
    #[error("cannot read {}: {reason}", path.display())]
    Unreadable {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        reason: io::Error,
    },
    /// Past [`MAX_FILE_BYTES`].
    #[error("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    /// Past [`MAX_FILES`].
    #[error("the folder has more than {MAX_FILES} entries, so it is no capture folder")]
    TooManyFiles,
    /// Nothing but white space.
    #[error("the file is empty")]
    Empty,
    /// An error message in place of a command's output.
    #[error("the file holds no evidence: its command {0}")]
    Refused(&'static str),
    /// Content of no known kind.
    #[error("the file is not the output of getprop, dumpsys or another command that is audited")]
    Foreign,
    /// Only the workstation tool knows which of its sections are evidence.
    #[error("the file is a bug report and not a capture; give it to `conformance audit`")]
    BugReport,
    /// A folder without a file of a known kind.
    #[error("the folder holds no capture file, such as getprop.txt")]
    NoEvidence,
    /// A folder whose files have the names of a capture's, and nothing in them.
    #[error("the capture's files are empty, or hold no output of their commands")]
    Blank,
    /// Two files of one kind, neither of which has that kind's name.
    #[error(
        "{} and {} both hold the output of `{}`; give each device as an input of its own, \
         or rename the file to use {}",
        files[0], files[1], kind.command(), kind.file_name()
    )]
    Rivals {
        /// What both hold.
        kind: Kind,
        /// Their names.
        files: [String; 2],
    },
    /// One file with several devices' properties.
    #[error("it holds the properties of several builds; give each as an input of its own")]
    SeveralBuilds,
}

/// Reads a capture folder or a single file.
///
/// In a folder, a file's name gives its kind; other `.txt` and `.log` files are recognised by
/// content. A file that cannot be read makes only its own kind missing.
pub fn read(path: &Path) -> Result<Evidence, Error> {
    if fs::metadata(path).map_err(unreadable(path))?.is_dir() {
        return read_folder(path);
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let bytes = read_file(path)?;
    if text::decode(&bytes).lines().any(|line| line.starts_with("== dumpstate: ")) {
        return Err(Error::BugReport);
    }
    from_bytes(&name, bytes)
}

/// Recognises one file by its content, or else by its `name`. It may hold several commands' output.
pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Evidence, Error> {
    let mut evidence = sniff::recognise(&bytes);
    if !evidence.is_empty() {
        return of_one_build(evidence);
    }
    let text = text::decode(&bytes);
    if text.trim().is_empty() {
        return Err(Error::Empty);
    }
    if let Some(what) = refusal(&text) {
        return Err(Error::Refused(what));
    }
    let kind = Kind::from_file_name(name).ok_or(Error::Foreign)?;
    evidence.insert(kind, Item::new(kind.command(), bytes));
    if shows_anything(&evidence) { Ok(evidence) } else { Err(Error::Foreign) }
}

/// Reads the files of a capture, wherever they are stored, as [`read`] does those of a folder.
/// `read_file` gives a file's bytes, or a reason that can stand in a report.
pub fn from_files(
    mut names: Vec<String>,
    mut read_file: impl FnMut(&str) -> Result<Vec<u8>, String>,
) -> Result<Evidence, Error> {
    if names.len() > MAX_FILES {
        return Err(Error::TooManyFiles);
    }
    names.sort();
    let mut evidence = Evidence::default();
    for name in &names {
        let Some(kind) = Kind::from_file_name(name) else { continue };
        match read_file(name) {
            Ok(bytes) => evidence.insert(kind, Item::new(kind.command(), bytes)),
            Err(reason) => evidence.set_missing(kind, format!("{}: {reason}", kind.file_name())),
        }
    }
    let is_text = |name: &str| name.ends_with(".txt") || name.ends_with(".log");
    let mut found_in = BTreeMap::new();
    for name in names.iter().filter(|name| Kind::from_file_name(name).is_none() && is_text(name)) {
        let Ok(bytes) = read_file(name) else { continue };
        for (kind, item) in sniff::recognise(&bytes).iter() {
            match (evidence.get(kind), found_in.get(&kind)) {
                (None, _) => {
                    evidence.insert(kind, item.clone());
                    found_in.insert(kind, name);
                }
                (Some(earlier), Some(&first))
                    if ONCE_PER_DEVICE.contains(&kind) && earlier.bytes() != item.bytes() =>
                {
                    return Err(Error::Rivals { kind, files: [first.clone(), name.clone()] });
                }
                _ => {}
            }
        }
    }
    if evidence.is_empty() {
        return Err(Error::NoEvidence);
    }
    if shows_anything(&evidence) { of_one_build(evidence) } else { Err(Error::Blank) }
}

fn read_folder(folder: &Path) -> Result<Evidence, Error> {
    let entries = fs::read_dir(folder).map_err(unreadable(folder))?.take(MAX_FILES + 1);
    let entries = entries.collect::<io::Result<Vec<_>>>().map_err(unreadable(folder))?;
    let name = |entry: &fs::DirEntry| entry.file_name().to_string_lossy().into_owned();
    let entries: BTreeMap<_, _> = entries.into_iter().map(|entry| (name(&entry), entry)).collect();
    from_files(entries.keys().cloned().collect(), |name| {
        entries.get(name).map_or_else(|| Err(String::new()), |entry| read_entry(folder, entry))
    })
}

/// A collection that failed leaves files with the right names, and must not pass for a clean device.
fn shows_anything(evidence: &Evidence) -> bool {
    evidence.iter().any(|(_, item)| sniff::is_recognised(item.bytes()))
        || Facts::from_evidence(evidence).knows_anything()
}

fn of_one_build(evidence: Evidence) -> Result<Evidence, Error> {
    let text = text::decode(evidence.get(Kind::Properties).map_or(&[], Item::bytes));
    let after_name = text.split("[ro.build.fingerprint]: [").skip(1);
    let mut builds = after_name.filter_map(|rest| Some(rest.split_once(']')?.0));
    let first = builds.next();
    if builds.any(|build| Some(build) != first) {
        return Err(Error::SeveralBuilds);
    }
    drop(text);
    Ok(evidence)
}

/// The reason for a failure goes into reports, so it names no path.
fn read_entry(folder: &Path, entry: &fs::DirEntry) -> Result<Vec<u8>, String> {
    let path = entry.path();
    if !entry.file_type().is_ok_and(|kind| kind.is_file()) {
        let inside = match (path.canonicalize(), folder.canonicalize()) {
            (Ok(target), Ok(folder)) => target.starts_with(folder) && target.is_file(),
            _ => false,
        };
        if !inside {
            return Err("not a regular file inside the capture folder".to_owned());
        }
    }
    read_file(&path).map_err(|error| match error {
        Error::Unreadable { reason, .. } => reason.to_string(),
        other => other.to_string(),
    })
}

fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(unreadable(path))?;
    let length = file.metadata().map_err(unreadable(path))?.len();
    if length > MAX_FILE_BYTES {
        return Err(Error::TooLarge);
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    // A pipe has no length.
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable(path))?;
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(Error::TooLarge) } else { Ok(bytes) }
}

fn unreadable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |reason| Error::Unreadable { path: path.to_owned(), reason }
}

#[cfg(test)]
mod tests;
