// SPDX-License-Identifier: Apache-2.0

//! The cameras that `dumpsys media.camera` lists, with what each says about itself.

mod metadata;
mod modes;
#[cfg(test)]
mod tests;

pub use super::scan::Size;
use super::scan::filled_lines;
use super::{Output, Parsed};
pub use modes::CameraModes;
pub(crate) use modes::Modes;

/// Which way a camera looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facing {
    /// Away from the user.
    Back,
    /// At the user.
    Front,
    /// Not fixed to the device.
    External,
    /// A value that Android does not define.
    Invalid,
}

/// `android.info.supportedHardwareLevel`, from the least capable to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// A HAL 1 camera behind the framework's shim.
    Legacy,
    /// Limited, less some sensor and lens data.
    External,
    /// The base level of a HAL 3 camera.
    Limited,
    /// Per-frame manual control.
    Full,
    /// Full, with reprocessing and RAW.
    Level3,
}

/// One camera. `None` means that the source does not say.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Camera {
    /// The id that apps open it by.
    pub id: String,
    /// Which way it looks.
    pub facing: Option<Facing>,
    /// Degrees clockwise that turn its image upright on the screen's natural orientation.
    pub orientation: Option<i32>,
    /// Whether it has a flash.
    pub flash: Option<bool>,
    /// Whether its lens can move to focus.
    pub autofocus: Option<bool>,
    /// Its camera2 hardware level.
    pub level: Option<Level>,
    /// `android.request.availableCapabilities`, named as in `RAW` or `MANUAL_SENSOR`.
    pub capabilities: Option<Vec<String>>,
    /// The pixel array, or for a HAL 1 camera the largest picture.
    pub resolution: Option<Size>,
    /// The HAL pixel formats of its camera2 output streams.
    pub output_formats: Option<Vec<u32>>,
    /// Whether its timestamps share the sensors' clock.
    pub realtime_timestamps: Option<bool>,
    /// The preview formats of the older Camera API, as in `yuv420sp`.
    pub preview_formats: Option<Vec<String>>,
}

impl Camera {
    pub(crate) fn has_capability(&self, name: &str) -> Option<bool> {
        self.capabilities.as_ref().map(|list| list.iter().any(|capability| capability == name))
    }

    /// Takes one line of the camera's summary, or of its HAL 1 parameters.
    fn read_pair(&mut self, key: &str, value: &str) {
        let list = || value.split(',').map(str::trim);
        match key {
            "Facing" => self.facing = Some(facing(value)),
            "Orientation" => self.orientation = value.parse().ok(),
            "Has a flash unit" => self.flash = value.parse().ok(),
            "Device version" if value == "0x100" => self.describe_as_legacy(),
            "flash-mode-values" => self.flash = Some(list().any(|mode| mode != "off")),
            "focus-mode-values" => self.autofocus = Some(list().any(|mode| mode == "auto")),
            "picture-size-values" => {
                self.resolution = list().filter_map(Size::parse).max_by_key(|size| size.pixels());
            }
            "preview-format-values" => {
                self.preview_formats = Some(list().map(str::to_owned).collect());
                // Parameters are sorted, so a flash would have been named by now.
                self.flash.get_or_insert(false);
            }
            _ => {}
        }
    }

    fn describe_as_legacy(&mut self) {
        self.level = Some(Level::Legacy);
        self.capabilities = Some(vec!["BACKWARD_COMPATIBLE".to_owned()]);
    }
}

/// The cameras of a device, in the order of the source.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cameras {
    /// The cameras seen.
    pub cameras: Vec<Camera>,
    /// Whether there is no other.
    pub complete: bool,
}

/// More than any device has. It keeps the search by id cheap on a hostile dump.
const MAX_CAMERAS: usize = 256;

impl Cameras {
    /// Reads the layouts of Android 4.2 to 7.1 (one HAL module) and of 8.0 on (providers).
    pub(super) fn parse(output: Output) -> Parsed<Self> {
        let mut cameras: Vec<Camera> = Vec::new();
        let mut hal1_only: Vec<bool> = Vec::new();
        let mut count = None;
        let mut current = None;
        let mut ended = false;
        let mut virtual_ids = std::collections::BTreeSet::new();
        let mut lines = filled_lines(output);
        while let Some(line) = lines.next() {
            if let Some((id, hal1)) = header(line) {
                // From Android 15 a virtual device can add cameras, which other apps do not see.
                virtual_ids.extend(line.contains("/virtual/").then_some(id));
                current = cameras.iter().position(|camera| camera.id == id);
                if current.is_none() {
                    if cameras.len() == MAX_CAMERAS {
                        return Err("lists too many cameras");
                    }
                    current = Some(cameras.len());
                    cameras.push(Camera { id: id.to_owned(), ..Camera::default() });
                    hal1_only.push(true);
                }
                if let Some(only) = current.and_then(|index| hal1_only.get_mut(index)) {
                    *only &= hal1;
                }
            } else if line.starts_with("== Vendor tags") {
                ended = true;
                break;
            } else if ends_static_information(line) {
                current = None;
            } else if let Some(camera) = current.and_then(|index| cameras.get_mut(index)) {
                if line.starts_with("android.") {
                    metadata::read_entry(camera, line, &mut lines);
                } else if let Some((key, value)) = line.split_once(": ") {
                    camera.read_pair(key, value);
                }
            } else if let Some(number) = line.strip_prefix("Number of camera devices: ") {
                count = number.parse::<usize>().ok();
            } else if line.starts_with("No camera module available") {
                count = Some(0);
            }
        }
        // A provider lists a camera once per HAL version, so only the end shows that 1.0 is all.
        for (camera, _) in cameras.iter_mut().zip(hal1_only).filter(|(_, only)| ended && *only) {
            camera.describe_as_legacy();
        }
        let complete = cameras.len() >= count.ok_or("gives no number of cameras")?;
        cameras.retain(|camera| !virtual_ids.contains(camera.id.as_str()));
        Ok(Self { cameras, complete })
    }
}

/// The id in a camera's heading, and whether a provider serves it as HAL 1.0.
fn header(line: &str) -> Option<(&str, bool)> {
    if let Some(rest) = line.strip_prefix("== Camera HAL device ") {
        let (name, version) = rest.strip_suffix(" static information: ==")?.split_once(' ')?;
        return Some((name.splitn(3, '/').nth(2)?, version == "(v1.0)"));
    }
    let (id, rest) = line.strip_prefix("Camera ")?.split_once(' ')?;
    (matches!(rest, "static information:" | "information:") && id.parse::<u32>().is_ok())
        .then_some((id, false))
}

/// What follows these lines describes a session or a part of a logical camera.
fn ends_static_information(line: &str) -> bool {
    line.starts_with("==")
        || line.starts_with("Physical camera ")
        || (line.starts_with("Device ") && (line.contains("is open") || line.contains("is closed")))
}

fn facing(value: &str) -> Facing {
    match value.to_ascii_uppercase().as_str() {
        "BACK" => Facing::Back,
        "FRONT" => Facing::Front,
        "EXTERNAL" => Facing::External,
        _ => Facing::Invalid,
    }
}
