// SPDX-License-Identifier: Apache-2.0

//! Frames that the device showed late, counted in windows of time.

mod presents;
mod timestats;

pub(super) use presents::{parse_framestats, parse_latency};
pub use timestats::FrameWindows;
pub(super) use timestats::parse as parse_timestats;

use super::Parsed;

/// CDD 8.1 allows no more late frames than this in a second.
pub(crate) const MAX_LATE_PER_SECOND: f64 = 5.0;
/// Fewer frames are too thin to judge: half a second at 60 Hz.
const MIN_FRAMES: u64 = 30;

/// A stretch of time with the display on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Window {
    /// Its length.
    pub seconds: f64,
    /// The frames shown.
    pub frames: u64,
    /// Those that were late through the device, not through an app.
    pub late: u64,
}

impl Window {
    /// The late frames in a second. A shorter window counts as a whole second.
    pub fn late_per_second(&self) -> f64 {
        self.late as f64 / self.seconds.max(1.0)
    }
}

/// How punctual the frames were.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FrameTiming {
    /// Oldest first. Time in which nothing was drawn has no window of its own.
    pub windows: Vec<Window>,
    /// The times between frames, where the source has them, without idle stretches.
    pub intervals_ms: Vec<f64>,
    /// For sampled windows: whether too many late frames keep recurring.
    pub is_sustained: Option<bool>,
}

impl FrameTiming {
    /// All the windows as one.
    pub fn total(&self) -> Window {
        self.windows.iter().fold(Window::default(), |sum, window| Window {
            seconds: sum.seconds + window.seconds,
            frames: sum.frames.saturating_add(window.frames),
            late: sum.late.saturating_add(window.late),
        })
    }

    fn if_enough(self) -> Parsed<Self> {
        let too_few = "shows too few frames to judge; an idle screen draws none";
        if self.total().frames >= MIN_FRAMES { Ok(self) } else { Err(too_few) }
    }
}

#[cfg(test)]
mod tests;
