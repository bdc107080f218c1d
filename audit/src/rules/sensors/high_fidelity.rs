// SPDX-License-Identifier: Apache-2.0

//! High-fidelity sensors and direct channels (CDD 7.3.9, 7.9.2).

use super::{SLACK, default_sensor};
use crate::facts::sensors::{Sensor, SensorType};
use crate::rules::prelude::*;

pub(super) const HIFI: &str = "android.hardware.sensor.hifi_sensors";
const VR: &str = "android.hardware.vr.high_performance";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "hifi-sensors",
        title: "High-fidelity sensors are all there, with their rates, ranges and buffers",
        cites: &[
            cite(V6_0..=V7_1, &["7.3.9"]),
            cite(
                V8_0..=LATEST,
                &[
                    "7.3.9/C-2-1",
                    "7.3.9/C-2-2",
                    "7.3.9/C-2-3",
                    "7.3.9/C-2-4",
                    "7.3.9/C-2-5",
                    "7.3.9/C-2-6",
                    "7.3.9/C-2-7",
                    "7.3.9/C-2-8",
                    "7.3.9/C-2-9",
                    "7.3.9/C-2-10",
                    "7.3.9/C-2-11",
                    "7.3.9/C-2-12",
                    "7.3.9/C-2-17",
                ],
            ),
        ],
        partial: true,
        cts: "android.hardware.cts.SensorParameterRangeTest",
        fix: "Remove android.hardware.sensor.hifi_sensors, or bring the named sensors up to it.",
        check: hifi,
        ..Rule::BASE
    },
    Rule {
        name: "vr-sensor-quality",
        title: "High-performance VR has high-fidelity motion sensors",
        cites: &[cite(V9..=LATEST, &["7.9.2/C-1-21"])],
        partial: true,
        cts: "android.hardware.cts.SensorParameterRangeTest",
        fix: "Remove android.hardware.vr.high_performance, or bring the named sensors up to it.",
        check: vr_quality,
        ..Rule::BASE
    },
    Rule {
        name: "vr-sensor-direct-channel",
        title: "High-performance VR has direct channels to the motion sensors",
        cites: &[cite(V8_1..=LATEST, &["7.9.2/C-1-19"])],
        partial: true,
        cts: "",
        fix: "Remove android.hardware.vr.high_performance, or add direct reports to the sensors HAL.",
        check: vr_direct_channel,
        ..Rule::BASE
    },
    Rule {
        name: "sensor-direct-channel",
        title: "A sensor with direct reports names a memory type for them",
        cites: &[cite(V8_0..=LATEST, &["7.3.9/C-3-2"])],
        partial: true,
        cts: "",
        fix: "Set SENSOR_FLAG_DIRECT_CHANNEL_ASHMEM or _GRALLOC, or clear the direct report rate.",
        check: direct_channel,
        ..Rule::BASE
    },
];

/// What is asked of one type; zero where nothing is.
struct Quality {
    kind: SensorType,
    id: &'static str,
    top_hz: f64,
    slowest_hz: f64,
    range: f64,
    fifo: u32,
}

const fn quality(
    kind: SensorType,
    id: &'static str,
    [top_hz, slowest_hz, range]: [f64; 3],
    fifo: u32,
) -> Quality {
    Quality { kind, id, top_hz, slowest_hz, range, fifo }
}

const ACCELERATION: [f64; 3] = [400.0, 12.5, 78.4];
const ROTATION: [f64; 3] = [400.0, 12.5, 16.45];
const FIELD: [f64; 3] = [50.0, 5.0, 900.0];
const PRESENT: [f64; 3] = [0.0; 3];

/// The three that VR needs come first, then their uncalibrated forms.
const QUALITIES: [Quality; 13] = [
    quality(SensorType::ACCELEROMETER, "7.3.9/C-2-1", ACCELERATION, 3000),
    quality(SensorType::GYROSCOPE, "7.3.9/C-2-3", ROTATION, 0),
    quality(SensorType::MAGNETOMETER, "7.3.9/C-2-5", FIELD, 0),
    quality(SensorType::ACCELEROMETER_UNCALIBRATED, "7.3.9/C-2-2", ACCELERATION, 0),
    quality(SensorType::GYROSCOPE_UNCALIBRATED, "7.3.9/C-2-4", ROTATION, 0),
    quality(SensorType::MAGNETOMETER_UNCALIBRATED, "7.3.9/C-2-6", FIELD, 600),
    quality(SensorType::PRESSURE, "7.3.9/C-2-7", [10.0, 1.0, 1100.0], 300),
    quality(SensorType::GAME_ROTATION_VECTOR, "7.3.9/C-2-8", PRESENT, 0),
    quality(SensorType::SIGNIFICANT_MOTION, "7.3.9/C-2-9", PRESENT, 0),
    quality(SensorType::STEP_DETECTOR, "7.3.9/C-2-10", PRESENT, 100),
    quality(SensorType::STEP_COUNTER, "7.3.9/C-2-11", PRESENT, 0),
    quality(SensorType::TILT_DETECTOR, "7.3.9/C-2-12", PRESENT, 0),
    quality(SensorType::PROXIMITY, "7.3.9/C-2-17", PRESENT, 100),
];

impl Quality {
    fn fault(&self, device: &Device, sensor: Option<&Sensor>, with_fifo: bool) -> Option<String> {
        let Some(sensor) = sensor else {
            let is_optional = self.kind == SensorType::PROXIMITY
                || (self.kind == SensorType::ACCELEROMETER_UNCALIBRATED && device.release < V8_0);
            return (!is_optional).then(|| "is missing".to_owned());
        };
        let top_hz = if device.release == V6_0 { self.top_hz.min(200.0) } else { self.top_hz };
        if let Some(hz) = sensor.max_rate_hz.filter(|hz| hz + SLACK < top_hz) {
            Some(format!("reaches {hz:.1} of {top_hz} Hz"))
        } else if let Some(hz) =
            sensor.min_rate_hz.filter(|hz| top_hz > 0.0 && hz - SLACK > self.slowest_hz)
        {
            Some(format!("slows only to {hz:.1} Hz, not {}", self.slowest_hz))
        } else if let Some(range) = sensor.range.filter(|range| range + SLACK < self.range) {
            Some(format!("has a range of {range:.1}, not {}", self.range))
        } else {
            let events = sensor.fifo_reserved.filter(|events| with_fifo && *events < self.fifo)?;
            Some(format!("reserves {events} of {} events", self.fifo))
        }
    }

    /// The figures that are asked of the sensor, each with whether the input shows it.
    fn figures(&self, sensor: &Sensor, with_fifo: bool) -> impl Iterator<Item = (&str, bool)> {
        [
            ("top rate", self.top_hz > 0.0, sensor.max_rate_hz.is_some()),
            ("slowest rate", self.top_hz > 0.0, sensor.min_rate_hz.is_some()),
            ("range", self.range > 0.0, sensor.range.is_some()),
            ("buffer", with_fifo && self.fifo > 0, sensor.fifo_reserved.is_some()),
        ]
        .into_iter()
        .filter_map(|(name, is_asked, is_shown)| is_asked.then_some((name, is_shown)))
    }
}

fn judge(device: &Device, qualities: &[Quality], with_fifo: bool) -> Check {
    let (mut faults, mut missed, mut met, mut unseen) = (vec![], vec![], vec![], vec![]);
    for quality in qualities {
        let sensor = default_sensor(device, quality.kind)?;
        if let Some(fault) = quality.fault(device, sensor, with_fifo) {
            faults.push(format!("the {} sensor {fault}", quality.kind));
            missed.push(quality.id);
        } else if let Some(sensor) = sensor {
            met.push(quality.id);
            for (name, is_shown) in quality.figures(sensor, with_fifo) {
                if !is_shown && !unseen.contains(&name) {
                    unseen.push(name);
                }
            }
        }
    }
    let expected = "each high-fidelity sensor, with its rates, range and buffer";
    if !faults.is_empty() {
        return Ok(must(false, faults.join("; "), expected).citing(&missed));
    }
    unseen.extend(["resolution", "noise", "power"]);
    let observed = format!("what the sensors declare is enough; not seen: {}", list(unseen));
    Ok(pass(observed, expected).citing(&met))
}

fn hifi(device: &Device) -> Check {
    device.only_with(HIFI)?;
    let has_none = device.fact(&device.facts.sensors)?.sensors.is_empty();
    let is_repeat = has_none && device.has("android.hardware.sensor.accelerometer") == Ok(true);
    Ok(judge(device, &QUALITIES, true)?.warn_if(is_repeat, "see sensor-features"))
}

fn only_with_vr(device: &Device) -> Result<(), Stop> {
    device.only_with(VR)?;
    only_if(device.kind != Tablet, "tablets are exempt from the requirements on VR")
}

fn vr_quality(device: &Device) -> Check {
    only_with_vr(device)?;
    let is_repeat = device.has(HIFI) == Ok(true);
    Ok(judge(device, &QUALITIES[..3], false)?.warn_if(is_repeat, "see hifi-sensors"))
}

const NOT_SHOWN: &str = "the input does not show direct channels; `dumpsys sensorservice` does";

fn vr_direct_channel(device: &Device) -> Check {
    only_with_vr(device)?;
    let mut lacking = Vec::new();
    for quality in &QUALITIES[..6] {
        let channel = default_sensor(device, quality.kind)?
            .map(|sensor| sensor.direct_channel.ok_or(unknown(NOT_SHOWN)));
        if channel.transpose()?.is_none_or(|channel| channel.rate_level == 0) {
            lacking.push(quality.kind);
        }
    }
    let observed = if lacking.is_empty() {
        "all six have one".to_owned()
    } else {
        format!("none for: {}", list(&lacking))
    };
    Ok(must(
        lacking.is_empty(),
        observed,
        "a direct channel to each motion sensor, calibrated and not",
    ))
}

fn direct_channel(device: &Device) -> Check {
    let sensors = device.fact(&device.facts.sensors)?;
    let channels: Option<Vec<_>> =
        sensors.sensors.iter().map(|sensor| sensor.direct_channel).collect();
    let mut channels = channels.filter(|_| sensors.complete).ok_or(unknown(NOT_SHOWN))?;
    channels.retain(|channel| channel.rate_level > 0);
    only_if(!channels.is_empty(), "no sensor has direct reports")?;
    let untyped =
        channels.iter().filter(|channel| !channel.memory_file && !channel.hardware_buffer).count();
    let observed = format!("{} of {} name a memory type", channels.len() - untyped, channels.len());
    Ok(must(untyped == 0, observed, "a memory file or a hardware buffer for each"))
}

#[cfg(test)]
mod tests {
    use super::super::samples::{sensor, with_sensors};
    use super::*;
    use crate::Verdict::*;
    use crate::facts::sensors::DirectChannel;
    use crate::testing::Sample;

    /// Sensors that just meet every figure, but for `edit` of the one at `index`.
    fn device(feature: &str, index: usize, edit: fn(&mut Sensor)) -> Sample {
        let mut sensors = QUALITIES.map(|quality| Sensor {
            max_rate_hz: Some(quality.top_hz),
            min_rate_hz: Some(quality.slowest_hz),
            range: Some(quality.range),
            fifo_reserved: Some(quality.fifo),
            direct_channel: Some(DirectChannel {
                rate_level: 1,
                memory_file: true,
                hardware_buffer: false,
            }),
            ..sensor(quality.kind)
        });
        edit(&mut sensors[index]);
        with_sensors(Sample::of(V11).features(&[feature]), sensors)
    }

    fn remove(sensor: &mut Sensor) {
        sensor.kind = Some(SensorType(65_536));
    }

    #[test]
    fn each_missing_sensor_fails_under_its_own_id() {
        assert_eq!(device(HIFI, 12, remove).verdict("hifi-sensors"), Pass);
        for (index, quality) in QUALITIES[..12].iter().enumerate() {
            let finding = device(HIFI, index, remove).finding("hifi-sensors");
            assert_eq!(
                (finding.verdict, finding.requirements),
                (Fail, vec![quality.id.to_owned()])
            );
        }
    }

    #[test]
    fn a_pass_names_what_it_did_not_see_and_cites_no_absent_sensor() {
        let unranged = device(HIFI, 0, |sensor| sensor.range = None).finding("hifi-sensors");
        assert_eq!(unranged.verdict, Pass);
        assert!(unranged.observed.contains("not seen: range, resolution"), "{unranged:?}");
        let finding = device(HIFI, 12, remove).finding("hifi-sensors");
        assert!(finding.observed.contains("not seen: resolution"), "{finding:?}");
        assert_eq!(finding.requirements.len(), 12);
    }

    #[test]
    fn a_device_without_any_sensor_fails_once() {
        let declared = Sample::of(V11).features(&[HIFI, "android.hardware.sensor.accelerometer"]);
        let sample = with_sensors(declared, []);
        assert_eq!(
            ["sensor-features", "hifi-sensors"].map(|rule| sample.verdict(rule)),
            [Fail, Warn]
        );
    }

    #[test]
    fn each_figure_is_checked() {
        let edits: [fn(&mut Sensor); 4] = [
            |sensor| sensor.max_rate_hz = Some(399.8),
            |sensor| sensor.min_rate_hz = Some(12.7),
            |sensor| sensor.range = Some(78.2),
            |sensor| sensor.fifo_reserved = Some(2999),
        ];
        assert_eq!(edits.map(|edit| device(HIFI, 0, edit).verdict("hifi-sensors")), [Fail; 4]);
        assert_eq!(
            edits.map(|edit| device(VR, 0, edit).verdict("vr-sensor-quality")),
            [Fail, Fail, Fail, Pass]
        );
        assert_eq!(device(VR, 0, remove).verdict("hifi-sensors"), NotApplicable);
    }

    #[test]
    fn direct_channels_need_a_rate_and_a_memory_type() {
        let edits: [fn(&mut Sensor); 4] = [
            |_| {},
            |sensor| sensor.direct_channel = Some(DirectChannel::default()),
            |sensor| {
                sensor.direct_channel =
                    Some(DirectChannel { rate_level: 1, ..DirectChannel::default() })
            },
            |sensor| sensor.direct_channel = None,
        ];
        assert_eq!(
            edits.map(|edit| device(VR, 5, edit).verdict("vr-sensor-direct-channel")),
            [Pass, Fail, Pass, Unknown]
        );
        assert_eq!(
            edits.map(|edit| device(VR, 5, edit).verdict("sensor-direct-channel")),
            [Pass, Pass, Fail, Unknown]
        );
    }
}
