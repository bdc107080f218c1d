// SPDX-License-Identifier: Apache-2.0

//! Parses `df`, `mount` and /proc/self/mountinfo.

use super::{Output, Parsed};

/// A file system's size. `df -h` and old `df` round, so it is a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// The least that it can be, in bytes.
    pub at_least: u64,
    /// The most that it can be, in bytes.
    pub at_most: u64,
}

impl Size {
    /// A size that is known to the byte, as from `statfs`.
    pub fn exact(bytes: u64) -> Self {
        Self { at_least: bytes, at_most: bytes }
    }
}

/// One mounted file system.
#[derive(Clone, Debug, PartialEq)]
pub struct Mount {
    /// Where it is mounted.
    pub path: String,
    /// Its type, such as `ext4`.
    pub file_system: String,
    /// Whether it is mounted for writing.
    pub is_writable: bool,
}

/// Where releases mount the primary shared storage.
const SHARED_STORAGE: [&str; 6] = [
    "/storage/emulated",
    "/storage/emulated/0",
    "/mnt/shell/emulated",
    "/storage/sdcard0",
    "/mnt/sdcard",
    "/sdcard",
];

pub(super) fn parse_data_size(output: Output) -> Parsed<Size> {
    // Newer `df` shows only one of a device's mounts.
    size_of(output.text, &["/data", "/data/user/0"]).ok_or("does not show /data")
}

pub(super) fn parse_shared_size(output: Output) -> Parsed<Size> {
    size_of(output.text, &SHARED_STORAGE).ok_or("does not show the shared storage")
}

/// Several layers can be mounted at a path, with a small tmpfs at the bottom.
fn size_of(df: &str, paths: &[&str]) -> Option<Size> {
    let counts_half_kib = df.contains("512-blocks");
    let named = df.lines().filter(|line| paths.iter().any(|path| line.contains(path)));
    let rows = named.map(|line| line.split_ascii_whitespace().collect::<Vec<_>>());
    let sizes = rows.filter_map(|words| match words[..] {
        ["tmpfs", ..] => None,
        [.., size, _, _, used, path] if used.ends_with('%') && paths.contains(&path) => {
            size_in(size, if counts_half_kib { 512 } else { 1024 })
        }
        [path, size, _, _, _, ..] if paths.contains(&path.trim_end_matches(':')) => {
            // Without a source column, a tmpfs shows only by having nothing in it.
            size_in(size, 1024).filter(|_| !matches!(words[2], "0K" | "0.0K" | "0"))
        }
        _ => None,
    });
    sizes.max_by_key(|size| size.at_least)
}

fn size_in(word: &str, block_bytes: u64) -> Option<Size> {
    if let Ok(blocks) = word.parse::<u64>() {
        return blocks.checked_mul(block_bytes).map(Size::exact);
    }
    let power = "KMGT".find(word.chars().last()?)? as i32 + 1;
    let number = word.get(..word.len() - 1)?;
    let decimals = number.split_once('.').map_or(0, |(_, fraction)| fraction.len().min(9));
    let (value, step) = (number.parse::<f64>().ok()?, 0.1f64.powi(decimals as i32));
    let bytes = |value: f64| (value * 1024f64.powi(power)) as u64;
    Some(Size { at_least: bytes(value - step), at_most: bytes(value + step) })
}

/// Reads the layouts of toolbox's and toybox's `mount`, and of mountinfo.
pub(super) fn parse_mounts(output: Output) -> Parsed<Vec<Mount>> {
    let mounts = output.text.lines().filter_map(|line| {
        let words: Vec<&str> = line.split_ascii_whitespace().collect();
        let (path, file_system, options) = match words[..] {
            [_, "on", path, "type", file_system, options] => (path, file_system, options),
            [_, path, file_system, options, _, _] => (path, file_system, options),
            [_, _, _, _, path, options, .., "-", file_system, _, _] => (path, file_system, options),
            _ => return None,
        };
        let mode = options.trim_start_matches('(').get(..2).filter(|_| path.starts_with('/'))?;
        let (path, file_system) = (path.to_owned(), file_system.to_owned());
        matches!(mode, "ro" | "rw").then_some(Mount {
            path,
            file_system,
            is_writable: mode == "rw",
        })
    });
    Some(mounts.collect::<Vec<_>>()).filter(|mounts| !mounts.is_empty()).ok_or("lists no mount")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::saved;

    const GIB: u64 = 1 << 30;

    #[test]
    fn every_layout_of_df_gives_the_size_of_data() {
        for df in [
            "tmpfs 9 0 9 0% /data_mirror\n/dev/block/dm-7 4194304 1 1 1% /data\n",
            "/dev/block/platform/a/long/name\n    4194304 1 1 1% /data\n",
            "/dev/block/dm-7 4.0G 1G 3G 25% /data\n",
            "/data   4G   1G   3G   4096\n",
            "/data: 4194304K total, 48K used, 4194256K available (block size 4096)\n",
        ] {
            let size = parse_data_size(saved(df)).unwrap();
            assert!((3 * GIB..=4 * GIB).contains(&size.at_least), "{df}");
            assert!((4 * GIB..=5 * GIB).contains(&size.at_most), "{df}");
        }
    }

    #[test]
    fn the_tmpfs_under_shared_storage_is_not_its_size() {
        assert!(parse_shared_size(saved("tmpfs 400000 0 400000 0% /storage/emulated\n")).is_err());
        assert!(parse_shared_size(saved("/storage/emulated 400M 0.0K 400M 4096\n")).is_err());
    }

    #[test]
    fn every_layout_of_mounts_gives_path_type_and_mode() {
        for text in [
            "/dev/block/sda1 /system ext4 rw,relatime 0 0\n",
            "/dev/block/sda1 on /system type ext4 (rw,relatime)\n",
            "21 1 8:1 / /system rw,relatime shared:2 - ext4 /dev/block/sda1 rw,seclabel\n",
        ] {
            let mount =
                Mount { path: "/system".into(), file_system: "ext4".into(), is_writable: true };
            assert_eq!(parse_mounts(saved(text)), Ok(vec![mount]));
        }
    }
}
