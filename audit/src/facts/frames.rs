// SPDX-License-Identifier: Apache-2.0

//! Frames that the device showed late, counted in windows of time.

mod presents;
mod sampled;
mod timeline;
mod timestats;

use std::collections::BTreeMap;

pub use sampled::FrameWindows;

use super::{Fact, Output, Parsed};
use crate::evidence::{Evidence, Kind};

/// CDD 8.1 allows no more late frames than this in a second.
pub(crate) const MAX_LATE_PER_SECOND: f64 = 5.0;
/// One or two late frames in a short sample are no rate.
pub(crate) const MIN_LATE_FOR_A_RATE: u64 = 3;
/// Follows the name of a source that holds something else than the frames expected.
const NOT_UNDERSTOOD: &str = "is cut off, or has a layout that is not understood";
/// Fewer frames are too thin to judge: half a second at 60 Hz.
const MIN_FRAMES: u64 = 30;
/// A longer pause between frames is idle time.
const IDLE_MS: f64 = 250.0;

/// Why SurfaceFlinger says that it missed a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cause {
    /// Its own work on the CPU, with its calls to the composer, ran past the deadline.
    Cpu,
    /// Composition on the GPU ran past the deadline.
    Gpu,
    /// It finished in time, and the display showed the frame late.
    DisplayHal,
    /// It ran at the wrong time, or mispredicted the vsync.
    Scheduler,
    /// It names no reason, or one that is not known here.
    Unattributed,
}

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

    /// Frames can be so late that too few fit into a second to break the limit.
    fn is_bad(&self) -> bool {
        self.late_per_second() > MAX_LATE_PER_SECOND
            || self.late >= MIN_LATE_FOR_A_RATE && self.late >= self.frames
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
    /// The late frames by cause, where the source names one.
    pub causes: BTreeMap<Cause, u64>,
    /// What the input's other sources show, each with its origin. They may cover the same frames,
    /// so their counts must not be added.
    pub other_sources: Vec<(String, FrameTiming)>,
    /// Why further sources of the input show nothing.
    pub unused_sources: Vec<String>,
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
        let is_enough =
            self.total().frames >= MIN_FRAMES || self.windows.iter().any(Window::is_bad);
        if is_enough { Ok(self) } else { Err(too_few) }
    }
}

/// Every source that shows enough frames; else why those present do not.
pub(super) fn from_evidence(evidence: &Evidence) -> Fact<FrameTiming> {
    type Parser = fn(Output) -> Parsed<FrameTiming>;
    let parsers: [(Kind, Parser); 4] = [
        (Kind::TimeStats, timestats::parse),
        (Kind::FrameTimeline, timeline::parse),
        (Kind::Latency, presents::parse_latency),
        (Kind::FrameStats, presents::parse_framestats),
    ];
    let present = parsers.into_iter().filter(|(kind, _)| evidence.get(*kind).is_some());
    combined(present.map(|(kind, parser)| super::parse(evidence, kind, parser))).unwrap_or_else(
        || {
            let was_tried = evidence.missing_reason(Kind::TimeStats).is_some()
                && evidence.missing_reason(Kind::FrameTimeline).is_none();
            super::missing(evidence, if was_tried { Kind::TimeStats } else { Kind::FrameTimeline })
        },
    )
}

/// The first known source, with the other known ones; or all the reasons.
fn combined(sources: impl Iterator<Item = Fact<FrameTiming>>) -> Option<Fact<FrameTiming>> {
    sources.reduce(|first, next| match (first, next) {
        (Fact::Known { mut value, origin }, Fact::Known { value: other, origin: its_origin }) => {
            // Counters have no single frames to plot.
            if value.intervals_ms.is_empty() {
                value.intervals_ms.clone_from(&other.intervals_ms);
            }
            value.other_sources.push((its_origin, other));
            Fact::known(value, origin)
        }
        (Fact::Unknown { reason }, Fact::Unknown { reason: other }) => {
            Fact::unknown(format!("{reason}; {other}"))
        }
        (Fact::Known { mut value, origin }, Fact::Unknown { reason })
        | (Fact::Unknown { reason }, Fact::Known { mut value, origin }) => {
            value.unused_sources.push(reason);
            Fact::known(value, origin)
        }
    })
}

/// A frame that reached the display.
#[derive(Clone, Copy, Debug)]
struct Shown {
    at_ms: f64,
    /// Why it was late through the device, if it was.
    late: Option<Cause>,
    /// Whether it was due right after the frame before, as in an animation.
    is_in_motion: bool,
}

/// The frames of each second that has any. The seconds are laid so that the worst of all is one of
/// them: a boundary must not cut a burst of late frames in two.
fn by_second(frames: &mut [Shown]) -> impl Iterator<Item = &[Shown]> {
    frames.sort_by(|a, b| a.at_ms.total_cmp(&b.at_ms));
    let late: Vec<f64> = frames.iter().filter(|it| it.late.is_some()).map(|it| it.at_ms).collect();
    let burst = |first: &usize| late[*first..].partition_point(|ms| ms - late[*first] < 1000.0);
    let worst = (0..late.len()).rev().max_by_key(burst).map(|first| late[first]);
    let origin = worst.or(frames.first().map(|frame| frame.at_ms)).unwrap_or(0.0);
    let second = move |frame: &Shown| ((frame.at_ms - origin) / 1000.0).floor() as i64;
    frames.chunk_by(move |a, b| second(a) == second(b))
}

fn window_of(second: &[Shown]) -> Window {
    let late = second.iter().filter(|frame| frame.late.is_some()).count();
    Window { seconds: 1.0, frames: second.len() as u64, late: late as u64 }
}

#[cfg(test)]
mod tests;
