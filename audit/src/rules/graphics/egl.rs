// SPDX-License-Identifier: Apache-2.0

//! EGL extensions that every device, a wide-gamut display or an HDR display needs.

use super::versions::{Gles, usable_gles};
use crate::Release;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "egl-extensions",
        title: "The basic EGL extensions are there",
        // SurfaceFlinger lists them from 4.4.
        cites: &[cite(V4_4..=V7_1, &["7.1.4"]), cite(V8_0..=LATEST, &["7.1.4.1/C-2-2"])],
        partial: true,
        cts: "android.graphics.cts.OpenGlEsVersionTest#testRequiredEglExtensions",
        fix: "Get a driver with the missing extensions from the GPU's vendor.",
        check: |device| egl_extensions(device, BASIC),
        ..Rule::BASE
    },
    Rule {
        name: "wide-gamut-graphics",
        title: "A wide-gamut display comes with OpenGL ES 3 and its colour spaces",
        cites: &[cite(V8_0..=LATEST, &["7.1.4.5/C-1-4", "7.1.4.5/C-1-5"])],
        partial: true,
        cts: "",
        fix: "Get a driver with wide colour, or set ro.surface_flinger.has_wide_color_display to false.",
        check: wide_gamut,
        ..Rule::BASE
    },
    Rule {
        name: "hdr-egl-extensions",
        title: "A handheld with an HDR display can draw in HDR",
        cites: &[cite(V9..=LATEST, &["7.1.4.5/H-1-1"])],
        partial: true,
        cts: "android.graphics.cts.OpenGlEsVersionTest#testRequiredEglExtensionsForHdrCapableDisplay",
        fix: "Get a driver with BT.2020 PQ, or set ro.surface_flinger.has_HDR_display to false.",
        check: hdr,
        ..Rule::BASE
    },
];

/// Who puts an extension on the list that apps see.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum By {
    Driver,
    /// Android's libEGL, so that the driver's own list need not have it.
    Loader,
}

use By::{Driver, Loader};

/// An extension, with the first release that demands it.
pub(super) type Extension = (&'static str, Release, By);

/// EGL_ANDROID_GLES_layers is left out: it belongs to no display, and so is on no display's list.
const BASIC: &[Extension] = &[
    ("EGL_ANDROID_recordable", V4_3, Driver),
    ("EGL_ANDROID_get_native_client_buffer", V8_0, Loader),
    ("EGL_ANDROID_image_native_buffer", V8_0, Driver),
    ("EGL_ANDROID_presentation_time", V8_0, Loader),
    ("EGL_KHR_get_all_proc_addresses", V8_0, Loader),
    ("EGL_KHR_image", V8_0, Driver),
    ("EGL_KHR_image_base", V8_0, Driver),
    ("EGL_KHR_swap_buffers_with_damage", V8_0, Loader),
    ("EGL_KHR_wait_sync", V8_0, Driver),
];

const WIDE_GAMUT: &[Extension] = &[
    ("EGL_EXT_pixel_format_float", V8_0, Driver),
    ("EGL_KHR_gl_colorspace", V8_0, Driver),
    ("EGL_KHR_no_config_context", V8_0, Driver),
    ("EGL_EXT_gl_colorspace_display_p3", V8_0, Loader),
    ("EGL_EXT_gl_colorspace_scrgb_linear", V8_0, Loader),
    ("EGL_EXT_gl_colorspace_scrgb", V9, Loader),
    ("EGL_EXT_gl_colorspace_display_p3_linear", V10, Loader),
    ("EGL_EXT_gl_colorspace_display_p3_passthrough", V10, Loader),
];

const HDR: &[Extension] = &[
    ("EGL_EXT_gl_colorspace_bt2020_pq", V9, Loader),
    ("EGL_EXT_surface_CTA861_3_metadata", V9, Loader),
    ("EGL_EXT_surface_SMPTE2086_metadata", V9, Loader),
];

pub(super) fn egl_extensions(device: &Device, extensions: &[Extension]) -> Check {
    let graphics = device.fact(&device.facts.graphics)?;
    let due = extensions.iter().filter(|(_, since, by)| {
        device.release >= *since && (*by == Driver || !graphics.egl_from_driver)
    });
    let due: Vec<_> = due.map(|(name, ..)| *name).collect();
    if due.is_empty() {
        return Err(unknown("needs the EGL extensions as apps see them, from a CTS result"));
    }
    all_listed(graphics.egl_extensions.as_deref(), &due)
}

pub(in crate::rules) fn all_listed(listed: Option<&[String]>, due: &[&str]) -> Check {
    let listed = listed.ok_or_else(|| unknown("the input does not list these extensions"))?;
    let missing: Vec<_> =
        due.iter().filter(|due| !listed.iter().any(|name| name == *due)).collect();
    let observed =
        if missing.is_empty() { "listed".into() } else { format!("no {}", list(&missing)) };
    Ok(must(missing.is_empty(), observed, list(due)))
}

fn wide_gamut(device: &Device) -> Check {
    let is_wide = device.fact(&device.facts.graphics)?.wide_gamut;
    let is_wide = is_wide.ok_or_else(|| unknown("the input does not show the display's gamut"))?;
    only_if(is_wide, "the display has no wide gamut")?;
    let version = usable_gles(device)?;
    // Apps are told the build's flag, and libEGL adds its colour spaces only with it.
    let claim = device.facts.property("ro.surface_flinger.has_wide_color_display");
    only_if(!matches!(claim, Some("false" | "0")), "the build claims no wide gamut")?;
    let is_unclaimed = device.release >= V10 && claim.is_none();
    let doubt = "the build may not claim the wide gamut";
    let due = if device.release >= V9 { Gles(3, 1) } else { Gles(3, 0) };
    if version < due {
        let outcome = must(false, version.to_string(), format!("{due} or later"));
        return Ok(outcome.citing(&["7.1.4.5/C-1-4"]).warn_if(is_unclaimed, doubt));
    }
    Ok(egl_extensions(device, WIDE_GAMUT)?.warn_if(is_unclaimed, doubt))
}

/// `Configuration.isScreenHdr` takes both the panel's word and the build's.
fn hdr(device: &Device) -> Check {
    let is_hdr = device.fact(&device.facts.graphics)?.hdr10;
    only_if(is_hdr.ok_or(unknown("the input does not show HDR"))?, "the display has no HDR10")?;
    let claim = device.visible_property("ro.surface_flinger.has_HDR_display")?;
    only_if(matches!(claim, "true" | "1"), "the build claims no HDR display")?;
    egl_extensions(device, HDR)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::graphics::Graphics;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn listing(extensions: &[Extension], but: &str, egl_from_driver: bool) -> Sample {
        let names = extensions.iter().map(|(name, ..)| *name).filter(|name| *name != but);
        Sample::of(V11)
            .property("ro.opengles.version", "196609")
            .property("ro.surface_flinger.has_HDR_display", "true")
            .property("ro.surface_flinger.has_wide_color_display", "true")
            .with_graphics(Graphics {
                egl_extensions: Some(names.map(str::to_owned).collect()),
                egl_from_driver,
                wide_gamut: Some(true),
                hdr10: Some(true),
                ..Graphics::default()
            })
    }

    #[test]
    fn a_drivers_list_need_not_have_what_the_loader_adds() {
        for (rule, table, own, added) in [
            ("egl-extensions", BASIC, "EGL_KHR_wait_sync", "EGL_ANDROID_presentation_time"),
            (
                "wide-gamut-graphics",
                WIDE_GAMUT,
                "EGL_KHR_gl_colorspace",
                "EGL_EXT_gl_colorspace_scrgb",
            ),
        ] {
            let samples = [
                listing(table, "", false),
                listing(table, added, false),
                listing(table, added, true),
                listing(table, own, true),
                Sample::of(V11).with_graphics(Graphics::default()),
            ];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Pass, Fail, Unknown], "{rule}");
        }
    }

    #[test]
    fn wide_gamut_needs_gles_3_1() {
        let older = listing(WIDE_GAMUT, "", false).property("ro.opengles.version", "196608");
        let claiming = |it| older.clone().property("ro.surface_flinger.has_wide_color_display", it);
        let samples = ["true", "", "false"].map(claiming);
        assert_eq!(verdicts("wide-gamut-graphics", samples), [Fail, Warn, NotApplicable]);
    }

    #[test]
    fn hdr_is_judged_on_the_apps_list_where_the_build_claims_it() {
        let pq = "EGL_EXT_gl_colorspace_bt2020_pq";
        let unclaimed =
            listing(HDR, pq, false).property("ro.surface_flinger.has_HDR_display", "false");
        let samples =
            [listing(HDR, "", false), listing(HDR, pq, false), listing(HDR, pq, true), unclaimed];
        assert_eq!(verdicts("hdr-egl-extensions", samples), [Pass, Fail, Unknown, NotApplicable]);
    }
}
