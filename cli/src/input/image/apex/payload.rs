// SPDX-License-Identifier: Apache-2.0

//! The file system inside an APEX: ext4 or EROFS. Links are never followed.

use std::error::Error;
use std::io::{self, Read, Seek, SeekFrom};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use anyhow::{Result, anyhow, bail, ensure};
use erofs_rs::r#async as erofs;
use ext4_view::Ext4;

use crate::input::image::span::{Seekable, Span, sought};
use crate::input::limits;

/// Where the superblock starts, and the magic numbers' offsets in it.
const SUPERBLOCK: u64 = 1024;
const EROFS_MAGIC: (usize, &[u8]) = (0, b"\xe2\xe1\xf5\xe0");
const EXT4_MAGIC: (usize, &[u8]) = (56, b"\x53\xef");

pub enum Payload {
    Ext4(Ext4),
    Erofs(Box<erofs::EroFS<Span>>),
}

#[derive(Clone, Copy, PartialEq)]
enum Entry {
    File,
    Folder,
    Other,
}

impl Entry {
    fn new(is_file: bool, is_folder: bool) -> Self {
        match (is_file, is_folder) {
            (true, _) => Self::File,
            (_, true) => Self::Folder,
            _ => Self::Other,
        }
    }
}

impl Payload {
    pub fn open(image: Span) -> Result<Self> {
        let mut superblock = [0; 1024];
        image.read_exact_at(&mut superblock, SUPERBLOCK)?;
        let has = |(offset, magic): (usize, &[u8])| superblock[offset..].starts_with(magic);
        if has(EROFS_MAGIC) {
            Ok(Self::Erofs(Box::new(at_once(erofs::EroFS::new(image))?)))
        } else if has(EXT4_MAGIC) {
            ensure!(is_plausible_ext4(&superblock), "its ext4 superblock is damaged");
            Ok(Self::Ext4(Ext4::load(Box::new(image))?))
        } else {
            bail!("its payload is neither ext4 nor EROFS")
        }
    }

    /// The regular files in and below some folders of the root, by absolute path.
    pub fn files_in(&self, folders: &[&str]) -> Result<Vec<String>> {
        /// As in `/priv-app/Name/Name.apk`.
        const DEPTH: usize = 3;
        let (mut files, mut pending, mut room) =
            (vec![], vec![String::new()], limits::APEX_ENTRIES);
        while let Some(folder) = pending.pop() {
            for (name, entry) in self.list(&format!("{folder}/"), &mut room)? {
                let is_wanted = !folder.is_empty() || folders.contains(&name.as_str());
                if !is_wanted || matches!(name.as_str(), "" | "." | "..") || name.contains('/') {
                    continue;
                }
                let path = format!("{folder}/{name}");
                match entry {
                    Entry::File => files.push(path),
                    Entry::Folder if path.matches('/').count() < DEPTH => pending.push(path),
                    _ => {}
                }
            }
        }
        files.sort();
        Ok(files)
    }

    fn list(&self, folder: &str, room: &mut usize) -> Result<Vec<(String, Entry)>> {
        let mut entries = Vec::new();
        let mut add = |name: &[u8], entry| {
            ensure!(*room > 0, "too many files: the limit is {}", limits::APEX_ENTRIES);
            *room -= 1;
            entries.push((String::from_utf8_lossy(name).into_owned(), entry));
            Ok(())
        };
        let folder = if folder == "/" { folder } else { folder.trim_end_matches('/') };
        match self {
            Self::Ext4(system) => {
                for item in system.read_dir(folder)? {
                    let item = item?;
                    let kind = item.file_type()?;
                    add(
                        item.file_name().as_ref(),
                        Entry::new(kind.is_regular_file(), kind.is_dir()),
                    )?;
                }
            }
            Self::Erofs(system) => {
                let mut items = at_once(system.read_dir(folder))?;
                while let Some(item) = at_once(async { items.next_entry().await.transpose() })? {
                    let entry = Entry::new(item.inode.is_file(), item.inode.is_dir());
                    add(item.dir_entry.file_name(), entry)?;
                }
            }
        }
        Ok(entries)
    }

    pub fn file(&self, path: &str) -> Result<Box<dyn Seekable + '_>> {
        match self {
            Self::Ext4(system) => {
                let file = system.open(path)?;
                limits::check_size(file.metadata().len(), limits::STREAM_BYTES)?;
                Ok(Box::new(file))
            }
            Self::Erofs(system) => {
                let file = at_once(system.open(path))?;
                limits::check_size(file.size(), limits::STREAM_BYTES)?;
                Ok(Box::new(ErofsFile { file, position: 0 }))
            }
        }
    }
}

/// The crate allocates by these fields before it checks them, and would replay a journal.
fn is_plausible_ext4(superblock: &[u8; 1024]) -> bool {
    const MAX_GROUPS: u32 = 4096;
    const NEEDS_RECOVERY: u32 = 0x4;
    let word = |offset: usize| u32::from_le_bytes(superblock.as_chunks().0[offset / 4]);
    let [blocks, log_block_kib, blocks_per_group, incompatible, blocks_high] =
        [0x04, 0x18, 0x20, 0x60, 0x150].map(word);
    blocks.checked_div(blocks_per_group).is_some_and(|groups| groups <= MAX_GROUPS)
        && blocks_high == 0
        && log_block_kib <= 6
        && incompatible & NEEDS_RECOVERY == 0
}

impl ext4_view::Ext4Read for Span {
    fn read(&mut self, start: u64, buffer: &mut [u8]) -> Result<(), Box<dyn Error + Send + Sync>> {
        Ok(self.read_exact_at(buffer, start)?)
    }
}

/// The crate's blocking interface wants the whole image in memory, and this one does not.
impl erofs_rs::backend::AsyncImage for Span {
    async fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> erofs_rs::Result<()> {
        Span::read_exact_at(self, buffer, offset)
            .map_err(|error| erofs_rs::Error::OutOfBounds(error.to_string()))
    }
}

/// A [`Span`] never waits, so one poll finishes any future over it.
fn at_once<T>(future: impl Future<Output = erofs_rs::Result<T>>) -> Result<T> {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result.map_err(|error| anyhow!("{error}")),
        Poll::Pending => bail!("the EROFS reader did not finish"),
    }
}

struct ErofsFile<'a> {
    file: erofs::File<'a, Span>,
    position: u64,
}

impl Read for ErofsFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = at_once(self.file.read_at(buffer, self.position)).map_err(io::Error::other)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for ErofsFile<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = sought(to, self.position, self.file.size())?;
        Ok(self.position)
    }
}
