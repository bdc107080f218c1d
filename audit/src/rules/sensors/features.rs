// SPDX-License-Identifier: Apache-2.0

//! Sensor features against the sensor list, in both directions (CDD 7.3).

use super::is_listed;
use crate::Release;
use crate::facts::sensors::SensorType;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[Rule {
    name: "sensor-features",
    title: "A sensor's feature is declared if and only if the sensor is listed",
    cites: &[cite(V4_2..=V7_1, &["7.3"]), cite(V8_0..=LATEST, &["7.3/C-0-1"])],
    partial: false,
    cts: "android.app.cts.SystemFeaturesTest#testSensorFeatures",
    fix: "Copy the android.hardware.sensor.*.xml of each sensor that sensorservice lists, and of no \
          other, into etc/permissions.",
    check: features,
    ..Rule::BASE
}];

/// A type, its feature's name after `android.hardware.sensor.`, and the release that added that.
const FEATURES: [(SensorType, &str, Release); 17] = [
    (SensorType::ACCELEROMETER, "accelerometer", V4_2),
    (SensorType::MAGNETOMETER, "compass", V4_2),
    (SensorType::GYROSCOPE, "gyroscope", V4_2),
    (SensorType::PRESSURE, "barometer", V4_2),
    (SensorType::LIGHT, "light", V4_2),
    (SensorType::PROXIMITY, "proximity", V4_2),
    (SensorType::STEP_COUNTER, "stepcounter", V4_4),
    (SensorType::STEP_DETECTOR, "stepdetector", V4_4),
    (SensorType::AMBIENT_TEMPERATURE, "ambient_temperature", V5_0),
    (SensorType::HUMIDITY, "relative_humidity", V5_0),
    (SensorType::HEART_RATE, "heartrate", V5_0),
    (SensorType::HINGE_ANGLE, "hinge_angle", V11),
    (SensorType::ACCELEROMETER_LIMITED_AXES, "accelerometer_limited_axes", V13),
    (SensorType::GYROSCOPE_LIMITED_AXES, "gyroscope_limited_axes", V13),
    (
        SensorType::ACCELEROMETER_LIMITED_AXES_UNCALIBRATED,
        "accelerometer_limited_axes_uncalibrated",
        V13,
    ),
    (SensorType::GYROSCOPE_LIMITED_AXES_UNCALIBRATED, "gyroscope_limited_axes_uncalibrated", V13),
    (SensorType::HEADING, "heading", V13),
];

fn is_declared(device: &Device, kind: SensorType, name: &str) -> Result<bool, Stop> {
    let feature = format!("android.hardware.sensor.{name}");
    match kind {
        SensorType::HEART_RATE => {
            device.has_any(&[&feature, "android.hardware.sensor.heartrate.ecg"])
        }
        _ => device.has(&feature),
    }
}

fn features(device: &Device) -> Check {
    let (mut absent, mut undeclared, mut matched, mut unseen) = (vec![], vec![], vec![], None);
    for (kind, name, _) in FEATURES.into_iter().filter(|(.., since)| *since <= device.release) {
        match (is_listed(device, kind), is_declared(device, kind, name)) {
            (Ok(false), Ok(true)) => absent.push(name),
            (Ok(true), Ok(false)) => undeclared.push(name),
            (Ok(true), Ok(true)) => matched.push(name),
            (Ok(false), Ok(false)) => {}
            (Err(stop), _) | (_, Err(stop)) => unseen = Some(stop),
        }
    }
    let expected = "a feature for each sensor, and a sensor for each feature";
    let faults =
        [("declared with no such sensor", absent), ("listed but not declared", undeclared)];
    let faults = faults.iter().filter(|(_, names)| !names.is_empty());
    let faults: Vec<String> =
        faults.map(|(fault, names)| format!("{fault}: {}", list(names))).collect();
    match unseen {
        _ if !faults.is_empty() => Ok(must(false, faults.join("; "), expected)),
        Some(stop) => Err(stop),
        None if matched.is_empty() => Ok(pass("no sensor and no feature", expected)),
        None => Ok(pass(format!("declared and listed: {}", list(matched)), expected)),
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::{sensor, with_sensors};
    use super::*;
    use crate::Verdict::*;
    use crate::facts::sensors::Sensor;
    use crate::testing::Sample;

    const RULE: &str = "sensor-features";

    #[test]
    fn each_pair_is_checked_both_ways() {
        for (kind, name, since) in FEATURES {
            let feature = format!("android.hardware.sensor.{name}");
            let verdict = |features: &[&str], listed: Option<Sensor>| {
                with_sensors(Sample::of(since).features(features), listed).verdict(RULE)
            };
            assert_eq!(
                [verdict(&[&feature], Some(sensor(kind))), verdict(&[], None)],
                [Pass; 2],
                "{name}"
            );
            assert_eq!(
                [verdict(&[&feature], None), verdict(&[], Some(sensor(kind)))],
                [Fail; 2],
                "{name}"
            );
        }
    }

    #[test]
    fn a_sensor_needs_no_feature_that_its_release_lacks() {
        let hinge = [sensor(SensorType::HINGE_ANGLE)];
        assert_eq!(with_sensors(Sample::of(V10).features(&[]), hinge).verdict(RULE), Pass);
    }

    #[test]
    fn either_feature_declares_a_heart_rate_sensor() {
        let sample = Sample::of(V9).features(&["android.hardware.sensor.heartrate.ecg"]);
        assert_eq!(with_sensors(sample, [sensor(SensorType::HEART_RATE)]).verdict(RULE), Pass);
    }

    #[test]
    fn a_list_without_types_proves_nothing() {
        let sample = Sample::of(V4_2).features(&["android.hardware.sensor.light"]);
        assert_eq!(with_sensors(sample, [Sensor::default()]).verdict(RULE), Unknown);
    }
}
