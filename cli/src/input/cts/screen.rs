// SPDX-License-Identifier: Apache-2.0

//! The default display, from its real metrics as an app sees them.

use conformance_audit::facts::display::{Display, Layout, Pixels};
use serde_json::Value;

use super::json::number;
use crate::input::xml::Element;

/// `DisplayMetrics.DENSITY_DEFAULT`, at which a density-independent pixel is one pixel.
const BASE_DENSITY: f64 = 160.0;

/// Reads ScreenDeviceInfo.
pub fn from_json(info: &Value) -> Option<Display> {
    let size = |prefix: &str| {
        let side = |name: &str| number(&info[format!("{prefix}{name}_pixels")]);
        Pixels::new(side("width")?, side("height")?)
    };
    let dpi = info["x_dpi"].as_f64().zip(info["y_dpi"].as_f64());
    let mut display =
        display(size("")?, number(&info["density_dpi"])?, dpi, info["screen_size"].as_str());
    display.largest_mode = size("max_physical_");
    Some(display)
}

/// Reads the `DeviceInfo` element of results up to Android 6.0.
pub fn from_xml(info: &Element) -> Option<Display> {
    let screen = info.child("Screen")?;
    let (width, height) = screen.attribute("resolution")?.split_once('x')?;
    let size = Pixels::new(width.parse().ok()?, height.parse().ok()?)?;
    let scale: f64 = screen.attribute("screen_density")?.parse().ok()?;
    let dots = |name| info.child("BuildInfo")?.attribute(name)?.parse().ok();
    let density = (scale * BASE_DENSITY).round() as u32;
    (density > 0).then(|| {
        display(size, density, dots("Xdpi").zip(dots("Ydpi")), screen.attribute("screen_size"))
    })
}

/// CTS is run on a device as it ships, so what apps see is the device's own size and density.
fn display(size: Pixels, density: u32, dpi: Option<(f64, f64)>, layout: Option<&str>) -> Display {
    let mut display = Display::default();
    (display.size, display.logical_size) = (Some(size), Some(size));
    display.density = Some(density).filter(|density| *density > 0);
    display.logical_density = display.density;
    display.dpi = dpi;
    display.layout = match layout {
        Some("small") => Some(Layout::Small),
        Some("normal") => Some(Layout::Normal),
        Some("large") => Some(Layout::Large),
        Some("xlarge") => Some(Layout::XLarge),
        _ => None,
    };
    display
}
