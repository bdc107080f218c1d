// SPDX-License-Identifier: Apache-2.0

//! What the Vulkan driver enumerates, beside what the features declare.

use crate::facts::vulkan::{PhysicalDevice, Vulkan, version_of};
use crate::rules::prelude::*;

const TEST: &str = "android.graphics.cts.VulkanFeaturesTest";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "vulkan-devices",
        title: "Vulkan is declared if and only if a hardware device is enumerated",
        cites: &[cite(V8_0..=LATEST, &["7.1.4.2/C-1-2", "7.1.4.2/C-2-1", "7.1.4.2/C-2-2"])],
        partial: true,
        cts: TEST,
        fix: "Install the android.hardware.vulkan files if and only if a driver ships, and name \
              that driver in ro.hardware.vulkan.",
        check: devices,
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-driver-version",
        title: "The declared Vulkan version and level are the driver's",
        cites: &[cite(V8_0..=LATEST, &["7.1.4.2/C-1-1"])],
        partial: true,
        cts: TEST,
        fix: "Install the android.hardware.vulkan.version and .level files that match the driver.",
        check: driver_version,
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-extensions",
        title: "Vulkan can present to a window",
        cites: &[cite(V9..=LATEST, &["7.1.4.2/C-1-7"])],
        partial: true,
        cts: TEST,
        fix: "Use a driver with VK_ANDROID_native_buffer, on which the loader builds these.",
        check: |device| {
            let (vulkan, best) = best_device(device)?;
            let has =
                |name: &&str| vulkan.extensions.contains(name) || best.extensions.contains(name);
            let lacking: Vec<_> = PRESENTING.into_iter().filter(|name| !has(name)).collect();
            let observed = if lacking.is_empty() {
                "all four".into()
            } else {
                format!("lacks {}", lacking.join(", "))
            };
            Ok(must(lacking.is_empty(), observed, PRESENTING.join(", ")))
        },
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-external-memory",
        title: "Vulkan 1.1 shares buffers and semaphores with Android",
        cites: &[cite(V9..=LATEST, &["7.1.4.2/C-3-1"])],
        partial: true,
        cts: TEST,
        fix: "Use a driver that imports and exports AHardwareBuffers and sync files.",
        check: external_memory,
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-barred-extensions",
        title: "Vulkan enumerates no video or performance-query extension",
        cites: &[
            cite(V12..=V13, &[NO_VIDEO]),
            cite(V14..=V14, &[NO_VIDEO, NO_QUERIES]),
            cite(V15..=LATEST, &[NO_VIDEO, NO_QUERIES]).unverified(),
        ],
        partial: false,
        cts: TEST,
        fix: "Build the driver without these extensions.",
        check: barred_extensions,
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-baseline-profile",
        title: "A handheld's Vulkan has the features and extensions of Android Baseline 2021",
        cites: &[cite(V14..=LATEST, &["7.1.4.2/H-1-1"])],
        partial: true,
        cts: "android.graphics.cts.VulkanFeaturesTest#testAndroidBaselineProfile2021Support",
        fix: "Use a driver that meets the profile.",
        check: baseline_profile,
        ..Rule::BASE
    },
];

const VERSION: &str = "android.hardware.vulkan.version";
const LEVEL: &str = "android.hardware.vulkan.level";
const PRESENTING: [&str; 4] =
    ["VK_KHR_surface", "VK_KHR_android_surface", "VK_KHR_swapchain", "VK_KHR_incremental_present"];
const HARDWARE_BUFFERS: &str = "VK_ANDROID_external_memory_android_hardware_buffer";
const NO_FEATURES: &str = "the driver's features are not shown";
const NO_VIDEO: &str = "7.1.4.2/C-1-11";
const NO_QUERIES: &str = "7.1.4.2/C-1-12";

/// The driver and its most capable hardware device, where Vulkan is declared. As in CTS, a software
/// renderer alone is held to nothing.
fn best_device<'a>(device: &Device<'a>) -> Result<(&'a Vulkan, &'a PhysicalDevice), Stop> {
    device.only_with(VERSION)?;
    let vulkan = device.fact(&device.facts.vulkan)?;
    let hardware = vulkan.devices.iter().filter(|it| !it.is_cpu);
    let best = hardware.max_by_key(|it| (it.level, it.version));
    Ok((vulkan, best.ok_or_else(|| not_applicable("no hardware device; see vulkan-devices"))?))
}

fn devices(device: &Device) -> Check {
    let is_declared = device.has_any(&[VERSION, LEVEL])?;
    let all = &device.fact(&device.facts.vulkan)?.devices;
    only_if(all.is_empty() || all.iter().any(|it| !it.is_cpu), "the driver renders in software")?;
    let declared = if is_declared { "declared" } else { "not declared" };
    let observed = format!("Vulkan is {declared}; devices: {}", all.len());
    Ok(must(is_declared != all.is_empty(), observed, "a device if and only if it is declared")
        .citing(if is_declared { &["7.1.4.2/C-1-2"] } else { &["7.1.4.2/C-2-1", "7.1.4.2/C-2-2"] })
        .warn_if(is_declared, "an app may load a driver that this reader could not"))
}

fn driver_version(device: &Device) -> Check {
    let (_, best) = best_device(device)?;
    let version = version_of(device.feature_version(VERSION)?.unwrap_or(0));
    let level = device.feature_version(LEVEL)?.map_or(-1, |level| level.min(9) as i32);
    let actual = best.level.ok_or_else(|| unknown(NO_FEATURES))?;
    let says = |(major, minor), level| format!("{major}.{minor} at level {level}");
    let observed = format!(
        "{} is declared, and the driver has {}",
        says(version, level),
        says(best.version, actual)
    );
    Ok(must((version, level) == (best.version, actual), observed, "the same version and level")
        .warn_if(version <= best.version && level <= actual, "it claims too little, not too much"))
}

fn external_memory(device: &Device) -> Check {
    let (_, best) = best_device(device)?;
    only_if(
        version_of(device.feature_version(VERSION)?.unwrap_or(0)) >= (1, 1),
        "1.0 is declared",
    )?;
    let expected = format!("{HARDWARE_BUFFERS}, and SYNC_FD semaphores both ways");
    let observed = match (best.extensions.contains(&HARDWARE_BUFFERS), best.has_sync_fd_semaphores)
    {
        (true, Some(true)) => return Ok(pass("both", expected)),
        (true, None) => return Err(unknown("the driver's semaphores are not shown")),
        (true, Some(false)) => "no SYNC_FD semaphores",
        (false, _) => "no hardware buffers",
    };
    Ok(must(false, observed, expected)
        .warn_if(device.vendor_api_level()? <= 28, "CTS spares vendors up to API 28"))
}

fn barred_extensions(device: &Device) -> Check {
    let (vulkan, _) = best_device(device)?;
    let listed = || vulkan.devices.iter().flat_map(|it| &it.extensions).copied();
    let video = listed().find(|name| name.starts_with("VK_KHR_video_"));
    let queries =
        listed().find(|name| *name == "VK_KHR_performance_query" && device.release >= V14);
    let expected = "none of them";
    Ok(match (video, queries) {
        (None, None) => pass(expected, expected),
        (Some(name), None) => must(false, name, expected).citing(&[NO_VIDEO]),
        (None, Some(name)) => must(false, name, expected).citing(&[NO_QUERIES]),
        (Some(one), Some(other)) => must(false, format!("{one}, {other}"), expected),
    })
}

fn baseline_profile(device: &Device) -> Check {
    let (_, best) = best_device(device)?;
    let gaps = best.baseline_gaps.as_ref().ok_or_else(|| unknown(NO_FEATURES))?;
    let observed = if gaps.is_empty() { "all".into() } else { format!("lacks {}", list(gaps)) };
    Ok(must(gaps.is_empty(), observed, "the profile's features and extensions"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release;
    use crate::Verdict::{self, *};
    use crate::facts::Fact;
    use crate::testing::Sample;

    const V1_3: &str = "android.hardware.vulkan.version=4206592";
    const LEVEL_1: &str = "android.hardware.vulkan.level=1";

    /// The rules' verdicts on a sound 1.3 driver after a change.
    fn verdicts(release: Release, features: &[&str], change: fn(&mut Vulkan)) -> Vec<Verdict> {
        let sample = Sample::of(release).features(features).edit(move |facts| {
            let device = PhysicalDevice {
                version: (1, 3),
                is_cpu: false,
                level: Some(1),
                extensions: [&PRESENTING[2..], &[HARDWARE_BUFFERS]].concat(),
                has_sync_fd_semaphores: Some(true),
                baseline_gaps: Some(Vec::new()),
            };
            let mut vulkan = Vulkan { extensions: PRESENTING[..2].into(), devices: vec![device] };
            change(&mut vulkan);
            facts.vulkan = Fact::known(vulkan, "vkjson");
        });
        let report = sample.report();
        RULES.iter().filter_map(|rule| Some(report.finding(rule.name)?.verdict)).collect()
    }

    #[test]
    fn each_fault_of_a_driver_is_one_finding() {
        let after = |change| verdicts(V14, &[V1_3, LEVEL_1], change);
        assert_eq!(after(|_| ()), [Pass; 6]);
        assert_eq!(
            after(|it| it.devices[0].version = (1, 1)),
            [Pass, Fail, Pass, Pass, Pass, Pass]
        );
        assert_eq!(after(|it| it.devices[0].level = Some(0)), [Pass, Fail, Pass, Pass, Pass, Pass]);
        assert_eq!(
            after(|it| it.devices[0].version = (1, 4)),
            [Pass, Warn, Pass, Pass, Pass, Pass]
        );
        assert_eq!(after(|it| it.extensions.clear()), [Pass, Pass, Fail, Pass, Pass, Pass]);
        assert_eq!(
            after(|it| it.devices[0].has_sync_fd_semaphores = Some(false)),
            [Pass, Pass, Pass, Fail, Pass, Pass]
        );
        assert_eq!(after(|it| it.devices[0].has_sync_fd_semaphores = None)[3], Unknown);
        assert_eq!(
            after(|it| it.devices[0].extensions.push("VK_KHR_video_queue")),
            [Pass, Pass, Pass, Pass, Fail, Pass]
        );
        assert_eq!(
            after(|it| it.devices[0].baseline_gaps = Some(vec!["depthBiasClamp"])),
            [Pass, Pass, Pass, Pass, Pass, Fail]
        );
        assert_eq!(after(|it| it.devices[0].baseline_gaps = None)[5], Unknown);
        assert_eq!(after(|it| it.devices[0].is_cpu = true), [NotApplicable; 6]);
        assert_eq!(after(|it| it.devices.clear())[..2], [Warn, NotApplicable]);
    }

    #[test]
    fn an_undeclared_driver_fails_and_queries_are_barred_from_14() {
        assert_eq!(verdicts(V14, &[], |_| ())[..2], [Fail, NotApplicable]);
        assert_eq!(verdicts(V14, &[], |it| it.devices.clear())[0], Pass);
        let with_queries = |release| {
            verdicts(release, &[V1_3, LEVEL_1], |it| {
                it.devices[0].extensions.push("VK_KHR_performance_query")
            })[4]
        };
        assert_eq!([V12, V14, V15].map(with_queries), [Pass, Fail, Warn]);
    }
}
