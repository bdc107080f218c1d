// SPDX-License-Identifier: Apache-2.0
//! Reads the running system. Whatever cannot be read is missing, with the reason, and the rest
//! goes on.

mod calls;
mod costly;
mod files;
mod properties;
mod services;
mod settling;

use std::sync::Arc;
use std::time::Instant;

use conformance_audit::config::Schedule;
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::features::Features;
use conformance_audit::facts::frames::FrameWindows;
use conformance_audit::facts::sensors::SensorWindows;
use conformance_audit::facts::{Fact, Facts};

use calls::Calls;
use costly::CostlyFacts;
pub use properties::wait_for_boot;
pub use services::AUDITED_SERVICES;
use services::{DISPLAY, FEATURES, INPUT, Query, SENSORS, SERVICE_LIST, TIME_STATS};
pub use settling::Settling;

use super::Source;
use crate::schedule::Trigger;

/// Two deaths within calls that take milliseconds are no coincidence: the call kills the service.
const MAX_DEATHS: usize = 2;

pub struct Live {
    calls: Calls,
    /// An entry for each time that a service died during a call.
    deaths: Vec<Kind>,
    settling: Arc<Settling>,
    /// When the last audit began to read.
    read_at: Instant,
    costly: CostlyFacts,
    /// They cannot change without a reboot, and the device's type hangs on them.
    features: Option<Fact<Features>>,
    /// How the last sample of frames went, for the health of sources.
    time_stats: Option<Result<Item, String>>,
    frames: FrameWindows,
    sensors: SensorWindows,
}

impl Live {
    pub fn new(schedule: &Schedule) -> Self {
        Self {
            calls: Calls::new(schedule.call_timeout),
            deaths: Vec::new(),
            settling: Arc::new(Settling::new(schedule.settling)),
            read_at: Instant::now(),
            costly: CostlyFacts::default(),
            features: None,
            time_stats: None,
            frames: FrameWindows::default(),
            sensors: SensorWindows::default(),
        }
    }

    pub fn settling(&self) -> Arc<Settling> {
        Arc::clone(&self.settling)
    }

    fn query(&mut self, queries: &[Query]) -> Evidence {
        let calls = queries.iter().map(|query| (query.service, self.transaction(*query))).collect();
        let mut evidence = Evidence::default();
        for (query, output) in queries.iter().zip(self.calls.run(calls)) {
            if matches!(output, Err(calls::Error::Died)) {
                self.deaths.push(query.kind);
            }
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

    fn transaction(&self, query: Query) -> calls::Transaction {
        if self.deaths.iter().filter(|&&kind| kind == query.kind).count() >= MAX_DEATHS {
            return Box::new(|_| Err(calls::Error::Spared));
        }
        query.transaction()
    }

    /// Whether a service that is not registered is one that the device lacks.
    fn has_every_service(&self, evidence: &Evidence) -> bool {
        let in_system_server = [Kind::Features, Kind::Display, Kind::Input];
        in_system_server.into_iter().all(|kind| evidence.get(kind).is_some())
            && (self.settling.last_restart().is_none() || self.next_look().is_none())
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
        self.read_at = Instant::now();
        // What was read before the system had settled may lack a HAL that was still coming up.
        let outdated_by = match self.next_look() {
            Some(_) => self.settling.last_restart(),
            None => Some(self.settling.end()),
        };
        queries.extend(self.costly.due(trigger, outdated_by, self.read_at));
        let mut evidence = self.query(&queries);
        if let Some(list) = evidence.get(Kind::ServiceList)
            && !self.has_every_service(&evidence)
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
        match (facts.features.value(), &self.features) {
            (Some(_), _) => self.features = Some(facts.features.clone()),
            (None, Some(kept)) => facts.features = kept.clone(),
            (None, None) => {}
        }
        if self.next_look().is_some() {
            settling::doubt_short_lists(&mut facts);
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

    fn next_look(&self) -> Option<Instant> {
        Some(self.settling.end()).filter(|&end| end > self.read_at)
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
