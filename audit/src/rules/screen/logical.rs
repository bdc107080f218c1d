// SPDX-License-Identifier: Apache-2.0

//! The screen as apps see it: size, shape, density and orientation (CDD 7.1.1 to 7.1.3).

use super::geometry::{dp, mode_density, panel_size, stable_density};
use crate::Release;
use crate::facts::display::Pixels;
use crate::rules::class::{by_class, no_figure};
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "screen-size",
        title: "The screen has at least the smallest supported size in dp",
        cites: &[
            cite(V4_2..=V4_4, &["7.1.1"]),
            cite(V5_0..=V7_1, &["7.1.1.1"]),
            cite(V8_0..=LATEST, &["7.1.1.1/C-0-1", "7.1.1.1/A-0-2"]),
        ],
        partial: true,
        cts: "android.dpi.cts.ConfigurationScreenLayoutTest",
        fix: "Lower ro.sf.lcd_density.",
        check: size,
        ..Rule::BASE
    },
    Rule {
        name: "screen-aspect-ratio",
        title: "The screen's shape is one that apps are written for",
        cites: &[
            cite(V4_2..=V4_4, &["7.1.1"]),
            cite(V5_0..=V7_1, &["7.1.1.2"]).on(&[Handheld, Tablet, Television, Automotive, Other]),
            cite(V8_0..=V9, &["7.1.1.2/C-0-1"]).on(&[Handheld, Tablet]),
            cite(V10..=V10, &["7.1.1.2/C-0-2"]).on(&[Handheld, Tablet]),
            cite(V8_0..=V9, &["7.1.1.2/C-0-2"]).on(&[Watch]),
            cite(V10..=V13, &["7.1.1.2/C-0-3"]).on(&[Watch]),
            // 14 may have struck the section out.
            cite(V14..=LATEST, &["7.1.1.2/C-0-3"]).on(&[Watch]).unverified(),
        ],
        partial: true,
        cts: "android.dpi.cts.AspectRatioTests#testDeviceAspectRatio",
        fix: "Give apps a logical display of the required shape.",
        check: aspect_ratio,
        ..Rule::BASE
    },
    Rule {
        name: "screen-density",
        title: "The default density is one of the framework's",
        cites: &[
            cite(V4_2..=V4_4, &["7.1.1"]),
            cite(V5_0..=V7_1, &["7.1.1.3"]),
            cite(V8_0..=LATEST, &["7.1.1.3/C-0-1"]),
        ],
        partial: true,
        cts: "android.dpi.cts.ConfigurationTest#testScreenConfiguration",
        fix: "Set ro.sf.lcd_density to the nearest standard density.",
        check: density,
        ..Rule::BASE
    },
    Rule {
        name: "screen-orientation-feature",
        title: "At least one screen orientation is declared",
        cites: &[cite(V4_2..=V7_1, &["7.1.3"]), cite(V8_0..=LATEST, &["7.1.3/C-0-1"])],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testScreenFeatures",
        fix: "Declare android.hardware.screen.portrait, android.hardware.screen.landscape or both.",
        check: orientation,
        ..Rule::BASE
    },
    Rule {
        name: "performance-class-screen",
        title: "A device with a performance class has that class's resolution and density",
        cites: &[cite(V11..=V12, &CLASS_30_IDS), cite(V12..=LATEST, &CLASS_IDS)],
        partial: true,
        cts: "android.mediapc.cts.PerformanceClassTest",
        fix: "Remove ro.odm.build.media_performance_class, or use a sharper screen.",
        check: |device| by_class(device, |class| class_screen(device, class)),
        ..Rule::BASE
    },
];

fn size(device: &Device) -> Check {
    only_if(device.kind != Watch, "a watch has no least size in dp")?;
    let is_car = device.kind == Automotive && device.release >= V7_0;
    let (long, short) = if is_car { (750, 480) } else { (426, 320) };
    let fits =
        |size: Pixels, density| dp(size.long, density) >= long && dp(size.short, density) >= short;

    let (panel, density) = (panel_size(device)?, mode_density(device)?);
    let display = device.fact(&device.facts.display)?;
    let fits_now =
        fits(display.logical_size.unwrap_or(panel), display.logical_density.unwrap_or(density));
    let observed = format!(
        "{} x {} dp ({} x {} pixels at density {density})",
        dp(panel.short, density),
        dp(panel.long, density),
        panel.short,
        panel.long,
    );
    Ok(must(fits(panel, density), observed, format!("at least {short} x {long} dp"))
        .warn_if(fits_now, "an override makes it large enough at present"))
}

/// 4:3, less what whole pixels take away.
const NARROWEST: f64 = 1.333;

fn aspect_ratio(device: &Device) -> Check {
    let logical = device.fact(&device.facts.display)?.logical_size;
    let size = logical.map_or_else(|| panel_size(device), Ok)?;
    let ratio = f64::from(size.long) / f64::from(size.short);
    let observed = format!("{ratio:.3} ({} x {} pixels)", size.short, size.long);
    if device.kind == Watch && device.release >= V5_0 {
        // CTS takes 1.0 for a floor, and oblong watches have been certified.
        return Ok(should(size.long == size.short, observed, "1.000"));
    }
    // From 7.0 it binds only the window of an app that cannot be resized, which can be letterboxed.
    let widest = match device.release {
        V4_2 | V4_3 => 1.85,
        release if release < V7_0 => 1.86,
        _ => return Ok(should(ratio >= NARROWEST, observed, "at least 1.333")),
    };
    Ok(must((NARROWEST..=widest).contains(&ratio), observed, format!("from 1.333 to {widest}"))
        .warn_if(ratio > widest, "system bars may make up the difference"))
}

/// Each density, with the first release whose CDD or, from 10, whose CTS lists it.
const DENSITIES: [(u32, Release); 25] = [
    (120, V4_2),
    (140, V10),
    (160, V4_2),
    (180, V10),
    (200, V10),
    (213, V4_2),
    (220, V10),
    (240, V4_2),
    (250, V14),
    (260, V7_1),
    (280, V5_1),
    (300, V7_1),
    (320, V4_2),
    (340, V7_1),
    (360, V6_0),
    (390, V14),
    (400, V4_4),
    (420, V6_0),
    (440, V10),
    (450, V11),
    (480, V4_2),
    (520, V13),
    (560, V5_0),
    (600, V10),
    (640, V4_3),
];

fn density(device: &Device) -> Check {
    let density = stable_density(device)?;
    let own = DENSITIES.iter().filter(|(_, since)| *since <= device.release).map(|(dpi, _)| *dpi);
    let nearest = own.min_by_key(|dpi| dpi.abs_diff(density)).unwrap_or(density);
    let is_standard_later = DENSITIES.iter().any(|(dpi, _)| *dpi == density);
    Ok(must(
        nearest == density,
        format!("{density} dpi"),
        format!("a standard density, such as {nearest}"),
    )
    .warn_if(is_standard_later, "later releases accept it")
    .warn_if(device.release >= V17, "the list of Android 17 is not known")
    .with_fix(format!("Set ro.sf.lcd_density to {nearest}.")))
}

fn orientation(device: &Device) -> Check {
    let declared = device
        .has_any(&["android.hardware.screen.portrait", "android.hardware.screen.landscape"])?;
    Ok(must(
        declared,
        if declared { "declared" } else { "neither is declared" },
        "portrait, landscape or both",
    ))
}

/// The ids of the resolution and of the density.
const CLASS_30_IDS: [&str; 2] = ["7.1.1.1/H-1-1", "7.1.1.3/H-1-1"];
const CLASS_IDS: [&str; 2] = ["7.1.1.1/H-2-1", "7.1.1.3/H-2-1"];

fn class_screen(device: &Device, class: u32) -> Check {
    let (short, long, least_dpi) = match class {
        1 => (240, 320, 0),
        10 => (720, 1280, 0),
        20 => (1080, 1920, 0),
        ..30 => return Err(no_figure(class)),
        _ => (1080, 1920, 400),
    };
    let display = device.fact(&device.facts.display)?;
    let size = display.largest_mode.map_or_else(|| panel_size(device), Ok)?;
    // CTS takes the larger of the logical density and the physical one in the largest mode.
    let diagonal = |size: Pixels| f64::from(size.short).hypot(f64::from(size.long));
    let scale = display.size.map_or(1.0, |current| diagonal(size) / diagonal(current));
    let physical = display.dpi.map(|(across, down)| (across.max(down) * scale).round() as u32);
    let density = mode_density(device)?.max(physical.unwrap_or(0));
    let is_sharp = size.short >= short && size.long >= long;
    if (is_sharp && density < least_dpi && physical.is_none())
        || (!is_sharp && display.largest_mode.is_none())
    {
        return Err(unknown("needs every mode and the physical density (`dumpsys display`)"));
    }
    let observed = format!("{} x {} pixels at {density} dpi", size.short, size.long);
    let at_dpi = if least_dpi > 0 { format!(" at {least_dpi} dpi") } else { String::new() };
    let is_dense = density >= least_dpi;
    let outcome =
        must(is_sharp && is_dense, observed, format!("at least {short} x {long} pixels{at_dpi}"));
    let ids = if class == 30 && device.release <= V12 || device.release == V11 {
        CLASS_30_IDS
    } else {
        CLASS_IDS
    };
    let concerned = match (is_sharp, is_dense) {
        (false, true) => &ids[..1],
        (true, false) => &ids[1..],
        _ => &ids[..if least_dpi > 0 { 2 } else { 1 }],
    };
    let is_wide = dp(panel_size(device).unwrap_or(size).short, mode_density(device)?) >= 600;
    Ok(outcome
        .citing(concerned)
        .warn_if(is_sharp && is_wide && class >= 35, "a large screen may be exempt"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::testing::Sample;

    #[test]
    fn the_least_size_is_320_by_426_dp_and_more_in_a_car() {
        let size = |kind, w, h| Sample::of(V11).kind(kind).screen(w, h, 160).verdict("screen-size");
        assert_eq!([size(Handheld, 320, 426), size(Automotive, 750, 480)], [Pass; 2]);
        assert_eq!(
            [size(Handheld, 319, 426), size(Handheld, 320, 425), size(Automotive, 749, 480)],
            [Fail; 3]
        );
        assert_eq!(size(Watch, 200, 200), NotApplicable);
    }

    #[test]
    fn the_shape_is_bounded_by_release() {
        let shape =
            |release, w, h| Sample::of(release).screen(w, h, 160).verdict("screen-aspect-ratio");
        assert_eq!(
            [shape(V6_0, 768, 1024), shape(V6_0, 1000, 1860), shape(V9, 1000, 2200)],
            [Pass; 3]
        );
        assert_eq!([shape(V6_0, 800, 1024), shape(V10, 800, 800)], [Fail, Warn]);
        assert_eq!([shape(V6_0, 1000, 1870), shape(V11, 800, 800)], [Warn, NotApplicable]);
        let watch =
            |h| Sample::of(V11).kind(Watch).screen(400, h, 320).verdict("screen-aspect-ratio");
        assert_eq!([watch(400), watch(480)], [Pass, Warn]);
    }

    #[test]
    fn a_density_is_standard_from_its_release_on() {
        let density = |release, dpi| {
            Sample::of(release).property("ro.sf.lcd_density", dpi).verdict("screen-density")
        };
        assert_eq!(
            [density(V5_1, "280"), density(V5_0, "280"), density(V14, "281")],
            [Pass, Warn, Fail]
        );
        assert_eq!([density(V13, "520"), density(V12, "520")], [Pass, Warn]);
        assert_eq!(density(V11, "0"), Unknown);
    }

    #[test]
    fn one_orientation_is_enough() {
        let with =
            |features| Sample::of(V4_2).features(features).verdict("screen-orientation-feature");
        assert_eq!([with(&["android.hardware.screen.landscape"]), with(&[])], [Pass, Fail]);
    }

    #[test]
    fn a_performance_class_takes_the_larger_density() {
        let class = |width, dpi: f64| {
            let sample = Sample::of(V12).property("ro.odm.build.media_performance_class", "31");
            sample.panel(width, 2400, 360, (dpi, dpi)).verdict("performance-class-screen")
        };
        assert_eq!(
            [class(1080, 400.0), class(1080, 399.0), class(1079, 400.0)],
            [Pass, Fail, Fail]
        );
    }

    #[test]
    fn a_performance_class_is_judged_in_the_largest_mode() {
        let dump = "DisplayDeviceInfo{\"a\": 1008 x 2244, supportedModes [{id=1, width=1344, \
                    height=2992}], density 360, 367.0 x 367.0 dpi, FLAG_DEFAULT_DISPLAY}\n";
        let sample = Sample::of(V14).property("ro.odm.build.media_performance_class", "34");
        let finding =
            sample.output(crate::evidence::Kind::Display, dump).finding("performance-class-screen");
        assert_eq!((finding.verdict, &*finding.observed), (Pass, "1344 x 2992 pixels at 489 dpi"));
    }

    #[test]
    fn low_classes_and_large_screens_of_class_35_only_warn() {
        let on = |class, width, density| {
            let sample =
                Sample::of(V17).in_class(class).panel(width, 2560, density, (280.0, 280.0));
            sample.finding("performance-class-screen")
        };
        let findings = [on(10, 720, 280), on(20, 720, 280), on(35, 1600, 320), on(34, 1600, 320)];
        assert_eq!(findings[3].requirements, ["7.1.1.3/H-2-1"]);
        assert_eq!(findings.map(|finding| finding.verdict), [Pass, Warn, Warn, Fail]);
    }
}
