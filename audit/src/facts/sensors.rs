// SPDX-License-Identifier: Apache-2.0

//! The sensor list, and the timing of the sensors' events.

mod dump;
mod list;
mod proto;
mod rivals;
mod statistics;
mod streams;

use std::fmt;

pub use proto::list_only;
pub use statistics::Statistics;
pub(super) use streams::parse as parse_streams;
pub use streams::{SensorWindows, Stream, Streams, Window};

use super::Fact;
use crate::evidence::{Evidence, Kind};

/// The text dump's list, with the ranges and resolutions of any dump in protobuf.
pub(super) fn from_evidence(evidence: &Evidence) -> Fact<Sensors> {
    let proto = evidence.get(Kind::SensorProto);
    let scales = proto.and_then(|item| proto::scales(item.bytes())).unwrap_or_default();
    let mut fact = super::parse(evidence, Kind::SensorService, |text| list::parse(text, &scales));
    if let (Fact::Known { origin, .. }, Some(proto), [_, ..]) = (&mut fact, proto, &scales[..]) {
        *origin = format!("{origin}, {}", proto.origin());
    }
    fact
}

/// A sensor type, by its number in `android.hardware.Sensor`.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub struct SensorType(pub u32);

macro_rules! sensor_types {
    ($($constant:ident = $number:literal, $name:literal;)*) => {
        #[allow(missing_docs)]
        impl SensorType {
            $(pub const $constant: Self = Self($number);)*
        }

        impl fmt::Display for SensorType {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                match self.0 {
                    $($number => formatter.write_str($name),)*
                    other => write!(formatter, "sensor type {other}"),
                }
            }
        }
    };
}

sensor_types! {
    ACCELEROMETER = 1, "accelerometer";
    MAGNETOMETER = 2, "magnetometer (compass)";
    GYROSCOPE = 4, "gyroscope";
    LIGHT = 5, "light";
    PRESSURE = 6, "barometer";
    PROXIMITY = 8, "proximity";
    GRAVITY = 9, "gravity";
    LINEAR_ACCELERATION = 10, "linear acceleration";
    ROTATION_VECTOR = 11, "rotation vector";
    HUMIDITY = 12, "relative humidity";
    AMBIENT_TEMPERATURE = 13, "ambient temperature";
    MAGNETOMETER_UNCALIBRATED = 14, "uncalibrated magnetometer";
    GAME_ROTATION_VECTOR = 15, "game rotation vector";
    GYROSCOPE_UNCALIBRATED = 16, "uncalibrated gyroscope";
    SIGNIFICANT_MOTION = 17, "significant motion";
    STEP_DETECTOR = 18, "step detector";
    STEP_COUNTER = 19, "step counter";
    GEOMAGNETIC_ROTATION_VECTOR = 20, "geomagnetic rotation vector";
    HEART_RATE = 21, "heart rate";
    TILT_DETECTOR = 22, "tilt detector";
    ACCELEROMETER_UNCALIBRATED = 35, "uncalibrated accelerometer";
    HINGE_ANGLE = 36, "hinge angle";
    ACCELEROMETER_LIMITED_AXES = 38, "limited-axes accelerometer";
    GYROSCOPE_LIMITED_AXES = 39, "limited-axes gyroscope";
    ACCELEROMETER_LIMITED_AXES_UNCALIBRATED = 40, "uncalibrated limited-axes accelerometer";
    GYROSCOPE_LIMITED_AXES_UNCALIBRATED = 41, "uncalibrated limited-axes gyroscope";
    HEADING = 42, "heading";
}

/// When a sensor reports.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReportingMode {
    Continuous,
    OnChange,
    OneShot,
    SpecialTrigger,
}

/// What a sensor declares. `None` is what the source does not show.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sensor {
    /// The dump shows none before Android 5.
    pub kind: Option<SensorType>,
    /// Where no type is shown, the one that its name suggests. That is no proof.
    pub kind_by_name: Option<SensorType>,
    /// When it reports.
    pub mode: Option<ReportingMode>,
    /// The top rate; zero where it declares none.
    pub max_rate_hz: Option<f64>,
    /// The slowest rate, where it declares one.
    pub min_rate_hz: Option<f64>,
    /// The events that its FIFO holds for it alone.
    pub fifo_reserved: Option<u32>,
    /// Whether its events wake the device.
    pub is_wake_up: Option<bool>,
    /// The largest value, in its SI unit.
    pub range: Option<f64>,
    /// The smallest step, in its SI unit.
    pub resolution: Option<f64>,
    /// Its direct channel; the default where it has none.
    pub direct_channel: Option<DirectChannel>,
}

/// A sensor's support for `SensorDirectChannel`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DirectChannel {
    /// The highest rate level; zero for none.
    pub rate_level: u32,
    /// `TYPE_MEMORY_FILE`.
    pub memory_file: bool,
    /// `TYPE_HARDWARE_BUFFER`.
    pub hardware_buffer: bool,
}

/// The sensors that apps see, in the order of the list.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sensors {
    /// The listed sensors.
    pub sensors: Vec<Sensor>,
    /// Whether the list was read to its end.
    pub complete: bool,
}

impl Sensors {
    /// The sensors of a type.
    pub fn of_type(&self, kind: SensorType) -> impl Iterator<Item = &Sensor> {
        self.sensors.iter().filter(move |sensor| sensor.kind == Some(kind))
    }

    /// What `SensorManager.getDefaultSensor` returns: the first with the type's usual wake-up flag.
    pub fn default_of(&self, kind: SensorType) -> Option<&Sensor> {
        let wakes = kind.wakes_by_default();
        self.of_type(kind).find(|sensor| sensor.is_wake_up.is_none_or(|flag| flag == wakes))
    }

    /// Whether a type that is not listed is proven absent.
    pub fn proves_absence(&self) -> bool {
        self.complete && self.sensors.iter().all(|sensor| sensor.kind.is_some())
    }
}

impl SensorType {
    /// Whether the default sensor of this type is a wake-up sensor.
    pub fn wakes_by_default(self) -> bool {
        [Self::PROXIMITY, Self::SIGNIFICANT_MOTION, Self::TILT_DETECTOR, Self::HINGE_ANGLE]
            .contains(&self)
    }
}

#[cfg(test)]
mod tests;
