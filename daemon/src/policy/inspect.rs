// SPDX-License-Identifier: Apache-2.0
//! The child's work: maps the loaded policy and its CIL files, and reviews them unless it has
//! already.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use conformance_policy::android::{self, Files, Review};
use conformance_policy::binary;
use memmap2::Mmap;
use serde::{Deserialize, Serialize};

use crate::state_file::StateFile;

pub const LOADED: &str = "/sys/fs/selinux/policy";

/// These keep the answer within what a child may print, and what the daemon holds small.
const MAX_PERMISSIVE: usize = 500;
const MAX_EXAMPLES: usize = 3;

#[derive(Debug, Serialize, Deserialize)]
pub struct Answer {
    pub permissive: Vec<String>,
    pub review: Result<Review, String>,
}

/// The last review. A fingerprint does not vouch for a policy, which can be patched at boot or
/// while the daemon is down, so it stands only for the same policy and files of the same sizes.
#[derive(Default, Serialize, Deserialize)]
struct Remembered {
    digest: u32,
    review: Option<Review>,
}

/// `root` is where the device's paths start.
pub fn inspect(root: &Path, sdk: Option<u32>, memory: &StateFile) -> Result<Answer, String> {
    let loaded = map(root, LOADED).map_err(|error| error.to_string())?;
    let permissive = binary::permissive_types(&loaded).map_err(|error| error.to_string())?;
    Ok(Answer {
        permissive: permissive.into_iter().take(MAX_PERMISSIVE).map(str::to_owned).collect(),
        review: review(root, &loaded, sdk, memory)
            .map_err(|why| format!("the policy cannot be checked: {why}")),
    })
}

fn review(
    root: &Path,
    loaded: &[u8],
    sdk: Option<u32>,
    memory: &StateFile,
) -> Result<Review, String> {
    let sdk = sdk.ok_or("ro.build.version.sdk is no number")?;
    let maps = map_files(root)?;
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(loaded);
    maps.iter().for_each(|(_, map)| hasher.update(&map.len().to_le_bytes()));
    let digest = hasher.finalize();
    let known: Remembered = memory.load();
    if let Some(review) = known.review.filter(|_| known.digest == digest) {
        return Ok(review);
    }

    let mut files = Files::default();
    for (path, map) in &maps {
        files.0.push((path, str::from_utf8(map).map_err(|_| format!("{path} is not text"))?));
    }
    let review = files.select(sdk).and_then(|files| android::review(&files, Some(loaded), None));
    let mut review = review.map_err(|error| error.to_string())?;
    review.faults.iter_mut().for_each(|faults| faults.examples.truncate(MAX_EXAMPLES));
    memory.save(&Remembered { digest, review: Some(review.clone()) });
    Ok(review)
}

/// Those of init's files that are there, by their paths.
fn map_files(root: &Path) -> Result<Vec<(String, Mmap)>, String> {
    let find = |path: String| match map(root, &path) {
        Ok(map) => Ok(Some((path, map))),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(format!("{path}: {error}")),
    };
    let mut maps = Vec::from_iter(find(android::VENDOR_VERSION.into())?);
    let version = maps.first().and_then(|(_, map)| str::from_utf8(map).ok()?.lines().next());
    for path in android::cil_paths(version.unwrap_or_default().trim()) {
        maps.extend(find(path)?);
    }
    Ok(maps)
}

fn map(root: &Path, path: &str) -> io::Result<Mmap> {
    let file = File::open(root.join(path.trim_start_matches('/')))?;
    // SAFETY: nothing changes what is mapped. The kernel copies the policy when it is opened, and
    // the other files lie on read-only partitions.
    unsafe { Mmap::map(&file) }
}
