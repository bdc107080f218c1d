// SPDX-License-Identifier: Apache-2.0

//! What the daemon's active probes measure. The daemon stores these types, in a versioned file.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::sensors::{SensorType, SensorWindows, Statistics, Stream, Streams, Window};
use super::{Fact, Facts, quantile};

/// Why a probe's fact is unknown until the daemon sets it.
pub(super) fn not_run<T>(probe: &str) -> Fact<T> {
    Fact::unknown(format!("needs the daemon's probe: `dumpsys conformance --probe {probe}`"))
}

/// The four measurements of CDD 8.2.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StorageProbe {
    pub sequential_write: Transfer,
    pub random_write: Transfer,
    pub sequential_read: Transfer,
    pub random_read: Transfer,
}

/// An amount of data, and how long it took.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transfer {
    /// The amount.
    pub bytes: u64,
    seconds: f64,
}

impl Transfer {
    /// `bytes` were moved in `time`.
    pub fn new(bytes: u64, time: Duration) -> Self {
        Self { bytes, seconds: time.as_secs_f64() }
    }

    pub(crate) fn mib_per_second(self) -> Option<f64> {
        Some(self.bytes as f64 / 1_048_576.0 / self.seconds).filter(|speed| speed.is_normal())
    }
}

/// The default continuous sensors, each subscribed to at its top rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SensorProbe {
    /// Those of [`SensorProbe::TYPES`] that the device has.
    pub sensors: Vec<ProbedSensor>,
}

impl SensorProbe {
    /// The types for which the CDD sets a rate.
    pub const TYPES: [SensorType; 4] = [
        SensorType::ACCELEROMETER,
        SensorType::MAGNETOMETER,
        SensorType::GYROSCOPE,
        SensorType::PRESSURE,
    ];

    /// How many runs a sensor gets. A fault counts only if every one shows it.
    pub const RUNS: usize = SensorWindows::CONFIRMATIONS;

    /// Sets [`Facts::sensor_probe`], and adds the runs to [`Facts::sensor_streams`], so that one
    /// rule each judges gaps, order and jitter, however they were seen.
    pub fn add_to(&self, facts: &mut Facts) {
        const ORIGIN: &str = "the sensor probe";
        facts.sensor_probe = Fact::known(self.clone(), ORIGIN);

        let probed: Vec<Stream> = self.sensors.iter().filter_map(ProbedSensor::stream).collect();
        match &mut facts.sensor_streams {
            _ if probed.is_empty() => {}
            Fact::Known { value, origin } => {
                value.streams.extend(probed);
                origin.push_str(&format!(", and {ORIGIN}"));
            }
            unknown => {
                *unknown =
                    Fact::known(Streams { streams: probed, confirmations: Self::RUNS }, ORIGIN);
            }
        }
    }
}

/// One sensor's runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProbedSensor {
    /// Its type.
    pub kind: SensorType,
    /// The shortest period that it declares, which is what was asked for.
    pub period_us: u32,
    /// Those that the device stayed awake for.
    pub runs: Vec<SensorRun>,
    /// Why a subscription was refused, if one was.
    pub refusal: Option<String>,
}

impl ProbedSensor {
    pub(crate) fn period_ms(&self) -> f64 {
        f64::from(self.period_us) / 1e3
    }

    fn stream(&self) -> Option<Stream> {
        // Without a requested rate, because the rate has a rule of its own.
        let window = |statistics| Window {
            statistics,
            requested_hz: None,
            has_ceiling: false,
            is_steady: true,
            possible_suspends: 0,
        };
        let windows: Vec<_> = self.runs.iter().filter_map(SensorRun::timing).map(window).collect();
        (!windows.is_empty()).then(|| Stream::probed(self.kind, windows))
    }
}

/// A value that is known only to lie in a range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bounds<T> {
    /// It is no less than this.
    pub least: T,
    /// It is no more than this.
    pub most: T,
}

/// One event, in nanoseconds since boot.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The sensor's own timestamp.
    pub stamped: i64,
    /// When it reached the probe's queue.
    pub arrived: Bounds<i64>,
}

/// What one subscription showed. Times are in milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SensorRun {
    /// How many events came.
    pub events: usize,
    /// From activation to the first event's arrival. With no event, only `least` has a meaning.
    pub(crate) first_sample_ms: Bounds<f64>,
    /// From timestamp to arrival, at the 95th percentile.
    pub(crate) latency_ms: Option<Bounds<f64>>,
    /// How far the timestamps are, at the least, from any time at which the sensor was running.
    pub(crate) clock_error_ms: Option<f64>,
    statistics: Option<Statistics>,
}

impl SensorRun {
    /// Fewer events say nothing of a rate.
    const MIN_EVENTS: usize = 8;
    /// One late event in twenty may be the work of something else on the device.
    const LATENCY_QUANTILE: f64 = 0.95;

    /// Sums up the `samples` that came between a sensor's activation and the time `ended`.
    pub fn new(activated: Bounds<i64>, samples: &[Sample], ended: i64, period_us: u32) -> Self {
        let first = samples.first().map_or(Bounds { least: ended, most: ended }, |s| s.arrived);
        let at = |share, value: &dyn Fn(&Sample) -> f64| {
            quantile(&samples.iter().map(value).collect::<Vec<_>>(), share)
        };
        let least = at(Self::LATENCY_QUANTILE, &|s| millis(s.stamped, s.arrived.least));
        let most = at(Self::LATENCY_QUANTILE, &|s| millis(s.stamped, s.arrived.most));
        // A sample cannot be taken after it arrives, nor before it was asked for.
        let astray = |s: &Sample| {
            millis(s.arrived.most, s.stamped).max(millis(s.stamped, activated.least)).max(0.0)
        };
        let timestamps: Vec<i64> = samples.iter().map(|sample| sample.stamped).collect();
        Self {
            events: samples.len(),
            first_sample_ms: Bounds {
                least: millis(activated.most, first.least).max(0.0),
                most: millis(activated.least, first.most),
            },
            latency_ms: least.zip(most).map(|(least, most)| Bounds { least, most }),
            clock_error_ms: at(0.5, &astray),
            statistics: Statistics::of(&timestamps, f64::from(period_us) / 1e3),
        }
    }

    /// The events' timing, if there were enough.
    pub(crate) fn timing(&self) -> Option<Statistics> {
        self.statistics.filter(|_| self.events >= Self::MIN_EVENTS)
    }
}

fn millis(from_ns: i64, to_ns: i64) -> f64 {
    to_ns.saturating_sub(from_ns) as f64 / 1e6
}
