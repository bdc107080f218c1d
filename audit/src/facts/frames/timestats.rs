// SPDX-License-Identifier: Apache-2.0

//! Parses `dumpsys SurfaceFlinger --timestats`, and takes windows from successive dumps.

use std::collections::VecDeque;

use super::{FrameTiming, MAX_LATE_PER_SECOND, Window};
use crate::facts::{Fact, Output, Parsed};
use crate::text::{self, after, number_after, whole_lines};

/// The compositor's totals since `start`. It counts a miss only of its own or the display's.
#[derive(Clone, Copy, Debug)]
struct Counters {
    start: u64,
    frames: u64,
    missed: u64,
    display_on_ms: u64,
}

impl Counters {
    fn parse(text: &str) -> Option<Self> {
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

    fn window(self) -> Window {
        Window {
            seconds: self.display_on_ms as f64 / 1000.0,
            frames: self.frames,
            late: self.missed,
        }
    }

    /// `None` if the counters were reset in between, as each pull by statsd does.
    fn since(self, earlier: Self) -> Option<Self> {
        (self.start == earlier.start).then_some(Self {
            start: self.start,
            frames: self.frames.checked_sub(earlier.frames)?,
            missed: self.missed.checked_sub(earlier.missed)?,
            display_on_ms: self.display_on_ms.checked_sub(earlier.display_on_ms)?,
        })
    }
}

const NO_COUNTERS: &str = "shows no global frame counters; they start with statsd's first pull";

pub(in crate::facts) fn parse(output: Output) -> Parsed<FrameTiming> {
    let counters = Counters::parse(output.text).ok_or(NO_COUNTERS)?;
    if counters.display_on_ms == 0 {
        return Err("covers no time with the display on");
    }
    FrameTiming { windows: vec![counters.window()], ..FrameTiming::default() }.if_enough()
}

/// Collects windows from successive dumps, in bounded memory.
#[derive(Clone, Debug, Default)]
pub struct FrameWindows {
    previous: Option<Counters>,
    windows: VecDeque<Window>,
    is_sustained: bool,
}

impl FrameWindows {
    /// How many windows are kept.
    pub const CAPACITY: usize = 120;
    /// This many bad windows among those kept make lateness sustained, until none is left.
    pub const CONFIRMATIONS: usize = 3;

    /// Starts a burst of samples: the time since the last dump makes no window.
    pub fn begin_burst(&mut self) {
        self.previous = None;
    }

    /// Adds a dump. The time since the one before becomes a window, if something was drawn in it.
    /// After a reset, the window is the time since the reset.
    pub fn add(&mut self, dump: &[u8]) {
        let now = Counters::parse(&text::decode(dump));
        let (Some(earlier), Some(now)) = (std::mem::replace(&mut self.previous, now), now) else {
            return;
        };
        let window = now.since(earlier).unwrap_or(now).window();
        if window.frames == 0 || window.seconds == 0.0 {
            return;
        }
        if self.windows.len() == Self::CAPACITY {
            self.windows.pop_front();
        }
        self.windows.push_back(window);
        let bad = self.windows.iter().filter(|w| w.late_per_second() > MAX_LATE_PER_SECOND).count();
        self.is_sustained = bad >= Self::CONFIRMATIONS || (self.is_sustained && bad > 0);
    }

    /// The value for [`crate::facts::Facts::frames`].
    pub fn fact(&self) -> Fact<FrameTiming> {
        let timing = FrameTiming {
            windows: self.windows.iter().copied().collect(),
            intervals_ms: vec![],
            is_sustained: Some(self.is_sustained),
        };
        match timing.if_enough() {
            Ok(timing) => Fact::known(timing, "dumpsys SurfaceFlinger --timestats, sampled"),
            Err(_) => Fact::unknown(
                "too few frames have been sampled; it takes a screen in use, and SurfaceFlinger's \
                 timestats, which start with statsd's first pull",
            ),
        }
    }
}
