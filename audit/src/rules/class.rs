// SPDX-License-Identifier: Apache-2.0

//! Media performance classes (CDD 2.2.7 and 7.11): which exist, and their smaller demands.
//!
//! A class's figures follow the class and not the release. Those of 30, 31 and 34 are in the
//! definitions, and CTS's `requirements.txtpb` has 30 to 35. Android 17's are known at second hand.

use super::demands::features_declared;
use super::graphics::egl::all_listed;
use super::prelude::*;

pub(super) const DROP_CLASS: &str =
    "Meet the demand, or lower ro.odm.build.media_performance_class.";

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "performance-class-claim",
        title: "A declared performance class exists, and belongs to a handheld",
        cites: &[cite(V11..=LATEST, &["7.11/C-1-1", "7.11/C-1-2"])],
        partial: false,
        cts: "android.os.cts.BuildTest#testMediaPerformanceClass",
        fix: "Set ro.odm.build.media_performance_class to a class that the device meets, or to \
              0.",
        check: claim,
        ..Rule::BASE
    },
    Rule {
        name: "class-midi",
        title: "A device of class 33 or above declares MIDI",
        cites: &[cite(V13..=LATEST, &["5.6/H-1-5"])],
        partial: true,
        cts: "",
        fix: DROP_CLASS,
        check: |device| {
            from_class(device, 33, || features_declared(device, &["android.software.midi"]))
        },
        ..Rule::BASE
    },
    Rule {
        name: "class-yuv-target",
        title: "A device of class 34 or above can sample YUV textures",
        cites: &[cite(V14..=LATEST, &["5.12/H-1-3"])],
        partial: true,
        cts: "",
        fix: DROP_CLASS,
        check: |device| from_class(device, 34, || yuv_target(device)),
        ..Rule::BASE
    },
    Rule {
        name: "class-hdr-display",
        title: "A device of class 34 or above has a bright HDR display",
        cites: &[cite(V14..=LATEST, &["7.1.1.3/H-3-1"])],
        partial: true,
        cts: "",
        fix: DROP_CLASS,
        check: |device| from_class(device, 34, || hdr_display(device)),
        ..Rule::BASE
    },
    Rule {
        name: "class-egl-extensions",
        title: "A device of class 35 or above has EGL contexts with priority and protection",
        cites: &[cite(V15..=LATEST, &["7.1.4.1/H-1-2"])],
        partial: true,
        cts: "",
        fix: DROP_CLASS,
        check: |device| from_class(device, 35, || egl_contexts(device)),
        ..Rule::BASE
    },
];

/// The classes whose figures a definition or CTS gives.
const VERIFIED: [u32; 5] = [30, 31, 33, 34, 35];
const NEW_IN_17: [u32; 4] = [1, 10, 20, 37];

/// Judges the declared class by `check`. A miss is a warn unless the class's figures are verified.
pub(super) fn by_class(device: &Device, check: impl FnOnce(u32) -> Check) -> Check {
    let class = device.performance_class()?;
    let doubt = format!("the figures of class {class} are not verified");
    Ok(check(class)?.warn_if(!VERIFIED.contains(&class), &doubt))
}

/// As [`by_class`], for a demand that is the same from the class `first` on.
pub(super) fn from_class(device: &Device, first: u32, check: impl FnOnce() -> Check) -> Check {
    by_class(device, |class| if class >= first { check() } else { Err(no_figure(class)) })
}

pub(super) fn no_figure(class: u32) -> Stop {
    not_applicable(format!("class {class} is not known to ask for this"))
}

fn claim(device: &Device) -> Check {
    let class = device.performance_class()?;
    let observed = format!("class {class} on a {}", device.kind);
    let mut known = VERIFIED.to_vec();
    known.extend(NEW_IN_17.iter().filter(|_| device.release >= V17));
    known.sort_unstable();
    let expected = format!("one of the classes {}, on a handheld", list(&known));
    if !device.is_handheld() {
        return Ok(must(false, observed, expected).citing(&["7.11/C-1-2"]));
    }
    Ok(match class {
        _ if known.contains(&class) => pass(observed, expected),
        ..30 => must(false, observed, expected).citing(&["7.11/C-1-1"]),
        // The definitions take any value from 30, but CTS only those that a release defined.
        _ => warn(observed, expected).citing(&["7.11/C-1-1"]).by(Cts),
    })
}

pub(super) fn yuv_target(device: &Device) -> Check {
    let graphics = device.fact(&device.facts.graphics)?;
    all_listed(graphics.gl_extensions.as_deref(), &["GL_EXT_YUV_target"])
}

fn egl_contexts(device: &Device) -> Check {
    let due = ["EGL_EXT_protected_content", "EGL_IMG_context_priority"];
    all_listed(device.fact(&device.facts.graphics)?.egl_extensions.as_deref(), &due)
}

const HDR_NITS: f64 = 1000.0;

fn hdr_display(device: &Device) -> Check {
    let hdr = device.fact(&device.facts.display)?.hdr.as_ref();
    let hdr = hdr.ok_or_else(|| unknown("the input does not show HDR (`dumpsys display`)"))?;
    let expected = format!("an HDR display of {HDR_NITS} nits on average");
    if hdr.types.is_empty() {
        // The user can switch every HDR type off.
        return Ok(warn("the display lists no HDR type", expected));
    }
    match hdr.luminances {
        Some([_, average, _]) if average >= HDR_NITS => {
            Ok(pass(format!("it declares {average} nits"), expected))
        }
        _ => Err(unknown("the panel may be brighter than it declares, which takes a meter")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::graphics::Graphics;
    use crate::rules::samples::verdicts;
    use crate::rules::samples::words;
    use crate::testing::Sample;

    #[test]
    fn a_class_must_exist_in_its_release() {
        let claims = |release, classes: [u32; 5]| {
            verdicts("performance-class-claim", classes.map(|it| Sample::of(release).in_class(it)))
        };
        assert_eq!(claims(V12, [30, 31, 29, 32, 0]), [Pass, Pass, Fail, Warn, NotApplicable]);
        assert_eq!(claims(V16, [35, 36, 99, 10, 20]), [Pass, Warn, Warn, Fail, Fail]);
        assert_eq!(claims(V17, [10, 20, 37, 36, 15]), [Pass, Pass, Pass, Warn, Fail]);
        let television = Sample::of(V14).in_class(34).kind(Television);
        assert_eq!(television.verdict("performance-class-claim"), Fail);
    }

    #[test]
    fn a_demand_starts_at_its_class_and_fails_only_a_verified_one() {
        let bare = |class| Sample::of(V17).in_class(class).declaring("");
        let samples = [bare(33).declaring("software.midi"), bare(33), bare(37), bare(31), bare(20)];
        assert_eq!(
            verdicts("class-midi", samples),
            [Pass, Fail, Warn, NotApplicable, NotApplicable]
        );
    }

    #[test]
    fn the_driver_has_the_extensions_of_its_class() {
        let listing = |class, names: &str| {
            let (gl_extensions, egl_extensions) = (Some(words(names)), Some(words(names)));
            let graphics = Graphics { gl_extensions, egl_extensions, ..Graphics::default() };
            Sample::of(V15).in_class(class).with_graphics(graphics)
        };
        for (rule, class, names) in [
            ("class-yuv-target", 34, "GL_EXT_YUV_target"),
            ("class-egl-extensions", 35, "EGL_EXT_protected_content EGL_IMG_context_priority"),
        ] {
            let samples = [listing(class, names), listing(class, "other"), listing(class - 1, "")];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, NotApplicable], "{rule}");
        }
    }

    #[test]
    fn only_a_declared_brightness_passes() {
        let showing = |types: &[u32], nits| {
            let luminances = Some([0.0, nits, nits]);
            let hdr = Some(crate::facts::display::Hdr { types: types.to_vec(), luminances });
            let display = crate::facts::display::Display { hdr, ..Default::default() };
            let known = crate::facts::Fact::known(display, "a dump");
            Sample::of(V14).in_class(34).edit(move |facts| facts.display = known.clone())
        };
        let samples = [showing(&[2], 1000.0), showing(&[2], 999.0), showing(&[], 1000.0)];
        assert_eq!(verdicts("class-hdr-display", samples), [Pass, Unknown, Warn]);
    }
}
