// SPDX-License-Identifier: Apache-2.0
//! The probes' results on disk, so that a reboot does not repeat them.

use conformance_audit::facts::probes::{SensorProbe, StorageProbe};
use serde::{Deserialize, Serialize};

pub(super) const FILE_NAME: &str = "probes.json";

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

impl<T> Default for Record<T> {
    fn default() -> Self {
        Self { attempts: 0, last: None, measured: None }
    }
}

/// The file's content.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Results {
    pub sensors: Record<SensorProbe>,
    pub storage: Record<StorageProbe>,
}
