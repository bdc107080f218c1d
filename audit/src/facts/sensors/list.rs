// SPDX-License-Identifier: Apache-2.0

//! Parses the sensor list of `dumpsys sensorservice`, in its layouts up to 4.4, 5 to 6, and from 7.

use std::collections::BTreeMap;

use super::proto::Scale;
use super::{DirectChannel, ReportingMode, Sensor, SensorType, Sensors};
use crate::facts::{Output, Parsed};
use crate::text::{after, leading_number, number_after};

/// The service lists two sensors of its own that apps never see: `_cgy` and `_gbs`.
const DEBUG_HANDLES: [u32; 2] = [0x5f63_6779, 0x5f67_6273];

/// Virtual devices' sensors count up from here. The service's fused ones lie far above.
const RUNTIME_HANDLES: std::ops::RangeInclusive<u32> = 0x5f00_0000..=0x5f00_ffff;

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

/// Whether `SensorManager.getSensorList` has the sensor.
fn is_seen_by_apps(handle: u32, is_dynamic: bool) -> bool {
    !is_dynamic && !DEBUG_HANDLES.contains(&handle) && !RUNTIME_HANDLES.contains(&handle)
}

/// `scales` supplies each sensor's range and resolution, which the text lacks.
pub(super) fn parse(output: Output, scales: &[Scale]) -> Parsed<Sensors> {
    if output.text.lines().any(|line| line.trim() == "No Sensors on the device") {
        return Ok(Sensors { sensors: vec![], complete: true });
    }
    let (mut entries, complete) = entries(output.text)?;
    entries.retain(|entry| is_seen_by_apps(entry.handle, entry.is_dynamic));
    let scales: BTreeMap<_, _> = scales.iter().map(|it| ((it.handle, Some(it.kind)), it)).collect();
    let scaled = |entry: Entry| match scales.get(&(entry.handle, entry.sensor.kind)) {
        Some(scale) => Sensor { range: scale.range, resolution: scale.resolution, ..entry.sensor },
        None => entry.sensor,
    };
    Ok(Sensors { sensors: entries.into_iter().map(scaled).collect(), complete })
}

/// The entries, and whether all of the list was read and understood.
pub(super) fn entries(text: &str) -> Parsed<(Vec<Entry<'_>>, bool)> {
    let list = after(text, "Sensor List:").ok_or("shows no sensor list")?;
    let mut entries: Vec<Entry> = Vec::new();
    let (mut understood, mut ended) = (true, false);
    for line in list.split_inclusive('\n').filter(|line| line.ends_with('\n')).map(str::trim) {
        if let Some(entry) = entry(line) {
            entries.push(entry);
        } else if LIST_ENDS.iter().any(|end| line.contains(end)) {
            ended = true;
            break;
        } else if line.starts_with("0x") || line.contains("ver: ") || line.contains("version=") {
            understood = false;
        } else if let Some(last) = entries.last_mut() {
            read_details(line, &mut last.sensor);
            last.is_dynamic |= line.contains(" dynamic,");
        } else {
            understood &= line.is_empty();
        }
    }
    match entries[..] {
        [] if !understood => Err("has a sensor list in a layout that is not understood"),
        [] if !ended => Err("is cut off before the first sensor"),
        _ => Ok((entries, understood && ended)),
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
            "minRate" => sensor.min_rate_hz = leading_number(value).filter(|hz| *hz >= 0.0),
            "maxRate" => sensor.max_rate_hz = leading_number(value).filter(|hz| *hz >= 0.0),
            "minDelay" => sensor.max_rate_hz = Some(0.0),
            "no batching" => sensor.fifo_reserved = Some(0),
            "FIFO (max,reserved)" => sensor.fifo_reserved = number_after(value, ","),
            "wakeUp" | "non-wakeUp" => sensor.is_wake_up = Some(name == "wakeUp"),
            _ => {}
        }
    }
}
