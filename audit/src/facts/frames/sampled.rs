// SPDX-License-Identifier: Apache-2.0

//! Collects windows from successive dumps of SurfaceFlinger, in bounded memory.

use std::collections::VecDeque;

use super::timeline::{self, Ring};
use super::timestats::Counters;
use super::{Cause, FrameTiming, Window, combined, window_of};
use crate::facts::{Fact, Output};
use crate::text;

/// The newest windows of one source, each with the causes of its late frames.
#[derive(Clone, Debug, Default)]
struct Track {
    windows: VecDeque<(Window, Box<[Cause]>)>,
    is_sustained: bool,
}

impl Track {
    fn push(&mut self, window: Window, causes: Box<[Cause]>) {
        if self.windows.len() == FrameWindows::CAPACITY {
            self.windows.pop_front();
        }
        self.windows.push_back((window, causes));
        let bad = self.windows.iter().filter(|(window, _)| window.is_bad()).count();
        self.is_sustained = bad >= FrameWindows::CONFIRMATIONS || (self.is_sustained && bad > 0);
    }

    fn timing(&self) -> FrameTiming {
        let mut timing =
            FrameTiming { is_sustained: Some(self.is_sustained), ..FrameTiming::default() };
        for (window, causes) in &self.windows {
            timing.windows.push(*window);
            causes.iter().for_each(|cause| *timing.causes.entry(*cause).or_default() += 1);
        }
        timing
    }
}

/// Collects windows from successive dumps, in bounded memory.
#[derive(Clone, Debug, Default)]
pub struct FrameWindows {
    previous: Option<Counters>,
    counted: Track,
    ring: Ring,
    timed: Track,
    /// The times between the frames that the last timeline added.
    intervals_ms: Vec<f64>,
    /// Why the last timeline could not be read.
    timeline_fault: Option<&'static str>,
}

impl FrameWindows {
    /// How many windows are kept of each source.
    pub const CAPACITY: usize = 120;
    /// This many bad windows among those kept make lateness sustained, until none is left.
    pub const CONFIRMATIONS: usize = 3;

    /// Starts a burst of samples: the time since the last dump makes no window.
    pub fn begin_burst(&mut self) {
        self.previous = None;
    }

    /// Adds a dump of the timestats. The time since the one before becomes a window, if something
    /// was drawn in it. After a reset, the window is the time since the reset.
    pub fn add(&mut self, dump: &[u8]) {
        let now = Counters::parse(&text::decode(dump));
        let (Some(earlier), Some(now)) = (std::mem::replace(&mut self.previous, now), now) else {
            return;
        };
        let window = now.since(earlier).unwrap_or(now).window();
        if window.frames > 0 && window.seconds > 0.0 {
            self.counted.push(window, Box::default());
        }
    }

    /// Whether the newest window of the timestats had too many late frames. The timeline then
    /// still holds them, with their causes.
    pub fn is_newest_window_bad(&self) -> bool {
        self.counted.windows.back().is_some_and(|(window, _)| window.is_bad())
    }

    /// Adds the output of `dumpsys SurfaceFlinger --frametimeline -all`. Frames that the dump
    /// before showed are not counted again, and one dump can be enough for a verdict.
    pub fn add_timeline(&mut self, dump: &[u8]) {
        let frames = self.ring.advance(Output { text: &text::decode(dump), whole: true });
        self.timeline_fault = frames.as_ref().err().copied();
        let Ok(mut frames) = frames else { return };
        let intervals_ms: Vec<f64> = timeline::intervals_ms(&frames).collect();
        if !intervals_ms.is_empty() {
            self.intervals_ms = intervals_ms;
        }
        for second in timeline::busy_seconds(&mut frames) {
            self.timed.push(window_of(second), second.iter().filter_map(|it| it.late).collect());
        }
    }

    /// The value for [`crate::facts::Facts::frames`].
    pub fn fact(&self) -> Fact<FrameTiming> {
        let mut timed = self.timed.timing();
        timed.intervals_ms.clone_from(&self.intervals_ms);
        // Timelines are taken seldom. A bad second is noise only beside twice as many good frames.
        let in_bad: u64 = timed.windows.iter().filter(|it| it.is_bad()).map(|it| it.frames).sum();
        timed.is_sustained = Some(self.timed.is_sustained || 3 * in_bad > timed.total().frames);
        let sources = [
            (self.counted.timing(), "dumpsys SurfaceFlinger --timestats, sampled"),
            (timed, "dumpsys SurfaceFlinger --frametimeline, sampled"),
        ];
        let known = sources
            .into_iter()
            .filter_map(|(timing, origin)| Some(Fact::known(timing.if_enough().ok()?, origin)));
        combined(known).unwrap_or_else(|| match self.timeline_fault {
            Some(what) => Fact::unknown(format!("`dumpsys SurfaceFlinger --frametimeline` {what}")),
            None => Fact::unknown("too few frames have been sampled; it takes a screen in use"),
        })
    }
}
