// SPDX-License-Identifier: Apache-2.0

//! Turns a dump's recent events into windows of timing, and collects windows over time.
//!
//! The service keeps a ring of each sensor's last events, which can span several clients, rates and
//! suspends. A window is the newest stretch in which none of those changed.

use std::collections::BTreeMap;

use super::dump::{self, Activity, Event, Registration};
use super::list::{self, Entry};
use super::rivals::Rivals;
use super::{ReportingMode, SensorType, Statistics};
use crate::facts::{Fact, Output, Parsed, quantile};
use crate::text;

/// Fewer events are too thin to judge. Most sensors' rings hold ten.
const MIN_EVENTS: usize = 8;
/// A registration's time is cut to the second, and a sensor has 0.4 s to follow it.
const SETTLING_SECONDS: f64 = 1.5;
/// A silence of this long and this many intervals is a suspend or a restart, not a gap.
const PAUSE_MS: f64 = 1000.0;
const PAUSE_INTERVALS: f64 = 10.0;
/// No suspend is shorter: freezing and thawing the tasks and devices takes this long.
const SHORTEST_SUSPEND_MS: f64 = 100.0;
/// The daemon's uid in init/config.fs.
const USUAL_PROBE_UID: u32 = 7590;
const SECONDS_PER_DAY: f64 = 86_400.0;
/// The service's own fused sensors have handles that start with `_`.
const FUSED_HANDLE_BYTE: u32 = b'_' as u32;
/// Bounds on what [`SensorWindows`] keeps.
const MAX_WINDOWS: usize = 32;
const MAX_STREAMS: usize = 32;

/// The timing of the continuous sensors that were seen running.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Streams {
    /// One for each sensor.
    pub streams: Vec<Stream>,
    /// How many windows in a row must agree to change a verdict.
    pub confirmations: usize,
}

/// One sensor's timing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stream {
    /// The sensor's type.
    pub kind: SensorType,
    /// Oldest first; never empty.
    pub windows: Vec<Window>,
    /// The intervals in the newest window.
    pub intervals_ms: Vec<f64>,
    handle: u32,
    span_ns: (i64, i64),
}

impl Stream {
    /// The runs of the sensor probe, which keeps no intervals.
    pub(in crate::facts) fn probed(kind: SensorType, windows: Vec<Window>) -> Self {
        Self { kind, windows, intervals_ms: vec![], handle: 0, span_ns: (0, 0) }
    }
}

/// A stretch of events at one rate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Window {
    /// What was delivered.
    pub statistics: Statistics,
    /// What was asked for, within the sensor's declared rates.
    pub requested_hz: Option<f64>,
    /// Whether the fastest client and the slowest rate are known, so that a faster stream is a fault.
    pub has_ceiling: bool,
    /// Whether the request is known to have stayed the same throughout.
    pub is_steady: bool,
    /// How many of the gaps a suspend could explain, in which a sensor may drop its events.
    pub possible_suspends: usize,
}

pub(in crate::facts) fn parse(output: Output) -> Parsed<Streams> {
    let (entries, _) = list::entries(output.text).map_err(|_| NO_EVENTS)?;
    let streams = streams(&entries, &dump::activity(output.text), USUAL_PROBE_UID)?;
    Ok(Streams { streams, confirmations: 1 })
}

fn streams(entries: &[Entry], activity: &Activity, probe_uid: u32) -> Parsed<Vec<Stream>> {
    if activity.is_in_test_mode {
        return Err("shows the service in a test mode, in which events may be injected");
    }
    let mut by_name: BTreeMap<&str, Vec<&Entry>> = BTreeMap::new();
    entries.iter().for_each(|entry| by_name.entry(entry.name).or_default().push(entry));
    // Events come under a name, not a handle, so those of a shared name belong to no known sensor.
    let named = activity.events.iter().filter_map(|(name, events)| match by_name.get(name)?[..] {
        [entry] => Some((entry, events.clone())),
        _ => None,
    });
    let has_unread_mode = named.clone().any(|(entry, _)| entry.sensor.mode.is_none());
    let inline = entries.iter().filter_map(|e| Some((e, dump::inline_events(e.events?))));
    let streams = named.chain(inline).take(4 * MAX_STREAMS);
    let streams = streams.filter_map(|(entry, events)| stream(entry, events, activity, probe_uid));
    match streams.take(MAX_STREAMS).collect::<Vec<_>>() {
        streams if !streams.is_empty() => Ok(streams),
        _ if activity.has_unread_events || has_unread_mode => {
            Err("has events in a layout that is not understood")
        }
        _ => Err(NO_EVENTS),
    }
}

/// `Sensor.TYPE_DEVICE_PRIVATE_BASE`. The CDD's timing binds only the SDK's own types.
const FIRST_PRIVATE_TYPE: u32 = 0x10000;

const NO_EVENTS: &str =
    "shows too few recent events of a continuous sensor; run an app that uses one";

/// The type of a sensor whose timing is judged.
fn judged_type(entry: &Entry) -> Option<SensorType> {
    let is_streamed = entry.sensor.mode == Some(ReportingMode::Continuous)
        && entry.handle >> 24 != FUSED_HANDLE_BYTE;
    entry.sensor.kind.filter(|kind| is_streamed && kind.0 < FIRST_PRIVATE_TYPE)
}

/// Every NDK client has the same kind of name, so only the uid tells the probe.
fn is_probe(registration: &Registration, probe_uid: u32) -> bool {
    registration.uid == Some(probe_uid) && registration.client.1.starts_with("unknown_package")
}

/// Whether the probe has the sensor on now. One that was killed logs no stop, but has no connection.
fn is_being_probed(handle: u32, activity: &Activity, probe_uid: u32) -> bool {
    let mut registrations = activity.registrations.get(&handle).into_iter().flatten();
    let newest = registrations.find(|it| is_probe(it, probe_uid));
    newest.is_some_and(|it| it.period_ms.is_some()) && activity.connected_uids.contains(&probe_uid)
}

/// The probe judges its own runs, by rules that know of the caps on its rate. For the others its
/// start and stop are changes of clients like any.
fn drop_probed_events(registrations: &[Registration], probe_uid: u32, events: &mut Vec<Event>) {
    const LONGEST_RUN_SECONDS: f64 = 10.0;
    let mut stop = None;
    for registration in registrations.iter().filter(|it| is_probe(it, probe_uid)) {
        if registration.period_ms.is_none() {
            stop = Some(registration.wall);
            continue;
        }
        let start = registration.wall;
        let length = stop.take().map_or(LONGEST_RUN_SECONDS, |stop| seconds_after(stop, start));
        let run = 0.0..length + SETTLING_SECONDS;
        events.retain(|event| !run.contains(&seconds_after(event.wall, start)));
    }
}

fn stream(
    entry: &Entry,
    mut events: Vec<Event>,
    activity: &Activity,
    probe_uid: u32,
) -> Option<Stream> {
    let (sensor, kind) = (&entry.sensor, judged_type(entry)?);
    if is_being_probed(entry.handle, activity, probe_uid) {
        return None;
    }
    let selected_ms = activity.selected_ms.get(&entry.handle).copied();
    let registrations = activity.registrations.get(&entry.handle).map_or(&[][..], Vec::as_slice);
    drop_probed_events(registrations, probe_uid, &mut events);
    let period_ms = match selected_ms {
        Some(period_ms) => {
            drop_events_before(registrations.first(), &mut events);
            Some(period_ms)
        }
        None => period_before_the_stop(registrations, &mut events),
    };
    let period_ms = period_ms.filter(|_| !activity.has_unread_registrations);
    let mut timestamps = since_last_pause(events.iter().map(|event| event.timestamp_ns).collect());
    let rivals = Rivals::of(entry, activity);
    let has_ceiling = selected_ms.is_some() && rivals.settle(&mut timestamps);
    if timestamps.len() < MIN_EVENTS {
        return None;
    }
    let top_hz = sensor.max_rate_hz.filter(|hz| *hz > 0.0);
    let requested_hz = period_ms.zip(top_hz).map(|(period_ms, top_hz)| {
        (1000.0 / period_ms).max(sensor.min_rate_hz.unwrap_or(0.0)).min(top_hz)
    });
    let requested_hz = requested_hz.filter(|hz| *hz > 0.0);
    let intervals_ms = Statistics::intervals_ms(&timestamps);
    let requested_ms = requested_hz.map_or(0.0, |hz| 1000.0 / hz);
    // A short suspend loses nothing of a sensor that wakes the device or has a FIFO of its own.
    let outlasts_suspend =
        sensor.is_wake_up == Some(true) || sensor.fifo_reserved.is_some_and(|events| events > 0);
    let suspend_ms = SHORTEST_SUSPEND_MS.max(Statistics::gap_ms(&intervals_ms, requested_ms)?);
    let silences = intervals_ms.iter().skip(1).filter(|ms| **ms > suspend_ms).count();
    let window = Window {
        statistics: Statistics::of(&timestamps, requested_ms)?,
        possible_suspends: if outlasts_suspend { 0 } else { silences },
        requested_hz,
        has_ceiling: has_ceiling && sensor.min_rate_hz.is_some(),
        is_steady: period_ms.is_some(),
    };
    Some(Stream {
        kind,
        windows: vec![window],
        intervals_ms,
        handle: entry.handle,
        span_ns: (*timestamps.first()?, *timestamps.last()?),
    })
}

/// How long after `earlier` a time of day comes; the dump has no dates.
fn seconds_after(later: f64, earlier: f64) -> f64 {
    let half_day = SECONDS_PER_DAY / 2.0;
    (later - earlier + half_day).rem_euclid(SECONDS_PER_DAY) - half_day
}

/// Keeps the events that follow a change of clients. One far ahead of them is from another day.
fn drop_events_before(change: Option<&Registration>, events: &mut Vec<Event>) {
    const SAME_DAY_SECONDS: f64 = 3600.0;
    if let Some(change) = change {
        events.retain(|event| {
            !(-SAME_DAY_SECONDS..SETTLING_SECONDS).contains(&seconds_after(event.wall, change.wall))
        });
    }
}

/// The period of a sensor that has since stopped. Only clients that stopped with the events count:
/// the log misses a client's death, so any other may have been gone.
fn period_before_the_stop(registrations: &[Registration], events: &mut Vec<Event>) -> Option<f64> {
    let end = events.last()?.wall;
    let is_closing = |stop: &&Registration| {
        stop.period_ms.is_none() && seconds_after(stop.wall, end).abs() <= SETTLING_SECONDS
    };
    let (stops, earlier) =
        registrations.split_at(registrations.iter().take_while(is_closing).count());
    let first_stop = stops.last()?;
    let asked =
        |stop: &Registration| earlier.iter().find(|start| start.client == stop.client)?.period_ms;
    let period_ms = stops.iter().take(MAX_STREAMS).filter_map(asked).reduce(f64::min)?;
    events.retain(|event| seconds_after(event.wall, first_stop.wall) < 0.0);
    drop_events_before(earlier.first(), events);
    Some(period_ms)
}

fn since_last_pause(mut timestamps_ns: Vec<i64>) -> Vec<i64> {
    let intervals = Statistics::intervals_ms(&timestamps_ns);
    let pause_ms = PAUSE_MS.max(PAUSE_INTERVALS * quantile(&intervals, 0.5).unwrap_or(0.0));
    let start = intervals.iter().rposition(|ms| *ms > pause_ms).map_or(0, |index| index + 1);
    timestamps_ns.split_off(start)
}

/// Collects the windows of successive dumps, in bounded memory.
#[derive(Clone, Debug, Default)]
pub struct SensorWindows {
    streams: Vec<Stream>,
    probe_uid: Option<u32>,
    is_any_running: bool,
}

impl SensorWindows {
    /// A verdict changes only when this many windows in a row agree.
    pub const CONFIRMATIONS: usize = 3;

    /// For a daemon of this uid, whose probe's events are left out. The default is the usual uid.
    pub fn with_probe_uid(uid: u32) -> Self {
        Self { probe_uid: Some(uid), ..Self::default() }
    }

    /// Whether the last dump showed a client running a sensor whose timing is judged. If not,
    /// another dump would add nothing.
    pub fn is_any_running(&self) -> bool {
        self.is_any_running
    }

    /// Adds the output of `dumpsys sensorservice`. Events that an earlier dump showed are not
    /// counted again.
    pub fn add(&mut self, dump: &[u8]) {
        let text = text::decode(dump);
        let (entries, _) = list::entries(&text).unwrap_or_default();
        let (activity, uid) = (dump::activity(&text), self.probe_uid.unwrap_or(USUAL_PROBE_UID));
        self.is_any_running = entries.iter().any(|entry| {
            judged_type(entry).is_some()
                && activity.selected_ms.contains_key(&entry.handle)
                && !is_being_probed(entry.handle, &activity, uid)
        });
        for mut new in streams(&entries, &activity, uid).unwrap_or_default() {
            let has_room = self.streams.len() < MAX_STREAMS;
            match self.streams.iter_mut().find(|stream| stream.handle == new.handle) {
                Some(old) if new.span_ns.0 <= old.span_ns.1 && new.span_ns.1 >= old.span_ns.0 => {}
                Some(old) => {
                    let excess = (old.windows.len() + 1).saturating_sub(MAX_WINDOWS);
                    new.windows =
                        old.windows.iter().skip(excess).chain(&new.windows).copied().collect();
                    *old = new;
                }
                None if has_room => self.streams.push(new),
                None => {}
            }
        }
    }

    /// The value for [`crate::facts::Facts::sensor_streams`].
    pub fn fact(&self) -> Fact<Streams> {
        if self.streams.is_empty() {
            return Fact::unknown(
                "no continuous sensor has been seen running; the sensor probe runs them",
            );
        }
        let streams = Streams { streams: self.streams.clone(), confirmations: Self::CONFIRMATIONS };
        Fact::known(streams, "dumpsys sensorservice, sampled")
    }
}
