// SPDX-License-Identifier: Apache-2.0

//! What the motion sensors and the barometer declare: top rate, range and resolution (CDD 7.3).

use super::{SLACK, axes, default_sensor};
use crate::facts::sensors::{Sensor, SensorType};
use crate::rules::Citation;
use crate::rules::prelude::*;

const CTS: &str = "android.hardware.cts.SensorParameterRangeTest";

const fn rate_rule(
    name: &'static str,
    title: &'static str,
    cites: &'static [Citation],
    check: fn(&Device) -> Check,
) -> Rule {
    let fix = "Lower the sensor's minDelay in the HAL, and make the driver deliver that rate.";
    Rule { name, title, cites, partial: true, cts: CTS, fix, check, ..Rule::BASE }
}

pub(in crate::rules) const ACCELEROMETER_RATE: &[Citation] = &[
    cite(V4_2..=V7_1, &["7.3.1"]),
    cite(V8_0..=LATEST, &["7.3.1/C-1-1", "7.3.1/H-1-1", "7.3.1/A-1-1"]),
];
pub(in crate::rules) const MAGNETOMETER_RATE: &[Citation] =
    &[cite(V4_2..=V7_1, &["7.3.2"]), cite(V8_0..=LATEST, &["7.3.2/C-1-2"])];
pub(in crate::rules) const GYROSCOPE_RATE: &[Citation] = &[
    cite(V4_2..=V7_1, &["7.3.4"]),
    cite(V8_0..=LATEST, &["7.3.4/C-1-1", "7.3.4/T-1-1"]),
    cite(V8_0..=V10, &["7.3.4/H-1-1", "7.3.4/A-1-1"]),
    cite(V11..=LATEST, &["7.3.4/H-3-1", "7.3.4/A-2-1"]),
];
pub(in crate::rules) const BAROMETER_RATE: &[Citation] =
    &[cite(V4_2..=V7_1, &["7.3.5"]), cite(V8_0..=LATEST, &["7.3.5/C-1-2"])];

const RANGE: &[Citation] = &[
    cite(V6_0..=V7_1, &["7.3.1", "7.3.2", "7.3.4"]),
    cite(V8_0..=LATEST, &["7.3.1/C-1-4", "7.3.2/C-1-4"]),
    cite(V8_0..=V10, &["7.3.4/C-1-3"]),
    cite(
        V11..=LATEST,
        &["7.3.4/H-3-2", "7.3.4/T-1-2", "7.3.4/W-2-1", "7.3.4/A-2-3", "7.3.4/Tab-1-1"],
    ),
];

const RESOLUTION: &[Citation] = &[
    cite(V6_0..=V7_1, &["7.3.1", "7.3.2", "7.3.4"]),
    cite(V8_0..=LATEST, &["7.3.1/C-1-5", "7.3.2/C-1-6", "7.3.4/C-1-4"]),
];

pub(in crate::rules) const RULES: &[Rule] = &[
    rate_rule(
        "accelerometer-rate",
        "The accelerometer declares a high enough rate",
        ACCELEROMETER_RATE,
        |device| declared_rate(device, SensorType::ACCELEROMETER),
    ),
    rate_rule(
        "magnetometer-rate",
        "The magnetometer declares a high enough rate",
        MAGNETOMETER_RATE,
        |device| declared_rate(device, SensorType::MAGNETOMETER),
    ),
    rate_rule(
        "gyroscope-rate",
        "The gyroscope declares a high enough rate",
        GYROSCOPE_RATE,
        |device| declared_rate(device, SensorType::GYROSCOPE),
    ),
    rate_rule(
        "barometer-rate",
        "The barometer declares a high enough rate",
        BAROMETER_RATE,
        |device| declared_rate(device, SensorType::PRESSURE),
    ),
    Rule {
        name: "sensor-range",
        title: "The motion sensors declare a wide enough range",
        cites: RANGE,
        partial: true,
        cts: CTS,
        fix: "Configure the sensor for a wider range, and declare it as maxRange in the HAL.",
        check: range,
        ..Rule::BASE
    },
    Rule {
        name: "sensor-resolution",
        title: "The motion sensors declare a fine enough resolution",
        cites: RESOLUTION,
        partial: true,
        cts: "",
        fix: "Declare the sensor's true step as its resolution in the HAL.",
        check: resolution,
        ..Rule::BASE
    },
];

/// What every device's accelerometer and gyroscope must reach. A device type may ask for more.
const CORE_MOTION_HZ: f64 = 50.0;
const RATE_IDS_BY_TYPE: [&str; 7] = [
    "7.3.1/H-1-1",
    "7.3.1/A-1-1",
    "7.3.4/H-1-1",
    "7.3.4/H-3-1",
    "7.3.4/T-1-1",
    "7.3.4/A-1-1",
    "7.3.4/A-2-1",
];

/// The top rate that a sensor must reach.
pub(in crate::rules) struct RateFloor {
    pub cdd_hz: f64,
    /// Below this it fails; from here to the CDD's figure it is warned.
    pub cts_hz: f64,
}

impl RateFloor {
    pub fn judge(&self, rate_hz: f64, observed: String) -> Outcome {
        let outcome =
            must(rate_hz + SLACK >= self.cdd_hz, observed, format!("at least {} Hz", self.cdd_hz))
                .warn_if(rate_hz + SLACK >= self.cts_hz, "CTS accepts this");
        let misses_only_its_type =
            outcome.verdict != crate::Verdict::Pass && rate_hz + SLACK >= CORE_MOTION_HZ;
        if misses_only_its_type { outcome.citing(&RATE_IDS_BY_TYPE) } else { outcome }
    }
}

pub(in crate::rules) fn rate_floor(device: &Device, kind: SensorType) -> Option<RateFloor> {
    let is_accelerometer = kind == SensorType::ACCELEROMETER;
    let (cdd_hz, cts_hz) = match kind {
        SensorType::MAGNETOMETER => (10.0, 10.0),
        SensorType::PRESSURE => (5.0, 5.0),
        SensorType::ACCELEROMETER | SensorType::GYROSCOPE => match (device.release, device.kind) {
            // Android 4 only recommends a rate.
            (V4_2 | V4_3 | V4_4, _) => (if is_accelerometer { 120.0 } else { 200.0 }, 0.0),
            (V5_0, _) => (100.0, 50.0),
            (_, Watch) => (50.0, 50.0),
            (V5_1 | V6_0 | V7_0 | V7_1, _) | (_, Handheld | Tablet) => (100.0, 50.0),
            (_, Automotive) => (100.0, 100.0),
            (_, Television) if !is_accelerometer => (100.0, 50.0),
            _ => (50.0, 50.0),
        },
        _ => return None,
    };
    Some(RateFloor { cdd_hz, cts_hz })
}

/// From 14 the rates bind a sensor of fewer than three axes too. A handheld's own rate does not.
fn limited_axes<'a>(device: &Device<'a>, kind: SensorType) -> Result<Option<&'a Sensor>, Stop> {
    let forms = [axes::ACCELEROMETER, axes::GYROSCOPE].into_iter().find(|forms| forms.full == kind);
    let is_bound = device.release >= V14 && matches!(device.kind, Automotive | Watch | Other);
    forms.filter(|_| is_bound).map_or(Ok(None), |forms| default_sensor(device, forms.limited.0))
}

fn declared_rate(device: &Device, kind: SensorType) -> Check {
    let sensors = &device.fact(&device.facts.sensors)?.sensors;
    let by_name =
        sensors.iter().find(|sensor| sensor.kind.is_none() && sensor.kind_by_name == Some(kind));
    let sensor = by_name.map_or_else(|| default_sensor(device, kind), |sensor| Ok(Some(sensor)))?;
    let sensor = sensor.map_or_else(|| limited_axes(device, kind), |sensor| Ok(Some(sensor)))?;
    let sensor = sensor.ok_or_else(|| not_applicable(format!("there is no {kind}")))?;
    // A dump without types also prints zero for a rate that the HAL left out.
    let rate = sensor
        .max_rate_hz
        .filter(|hz| *hz > 0.0 || by_name.is_none())
        .zip(rate_floor(device, kind));
    let (rate_hz, floor) = rate.ok_or(unknown("the sensor's top rate is not shown"))?;
    let outcome = floor.judge(rate_hz, format!("{rate_hz:.1} Hz"));
    Ok(outcome.warn_if(by_name.is_some(), "only its name shows the sensor's type"))
}

const MOTION: [SensorType; 3] =
    [SensorType::ACCELEROMETER, SensorType::MAGNETOMETER, SensorType::GYROSCOPE];

/// Applies `fault` to each motion sensor. It gives `None` where the source lacks a figure. With the
/// faults come the ids of `cites` for the sensors at fault, or else for those that are there.
fn motion_faults(
    device: &Device,
    cites: &[Citation],
    fault: impl Fn(SensorType, &Sensor) -> Option<Option<String>>,
) -> Result<(Vec<String>, Vec<&'static str>), Stop> {
    let mut results = Vec::new();
    for (kind, section) in MOTION.into_iter().zip(["7.3.1", "7.3.2", "7.3.4"]) {
        results.extend(default_sensor(device, kind)?.map(|sensor| (section, fault(kind, sensor))));
    }
    only_if(!results.is_empty(), "there is no motion sensor")?;
    let faults: Vec<String> = results.iter().filter_map(|(_, it)| it.clone().flatten()).collect();
    if faults.is_empty() && results.iter().any(|(_, result)| result.is_none()) {
        return Err(unknown(
            "needs `dumpsys sensorservice --proto`, or a CTS result's device information",
        ));
    }
    results.retain(|(_, result)| faults.is_empty() || matches!(result, Some(Some(_))));
    let mut ids: Vec<_> =
        cites.iter().flat_map(|citation| citation.requirements).copied().collect();
    ids.retain(|id| results.iter().any(|(section, _)| id.starts_with(section)));
    Ok((faults, ids))
}

fn range(device: &Device) -> Check {
    let (faults, ids) = motion_faults(device, RANGE, |kind, sensor| {
        // CTS's figures, which leave a radian per second of the CDD's 1000 or 250 degrees.
        let (floor, unit) = match kind {
            SensorType::ACCELEROMETER => (39.2, "m/s²"),
            SensorType::MAGNETOMETER => (900.0, "µT"),
            _ if device.kind == Automotive => (3.36, "rad/s"),
            _ => (16.45, "rad/s"),
        };
        let range = sensor.range?;
        Some(
            (range + SLACK < floor)
                .then(|| format!("the {kind} reaches {range:.2} of {floor} {unit}")),
        )
    })?;
    let observed = if faults.is_empty() { "wide enough".to_owned() } else { list(&faults) };
    Ok(must(faults.is_empty(), observed, "4 g, 900 µT, and 1000 degrees a second (250 in a car)")
        .citing(&ids))
}

/// The steps of twelve bits, less a hundredth for declared figures that were rounded.
const TWELVE_BITS: f64 = 4096.0 * 0.99;

/// Only a warning: a HAL may declare a coarser step than its sensor has.
fn resolution(device: &Device) -> Check {
    let (faults, ids) = motion_faults(device, RESOLUTION, |kind, sensor| {
        let step = sensor.resolution?;
        let coarsest = if kind == SensorType::MAGNETOMETER {
            0.601
        } else {
            2.0 * sensor.range? / TWELVE_BITS
        };
        Some(
            (step <= 0.0 || step > coarsest)
                .then(|| format!("the {kind} declares steps of {step}")),
        )
    })?;
    let observed = if faults.is_empty() { "fine enough".to_owned() } else { list(&faults) };
    Ok(should(faults.is_empty(), observed, "12 bits over the range; 0.6 µT for the magnetometer")
        .citing(&ids))
}

#[cfg(test)]
mod tests {
    use super::super::samples::{sensor, with_sensors};
    use super::*;
    use crate::Verdict::{self, *};
    use crate::evidence::Kind;
    use crate::testing::Sample;

    fn at(sample: &Sample, kind: SensorType, rule: &str, hz: f64) -> Verdict {
        with_sensors(sample.clone(), [Sensor { max_rate_hz: Some(hz), ..sensor(kind) }])
            .verdict(rule)
    }

    #[test]
    fn between_cts_and_the_cdd_a_rate_is_warned() {
        for (kind, rule) in [
            (SensorType::ACCELEROMETER, "accelerometer-rate"),
            (SensorType::GYROSCOPE, "gyroscope-rate"),
        ] {
            let verdicts =
                |sample: Sample| [49.8, 49.9, 99.8, 99.9].map(|hz| at(&sample, kind, rule, hz));
            assert_eq!(verdicts(Sample::of(V11)), [Fail, Warn, Warn, Pass]);
            assert_eq!(verdicts(Sample::of(V6_0).kind(Watch)), [Fail, Pass, Pass, Pass]);
            assert_eq!(verdicts(Sample::of(V11).kind(Automotive)), [Fail, Fail, Fail, Pass]);
            assert_eq!(verdicts(Sample::of(V4_2)), [Warn; 4]);
            assert_eq!(with_sensors(Sample::of(V11), []).verdict(rule), NotApplicable);
        }
    }

    #[test]
    fn a_rate_that_meets_the_core_requirement_does_not_cite_it() {
        let cited = |hz| {
            let sensor = Sensor { max_rate_hz: Some(hz), ..sensor(SensorType::ACCELEROMETER) };
            let car = with_sensors(Sample::of(V11).kind(Automotive), [sensor]);
            car.finding("accelerometer-rate").requirements
        };
        assert_eq!(cited(50.0), ["7.3.1/A-1-1"]);
        assert_eq!(cited(49.0), ["7.3.1/C-1-1", "7.3.1/A-1-1"]);
    }

    #[test]
    fn the_compass_and_the_barometer_have_one_floor() {
        let sample = Sample::of(V9);
        assert_eq!(
            [9.8, 10.0].map(|hz| at(&sample, SensorType::MAGNETOMETER, "magnetometer-rate", hz)),
            [Fail, Pass]
        );
        assert_eq!(
            [4.8, 5.0].map(|hz| at(&sample, SensorType::PRESSURE, "barometer-rate", hz)),
            [Fail, Pass]
        );
    }

    #[test]
    fn a_type_that_only_a_name_shows_cannot_fail() {
        let verdict = |name: &str, hz: u32| {
            let dump = format!(
                "Sensor List:\n{name} | Acme | 0x00000001 | maxRate= {hz}.00Hz |\n1 h/w sensors:\n"
            );
            Sample::of(V4_2).output(Kind::SensorService, dump).verdict("magnetometer-rate")
        };
        assert_eq!(
            [
                verdict("AK1 Magnetic field", 10),
                verdict("AK1 Magnetic field", 5),
                verdict("AK1", 5)
            ],
            [Pass, Warn, Unknown]
        );
    }

    #[test]
    fn ranges_have_ctss_floors() {
        for (kind, floor) in MOTION.into_iter().zip([39.2, 900.0, 16.45]) {
            let verdict = |range| {
                with_sensors(Sample::of(V11), [Sensor { range, ..sensor(kind) }])
                    .verdict("sensor-range")
            };
            assert_eq!(
                [Some(floor - 0.09), Some(floor - 0.11), None].map(verdict),
                [Pass, Fail, Unknown]
            );
        }
    }

    #[test]
    fn a_coarse_or_zero_step_is_warned() {
        let verdict = |kind, resolution| {
            let sensor = Sensor { range: Some(40.96), resolution, ..sensor(kind) };
            with_sensors(Sample::of(V11), [sensor]).verdict("sensor-resolution")
        };
        assert_eq!(
            [Some(0.02), Some(0.021), Some(0.0), None].map(|step| verdict(MOTION[0], step)),
            [Pass, Warn, Warn, Unknown]
        );
        assert_eq!([0.6, 0.61].map(|step| verdict(MOTION[1], Some(step))), [Pass, Warn]);
    }
}
