// SPDX-License-Identifier: Apache-2.0

//! Parses `dumpsys SurfaceFlinger --frametimeline -all` (FrameTimeline.cpp, Android 12 to 16).
//!
//! The dump is a ring of the last 64 display frames, each followed by the layers' frames in it.
//! Times are milliseconds from a base that moves with the ring. No layer's name is kept.

use super::{
    Cause, FrameTiming, IDLE_MS, MAX_LATE_PER_SECOND, NOT_UNDERSTOOD, Shown, by_second, window_of,
};
use crate::facts::scan::filled_lines;
use crate::facts::{Output, Parsed};
use crate::text::leading_number;

/// Refresh periods from 1000 Hz down to 1 Hz.
const PERIODS_MS: std::ops::RangeInclusive<f64> = 1.0..=1000.0;
/// The size of the ring, and so of the largest overlap between two dumps.
const RING: usize = 64;

/// JankInfo.h's types, as `jankTypeBitmaskToString` prints them. Android 14 renamed two.
const CAUSES: [(&str, Cause); 7] = [
    ("SurfaceFlinger CPU Deadline Missed", Cause::Cpu),
    ("SurfaceFlinger deadline missed (while in HWC)", Cause::Cpu),
    ("SurfaceFlinger GPU Deadline Missed", Cause::Gpu),
    ("SurfaceFlinger deadline missed (while in GPU comp)", Cause::Gpu),
    ("Display HAL", Cause::DisplayHal),
    ("SurfaceFlinger Scheduling", Cause::Scheduler),
    ("Prediction Error", Cause::Scheduler),
];

/// A display frame's lines, as far as they have been read.
#[derive(Default)]
struct Record<'a> {
    jank: Option<&'a str>,
    present: Option<&'a str>,
    period_ms: Option<f64>,
    delta_ms: Option<f64>,
    expected: Option<Times>,
    actual: Option<Times>,
    /// Whether the lines now are a layer's, which have the same keys.
    in_layer: bool,
    is_layer_presented: bool,
    /// When the last buffer in it was ready.
    content_ready_ms: Option<f64>,
    token: Option<i64>,
}

#[derive(Clone, Copy)]
struct Times {
    end: Option<f64>,
    present: Option<f64>,
}

impl Times {
    /// The cells after a row's label: start, end and present time, each perhaps `N/A`.
    fn parse(cells: &str) -> Option<Self> {
        let mut cells = cells.split('|').skip(1).map(leading_number);
        Some(Self { end: cells.next()?, present: cells.next()? })
    }
}

impl<'a> Record<'a> {
    fn read(&mut self, line: &'a str) {
        if line.starts_with("Layer -") {
            (self.in_layer, self.is_layer_presented) = (true, false);
            return;
        }
        let Some((key, value)) = line.split_once([':', '|']) else { return };
        match (self.in_layer, key.trim_end(), value.trim()) {
            (false, "Jank Type", jank) => self.jank = Some(jank),
            (false, "Present Metadata", present) => self.present = Some(present),
            (false, "Vsync Period", ms) => self.period_ms = leading_number(ms),
            (false, "Present delta", ms) => self.delta_ms = leading_number(ms),
            (false, "Expected", cells) => self.expected = Times::parse(cells),
            (false, "Actual", cells) => self.actual = Times::parse(cells),
            (true, "Token", token) => self.token = self.token.max(token.parse().ok()),
            (true, "Present State", state) => self.is_layer_presented = state == "Presented",
            (true, "Actual", cells) if self.is_layer_presented => {
                let ready = Times::parse(cells).and_then(|times| times.end);
                self.content_ready_ms =
                    self.content_ready_ms.into_iter().chain(ready).reduce(f64::max);
            }
            _ => {}
        }
    }

    /// SurfaceFlinger looks at a frame's fence only at a later frame, and some displays have none.
    fn is_unclassified(&self) -> bool {
        self.present == Some("Unknown Present")
    }

    fn frame(&self) -> Option<Frame> {
        let (expected, jank) = (self.expected?, self.jank?);
        let named = CAUSES.iter().find(|(name, _)| jank.contains(name));
        let cause = (jank != "None").then(|| named.map_or(Cause::Unattributed, |it| it.1));
        // SurfaceFlinger may latch a buffer that the app is still drawing, and is then blamed.
        let waited_for_app =
            self.content_ready_ms.zip(expected.end).is_some_and(|(ready, due)| ready > due);
        Some(Frame {
            expected_ms: expected.present?,
            shown_ms: self.actual?.present?,
            period_ms: self.period_ms.filter(|ms| PERIODS_MS.contains(ms))?,
            cause: cause.filter(|_| !waited_for_app),
            identity: (self.delta_ms?.to_bits(), self.token),
        })
    }
}

/// What tells a frame from its neighbours in any dump, since the times do not: its distance from
/// the prediction, to the nanosecond, and the vsync id of its content.
type Identity = (u64, Option<i64>);

struct Frame {
    expected_ms: f64,
    shown_ms: f64,
    period_ms: f64,
    cause: Option<Cause>,
    identity: Identity,
}

impl Frame {
    fn is_early(&self) -> bool {
        self.shown_ms < self.expected_ms - self.period_ms / 2.0
    }

    /// SurfaceFlinger marks every frame that is 2 ms off, and every frame that queues behind a
    /// miss. Only one that is off by a refresh, and so breaks the cadence, counts here.
    fn judged(&self, before: Option<&Self>) -> Shown {
        let next_slot_ms = before.map_or(f64::MIN, |it| it.shown_ms + self.period_ms);
        let slipped = self.shown_ms > self.expected_ms.max(next_slot_ms) + self.period_ms / 2.0;
        let hurried = self.is_early()
            && before.is_some_and(|it| !it.is_early())
            && self.shown_ms < next_slot_ms + 1.5 * self.period_ms;
        Shown {
            at_ms: self.shown_ms,
            late: self.cause.filter(|_| slipped || hurried),
            is_in_motion: self.expected_ms < next_slot_ms + 1.5 * self.period_ms,
        }
    }
}

/// Reads the dump that `lines` comes to next. `None` if there is none.
fn next_dump<'a>(
    lines: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>,
) -> Option<Parsed<Vec<Frame>>> {
    const HEADING: &str = "Number of display frames :";
    let count: usize = lines.find_map(|line| leading_number(line.strip_prefix(HEADING)?))?;
    let mut records: Vec<Record> = Vec::new();
    while let Some(line) = lines.next_if(|line| !line.starts_with(HEADING)) {
        match line.strip_prefix("Display Frame ") {
            // An app names its layers, and a name can hold lines that look like these.
            Some(number)
                if leading_number(number) != Some(records.len()) || records.len() == count =>
            {
                return Some(Err("has frames that are not numbered in order"));
            }
            Some(_) => records.push(Record::default()),
            None => records.last_mut().into_iter().for_each(|record| record.read(line)),
        }
    }
    if count > 0 && records.is_empty() {
        return Some(Err(NOT_UNDERSTOOD));
    }
    // The last may have been cut.
    if records.len() < count || records.last().is_some_and(|last| last.actual.is_none()) {
        records.pop();
    }
    let classified = records.iter().filter(|record| !record.is_unclassified());
    Some(match classified.map(Record::frame).collect::<Option<Vec<_>>>() {
        None => Err("has a layout that is not understood"),
        Some(frames) if frames.is_empty() && records.len() > 2 => {
            Err("shows no frame's present time; the composer gives no present fences")
        }
        Some(frames) => Ok(frames),
    })
}

/// Follows the ring through successive dumps.
#[derive(Clone, Debug, Default)]
pub(super) struct Ring {
    last_seen: Vec<Identity>,
}

impl Ring {
    /// The frames of a dump that no earlier one showed.
    pub fn advance(&mut self, output: Output) -> Parsed<Vec<Shown>> {
        let frames = next_dump(&mut filled_lines(output).peekable()).ok_or(NO_TIMELINE)??;
        Ok(self.unseen(&frames))
    }

    fn unseen(&mut self, frames: &[Frame]) -> Vec<Shown> {
        let ends_as_seen = |count: &usize| {
            let mut pairs = frames[..*count].iter().rev().zip(self.last_seen.iter().rev());
            !self.last_seen.is_empty() && pairs.all(|(frame, seen)| frame.identity == *seen)
        };
        let seen = (1..=frames.len()).rfind(ends_as_seen).unwrap_or(0);
        let newest = &frames[frames.len().saturating_sub(RING)..];
        self.last_seen = newest.iter().map(|frame| frame.identity).collect();
        let before = |index: usize| frames.get(index.checked_sub(1)?);
        (seen..frames.len()).map(|index| frames[index].judged(before(index))).collect()
    }
}

/// The seconds in which something moved. One with five frames or fewer, such as a blinking
/// cursor's, is no evidence that the limit is kept. It counts if an animation crawls in it.
pub(super) fn busy_seconds(frames: &mut [Shown]) -> impl Iterator<Item = &[Shown]> {
    by_second(frames).filter(|second| {
        second.len() as f64 > MAX_LATE_PER_SECOND
            || second.iter().any(|frame| frame.is_in_motion && frame.late.is_some())
    })
}

pub(super) fn intervals_ms(frames: &[Shown]) -> impl Iterator<Item = f64> {
    let pauses = frames.iter().zip(frames.iter().skip(1)).map(|(a, b)| b.at_ms - a.at_ms);
    pauses.filter(|ms| (0.0..IDLE_MS).contains(ms))
}

const NO_TIMELINE: &str = "shows no frame timeline, which needs Android 12 and the flag -all";

/// A file may hold several dumps, as a loop in the shell saves them.
pub(super) fn parse(output: Output) -> Parsed<FrameTiming> {
    let mut lines = filled_lines(output).peekable();
    let mut dumps = std::iter::from_fn(|| next_dump(&mut lines)).peekable();
    dumps.peek().ok_or(NO_TIMELINE)?;
    let (mut timing, mut ring) = (FrameTiming::default(), Ring::default());
    for frames in dumps {
        let mut frames = ring.unseen(&frames?);
        timing.intervals_ms.extend(intervals_ms(&frames));
        for second in busy_seconds(&mut frames) {
            timing.windows.push(window_of(second));
            for cause in second.iter().filter_map(|frame| frame.late) {
                *timing.causes.entry(cause).or_default() += 1;
            }
        }
    }
    timing.if_enough()
}
