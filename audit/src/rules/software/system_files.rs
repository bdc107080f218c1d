// SPDX-License-Identifier: Apache-2.0

//! Native libraries and fonts that the system image must hold (CDD 3.3.1, 3.8.13, 5.9, 7.1.4).

use super::abi::{abis, is_64_bit};
use crate::Release;
use crate::rules::demands::files_present;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "native-libraries",
        title: "The NDK's libraries are there for every ABI width",
        cites: &[cite(V4_2..=V7_1, &["3.3.1"]), cite(V8_0..=LATEST, &["3.3.1/C-0-7"])],
        partial: true,
        cts: "android.jni.cts.JniStaticTest#test_linker_namespaces",
        fix: "Put the missing libraries back into PRODUCT_PACKAGES.",
        check: ndk_libraries,
        ..Rule::BASE
    },
    Rule {
        name: "gles3-library",
        title: "libGLESv3.so is there, whatever the GPU can do",
        cites: &[cite(V4_3..=V7_1, &["3.3.1"]), cite(V8_0..=LATEST, &["3.3.1/C-0-7"])],
        partial: true,
        cts: "",
        fix: "Add libGLESv3 to PRODUCT_PACKAGES.",
        check: |device| libraries(device, &["libGLESv3.so"]),
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-library",
        title: "libvulkan.so is there, whatever the GPU can do",
        cites: &[cite(V7_0..=V7_1, &["3.3.1.1"]), cite(V8_0..=LATEST, &["3.3.1/C-0-7"])],
        partial: true,
        cts: "",
        fix: "Add libvulkan to PRODUCT_PACKAGES. Without a driver it just lists no device.",
        check: |device| libraries(device, &["libvulkan.so"]),
        ..Rule::BASE
    },
    Rule {
        name: "renderscript-library",
        title: "RenderScript's runtime is there",
        cites: &[cite(V4_2..=V7_1, &["7.1.4"]), cite(V8_0..=LATEST, &["7.1.4.3/C-0-1"])],
        partial: true,
        cts: "",
        fix: "Add libRS to PRODUCT_PACKAGES.",
        check: |device| libraries(device, &["libRS.so"]),
        ..Rule::BASE
    },
    Rule {
        name: "midi-library",
        title: "A device that declares MIDI has its native library",
        cites: &[cite(V10..=LATEST, &["5.9/C-1-3"])],
        partial: false,
        cts: "",
        fix: "Add libamidi to PRODUCT_PACKAGES, or drop android.software.midi.",
        check: |device| {
            device.only_with("android.software.midi")?;
            libraries(device, &["libamidi.so"])
        },
        ..Rule::BASE
    },
    Rule {
        name: "emoji-font",
        title: "There is a font for colour emoji",
        cites: &[
            cite(V4_4..=V7_1, &["3.8.13"]),
            cite(V8_0..=LATEST, &["3.8.13/C-1-1"]),
            cite(V12..=LATEST, &["3.8.13/C-1-3"]),
        ],
        partial: true,
        cts: "",
        fix: "Ship NotoColorEmoji.ttf, even beside an emoji font of your own.",
        check: emoji,
        ..Rule::BASE
    },
    Rule {
        name: "roboto-font",
        title: "The Roboto font is there",
        cites: &[cite(V5_0..=V7_1, &["3.8.13"]), cite(V8_0..=LATEST, &["3.8.13/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Ship Roboto beside any font of your own. If it has another name, waive this rule.",
        check: |device| font(device, "roboto"),
        ..Rule::BASE
    },
];

/// Each library, with the first and last release that keeps it in /system. Later ones move some
/// into an APEX, which a list of files does not open. Four more have rules of their own.
const NDK_LIBRARIES: [(&str, Release, Release); 19] = [
    ("libEGL.so", V4_2, LATEST),
    ("libGLESv1_CM.so", V4_2, LATEST),
    ("libGLESv2.so", V4_2, LATEST),
    ("libOpenMAXAL.so", V4_2, LATEST),
    ("libOpenSLES.so", V4_2, LATEST),
    ("libaaudio.so", V8_0, LATEST),
    ("libandroid.so", V4_2, LATEST),
    ("libc.so", V4_2, V9),
    ("libcamera2ndk.so", V7_0, LATEST),
    ("libdl.so", V4_2, V9),
    ("libicui18n.so", V7_0, V9),
    ("libicuuc.so", V7_0, V9),
    ("libjnigraphics.so", V4_2, LATEST),
    ("liblog.so", V4_2, LATEST),
    ("libm.so", V4_2, V9),
    ("libmediandk.so", V5_0, LATEST),
    ("libneuralnetworks.so", V9, V10),
    ("libstdc++.so", V4_2, LATEST),
    ("libz.so", V4_2, LATEST),
];

fn ndk_libraries(device: &Device) -> Check {
    let due = NDK_LIBRARIES.iter().filter(|(_, from, to)| (from..=to).contains(&&device.release));
    libraries(device, &due.map(|(name, ..)| *name).collect::<Vec<_>>())
}

fn libraries(device: &Device, names: &[&str]) -> Check {
    let abis = abis(device)?;
    let folders: Vec<_> = [("/system/lib", false), ("/system/lib64", true)]
        .into_iter()
        .filter(|(_, wide)| abis.iter().any(|abi| is_64_bit(abi) == *wide))
        .map(|(folder, _)| folder)
        .collect();
    only_if(!folders.is_empty(), "the device reports no ABI")?;
    files_present(device, &folders, names)
}

/// A font's file name is only a convention, so its absence is short of proof.
fn font(device: &Device, word: &str) -> Check {
    let files = device.fact(&device.facts.files)?;
    let found = files.any("/system/fonts", |name| name.to_ascii_lowercase().contains(word));
    let found = found.ok_or_else(|| unknown("needs a whole list of /system/fonts"))?;
    let expected = format!("a file in /system/fonts with \"{word}\" in its name");
    Ok(should(found, if found { "present" } else { "none" }, expected))
}

/// From 12 the definition names the file.
fn emoji(device: &Device) -> Check {
    if device.release < V12 {
        return font(device, "emoji");
    }
    let outcome = files_present(device, &["/system/fonts"], &["NotoColorEmoji.ttf"])?;
    Ok(outcome.citing(&["3.8.13/C-1-3"]).warn_if(device.kind == Other, "due only with a screen"))
}

#[cfg(test)]
mod tests {
    use super::NDK_LIBRARIES;
    use crate::Release::{self, *};
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn with(release: Release, folders: &str, names: &str) -> Sample {
        Sample::of(release)
            .property("ro.product.cpu.abilist", "arm64-v8a,armeabi-v7a")
            .declaring("software.midi")
            .with_files(folders, names)
    }

    const BOTH: &str = "/system/lib /system/lib64";

    #[test]
    fn each_release_has_its_own_libraries() {
        let but = |name| NDK_LIBRARIES.map(|(name, ..)| name).join(" ").replace(name, "");
        let samples = [
            with(V7_1, BOTH, &but("libaaudio.so")),
            with(V8_0, BOTH, &but("libaaudio.so")),
            with(V9, BOTH, &but("libicuuc.so")),
            with(V10, BOTH, &but("libicuuc.so")),
        ];
        assert_eq!(verdicts("native-libraries", samples), [Pass, Fail, Fail, Pass]);
    }

    #[test]
    fn a_library_is_needed_in_each_width() {
        for (rule, name) in [
            ("gles3-library", "libGLESv3.so"),
            ("vulkan-library", "libvulkan.so"),
            ("renderscript-library", "libRS.so"),
            ("midi-library", "libamidi.so"),
        ] {
            let samples =
                [with(V11, BOTH, name), with(V11, BOTH, "libz.so"), with(V11, "/system/lib", name)];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown], "{rule}");
        }
    }

    #[test]
    fn a_missing_font_is_a_warn() {
        for (rule, name) in [("emoji-font", "AcmeColorEmoji.ttf"), ("roboto-font", "Roboto.ttf")] {
            let fonts = |name| with(V9, "/system/fonts", name);
            let samples = [fonts(name), fonts("Acme.ttf"), with(V9, BOTH, name)];
            assert_eq!(verdicts(rule, samples), [Pass, Warn, Unknown], "{rule}");
        }
    }

    #[test]
    fn the_platforms_emoji_font_must_stay_from_12() {
        let with = |release, name| Sample::of(release).with_files("/system/fonts", name);
        let samples = [
            with(V12, "NotoColorEmoji.ttf"),
            with(V12, "AcmeEmoji.ttf"),
            with(V11, "AcmeEmoji.ttf"),
        ];
        assert_eq!(verdicts("emoji-font", samples), [Pass, Fail, Pass]);
    }
}
