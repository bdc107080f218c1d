// SPDX-License-Identifier: Apache-2.0

//! Entries of a camera's static metadata, as libcamera_metadata dumps them.

use super::{Camera, Level, facing};
use crate::facts::scan::Size;

type Reader = fn(&mut Camera, &[&str]);

/// Takes the entry that `heading` opens, such as `android.lens.facing (80005): byte[1]`.
/// Its values follow in bracketed rows. An entry that is cut short is left out.
pub(super) fn read_entry<'a>(
    camera: &mut Camera,
    heading: &str,
    lines: &mut (impl Iterator<Item = &'a str> + Clone),
) {
    let Some((tag, rest)) = heading.split_once(' ') else { return };
    let Some(read) = reader(tag) else { return };
    if let Some(values) = entry_values(rest, lines) {
        read(camera, &values);
    }
}

/// The values of the entry whose heading ends in `rest`, unless it is cut short.
pub(super) fn entry_values<'a>(
    rest: &str,
    lines: &mut (impl Iterator<Item = &'a str> + Clone),
) -> Option<Vec<&'a str>> {
    let count: usize = rest.rsplit_once('[')?.1.strip_suffix(']')?.parse().ok()?;
    let mut values = Vec::new();
    while let Some(row) = lines.clone().next().and_then(|line| line.strip_prefix('[')) {
        values.extend(row.trim_end_matches(']').split_ascii_whitespace());
        lines.next();
    }
    (values.len() == count).then_some(values)
}

fn reader(tag: &str) -> Option<Reader> {
    Some(match tag.strip_prefix("android.")? {
        "lens.facing" => |camera, values| camera.facing = values.first().map(|name| facing(name)),
        "sensor.orientation" => |camera, values| {
            camera.orientation = values.first().and_then(|degrees| degrees.parse().ok());
        },
        "flash.info.available" => |camera, values| {
            camera.flash = match values {
                ["TRUE" | "1"] => Some(true),
                ["FALSE" | "0"] => Some(false),
                _ => None,
            };
        },
        // CTS takes a lens that focuses nearer than infinity for autofocus.
        "lens.info.minimumFocusDistance" => |camera, values| {
            let dioptres = values.first().and_then(|value| value.parse::<f32>().ok());
            camera.autofocus = dioptres.map(|dioptres| dioptres > 0.0);
        },
        "control.afAvailableModes" => |camera, values| {
            camera.autofocus.get_or_insert(values.iter().any(|mode| matches!(*mode, "1" | "AUTO")));
        },
        "info.supportedHardwareLevel" => |camera, values| camera.level = level(values),
        "request.availableCapabilities" => |camera, values| {
            // A list of bare numbers must not read as one without any capability.
            let is_named = values.iter().any(|name| name.parse::<u8>().is_err());
            camera.capabilities = (is_named || values.is_empty())
                .then(|| values.iter().map(|name| (*name).to_owned()).collect());
        },
        "sensor.info.pixelArraySize" | "sensor.info.pixelArraySizeMaximumResolution" => {
            read_pixel_array
        }
        "sensor.info.timestampSource" => |camera, values| {
            camera.realtime_timestamps = match values {
                ["REALTIME" | "1"] => Some(true),
                ["UNKNOWN" | "0"] => Some(false),
                _ => None,
            };
        },
        "scaler.availableStreamConfigurations" => read_streams,
        _ => return None,
    })
}

fn level(values: &[&str]) -> Option<Level> {
    match values {
        ["LEGACY"] => Some(Level::Legacy),
        ["EXTERNAL"] => Some(Level::External),
        ["LIMITED"] => Some(Level::Limited),
        ["FULL"] => Some(Level::Full),
        ["3"] => Some(Level::Level3),
        _ => None,
    }
}

fn read_pixel_array(camera: &mut Camera, values: &[&str]) {
    let [width, height] = values else { return };
    let (Ok(width), Ok(height)) = (width.parse(), height.parse()) else { return };
    let sizes = camera.resolution.into_iter().chain([Size { width, height }]);
    camera.resolution = sizes.max_by_key(|size| size.pixels());
}

/// Each stream is a format, a width, a height and a direction.
fn read_streams(camera: &mut Camera, values: &[&str]) {
    let mut formats: Vec<u32> = values
        .chunks(4)
        .filter_map(|stream| match stream {
            [format, _, _, "OUTPUT" | "0"] => format.parse().ok(),
            _ => None,
        })
        .collect();
    formats.sort_unstable();
    formats.dedup();
    camera.output_formats = Some(formats);
}
