// SPDX-License-Identifier: Apache-2.0

//! Takes the kernel's version and configuration from a boot image
//! (system/tools/mkbootimg/include/bootimg/bootimg.h, and the kernel's scripts/extract-ikconfig).

use std::io::{self, Cursor, Read};

use anyhow::{Context, Result, ensure};
use conformance_audit::evidence::{Evidence, Item, Kind};
use flate2::read::GzDecoder;
use memchr::memmem;

use crate::input::tree::Tree;
use crate::input::{Notes, limits};

/// Where builds, target-files and unpacking tools put the boot image, or the kernel alone.
const PLACES: [&str; 5] =
    ["boot.img", "IMAGES/boot.img", "PREBUILT_IMAGES/boot.img", "BOOT/kernel", "kernel"];

const BOOT_MAGIC: &[u8] = b"ANDROID!";
const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";
const LZ4_LEGACY_MAGIC: &[u8] = b"\x02\x21\x4c\x18";
const CONFIG_MARK: &[u8] = b"IKCFG_ST\x1f\x8b\x08";
const BANNER: &[u8] = b"Linux version ";

/// Adds what the kernel shows, unless the image has its configuration as a file.
pub fn add_kernel(tree: &Tree, evidence: &mut Evidence, notes: &mut Notes) {
    let Some(path) = PLACES.into_iter().find(|path| tree.is_file(path)) else { return };
    if evidence.get(Kind::KernelConfig).is_some() {
        return;
    }
    let found = match tree.stream(path, limits::STREAM_BYTES, read) {
        Ok(found) => found,
        Err(error) => return notes.push(format!("the kernel was not read: {error:#}")),
    };
    for (kind, bytes, lack) in [
        (Kind::KernelVersion, found.banner, "shows no version"),
        (Kind::KernelConfig, found.config, "shows no configuration (CONFIG_IKCONFIG)"),
    ] {
        match bytes {
            Some(bytes) => evidence.insert(kind, Item::new(path, bytes).whole()),
            None => evidence.set_missing(kind, format!("the kernel in {path} {lack}")),
        }
    }
}

#[derive(Default)]
struct Found {
    banner: Option<Vec<u8>>,
    config: Option<Vec<u8>>,
}

fn read(file: &mut dyn Read) -> Result<Found> {
    /// Room for the code that a self-extracting kernel has before its payload.
    const STUB_BYTES: u64 = 64 << 10;
    let mut kernel = kernel_in(file)?;
    let mut head = Vec::new();
    kernel.by_ref().take(STUB_BYTES).read_to_end(&mut head)?;
    // An x86 bzImage and an ARM zImage. Any other kernel starts with its compression, or has none.
    let has = |offset, magic| head.get(offset..).is_some_and(|it| it.starts_with(magic));
    let has_stub = has(0x202, b"HdrS") || has(0x24, b"\x18\x28\x6f\x01");
    let start =
        |magic| memmem::rfind(&head, magic).filter(|_| has_stub).or(has(0, magic).then_some(0));
    let (gzip, lz4) = (start(GZIP_MAGIC), start(LZ4_LEGACY_MAGIC));
    let mut source = Cursor::new(head);
    source.set_position(lz4.or(gzip).unwrap_or(0) as u64);
    let source = source.chain(kernel);
    match (lz4, gzip) {
        (Some(_), _) => search(Lz4Legacy { source, block: Cursor::default() }),
        (_, Some(_)) => search(GzDecoder::new(source)),
        _ => search(source),
    }
}

/// The kernel is on the boot image's second page. A file without that header is a kernel itself.
fn kernel_in<'a>(file: &'a mut dyn Read) -> Result<Box<dyn Read + 'a>> {
    const HEADER_BYTES: u64 = 44;
    let mut header = Vec::new();
    file.take(HEADER_BYTES).read_to_end(&mut header)?;
    if !header.starts_with(BOOT_MAGIC) {
        return Ok(Box::new(Cursor::new(header).chain(file)));
    }
    let word = |offset: usize| {
        let bytes = header.get(offset..).and_then(|it| it.first_chunk());
        bytes.map(|it| u64::from(u32::from_le_bytes(*it))).context("its header is cut off")
    };
    let page = if matches!(word(40)?, 3 | 4) { 4096 } else { word(36)? };
    ensure!(page.is_power_of_two() && (2048..=128 << 10).contains(&page), "its header is damaged");
    io::copy(&mut file.take(page - HEADER_BYTES), &mut io::sink())?;
    Ok(Box::new(file.take(word(8)?)))
}

/// Looks through windows that overlap by more than any compressed configuration takes.
fn search(kernel: impl Read) -> Result<Found> {
    const STEP: u64 = 2 << 20;
    const OVERLAP: usize = 256 << 10;
    let mut kernel = limits::Capped::new(kernel, limits::KERNEL_BYTES);
    let (mut found, mut window) = (Found::default(), Vec::new());
    while found.banner.is_none() || found.config.is_none() {
        window.drain(..window.len().saturating_sub(OVERLAP));
        if kernel.by_ref().take(STEP).read_to_end(&mut window)? == 0 {
            break;
        }
        found.banner = found.banner.or_else(|| banner_in(&window));
        found.config = found.config.or_else(|| config_in(&window));
    }
    Ok(found)
}

/// Only the words up to the release, since the rest names the builder's account and host.
fn banner_in(window: &[u8]) -> Option<Vec<u8>> {
    memmem::find_iter(window, BANNER).find_map(|start| {
        let release = window.get(start + BANNER.len()..)?;
        let length = release.iter().take(128).position(|byte| *byte == b' ')?;
        release[0].is_ascii_digit().then(|| [BANNER, &release[..length], b"\n"].concat())
    })
}

fn config_in(window: &[u8]) -> Option<Vec<u8>> {
    let start = memmem::find(window, CONFIG_MARK)? + CONFIG_MARK.len() - GZIP_MAGIC.len();
    let mut config = Vec::new();
    let mut source = limits::Capped::new(GzDecoder::new(&window[start..]), limits::MANIFEST_BYTES);
    source.read_to_end(&mut config).ok().map(|_| config)
}

/// LZ4's legacy format, which the kernel's build writes: blocks, each after its length.
struct Lz4Legacy<R> {
    source: R,
    block: Cursor<Vec<u8>>,
}

impl<R: Read> Read for Lz4Legacy<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const BLOCK_BYTES: usize = 8 << 20;
        while self.block.position() == self.block.get_ref().len() as u64 {
            let mut length = [0; 4];
            if self.source.read_exact(&mut length).is_err() {
                return Ok(0);
            }
            if length == LZ4_LEGACY_MAGIC {
                continue;
            }
            // The format has no end mark. The kernel's size, or a device tree, follows the blocks.
            let length = u32::from_le_bytes(length) as usize;
            let mut packed = Vec::new();
            if length > BLOCK_BYTES + BLOCK_BYTES / 128
                || self.source.by_ref().take(length as u64).read_to_end(&mut packed)? < length
            {
                return Ok(0);
            }
            let Ok(block) = lz4_flex::block::decompress(&packed, BLOCK_BYTES) else { return Ok(0) };
            self.block = Cursor::new(block);
        }
        self.block.read(buffer)
    }
}
