// SPDX-License-Identifier: Apache-2.0

//! Sensors that other sensors call for (CDD 7.3.1, 7.3.2, 7.3.4, and the hinge).

use super::{default_sensor, is_listed, only_with_sensors};
use crate::facts::sensors::SensorType;
use crate::rules::prelude::*;

const ACCELEROMETER: SensorType = SensorType::ACCELEROMETER;
const GYROSCOPE: SensorType = SensorType::GYROSCOPE;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "gravity-sensors",
        title: "An accelerometer and a gyroscope come with gravity and linear acceleration",
        cites: &[
            cite(V5_0..=V7_1, &["7.3.1", "7.3.4"]),
            cite(V8_0..=V12, &["7.3.1/C-3-1", "7.3.4/C-3-1"]),
            cite(V13..=LATEST, &["7.3.1/C-5-1", "7.3.4/C-5-1"]),
        ],
        partial: false,
        cts: "",
        fix: "List both in the HAL, or leave SensorService's own fusion enabled.",
        check: |device| {
            implies(
                device,
                &[ACCELEROMETER, GYROSCOPE],
                &[SensorType::GRAVITY, SensorType::LINEAR_ACCELERATION],
            )
        },
        ..Rule::BASE
    },
    Rule {
        name: "rotation-vector-sensor",
        title: "An accelerometer, a gyroscope and a magnetometer come with a rotation vector",
        cites: &[
            cite(V6_0..=V7_1, &["7.3.1", "7.3.2", "7.3.4"]),
            cite(V8_0..=V12, &["7.3.1/C-4-1", "7.3.2/C-2-1", "7.3.4/C-2-1"]),
            cite(V13..=LATEST, &["7.3.1/C-6-1", "7.3.2/C-2-1", "7.3.4/C-4-1"]),
        ],
        partial: false,
        cts: "",
        fix: "List a rotation vector in the HAL, or leave SensorService's own fusion enabled.",
        check: |device| {
            implies(
                device,
                &[ACCELEROMETER, GYROSCOPE, SensorType::MAGNETOMETER],
                &[SensorType::ROTATION_VECTOR],
            )
        },
        ..Rule::BASE
    },
    Rule {
        name: "automotive-uncalibrated-gyroscope",
        title: "A car's gyroscope comes in uncalibrated form too",
        cites: &[cite(V10..=V10, &["7.3.4/A-1-2"]), cite(V11..=V11, &["7.3.4/A-2-2"])],
        partial: false,
        cts: "",
        fix: "List a TYPE_GYROSCOPE_UNCALIBRATED sensor in the HAL.",
        check: |device| implies(device, &[GYROSCOPE], &[SensorType::GYROSCOPE_UNCALIBRATED]),
        ..Rule::BASE
    },
    Rule {
        name: "hinge-sensor-wake-up",
        title: "A hinge angle sensor can wake the device",
        cites: &[cite(V11..=V12, &["7.3.13/C-1-3"]), cite(V13..=LATEST, &["7.3.12/C-1-3"])],
        partial: false,
        cts: "",
        fix: "Set SENSOR_FLAG_WAKE_UP on the hinge angle sensor.",
        check: hinge,
        ..Rule::BASE
    },
    Rule {
        name: "uncalibrated-magnetometer",
        title: "A magnetometer comes in uncalibrated form too",
        cites: &[cite(V12..=LATEST, &["7.3.2/C-1-10"])],
        partial: false,
        cts: "",
        fix: "List a TYPE_MAGNETIC_FIELD_UNCALIBRATED sensor in the HAL.",
        check: uncalibrated_magnetometer,
        ..Rule::BASE
    },
];

fn implies(device: &Device, given: &[SensorType], needed: &[SensorType]) -> Check {
    only_with_sensors(device, given)?;
    let mut missing = Vec::new();
    for kind in needed {
        if !is_listed(device, *kind)? {
            missing.push(kind);
        }
    }
    let observed = if missing.is_empty() {
        "listed".to_owned()
    } else {
        format!("not listed: {}", list(&missing))
    };
    Ok(must(missing.is_empty(), observed, list(needed)))
}

fn uncalibrated_magnetometer(device: &Device) -> Check {
    let outcome =
        implies(device, &[SensorType::MAGNETOMETER], &[SensorType::MAGNETOMETER_UNCALIBRATED])?;
    let is_older = device.vendor_api_level().map_or(true, |level| level < 31);
    Ok(outcome.warn_if(is_older, "it was optional when the vendor image was made"))
}

fn hinge(device: &Device) -> Check {
    only_with_sensors(device, &[SensorType::HINGE_ANGLE])?;
    let wakes = match default_sensor(device, SensorType::HINGE_ANGLE)? {
        Some(sensor) => sensor.is_wake_up.ok_or(unknown("the sensor's flags are not shown"))?,
        None => false,
    };
    Ok(must(
        wakes,
        if wakes { "a wake-up sensor" } else { "only a non-wake-up sensor" },
        "a wake-up sensor",
    ))
}

#[cfg(test)]
mod tests {
    use super::super::samples::{sensor, with_sensors};
    use super::*;
    use crate::Verdict::*;
    use crate::facts::sensors::Sensor;
    use crate::testing::Sample;

    #[test]
    fn the_physical_sensors_call_for_the_composite() {
        for (rule, kinds) in [
            ("gravity-sensors", &[1, 4, 9, 10][..]),
            ("rotation-vector-sensor", &[1, 2, 4, 11]),
            ("automotive-uncalibrated-gyroscope", &[4, 16]),
        ] {
            let verdict = |kinds: &[u32]| {
                let sensors = kinds.iter().map(|kind| sensor(SensorType(*kind)));
                with_sensors(Sample::of(V11).kind(Automotive), sensors).verdict(rule)
            };
            assert_eq!(
                [kinds, &kinds[..kinds.len() - 1], &kinds[1..]].map(verdict),
                [Pass, Fail, NotApplicable]
            );
        }
    }

    #[test]
    fn a_hinge_wakes_the_device() {
        let verdict = |is_wake_up| {
            let hinge = Sensor { is_wake_up, ..sensor(SensorType::HINGE_ANGLE) };
            with_sensors(Sample::of(V11), [hinge]).verdict("hinge-sensor-wake-up")
        };
        assert_eq!([Some(true), Some(false), None].map(verdict), [Pass, Fail, Unknown]);
    }

    #[test]
    fn a_new_magnetometer_has_its_uncalibrated_twin() {
        let verdict = |(level, kinds): (u32, &[u32])| {
            let sensors = kinds.iter().map(|kind| sensor(SensorType(*kind)));
            with_sensors(Sample::of(V14).with_vendor_level(level), sensors)
                .verdict("uncalibrated-magnetometer")
        };
        assert_eq!([(31, &[2, 14][..]), (31, &[2]), (30, &[2])].map(verdict), [Pass, Fail, Warn]);
    }
}
