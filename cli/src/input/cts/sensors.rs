// SPDX-License-Identifier: Apache-2.0

//! The sensor list, from SensorDeviceInfo.

use conformance_audit::facts::sensors::{ReportingMode, Sensor, SensorType, Sensors};
use serde_json::Value;

use super::json::number;

/// `Sensor.REPORTING_MODE_*`, by value.
const MODES: [ReportingMode; 4] = [
    ReportingMode::Continuous,
    ReportingMode::OnChange,
    ReportingMode::OneShot,
    ReportingMode::SpecialTrigger,
];

pub fn sensors(info: &Value) -> Option<Sensors> {
    Some(Sensors {
        sensors: info["sensor"].as_array()?.iter().map(sensor).collect(),
        complete: true,
    })
}

fn sensor(info: &Value) -> Sensor {
    // A delay is in microseconds. Zero or less means that the sensor declares none.
    let hertz =
        |key: &str| info[key].as_f64().map(|delay| if delay > 0.0 { 1e6 / delay } else { 0.0 });
    let mut sensor = Sensor::default();
    sensor.kind = number(&info["type"]).map(SensorType);
    sensor.mode = number(&info["reporting_mode"]).and_then(|mode: usize| MODES.get(mode).copied());
    sensor.max_rate_hz = hertz("min_delay");
    sensor.min_rate_hz = hertz("max_delay").filter(|rate| *rate > 0.0);
    sensor.fifo_reserved = number(&info["fifo_reserved_event_count"]);
    sensor.is_wake_up = info["is_wake_up_sensor"].as_bool();
    sensor.range = info["maximum_range"].as_f64();
    sensor.resolution = info["resolution"].as_f64();
    sensor
}
