// SPDX-License-Identifier: Apache-2.0
//! Reads the running system. Whatever cannot be read is missing, with the reason, and the rest
//! goes on. A source that cannot have changed is left out, and its facts stand.

mod agenda;
mod calls;
mod events;
mod files;
mod properties;
mod query;
mod reader;
mod restraint;
mod samples;
mod settling;
mod table;
mod witnesses;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use conformance_audit::Route;
use conformance_audit::config::Schedule;
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::{Fact, Facts};

use agenda::{Agenda, Occasion, Outcome};
pub use events::Events;
pub use properties::wait_for_boot;
use reader::Reader;
use restraint::Restraint;
use samples::Samples;
use table::{Changes, Price, ROWS, Row};
use witnesses::Witnesses;

use super::Source;
use crate::schedule::{Depth, Trigger};
use crate::servicemanager::Followed;
use crate::{clock, policy};

/// `DisplayPowerController` sets it at each change, to one of `Display.STATE_*`.
const SCREEN_STATE: &str = "debug.tracing.screen_state";
const STATE_ON: &str = "2";
/// Ends the reason for a source that an audit left out, whose earlier facts stand.
const LEFT_OUT: &str = "has not been read yet";
/// While one of these is not registered, system_server is down or starting.
const IN_SYSTEM_SERVER: [&str; 3] = ["package", "display", "input"];

/// The services that evidence comes from.
pub fn audited_services() -> BTreeSet<&'static str> {
    ROWS.iter().filter_map(Row::service).collect()
}

pub struct Live {
    sdk: u32,
    reader: Reader,
    agenda: Agenda,
    events: Arc<Events>,
    /// Whether sources that can be felt are held back for the dark, or for a request.
    is_churning: bool,
    /// When the last audit began to read.
    read_at: Instant,
    /// What has been read since the last audit.
    evidence: Evidence,
    /// The sources that have been read at some time.
    known: BTreeSet<Kind>,
    /// The property tells of whichever panel changed last, so it serves only where there is one.
    has_one_panel: bool,
    /// Whether the screen was on or off at the opening of the timed audit under way.
    is_lit: Option<bool>,
    samples: Samples,
    witnesses: Witnesses,
}

impl Live {
    /// `services` are the [`audited_services`], and `state` is the daemon's folder.
    pub fn new(
        schedule: &Schedule,
        state: &Path,
        events: Arc<Events>,
        services: Vec<Arc<Followed>>,
        permission: Arc<Followed>,
        on_late_answer: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let fingerprint = properties::get("ro.build.fingerprint").unwrap_or_default();
        let restraint = Restraint::open(state, &fingerprint, &clock::boot_id());
        Self {
            sdk: properties::get("ro.build.version.sdk")
                .and_then(|sdk| sdk.parse().ok())
                .unwrap_or(0),
            is_churning: restraint.is_churning(),
            reader: Reader::new(
                schedule.call_timeout,
                Arc::new(on_late_answer),
                services,
                permission,
                restraint,
                policy::Checker::new(state, fingerprint, properties::get("ro.build.version.sdk")),
            ),
            agenda: Agenda::default(),
            events,
            read_at: Instant::now(),
            evidence: Evidence::default(),
            known: BTreeSet::new(),
            has_one_panel: false,
            is_lit: None,
            samples: Samples::new(),
            witnesses: Witnesses::default(),
        }
    }

    fn fetch(&mut self, row: &'static Row) -> Option<Item> {
        let began = Instant::now();
        match self.reader.read(row) {
            Ok(item) => {
                self.agenda.record(row.kind, Outcome::Read, began);
                self.known.insert(row.kind);
                self.evidence.insert(row.kind, item.clone());
                self.samples.add(row.kind, item.bytes());
                Some(item)
            }
            Err(failure) => {
                self.agenda.record(row.kind, failure.outcome, began);
                self.evidence.set_missing(row.kind, failure.reason);
                None
            }
        }
    }

    fn fetch_unless_backing_off(&mut self, kind: Kind) -> Option<Item> {
        let row = Row::of(kind).filter(|_| !self.agenda.is_backing_off(kind, Instant::now()))?;
        self.fetch(row)
    }

    /// A source backs off from when its late call ended.
    fn collect_late_endings(&mut self) {
        for row in self.reader.collect_late_endings() {
            self.agenda.record(row.kind, Outcome::Failed, Instant::now());
        }
    }

    fn has_tried(&self, kind: Kind) -> bool {
        self.evidence.get(kind).is_some() || self.evidence.missing_reason(kind).is_some()
    }

    /// Looks once in a timed audit, and takes the dump only where the property will not do.
    fn is_screen_lit(&mut self) -> Option<bool> {
        if let Some(state) = properties::get(SCREEN_STATE).filter(|_| self.has_one_panel) {
            return Some(state == STATE_ON);
        }
        self.is_lit_in_dump()
    }

    fn is_lit_in_dump(&mut self) -> Option<bool> {
        if !self.has_tried(Kind::Display) {
            self.fetch_unless_backing_off(Kind::Display);
        }
        let mut dump = Evidence::default();
        dump.insert(Kind::Display, self.evidence.get(Kind::Display)?.clone());
        Facts::from_evidence(&dump).display.value()?.is_on
    }

    fn is_due(&self, row: &Row, trigger: Trigger) -> bool {
        let (settled, is_dark) = (self.events.settled_for(row), self.is_dark());
        let occasion = Occasion { trigger, now: self.read_at, settled, is_dark };
        let is_sampled = trigger == Trigger::Timer && self.has_tried(row.kind);
        !is_sampled
            && row.is_safe_on(self.sdk)
            && self.agenda.is_due(row, self.events.last_for(row), occasion)
    }

    fn read_due_sources(&mut self, trigger: Trigger) {
        // A virtual display sets the property too, so the dump has the last word on darkness.
        let is_felt_and_due = |row: &Row| row.price > Price::Slight && self.is_due(row, trigger);
        if trigger == Trigger::Timer && ROWS.iter().any(is_felt_and_due) {
            self.is_lit = self.is_lit_in_dump();
        }
        let may_be_felt =
            !self.is_churning || matches!(trigger, Trigger::Timer | Trigger::Request(_));
        for row in ROWS {
            if trigger == Trigger::Request(Depth::Suspended) {
                self.reader.resume(row);
            }
            if !self.is_due(row, trigger) {
                continue;
            }
            if may_be_felt || row.price == Price::Slight {
                self.fetch(row);
            } else {
                let reason =
                    "is held back, because the daemon keeps restarting; `--refresh` takes it";
                self.evidence.set_missing(row.kind, format!("`{}` {reason}", row.name()));
            }
        }
    }

    /// Whether a service that is not registered is one that the device lacks.
    fn has_every_service(&self, list: &Item) -> bool {
        let names = || list.bytes().split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        IN_SYSTEM_SERVER.iter().all(|wanted| names().any(|name| name == wanted.as_bytes()))
            && (self.events.last_restart().is_none() || self.next_look().is_none())
    }
}

impl Source for Live {
    const SKIPS_SOURCES: bool = true;

    fn read(&mut self, trigger: Trigger) -> Result<Evidence, String> {
        let properties = properties::list().map_err(|error| {
            // No facts will be left for the next audit to keep.
            (self.agenda, self.known) = Default::default();
            format!("the properties cannot be read: {error}")
        })?;
        self.read_at = Instant::now();
        self.collect_late_endings();
        if trigger == Trigger::Timer && !self.samples.end_burst() {
            self.is_lit = self.is_screen_lit();
        }
        self.read_due_sources(trigger);
        if trigger == Trigger::FirstFrames {
            self.fetch_unless_backing_off(Kind::FrameTimeline);
        }

        let mut evidence = std::mem::take(&mut self.evidence);
        if let Some(list) = evidence.get(Kind::ServiceList).filter(|l| !self.has_every_service(l)) {
            evidence.insert(Kind::ServiceList, Item::new(list.origin(), list.bytes()));
        }
        evidence.insert(Kind::Properties, Item::new("getprop", properties).whole());
        Ok(evidence)
    }

    fn parse(&mut self, evidence: &Evidence) -> Facts {
        let mut evidence = evidence.clone();
        self.witnesses.supply(&mut evidence);
        for &kind in Kind::ALL {
            if evidence.get(kind).is_some() {
                continue;
            }
            let has_failed = evidence.missing_reason(kind).is_some();
            let reason = match Row::of(kind).filter(|row| row.is_safe_on(self.sdk)) {
                // The library's own advice is to supply a file, which nobody can do on a device.
                None => format!(
                    "the daemon cannot run `{}`; use `conformance audit --adb`",
                    kind.command()
                ),
                // What cannot change stands, even while its service is down.
                Some(row)
                    if !has_failed
                        || (row.changes == Changes::Never && self.known.contains(&kind)) =>
                {
                    format!("`{}` {LEFT_OUT}", row.name())
                }
                Some(_) => continue,
            };
            evidence.set_missing(kind, reason);
        }
        let mut facts = Facts::from_evidence(&evidence).by_route(Route::Daemon);
        if self.known.contains(&Kind::SensorService) {
            facts.sensor_streams = self.samples.sensors.fact();
        }
        if let Fact::Known { value: config, .. } = &mut facts.kernel_config {
            config.narrow();
        }
        policy::fill(&evidence, &mut facts);
        facts.frames = self.samples.frames.fact();
        facts.data_size = files::data_size();
        // The rule takes emulated storage for a view of /data, once it sees the mount.
        facts.shared_size = Fact::unknown(
            "no emulated storage is mounted: unlock the device or, if the shared storage is a card, \
             run `conformance audit --adb`",
        );
        facts
    }

    fn complete(&mut self, mut facts: Facts, earlier: Option<Facts>) -> Facts {
        if let Some(earlier) = earlier {
            facts.fill_from(earlier, |reason| reason.ends_with(LEFT_OUT));
        }
        let is_settling =
            |kind| Row::of(kind).is_some_and(|row| self.events.settled_for(row) > self.read_at);
        for kind in settling::doubt_short_lists(&mut facts, &is_settling) {
            self.agenda.forget(kind);
        }
        let is_settled = self.next_look().is_none();
        self.witnesses.observe(&mut facts, is_settled);
        self.has_one_panel = facts.display.value().is_some_and(|display| !display.has_other_panel);
        facts
    }

    fn next_look(&self) -> Option<Instant> {
        Some(self.events.settled()).filter(|&end| end > self.read_at)
    }

    fn is_dark(&self) -> bool {
        self.is_lit == Some(false)
    }

    fn sample(&mut self, first: bool) -> bool {
        self.collect_late_endings();
        if first {
            self.is_lit = self.is_screen_lit();
            self.samples.begin_burst();
        }
        if self.is_lit != Some(true) {
            return false;
        }
        for kind in [Kind::SensorService, Kind::TimeStats, Kind::FrameTimeline] {
            if self.samples.wants(kind) && self.fetch_unless_backing_off(kind).is_none() {
                self.samples.miss(kind);
            }
        }
        self.samples.wants(Kind::SensorService) || self.samples.wants(Kind::TimeStats)
    }

    fn lacks_frames(&self) -> bool {
        self.samples.frames.fact().value().is_none()
    }
}
