// SPDX-License-Identifier: Apache-2.0
//! The history's file: a header with the format's version, then lines of JSON, each after its CRC.
//!
//! The file changes in two ways only. An append can leave a torn last line, which was never
//! reported as recorded. A replacement is written beside it and renamed over it.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::ledger::{Batch, Ledger};

const HEADER: &[u8] = b"conformanced history 1\n";
const HEADER_START: &[u8] = b"conformanced history ";
const FILE_NAME: &str = "history";
const REPLACEMENT_NAME: &str = "history.new";
/// No change is stored in fewer bytes.
const MIN_BYTES_PER_CHANGE: usize = 32;

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Line<'a> {
    Baseline(Cow<'a, Ledger>),
    Batch(Cow<'a, Batch>),
}

impl<'a> Line<'a> {
    pub fn baseline(ledger: &'a Ledger) -> Self {
        Self::Baseline(Cow::Borrowed(ledger))
    }

    pub fn batch(batch: &'a Batch) -> Self {
        Self::Batch(Cow::Borrowed(batch))
    }
}

pub fn encode<'a>(lines: impl IntoIterator<Item = Line<'a>>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for line in lines {
        let json = serde_json::to_string(&line)?;
        writeln!(bytes, "{:08x} {json}", crc32fast::hash(json.as_bytes()))?;
    }
    Ok(bytes)
}

/// Decodes a line that lacks its line end.
fn decode(line: &[u8]) -> Option<Line<'static>> {
    let (crc, json) = std::str::from_utf8(line).ok()?.split_once(' ')?;
    let is_intact = crc == format!("{:08x}", crc32fast::hash(json.as_bytes()));
    is_intact.then(|| serde_json::from_str(json).ok())?
}

/// What could be read of a file.
#[derive(Default)]
struct Contents {
    lines: Vec<Line<'static>>,
    /// Where the next line goes, unless the file has to be replaced first.
    end: Option<u64>,
    /// How many bytes after the last sound line may have held recorded changes.
    lost_bytes: usize,
    damage: Option<String>,
}

impl Contents {
    fn read(path: &Path, max_bytes: u64) -> io::Result<Self> {
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let mut bytes = Vec::new();
        File::open(path)?.take(2 * max_bytes).read_to_end(&mut bytes)?;
        Ok(Self::parse(&bytes))
    }

    fn parse(bytes: &[u8]) -> Self {
        let mut contents = Self::default();
        // A file cut off inside its header has nothing to lose.
        if HEADER.starts_with(bytes) {
            return contents;
        }
        let mut lines = bytes.split_inclusive(|&byte| byte == b'\n');
        if bytes.starts_with(HEADER) {
            lines.next();
        } else if let Some(version) = version(lines.clone().next().unwrap_or_default()) {
            contents.damage = Some(format!("it has format version {version}"));
            lines.next();
        } else {
            contents.damage = Some("it has no header".into());
        }
        let mut end = Some(bytes.len());
        for (line, number) in lines.zip(2..) {
            let ended = line.strip_suffix(b"\n");
            match (decode(ended.unwrap_or(line)), ended) {
                (Some(sound), _) => {
                    contents.lines.push(sound);
                    contents.lost_bytes = 0;
                    end = end.filter(|_| ended.is_some());
                }
                (None, None) if is_torn(line) => end = Some(bytes.len() - line.len()),
                (None, _) => {
                    contents.lost_bytes += line.len();
                    contents.damage.get_or_insert(format!("line {number} is unreadable"));
                }
            }
        }
        contents.end = end.filter(|_| contents.damage.is_none()).map(|end| end as u64);
        contents
    }
}

fn version(header: &[u8]) -> Option<u32> {
    let digits = header.strip_prefix(HEADER_START)?.strip_suffix(b"\n")?;
    std::str::from_utf8(digits).ok()?.parse().ok()
}

/// Whether an unended last line is the start of a sound one, as an append that was cut short leaves
/// it. After a power cut, zeroes may follow.
fn is_torn(line: &[u8]) -> bool {
    let written = line.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let mut fields = line.get(..written).unwrap_or_default().splitn(2, |&byte| byte == b' ');
    let (crc, json) = (fields.next().unwrap_or_default(), fields.next().unwrap_or_default());
    crc.iter().all(u8::is_ascii_hexdigit)
        && serde_json::from_slice::<IgnoredAny>(json).is_err_and(|error| error.is_eof())
}

pub struct Store {
    folder: PathBuf,
    max_bytes: u64,
    /// Where the next line goes, unless the file has to be replaced first.
    end: Option<u64>,
    lost_sequences: u64,
    damage: Option<String>,
    set_aside_as: Option<PathBuf>,
}

impl Store {
    /// Returns every sound line of the file. Nothing is written.
    pub fn open(folder: &Path, max_bytes: u64) -> (Self, Vec<Line<'static>>) {
        let contents = match Contents::read(&folder.join(FILE_NAME), max_bytes) {
            Ok(contents) => contents,
            // Between setting a damaged file aside and replacing it, only the replacement exists.
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                let replacement = Contents::read(&folder.join(REPLACEMENT_NAME), max_bytes);
                Contents { lines: replacement.unwrap_or_default().lines, ..Contents::default() }
            }
            Err(error) => Contents { damage: Some(error.to_string()), ..Contents::default() },
        };
        if let Some(damage) = &contents.damage {
            log::error!("the history is damaged: {damage}");
        }
        let store = Self {
            folder: folder.to_owned(),
            max_bytes,
            end: contents.end,
            lost_sequences: (contents.lost_bytes / MIN_BYTES_PER_CHANGE) as u64,
            damage: contents.damage,
            set_aside_as: None,
        };
        (store, contents.lines)
    }

    /// At most this many changes followed the last sound line.
    pub fn lost_sequences(&self) -> u64 {
        self.lost_sequences
    }

    /// Whether a damaged file is still in the history's place.
    pub fn is_damaged(&self) -> bool {
        self.damage.is_some() && self.set_aside_as.is_none()
    }

    pub fn damage_note(&self) -> Option<String> {
        let damage = self.damage.as_ref()?;
        Some(match &self.set_aside_as {
            Some(path) => {
                format!("The history was damaged ({damage}), and is kept as {}.", path.display())
            }
            None => format!("The history is damaged ({damage})."),
        })
    }

    /// Whether a file of these lines would be within the cap.
    pub fn fits(&self, line_bytes: usize) -> bool {
        (HEADER.len() + line_bytes) as u64 <= self.max_bytes
    }

    pub fn can_append(&self, line_bytes: usize) -> bool {
        let size = fs::metadata(self.path()).map_or(0, |file| file.len());
        self.end.is_some_and(|end| end <= size && end + line_bytes as u64 <= self.max_bytes)
    }

    /// Ends appending until the file has been replaced.
    pub fn close(&mut self) {
        self.end = None;
    }

    pub fn append(&mut self, lines: &[u8]) -> io::Result<()> {
        let end = self.end.ok_or(io::ErrorKind::InvalidInput)?;
        let file = File::options().write(true).open(self.path())?;
        if file.metadata()?.len() > end {
            file.set_len(end)?;
            self.reserve(&file);
        }
        file.write_all_at(lines, end)?;
        file.sync_data()?;
        self.end = Some(end + lines.len() as u64);
        Ok(())
    }

    pub fn replace(&mut self, lines: &[u8]) -> io::Result<()> {
        self.end = None;
        let replacement = self.folder.join(REPLACEMENT_NAME);
        // A replacement with no file beside it is the only copy, and must not be written over.
        if fs::symlink_metadata(self.path()).is_err() && replacement.exists() {
            fs::rename(&replacement, self.path())?;
        }
        let file = File::create(&replacement)?;
        file.write_all_at(&[HEADER, lines].concat(), 0)?;
        self.reserve(&file);
        file.sync_all()?;
        if self.is_damaged() {
            self.set_aside()?;
        }
        fs::rename(&replacement, self.path())?;
        File::open(&self.folder)?.sync_all()?;
        self.end = Some((HEADER.len() + lines.len()) as u64);
        Ok(())
    }

    fn set_aside(&mut self) -> io::Result<()> {
        let mut names = (1..).map(|n: u32| self.folder.join(format!("{FILE_NAME}.damaged.{n}")));
        let free = names.find(|path| fs::symlink_metadata(path).is_err()).unwrap_or_default();
        match fs::rename(self.path(), &free) {
            Ok(()) => self.set_aside_as = Some(free),
            Err(error) if error.kind() == io::ErrorKind::NotFound => self.damage = None,
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Claims the blocks for the whole cap, so that appends go on when the disk fills up. Where
    /// the file system cannot, appends work as long as there is room.
    fn reserve(&self, file: &File) {
        let bytes = libc::off_t::try_from(self.max_bytes).unwrap_or_default();
        // SAFETY: the descriptor is open, and the call touches no memory. nix lacks it on Android.
        unsafe { libc::fallocate(file.as_raw_fd(), libc::FALLOC_FL_KEEP_SIZE, 0, bytes) };
    }

    fn path(&self) -> PathBuf {
        self.folder.join(FILE_NAME)
    }
}
