// SPDX-License-Identifier: Apache-2.0

//! Reads each sensor's range and resolution from `dumpsys sensorservice --proto`
//! (frameworks/base/core/proto/android/service/sensor_service.proto).
//!
//! Four fields of one message do not earn a protobuf crate its place in the device's binary.

use super::SensorType;

/// `SensorServiceProto.sensors`, `SensorListProto.sensors`, and the fields of `SensorProto`.
const LIST: u64 = 3;
const SENSOR: u64 = 1;
const HANDLE: u64 = 1;
const TYPE: u64 = 6;
const MAX_VALUE: u64 = 22;
const RESOLUTION: u64 = 23;

/// What one sensor can measure.
pub(super) struct Scale {
    pub handle: u32,
    pub kind: SensorType,
    pub range: Option<f64>,
    pub resolution: Option<f64>,
}

enum Value<'a> {
    Integer(u64),
    Float(f32),
    Bytes(&'a [u8]),
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(10).position(|byte| byte & 0x80 == 0)? + 1;
    let digits = bytes.split_off(..length)?;
    Some(digits.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

/// Takes the next field off a message, with its number.
fn field<'a>(bytes: &mut &'a [u8]) -> Option<(u64, Value<'a>)> {
    let tag = varint(bytes)?;
    let value = match tag & 7 {
        0 => Value::Integer(varint(bytes)?),
        1 => Value::Bytes(bytes.split_off(..8)?),
        2 => {
            let length = usize::try_from(varint(bytes)?).ok()?;
            Value::Bytes(bytes.split_off(..length)?)
        }
        5 => Value::Float(f32::from_le_bytes(bytes.split_off(..4)?.try_into().ok()?)),
        _ => return None,
    };
    Some((tag >> 3, value))
}

/// The list's field as it stands in the dump, and its content.
fn list(mut dump: &[u8]) -> Option<(&[u8], &[u8])> {
    loop {
        let before = dump;
        if let (LIST, Value::Bytes(list)) = field(&mut dump)? {
            return Some((&before[..before.len() - dump.len()], list));
        }
    }
}

fn scale(mut sensor: &[u8]) -> Option<Scale> {
    let mut scale = Scale { handle: 0, kind: SensorType(0), range: None, resolution: None };
    let figure = |value: f32| value.is_finite().then_some(f64::from(value));
    while !sensor.is_empty() {
        match field(&mut sensor)? {
            (HANDLE, Value::Integer(handle)) => scale.handle = handle as u32,
            (TYPE, Value::Integer(kind)) => scale.kind = SensorType(kind as u32),
            (MAX_VALUE, Value::Float(range)) => scale.range = figure(range),
            (RESOLUTION, Value::Float(step)) => scale.resolution = figure(step),
            _ => {}
        }
    }
    Some(scale)
}

pub(super) fn scales(dump: &[u8]) -> Option<Vec<Scale>> {
    let (mut list, mut scales) = (list(dump)?.1, Vec::new());
    while !list.is_empty() {
        let (SENSOR, Value::Bytes(sensor)) = field(&mut list)? else { return None };
        scales.push(scale(sensor)?);
    }
    Some(scales)
}

/// Cuts the output of `dumpsys sensorservice --proto` down to its list of sensors. The rest holds
/// readings and package names. `None` if it has no list that can be read.
pub fn list_only(dump: &[u8]) -> Option<&[u8]> {
    scales(dump).and(list(dump)).map(|(field, _)| field)
}
