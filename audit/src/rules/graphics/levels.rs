// SPDX-License-Identifier: Apache-2.0

//! The levels of Vulkan and of the graphics tests that Android 12 and later ask for (CDD 7.1.4).

use super::versions::{Gles, VULKAN_VERSION, usable_gles};
use crate::rules::demands::is_emulator;
use crate::rules::prelude::*;

const CTS: &str = "android.graphics.cts.VulkanFeaturesTest";
const FIX: &str =
    "Get a driver for Vulkan 1.1 or later, and install its android.hardware.vulkan.version file.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "gles-deqp-level",
        title: "OpenGL ES comes with the dEQP tests that it passes",
        cites: &[cite(V12..=LATEST, &["7.1.4.1/C-2-3", "7.1.4.1/C-2-4"])],
        partial: false,
        cts: "android.graphics.cts.OpenGlEsDeqpLevelTest",
        fix: "Install the android.software.opengles.deqp.level file of the newest test list that \
              the driver passes.",
        check: gles_deqp_level,
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-version",
        title: "Vulkan, where there is any, is 1.1 or later",
        cites: &[cite(V14..=LATEST, &["7.1.4.2/C-1-3"])],
        partial: true,
        cts: CTS,
        fix: FIX,
        check: version,
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-variant",
        title: "The declared Vulkan is no variant, such as Vulkan SC",
        cites: &[
            cite(V13..=V13, &["7.1.4.2/C-4-1"]).unverified(),
            cite(V14..=LATEST, &["7.1.4.2/C-4-1"]),
        ],
        partial: false,
        cts: CTS,
        fix: "Declare a version whose top three bits are zero.",
        check: variant,
        ..Rule::BASE
    },
    Rule {
        name: "automotive-vulkan",
        title: "A car with OpenGL ES 3.1 has Vulkan 1.1",
        cites: &[cite(V12..=LATEST, &["7.1.4.1/A-0-2"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: automotive,
        ..Rule::BASE
    },
    Rule {
        name: "handheld-vulkan",
        title: "A 64-bit handheld with enough memory has Vulkan 1.1",
        cites: &[cite(V16..=LATEST, &["7.1.4.2/H-2-1"]).unverified()],
        partial: true,
        cts: "",
        fix: FIX,
        check: handheld,
        ..Rule::BASE
    },
];

pub(in crate::rules) const GLES_DEQP_LEVEL: &str = "android.software.opengles.deqp.level";
/// The test list of 1 March 2020, as 0x07E4_03_01.
const OLDEST_GLES_LEVEL: u32 = 132_383_489;

fn gles_deqp_level(device: &Device) -> Check {
    let expected = format!("{GLES_DEQP_LEVEL} of {OLDEST_GLES_LEVEL} or more");
    let outcome = match device.feature_version(GLES_DEQP_LEVEL)? {
        Some(level) if level >= OLDEST_GLES_LEVEL => return Ok(pass(level.to_string(), expected)),
        Some(level) => must(false, level.to_string(), expected).citing(&["7.1.4.1/C-2-4"]),
        None => must(false, "not declared", expected).citing(&["7.1.4.1/C-2-3"]),
    };
    only_if(device.vendor_api_level()? >= 31, "CTS excuses a vendor image from before Android 12")?;
    Ok(outcome)
}

/// The declared version must be `1.minor` or later. Vulkan packs a variant into three bits, the
/// major version into seven and the minor one into ten.
pub(in crate::rules) fn vulkan_at_least(device: &Device, minor: u32) -> Check {
    let expected = format!("Vulkan 1.{minor} or later");
    let Some(packed) = device.feature_version(VULKAN_VERSION)? else {
        return Ok(must(false, "Vulkan is not declared", expected));
    };
    let version = ((packed >> 22) & 0x7f, (packed >> 12) & 0x3ff);
    Ok(must(version >= (1, minor), format!("Vulkan {}.{}", version.0, version.1), expected))
}

fn version(device: &Device) -> Check {
    let packed = device.feature_version(VULKAN_VERSION)?;
    only_if(packed.is_some_and(|packed| packed >> 22 > 0), "no Vulkan version is declared")?;
    let on_cpu = is_emulator(device) || device.facts.property("ro.cpuvulkan.version").is_some();
    Ok(vulkan_at_least(device, 1)?.warn_if(on_cpu, "CTS excuses a driver that runs on the CPU"))
}

fn variant(device: &Device) -> Check {
    let packed = device.feature_version(VULKAN_VERSION)?;
    let variant = packed.ok_or_else(|| not_applicable("Vulkan is not declared"))? >> 29;
    Ok(must(variant == 0, format!("variant {variant}"), "variant 0"))
}

fn automotive(device: &Device) -> Check {
    only_if(usable_gles(device)? >= Gles(3, 1), "OpenGL ES is older than 3.1")?;
    let outcome = vulkan_at_least(device, 1)?;
    Ok(outcome.warn_if(device.release >= V14 && device.has(VULKAN_VERSION)?, "see vulkan-version"))
}

fn handheld(device: &Device) -> Check {
    only_if(
        device.visible_property("ro.product.cpu.abilist")?.contains("64"),
        "there is no 64-bit ABI",
    )?;
    only_if(!device.is_low_ram()?, "this is a low-RAM device")?;
    vulkan_at_least(device, 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release;
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    const VULKAN_1_0: u32 = 0x40_0003;
    const VULKAN_1_1: u32 = 0x40_1000;

    fn vulkan(release: Release, version: u32) -> Sample {
        Sample::of(release).features(&[&format!("{VULKAN_VERSION}={version}")])
    }

    #[test]
    fn a_vendor_image_from_12_declares_a_gles_level() {
        let level = |level: u32| Sample::of(V12).features(&[&format!("{GLES_DEQP_LEVEL}={level}")]);
        let none = || Sample::of(V12).features(&[]);
        let frozen = none().property("ro.board.first_api_level", "30");
        let samples = [level(OLDEST_GLES_LEVEL), level(OLDEST_GLES_LEVEL - 1), none(), frozen];
        assert_eq!(verdicts("gles-deqp-level", samples), [Pass, Fail, Fail, NotApplicable]);
    }

    #[test]
    fn from_14_vulkan_is_1_1_and_no_variant() {
        let on_cpu = vulkan(V14, VULKAN_1_0).property("ro.cpuvulkan.version", "4194307");
        let samples = [
            vulkan(V14, VULKAN_1_1),
            vulkan(V14, VULKAN_1_0),
            on_cpu,
            Sample::of(V14).features(&[]),
        ];
        assert_eq!(verdicts("vulkan-version", samples), [Pass, Fail, Warn, NotApplicable]);
        let samples = [VULKAN_1_1, VULKAN_1_1 | 1 << 29].map(|version| vulkan(V14, version));
        assert_eq!(verdicts("vulkan-variant", samples), [Pass, Fail]);
    }

    #[test]
    fn a_car_with_gles_3_1_has_vulkan() {
        let car =
            |sample: Sample, gles| sample.kind(Automotive).property("ro.opengles.version", gles);
        let none = || Sample::of(V14).features(&[]);
        let samples = [
            car(vulkan(V12, VULKAN_1_1), "196609"),
            car(vulkan(V12, VULKAN_1_0), "196609"),
            car(none(), "196609"),
            car(none(), "196608"),
        ];
        assert_eq!(verdicts("automotive-vulkan", samples), [Pass, Fail, Fail, NotApplicable]);
    }

    #[test]
    fn from_16_a_64_bit_handheld_without_vulkan_is_warned() {
        let on = |sample: Sample, abis| sample.property("ro.product.cpu.abilist", abis);
        let none = || Sample::of(V16).features(&[]);
        let samples = [
            on(vulkan(V16, VULKAN_1_1), "arm64-v8a"),
            on(none(), "arm64-v8a"),
            on(none(), "armeabi-v7a"),
        ];
        assert_eq!(verdicts("handheld-vulkan", samples), [Pass, Warn, NotApplicable]);
    }
}
