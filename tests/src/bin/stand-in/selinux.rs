// SPDX-License-Identifier: Apache-2.0
//! What init and servicemanager do with SELinux: label files, and ask the loaded policy.

use std::ffi::CString;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use nix::libc;

/// Labels files, and folders with all in them.
pub fn label(file_type: &str, paths: &[&str]) -> Result<()> {
    let context = CString::new(format!("u:object_r:{file_type}:s0"))?;
    paths.iter().try_for_each(|path| label_tree(&context, Path::new(path)))
}

fn label_tree(context: &CString, path: &Path) -> Result<()> {
    let (name, value) = (CString::new(path.as_os_str().as_bytes())?, context.as_bytes_with_nul());
    let key = c"security.selinux".as_ptr();
    // SAFETY: both names are C strings, and the value has the length given.
    let status =
        unsafe { libc::lsetxattr(name.as_ptr(), key, value.as_ptr().cast(), value.len(), 0) };
    ensure!(status == 0, "cannot label {}: {}", path.display(), io::Error::last_os_error());
    if path.symlink_metadata()?.is_dir() {
        fs::read_dir(path)?.try_for_each(|entry| label_tree(context, &entry?.path()))?;
    }
    Ok(())
}

/// Succeeds if `domain` may `add`, `find` or `list` the services of context `target`.
pub fn check_service_access(domain: &str, permission: &str, target: &str) -> Result<()> {
    let number = |name: &str| -> Result<u32> {
        Ok(fs::read_to_string(format!("/sys/fs/selinux/class/service_manager/{name}"))?.parse()?)
    };
    let (class, bit) = (number("index")?, number(&format!("perms/{permission}"))? - 1);
    let mut access = File::options().read(true).write(true).open("/sys/fs/selinux/access")?;
    access.write_all(format!("u:r:{domain}:s0 {target} {class}").as_bytes())?;
    let mut decision = String::new();
    access.read_to_string(&mut decision)?;
    let allowed = u32::from_str_radix(decision.split(' ').next().context("no decision")?, 16)?;
    ensure!(allowed >> bit & 1 == 1, "{domain} may not {permission} {target}");
    Ok(())
}
