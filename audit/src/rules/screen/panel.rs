// SPDX-License-Identifier: Apache-2.0

//! The physical screen, going by the pixels per inch that it reports (CDD 7.1.1.1, 7.1.2, 7.1.6).

use std::ops::RangeInclusive;

use super::geometry::{mode_density, panel_size};
use crate::device_type::LARGEST_TABLET_INCHES;
use crate::facts::display::LEAST_REAL_DPI;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "screen-physical-size",
        title: "The screen's diagonal suits the device type",
        cites: &[
            cite(V4_2..=V4_4, &["7.1.1"]),
            cite(V5_0..=V7_1, &["7.1.1.1"]),
            cite(V8_0..=LATEST, &["7.1.1.1/W-0-1", "7.1.1.1/A-0-1"]),
            cite(V8_0..=V10, &["7.1.1.1/H-0-1"]),
            cite(V11..=LATEST, &["2.2"]).on(&[Handheld, Tablet]).by(Cts),
            cite(V14..=LATEST, &["7.1.1.1/H-0-1"]),
        ],
        partial: true,
        cts: "android.dpi.cts.ConfigurationTest#testScreenConfiguration",
        fix: "Report the panel's true size from the display driver, or use a larger panel.",
        check: physical_size,
        ..Rule::BASE
    },
    Rule {
        name: "handheld-screen-edges",
        title: "A new handheld's screen has long enough edges",
        cites: &[
            cite(V11..=LATEST, &["7.1.1.1/H-1-1", "7.1.1.1/H-2-1"]).on(&[Handheld]),
            cite(V14..=LATEST, &["7.1.1.1/H-0-3"]).on(&[Handheld]),
        ],
        partial: true,
        cts: "",
        fix: "Report the panel's true size from the display driver, or use a larger panel.",
        check: edges,
        ..Rule::BASE
    },
    Rule {
        name: "tablet-screen-size",
        title: "A tablet's screen measures 7 to 18 inches",
        cites: &[cite(V8_0..=V8_0, &["7.1.1.1/Tab-0-1"]), cite(V9..=V12, &["7.1.1.1/Tab-0-1"])],
        partial: true,
        cts: "",
        fix: "Report the panel's true size, or take tablet out of PRODUCT_CHARACTERISTICS.",
        check: tablet_size,
        ..Rule::BASE
    },
    Rule {
        name: "screen-metrics",
        title: "The reported pixels per inch are those of a real screen",
        cites: &[cite(V4_2..=V7_1, &["7.1.2"]), cite(V8_0..=LATEST, &["7.1.2/C-1-1"])],
        partial: true,
        cts: "",
        fix: "Report the panel's width and height in millimetres from the display driver.",
        check: metrics,
        ..Rule::BASE
    },
    Rule {
        name: "screen-pixel-shape",
        title: "Pixels are nearly square",
        cites: &[
            cite(V4_2..=V4_4, &["7.1.7"]),
            cite(V5_0..=V7_1, &["7.1.6"]),
            cite(V8_0..=LATEST, &["7.1.6/C-0-3"]),
        ],
        partial: true,
        cts: "",
        fix: "Report the panel's true width and height, in its natural orientation.",
        check: pixel_shape,
        ..Rule::BASE
    },
    Rule {
        name: "screen-hdr-luminance",
        title: "An HDR screen's least, average and highest luminance are in order",
        cites: &[cite(V10..=LATEST, &["7.1"]).by(Cts)],
        partial: true,
        cts: "android.display.cts.DisplayTest",
        fix: "Correct the luminances that the composer HAL reports in getHdrCapabilities.",
        check: hdr_luminance,
        ..Rule::BASE
    },
    Rule {
        name: "handheld-density",
        title: "A new handheld's density is at least 92% of its pixels per inch",
        cites: &[cite(V14..=LATEST, &["7.1.1.3/H-0-1"]).on(&[Handheld])],
        partial: true,
        cts: "",
        fix: "Raise ro.sf.lcd_density, or report the panel's true size from the display driver.",
        check: density_floor,
        ..Rule::BASE
    },
];

/// From a wall-sized television to a headset.
const PLAUSIBLE_DPI: RangeInclusive<f64> = LEAST_REAL_DPI..=4000.0;
/// On real phones and watches the density is 0.9 to 1.4 times the pixels per inch.
const MOST_DENSITY_PER_DPI: f64 = 2.25;

fn reported_dpi(device: &Device) -> Result<(f64, f64), Stop> {
    let dpi = device.fact(&device.facts.display)?.dpi;
    dpi.ok_or(unknown("needs the physical pixels per inch (`dumpsys display`)"))
}

fn is_plausible((across, down): (f64, f64)) -> bool {
    PLAUSIBLE_DPI.contains(&across) && PLAUSIBLE_DPI.contains(&down)
}

fn plausible_dpi(device: &Device) -> Result<(f64, f64), Stop> {
    let absurd = || unknown("the reported physical size is absurd; see screen-metrics");
    Some(reported_dpi(device)?).filter(|dpi| is_plausible(*dpi)).ok_or_else(absurd)
}

/// Why the reported size, though some screen could have it, cannot be this one's.
fn misreport(device: &Device) -> Result<Option<&'static str>, Stop> {
    let (display, (across, down)) = (device.fact(&device.facts.display)?, reported_dpi(device)?);
    let is_coarse = |density| f64::from(density) > MOST_DENSITY_PER_DPI * across.max(down);
    let is_held = matches!(device.kind, Handheld | Tablet | Watch);
    Ok(if !is_plausible((across, down)) {
        Some("an absurd physical size")
    } else if display.has_placeholder_dpi() && (is_held || device.kind == Automotive) {
        Some("a millimetre for each pixel")
    } else if is_held && display.has_phone_layout() && display.density.is_some_and(is_coarse) {
        Some("far too few for the density")
    } else {
        None
    })
}

/// The short edge, the long edge and the diagonal, in hundredths of an inch. The facts do not say
/// which edge runs across, so the coarser density serves for both: the result is never too small.
fn inches(device: &Device) -> Result<[f64; 3], Stop> {
    let (size, (across, down)) = (panel_size(device)?, plausible_dpi(device)?);
    if misreport(device)?.is_some() {
        return Err(unknown("the reported physical size cannot be true; see screen-metrics"));
    }
    let [short, long] = [size.short, size.long].map(|pixels| f64::from(pixels) / across.min(down));
    Ok([short, long, short.hypot(long)].map(|inches| (inches * 100.0).round() / 100.0))
}

fn physical_size(device: &Device) -> Check {
    let [short, long, diagonal] = inches(device)?;
    let observed = format!("{diagonal} inches ({short} x {long})");
    let at_least =
        |floor: f64| must(diagonal >= floor, &observed, format!("at least {floor} inches"));
    let outcome = match device.kind {
        Watch => must((1.1..=2.5).contains(&diagonal), &observed, "1.1 to 2.5 inches")
            .warn_if(diagonal >= 1.0, "CTS accepts this"),
        Automotive if device.release >= V7_0 => at_least(6.0),
        _ if device.release < V11 => at_least(2.5),
        _ => match device.first_api_level()? {
            34.. => {
                let has_edges = short >= 2.2 && long >= 3.4;
                let expected = "at least 4.04 inches (2.2 x 3.4)";
                let outcome = must(diagonal >= 4.04 && has_edges, &observed, expected);
                let is_ctss = has_edges && outcome.verdict == crate::Verdict::Fail;
                outcome.citing(if is_ctss { &["2.2"] } else { &["7.1.1.1/H-0-1"] })
            }
            30.. => at_least(3.3).citing(&["2.2"]),
            _ => at_least(2.5).citing(&["2.2"]),
        },
    };
    let has_other_panel = device.fact(&device.facts.display)?.has_other_panel;
    Ok(outcome.warn_if(has_other_panel, "another built-in panel may be large enough"))
}

/// Softens a handheld's requirement on a large panel, where CTS's `FeatureTest` skips it.
pub(in crate::rules) fn unless_too_large(device: &Device, outcome: Outcome) -> Outcome {
    let is_too_large = outcome.verdict == crate::Verdict::Fail
        && inches(device).is_ok_and(|[.., diagonal]| diagonal > LARGEST_TABLET_INCHES);
    outcome.warn_if(is_too_large, "CTS skips a screen of over 18 inches")
}

/// Only a warning: a cutout is not seen, and `screen-physical-size` fails what CTS would.
fn edges(device: &Device) -> Check {
    let first = device.first_api_level()?;
    let bound_from = if matches!(device.release, V12 | V13) { 31 } else { 30 };
    only_if(first >= bound_from, "the device launched before this was required")?;
    let [short, long, _] = inches(device)?;
    let rotates = || {
        Ok(device.has("android.hardware.screen.portrait")?
            && device.has("android.hardware.screen.landscape")?)
    };
    let ([least_short, least_long], id) = if first >= 34 {
        ([2.2, 3.4], "7.1.1.1/H-0-3")
    } else if rotates()? {
        ([2.0, 2.7], "7.1.1.1/H-1-1")
    } else {
        ([2.7, 2.7], "7.1.1.1/H-2-1")
    };
    let expected = format!("at least {least_short} x {least_long} inches");
    let met = short >= least_short && long >= least_long;
    Ok(should(met, format!("{short} x {long} inches"), expected).citing(&[id]))
}

/// The range is what makes a device a tablet, so missing it shows a wrong label or a wrong report.
fn tablet_size(device: &Device) -> Check {
    let [.., diagonal] = inches(device)?;
    let met = (7.0..=LARGEST_TABLET_INCHES).contains(&((diagonal * 10.0).round() / 10.0));
    Ok(should(met, format!("{diagonal} inches"), "7 to 18 inches"))
}

fn metrics(device: &Device) -> Check {
    let (across, down) = reported_dpi(device)?;
    let fault = misreport(device)?;
    let remark = fault.map(|fault| format!(", {fault}")).unwrap_or_default();
    let expected = "10 to 4000 pixels per inch, and on a phone near its density";
    let [across, down] = [across, down].map(|dpi| (dpi * 1e3).round() / 1e3);
    Ok(should(fault.is_none(), format!("{across} x {down} dpi{remark}"), expected))
}

/// Only a warning: the figures show what the driver reports, which CTS does not compare.
fn pixel_shape(device: &Device) -> Check {
    let (across, down) = plausible_dpi(device)?;
    let widest = if device.release < V5_0 { 1.1 } else { 1.15 };
    let ratio = down / across;
    let met = (0.9..=widest).contains(&ratio);
    Ok(should(met, format!("{ratio:.3} ({across} x {down} dpi)"), format!("from 0.9 to {widest}")))
}

fn hdr_luminance(device: &Device) -> Check {
    let hdr = device.fact(&device.facts.display)?.hdr.as_ref();
    let hdr = hdr.ok_or(unknown("the input does not show the screen's HDR capabilities"))?;
    only_if(!hdr.types.is_empty(), "the screen reports no HDR type")?;
    let luminances = hdr.luminances.filter(|values| values.iter().all(|value| *value >= 0.0));
    let luminances = luminances.filter(|values| *values != [0.0; 3]);
    let luminances = luminances.ok_or(unknown("the screen does not report its luminances"))?;
    Ok(must(
        luminances.is_sorted(),
        format!("{} cd/m²", list(luminances)),
        "least <= average <= highest",
    ))
}

/// Only a warning: it rests on what the driver reports, and no CTS test asserts it.
fn density_floor(device: &Device) -> Check {
    only_if(device.first_api_level()? >= 34, "the device launched before this was required")?;
    inches(device)?;
    let (density, (across, down)) = (mode_density(device)?, plausible_dpi(device)?);
    let least = (0.92 * across.min(down)).ceil();
    Ok(should(f64::from(density) >= least, density.to_string(), format!("at least {least}")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::testing::Sample;

    /// A 3:4 panel with this diagonal.
    fn panel(sample: Sample, inches: f64) -> Sample {
        sample.panel(600, 800, 160, (1000.0 / inches, 1000.0 / inches))
    }

    #[test]
    fn the_least_diagonal_follows_the_type_and_the_launch() {
        let launched = |level| Sample::of(V14).property("ro.product.first_api_level", level);
        for (sample, floor) in [
            (Sample::of(V4_2), 2.5),
            (launched("29"), 2.5),
            (launched("30"), 3.3),
            (launched("34"), 4.25),
            (Sample::of(V9).kind(Automotive), 6.0),
        ] {
            let verdict = |inches| panel(sample.clone(), inches).verdict("screen-physical-size");
            assert_eq!([verdict(floor), verdict(floor - 0.02)], [Pass, Fail], "{floor}");
        }
        let watch =
            |inches| panel(Sample::of(V9).kind(Watch), inches).verdict("screen-physical-size");
        assert_eq!([0.99, 1.0, 1.1, 2.5, 2.51].map(watch), [Fail, Warn, Pass, Pass, Warn]);
    }

    #[test]
    fn a_screen_that_cannot_rotate_needs_a_longer_short_edge() {
        let (portrait, landscape) =
            ("android.hardware.screen.portrait", "android.hardware.screen.landscape");
        let verdict = |features, inches| {
            panel(Sample::of(V11).features(features), inches).verdict("handheld-screen-edges")
        };
        let (both, one) = ([portrait, landscape], [portrait]);
        assert_eq!([verdict(&both[..], 3.38), verdict(&one, 4.5)], [Pass; 2]);
        assert_eq!([verdict(&both, 3.3), verdict(&one, 4.4)], [Warn; 2]);
        let launched = |release, level, inches| {
            let sample = Sample::of(release).features(&one);
            panel(sample.property("ro.product.first_api_level", level), inches)
                .verdict("handheld-screen-edges")
        };
        let later = [launched(V12, "30", 3.0), launched(V14, "34", 4.25), launched(V14, "34", 4.2)];
        assert_eq!(later, [NotApplicable, Pass, Warn]);
    }

    #[test]
    fn a_tablet_outside_its_range_is_warned() {
        let tablet =
            |inches| panel(Sample::of(V11).kind(Tablet), inches).verdict("tablet-screen-size");
        assert_eq!([6.9, 6.96, 18.0, 18.1].map(tablet), [Warn, Pass, Pass, Warn]);
    }

    #[test]
    fn absurd_metrics_are_flagged_once_and_decide_nothing() {
        let verdicts = |dpi| {
            let sample = Sample::of(V9).panel(720, 1280, 320, (dpi, dpi));
            ["screen-metrics", "screen-physical-size", "screen-pixel-shape"]
                .map(|rule| sample.verdict(rule))
        };
        assert_eq!((verdicts(143.0), verdicts(9.9)), ([Pass; 3], [Warn, Unknown, Unknown]));
        // A phone of 16 inches.
        assert_eq!(verdicts(92.0), [Warn, Unknown, Pass]);
        let metrics = |kind, dpi| {
            Sample::of(V14).kind(kind).panel(1920, 1080, 240, (dpi, dpi)).verdict("screen-metrics")
        };
        let others = [metrics(Television, 25.4), metrics(Automotive, 25.4), metrics(Tablet, 90.0)];
        assert_eq!(others, [Pass, Warn, Pass]);
    }

    #[test]
    fn pixels_may_be_a_little_oblong() {
        let shape = |release, down| {
            Sample::of(release).panel(720, 1280, 320, (100.0, down)).verdict("screen-pixel-shape")
        };
        assert_eq!(
            [89.0, 90.0, 115.0, 116.0].map(|down| shape(V9, down)),
            [Warn, Pass, Pass, Warn]
        );
        assert_eq!(shape(V4_4, 111.0), Warn);
    }

    #[test]
    fn hdr_luminances_rise() {
        let with = |types: &str, average: f64| {
            let dump = format!(
                "DisplayDeviceInfo{{\"a\": 1 x 1, HdrCapabilities{{mSupportedHdrTypes=[{types}], \
                 mMaxLuminance=500.0, mMaxAverageLuminance={average:.1}, mMinLuminance=0.0}}, FLAG_DEFAULT_DISPLAY}}\n"
            );
            Sample::of(V12).output(Kind::Display, dump).verdict("screen-hdr-luminance")
        };
        assert_eq!([with("2", 500.0), with("2", 501.0), with("2", -1.0)], [Pass, Fail, Unknown]);
        assert_eq!(with("", 501.0), NotApplicable);
        let dim = "DisplayDeviceInfo{\"a\": 1 x 1, HdrCapabilities{mSupportedHdrTypes=[2], mMaxLuminance=5.0, \
                   mMaxAverageLuminance=4.0, mMinLuminance=5.0E-4}, FLAG_DEFAULT_DISPLAY}\n";
        assert_eq!(
            Sample::of(V15).output(Kind::Display, dim).verdict("screen-hdr-luminance"),
            Pass
        );
    }

    #[test]
    fn the_small_panel_of_a_foldable_is_only_warned() {
        let line = "DisplayDeviceInfo{\"a\": 260 x 512, 302.0 x 302.0 dpi, FLAG_ALLOWED_TO_BE_DEFAULT_DISPLAY}\n";
        let verdict = |panels| {
            Sample::of(V14)
                .output(Kind::Display, line.repeat(panels))
                .verdict("screen-physical-size")
        };
        assert_eq!([1, 2].map(verdict), [Fail, Warn]);
    }

    #[test]
    fn a_panel_of_over_18_inches_is_excused_a_handhelds_features() {
        for (rule, features) in [
            ("device-admin-feature", "software.secure_lock_screen"),
            ("managed-users-feature", "software.secure_lock_screen software.device_admin"),
        ] {
            let tablet = Sample::of(V11).kind(Tablet).declaring(features).ram(4096);
            let verdict = |inches| panel(tablet.clone(), inches).verdict(rule);
            assert_eq!([18.0, 18.1].map(verdict), [Fail, Warn], "{rule}");
        }
    }

    #[test]
    fn a_new_handhelds_density_follows_its_pixels() {
        let phone =
            |release, density| Sample::of(release).panel(1080, 2400, density, (500.0, 505.0));
        let upgraded = phone(V15, 420).property("ro.product.first_api_level", "33");
        let verdicts =
            [phone(V14, 460), phone(V14, 459), upgraded].map(|it| it.verdict("handheld-density"));
        assert_eq!(verdicts, [Pass, Warn, NotApplicable]);
    }
}
