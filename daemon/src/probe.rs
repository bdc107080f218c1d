// SPDX-License-Identifier: Apache-2.0
//! Active measurements. Each runs in a short-lived child with a deadline, so that a stuck HAL or
//! disk cannot take the daemon with it, and so that the daemon never maps the NDK's libraries.

mod child;
mod launch;
mod sensors;
mod storage;
mod store;

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use conformance_audit::facts::{Fact, Facts};
use parking_lot::Mutex;
use serde::de::DeserializeOwned;

pub use child::run_if_child;
pub use store::LastRun;
use store::{Record, Results};

/// A probe that keeps failing, or that brings down the sensor HAL, is not tried at every boot.
const MAX_UNASKED_ATTEMPTS: u32 = 3;

/// Which probe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Times the events of the continuous sensors (CDD 7.3).
    Sensors,
    /// Times reads and writes in the daemon's folder (CDD 8.2).
    Storage,
}

impl Kind {
    /// Every probe.
    pub const ALL: [Self; 2] = [Self::Sensors, Self::Storage];

    /// Its name in arguments and messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sensors => "sensors",
            Self::Storage => "storage",
        }
    }

    /// The probe of that name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    /// Well above the longest run that the probe's own time limits allow.
    fn deadline(self) -> Duration {
        match self {
            Self::Sensors => Duration::from_secs(180),
            Self::Storage => Duration::from_secs(90),
        }
    }
}

/// Runs the probes, and keeps their results for as long as the build stays the same.
pub struct Probes {
    folder: PathBuf,
    results: Mutex<Results>,
}

impl Probes {
    /// Loads what was measured on the build `fingerprint` from the daemon's `folder`.
    pub fn open(folder: &Path, fingerprint: &str) -> Self {
        storage::remove_leftover(folder);
        Self { folder: folder.to_owned(), results: Mutex::new(Results::load(folder, fingerprint)) }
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
        let measure = || launch::run(child::command(kind, &self.folder), kind.deadline());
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
        measure: impl FnOnce() -> Result<Vec<u8>, launch::Error>,
    ) {
        // Counted first, in case the device does not live to see the end.
        self.update(|results| {
            let record = select(results);
            record.attempts = record.attempts.saturating_add(1);
        });
        let outcome = measure().map_err(|error| error.to_string());
        let outcome = outcome.and_then(|output| child::parse_answer(&output));
        self.update(|results| {
            let record = select(results);
            let error = outcome.map(|measured| record.measured = Some(measured)).err();
            record.last = Some(LastRun { time_millis: unix_millis(), error });
        });
    }

    fn update(&self, change: impl FnOnce(&mut Results)) {
        // Saved from a copy, so that a slow disk holds up no query.
        let copy = {
            let mut results = self.results.lock();
            change(&mut results);
            results.clone()
        };
        if let Err(error) = copy.save(&self.folder) {
            log::warn!("The probes' results will not outlast a restart: {error}");
        }
    }
}

/// The reason why a probe that has measured nothing has not, if it has tried.
fn failure<T>(kind: Kind, record: &Record<T>) -> Option<Fact<T>> {
    let error = record.last.as_ref()?.error.as_ref()?;
    Some(Fact::unknown(format!("the {} probe failed: {error}", kind.name())))
}

fn unix_millis() -> i64 {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    i64::try_from(elapsed.as_millis()).unwrap_or(i64::MAX)
}

#[cfg(test)]
mod tests;
