// SPDX-License-Identifier: Apache-2.0
//! Subscribes to each continuous sensor that the CDD sets a rate for, and times its events.
//!
//! The probe runs at a low priority, so the time at which it reads an event says little. It also
//! notes when it last found the queue empty: the event arrived between the two, however long the
//! probe itself was kept waiting.

mod ndk;

use std::ffi::OsStr;
use std::time::Duration;

use conformance_audit::facts::probes::{Bounds, ProbedSensor, Sample, SensorProbe, SensorRun};
use nix::time::{ClockId, clock_gettime};

const LIBRARY: &str = "libandroid.so";

/// Rounds beyond a sensor's runs, to repeat those that a suspend spoils.
const SPARE_ROUNDS: usize = 2;
/// Bounds the doubt about when an event arrived.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

const SECOND_NS: i64 = 1_000_000_000;
/// Far past what CDD 7.3 allows, for any sensor that is fast enough.
const FIRST_SAMPLE_PATIENCE_NS: i64 = 3 * SECOND_NS;
/// From the first sample, a run lasts this many periods, within the limits below.
const RUN_PERIODS: i64 = 25;
const MIN_RUN_NS: i64 = SECOND_NS;
const MAX_RUN_NS: i64 = 5 * SECOND_NS;
/// Ends a run early on a sensor that floods.
const MAX_SAMPLES: usize = 20_000;
/// More than this between the two clocks' progress means that the device slept.
const SUSPEND_THRESHOLD_NS: i64 = 20_000_000;

#[derive(Debug, thiserror::Error)]
pub(super) enum Error {
    #[error(transparent)]
    Ndk(#[from] ndk::Error),
    #[error("no sensor delivered an event; sensor privacy may be on")]
    AllSilent,
    #[error("the device kept suspending; run the probe with the screen on")]
    Suspended,
}

trait Clock {
    /// Nanoseconds on the clock of sensor timestamps, `SystemClock.elapsedRealtimeNanos`.
    fn now(&self) -> i64;
    /// How much of that was spent in suspend.
    fn slept(&self) -> i64;
}

struct BootClock;

impl Clock for BootClock {
    fn now(&self) -> i64 {
        read_clock(ClockId::CLOCK_BOOTTIME)
    }

    fn slept(&self) -> i64 {
        // Being preempted between the two reads can only lower the difference.
        let difference = |_| self.now() - read_clock(ClockId::CLOCK_MONOTONIC);
        (0..3).map(difference).max().unwrap_or(0)
    }
}

fn read_clock(clock: ClockId) -> i64 {
    let elapsed = clock_gettime(clock).map_or(Duration::ZERO, Duration::from);
    i64::try_from(elapsed.as_nanos()).unwrap_or(i64::MAX)
}

/// Measures this device's sensors.
pub(super) fn measure_device() -> Result<SensorProbe, Error> {
    measure(OsStr::new(LIBRARY), &BootClock)
}

fn measure(library: &OsStr, clock: &impl Clock) -> Result<SensorProbe, Error> {
    let manager = ndk::Manager::connect(library)?;
    let mut present: Vec<_> = SensorProbe::TYPES
        .into_iter()
        .filter_map(|kind| {
            let sensor = manager.continuous_sensor(i32::try_from(kind.0).ok()?)?;
            let period_us = sensor.min_delay_us;
            Some((sensor, ProbedSensor { kind, period_us, runs: vec![], refusal: None }))
        })
        .collect();

    // One at a time: CTS, too, excuses gaps and jitter on a sensor hub under load.
    for _ in 0..SensorProbe::RUNS + SPARE_ROUNDS {
        for (sensor, probed) in present.iter_mut().filter(|(_, probed)| wants_a_run(probed)) {
            let queue = sensor.queue()?;
            let (slept, asked) = (clock.slept(), clock.now());
            if let Err(refusal) = queue.subscribe() {
                probed.refusal = Some(refusal.to_string());
                continue;
            }
            let activated = Bounds { least: asked, most: clock.now() };
            let run = follow(&queue, activated, probed.period_us, clock)?;
            if clock.slept() - slept <= SUSPEND_THRESHOLD_NS {
                probed.runs.push(run);
            }
        }
    }
    conclude(present.into_iter().map(|(_, probed)| probed).collect())
}

fn wants_a_run(sensor: &ProbedSensor) -> bool {
    sensor.refusal.is_none() && sensor.runs.len() < SensorProbe::RUNS
}

fn follow(
    queue: &ndk::Queue,
    activated: Bounds<i64>,
    period_us: u32,
    clock: &impl Clock,
) -> Result<SensorRun, ndk::Error> {
    let run_ns = (i64::from(period_us) * 1000 * RUN_PERIODS).clamp(MIN_RUN_NS, MAX_RUN_NS);
    let mut samples: Vec<Sample> = Vec::new();
    let mut last_empty = activated.least;
    loop {
        let end = samples
            .first()
            .map_or(activated.most + FIRST_SAMPLE_PATIENCE_NS, |first| first.arrived.most + run_ns);
        let before = clock.now();
        match queue.read()? {
            Some(timestamps) => {
                let arrived = Bounds { least: last_empty, most: clock.now() };
                samples.extend(timestamps.into_iter().map(|stamped| Sample { stamped, arrived }));
            }
            None => {
                last_empty = before;
                if last_empty < end {
                    queue.wait(POLL_INTERVAL)?;
                }
            }
        }
        if last_empty >= end || samples.len() >= MAX_SAMPLES {
            return Ok(SensorRun::new(activated, &samples, last_empty, period_us));
        }
    }
}

/// Refuses a result that says more about the moment than about the sensors.
fn conclude(sensors: Vec<ProbedSensor>) -> Result<SensorProbe, Error> {
    if sensors.iter().any(wants_a_run) {
        return Err(Error::Suspended);
    }
    let mut runs = sensors.iter().flat_map(|sensor| &sensor.runs).peekable();
    if runs.peek().is_some() && runs.all(|run| run.events == 0) {
        return Err(Error::AllSilent);
    }
    Ok(SensorProbe { sensors })
}

#[cfg(test)]
mod tests;
