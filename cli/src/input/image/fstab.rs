// SPDX-License-Identifier: Apache-2.0

//! Works out from an image's fstab files which partitions it has, and how /data will be encrypted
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

/// The partitions beside system and vendor that can change a verdict.
const FURTHER_PARTITIONS: [&str; 3] = ["system_ext", "product", "odm"];

/// Those of them that an fstab mounts or a link leads to, and of which the input shows nothing.
pub fn lacking_partitions(layout: &Layout) -> Result<Vec<&'static str>> {
    let mut mounted = BTreeSet::new();
    for path in layout.files().filter(|path| is_fstab(path)) {
        mounted.extend(layout.read(path)?.unwrap_or_default().lines().filter_map(sure_mount_point));
    }
    let is_lacking = |name: &&str| {
        let (mount_point, inside) = (format!("/{name}"), format!("/{name}/"));
        (mounted.contains(&mount_point) || layout.links_to_partition(name))
            && !layout.files().any(|path| path.starts_with(&inside))
    };
    Ok(FURTHER_PARTITIONS.into_iter().filter(is_lacking).collect())
}

fn sure_mount_point(line: &str) -> Option<String> {
    let [source, mount_point, _, _, flags] = line.split_whitespace().collect::<Vec<_>>()[..] else {
        return None;
    };
    let is_sure = !source.starts_with('#') && !flags.split(',').any(|flag| flag == "nofail");
    is_sure.then(|| mount_point.to_owned())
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
