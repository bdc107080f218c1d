// SPDX-License-Identifier: Apache-2.0

//! Reads a capture folder, or one file of it, into evidence.

mod sniff;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::evidence::{Evidence, Item, Kind, refusal};
use crate::text;

/// The largest file that is read. The largest real dumps hold a few MiB.
pub const MAX_FILE_BYTES: u64 = 64 << 20;
/// The most entries that a capture folder may have.
pub const MAX_FILES: usize = 256;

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
    /// A folder without a file of a known kind.
    #[error("the folder holds no capture file, such as getprop.txt")]
    NoEvidence,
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
    from_bytes(&name, read_file(path)?)
}

/// Recognises one file by its content, or else by its `name`. It may hold several commands' output.
pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Evidence, Error> {
    let mut evidence = Evidence::default();
    sniff::add_recognised(&bytes, &mut evidence);
    if !evidence.is_empty() {
        return Ok(evidence);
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
    Ok(evidence)
}

fn read_folder(folder: &Path) -> Result<Evidence, Error> {
    let entries = fs::read_dir(folder).map_err(unreadable(folder))?.take(MAX_FILES + 1);
    let mut entries = entries.collect::<io::Result<Vec<_>>>().map_err(unreadable(folder))?;
    if entries.len() > MAX_FILES {
        return Err(Error::TooManyFiles);
    }
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut evidence = Evidence::default();
    let mut unnamed = Vec::new();
    for entry in entries {
        match Kind::from_file_name(&entry.file_name().to_string_lossy()) {
            Some(kind) => match read_entry(folder, &entry) {
                Ok(bytes) => evidence.insert(kind, Item::new(kind.command(), bytes)),
                Err(reason) => {
                    evidence.set_missing(kind, format!("{}: {reason}", kind.file_name()))
                }
            },
            None => unnamed.push(entry),
        }
    }
    for entry in unnamed {
        if entry.path().extension().is_some_and(|ending| ending == "txt" || ending == "log")
            && let Ok(bytes) = read_entry(folder, &entry)
        {
            sniff::add_recognised(&bytes, &mut evidence);
        }
    }
    if evidence.is_empty() { Err(Error::NoEvidence) } else { Ok(evidence) }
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
