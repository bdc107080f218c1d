// SPDX-License-Identifier: Apache-2.0
//! The time after a boot or a service's restart, in which a list may be short for no fault of the
//! build: a service answers before its HAL has come up, or before it has scanned for devices.

use conformance_audit::evidence::Kind;
use conformance_audit::facts::{Fact, Facts, Lookup};

const CAMERA_FACINGS: [&str; 2] = ["android.hardware.camera", "android.hardware.camera.front"];
const ANY_CAMERA: &str = "android.hardware.camera.any";
const TOUCHSCREEN: &str = "android.hardware.touchscreen";
const SENSOR_PREFIX: &str = "android.hardware.sensor.";

/// Makes a list unknown if it lacks hardware that the features promise. Other lists stand, so that
/// a sound device's verdicts do not change at every boot. Returns the sources in doubt.
pub(super) fn doubt_short_lists(
    facts: &mut Facts,
    is_settling: &dyn Fn(Kind) -> bool,
) -> Vec<Kind> {
    let Some(features) = facts.features.value() else {
        return doubt(facts, CAMERA_FACINGS.len(), true, true, is_settling);
    };
    let declares = |name: &str| matches!(features.get(name), Lookup::Present(_));
    let facings = CAMERA_FACINGS.into_iter().filter(|name| declares(name)).count();
    let cameras = facings.max(declares(ANY_CAMERA).into());
    let sensors = features.iter().any(|(name, _)| name.starts_with(SENSOR_PREFIX));
    doubt(facts, cameras, declares(TOUCHSCREEN), sensors, is_settling)
}

fn doubt(
    facts: &mut Facts,
    cameras: usize,
    touchscreen: bool,
    sensors: bool,
    is_settling: &dyn Fn(Kind) -> bool,
) -> Vec<Kind> {
    let cameras = if is_settling(Kind::Camera) { cameras } else { 0 };
    let touchscreen = touchscreen && is_settling(Kind::Input);
    let sensors = sensors && is_settling(Kind::SensorService);
    let Facts { cameras: listed, input, sensors: running, .. } = facts;
    let doubted = [
        doubt_if(listed, "the cameras", |all| all.cameras.len() < cameras).then_some(Kind::Camera),
        doubt_if(input, "the touchscreen", |all| touchscreen && all.touchscreens.is_empty())
            .then_some(Kind::Input),
        doubt_if(running, "the sensors", |all| sensors && all.sensors.is_empty())
            .then_some(Kind::SensorService),
    ];
    doubted.into_iter().flatten().collect()
}

fn doubt_if<T>(fact: &mut Fact<T>, hardware: &str, is_short: impl FnOnce(&T) -> bool) -> bool {
    let is_short = fact.value().is_some_and(is_short);
    if is_short {
        *fact = Fact::unknown(format!("{hardware} may still be starting; another audit follows"));
    }
    is_short
}

#[cfg(test)]
mod tests {
    use conformance_audit::evidence::{Evidence, Item};
    use conformance_audit::facts::cameras::{Camera, Cameras};
    use conformance_audit::facts::input::{InputDevices, Touchscreen};
    use conformance_audit::facts::sensors::{Sensor, Sensors};

    use super::*;

    /// Whether the lists of cameras, touchscreens and sensors stand, with `count` entries each.
    fn standing(features: &str, count: usize) -> [bool; 3] {
        let lines = features.split_whitespace().map(|f| format!("feature:android.hardware.{f}\n"));
        let mut evidence = Evidence::default();
        evidence.insert(Kind::Features, Item::new("pm", String::from_iter(lines)).whole());
        let mut facts = Facts::from_evidence(&evidence);
        let cameras = vec![Camera::default(); count];
        let touchscreens = vec![Touchscreen::default(); count];
        let sensors = vec![Sensor::default(); count];
        facts.cameras = Fact::known(Cameras { cameras, complete: true }, "a dump");
        facts.input = Fact::known(InputDevices { touchscreens, complete: true }, "a dump");
        facts.sensors = Fact::known(Sensors { sensors, complete: true }, "a dump");
        doubt_short_lists(&mut facts, &|_| true);
        let Facts { cameras, input, sensors, .. } = facts;
        [cameras.value().is_some(), input.value().is_some(), sensors.value().is_some()]
    }

    #[test]
    fn only_a_list_that_lacks_promised_hardware_is_doubted() {
        let phone = "camera camera.any camera.front touchscreen sensor.light";
        assert_eq!(standing(phone, 0), [false; 3]);
        assert_eq!(standing(phone, 1), [false, true, true]);
        assert_eq!(standing(phone, 2), [true; 3]);
        assert_eq!(standing("camera.any", 0), [false, true, true]);
        assert_eq!(standing("wifi", 0), [true; 3]);
    }

    #[test]
    fn without_the_features_any_short_list_is_doubted() {
        assert_eq!(standing("", 0), [false; 3]);
    }
}
