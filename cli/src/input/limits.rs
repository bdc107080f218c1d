// SPDX-License-Identifier: Apache-2.0

//! How large an input may be. docs/inputs.md states the same figures.

use std::io::{self, Read};

use anyhow::{Result, ensure};

const MIB: u64 = 1 << 20;

/// A streamed file (bug report, CTS result XML), after expansion. Real ones reach 500 MB.
pub const STREAM_BYTES: u64 = 1024 * MIB;
/// One line of a streamed file.
pub const LINE_BYTES: u64 = 16 * MIB;
/// A file that is read whole, after expansion.
pub const FILE_BYTES: u64 = conformance_audit::capture::MAX_FILE_BYTES;
/// All files of one folder or zip that are read whole, counted each time that they are read.
pub const TOTAL_BYTES: u64 = 256 * MIB;
/// What is kept of all the sections of one bug report.
pub const KEPT_BYTES: usize = 12 << 20;
/// Names in one zip, or in the partitions of one image.
pub const ENTRIES: usize = 500_000;
/// Depth of folders and of XML elements.
pub const NESTING: usize = 64;
/// Depth of imports and includes, and the length of a chain of links.
pub const REFERENCES: usize = 16;
/// Imports or includes followed in one image.
pub const REFERENCED_FILES: usize = 4096;
/// All that is expanded into temporary files for one image: compressed APEXes, and a zip's APKs.
pub const EXPANDED_BYTES: u64 = 16 * 1024 * MIB;
/// An APK's manifest, a file that is taken from an APEX, or a kernel's configuration.
pub const MANIFEST_BYTES: u64 = 8 * MIB;
/// All that is taken from one image's APEXes, but for their APKs.
pub const APEX_TEXT_BYTES: u64 = 16 * MIB;
/// Names in the folders that are listed in one APEX.
pub const APEX_ENTRIES: usize = 10_000;
/// A kernel, after expansion.
pub const KERNEL_BYTES: u64 = 256 * MIB;
/// Dynamic symbols of a graphics loader, which has about a thousand.
pub const SYMBOLS: usize = 20_000;

/// Formats a limit for a message.
pub fn mib(bytes: u64) -> String {
    format!("{} MiB", bytes.div_ceil(MIB))
}

/// Refuses a size that is known before reading.
pub fn check_size(bytes: u64, limit: u64) -> Result<()> {
    ensure!(bytes <= limit, "too large: {}, and the limit is {}", mib(bytes), mib(limit));
    Ok(())
}

/// Fails once more than a limit has been read, whatever size the source declared.
pub struct Capped<R> {
    source: R,
    left: u64,
    limit: u64,
}

impl<R: Read> Capped<R> {
    pub fn new(source: R, limit: u64) -> Self {
        Self { source, left: limit, limit }
    }
}

impl<R: Read> Read for Capped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.left = self.left.checked_sub(count as u64).ok_or_else(|| {
            io::Error::other(format!("too large: the limit is {}", mib(self.limit)))
        })?;
        Ok(count)
    }
}

/// Reads a whole file of at most [`FILE_BYTES`].
pub fn read_whole(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Capped::new(source, FILE_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_up_to_the_limit_and_no_further() {
        let read =
            |length| io::copy(&mut Capped::new(io::repeat(0).take(length), MIB), &mut io::sink());
        assert_eq!(read(MIB).unwrap(), MIB);
        assert_eq!(read(MIB + 1).unwrap_err().to_string(), "too large: the limit is 1 MiB");
    }
}
