// SPDX-License-Identifier: Apache-2.0

//! Works out from an image's fstab files how /data will be encrypted
//! (`queue_fs_event` in system/core/init/builtins.cpp).

use std::collections::BTreeSet;

use anyhow::Result;

use super::layout::Layout;
use crate::input::tree::split;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Encryption {
    File,
    Block,
    /// The user can turn it on, or convert it.
    UsersChoice,
    None,
}

/// The `ro.crypto.` properties that init will set. Scripts pick the fstab at boot, so there are
/// none unless all of them agree.
pub fn crypto_properties(
    layout: &Layout,
    sdk: u32,
) -> Result<&'static [(&'static str, &'static str)]> {
    let mut found = BTreeSet::new();
    for path in layout.files().filter(|path| is_fstab(path)) {
        match layout.read(path)? {
            Some(text) => found.extend(text.lines().filter_map(data_encryption)),
            None => return Ok(&[]),
        }
    }
    Ok(match Vec::from_iter(found)[..] {
        [Encryption::File] => &[("ro.crypto.state", "encrypted"), ("ro.crypto.type", "file")],
        [Encryption::Block] => &[("ro.crypto.state", "encrypted"), ("ro.crypto.type", "block")],
        [Encryption::None] if sdk >= 24 => &[("ro.crypto.state", "unsupported")],
        _ => &[],
    })
}

pub fn is_fstab(path: &str) -> bool {
    let (folder, name) = split(path);
    matches!(folder, "" | "/vendor/etc" | "/odm/etc") && name.starts_with("fstab")
}

fn data_encryption(line: &str) -> Option<Encryption> {
    let [source, "/data", _, _, flags] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let has = |name| flags.split(',').any(|flag| flag.split('=').next() == Some(name));
    let encryption = if has("fileencryption") {
        Encryption::File
    } else if has("forceencrypt") {
        Encryption::Block
    } else if has("encryptable") || has("forcefdeorfbe") {
        Encryption::UsersChoice
    } else {
        Encryption::None
    };
    (!source.starts_with('#')).then_some(encryption)
}
