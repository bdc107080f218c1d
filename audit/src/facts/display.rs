// SPDX-License-Identifier: Apache-2.0

//! Parses `dumpsys display`, `wm size` and `wm density`.

use super::{Output, Parsed};
use crate::text::{after, leading_number, lines, number_after};

/// A size in pixels, whichever way the screen is turned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pixels {
    /// The shorter side.
    pub short: u32,
    /// The longer side.
    pub long: u32,
}

impl Pixels {
    /// The size of a width and a height; `None` if either is zero.
    pub fn new(width: u32, height: u32) -> Option<Self> {
        (width > 0 && height > 0)
            .then_some(Self { short: width.min(height), long: width.max(height) })
    }
}

/// The size class in `Configuration.screenLayout`.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layout {
    Small,
    Normal,
    Large,
    XLarge,
}

/// The default display. `None` is what the source does not show.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Display {
    /// The panel's current mode.
    pub size: Option<Pixels>,
    /// The density that the device ships with.
    pub density: Option<u32>,
    /// Physical pixels per inch, across and down.
    pub dpi: Option<(f64, f64)>,
    /// The size that apps see, which a television's cap or `wm size` can change.
    pub logical_size: Option<Pixels>,
    /// The density that apps see, which the user can change.
    pub logical_density: Option<u32>,
    /// The shortest side that is left for an app beside the system bars, in logical pixels.
    pub smallest_app_side: Option<u32>,
    /// The size class, where the source states it.
    pub layout: Option<Layout>,
    /// The tallest mode of any display.
    pub largest_mode: Option<Pixels>,
    /// Whether the device has another built-in panel, as a foldable does.
    pub has_other_panel: bool,
    /// What it says of high dynamic range.
    pub hdr: Option<Hdr>,
    /// Whether it is lit.
    pub is_on: Option<bool>,
}

/// `Display.HdrCapabilities`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Hdr {
    /// 1 is Dolby Vision, 2 HDR10, 3 HLG and 4 HDR10+.
    pub types: Vec<u32>,
    /// The least, the highest average and the highest luminance, in cd/m².
    pub luminances: Option<[f64; 3]>,
}

pub(super) fn parse(output: Output) -> Parsed<Display> {
    let starting = |start: &'static str| {
        lines(output.text).map(str::trim).filter_map(move |line| line.strip_prefix(start))
    };
    let devices = starting("DisplayDeviceInfo{").filter_map(|line| after(line, "\": "));
    let panels: Vec<&str> = devices.filter(|line| !line.contains("type VIRTUAL")).collect();
    let first_logical = starting("mBaseDisplayInfo=DisplayInfo{").next();
    let panel = default_panel(&panels, first_logical).ok_or("shows no default display")?;
    let logical = starting("mOverrideDisplayInfo=DisplayInfo{").next().unwrap_or("");
    let logical = if logical.ends_with('}') { logical } else { "" };
    let size_after = |marker| pixels(after(logical, marker)?);
    Ok(Display {
        size: panel.split(", ").find_map(pixels),
        density: density(panel),
        dpi: dpi(panel),
        logical_size: size_after(" real "),
        logical_density: density(logical),
        smallest_app_side: size_after(" smallest app ").map(|size| size.short),
        layout: None,
        largest_mode: panels.iter().flat_map(|panel| modes(panel)).max_by_key(|mode| mode.long),
        has_other_panel: panels.iter().filter(|line| may_be_built_in(line)).count() > 1,
        hdr: hdr(panel),
        is_on: after(panel, ", state ").map(|state| state.starts_with("ON,")),
    })
}

/// From Android 13 every physical display is flagged as allowed to be the default.
fn may_be_built_in(panel: &str) -> bool {
    panel.contains("DEFAULT_DISPLAY") && !panel.contains("type EXTERNAL")
}

/// The panel behind logical display 0, which the dump lists first. Failing that, the lit one.
fn default_panel<'a>(panels: &[&'a str], first_logical: Option<&str>) -> Option<&'a str> {
    fn quoted<'a>(line: &'a str, marker: &str) -> Option<&'a str> {
        Some(after(line, marker)?.split_once('"')?.0)
    }
    let id = first_logical.and_then(|line| quoted(line, ", uniqueId \""));
    let named = panels.iter().find(|line| id.is_some() && quoted(line, "uniqueId=\"") == id);
    let built_in = || panels.iter().filter(|line| may_be_built_in(line));
    let lit = || built_in().find(|line| line.contains(", state ON"));
    let flagged = || panels.iter().find(|line| line.contains("DEFAULT_DISPLAY"));
    named.or_else(lit).or_else(|| built_in().next()).or_else(flagged).copied()
}

/// Reads `W x H` or `WxH`.
fn pixels(text: &str) -> Option<Pixels> {
    let (width, height) = text.split_once('x')?;
    Pixels::new(width.trim().parse().ok()?, leading_number(height)?)
}

fn density(line: &str) -> Option<u32> {
    number_after(line, ", density ").filter(|density| *density > 0)
}

fn dpi(panel: &str) -> Option<(f64, f64)> {
    let field = panel.split(", ").find_map(|field| field.strip_suffix(" dpi"))?;
    let (across, down) = field.split_once(" x ")?;
    Some((leading_number(across)?, leading_number(down)?))
}

fn modes(panel: &str) -> impl Iterator<Item = Pixels> {
    let modes = panel.split(" width=").skip(1);
    modes.filter_map(|mode| Pixels::new(leading_number(mode)?, number_after(mode, "height=")?))
}

fn hdr(panel: &str) -> Option<Hdr> {
    let (types, rest) = after(panel, "mSupportedHdrTypes=[")?.split_once(']')?;
    let names = ["mMinLuminance=", "mMaxAverageLuminance=", "mMaxLuminance="];
    let luminances = match names.map(|name| number_after(rest, name)) {
        [Some(least), Some(average), Some(highest)] => Some([least, average, highest]),
        _ => None,
    };
    Some(Hdr { types: types.split(',').filter_map(leading_number).collect(), luminances })
}

/// Reads the lines of `wm size`, `wm density` or both.
pub(super) fn parse_wm(output: Output) -> Parsed<Display> {
    // A last line without its end counts only if a cut cannot have left a plausible number.
    let field = |name| after(output.text, name).and_then(|rest| rest.split_inclusive('\n').next());
    let size = |name| {
        let line = field(name)?;
        pixels(line).filter(|size| line.ends_with('\n') || size.short.saturating_mul(3) > size.long)
    };
    let density = |name| {
        let line = field(name)?;
        leading_number(line)
            .filter(|density| *density >= if line.ends_with('\n') { 1 } else { 100 })
    };
    let display = Display {
        size: size("Physical size:"),
        logical_size: size("Override size:"),
        density: density("Physical density:"),
        logical_density: density("Override density:"),
        ..Display::default()
    };
    if display == Display::default() { Err("shows no size or density") } else { Ok(display) }
}

/// The pixels per inch of a wall-sized television.
pub(crate) const LEAST_REAL_DPI: f64 = 10.0;

impl Display {
    /// Whether apps are laid out as on a phone, under 600 dp wide; or may be, for all that is seen.
    pub(crate) fn has_phone_layout(&self) -> bool {
        let is_narrow =
            |(size, density): (Pixels, u32)| u64::from(size.short) * 160 < u64::from(density) * 600;
        self.size.zip(self.density).is_none_or(is_narrow)
    }

    /// Whether a pixel measures a millimetre, as when the driver gives its pixels for its size.
    pub(crate) fn has_placeholder_dpi(&self) -> bool {
        self.dpi
            .is_some_and(|(across, down)| [across, down].iter().all(|it| (it - 25.4).abs() < 0.01))
    }

    /// Joins what `wm size` and `wm density` show.
    pub(super) fn with_density_of(self, other: &Self) -> Self {
        Self { density: other.density, logical_density: other.logical_density, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::saved;

    const DUMP: &str = "Display Devices: size=3
  DisplayDeviceInfo{\"Cast\": uniqueId=\"virtual:a\", 4000 x 4000, density 1, type VIRTUAL}
  DisplayDeviceInfo{\"Inner\": uniqueId=\"local:1\", 2208 x 1840, supportedModes [{id=1, width=2208, \
    height=1840, fps=60.0}], density 420, state OFF, FLAG_ALLOWED_TO_BE_DEFAULT_DISPLAY}
  DisplayDeviceInfo{\"Outer, 1 x 1\": uniqueId=\"local:2\", 1080 x 2092, hdrCapabilities \
    HdrCapabilities{mSupportedHdrTypes=[2, 3], mMaxLuminance=800.0, mMaxAverageLuminance=120.0, \
    mMinLuminance=0.5}, density 400, 408.5 x 409.0 dpi, state ON, FLAG_ALLOWED_TO_BE_DEFAULT_DISPLAY}
    mOverrideDisplayInfo=DisplayInfo{\"Outer\", real 2092 x 1080, smallest app 1080 x 990, density 356 (1 x 1) dpi}
";

    #[test]
    fn the_lit_panel_is_the_default_display() {
        let display = parse(saved(DUMP)).unwrap();
        let expected = Display {
            size: Pixels::new(1080, 2092),
            density: Some(400),
            dpi: Some((408.5, 409.0)),
            logical_size: Pixels::new(1080, 2092),
            logical_density: Some(356),
            smallest_app_side: Some(990),
            layout: None,
            largest_mode: Pixels::new(1840, 2208),
            has_other_panel: true,
            hdr: Some(Hdr { types: vec![2, 3], luminances: Some([0.5, 120.0, 800.0]) }),
            is_on: Some(true),
        };
        assert_eq!(display, expected);
    }

    #[test]
    fn a_lit_cover_or_monitor_is_not_the_default_display() {
        let named =
            "    mBaseDisplayInfo=DisplayInfo{\"Inner\", displayId 0, uniqueId \"local:1\"}\n";
        let monitor = DUMP.replace("state ON", "type EXTERNAL, state ON");
        for (dump, has_other_panel) in [(format!("{DUMP}{named}"), true), (monitor, false)] {
            let display = parse(saved(&dump)).unwrap();
            assert_eq!((display.density, display.is_on), (Some(420), Some(false)));
            assert_eq!(display.has_other_panel, has_other_panel);
        }
    }

    #[test]
    fn wm_gives_physical_and_overridden_values() {
        let text = "Physical size: 720x1280\nPhysical density: 320\nOverride density: 272";
        let display = parse_wm(saved(text)).unwrap();
        assert_eq!(display.size, Pixels::new(720, 1280));
        assert_eq!((display.density, display.logical_density), (Some(320), Some(272)));
    }

    #[test]
    fn a_cut_number_is_not_read() {
        assert!(parse_wm(saved("Physical size: 720x128")).is_err());
        assert!(parse_wm(saved("Physical density: 32")).is_err());
    }
}
