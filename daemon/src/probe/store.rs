// SPDX-License-Identifier: Apache-2.0
//! The probes' results on disk, so that a reboot does not repeat them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use conformance_audit::facts::probes::{SensorProbe, StorageProbe};
use serde::{Deserialize, Serialize};

const FORMAT_VERSION: u32 = 1;
pub(super) const FILE_NAME: &str = "probes.json";
pub(super) const SET_ASIDE_NAME: &str = "probes.json.damaged";
const DRAFT_NAME: &str = "probes.json.new";
/// A real file is some 4 KiB.
const MAX_FILE_BYTES: u64 = 64 * 1024;

/// How a probe ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LastRun {
    /// When, in milliseconds since the Unix epoch.
    pub time_millis: i64,
    /// Why it could not measure, if so.
    pub error: Option<String>,
}

/// One probe on one build.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Record<T> {
    pub attempts: u32,
    pub last: Option<LastRun>,
    /// From the latest run that measured. A run that fails leaves it be.
    pub measured: Option<T>,
}

impl<T> Record<T> {
    const NEVER_RUN: Self = Self { attempts: 0, last: None, measured: None };
}

/// The file's content.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Results {
    version: u32,
    fingerprint: String,
    pub sensors: Record<SensorProbe>,
    pub storage: Record<StorageProbe>,
}

impl Results {
    /// The results of the build `fingerprint`, which are empty if the file is another build's.
    pub fn load(folder: &Path, fingerprint: &str) -> Self {
        let path = folder.join(FILE_NAME);
        match Self::read(&path) {
            Ok(results) if results.fingerprint == fingerprint => return results,
            Ok(_) => {}
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => {
                log::warn!("Setting {} aside: {error}", path.display());
                if let Err(error) = fs::rename(&path, folder.join(SET_ASIDE_NAME)) {
                    log::warn!("Cannot set {} aside: {error}", path.display());
                }
            }
        }
        Self {
            version: FORMAT_VERSION,
            fingerprint: fingerprint.to_owned(),
            sensors: Record::NEVER_RUN,
            storage: Record::NEVER_RUN,
        }
    }

    fn read(path: &Path) -> io::Result<Self> {
        let mut bytes = Vec::new();
        File::open(path)?.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
        let results: Self = serde_json::from_slice(&bytes)?;
        if results.version != FORMAT_VERSION {
            return Err(io::Error::other(format!("unknown format version {}", results.version)));
        }
        Ok(results)
    }

    /// Replaces the file in one step, so that a kill leaves the old content or the new.
    pub fn save(&self, folder: &Path) -> io::Result<()> {
        let draft = folder.join(DRAFT_NAME);
        let mut file = File::create(&draft)?;
        file.write_all(&serde_json::to_vec(self)?)?;
        file.sync_data()?;
        fs::rename(draft, folder.join(FILE_NAME))
    }
}
