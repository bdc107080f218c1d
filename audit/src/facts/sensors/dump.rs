// SPDX-License-Identifier: Apache-2.0

//! Parses what follows the list in `dumpsys sensorservice`: events, periods and registrations.

use std::collections::BTreeMap;

use super::list::handle;
use crate::text::{after, leading_number, number_after, whole_lines};

/// An event's two times. Its values are never read.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub timestamp_ns: i64,
    /// When the service got it, in seconds since midnight.
    pub wall: f64,
}

/// A client's start or stop.
pub(super) struct Registration<'a> {
    /// Whole seconds since midnight.
    pub wall: f64,
    /// Its pid, and its package or listener.
    pub client: (Option<u32>, &'a str),
    pub uid: Option<u32>,
    /// What it asked for; `None` for a stop.
    pub period_ms: Option<f64>,
}

/// The parts of a dump that tell how sensors were running.
#[derive(Default)]
pub(super) struct Activity<'a> {
    /// Blocks of events, oldest first, under their sensor's name.
    pub events: Vec<(&'a str, Vec<Event>)>,
    /// The period that the service selected for each active sensor.
    pub selected_ms: BTreeMap<u32, f64>,
    /// The periods that its clients ask for, those of idle apps included.
    pub asked_ms: BTreeMap<u32, Vec<f64>>,
    /// By handle, newest first.
    pub registrations: BTreeMap<u32, Vec<Registration<'a>>>,
    /// The uid of each open connection.
    pub connected_uids: Vec<u32>,
    /// Whether some events are in a layout that is not understood.
    pub has_unread_events: bool,
    /// Whether some registrations are, so that a change of clients could go unseen.
    pub has_unread_registrations: bool,
    /// Whether a test feeds the service events, or keeps clients from it.
    pub is_in_test_mode: bool,
}

pub(super) fn activity(text: &str) -> Activity<'_> {
    let mut activity = Activity::default();
    for line in whole_lines(text).lines().map(str::trim) {
        if line.contains(" (ts=") {
            match (event(line), activity.events.last_mut()) {
                (Some(event), Some((_, events))) => events.push(event),
                (_, block) => {
                    // The hole that it leaves would read as a gap.
                    block.into_iter().for_each(|(_, events)| events.clear());
                    activity.has_unread_events = true;
                }
            }
        } else if line.ends_with(" events")
            && let Some((name, _)) = line.rsplit_once(": last ")
        {
            activity.events.push((name.trim(), Vec::new()));
        } else if let Some((handle, period_ms)) = selected_period(line) {
            activity.selected_ms.insert(handle, period_ms);
            activity.asked_ms.insert(handle, asked_periods(line));
        } else if let Some(mode) = line.strip_prefix("Mode :") {
            activity.is_in_test_mode = mode.trim() != "NORMAL";
        } else if line.contains("| WakeLockRefCount") {
            activity.connected_uids.extend(number_after::<u32>(line, "| uid"));
        } else if after(line, " result=").is_some_and(|result| !result.starts_with("OK ")) {
            // From Android 15 QPR1 the log holds refused calls too, which changed nothing.
        } else if let Some((handle, registration)) = registration(line) {
            activity.registrations.entry(handle).or_default().push(registration);
        } else if line.contains("samplingPeriod=") {
            activity.has_unread_registrations = true;
        }
    }
    activity.has_unread_events |= activity.events.iter().any(|(_, events)| events.is_empty());
    activity
}

fn event(line: &str) -> Option<Event> {
    let (timestamp, rest) = line.split_once(" (ts=")?.1.split_once(", wall=")?;
    let (seconds, fraction) = timestamp.split_once('.').filter(|(_, digits)| digits.len() == 9)?;
    let whole_ns = seconds.parse::<i64>().ok()?.checked_mul(1_000_000_000)?;
    let timestamp_ns = whole_ns.checked_add(fraction.parse().ok()?)?;
    Some(Event { timestamp_ns, wall: time_of_day(rest)? })
}

/// Android 6's `1) 0.1, 9.8, 0.3,123456 10:20:30 2) …`.
pub(super) fn inline_events(text: &str) -> Vec<Event> {
    let events = text.split(") ").filter_map(|event| {
        let (timestamp, wall) = event.rsplit(',').next()?.trim().split_once(' ')?;
        Some(Event { timestamp_ns: timestamp.parse().ok()?, wall: time_of_day(wall)? })
    });
    events.collect()
}

/// Samsung puts the month and day before each time.
fn without_date(text: &str) -> &str {
    let is_date = |word: &str| {
        word.contains(['-', '/']) && word.chars().all(|c| c.is_ascii_digit() || "-/".contains(c))
    };
    text.split_once(' ').filter(|(word, _)| is_date(word)).map_or(text, |(_, time)| time)
}

fn time_of_day(text: &str) -> Option<f64> {
    let mut parts = without_date(text).splitn(3, ':');
    let (hours, minutes): (u8, u8) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let seconds: f64 = leading_number(parts.next()?)?;
    Some(f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + seconds)
}

fn registration(line: &str) -> Option<(u32, Registration<'_>)> {
    let wall = time_of_day(line)?;
    let mut words = without_date(line).split_ascii_whitespace().skip(1);
    let is_start = match words.next()? {
        "+" | "activated" => true,
        "-" | "de-activated" => false,
        _ => return None,
    };
    let handle = words.find_map(|word| handle(word.trim_start_matches("handle=")))?;
    let period_us =
        || number_after::<f64>(line, "samplingPeriod=").or(number_after(line, "samplingRate="));
    let period_ms = if is_start { Some(period_us()? / 1000.0) } else { None };
    let package = match after(line, "(sensor, package): (") {
        Some(pair) => pair.rsplit(", ").next()?.trim_end_matches(')'),
        None => after(line, "package=").and_then(|rest| rest.split(' ').next()).unwrap_or(""),
    };
    let (pid, uid) = (number_after(line, " pid="), number_after(line, " uid="));
    Some((handle, Registration { wall, client: (pid, package), uid, period_ms }))
}

/// The handle stands as `0x1)`, `handle=0x1,` or, after the sensor's name, `(handle=0x1)`.
fn selected_period(line: &str) -> Option<(u32, f64)> {
    let (head, rest) = line.split_once(" active-count")?;
    let handle = handle(head.rsplit("handle=").next()?.trim_end_matches([')', ',', ' ']))?;
    let periods = after(rest, "sampling_period(ms)").or(after(rest, "batch_period(ms)"))?;
    let period_ms: f64 =
        leading_number(after(periods, "selected")?.trim_start_matches([' ', '=']))?;
    let clients: u32 = number_after(rest, "=")?;
    (clients > 0 && period_ms >= 0.0).then_some((handle, period_ms))
}

/// The first list in braces, as in `{200.0, 20.0(disabled)}`.
fn asked_periods(line: &str) -> Vec<f64> {
    let list = after(line, "{").and_then(|rest| rest.split('}').next()).unwrap_or("");
    list.split(',').filter_map(|period| leading_number(period.trim())).collect()
}
