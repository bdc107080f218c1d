// SPDX-License-Identifier: Apache-2.0

//! The declared versions of OpenGL ES and Vulkan.

use std::fmt;

use crate::facts::Lookup;
use crate::facts::features::GLES_VERSION;
use crate::rules::demands::features_implied;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "gles-version",
        title: "OpenGL ES 2.0 or later is declared",
        cites: &[cite(V4_2..=V7_1, &["7.1.4"]), cite(V8_0..=LATEST, &["7.1.4.1/C-1-1"])],
        partial: true,
        cts: "android.graphics.cts.OpenGlEsVersionTest#testOpenGlEsVersion",
        fix: "Set ro.opengles.version to the driver's version: 131072 for 2.0, 196608 for 3.0, \
              196609 for 3.1 or 196610 for 3.2.",
        check: gles_version,
        ..Rule::BASE
    },
    Rule {
        name: "gles-driver-version",
        title: "The declared OpenGL ES version is the driver's",
        cites: &[cite(V4_4..=V7_1, &["7.1.4"]), cite(V8_0..=LATEST, &["7.1.4.1/C-0-1"])],
        partial: true,
        cts: "android.graphics.cts.OpenGlEsVersionTest#testOpenGlEsVersion",
        fix: "Set ro.opengles.version to the major version times 65536, plus the minor one.",
        check: driver_version,
        ..Rule::BASE
    },
    Rule {
        name: "gles-extension-pack",
        title: "The Android Extension Pack is declared if and only if the driver has it",
        cites: &[
            cite(V5_0..=V7_1, &["7.1.4"]),
            cite(V8_0..=LATEST, &["7.1.4.1/C-4-1", "7.1.4.1/C-5-1"]),
        ],
        partial: true,
        cts: "android.graphics.cts.OpenGlEsVersionTest#testExtensionPack",
        fix: "Install android.hardware.opengles.aep.xml if and only if the driver lists \
              GL_ANDROID_extension_pack_es31a, as every OpenGL ES 3.2 driver must.",
        check: extension_pack,
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-features",
        title: "Vulkan's level and version are declared together, with valid values",
        cites: &[cite(V8_0..=LATEST, &["7.1.4.2/C-1-1"])],
        partial: true,
        cts: "android.graphics.cts.VulkanFeaturesTest#testVulkanHardwareFeatures",
        fix: "Install one android.hardware.vulkan.level file and one .version file, or neither.",
        check: vulkan_features,
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-deqp-level",
        title: "A Vulkan device declares the dEQP tests that it passes",
        cites: &[cite(V11..=LATEST, &["7.1.4.2/C-1-8", "7.1.4.2/C-1-9"])],
        partial: true,
        cts: "android.graphics.cts.VulkanDeqpLevelTest#testVulkanDeqpLevel",
        fix: "Install the android.software.vulkan.deqp.level file of the newest test list that \
              the driver passes.",
        check: deqp_level,
        ..Rule::BASE
    },
];

/// An OpenGL ES version: major and minor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Gles(pub u32, pub u32);

impl Gles {
    fn is_usable(self) -> bool {
        matches!(self, Gles(2, 0) | Gles(3, 0..=2))
    }
}

impl fmt::Display for Gles {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Gles(1..=9, 0..=9) => write!(f, "OpenGL ES {}.{}", self.0, self.1),
            _ => f.write_str("a value that is no OpenGL ES version"),
        }
    }
}

fn declared_gles(device: &Device) -> Result<Gles, Stop> {
    let listed = device.facts.features.value().map(|features| features.get(GLES_VERSION));
    let packed = match listed {
        Some(Lookup::Present(_)) => device.feature_version(GLES_VERSION)?.unwrap_or(0),
        _ => {
            let text = device.visible_property("ro.opengles.version")?.trim();
            let number = match text.strip_prefix("0x") {
                Some(hex) => u32::from_str_radix(hex, 16),
                None => text.parse(),
            };
            number.unwrap_or(0)
        }
    };
    Ok(Gles(packed >> 16, packed & 0xffff))
}

/// The declared version, where `gles-version` has no fault to find with it.
pub(super) fn usable_gles(device: &Device) -> Result<Gles, Stop> {
    let version = declared_gles(device)?;
    only_if(version.is_usable(), "see gles-version")?;
    Ok(version)
}

fn gles_version(device: &Device) -> Check {
    let version = declared_gles(device)?;
    if device.release >= V15 && version.is_usable() && version < Gles(3, 1) {
        return Ok(warn(format!("{version} (Android 15 is said to ask for more)"), "3.1 or 3.2"));
    }
    Ok(must(version.is_usable(), version.to_string(), "2.0, 3.0, 3.1 or 3.2"))
}

fn driver_gles(device: &Device) -> Result<Gles, Stop> {
    let version = device.fact(&device.facts.graphics)?.gles_version;
    let (major, minor) =
        version.ok_or_else(|| unknown("the input shows no OpenGL ES 2 context"))?;
    Ok(Gles(major, minor))
}

fn driver_version(device: &Device) -> Check {
    let (declared, driver) = (usable_gles(device)?, driver_gles(device)?);
    // A driver may give a context no more than it was asked for, so only a higher one is proof.
    if driver < declared && driver.0 < 3 {
        return Err(unknown(format!("the context of {driver} may be less than the driver can do")));
    }
    let observed = format!("{declared} is declared, and the driver gives {driver}");
    Ok(must(declared == driver, observed, "the same version")
        .warn_if(driver.0 <= declared.0, "another context may get another version"))
}

const PACK: &str = "android.hardware.opengles.aep";

fn extension_pack(device: &Device) -> Check {
    let declared = device.has(PACK)?;
    let expected = format!("{PACK} if and only if the driver has the pack");
    let extensions = device.facts.graphics.value().and_then(|all| all.gl_extensions.as_ref());
    if let Some(extensions) = extensions
        && driver_gles(device).is_ok_and(|version| version >= Gles(3, 1))
    {
        let has_pack = extensions.iter().any(|name| name == "GL_ANDROID_extension_pack_es31a");
        let is_due = device.release >= V8_0 && driver_gles(device)? >= Gles(3, 2);
        let observed = match (has_pack, declared) {
            (true, true) => "in the driver and declared",
            (true, false) => "in the driver, but not declared",
            (false, true) => "declared, but not in the driver",
            (false, false) => "neither in the driver nor declared",
        };
        only_if(has_pack || declared || is_due, "the driver has no such pack, and needs none")?;
        let outcome = must(has_pack && declared, observed, expected);
        return Ok(match (has_pack, is_due) {
            (false, false) => outcome.by(Cts),
            (true, false) => outcome.citing(&["7.1.4.1/C-5-1"]),
            (_, true) => outcome,
        });
    }
    let version = usable_gles(device)?;
    let observed = format!("{version}, {} the feature", if declared { "with" } else { "without" });
    match version {
        _ if version < Gles(3, 1) && declared => Ok(must(false, observed, expected).by(Cts)),
        _ if version < Gles(3, 1) => Err(not_applicable("the pack builds on OpenGL ES 3.1")),
        Gles(3, 2) if device.release >= V8_0 => Ok(must(declared, observed, expected)),
        _ => Err(unknown("needs the driver's extensions, from `dumpsys SurfaceFlinger`")),
    }
}

pub(super) const VULKAN_LEVEL: &str = "android.hardware.vulkan.level";
pub(in crate::rules) const VULKAN_VERSION: &str = "android.hardware.vulkan.version";
/// Vulkan keeps the major version from bit 22 up.
const VULKAN_1_0: u32 = 1 << 22;
/// The test list of 1 March 2019, as 0x07E3_03_01.
const OLDEST_DEQP_LEVEL: u32 = 132_317_953;

fn vulkan_features(device: &Device) -> Check {
    let pairs = [
        (VULKAN_LEVEL, VULKAN_VERSION),
        (VULKAN_VERSION, VULKAN_LEVEL),
        ("android.hardware.vulkan.compute", VULKAN_VERSION),
    ];
    let paired = features_implied(device, &pairs)?;
    let versions = (device.feature_version(VULKAN_LEVEL)?, device.feature_version(VULKAN_VERSION)?);
    let (Some(level), Some(version)) = versions else { return Ok(paired) };
    let observed = format!("level {level}, version {}.{}", version >> 22, (version >> 12) & 0x3ff);
    Ok(must(
        level <= 1 && version >= VULKAN_1_0,
        observed,
        "level 0 or 1, and version 1.0 or later",
    ))
}

fn deqp_level(device: &Device) -> Check {
    device.only_with(VULKAN_VERSION)?;
    let expected = format!("android.software.vulkan.deqp.level of {OLDEST_DEQP_LEVEL} or more");
    let outcome = match device.feature_version("android.software.vulkan.deqp.level")? {
        Some(level) => must(level >= OLDEST_DEQP_LEVEL, level.to_string(), expected),
        None => must(false, "not declared", expected),
    };
    let is_upgrade = device.vendor_api_level().map_or(true, |level| level < 30);
    Ok(outcome.warn_if(is_upgrade, "CTS excuses a device that launched before Android 11"))
}

#[cfg(test)]
mod tests {
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::facts::graphics::Graphics;
    use crate::rules::samples::{verdicts, words};
    use crate::testing::Sample;

    fn declared(version: &str) -> Sample {
        Sample::of(V9).property("ro.opengles.version", version)
    }

    fn driver(version: (u32, u32), extensions: &str) -> Graphics {
        let (gles_version, gl_extensions) = (Some(version), Some(words(extensions)));
        Graphics { gles_version, gl_extensions, ..Graphics::default() }
    }

    #[test]
    fn the_version_is_one_that_exists_from_2_0() {
        let listed = Sample::of(V9).features(&["reqGlEsVersion=196610"]);
        let samples = [declared("131072"), declared("0x30002"), listed, declared("65537")];
        assert_eq!(verdicts("gles-version", samples), [Pass, Pass, Pass, Fail]);
        let samples = [declared("196611"), declared("3.2"), Sample::of(V9)];
        assert_eq!(verdicts("gles-version", samples), [Fail, Fail, Unknown]);
    }

    #[test]
    fn only_a_higher_driver_version_is_proof() {
        let samples =
            [("196610", (3, 2)), ("131072", (3, 0)), ("196610", (3, 1)), ("196608", (2, 0))]
                .map(|(version, given)| declared(version).with_graphics(driver(given, "")));
        assert_eq!(verdicts("gles-driver-version", samples), [Pass, Fail, Warn, Unknown]);
    }

    #[test]
    fn the_pack_follows_the_driver_or_else_the_version() {
        let (feature, pack) = ("hardware.opengles.aep", "GL_ANDROID_extension_pack_es31a");
        let samples = [
            ("196610", feature),
            ("196610", ""),
            ("196608", feature),
            ("196608", ""),
            ("196609", feature),
        ]
        .map(|(version, features)| declared(version).declaring(features));
        assert_eq!(
            verdicts("gles-extension-pack", samples),
            [Pass, Fail, Fail, NotApplicable, Unknown]
        );
        let samples =
            [(feature, pack), (feature, ""), ("", pack), ("", "")].map(|(features, gl)| {
                declared("196609").declaring(features).with_graphics(driver((3, 1), gl))
            });
        assert_eq!(verdicts("gles-extension-pack", samples), [Pass, Fail, Fail, NotApplicable]);
    }

    #[test]
    fn vulkan_is_declared_whole() {
        let samples = [
            "hardware.vulkan.level=1 hardware.vulkan.version=4194304",
            "hardware.vulkan.level=2 hardware.vulkan.version=4194304",
            "hardware.vulkan.level=0 hardware.vulkan.version=4194303",
            "hardware.vulkan.level=0",
            "hardware.vulkan.compute",
            "",
        ]
        .map(|features| Sample::of(V9).declaring(features));
        let expected = [Pass, Fail, Fail, Fail, Fail, NotApplicable];
        assert_eq!(verdicts("vulkan-features", samples), expected);
    }

    #[test]
    fn the_deqp_level_is_of_2019_or_later() {
        let samples =
            ["software.vulkan.deqp.level=132317953", "software.vulkan.deqp.level=132317952", ""]
                .map(|level| {
                    Sample::of(V11).declaring("hardware.vulkan.version=4198400").declaring(level)
                });
        let upgraded = samples[2].clone().property("ro.product.first_api_level", "29");
        assert_eq!(upgraded.verdict("vulkan-deqp-level"), Warn);
        assert_eq!(verdicts("vulkan-deqp-level", samples), [Pass, Fail, Fail]);
    }

    #[test]
    fn from_15_less_than_gles_3_1_is_warned() {
        let declaring =
            |release, version| Sample::of(release).property("ro.opengles.version", version);
        let samples =
            [declaring(V14, "196608"), declaring(V15, "196608"), declaring(V15, "196609")];
        assert_eq!(verdicts("gles-version", samples), [Pass, Warn, Pass]);
    }
}
