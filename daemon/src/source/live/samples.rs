// SPDX-License-Identifier: Apache-2.0
//! Collects windows of frames and sensor events, and says which dumps are still worth taking in
//! the burst that opens a timed audit.

use conformance_audit::evidence::Kind;
use conformance_audit::facts::frames::FrameWindows;
use conformance_audit::facts::sensors::SensorWindows;

pub struct Samples {
    pub frames: FrameWindows,
    pub sensors: SensorWindows,
    burst: Option<Burst>,
}

#[derive(Default)]
struct Burst {
    sensor_dumps: usize,
    /// The counters print nothing until statsd's first pull.
    lacks_counters: bool,
    has_timeline: bool,
}

impl Samples {
    pub fn new() -> Self {
        let sensors = SensorWindows::with_probe_uid(nix::unistd::getuid().as_raw());
        Self { frames: FrameWindows::default(), sensors, burst: None }
    }

    pub fn begin_burst(&mut self) {
        self.burst = Some(Burst::default());
        self.frames.begin_burst();
    }

    /// False if there was none.
    pub fn end_burst(&mut self) -> bool {
        self.burst.take().is_some()
    }

    /// The sensors' dump and the timeline are many times the size of the counters.
    pub fn wants(&self, kind: Kind) -> bool {
        let Some(burst) = &self.burst else { return false };
        match kind {
            Kind::SensorService if burst.sensor_dumps == 0 => true,
            // So many windows can change a verdict.
            Kind::SensorService => {
                burst.sensor_dumps < SensorWindows::CONFIRMATIONS && self.sensors.is_any_running()
            }
            Kind::TimeStats => !burst.lacks_counters,
            Kind::FrameTimeline => {
                !burst.has_timeline && (burst.lacks_counters || self.frames.is_newest_window_bad())
            }
            _ => false,
        }
    }

    /// Takes any source's output, in a burst or outside one.
    pub fn add(&mut self, kind: Kind, dump: &[u8]) {
        match kind {
            Kind::SensorService => self.sensors.add(dump),
            Kind::TimeStats if self.burst.is_some() => self.frames.add(dump),
            Kind::FrameTimeline => self.frames.add_timeline(dump),
            _ => {}
        }
        match (kind, &mut self.burst) {
            (Kind::SensorService, Some(burst)) => burst.sensor_dumps += 1,
            (Kind::TimeStats, Some(burst)) => burst.lacks_counters = dump.trim_ascii().is_empty(),
            (Kind::FrameTimeline, Some(burst)) => burst.has_timeline = true,
            _ => {}
        }
    }

    /// Gives a source up for the rest of the burst.
    pub fn miss(&mut self, kind: Kind) {
        match (kind, &mut self.burst) {
            (Kind::SensorService, Some(burst)) => burst.sensor_dumps = SensorWindows::CONFIRMATIONS,
            (Kind::TimeStats, Some(burst)) => burst.lacks_counters = true,
            (Kind::FrameTimeline, Some(burst)) => burst.has_timeline = true,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The dumps that a burst takes, if the counters show so many missed frames in all by each second.
    fn taken(missed: &[Option<u32>]) -> Vec<Kind> {
        let (mut samples, mut taken) = (Samples::new(), Vec::new());
        samples.begin_burst();
        for (second, missed) in missed.iter().enumerate() {
            let counters = missed.map(|missed| {
                let frames = 60 * second;
                format!("statsStart = 1\ntotalFrames = {frames}\nmissedFrames = {missed}\ndisplayOnTime = {second}000 ms\n")
            });
            for kind in [Kind::SensorService, Kind::TimeStats, Kind::FrameTimeline] {
                if samples.wants(kind) {
                    samples.add(kind, counters.as_deref().unwrap_or_default().as_bytes());
                    taken.push(kind);
                }
            }
        }
        taken
    }

    #[test]
    fn the_timeline_is_taken_once_and_only_without_counters_or_after_a_bad_second() {
        use Kind::{FrameTimeline as Timeline, SensorService as Sensors, TimeStats as Counters};
        assert_eq!(taken(&[None; 3]), [Sensors, Counters, Timeline]);
        assert_eq!(taken(&[Some(0); 3]), [Sensors, Counters, Counters, Counters]);
        assert_eq!(
            taken(&[0, 20, 40].map(Some)),
            [Sensors, Counters, Counters, Timeline, Counters]
        );
    }
}
