// SPDX-License-Identifier: Apache-2.0

//! Parses the times of single frames: `dumpsys SurfaceFlinger --latency` and gfxinfo's framestats.
//!
//! A pause between frames is the device's only if the next frame was ready and kept waiting.
//! Otherwise the app was slow, or had nothing to draw.

use super::{Cause, FrameTiming, IDLE_MS, NOT_UNDERSTOOD, Shown, by_second, window_of};
use crate::facts::{Output, Parsed, quantile};
use crate::text::whole_lines;

const NS_PER_SECOND: f64 = 1e9;
const PERIOD_OF_60_HZ_NS: f64 = NS_PER_SECOND / 60.0;
/// Refresh periods from 1000 Hz down to 1 Hz.
const PERIODS_NS: std::ops::RangeInclusive<f64> = 1e6..=1e9;

/// Times are nanoseconds.
struct Frame {
    /// When it could first have been shown.
    ready: f64,
    shown: f64,
}

/// Reads a time; zero is an empty slot, and `i64::MAX` or a negative a fence yet to signal.
fn time(field: &str) -> Option<f64> {
    field.trim().parse::<i64>().ok().filter(|ns| (1..i64::MAX).contains(ns)).map(|ns| ns as f64)
}

/// The refresh period, then rows of desired, actual and ready time (FrameTracker.cpp).
pub(super) fn parse_latency(output: Output) -> Parsed<FrameTiming> {
    let mut blocks: Vec<(f64, Vec<Frame>)> = Vec::new();
    for line in whole_lines(output.text).lines() {
        let fields: Vec<Option<f64>> = line.split_ascii_whitespace().map(time).collect();
        match (&fields[..], blocks.last_mut()) {
            ([Some(period)], _) if PERIODS_NS.contains(period) => blocks.push((*period, vec![])),
            (&[Some(desired), Some(shown), Some(ready)], Some((_, frames))) => {
                frames.push(Frame { ready: ready.max(desired), shown });
            }
            ([Some(_), Some(_), Some(_), _, ..], _) => return Err(NOT_UNDERSTOOD),
            _ => {}
        }
    }
    let mut timing = FrameTiming::default();
    blocks.iter().for_each(|(period, frames)| add_presents(&mut timing, frames, *period));
    timing.if_enough()
}

/// The pipeline's depth and the content's cadence differ by device and app, so each is taken from
/// the frames' own lower quartile. A frame is late if it missed its turn although it had waited
/// almost a period longer than frames need.
fn add_presents(timing: &mut FrameTiming, frames: &[Frame], period: f64) {
    let pairs = || frames.iter().zip(frames.iter().skip(1));
    let pauses: Vec<f64> = pairs().map(|(before, frame)| frame.shown - before.shown).collect();
    let waits: Vec<f64> = frames.iter().map(|frame| frame.shown - frame.ready).collect();
    let (Some(cadence), Some(depth)) = (quantile(&pauses, 0.25), quantile(&waits, 0.25)) else {
        return;
    };
    let judged = pairs().map(|(before, frame)| {
        let missed_its_turn = frame.shown - before.shown > cadence + 0.5 * period;
        let was_waiting = frame.ready + depth < before.shown + cadence + 0.25 * period
            && frame.shown - frame.ready > depth + 0.75 * period;
        (frame.shown, missed_its_turn && was_waiting)
    });
    add_seconds(timing, judged);
    add_intervals(timing, &pauses);
}

fn add_intervals(timing: &mut FrameTiming, pauses: &[f64]) {
    let pauses_ms = pauses.iter().map(|ns| ns / 1e6);
    timing.intervals_ms.extend(pauses_ms.filter(|ms| (0.0..IDLE_MS).contains(ms)));
}

/// Counts frames, each with its time and whether it was late, by the second.
fn add_seconds(timing: &mut FrameTiming, frames: impl Iterator<Item = (f64, bool)>) {
    let shown = |(ns, is_late): (f64, bool)| Shown {
        at_ms: ns / 1e6,
        late: is_late.then_some(Cause::Unattributed),
        is_in_motion: is_late,
    };
    timing.windows.extend(by_second(&mut frames.map(shown).collect::<Vec<_>>()).map(window_of));
}

/// One row of framestats.
struct Rendered {
    vsync: f64,
    completed: f64,
    /// How long it waited for the compositor to free a buffer.
    dequeue: f64,
    /// From Android 12.
    shown: Option<f64>,
    period: Option<f64>,
}

impl Rendered {
    fn parse(columns: &[&str], row: &str) -> Option<Self> {
        // Rows with a flag are first draws and layout changes, which take long by design.
        let fields: Vec<&str> = row.starts_with("0,").then(|| row.split(',').collect())?;
        let field = |name| time(fields.get(columns.iter().position(|column| *column == name)?)?);
        // Android 12 to 14 print these two under each other's heading.
        let mut periods = ["FrameInterval", "FrameStartTime"].into_iter().filter_map(field);
        Some(Self {
            vsync: field("IntendedVsync")?,
            completed: field("FrameCompleted")?.max(field("GpuCompleted").unwrap_or(0.0)),
            dequeue: field("DequeueBufferDuration").unwrap_or(0.0),
            shown: field("DisplayPresentTime"),
            period: periods.find(|ns| PERIODS_NS.contains(ns)),
        })
    }
}

/// The widest table so far has 24 columns.
const MAX_COLUMNS: usize = 64;

pub(super) fn parse_framestats(output: Output) -> Parsed<FrameTiming> {
    let mut timing = FrameTiming::default();
    for block in whole_lines(output.text).split("Flags,").skip(1) {
        let mut lines = block.lines().map(str::trim);
        let headings = lines.next().unwrap_or("").split(',').take(MAX_COLUMNS);
        let columns: Vec<&str> = std::iter::once("Flags").chain(headings).collect();
        let rows = lines.take_while(|line| !line.starts_with("---"));
        let rows: Vec<Rendered> = rows.filter_map(|row| Rendered::parse(&columns, row)).collect();
        let period = rows.iter().find_map(|row| row.period).unwrap_or(PERIOD_OF_60_HZ_NS);
        let shown =
            rows.iter().filter_map(|row| Some(Frame { ready: row.completed, shown: row.shown? }));
        let shown: Vec<Frame> = shown.collect();
        if shown.len() * 2 > rows.len() {
            add_presents(&mut timing, &shown, period);
        } else {
            add_renders(&mut timing, &rows, period);
        }
    }
    timing.if_enough()
}

/// Without the time of showing, the device's part is the wait for a buffer. A full queue makes
/// that one period by itself.
fn add_renders(timing: &mut FrameTiming, rows: &[Rendered], period: f64) {
    let is_late = |row: &Rendered| {
        row.dequeue > 2.0 * period && row.completed - row.vsync - row.dequeue <= period
    };
    add_seconds(timing, rows.iter().map(|row| (row.vsync, is_late(row))));
    let pauses = rows.iter().zip(rows.iter().skip(1)).map(|(a, b)| b.completed - a.completed);
    add_intervals(timing, &pauses.collect::<Vec<_>>());
}
