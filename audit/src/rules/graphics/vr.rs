// SPDX-License-Identifier: Apache-2.0

//! What high-performance virtual reality demands (CDD 7.9.2). Its decoders are with the codecs.

use super::egl::By::{Driver, Loader};
use super::egl::{Extension, all_listed, egl_extensions};
use super::versions::{Gles, VULKAN_LEVEL, usable_gles};
use crate::rules::demands::features_declared;
use crate::rules::prelude::*;

pub(in crate::rules) const VR: &str = "android.hardware.vr.high_performance";

const FIX: &str = "Meet the requirement, or drop android.hardware.vr.high_performance.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "vr-features",
        title: "Virtual reality comes with Vulkan and Bluetooth LE",
        cites: &[
            cite(V7_0..=V7_1, &["7.9.2"]),
            cite(V8_0..=V8_1, &["7.9.2/C-1-2"]),
            cite(V8_0..=LATEST, &["7.9.2/C-1-5", "7.9.2/C-1-18", "7.4.3/C-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| {
            only_with_vr(device, VR)?;
            let mut due = vec![VULKAN_LEVEL, "android.hardware.bluetooth_le"];
            due.extend((device.release <= V8_1).then_some("android.software.vr.mode"));
            features_declared(device, &due)
        },
        ..Rule::BASE
    },
    Rule {
        name: "vr-gles-version",
        title: "Virtual reality comes with OpenGL ES 3.2",
        cites: &[cite(V7_0..=V7_1, &["7.9.2"]), cite(V8_0..=LATEST, &["7.9.2/C-1-4"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| {
            only_with_vr(device, VR)?;
            let version = usable_gles(device)?;
            Ok(must(version >= Gles(3, 2), version.to_string(), "OpenGL ES 3.2")
                .warn_if(device.release == V11, "only recommended in Android 11"))
        },
        ..Rule::BASE
    },
    Rule {
        name: "vr-egl-extensions",
        title: "Virtual reality comes with its EGL extensions",
        cites: &[cite(V7_0..=V7_1, &["7.9.2"]), cite(V8_0..=LATEST, &["7.9.2/C-1-6"])],
        partial: true,
        cts: "android.vr.cts.VrExtensionBehaviorTest",
        fix: FIX,
        check: |device| {
            only_with_vr(device, VR)?;
            egl_extensions(device, EGL)
        },
        ..Rule::BASE
    },
    Rule {
        name: "vr-gl-extensions",
        title: "Virtual reality comes with its GL extensions",
        cites: &[cite(V7_0..=V7_1, &["7.9.2"]), cite(V8_0..=LATEST, &["7.9.2/C-1-8"])],
        partial: true,
        cts: "android.vr.cts.VrExtensionBehaviorTest",
        fix: FIX,
        check: gl_extensions,
        ..Rule::BASE
    },
    Rule {
        name: "vr-display",
        title: "Virtual reality comes with a full HD screen",
        cites: &[cite(V7_0..=V7_1, &["7.9.2"]), cite(V8_0..=LATEST, &["7.9.2/C-1-14"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| {
            only_with_vr(device, VR)?;
            let display = device.fact(&device.facts.display)?;
            let size = display.largest_mode.or(display.size);
            let size = size.ok_or_else(|| unknown("the input does not show the panel's size"))?;
            let observed = format!("{}x{}", size.long, size.short);
            Ok(must(size.long >= 1920 && size.short >= 1080, observed, "at least 1920x1080"))
        },
        ..Rule::BASE
    },
    Rule {
        name: "vr-mode-feature",
        title: "A device with a VR mode declares high-performance virtual reality",
        cites: &[cite(V9..=LATEST, &["7.9.2/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Meet CDD 7.9.2 and declare the feature, or drop android.software.vr.mode.",
        check: |device| {
            only_with_vr(device, "android.software.vr.mode")?;
            Ok(features_declared(device, &[VR])?
                .warn_if(true, "the older feature may be left over"))
        },
        ..Rule::BASE
    },
];

fn only_with_vr(device: &Device, feature: &str) -> Result<(), Stop> {
    device.only_with(feature)?;
    only_if(device.kind != Tablet, "tablets are exempt from the requirements on VR")
}

const EGL: &[Extension] = &[
    ("EGL_ANDROID_front_buffer_auto_refresh", V7_0, Loader),
    ("EGL_EXT_protected_content", V7_0, Driver),
    ("EGL_IMG_context_priority", V7_0, Driver),
    ("EGL_KHR_fence_sync", V7_0, Driver),
    ("EGL_KHR_mutable_render_buffer", V7_0, Driver),
    ("EGL_EXT_image_gl_colorspace", V9, Driver),
];

fn gl_extensions(device: &Device) -> Check {
    only_with_vr(device, VR)?;
    let graphics = device.fact(&device.facts.graphics)?;
    if graphics.gles_version.is_some_and(|(major, _)| major < 3) {
        return Err(unknown("an OpenGL ES 2 context does not list the multiview extensions"));
    }
    let mut due = vec!["GL_EXT_protected_textures", "GL_OVR_multiview", "GL_OVR_multiview2"];
    due.push(match device.release {
        release if release >= V9 => "GL_EXT_multisampled_render_to_texture2",
        _ => "GL_EXT_multisampled_render_to_texture",
    });
    if device.release <= V10 || device.release == V12 {
        due.push("GL_OVR_multiview_multisampled_render_to_texture");
    }
    if device.release == V8_1 {
        due.extend(["GL_EXT_EGL_image_array", "GL_EXT_external_buffer"]);
    }
    all_listed(graphics.gl_extensions.as_deref(), &due)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release;
    use crate::Verdict::*;
    use crate::facts::graphics::Graphics;
    use crate::rules::samples::{verdicts, words};
    use crate::testing::Sample;

    fn headset(release: Release) -> Sample {
        Sample::of(release).features(&[VR])
    }

    #[test]
    fn the_vr_mode_feature_is_due_until_android_8() {
        let with =
            |release| headset(release).declaring("hardware.vulkan.level hardware.bluetooth_le");
        let samples = [with(V9), with(V8_1), headset(V9), Sample::of(V9).declaring("")];
        assert_eq!(verdicts("vr-features", samples), [Pass, Fail, Fail, NotApplicable]);
    }

    #[test]
    fn gles_3_2_is_only_advice_in_android_11() {
        let samples =
            [(V10, "196610"), (V10, "196609"), (V11, "196609"), (V12, "196609"), (V11, "")].map(
                |(release, version)| headset(release).property("ro.opengles.version", version),
            );
        assert_eq!(verdicts("vr-gles-version", samples), [Pass, Fail, Warn, Fail, Unknown]);
    }

    #[test]
    fn extensions_follow_the_release() {
        let graphics = Graphics {
            egl_extensions: Some(EGL[..5].iter().map(|(name, ..)| (*name).to_owned()).collect()),
            gl_extensions: Some(words(
                "GL_EXT_protected_textures GL_OVR_multiview GL_OVR_multiview2 \
                 GL_EXT_multisampled_render_to_texture GL_OVR_multiview_multisampled_render_to_texture",
            )),
            ..Graphics::default()
        };
        for rule in ["vr-egl-extensions", "vr-gl-extensions"] {
            let with = |release| headset(release).with_graphics(graphics.clone());
            assert_eq!(verdicts(rule, [with(V8_0), with(V9), headset(V9)]), [Pass, Fail, Unknown]);
        }
    }

    #[test]
    fn the_screen_is_full_hd() {
        let samples =
            [headset(V9).screen(1080, 1920, 420), headset(V9).screen(1079, 2400, 420), headset(V9)];
        assert_eq!(verdicts("vr-display", samples), [Pass, Fail, Unknown]);
    }

    #[test]
    fn vr_mode_alone_is_a_warn() {
        let samples =
            [headset(V9), Sample::of(V9)].map(|sample| sample.declaring("software.vr.mode"));
        assert_eq!(verdicts("vr-mode-feature", samples), [Pass, Warn]);
    }
}
