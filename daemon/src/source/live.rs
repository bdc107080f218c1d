// SPDX-License-Identifier: Apache-2.0
//! Reads the running system. Whatever cannot be read is missing, with the reason, and the rest
//! goes on.

mod calls;
mod costly;
mod files;
mod properties;
mod services;

use std::sync::Arc;
use std::time::{Duration, Instant};

use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::frames::FrameWindows;
use conformance_audit::facts::sensors::SensorWindows;
use conformance_audit::facts::{Fact, Facts};
use parking_lot::Mutex;

use calls::Calls;
use costly::CostlyFacts;
pub use properties::wait_for_boot;
pub use services::AUDITED_SERVICES;
use services::{DISPLAY, FEATURES, INPUT, Query, SENSORS, SERVICE_LIST, TIME_STATS};

use super::Source;
use crate::schedule::Trigger;

/// After a restart, system_server takes this long at most to register its services again.
const SETTLING_TIME: Duration = Duration::from_secs(120);

/// When an audited service last died or returned.
#[derive(Default)]
pub struct Restarts(Mutex<Option<Instant>>);

impl Restarts {
    pub fn note(&self) {
        *self.0.lock() = Some(Instant::now());
    }

    fn last(&self) -> Option<Instant> {
        *self.0.lock()
    }
}

pub struct Live {
    calls: Calls,
    restarts: Arc<Restarts>,
    costly: CostlyFacts,
    /// How the last sample of frames went, for the health of sources.
    time_stats: Option<Result<Item, String>>,
    frames: FrameWindows,
    sensors: SensorWindows,
}

impl Live {
    pub fn new(call_timeout: Duration) -> Self {
        Self {
            calls: Calls::new(call_timeout),
            restarts: Arc::default(),
            costly: CostlyFacts::default(),
            time_stats: None,
            frames: FrameWindows::default(),
            sensors: SensorWindows::default(),
        }
    }

    pub fn restarts(&self) -> Arc<Restarts> {
        Arc::clone(&self.restarts)
    }

    fn query(&mut self, queries: &[Query]) -> Evidence {
        let calls = queries.iter().map(|query| (query.service, query.transaction())).collect();
        let mut evidence = Evidence::default();
        for (query, output) in queries.iter().zip(self.calls.run(calls)) {
            match output {
                Ok(bytes) => evidence.insert(query.kind, Item::new(query.origin(), bytes).whole()),
                Err(error) => {
                    let reason = format!("`{}`: the service {error}", query.origin());
                    evidence.set_missing(query.kind, reason);
                }
            }
        }
        evidence
    }

    /// Whether a service that is not registered is one that the device lacks.
    fn is_settled(&self, evidence: &Evidence) -> bool {
        let in_system_server = [Kind::Features, Kind::Display, Kind::Input];
        in_system_server.into_iter().all(|kind| evidence.get(kind).is_some())
            && self.restarts.last().is_none_or(|last| last.elapsed() > SETTLING_TIME)
    }

    fn is_display_on(&mut self) -> bool {
        let display = Facts::from_evidence(&self.query(&[DISPLAY])).display;
        display.value().is_some_and(|display| display.is_on == Some(true))
    }
}

impl Source for Live {
    const SKIPS_SOURCES: bool = true;

    fn read(&mut self, trigger: Trigger) -> Result<Evidence, String> {
        let mut queries = vec![FEATURES, SENSORS, DISPLAY, INPUT, SERVICE_LIST];
        queries.extend(self.costly.due(trigger, self.restarts.last(), Instant::now()));
        let mut evidence = self.query(&queries);
        if let Some(list) = evidence.get(Kind::ServiceList).filter(|_| !self.is_settled(&evidence))
        {
            evidence.insert(Kind::ServiceList, Item::new(list.origin(), list.bytes()));
        }
        match self.time_stats.take() {
            Some(Ok(item)) => evidence.insert(Kind::TimeStats, item),
            Some(Err(reason)) => evidence.set_missing(Kind::TimeStats, reason),
            None => {}
        }
        files::read_into(&mut evidence);
        match properties::list() {
            Ok(text) => evidence.insert(Kind::Properties, Item::new("getprop", text).whole()),
            Err(error) => return Err(format!("the properties cannot be read: {error}")),
        }
        Ok(evidence)
    }

    fn parse(&mut self, evidence: &Evidence) -> Facts {
        let mut facts = Facts::from_evidence(evidence);
        if let Some(dump) = evidence.get(Kind::SensorService) {
            self.sensors.add(dump.bytes());
            facts.sensor_streams = self.sensors.fact();
        }
        self.costly.exchange(&mut facts);
        facts.frames = self.frames.fact();
        facts.data_size = files::data_size();
        if evidence.get(Kind::Lshal).is_none() {
            facts.hals =
                Fact::unknown("the daemon cannot list HALs; use `conformance audit --adb`");
        }
        facts
    }

    fn sample(&mut self, first: bool) -> bool {
        if first {
            if !self.is_display_on() {
                return false;
            }
            self.frames.begin_burst();
        }
        let evidence = self.query(&[TIME_STATS, SENSORS]);
        let reason = || evidence.missing_reason(Kind::TimeStats).unwrap_or_default().to_owned();
        match self.time_stats.insert(evidence.get(Kind::TimeStats).cloned().ok_or_else(reason)) {
            Ok(dump) => self.frames.add(dump.bytes()),
            // A window across the gap would be twice as long.
            Err(_) => self.frames.begin_burst(),
        }
        if let Some(dump) = evidence.get(Kind::SensorService) {
            self.sensors.add(dump.bytes());
        }
        !evidence.is_empty()
    }
}
