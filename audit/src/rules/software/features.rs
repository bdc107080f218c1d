// SPDX-License-Identifier: Apache-2.0

//! Software features that a device type or another feature demands (CDD chapter 3).

use crate::facts::features::names::PLATFORM_FEATURES;
use crate::rules::demands::{BUT_WATCHES, HANDHELDS, binding_if, features_declared};
use crate::rules::prelude::*;
use crate::rules::screen::panel::unless_too_large;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "device-type-features",
        title: "A television, watch or car declares the features of its type",
        cites: &[
            cite(V5_0..=V7_1, &["2"]).on(&[Television, Watch]),
            cite(V6_0..=V7_1, &["2"]).on(&[Automotive]),
            cite(V8_0..=LATEST, &["3/T-0-1", "3/W-0-1", "3/A-0-1"]),
        ],
        partial: false,
        cts: "",
        fix: "Install your type's core feature file, such as tv_core_hardware.xml, or correct \
              ro.build.characteristics.",
        check: device_type,
        ..Rule::BASE
    },
    Rule {
        name: "feature-namespace",
        title: "Only the platform's own features are named android.*",
        cites: &[cite(V4_2..=LATEST, &["3.6"]).by(Cts)],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testFeatureNamespaces",
        fix: "Correct the name if it is misspelt, or move it under your own domain.",
        check: namespace,
        ..Rule::BASE
    },
    Rule {
        name: "webview-feature",
        title: "WebView is declared",
        cites: &[
            cite(V5_0..=V7_1, &["3.4.1"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["3.4.1/H-0-1", "3.4.1/T-0-1", "3.4.1/A-0-1", "3.4.1/C-1-1"])
                .on(&[Handheld, Tablet, Television, Automotive]),
        ],
        partial: true,
        cts: "",
        fix: "Ship a WebView provider, and install android.software.webview.xml.",
        check: |device| features_declared(device, &["android.software.webview"]),
        ..Rule::BASE
    },
    Rule {
        name: "input-methods-feature",
        title: "A handheld takes third-party keyboards",
        cites: &[
            cite(V4_3..=V7_1, &["3.8.9", "7.2.1"]).on(HANDHELDS),
            cite(V8_0..=LATEST, &["7.2.1/H-0-1", "7.2.1/C-1-1", "3.8.9/C-1-1"]).on(HANDHELDS),
        ],
        partial: true,
        cts: "",
        fix: "Declare android.software.input_methods, as handheld_core_hardware.xml does.",
        check: |device| features_declared(device, &["android.software.input_methods"]),
        ..Rule::BASE
    },
    Rule {
        name: "device-admin-feature",
        title: "Device administration is declared where a lock screen or work profiles need it",
        cites: &[
            cite(V5_0..=V7_1, &["3.9"]),
            cite(V8_0..=V14, &["3.9/H-1-1", "3.9/C-1-1"]),
            cite(V15..=LATEST, &["3.9/H-1-1"]),
            cite(V15..=LATEST, &["3.9"]).by(Cts).on(&[Television, Watch, Automotive, Other]),
        ],
        partial: true,
        cts: "android.content.pm.cts.FeatureTest",
        fix: "Install android.software.device_admin.xml.",
        check: device_admin,
        ..Rule::BASE
    },
    Rule {
        name: "managed-users-feature",
        title: "A handheld with enough memory offers work profiles",
        cites: &[
            cite(V6_0..=V7_1, &["3.9.2"]).on(HANDHELDS),
            cite(V8_0..=V8_1, &["3.9/C-1-3"]).on(HANDHELDS),
            cite(V9..=LATEST, &["3.9/H-1-2"]),
        ],
        partial: false,
        cts: "android.content.pm.cts.FeatureTest",
        fix: "Install android.software.managed_users.xml.",
        check: managed_users,
        ..Rule::BASE
    },
    Rule {
        name: "tv-input-feature",
        title: "A television declares the TV input framework",
        cites: &[
            cite(V5_0..=V7_1, &["3.12"]).on(&[Television]),
            cite(V8_0..=V14, &["3.12/T-0-1", "3.12/C-1-1"]).on(&[Television]),
            cite(V15..=LATEST, &["3.12/T-0-1"]),
        ],
        partial: true,
        cts: "",
        fix: "Install android.software.live_tv.xml.",
        check: |device| features_declared(device, &["android.software.live_tv"]),
        ..Rule::BASE
    },
    Rule {
        name: "companion-device-feature",
        title: "A handheld with Bluetooth or Wi-Fi pairs companion devices",
        cites: &[
            cite(V8_0..=V8_1, &["3.15/H-1-1", "3.16/C-1-1"]).on(HANDHELDS),
            cite(V9..=LATEST, &["3.16/H-1-1", "3.16/C-1-1"]).on(HANDHELDS),
        ],
        partial: true,
        cts: "",
        fix: "Install android.software.companion_device_setup.xml.",
        check: companion_device,
        ..Rule::BASE
    },
    Rule {
        name: "incremental-install",
        title: "A device that launched with Android 11 or later can install apps incrementally",
        cites: &[cite(V12..=LATEST, &["4/C-0-8"])],
        partial: true,
        cts: "android.incrementalinstall.cts.IncrementalFeatureTest#testFeatureAvailable",
        fix: "Enable CONFIG_INCREMENTAL_FS, and set ro.incremental.enable.",
        check: |device| {
            only_if(device.first_api_level()? >= 30, "the device launched before Android 11")?;
            features_declared(device, &["android.software.incremental_delivery"])
        },
        ..Rule::BASE
    },
];

fn device_type(device: &Device) -> Check {
    let features: &[&str] = match device.kind {
        Television => &["android.software.leanback", "android.hardware.type.television"],
        Watch => &["android.hardware.type.watch"],
        _ => &["android.hardware.type.automotive"],
    };
    features_declared(device, features)
}

fn namespace(device: &Device) -> Check {
    let features = device.fact(&device.facts.features)?;
    let is_preview =
        device.facts.property("ro.build.version.codename").is_some_and(|name| name != "REL");
    let foreign: Vec<_> = features
        .iter()
        .map(|(name, _)| name)
        .filter(|name| name.starts_with("android") && !PLATFORM_FEATURES.contains(name))
        .filter(|name| !(is_preview && *name == "android.software.preview_sdk"))
        .collect();
    if foreign.is_empty() && !features.is_whole() {
        return Err(unknown("no listed name is foreign, but the list may not be whole"));
    }
    let observed = if foreign.is_empty() { "none is foreign".into() } else { list(&foreign) };
    Ok(must(foreign.is_empty(), observed, "only names that PackageManager defines")
        .warn_if(is_preview, "a preview has names that no release kept")
        .warn_if(device.release > V14, "this release may define names that the rules lack"))
}

/// Whether a secure lock screen is known to be there. Android has a feature for it from 10.
fn has_secure_lock_screen(device: &Device) -> Result<bool, Stop> {
    if device.release >= V10 {
        device.only_with("android.software.secure_lock_screen")?;
    }
    Ok(device.release >= V10)
}

fn device_admin(device: &Device) -> Check {
    let outcome = features_declared(device, &["android.software.device_admin"])?;
    if device.has("android.software.device_admin")? {
        let has_no_lock_screen =
            matches!(has_secure_lock_screen(device), Err(Stop::NotApplicable(_)));
        return Ok(if has_no_lock_screen { outcome.citing(&["3.9/C-1-1"]) } else { outcome });
    } else if device.has("android.software.managed_users")? {
        return Ok(outcome);
    }
    only_if(device.is_handheld(), "neither a handheld nor a device with work profiles")?;
    Ok(unless_too_large(device, outcome)
        .warn_if(!has_secure_lock_screen(device)?, "allowed only without a secure lock screen"))
}

/// CTS's reading of "2 GB": what the kernel sees of it.
const WORK_PROFILE_RAM_BYTES: u64 = 1_536_000_000;

fn managed_users(device: &Device) -> Check {
    let outcome = features_declared(device, &["android.software.managed_users"])?;
    let outcome = binding_if(outcome, || {
        device.only_with("android.software.device_admin")?;
        has_secure_lock_screen(device)?;
        only_if(device.release >= V14 || !device.is_low_ram()?, "this is a low-RAM device")?;
        let memory = *device.fact(&device.facts.memory)?;
        only_if(memory >= WORK_PROFILE_RAM_BYTES, "the device has less than 2 GB of memory")
    })?;
    Ok(unless_too_large(device, outcome)
        .warn_if(device.is_low_ram() != Ok(false), "up to Android 13 a low-RAM device is exempt")
        .warn_if(device.release < V10, "allowed only where shared storage is removable"))
}

fn companion_device(device: &Device) -> Check {
    binding_if(features_declared(device, &["android.software.companion_device_setup"])?, || {
        let radios = ["android.hardware.bluetooth", "android.hardware.wifi"];
        only_if(device.has_any(&radios)?, "neither Bluetooth nor Wi-Fi is declared")
    })
}

#[cfg(test)]
mod tests {
    use crate::DeviceType::*;
    use crate::Release::{self, *};
    use crate::Verdict::*;
    use crate::facts::Fact;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn with(release: Release, features: &str) -> Sample {
        Sample::of(release).declaring(features)
    }

    #[test]
    fn a_type_demands_its_features() {
        for (rule, kind, features) in [
            ("device-type-features", Television, "software.leanback hardware.type.television"),
            ("device-type-features", Watch, "hardware.type.watch"),
            ("device-type-features", Automotive, "hardware.type.automotive"),
            ("webview-feature", Automotive, "software.webview"),
            ("input-methods-feature", Tablet, "software.input_methods"),
            ("tv-input-feature", Television, "software.live_tv"),
        ] {
            for release in [V6_0, V11] {
                let samples = [
                    with(release, features),
                    with(release, "software.leanback"),
                    Sample::of(release),
                ];
                let samples = samples.map(|sample| sample.kind(kind));
                assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown], "{rule} {release}");
            }
        }
        assert_eq!(with(V6_0, "").kind(Watch).verdict("webview-feature"), NotApplicable);
    }

    #[test]
    fn a_made_up_android_feature_fails() {
        let released = |features| with(V11, features).property("ro.build.version.codename", "REL");
        let preview = |features| with(V11, features).property("ro.build.version.codename", "S");
        let samples = [
            released("hardware.wifi software.device_id_attestation").features(&["com.acme.pen"]),
            released("hardware.acme_pen"),
            released("software.preview_sdk"),
            preview("software.preview_sdk"),
            preview("hardware.acme_pen"),
            with(V15, "hardware.acme_pen"),
        ];
        assert_eq!(verdicts("feature-namespace", samples), [Pass, Fail, Fail, Pass, Warn, Warn]);
    }

    #[test]
    fn a_lock_screen_or_work_profiles_need_device_administration() {
        let samples = [
            with(V10, "software.device_admin"),
            with(V10, "software.secure_lock_screen"),
            with(V10, ""),
            with(V9, ""),
            with(V9, "software.managed_users").kind(Television),
            with(V9, "").kind(Television),
        ];
        let expected = [Pass, Fail, NotApplicable, Warn, Fail, NotApplicable];
        assert_eq!(verdicts("device-admin-feature", samples), expected);
    }

    #[test]
    fn work_profiles_are_due_from_2_gb() {
        let admin = |release| with(release, "software.device_admin software.secure_lock_screen");
        let ram = |sample: Sample, bytes: u64| {
            sample.edit(move |facts| facts.memory = Fact::known(bytes, "/proc/meminfo"))
        };
        let samples = [
            admin(V11).declaring("software.managed_users"),
            ram(admin(V11), 1_536_000_000),
            ram(admin(V11), 1_535_999_999),
            admin(V11).property("ro.config.low_ram", "true"),
            admin(V11),
            ram(admin(V9), 1_536_000_000),
        ];
        let expected = [Pass, Fail, NotApplicable, NotApplicable, Unknown, Warn];
        assert_eq!(verdicts("managed-users-feature", samples), expected);
    }

    #[test]
    fn a_radio_brings_companion_pairing() {
        let samples = [
            "software.companion_device_setup hardware.wifi",
            "hardware.wifi",
            "software.companion_device_setup",
        ]
        .map(|f| with(V9, f));
        assert_eq!(verdicts("companion-device-feature", samples), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn from_14_the_low_ram_mode_does_not_excuse_work_profiles() {
        let lean = |release| {
            let admin = with(release, "software.device_admin software.secure_lock_screen");
            admin.ram(2048).property("ro.config.low_ram", "true")
        };
        assert_eq!(verdicts("managed-users-feature", [V13, V14].map(lean)), [NotApplicable, Warn]);
    }

    #[test]
    fn incremental_delivery_binds_from_a_launch_with_11() {
        let launched = |level| with(V14, "").property("ro.product.first_api_level", level);
        let samples =
            [with(V14, "software.incremental_delivery=2"), launched("30"), launched("29")];
        assert_eq!(verdicts("incremental-install", samples), [Pass, Fail, NotApplicable]);
    }
}
