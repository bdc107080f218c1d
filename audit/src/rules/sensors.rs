// SPDX-License-Identifier: Apache-2.0

//! Sensors (CDD 7.3), and what their rules share.

pub(super) mod axes;
pub(super) mod composites;
pub(super) mod features;
pub(super) mod high_fidelity;
pub(super) mod limits;
pub(super) mod probed;
pub(super) mod streams;

use super::prelude::*;
use crate::facts::sensors::{Sensor, SensorType};

/// CTS's slack on every declared range and rate.
const SLACK: f64 = 0.1;

/// Whether a sensor of the type is listed.
fn is_listed(device: &Device, kind: SensorType) -> Result<bool, Stop> {
    let sensors = device.fact(&device.facts.sensors)?;
    match sensors.of_type(kind).next() {
        Some(_) => Ok(true),
        None if sensors.proves_absence() => Ok(false),
        None if sensors.complete => Err(unknown("this release's sensor list shows no types")),
        None => Err(unknown("the sensor list is cut off")),
    }
}

/// The sensor that apps get for a type, if any.
fn default_sensor<'a>(device: &Device<'a>, kind: SensorType) -> Result<Option<&'a Sensor>, Stop> {
    is_listed(device, kind)?;
    let sensors = device.fact(&device.facts.sensors)?;
    match sensors.default_of(kind) {
        None if !sensors.complete => Err(unknown("the sensor list is cut off")),
        found => Ok(found),
    }
}

/// Stops as not applicable unless sensors of all the types are listed.
fn only_with_sensors(device: &Device, kinds: &[SensorType]) -> Result<(), Stop> {
    kinds.iter().try_for_each(|kind| {
        only_if(is_listed(device, *kind)?, &format!("there is no {kind} sensor"))
    })
}

#[cfg(test)]
mod samples {
    use crate::facts::Fact;
    use crate::facts::sensors::{Sensor, SensorType, Sensors};
    use crate::testing::Sample;

    pub fn sensor(kind: SensorType) -> Sensor {
        Sensor { kind: Some(kind), ..Sensor::default() }
    }

    pub fn with_sensors(sample: Sample, sensors: impl IntoIterator<Item = Sensor>) -> Sample {
        let sensors = Sensors { sensors: sensors.into_iter().collect(), complete: true };
        sample.edit(move |facts| facts.sensors = Fact::known(sensors.clone(), "sensor list"))
    }
}
