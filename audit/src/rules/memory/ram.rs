// SPDX-License-Identifier: Apache-2.0

//! Main memory and the low-RAM mode (CDD 7.6.1).

use crate::facts::display::Layout;
use crate::rules::class::{by_class, no_figure};
use crate::rules::demands::BUT_WATCHES;
use crate::rules::prelude::*;
use crate::rules::screen::geometry::{
    LAYOUTS, against_floors, describe, mode_density, possible_layouts,
};

/// For 32 and for 64 bits, the id of each row of the table.
const HANDHELD_IDS: [[&str; 4]; 2] = [
    ["7.6.1/H-1-1", "7.6.1/H-2-1", "7.6.1/H-3-1", "7.6.1/H-4-1"],
    ["7.6.1/H-5-1", "7.6.1/H-6-1", "7.6.1/H-7-1", "7.6.1/H-8-1"],
];
const CAR_IDS: [[&str; 4]; 2] = [
    ["7.6.1/A-1-1", "7.6.1/A-1-2", "7.6.1/A-1-3", "7.6.1/A-1-4"],
    ["7.6.1/A-2-1", "7.6.1/A-2-2", "7.6.1/A-2-3", "7.6.1/A-2-4"],
];
const TELEVISION_IDS: [&str; 2] = ["7.6.1/T-1-1", "7.6.1/T-2-1"];

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "minimum-ram",
        title: "There is enough memory for the screen and the ABIs",
        cites: &[
            cite(V4_2..=V7_1, &["7.6.1"]),
            cite(V8_0..=LATEST, HANDHELD_IDS.as_flattened()),
            cite(V8_0..=LATEST, &["7.6.1/W-0-2"]),
            // CDD 8.1 has no rows for cars and televisions.
            cite(V8_0..=V8_0, CAR_IDS.as_flattened()),
            cite(V8_0..=V8_0, &TELEVISION_IDS),
            cite(V9..=V12, &CAR_IDS[0]),
            // 14 has no rows for 32-bit cars, which CTS still holds to its table.
            cite(V13..=LATEST, &["7.6.1"]).on(&[Automotive]).by(Cts),
            cite(V9..=LATEST, &CAR_IDS[1]),
            cite(V9..=LATEST, &TELEVISION_IDS),
        ],
        partial: false,
        cts: "android.hardware.cts.LowRamDeviceTest#testMinimumMemory",
        fix: "Fit more memory, shrink the carve-outs, or lower the screen's density.",
        check: minimum_ram,
        ..Rule::BASE
    },
    Rule {
        name: "low-ram-flag",
        title: "A device with little memory runs in low-RAM mode",
        cites: &[
            // CDD 5.0 does not mention the mode.
            cite(V4_4..=V4_4, &["7.6.1"]).on(BUT_WATCHES),
            cite(V5_1..=V7_1, &["7.6.1"]).on(BUT_WATCHES),
            cite(V8_0..=V8_0, &["7.6.1/H-0-2"]),
            cite(V8_1..=V8_1, &["7.6.1/H-9-1", "7.6.1/T-0-2"]),
            cite(V9..=LATEST, &["7.6.1/H-0-2"]),
        ],
        partial: false,
        cts: "android.hardware.cts.LowRamDeviceTest#testMinimumMemory",
        fix: "Set ro.config.low_ram=true, as the Android Go defaults do.",
        check: low_ram_flag,
        ..Rule::BASE
    },
    Rule {
        name: "low-ram-feature",
        title: "The RAM feature agrees with the low-RAM mode",
        cites: &[
            cite(V8_1..=LATEST, &["7.6.1"]).on(&[Handheld, Tablet]).by(Cts),
            cite(V8_1..=LATEST, &["7.6.1/H-9-1"]),
        ],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testLowRamFeature",
        fix: "Let SystemConfig add the RAM feature: remove any unavailable-feature for it.",
        check: low_ram_feature,
        ..Rule::BASE
    },
    Rule {
        name: "small-ram-single-abi",
        title: "A handheld with under 2 GB of memory has ABIs of one width",
        cites: &[cite(V12..=LATEST, &["7.6.1/H-1-1"])],
        partial: true,
        cts: "android.hardware.cts.LowRamDeviceTest#testMinimumMemory",
        fix: "Build the system for 32-bit ABIs alone, or from Android 13 for 64-bit ones alone.",
        check: single_abi,
        ..Rule::BASE
    },
    Rule {
        name: "performance-class-ram",
        title: "A device with a performance class has that class's memory",
        cites: &[cite(V11..=V12, &["7.6.1/H-1-1"]), cite(V12..=LATEST, &["7.6.1/H-2-1"])],
        partial: true,
        cts: "android.mediapc.cts.PerformanceClassTest",
        fix: "Lower or remove ro.odm.build.media_performance_class.",
        check: |device| by_class(device, |class| class_ram(device, class)),
        ..Rule::BASE
    },
];

/// At or under this, CTS wants the low-RAM mode and accepts a smaller /data.
pub(super) const LOW_RAM_MIB: u64 = 1024;

pub(super) fn ram_mib(device: &Device) -> Result<u64, Stop> {
    Ok(device.fact(&device.facts.memory)? >> 20)
}

fn has_abis(device: &Device, bits: u32) -> Result<bool, Stop> {
    let own_list = device.property(&format!("ro.product.cpu.abilist{bits}"));
    if let Ok(Some(_)) = own_list {
        return Ok(true);
    }
    let all = device.visible_property("ro.product.cpu.abilist")?;
    Ok(all.split(',').any(|abi| abi.contains("64") == (bits == 64)))
}

const CTS_TABLE: [[u64; 4]; 2] = [[416, 592, 896, 1344], [816, 944, 1280, 1824]];

/// The MiB of each row, for 32 and for 64 bits.
fn table(device: &Device) -> [[u64; 4]; 2] {
    match device.release {
        V5_0 => [[512, 512, 896, 1344], [832, 832, 1280, 1824]],
        V5_1 | V6_0 => [[424, 512, 896, 1344], [704, 832, 1280, 1824]],
        release if release >= V8_0 && device.kind == Television => {
            [[0, 0, 896, 896], [0, 0, 1280, 1280]]
        }
        release if release >= V8_1 && device.is_handheld() => CTS_TABLE,
        _ => [[512, 608, 896, 1344], [816, 944, 1280, 1824]],
    }
}

/// The row as CTS picks it, by density and size class.
fn row(layout: Layout, density: u32) -> usize {
    let starts = match layout {
        Layout::Small | Layout::Normal => [320, 400, 560],
        Layout::Large => [213, 320, 400],
        Layout::XLarge => [160, 213, 320],
    };
    starts.iter().filter(|start| density >= **start).count()
}

/// CTS checks nothing between the first row's highest density and the second row.
fn is_between_rows(layout: Layout, density: u32) -> bool {
    let highest = match layout {
        Layout::Small | Layout::Normal => 240,
        Layout::Large => 160,
        Layout::XLarge => 120,
    };
    density > highest && row(layout, density) == 0
}

/// Whether the screen may be one for which CTS checks neither the memory nor the low-RAM mode.
fn may_be_between_rows(device: &Device) -> bool {
    mode_density(device).is_ok_and(|dpi| {
        possible_layouts(device, dpi).iter().any(|layout| is_between_rows(*layout, dpi))
    })
}

/// From 8.1, the CDD picks a handheld's row by resolution: up to qHD, HD+, FHD, and beyond.
fn row_by_resolution(device: &Device) -> Option<usize> {
    let size = device.facts.display.value()?.size.filter(|_| device.is_handheld())?;
    let limits = [540, 900, 1080].iter().filter(|short| size.short > **short);
    (device.release >= V8_1).then(|| limits.count())
}

fn minimum_ram(device: &Device) -> Check {
    let mib = ram_mib(device)?;
    let at_least = |floor: u64, why: &str| {
        must(mib >= floor, format!("{mib} MiB"), format!("at least {floor} MiB{why}"))
    };
    if device.release < V5_0 {
        return Ok(at_least(340, ""));
    }
    if device.kind == Watch {
        // From 15 the vendor requirements lead watches to 64 bits.
        if mib >= 416 && (V8_1..=V14).contains(&device.release) && has_abis(device, 64) == Ok(true)
        {
            let observed = format!("{mib} MiB, with 64-bit ABIs, which CTS refuses on a watch");
            return Ok(warn(observed, "at least 416 MiB, and only 32-bit ABIs")
                .with_fix("Build the system for 32-bit ABIs alone.")
                .by(Cts));
        }
        return Ok(at_least(416, ""));
    }
    let widths = has_abis(device, 64).map_or(vec![0, 1], |is_64| vec![usize::from(is_64)]);
    let density = mode_density(device).ok();
    let layouts = density.map_or(LAYOUTS.to_vec(), |density| possible_layouts(device, density));
    let rows =
        density.map_or(vec![0, 1, 2, 3], |dpi| layouts.iter().map(|l| row(*l, dpi)).collect());
    let cells: Vec<_> =
        widths.iter().flat_map(|width| rows.iter().map(move |row| (*width, *row))).collect();
    let table = table(device);
    let floors: Vec<u64> = cells.iter().map(|(width, row)| table[*width][*row]).collect();
    let undecided = || {
        unknown(format!(
            "whether {mib} MiB is enough depends on the screen (`dumpsys display`) and the ABIs"
        ))
    };
    let (met, floor) = against_floors(mib, &floors).ok_or_else(undecided)?;
    only_if(floor > 0, "a television of this density has no least memory")?;

    let ids = |(width, row): (usize, usize)| {
        let has_no_row = width == 0 && device.release > V12;
        let car = if has_no_row { "7.6.1" } else { CAR_IDS[width][row] };
        [HANDHELD_IDS[width][row], car, TELEVISION_IDS[width]]
    };
    let by_resolution = row_by_resolution(device).map(|row| (widths[0], row));
    if let Some((width, row)) =
        by_resolution.filter(|(width, row)| met && mib < table[*width][*row])
    {
        let outcome = at_least(table[width][row], " at this resolution").citing(&ids((width, row)));
        return Ok(outcome.warn_if(true, "CTS goes by density, and accepts this"));
    }
    let screen = density.map_or("any screen".to_owned(), |density| describe(&layouts, density));
    let cts_accepts = cells.iter().any(|(width, row)| mib >= CTS_TABLE[*width][*row])
        || may_be_between_rows(device);
    let deciding = cells.into_iter().filter(|(width, row)| table[*width][*row] == floor);
    let outcome = at_least(floor, &format!(" with {screen}"));
    let meets_its_resolution = by_resolution.is_some_and(|(width, row)| mib >= table[width][row]);
    Ok(if !met && meets_its_resolution { outcome.by(Cts) } else { outcome }
        .warn_if(cts_accepts && device.release >= V8_1, "CTS accepts this")
        .citing(&deciding.flat_map(ids).collect::<Vec<_>>()))
}

fn low_ram_flag(device: &Device) -> Check {
    let mib = ram_mib(device)?;
    let most = if device.release < V8_0 { 511 } else { LOW_RAM_MIB };
    let expected = format!("the low-RAM mode at {most} MiB or less");
    only_if(mib <= most, &format!("there are more than {most} MiB of memory"))?;
    let is_set = device.is_low_ram()?;
    let observed = format!("{mib} MiB, with the mode {}", if is_set { "on" } else { "off" });
    let cts_skips = !is_set && device.release >= V8_1 && may_be_between_rows(device);
    Ok(must(is_set, observed, expected).warn_if(cts_skips, "CTS skips this density"))
}

fn low_ram_feature(device: &Device) -> Check {
    let (feature, id) = match device.is_low_ram()? {
        true if ram_mib(device).is_ok_and(|mib| mib > LOW_RAM_MIB) => {
            ("android.hardware.ram.low", "7.6.1")
        }
        true => ("android.hardware.ram.low", "7.6.1/H-9-1"),
        false => ("android.hardware.ram.normal", "7.6.1"),
    };
    let is_declared = device.has(feature)?;
    Ok(must(is_declared, if is_declared { "declared" } else { "not declared" }, feature)
        .citing(&[id]))
}

fn single_abi(device: &Device) -> Check {
    let mib = ram_mib(device)?;
    only_if(mib < 2048, "there is 2 GB of memory or more")?;
    let has_64 = has_abis(device, 64)?;
    if device.release > V12 {
        let has_both = has_64 && has_abis(device, 32)?;
        let observed = format!(
            "{mib} MiB, with ABIs of {}",
            if has_both { "both widths" } else { "one width" }
        );
        return Ok(must(!has_both, observed, "ABIs of one width under 2048 MiB"));
    }
    let observed = format!("{mib} MiB, {} 64-bit ABIs", if has_64 { "with" } else { "without" });
    Ok(must(!has_64, observed, "only 32-bit ABIs under 2048 MiB")
        .warn_if(!has_abis(device, 32)?, "CTS accepts 64-bit ABIs alone"))
}

fn class_ram(device: &Device, class: u32) -> Check {
    let floor = match class {
        1 => 1402,
        10 => 3123,
        20 => 5120,
        ..30 => return Err(no_figure(class)),
        // What CTS takes "6 GB" and "8 GB" to leave after the carve-outs.
        30..=32 => 5120,
        37 => 8192,
        _ => 6800,
    };
    let mib = ram_mib(device)?;
    Ok(must(mib >= floor, format!("{mib} MiB"), format!("at least {floor} MiB for class {class}"))
        .citing(&[if class == 30 { "7.6.1/H-1-1" } else { "7.6.1/H-2-1" }]))
}

#[cfg(test)]
mod tests;
