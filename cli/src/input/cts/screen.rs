// SPDX-License-Identifier: Apache-2.0

//! The default display, from its real metrics as an app sees them.

use conformance_audit::facts::display::{Display, Hdr, Layout, Pixels};
use serde_json::Value;

use super::json::{number, numbers};
use crate::input::xml::Element;

/// `DisplayMetrics.DENSITY_DEFAULT`, at which a density-independent pixel is one pixel.
const BASE_DENSITY: f64 = 160.0;

/// Reads ScreenDeviceInfo, and DisplayDeviceInfo for HDR.
pub fn from_json(info: &Value, displays: &Value) -> Option<Display> {
    let size = |prefix: &str| {
        let side = |name: &str| number(&info[format!("{prefix}{name}_pixels")]);
        Pixels::new(side("width")?, side("height")?)
    };
    let dpi = info["x_dpi"].as_f64().zip(info["y_dpi"].as_f64());
    let mut display =
        display(size("")?, number(&info["density_dpi"])?, dpi, info["screen_size"].as_str());
    display.largest_mode = size("max_physical_");
    display.hdr = hdr(displays);
    Some(display)
}

/// Each built-in HDR panel has a group. Without one the array is empty, or holds an empty group.
fn hdr(displays: &Value) -> Option<Hdr> {
    let groups = displays["hdr_capabilities"].as_array()?;
    let Some(panel) = groups.iter().find(|it| it.as_object().is_none_or(|it| !it.is_empty()))
    else {
        return Some(Hdr::default());
    };
    let names = ["min_luminance", "max_average_luminance", "max_luminance"];
    let luminances = match names.map(|name| panel[name].as_f64()) {
        [Some(least), Some(average), Some(highest)] => Some([least, average, highest]),
        _ => None,
    };
    Some(Hdr { types: numbers(&panel["supported_hdr_types"])?, luminances })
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

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn hdr_is_read_and_an_unknown_group_is_not_its_absence() {
        let read = |groups: Value| hdr(&json!({ "hdr_capabilities": groups }));
        let panel = json!({
            "supported_hdr_types": [2, 3],
            "max_luminance": 900.0, "max_average_luminance": 120.0, "min_luminance": 5.0E-4,
        });
        let expected = Hdr { types: vec![2, 3], luminances: Some([0.0005, 120.0, 900.0]) };
        assert_eq!(read(json!([panel])), Some(expected));
        assert_eq!(
            [read(json!([])), read(json!([{}]))],
            [Some(Hdr::default()), Some(Hdr::default())]
        );
        assert_eq!([read(json!([{ "formats": [2] }])), read(Value::Null)], [None, None]);
    }
}
