// SPDX-License-Identifier: Apache-2.0
//! Packs the guest's root file system.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A tree of files on its way into an archive.
pub struct Initramfs {
    root: PathBuf,
}

impl Initramfs {
    pub fn new(root: PathBuf) -> Self {
        Self { root }
    }

    pub fn write(&self, guest_path: &str, contents: &[u8]) {
        let path = self.root.join(guest_path.trim_start_matches('/'));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
    }

    /// Copies a file, or a folder with all in it.
    pub fn copy(&self, guest_path: &str, source: &Path) {
        if source.is_dir() {
            for entry in fs::read_dir(source).unwrap().map(Result::unwrap) {
                self.copy(&format!("{guest_path}/{}", entry.file_name().display()), &entry.path());
            }
        } else {
            let contents = fs::read(source).unwrap_or_else(|e| panic!("{}: {e}", source.display()));
            self.write(guest_path, &contents);
        }
    }

    /// Copies a program of the host's, with its loader and shared libraries.
    pub fn copy_program(&self, guest_path: &str, source: &Path) {
        self.copy(guest_path, source);
        let listing = Command::new("ldd").arg(source).output().unwrap().stdout;
        let listing = String::from_utf8(listing).unwrap();
        for library in listing.split_whitespace().filter(|word| word.starts_with('/')) {
            self.copy(library, Path::new(library));
        }
    }

    /// Writes the archive, in which root owns everything, and everyone may read and run it.
    pub fn pack(&self, archive: &Path) {
        open_to_all(&self.root);
        let packed = Command::new("sh")
            .args(["-c", "find . | cpio --quiet --create --format=newc --owner=0:0"])
            .current_dir(&self.root)
            .stdout(fs::File::create(archive).unwrap())
            .status();
        assert!(packed.unwrap().success(), "cpio failed");
    }
}

fn open_to_all(path: &Path) {
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    for entry in fs::read_dir(path).into_iter().flatten() {
        open_to_all(&entry.unwrap().path());
    }
}
