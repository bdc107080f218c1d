// SPDX-License-Identifier: Apache-2.0

//! What only the sensor probe can show (CDD 7.3): the top rate, the first sample's delay, and the
//! events' latency and clock. A sensor is judged by its best run.

use super::limits::rate_floor;
use crate::Verdict;
use crate::facts::probes::{Bounds, ProbedSensor, SensorProbe, SensorRun};
use crate::facts::sensors::SensorType;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "sensor-top-rate",
        title: "Sensors deliver the top rate that they declare",
        cites: &[
            cite(V4_2..=V7_1, &["7.3", "7.3.1", "7.3.2", "7.3.4", "7.3.5"]),
            cite(V8_0..=V8_0, &["7.3/C-1-4"]),
            cite(V8_1..=V8_1, &["7.3/C-1-7"]),
            cite(V9..=LATEST, &["7.3/C-1-4"]),
            cite(V8_0..=LATEST, &["7.3.1/C-1-1", "7.3.1/H-1-1", "7.3.1/A-1-1", "7.3.2/C-1-2"]),
            cite(V8_0..=LATEST, &["7.3.4/C-1-1", "7.3.4/T-1-1", "7.3.5/C-1-2"]),
            cite(V8_0..=V10, &["7.3.4/H-1-1", "7.3.4/A-1-1"]),
            cite(V11..=LATEST, &["7.3.4/H-3-1", "7.3.4/A-2-1"]),
        ],
        partial: true,
        cts: "android.hardware.cts.SingleSensorTests",
        fix: "Make the sensor HAL deliver the rate of its minDelay, or declare the rate that it \
            delivers.",
        check: top_rate,
        ..Rule::BASE
    },
    Rule {
        name: "sensor-first-sample",
        title: "Sensors deliver their first sample promptly",
        cites: &[cite(V6_0..=V7_1, &["7.3"]), cite(V8_0..=LATEST, &["7.3/C-1-3"])],
        partial: true,
        cts: "",
        fix: "Shorten the sensor's start-up in its driver or hub, or report a first sample of \
            accuracy 0 while it settles.",
        check: first_sample,
        ..Rule::BASE
    },
    Rule {
        name: "sensor-event-latency",
        title: "Sensor events arrive promptly when no batching is asked for",
        cites: &[cite(V6_0..=V7_1, &["7.3"]), cite(V8_0..=LATEST, &["7.3/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Do not hold events in a FIFO when the maximum report latency is 0, and stamp them \
            with the time of the sample.",
        check: latency,
        ..Rule::BASE
    },
    Rule {
        name: "sensor-event-clock",
        title: "Sensor events are stamped with the time since boot",
        cites: &[cite(V5_0..=V10, &["7.3"]), cite(V11..=LATEST, &["7.3/C-1-6"])],
        partial: true,
        cts: "",
        fix: "Stamp events in the sensor HAL with CLOCK_BOOTTIME, in nanoseconds.",
        check: clock,
        ..Rule::BASE
    },
];

/// While the microphone is switched off, sensorservice grants nobody more than this.
const PRIVACY_CAP_HZ: f64 = 200.0;
const FIRST_SAMPLE_MS: f64 = 400.0;
const LATENCY_MS: f64 = 100.0;
/// A smaller error is strongly recommended.
const RECOMMENDED_CLOCK_ERROR_MS: f64 = 100.0;
/// The CDD puts no figure to its MUST. An error of this size is another clock, not a poor estimate.
const OTHER_CLOCK_MS: f64 = 1000.0;

/// One sensor under one rule: a pass, warn or fail with its figure, or the reason for none.
type Judgement = Result<(Verdict, String), String>;

/// The ids that ask for periodic samples at all.
const PERIODIC: [&str; 3] = ["7.3", "7.3/C-1-4", "7.3/C-1-7"];
/// The ids that ask 50 Hz of every device, where its type may ask for more.
const CORE_MOTION: [&str; 2] = ["7.3.1/C-1-1", "7.3.4/C-1-1"];
const CORE_MOTION_HZ: f64 = 50.0;

/// A sensor's minimum rate is cited only where the runs show it met, or missed.
fn top_rate(device: &Device) -> Check {
    let (mut met, mut missed) = (PERIODIC.to_vec(), PERIODIC.to_vec());
    let expected = "over 90% and under 220% of the declared top rate";
    let outcome = judge_each(device, expected, |sensor| {
        let runs = in_every_run(sensor, SensorRun::timing).ok_or("delivered too few events")?;
        let is_below = |hz: f64| runs.iter().all(|run| run.is_slower_than(hz));
        let declared_hz = 1000.0 / sensor.period_ms();
        let is_off = is_below(declared_hz.min(PRIVACY_CAP_HZ))
            || runs.iter().all(|run| run.is_faster_than(declared_hz));
        let floor_hz = rate_floor(device, sensor.kind).map_or(0.0, |floor| floor.cdd_hz);
        for id in rate_requirements(sensor.kind) {
            match is_below(if CORE_MOTION.contains(id) { CORE_MOTION_HZ } else { floor_hz }) {
                false => met.push(id),
                true if is_off => missed.push(id),
                true => {}
            }
        }
        let rate_hz = runs.iter().map(|run| run.rate_hz).fold(0.0, f64::max);
        let verdict = if is_off { Verdict::Fail } else { Verdict::Pass };
        Ok((verdict, format!("{rate_hz:.1} Hz of {declared_hz:.1} Hz")))
    })?;
    Ok(match outcome.verdict {
        Verdict::Pass => outcome.citing(&met),
        _ if missed == PERIODIC => outcome.citing(&missed).by(Cts),
        _ => outcome.citing(&missed),
    })
}

fn rate_requirements(kind: SensorType) -> &'static [&'static str] {
    match kind {
        SensorType::ACCELEROMETER => &["7.3.1", "7.3.1/C-1-1", "7.3.1/H-1-1", "7.3.1/A-1-1"],
        SensorType::MAGNETOMETER => &["7.3.2", "7.3.2/C-1-2"],
        SensorType::GYROSCOPE => &[
            "7.3.4",
            "7.3.4/C-1-1",
            "7.3.4/H-1-1",
            "7.3.4/H-3-1",
            "7.3.4/T-1-1",
            "7.3.4/A-1-1",
            "7.3.4/A-2-1",
        ],
        SensorType::PRESSURE => &["7.3.5", "7.3.5/C-1-2"],
        _ => &[],
    }
}

fn first_sample(device: &Device) -> Check {
    judge_each(device, "within 400 ms and two periods of activation", |sensor| {
        let limit_ms = FIRST_SAMPLE_MS + 2.0 * sensor.period_ms();
        let delay = |run: &SensorRun| match run.events {
            0 => Bounds { most: f64::INFINITY, ..run.first_sample_ms },
            _ => run.first_sample_ms,
        };
        within(limit_ms, sensor.runs.iter().map(delay))
    })
}

fn latency(device: &Device) -> Check {
    judge_each(device, "within 100 ms and two periods, for 95% of events", |sensor| {
        let runs = in_every_run(sensor, |run| run.latency_ms).ok_or("delivered too few events")?;
        if clock_error_ms(sensor).is_some_and(|error| error >= RECOMMENDED_CLOCK_ERROR_MS) {
            return Err("has timestamps that cannot be compared with the system's clock".into());
        }
        within(LATENCY_MS + 2.0 * sensor.period_ms(), runs.into_iter())
    })
}

fn clock(device: &Device) -> Check {
    judge_each(device, "timestamps on the clock of elapsedRealtimeNanos", |sensor| {
        let error_ms = clock_error_ms(sensor).ok_or("delivered too few events")?;
        if error_ms < RECOMMENDED_CLOCK_ERROR_MS {
            return Ok((Verdict::Pass, "in step".into()));
        }
        let breaks_a_must = device.release >= V11 && error_ms >= OTHER_CLOCK_MS;
        let verdict = if breaks_a_must { Verdict::Fail } else { Verdict::Warn };
        Ok((verdict, format!("off by {error_ms:.0} ms or more")))
    })
}

fn clock_error_ms(sensor: &ProbedSensor) -> Option<f64> {
    in_every_run(sensor, |run| run.clock_error_ms)?.into_iter().reduce(f64::min)
}

fn in_every_run<T>(sensor: &ProbedSensor, value: fn(&SensorRun) -> Option<T>) -> Option<Vec<T>> {
    sensor.runs.iter().map(value).collect()
}

/// Passes if some run is surely within the limit, and fails if every run is surely past it.
fn within(limit_ms: f64, runs: impl Iterator<Item = Bounds<f64>>) -> Judgement {
    let (least, most) = runs.fold((f64::INFINITY, f64::INFINITY), |(least, most), run| {
        (least.min(run.least), most.min(run.most))
    });
    if most <= limit_ms {
        Ok((Verdict::Pass, format!("{most:.0} ms")))
    } else if least > limit_ms {
        Ok((Verdict::Fail, format!("{least:.0} ms or more, where {limit_ms:.0} ms is allowed")))
    } else {
        Err("is too near the limit to tell; repeat the probe on an idle device".into())
    }
}

/// The worst verdict among the sensors, naming those that have it. A pass needs them all.
fn judge_each(
    device: &Device,
    expected: &str,
    mut judge: impl FnMut(&ProbedSensor) -> Judgement,
) -> Check {
    let probe = device.fact(&device.facts.sensor_probe)?;
    only_if(!probe.sensors.is_empty(), "no continuous motion, magnetic or pressure sensor")?;
    let (mut judged, mut undecided) = (vec![], vec![]);
    for sensor in &probe.sensors {
        let judgement = match &sensor.refusal {
            Some(refusal) => Err(format!("could not be switched on: {refusal}")),
            None if sensor.runs.len() < SensorProbe::RUNS => Err("has too few runs".into()),
            None => judge(sensor),
        };
        match judgement {
            Ok((verdict, figure)) => judged.push((verdict, format!("{} {figure}", sensor.kind))),
            Err(reason) => undecided.push(format!("the {} {reason}", sensor.kind)),
        }
    }
    let with = |wanted| judged.iter().filter(move |(verdict, _)| *verdict == wanted);
    let fault = [Verdict::Fail, Verdict::Warn].into_iter().find(|v| with(*v).next().is_some());
    if fault.is_none() && !undecided.is_empty() {
        return Err(unknown(undecided.join("; ")));
    }
    let verdict = fault.unwrap_or(Verdict::Pass);
    let figures: Vec<_> = with(verdict).map(|(_, figure)| figure.as_str()).collect();
    Ok(Outcome::new(verdict, figures.join("; "), expected))
}

#[cfg(test)]
mod tests;
