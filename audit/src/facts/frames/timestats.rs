// SPDX-License-Identifier: Apache-2.0

//! Parses `dumpsys SurfaceFlinger --timestats`.

use super::{FrameTiming, IDLE_MS, NOT_UNDERSTOOD, Window};
use crate::facts::{Output, Parsed};
use crate::text::{self, after, number_after, whole_lines};

/// The compositor's totals since `start`. It counts a miss only of its own or the display's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Counters {
    start: u64,
    frames: u64,
    missed: u64,
    display_on_ms: u64,
}

impl Counters {
    pub fn parse(text: &str) -> Option<Self> {
        let global = after(whole_lines(text), "statsStart =")?;
        // Each layer has counters of the same names.
        let global = global.split("layerName").next()?;
        let start = text::leading_number(global)?;
        let elapsed_ms =
            || number_after::<u64>(global, "statsEnd =")?.checked_sub(start)?.checked_mul(1000);
        Some(Self {
            start,
            frames: number_after(global, "totalFrames =")?,
            missed: number_after(global, "missedFrames =")?,
            display_on_ms: number_after(global, "displayOnTime =").or_else(elapsed_ms)?,
        })
    }

    pub fn window(self) -> Window {
        Window {
            seconds: self.display_on_ms as f64 / 1000.0,
            frames: self.frames,
            late: self.missed,
        }
    }

    /// `None` if the counters were reset in between, as each pull by statsd does.
    pub fn since(self, earlier: Self) -> Option<Self> {
        (self.start == earlier.start).then_some(Self {
            start: self.start,
            frames: self.frames.checked_sub(earlier.frames)?,
            missed: self.missed.checked_sub(earlier.missed)?,
            display_on_ms: self.display_on_ms.checked_sub(earlier.display_on_ms)?,
        })
    }
}

const NO_COUNTERS: &str = "shows no global frame counters; they start with statsd's first pull";

/// One window, which is as long as the time spent drawing: idle hours must not thin out the misses.
pub(super) fn parse(output: Output) -> Parsed<FrameTiming> {
    let fault = if output.text.contains("statsStart") { NOT_UNDERSTOOD } else { NO_COUNTERS };
    let counters = Counters::parse(output.text).ok_or(fault)?;
    if counters.display_on_ms == 0 {
        return Err("covers no time with the display on");
    }
    let mut window = counters.window();
    let at_60_hz = (window.frames as f64 + window.late as f64) / 60.0;
    window.seconds = window.seconds.min(drawing_seconds(output.text).unwrap_or(at_60_hz));
    FrameTiming { windows: vec![window], ..FrameTiming::default() }.if_enough()
}

/// Sums the histogram of the times between frames, whose buckets are rounded down.
fn drawing_seconds(text: &str) -> Option<f64> {
    let global = after(whole_lines(text), "statsStart =")?.split("layerName").next()?;
    let histogram = after(global, "presentToPresent histogram is as below:")?;
    let buckets = histogram.trim_start().lines().next()?.split_ascii_whitespace();
    let mut total_ms = 0.0;
    for bucket in buckets {
        let (ms, count) = bucket.split_once("ms=")?;
        let (ms, count) = (f64::from(ms.parse::<u32>().ok()?), count.parse::<u32>().ok()?);
        total_ms += if ms < IDLE_MS { (ms + 1.0) * f64::from(count) } else { 0.0 };
    }
    Some(total_ms / 1000.0).filter(|seconds| *seconds > 0.0)
}
