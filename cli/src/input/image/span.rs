// SPDX-License-Identifier: Apache-2.0

//! A part of a file that can be read at any offset, as zips and file systems need.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use zip::{CompressionMethod, ZipArchive};

use crate::input::limits;

/// What a zip is read from.
pub trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

#[derive(Clone)]
pub struct Span {
    file: Arc<File>,
    start: u64,
    length: u64,
    position: u64,
}

impl Span {
    pub fn whole(file: File) -> io::Result<Self> {
        Ok(Self { length: file.metadata()?.len(), file: Arc::new(file), start: 0, position: 0 })
    }

    pub fn read_exact_at(&self, buffer: &mut [u8], position: u64) -> io::Result<()> {
        Self { position, ..self.clone() }.read_exact(buffer)
    }

    /// One file of the zip that this is. A stored one is read in place.
    pub fn member(&self, name: &str, spool: &Spool) -> Result<Option<Self>> {
        let mut zip = open_zip(self.clone())?;
        let Some(index) = zip.index_for_name(name) else { return Ok(None) };
        let mut member = zip.by_index(index)?;
        let length = member.size();
        match member.data_start().filter(|_| member.compression() == CompressionMethod::Stored) {
            Some(start) => {
                let end = start.checked_add(length);
                ensure!(end.is_some_and(|end| end <= self.length), "{name} is cut off");
                Ok(Some(Self { start: self.start + start, length, position: 0, ..self.clone() }))
            }
            None => {
                limits::check_size(length, limits::STREAM_BYTES)?;
                spool.copy(&mut member).map(Some)
            }
        }
    }
}

pub fn open_zip<R: Seekable>(source: R) -> Result<ZipArchive<BufReader<R>>> {
    let zip = ZipArchive::new(BufReader::new(source)).context("it is no zip, or cut off")?;
    ensure!(zip.len() <= limits::ENTRIES, "too many files: the limit is {}", limits::ENTRIES);
    Ok(zip)
}

impl Read for Span {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.length.saturating_sub(self.position);
        let count = left.min(buffer.len() as u64) as usize;
        if count == 0 {
            return Ok(0);
        }
        let count = self.file.read_at(&mut buffer[..count], self.start + self.position)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Span {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = sought(to, self.position, self.length)?;
        Ok(self.position)
    }
}

/// Where a seek leads.
pub fn sought(to: SeekFrom, position: u64, length: u64) -> io::Result<u64> {
    let target = match to {
        SeekFrom::Start(offset) => Some(offset),
        SeekFrom::Current(offset) => position.checked_add_signed(offset),
        SeekFrom::End(offset) => length.checked_add_signed(offset),
    };
    target.ok_or_else(|| io::ErrorKind::InvalidInput.into())
}

/// Expands what is compressed into a temporary file that has no name, so that memory stays small
/// and nothing is left behind.
#[derive(Default)]
pub struct Spool {
    written: Cell<u64>,
}

impl Spool {
    pub fn copy(&self, source: &mut dyn Read) -> Result<Span> {
        const BUFFER_BYTES: usize = 256 << 10;
        self.check()?;
        let mut file = tempfile::tempfile().context("cannot make a temporary file")?;
        let source = limits::Capped::new(source, limits::STREAM_BYTES);
        let copied = io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, source), &mut file);
        self.written.set(self.written.get() + file.stream_position()?);
        copied?;
        Ok(Span::whole(file)?)
    }

    /// Fails once the image has taken more than its limit.
    pub fn check(&self) -> Result<()> {
        ensure!(
            self.written.get() <= limits::EXPANDED_BYTES,
            "too large: its APEXes and APKs expand to more than the limit of {}",
            limits::mib(limits::EXPANDED_BYTES)
        );
        Ok(())
    }
}
