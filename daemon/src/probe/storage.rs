// SPDX-License-Identifier: Apache-2.0
//! Measures storage in the four ways of CDD 8.2.
//!
//! Like CTS, it uses ordinary reads and synchronous writes. CTS gets past the page cache with a
//! file twice the size of RAM; this evicts its file instead, and checks that the reads reached the
//! device. O_DIRECT would not do: file-based encryption may quietly ignore it.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::Path;
use std::time::{Duration, Instant};

use conformance_audit::facts::probes::{StorageProbe, Transfer};
use nix::fcntl::{PosixFadviseAdvice, posix_fadvise};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::statvfs::statvfs;

const MIB: u64 = 1024 * 1024;
const BLOCK_BYTES: u64 = 4096;
/// The unit in which the kernel counts a process's reads from devices.
const SECTOR_BYTES: u64 = 512;
/// Used only where the file system lacks O_TMPFILE, and for two system calls.
const SCRATCH_NAME: &str = "probe-scratch";

#[derive(Debug, thiserror::Error)]
pub(super) enum Error {
    #[error("it needs {} MiB free and there are {}", needed / MIB, available / MIB)]
    ShortOfSpace { needed: u64, available: u64 },
    #[error("reads did not reach a storage device, so they would only time memory")]
    NotADevice,
    #[error("cannot {step}: {source}")]
    Io { step: &'static str, source: io::Error },
}

/// How much to do. A phase ends at its size or at its time, whichever comes first.
struct Plan {
    file_bytes: u64,
    buffer_bytes: usize,
    random_write_bytes: u64,
    spare_bytes: u64,
    phase_time: Duration,
}

const DEVICE_PLAN: Plan = Plan {
    // The sizes that CDD 8.2 names.
    file_bytes: 256 * MIB,
    buffer_bytes: 10 * MIB as usize,
    // Small synchronous writes wear flash the most.
    random_write_bytes: 32 * MIB,
    // Keeps the device clear of Android's low-storage state, which starts at 500 MiB at most.
    spare_bytes: 512 * MIB,
    phase_time: Duration::from_secs(8),
};

/// Measures the storage that holds `folder`.
pub(super) fn measure_device(folder: &Path) -> Result<StorageProbe, Error> {
    take_default_io_priority();
    measure(folder, &DEVICE_PLAN)
}

/// Removes the empty file that a kill at the very wrong moment could leave.
pub(super) fn remove_leftover(folder: &Path) {
    let _ = fs::remove_file(folder.join(SCRATCH_NAME));
}

fn measure(folder: &Path, plan: &Plan) -> Result<StorageProbe, Error> {
    check_space(folder, plan.file_bytes + plan.spare_bytes)?;
    let file = nameless_file(folder).map_err(failed_to("create a scratch file"))?;
    let mut buffer = incompressible(plan.buffer_bytes);
    let mut block = incompressible(BLOCK_BYTES as usize);

    let sequential_write = write_in_order(&file, &buffer, plan).map_err(failed_to("write"))?;
    let length = sequential_write.bytes;

    let step = buffer.len() as u64;
    let sequential_read = from_device(&file, PosixFadviseAdvice::POSIX_FADV_NORMAL, || {
        timed(plan, in_order(length, step), |offset| read_some(&file, &mut buffer, offset))
    })?;
    let random_read = from_device(&file, PosixFadviseAdvice::POSIX_FADV_RANDOM, || {
        timed(plan, scattered(length), |offset| read_some(&file, &mut block, offset))
    })?;

    evict(&file).map_err(failed_to("empty the page cache"))?;
    let offsets = scattered(length).take((plan.random_write_bytes / BLOCK_BYTES) as usize);
    let random_write = timed(plan, offsets, |offset| {
        file.write_all_at(&block, offset)?;
        file.sync_data().map(|()| BLOCK_BYTES)
    })
    .map_err(failed_to("write"))?;

    Ok(StorageProbe { sequential_write, random_write, sequential_read, random_read })
}

fn failed_to(step: &'static str) -> impl Fn(io::Error) -> Error {
    move |source| Error::Io { step, source }
}

/// The daemon runs at the lowest best-effort priority, and an app at this one.
fn take_default_io_priority() {
    const WHO_PROCESS: libc::c_int = 1;
    const BEST_EFFORT_LEVEL_4: libc::c_int = 2 << 13 | 4;
    // SAFETY: ioprio_set takes three integers and touches no memory.
    unsafe { libc::syscall(libc::SYS_ioprio_set, WHO_PROCESS, 0, BEST_EFFORT_LEVEL_4) };
}

fn check_space(folder: &Path, needed: u64) -> Result<(), Error> {
    let space = statvfs(folder).map_err(|errno| failed_to("read the free space")(errno.into()))?;
    #[allow(clippy::useless_conversion, reason = "the fields are narrower on 32-bit devices")]
    let available =
        u64::from(space.blocks_available()).saturating_mul(space.fragment_size().into());
    if available < needed {
        return Err(Error::ShortOfSpace { needed, available });
    }
    Ok(())
}

/// A file without a name, which the kernel frees however the process ends, even by a power cut.
fn nameless_file(folder: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    options.read(true).write(true).mode(0o600);
    match options.clone().custom_flags(libc::O_TMPFILE).open(folder) {
        Err(error) if error.raw_os_error() == Some(libc::EOPNOTSUPP) => {
            let path = folder.join(SCRATCH_NAME);
            let file = options.create_new(true).open(&path)?;
            fs::remove_file(path).map(|()| file)
        }
        opened => opened,
    }
}

/// Bytes that a compressing file system cannot shrink.
fn incompressible(length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut bytes = vec![0; length];
    random.fill(&mut bytes);
    bytes
}

fn in_order(length: u64, step: u64) -> impl Iterator<Item = u64> {
    (0..length.div_ceil(step)).map(move |index| index * step)
}

/// The offset of every block once, so that none is found in the cache, in a random order.
fn scattered(length: u64) -> impl Iterator<Item = u64> {
    let mut offsets: Vec<u64> = in_order(length, BLOCK_BYTES).collect();
    fastrand::Rng::with_seed(0).shuffle(&mut offsets);
    offsets.into_iter()
}

fn read_some(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<u64> {
    file.read_at(buffer, offset).map(|count| count as u64)
}

/// Syncs after the first buffer, so that a disk too slow for the whole file is found out before the
/// cache has taken it all, and otherwise only at the end: each sync of a nameless file costs f2fs
/// a checkpoint, which CTS's named files do not pay.
fn write_in_order(file: &File, buffer: &[u8], plan: &Plan) -> io::Result<Transfer> {
    let start = Instant::now();
    file.write_all_at(buffer, 0)?;
    file.sync_data()?;

    let step = buffer.len() as u64;
    let buffers_in_time = plan.phase_time.div_duration_f64(start.elapsed()) as u64;
    let length = plan.file_bytes.min(step.saturating_mul(buffers_in_time)).max(step);
    for offset in in_order(length, step).skip(1) {
        file.write_all_at(&buffer[..step.min(length - offset) as usize], offset)?;
    }
    file.sync_data()?;
    Ok(Transfer::new(length, start.elapsed()))
}

/// Times `transfer`, which returns its size, at one offset or more.
fn timed(
    plan: &Plan,
    offsets: impl Iterator<Item = u64>,
    mut transfer: impl FnMut(u64) -> io::Result<u64>,
) -> io::Result<Transfer> {
    let start = Instant::now();
    let mut bytes = 0;
    for offset in offsets {
        bytes += transfer(offset)?;
        if start.elapsed() >= plan.phase_time {
            break;
        }
    }
    Ok(Transfer::new(bytes, start.elapsed()))
}

/// Runs `read` on an empty cache, and refuses the result unless the device served most of it.
fn from_device(
    file: &File,
    pattern: PosixFadviseAdvice,
    read: impl FnOnce() -> io::Result<Transfer>,
) -> Result<Transfer, Error> {
    let measure = || {
        evict(file)?;
        posix_fadvise(file, 0, 0, pattern)?;
        let before = bytes_from_devices()?;
        let transfer = read()?;
        Ok((transfer, bytes_from_devices()?.saturating_sub(before)))
    };
    let (transfer, served) = measure().map_err(failed_to("read"))?;
    if served < transfer.bytes / 10 * 9 {
        return Err(Error::NotADevice);
    }
    Ok(transfer)
}

fn evict(file: &File) -> io::Result<()> {
    Ok(posix_fadvise(file, 0, 0, PosixFadviseAdvice::POSIX_FADV_DONTNEED)?)
}

fn bytes_from_devices() -> io::Result<u64> {
    let sectors = getrusage(UsageWho::RUSAGE_SELF)?.block_reads();
    Ok(u64::try_from(sectors).unwrap_or(0).saturating_mul(SECTOR_BYTES))
}

#[cfg(test)]
mod tests;
