// SPDX-License-Identifier: Apache-2.0
//! Runs a probe, and keeps what it measured.

use std::path::{Path, PathBuf};

use conformance_audit::facts::{Fact, Facts};
use parking_lot::Mutex;
use serde::de::DeserializeOwned;

use super::kind::Kind;
use super::store::{FILE_NAME, LastRun, Record, Results};
use super::{child, storage};
use crate::clock;
use crate::state_file::StateFile;

/// A probe that keeps failing, or that brings down the sensor HAL, is not tried at every boot.
const MAX_UNASKED_ATTEMPTS: u32 = 3;

/// Runs the probes, and keeps their results for as long as the build stays the same.
pub struct Probes {
    folder: PathBuf,
    file: StateFile,
    results: Mutex<Results>,
}

impl Probes {
    /// Loads what was measured on the build `fingerprint` from the daemon's `folder`.
    pub fn open(folder: &Path, fingerprint: &str) -> Self {
        storage::remove_leftover(folder);
        let file = StateFile::new(folder, FILE_NAME, fingerprint);
        Self { folder: folder.to_owned(), results: Mutex::new(file.load()), file }
    }

    /// Whether the probe should run without being asked.
    pub fn is_due(&self, kind: Kind) -> bool {
        let sensors = &self.results.lock().sensors;
        kind == Kind::Sensors
            && sensors.measured.is_none()
            && sensors.attempts < MAX_UNASKED_ATTEMPTS
    }

    /// Runs the probe, and returns when it has ended or its deadline has passed.
    pub fn run(&self, kind: Kind) {
        let measure = || crate::child::run(child::command(kind, &self.folder), kind.deadline());
        match kind {
            Kind::Sensors => self.record(|results| &mut results.sensors, measure),
            Kind::Storage => self.record(|results| &mut results.storage, measure),
        }
        match self.last(kind).and_then(|run| run.error) {
            Some(error) => log::warn!("The {} probe failed: {error}", kind.name()),
            None => log::info!("The {} probe has finished", kind.name()),
        }
    }

    /// How the probe last ended on this build.
    pub fn last(&self, kind: Kind) -> Option<LastRun> {
        let results = self.results.lock();
        match kind {
            Kind::Sensors => results.sensors.last.clone(),
            Kind::Storage => results.storage.last.clone(),
        }
    }

    /// Adds the measurements to `facts`, or the reason why there are none. Call it once, after
    /// `sensor_streams` is set.
    pub fn fill(&self, facts: &mut Facts) {
        let results = self.results.lock();
        if let Some(measured) = &results.sensors.measured {
            measured.add_to(facts);
        } else if let Some(failure) = failure(Kind::Sensors, &results.sensors) {
            facts.sensor_probe = failure;
        }
        if let Some(measured) = results.storage.measured {
            facts.storage_probe = Fact::known(measured, "the storage probe");
        } else if let Some(failure) = failure(Kind::Storage, &results.storage) {
            facts.storage_probe = failure;
        }
    }

    fn record<T: DeserializeOwned>(
        &self,
        select: fn(&mut Results) -> &mut Record<T>,
        measure: impl FnOnce() -> Result<Vec<u8>, crate::child::Error>,
    ) {
        // Counted first, in case the device does not live to see the end.
        self.update(|results| {
            let record = select(results);
            record.attempts = record.attempts.saturating_add(1);
        });
        let outcome = measure().map_err(|error| error.to_string());
        let outcome = outcome.and_then(|output| crate::own_child::parse_answer(&output));
        self.update(|results| {
            let record = select(results);
            let error = outcome.map(|measured| record.measured = Some(measured)).err();
            record.last = Some(LastRun { time_millis: clock::now_millis(), error });
        });
    }

    fn update(&self, change: impl FnOnce(&mut Results)) {
        // Saved from a copy, so that a slow disk holds up no query.
        let copy = {
            let mut results = self.results.lock();
            change(&mut results);
            results.clone()
        };
        self.file.save(&copy);
    }
}

/// The reason why a probe that has measured nothing has not, if it has tried.
fn failure<T>(kind: Kind, record: &Record<T>) -> Option<Fact<T>> {
    let error = record.last.as_ref()?.error.as_ref()?;
    Some(Fact::unknown(format!("the {} probe failed: {error}", kind.name())))
}

#[cfg(test)]
mod tests;
