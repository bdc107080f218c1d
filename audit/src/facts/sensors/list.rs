// SPDX-License-Identifier: Apache-2.0

//! Parses the sensor list of `dumpsys sensorservice`, in its layouts up to 4.4, 5 to 6, and from 7.

use super::{DirectChannel, ReportingMode, Sensor, SensorType, Sensors};
use crate::facts::{Output, Parsed};
use crate::text::{after, leading_number, number_after};

/// The service lists two sensors of its own that apps never see: `_cgy` and `_gbs`.
const DEBUG_HANDLES: [u32; 2] = [0x5f63_6779, 0x5f67_6273];

/// How the line after the list starts, or what it holds.
const LIST_ENDS: [&str; 4] =
    ["Fusion States:", "9-axis fusion", " h/w sensors:", "Active sensors:"];

/// A sensor with what ties it to the rest of the dump.
pub(super) struct Entry<'a> {
    pub handle: u32,
    pub name: &'a str,
    pub sensor: Sensor,
    /// One that was plugged in, which `getSensorList` leaves out.
    is_dynamic: bool,
    /// Android 6 prints the recent events in the list.
    pub events: Option<&'a str>,
}

pub(in crate::facts) fn parse(output: Output) -> Parsed<Sensors> {
    if output.text.lines().any(|line| line.trim() == "No Sensors on the device") {
        return Ok(Sensors { sensors: vec![], complete: true });
    }
    let (entries, complete) = entries(output.text)?;
    let seen_by_apps = entries
        .into_iter()
        .filter(|entry| !entry.is_dynamic && !DEBUG_HANDLES.contains(&entry.handle));
    Ok(Sensors { sensors: seen_by_apps.map(|entry| entry.sensor).collect(), complete })
}

/// The entries, and whether all of the list was read and understood.
pub(super) fn entries(text: &str) -> Parsed<(Vec<Entry<'_>>, bool)> {
    let list = after(text, "Sensor List:").ok_or("shows no sensor list")?;
    let mut entries: Vec<Entry> = Vec::new();
    let mut understood = true;
    for line in list.split_inclusive('\n').filter(|line| line.ends_with('\n')).map(str::trim) {
        if let Some(entry) = entry(line) {
            entries.push(entry);
        } else if LIST_ENDS.iter().any(|end| line.contains(end)) {
            return Ok((entries, understood));
        } else if line.contains("ver: ") || line.contains("version=") {
            understood = false;
        } else if let Some(last) = entries.last_mut() {
            read_details(line, &mut last.sensor);
            last.is_dynamic |= line.contains(" dynamic,");
        }
    }
    if entries.is_empty() {
        Err("is cut off before the first sensor")
    } else {
        Ok((entries, false))
    }
}

/// Reads `0x1f`, or handle zero, which `%#010x` prints as ten zeros.
pub(super) fn handle(word: &str) -> Option<u32> {
    let word = word.trim();
    let digits = word.strip_prefix("0x").or((word == "0000000000").then_some("0"))?;
    u32::from_str_radix(digits, 16).ok()
}

fn entry(line: &str) -> Option<Entry<'_>> {
    let (first, fields) = line.split_once('|')?;
    let mut sensor = Sensor::default();
    let leading = first.split_once(')').and_then(|(word, name)| Some((handle(word)?, name)));
    let (handle, name) = match leading {
        Some(leading) => {
            let kind = after(fields, "type:")?.split('|').next()?.rsplit('(').next()?;
            sensor.kind = Some(SensorType(leading_number(kind)?));
            // Direct channels came with the flags column, and have a line only where present.
            sensor.direct_channel = fields.contains("flags: ").then(DirectChannel::default);
            leading
        }
        None => {
            let handle = fields.split('|').find_map(handle)?;
            sensor.kind = number_after(fields, " type=").map(SensorType);
            sensor.kind_by_name = sensor.kind.is_none().then(|| kind_by_name(first)).flatten();
            read_details(fields, &mut sensor);
            (handle, first)
        }
    };
    Some(Entry {
        handle,
        name: name.trim(),
        sensor,
        is_dynamic: false,
        events: after(fields, " events = <"),
    })
}

fn kind_by_name(name: &str) -> Option<SensorType> {
    let name = name.to_lowercase();
    let is_derived =
        ["linear", "corrected", "uncalibrated", "rotation"].iter().any(|word| name.contains(word));
    let words = [
        ("accel", SensorType::ACCELEROMETER),
        ("magnet", SensorType::MAGNETOMETER),
        ("gyro", SensorType::GYROSCOPE),
        ("pressure", SensorType::PRESSURE),
        ("barometer", SensorType::PRESSURE),
    ];
    words.into_iter().find(|(word, _)| !is_derived && name.contains(word)).map(|(_, kind)| kind)
}

fn read_details(line: &str, sensor: &mut Sensor) {
    if let Some(rate_level) = number_after(line, "highest rate level =") {
        let (memory_file, hardware_buffer) = (line.contains("ashmem"), line.contains("gralloc"));
        sensor.direct_channel = Some(DirectChannel { rate_level, memory_file, hardware_buffer });
    }
    for field in line.split('|').map(str::trim) {
        let (name, value) = field.split_once('=').unwrap_or((field, ""));
        match name.trim_end() {
            "continuous" => sensor.mode = Some(ReportingMode::Continuous),
            "on-change" => sensor.mode = Some(ReportingMode::OnChange),
            "one-shot" => sensor.mode = Some(ReportingMode::OneShot),
            "special-trigger" => sensor.mode = Some(ReportingMode::SpecialTrigger),
            "minRate" => sensor.min_rate_hz = leading_number(value),
            "maxRate" => sensor.max_rate_hz = leading_number(value),
            "minDelay" => sensor.max_rate_hz = Some(0.0),
            "no batching" => sensor.fifo_reserved = Some(0),
            "FIFO (max,reserved)" => sensor.fifo_reserved = number_after(value, ","),
            "wakeUp" | "non-wakeUp" => sensor.is_wake_up = Some(name == "wakeUp"),
            _ => {}
        }
    }
}
