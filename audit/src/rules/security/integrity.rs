// SPDX-License-Identifier: Apache-2.0

//! A locked-down build: verified boot, debugging and the security model (CDD 9, 9.1, 9.10).

use crate::rules::prelude::*;

const SECURITY_MODEL: &str = "android.hardware.security.model.compatible";
const VERIFIED_BOOT: &str = "android.software.verified_boot";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "secure-user-build",
        title: "The build is a user build that cannot be debugged as root",
        cites: &[cite(V4_2..=LATEST, &["9"]).by(Cts)],
        partial: true,
        cts: "android.os.cts.BuildHostTests#testIsSecureUserBuild",
        fix: "Ship the user variant, with ro.debuggable=0 and ro.secure=1.",
        check: secure_user_build,
        ..Rule::BASE
    },
    Rule {
        name: "security-model-feature",
        title: "A new handheld, television, watch or car declares Android's security model",
        cites: &[
            cite(V12..=LATEST, &["9/H-0-1", "9/T-0-1", "9/A-0-1"]),
            // 12 prints the handheld's id for the watch.
            cite(V12..=V12, &["9"]).on(&[Watch]),
            cite(V13..=LATEST, &["9/W-0-1"]),
        ],
        partial: false,
        cts: "",
        fix: "Declare android.hardware.security.model.compatible, as your type's core feature \
              file does.",
        check: security_model,
        ..Rule::BASE
    },
    Rule {
        name: "privileged-permission-allowlist",
        title: "Privileged permissions are limited to an allowlist",
        cites: &[cite(V9..=LATEST, &["9.1/C-0-2"])],
        partial: true,
        cts: "",
        fix: "Set ro.control_privapp_permissions=enforce, and list each app's permissions in etc/permissions.",
        check: permission_allowlist,
        ..Rule::BASE
    },
    Rule {
        name: "verified-boot-feature",
        title: "The device supports verified boot",
        cites: &[
            cite(V6_0..=V7_1, &["9.10"]),
            cite(V8_0..=V8_1, &["9.10/C-1-1", "9.10/C-2-1"]),
            cite(V9..=LATEST, &["9.10/C-0-2", "9.10/C-1-1"]),
        ],
        partial: true,
        cts: "android.security.cts.VerifiedBootTest",
        fix: "Enable verified boot (BOARD_AVB_ENABLE), and declare android.software.verified_boot.",
        check: verified_boot_feature,
        ..Rule::BASE
    },
    Rule {
        name: "verified-boot-state",
        title: "This boot was verified, and dm-verity is enforcing",
        cites: &[cite(V6_0..=V7_1, &["9.10"]), cite(V8_0..=LATEST, &["9.10/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Run adb enable-verity, and lock the bootloader before shipping.",
        check: verified_boot_state,
        ..Rule::BASE
    },
    Rule {
        name: "flash-lock-state",
        title: "The bootloader reports truly whether it is locked",
        cites: &[cite(V7_0..=V7_1, &["9.10"]), cite(V8_0..=LATEST, &["9.10/C-0-1"])],
        partial: true,
        cts: "",
        fix: "Have the bootloader pass androidboot.flash.locked as 1 or 0, in step with its state.",
        check: flash_lock_state,
        ..Rule::BASE
    },
];

/// Whether the vendor image predates Android 12, as CTS's `PropertyUtil.getVendorApiLevel` finds.
fn has_older_vendor(device: &Device) -> bool {
    let names = ["ro.board.api_level", "ro.board.first_api_level", "ro.vndk.version"];
    let level = |name| device.facts.property(name)?.parse::<u32>().ok();
    names.into_iter().find_map(level).is_some_and(|level| level < 31)
}

/// CTS skips its kernel, encryption and verified boot tests on a device that launched on Android 12
/// or later without the security model's feature. The four device types have to declare it.
pub(super) fn unless_cts_skips(device: &Device, outcome: Outcome) -> Outcome {
    if outcome.verdict != crate::Verdict::Fail || device.release < V12 {
        return outcome;
    }
    let is_new = device.first_api_level().unwrap_or(31) >= 31 && !has_older_vendor(device);
    let skips = is_new && !device.has(SECURITY_MODEL).unwrap_or(device.kind != Other);
    outcome.warn_if(skips, "CTS skips this without android.hardware.security.model.compatible")
}

fn secure_user_build(device: &Device) -> Check {
    let expected = "a user build with ro.debuggable=0 and ro.secure=1";
    if device.is_debug_build()? {
        return Ok(warn("a debug build, which cannot ship", expected));
    }
    let wanted = [("ro.debuggable", "0"), ("ro.secure", "1")];
    let values = wanted.map(|(name, good)| {
        device.visible_property(name).map(|v| (v != good).then(|| format!("{name}={v}")))
    });
    let faults: Vec<&String> = values.iter().flatten().flatten().collect();
    if !faults.is_empty() {
        let is_old = device.release < V5_0;
        return Ok(must(false, list(faults), expected)
            .warn_if(is_old, "no test of this is known before Android 5"));
    }
    values.into_iter().try_for_each(|value| value.map(drop))?;
    Ok(pass("secure, not debuggable", expected))
}

fn declared(device: &Device, feature: &str) -> Check {
    let met = device.has(feature)?;
    Ok(must(met, if met { "declared" } else { "not declared" }, feature))
}

fn security_model(device: &Device) -> Check {
    only_if(device.first_api_level()? >= 31, "the device launched before Android 12")?;
    Ok(declared(device, SECURITY_MODEL)?
        .warn_if(has_older_vendor(device), "CTS skips a vendor image from before Android 12"))
}

/// Only a warning: the property is AOSP's way to meet the requirement, not the requirement.
fn permission_allowlist(device: &Device) -> Check {
    let mode = device.visible_property("ro.control_privapp_permissions")?;
    Ok(should(mode.eq_ignore_ascii_case("enforce"), mode, "enforce"))
}

fn verified_boot_feature(device: &Device) -> Check {
    let outcome = declared(device, VERIFIED_BOOT)?;
    if outcome.verdict == crate::Verdict::Pass {
        return Ok(outcome.citing(&["9.10/C-1-1"]));
    }
    // A verified boot shows the support, and leaves only the flag wanting.
    let is_supported = device.facts.property("ro.boot.verifiedbootstate").is_some();
    let outcome = if is_supported { outcome.citing(&["9.10/C-1-1"]) } else { outcome };
    let first = device.first_api_level()?;
    only_if(first >= 23, "the device launched before Android 6")?;
    only_if(
        first != 27 || device.has("android.hardware.ram.normal")?,
        "a low-RAM device that launched on 8.1",
    )?;
    Ok(unless_cts_skips(device, outcome)
        .warn_if(first < 27, "CTS exempts a launch before Android 8.1"))
}

/// Only a warning: an owner may unlock a compatible device.
fn verified_boot_state(device: &Device) -> Check {
    let state = device.visible_property("ro.boot.verifiedbootstate")?;
    let verity = device.property("ro.boot.veritymode").ok().flatten();
    let met = matches!(state, "green" | "yellow") && verity.is_none_or(|mode| mode == "enforcing");
    let observed =
        verity.map_or(state.to_owned(), |mode| format!("{state}, with dm-verity {mode}"));
    Ok(should(met, observed, "green or yellow, with dm-verity enforcing"))
}

/// Only a warning: from Android 8 an OEM lock HAL may answer in the property's place.
fn flash_lock_state(device: &Device) -> Check {
    let locked = device.visible_property("ro.boot.flash.locked")?;
    let state = device.visible_property("ro.boot.verifiedbootstate")?;
    let expected = if state == "orange" { "0" } else { "1" };
    Ok(should(
        locked == expected,
        format!("ro.boot.flash.locked={locked}"),
        format!("{expected} in the boot state {state}"),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::testing::Sample;

    #[test]
    fn a_user_build_is_secure_and_not_debuggable() {
        let verdict = |kind, debuggable, secure| {
            let sample = Sample::of(V5_0)
                .property("ro.build.type", kind)
                .property("ro.debuggable", debuggable);
            sample.property("ro.secure", secure).verdict("secure-user-build")
        };
        assert_eq!([verdict("user", "1", ""), verdict("user", "0", "0")], [Fail; 2]);
        assert_eq!(
            [verdict("user", "0", "1"), verdict("eng", "1", "0"), verdict("user", "0", "")],
            [Pass, Warn, Unknown]
        );
    }

    #[test]
    fn the_security_model_binds_from_a_launch_on_12() {
        let verdict = |level, features| {
            Sample::of(V12)
                .property("ro.product.first_api_level", level)
                .features(features)
                .verdict("security-model-feature")
        };
        assert_eq!(
            [verdict("31", &[SECURITY_MODEL]), verdict("31", &[]), verdict("30", &[])],
            [Pass, Fail, NotApplicable]
        );
    }

    #[test]
    fn an_older_vendor_image_moves_ctss_test_from_the_feature_to_what_it_stands_for() {
        let verdicts = |name, level| {
            let sample = Sample::of(V12).property(name, level).features(&[]);
            [sample.verdict("security-model-feature"), sample.verdict("verified-boot-feature")]
        };
        for name in ["ro.board.api_level", "ro.board.first_api_level", "ro.vndk.version"] {
            assert_eq!([verdicts(name, "30"), verdicts(name, "31")], [[Warn, Fail], [Fail, Warn]]);
        }
    }

    #[test]
    fn the_allowlist_is_enforced() {
        let verdict = |mode| {
            Sample::of(V9)
                .property("ro.control_privapp_permissions", mode)
                .verdict("privileged-permission-allowlist")
        };
        assert_eq!(["enforce", "log", ""].map(verdict), [Pass, Warn, Unknown]);
    }

    #[test]
    fn verified_boot_binds_by_launch_and_memory() {
        let verdict = |level, feature| {
            Sample::of(V9)
                .property("ro.product.first_api_level", level)
                .features(&[feature])
                .verdict("verified-boot-feature")
        };
        let (low, normal) = ("android.hardware.ram.low", "android.hardware.ram.normal");
        assert_eq!(
            ["22", "23", "26", "27"].map(|level| verdict(level, normal)),
            [NotApplicable, Warn, Warn, Fail]
        );
        assert_eq!(
            [verdict("27", low), verdict("28", low), verdict("28", VERIFIED_BOOT)],
            [NotApplicable, Fail, Pass]
        );
    }

    #[test]
    fn an_unlocked_or_misreported_boot_is_warned() {
        let verdicts = |state, verity, locked| {
            let sample = Sample::of(V11).property("ro.boot.verifiedbootstate", state);
            let sample = sample
                .property("ro.boot.veritymode", verity)
                .property("ro.boot.flash.locked", locked);
            [sample.verdict("verified-boot-state"), sample.verdict("flash-lock-state")]
        };
        assert_eq!(verdicts("green", "enforcing", "1"), [Pass, Pass]);
        assert_eq!(verdicts("green", "logging", ""), [Warn, Unknown]);
        assert_eq!(verdicts("orange", "", "0"), [Warn, Pass]);
        assert_eq!(verdicts("orange", "", "1"), [Warn, Warn]);
    }

    #[test]
    fn every_device_type_declares_the_security_model() {
        for release in [V12, V14] {
            let verdict = |kind| {
                Sample::of(release).kind(kind).features(&[]).verdict("security-model-feature")
            };
            assert_eq!(
                [Television, Watch, Automotive, Other].map(verdict),
                [Fail, Fail, Fail, NotApplicable]
            );
        }
    }
}
