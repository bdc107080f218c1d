// SPDX-License-Identifier: Apache-2.0

//! Motion sensors of fewer than three axes, and a car's heading (CDD 7.3.1 and 7.3.4).

use super::{default_sensor, is_listed};
use crate::facts::sensors::SensorType;
use crate::rules::demands::failing;
use crate::rules::prelude::*;

const FIX: &str =
    "List the limited-axes sensor in the HAL, and in a car its uncalibrated form too.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "limited-axes-accelerometer",
        title: "An accelerometer of fewer than three axes has the limited-axes types",
        cites: &[
            cite(V13..=V13, &["7.3.1/C-3-1", "7.3.1/A-1-3", "7.3.1/A-1-4"]).unverified(),
            cite(V14..=LATEST, &["7.3.1/C-3-1", "7.3.1/A-1-3", "7.3.1/A-1-4"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| limited_axes(device, &ACCELEROMETER),
        ..Rule::BASE
    },
    Rule {
        name: "limited-axes-gyroscope",
        title: "A gyroscope of fewer than three axes has the limited-axes types",
        cites: &[
            cite(V13..=V13, &["7.3.4/C-3-1", "7.3.4/A-4-1", "7.3.4/A-4-2"]).unverified(),
            cite(V14..=LATEST, &["7.3.4/C-3-1", "7.3.4/A-4-1", "7.3.4/A-4-2"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| limited_axes(device, &GYROSCOPE),
        ..Rule::BASE
    },
    Rule {
        name: "heading-rate",
        title: "A car's heading sensor declares a high enough rate",
        cites: &[
            cite(V13..=V13, &["7.3.4/A-4-3"]).unverified(),
            cite(V14..=LATEST, &["7.3.4/A-4-3"]),
        ],
        partial: true,
        cts: "",
        fix: "Lower the sensor's minDelay in the HAL, and make the driver deliver that rate.",
        check: heading,
        ..Rule::BASE
    },
];

/// The types under which one kind of sensor can be listed, with the ids that ask for them.
pub(super) struct Forms {
    pub full: SensorType,
    pub limited: (SensorType, &'static [&'static str]),
    uncalibrated: (SensorType, &'static [&'static str]),
}

pub(super) const ACCELEROMETER: Forms = Forms {
    full: SensorType::ACCELEROMETER,
    limited: (SensorType::ACCELEROMETER_LIMITED_AXES, &["7.3.1/C-3-1", "7.3.1/A-1-3"]),
    uncalibrated: (SensorType::ACCELEROMETER_LIMITED_AXES_UNCALIBRATED, &["7.3.1/A-1-4"]),
};
pub(super) const GYROSCOPE: Forms = Forms {
    full: SensorType::GYROSCOPE,
    limited: (SensorType::GYROSCOPE_LIMITED_AXES, &["7.3.4/C-3-1", "7.3.4/A-4-1"]),
    uncalibrated: (SensorType::GYROSCOPE_LIMITED_AXES_UNCALIBRATED, &["7.3.4/A-4-2"]),
};

/// Such a sensor shows only by one of its two types. Beside a sensor of three axes they are mere
/// composites, which bind nothing.
fn limited_axes(device: &Device, forms: &Forms) -> Check {
    let has_any = is_listed(device, forms.limited.0)? || is_listed(device, forms.uncalibrated.0)?;
    only_if(
        has_any && !is_listed(device, forms.full)?,
        "no such sensor has fewer than three axes",
    )?;
    let mut due = vec![forms.limited];
    due.extend((device.kind == Automotive).then_some(forms.uncalibrated));
    let missing = failing(due.clone(), |(kind, _)| is_listed(device, *kind))?;
    let ids: Vec<_> = missing.iter().flat_map(|(_, ids)| *ids).copied().collect();
    let observed = match missing.is_empty() {
        true => "listed".to_owned(),
        false => format!("not listed: {}", list(missing.iter().map(|(kind, _)| kind))),
    };
    Ok(must(missing.is_empty(), observed, list(due.iter().map(|(kind, _)| kind))).citing(&ids))
}

fn heading(device: &Device) -> Check {
    let sensor = default_sensor(device, SensorType::HEADING)?;
    let sensor = sensor.ok_or_else(|| not_applicable("there is no heading sensor"))?;
    let rate_hz = sensor.max_rate_hz.filter(|hz| *hz > 0.0);
    let rate_hz = rate_hz.ok_or_else(|| unknown("the sensor's top rate is not shown"))?;
    Ok(must(rate_hz >= 1.0, format!("{rate_hz:.2} Hz"), "at least 1 Hz"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::sensors::Sensor;
    use crate::rules::samples::verdicts;
    use crate::rules::sensors::samples::{sensor, with_sensors};
    use crate::testing::Sample;

    #[test]
    fn a_car_needs_both_limited_forms_and_others_the_calibrated_one() {
        for (rule, forms) in
            [("limited-axes-accelerometer", ACCELEROMETER), ("limited-axes-gyroscope", GYROSCOPE)]
        {
            let (full, limited, raw) = (forms.full, forms.limited.0, forms.uncalibrated.0);
            let listing = |kind, kinds: &[SensorType]| {
                with_sensors(Sample::of(V14).kind(kind), kinds.iter().copied().map(sensor))
            };
            let samples = [
                listing(Automotive, &[limited, raw]),
                listing(Automotive, &[limited]),
                listing(Automotive, &[limited, full]),
                listing(Other, &[limited]),
                listing(Other, &[raw]),
            ];
            assert_eq!(samples[1].finding(rule).requirements, forms.uncalibrated.1);
            assert_eq!(verdicts(rule, samples), [Pass, Fail, NotApplicable, Pass, Fail], "{rule}");
        }
    }

    fn car(release: crate::Release, kind: SensorType, hz: f64) -> Sample {
        with_sensors(
            Sample::of(release).kind(Automotive),
            [Sensor { max_rate_hz: Some(hz), ..sensor(kind) }],
        )
    }

    #[test]
    fn a_heading_comes_once_a_second() {
        let samples = [1.0, 0.99, 0.0].map(|hz| car(V14, SensorType::HEADING, hz));
        assert_eq!(verdicts("heading-rate", samples), [Pass, Fail, Unknown]);
    }

    #[test]
    fn from_14_the_rates_bind_limited_axes_too() {
        let samples = [(V14, 100.0), (V14, 99.0), (V13, 99.0)]
            .map(|(release, hz)| car(release, GYROSCOPE.limited.0, hz));
        assert_eq!(verdicts("gyroscope-rate", samples), [Pass, Fail, NotApplicable]);
    }
}
