// SPDX-License-Identifier: Apache-2.0

//! The screen's density and size class, which several chapters' tables are keyed by.

use crate::facts::display::{Layout, Pixels};
use crate::rules::prelude::*;

/// The most that status and navigation bar take of the short side, in dp.
const SYSTEM_BARS_DP: u32 = 80;

pub(in crate::rules) const LAYOUTS: [Layout; 4] =
    [Layout::Small, Layout::Normal, Layout::Large, Layout::XLarge];

pub(in crate::rules) fn dp(pixels: u32, density: u32) -> u32 {
    (u64::from(pixels) * 160 / u64::from(density.max(1))).try_into().unwrap_or(u32::MAX)
}

/// The density that the device ships with: `DisplayMetrics.DENSITY_DEVICE_STABLE`.
pub(in crate::rules) fn stable_density(device: &Device) -> Result<u32, Stop> {
    let name = ["qemu.sf.lcd_density", "ro.sf.lcd_density"].into_iter().find(|name| {
        device.facts.property(name).is_some_and(|value| value.parse().is_ok_and(|dpi: u32| dpi > 0))
    });
    match name {
        Some(name) => device.number(name)?,
        None => device.fact(&device.facts.display)?.density,
    }
    .ok_or(unknown("needs the screen's density (`wm density`)"))
}

/// The density of the panel's current mode, which is the stable one unless the resolution changed.
pub(in crate::rules) fn mode_density(device: &Device) -> Result<u32, Stop> {
    match device.facts.display.value().and_then(|display| display.density) {
        Some(density) => device.fact(&device.facts.display).map(|_| density),
        None => stable_density(device),
    }
}

pub(in crate::rules) fn panel_size(device: &Device) -> Result<Pixels, Stop> {
    device.fact(&device.facts.display)?.size.ok_or(unknown("needs the screen's size (`wm size`)"))
}

/// The size classes that the evidence leaves possible at a density; all if it shows no size.
pub(in crate::rules) fn possible_layouts(device: &Device, density: u32) -> Vec<Layout> {
    let Ok(display) = device.fact(&device.facts.display) else { return LAYOUTS.to_vec() };
    if let Some(layout) = display.layout {
        return vec![layout];
    }
    let measured_bars = display.logical_size.zip(display.smallest_app_side).map(|(size, app)| {
        dp(size.short.saturating_sub(app), display.logical_density.unwrap_or(density))
    });
    let bars = match measured_bars {
        Some(bars) => [bars; 2],
        None if device.kind == Television => [0; 2],
        None => [0, SYSTEM_BARS_DP],
    };
    let sizes = [display.size, display.logical_size].into_iter().flatten();
    let layouts: Vec<Layout> =
        sizes.flat_map(|size| bars.map(|bars| layout(size, density, bars))).collect();
    let possible =
        LAYOUTS.into_iter().filter(|layout| layouts.is_empty() || layouts.contains(layout));
    possible.collect()
}

fn layout(size: Pixels, density: u32, bars_dp: u32) -> Layout {
    match (dp(size.long, density), dp(size.short, density).saturating_sub(bars_dp)) {
        (..470, _) => Layout::Small,
        (960.., 720..) => Layout::XLarge,
        (640.., 480..) => Layout::Large,
        _ => Layout::Normal,
    }
}

/// Names the screen for an "expected" text: `a normal screen at 480 dpi`.
pub(in crate::rules) fn describe(layouts: &[Layout], density: u32) -> String {
    match layouts {
        [Layout::Small] => format!("a small screen at {density} dpi"),
        [Layout::Normal] => format!("a normal screen at {density} dpi"),
        [Layout::Large] => format!("a large screen at {density} dpi"),
        [Layout::XLarge] => format!("an extra large screen at {density} dpi"),
        _ => format!("a screen at {density} dpi"),
    }
}

/// Judges a value against a floor that depends on what the evidence may not show: it passes if it
/// meets every possible floor, and fails if it meets none. Returns the floor that decided.
pub(in crate::rules) fn against_floors(value: u64, floors: &[u64]) -> Option<(bool, u64)> {
    let (lowest, highest) = (*floors.iter().min()?, *floors.iter().max()?);
    (value >= highest).then_some((true, highest)).or((value < lowest).then_some((false, lowest)))
}
