// SPDX-License-Identifier: Apache-2.0
//! The evidence that lies in /proc, selinuxfs and the file systems.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;

use conformance_audit::facts::contents::{MODULE_ROOTS, SYSTEM_ROOTS};
use conformance_audit::facts::files::{COMMANDS, DIRECTORIES};
use conformance_audit::facts::storage::Size;
use conformance_audit::facts::{Fact, vintf};
use flate2::read::GzDecoder;
use nix::errno::Errno;
use nix::sys::statvfs::statvfs;
use nix::unistd::{AccessFlags, access};

/// Some ten times the largest of these files, the SELinux policy.
const MAX_FILE_BYTES: u64 = 16 << 20;

/// Its mode is 0751, so only root and shell may list it.
const BIN: &str = "/system/bin";

/// The entries of the folders that rules ask about, a path a line.
pub fn list_system_folders() -> io::Result<Vec<u8>> {
    // A folder that cannot be listed is left out, which proves nothing of its files.
    let entries = |folder| if folder == BIN { look_up(folder, &COMMANDS) } else { list(folder) };
    let paths: Vec<u8> = DIRECTORIES.into_iter().flat_map(entries).flatten().collect();
    if paths.is_empty() { Err(io::Error::other("none can be listed")) } else { Ok(paths) }
}

/// The VINTF manifests, with what tells which HALs are lazy and whether an APEX may hold more.
pub fn read_manifests() -> io::Result<Vec<u8>> {
    let mut failure = None;
    let names = |folder: &str| {
        let name = |entry: fs::DirEntry| entry.file_name().to_string_lossy().into_owned();
        let names = fs::read_dir(folder).and_then(|all| all.map(|it| it.map(name)).collect());
        // A folder that cannot be listed must not pass for one that declares nothing.
        names.unwrap_or_else(|error| {
            failure = failure.take().or((error.kind() != io::ErrorKind::NotFound).then_some(error));
            Vec::new()
        })
    };
    let manifests = vintf::gather(names, |path| read(path).ok());
    failure.map_or(Ok(manifests.into()), Err)
}

/// The module has a store only from Android 14.
pub fn list_root_stores() -> io::Result<Vec<u8>> {
    Ok([list(SYSTEM_ROOTS)?, list(MODULE_ROOTS).unwrap_or_default()].concat())
}

/// The vendor's fstab files, one after the other. Which of them init mounted is not known here.
pub fn read_fstabs() -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    for entry in fs::read_dir("/vendor/etc")? {
        let entry = entry?;
        if entry.file_name().as_bytes().starts_with(b"fstab.") {
            text.extend(read(&entry.path().to_string_lossy())?);
            text.push(b'\n');
        }
    }
    if text.is_empty() { Err(io::ErrorKind::NotFound.into()) } else { Ok(text) }
}

pub fn read(path: &str) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let reader: Box<dyn Read> =
        if path.ends_with(".gz") { Box::new(GzDecoder::new(file)) } else { Box::new(file) };
    let mut bytes = Vec::new();
    if reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(io::Error::other(format!("it is larger than {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

/// A path a line. The policy lets the daemon read the folders, but not examine most of their files.
fn list(folder: &str) -> io::Result<Vec<u8>> {
    let mut lines = Vec::new();
    for entry in fs::read_dir(folder)? {
        lines.extend(entry?.path().as_os_str().as_bytes());
        lines.push(b'\n');
    }
    Ok(lines)
}

/// As [`list`], for the given names alone.
fn look_up(folder: &str, names: &[&str]) -> io::Result<Vec<u8>> {
    let mut lines = String::new();
    for path in names.iter().map(|name| format!("{folder}/{name}")) {
        match access(path.as_str(), AccessFlags::F_OK) {
            Ok(()) => lines += &(path + "\n"),
            Err(Errno::ENOENT) => {}
            Err(errno) => return Err(errno.into()),
        }
    }
    Ok(lines.into())
}

pub fn data_size() -> Fact<Size> {
    match statvfs("/data") {
        Ok(data) => {
            let bytes = u128::from(data.blocks()) * u128::from(data.fragment_size());
            Fact::known(Size::exact(bytes.try_into().unwrap_or(u64::MAX)), "statfs of /data")
        }
        Err(errno) => Fact::unknown(format!("statfs of /data failed: {errno}")),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::write::GzEncoder;

    use super::*;

    #[test]
    fn a_compressed_file_is_read_whole_or_not_at_all() {
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(b"CONFIG_SECCOMP=y\n").unwrap();
        let compressed = encoder.finish().unwrap();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("config.gz").into_os_string().into_string().unwrap();

        fs::write(&path, &compressed).unwrap();
        assert_eq!(read(&path).unwrap(), b"CONFIG_SECCOMP=y\n");
        fs::write(&path, &compressed[..compressed.len() - 1]).unwrap();
        assert!(read(&path).is_err());
    }

    #[test]
    fn an_endless_file_is_refused() {
        assert!(read("/dev/zero").unwrap_err().to_string().contains("larger than 16 MiB"));
    }
}
