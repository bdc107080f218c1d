// SPDX-License-Identifier: Apache-2.0

//! The secure hardware behind the keystore, the lock screen and biometrics (CDD 7.3.10, 9.11).

use crate::rules::demands::{binding_if, is_emulator};
use crate::rules::prelude::*;

/// From Android 10, these need the hardware whether or not they have a lock screen.
const BOUND_BY_TYPE: &[crate::DeviceType] = &[Handheld, Television, Automotive];

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "keystore-hal",
        title: "The keystore has a Keymaster or KeyMint HAL",
        cites: &[
            cite(V8_0..=LATEST, &["9.11/C-1-1"]),
            cite(V12..=LATEST, &["9.11/C-1-6"]),
            cite(V10..=LATEST, &["9.11/H-0-2", "9.11/T-0-1", "9.11/A-0-1"]).on(BOUND_BY_TYPE),
        ],
        partial: true,
        cts: "",
        fix: "Ship the KeyMint or Keymaster HAL of your trusted execution environment.",
        check: |device| {
            secure_hal(device, &["android.hardware.keymaster", "android.hardware.security.keymint"])
        },
        ..Rule::BASE
    },
    Rule {
        name: "gatekeeper-hal",
        title: "The lock screen has a Gatekeeper HAL",
        cites: &[
            cite(V8_0..=LATEST, &["9.11/C-1-3"]),
            cite(V10..=LATEST, &["9.11/H-0-4", "9.11/T-0-3", "9.11/A-0-3"]).on(BOUND_BY_TYPE),
        ],
        partial: true,
        cts: "",
        fix: "Ship the Gatekeeper HAL of your trusted execution environment.",
        check: |device| secure_hal(device, &["android.hardware.gatekeeper"]),
        ..Rule::BASE
    },
    Rule {
        name: "strongbox-feature",
        title: "A running StrongBox is declared",
        cites: &[cite(V12..=LATEST, &["9.11.2/C-1-1"])],
        partial: true,
        cts: "",
        fix: "Declare android.hardware.strongbox_keystore, or leave the StrongBox service out.",
        check: strongbox,
        ..Rule::BASE
    },
    Rule {
        name: "biometrics-lock-screen",
        title: "A device with biometrics has a secure lock screen to fall back on",
        cites: &[cite(V10..=LATEST, &["7.3.10"])],
        partial: true,
        cts: "",
        fix: "Declare android.software.secure_lock_screen, or remove the biometric features.",
        check: biometrics,
        ..Rule::BASE
    },
];

const LOCK_SCREEN: &str = "android.software.secure_lock_screen";
const BIOMETRICS: [&str; 3] = [
    "android.hardware.fingerprint",
    "android.hardware.biometrics.face",
    "android.hardware.biometrics.iris",
];

/// Whether one of the packages is there, as a HIDL HAL or, from Android 12, as an AIDL service.
fn has_hal(device: &Device, packages: &[&str]) -> Result<bool, Stop> {
    let (hals, services) = (device.fact(&device.facts.hals), device.fact(&device.facts.services));
    // KeyMint's package also holds key provisioning and StrongBox, neither of which will do.
    let is_served = |name: &String| {
        let interface = packages.iter().find_map(|package| name.strip_prefix(package));
        matches!(interface, Some(".IKeyMintDevice/default" | ".IGatekeeper/default"))
    };
    if hals
        .as_ref()
        .is_ok_and(|hals| packages.iter().any(|package| hals.packages.contains(*package)))
        || services.as_ref().is_ok_and(|services| services.names.iter().any(is_served))
    {
        return Ok(true);
    }
    let has_no_hidl =
        device.facts.manifest.value().is_some_and(|it| it.complete && it.hidl.is_empty());
    let is_hidl_seen = has_no_hidl || hals?.complete;
    let is_proven = is_hidl_seen && (device.release < V12 || services?.complete_for_hals);
    is_proven.then_some(false).ok_or(unknown("the list of HALs or services is incomplete"))
}

/// Whether the manifest that declares one of the packages is named as AOSP's software HALs are.
fn is_software(device: &Device, packages: &[&str]) -> bool {
    let manifest = device.facts.manifest.value();
    manifest.is_some_and(|it| packages.iter().any(|package| it.in_software.contains(*package)))
}

fn secure_hal(device: &Device, packages: &[&str]) -> Check {
    let expected = format!("{}, in a trusted execution environment", packages.join(" or "));
    let outcome = if !has_hal(device, packages)? {
        must(false, "absent", expected)
    } else if is_software(device, packages) {
        warn("the HAL is a software one, which isolates nothing", expected)
    } else if is_emulator(device) {
        return Err(unknown("an emulator's HAL may well be a software one"));
    } else {
        pass("a HAL is there; the input cannot show that it is isolated", expected)
    };
    binding_if(outcome, || {
        let first = device.first_api_level()?;
        only_if(first >= 26, "the device launched before Android 8")?;
        let by_type = first >= 29 && BOUND_BY_TYPE.contains(&device.kind);
        let locks = if device.release < V10 {
            device.is_handheld()
        } else {
            by_type || device.has(LOCK_SCREEN)?
        };
        only_if(locks, "the device need not have a secure lock screen")
    })
}

fn strongbox(device: &Device) -> Check {
    let services = device.fact(&device.facts.services)?;
    if !services.names.contains("android.hardware.security.keymint.IKeyMintDevice/strongbox") {
        only_if(!services.complete, "no KeyMint StrongBox is running")?;
        return Err(unknown("the list of services is incomplete"));
    }
    let met = device.has("android.hardware.strongbox_keystore")?;
    Ok(must(
        met,
        if met { "declared" } else { "running, but not declared" },
        "android.hardware.strongbox_keystore",
    ))
}

/// Only a warning: the CDD presumes the primary authentication without naming the feature.
fn biometrics(device: &Device) -> Check {
    only_if(device.has_any(&BIOMETRICS)?, "no biometric feature is declared")?;
    let met = device.has(LOCK_SCREEN)?;
    Ok(should(met, if met { "declared" } else { "not declared" }, LOCK_SCREEN))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::testing::Sample;

    fn with_hal(sample: Sample, package: &str) -> Sample {
        let list =
            format!("All binderized services\n{package}@1.0::IDevice/default\nAll interfaces\n");
        sample.output(Kind::Lshal, list)
    }

    fn with_service(sample: Sample, name: &str) -> Sample {
        sample.output(Kind::ServiceList, format!("Found 1 services:\n0\t{name}: []\n"))
    }

    #[test]
    fn a_new_device_needs_both_hals() {
        for (rule, package) in [
            ("keystore-hal", "android.hardware.keymaster"),
            ("gatekeeper-hal", "android.hardware.gatekeeper"),
        ] {
            assert_eq!(with_hal(Sample::of(V11), package).verdict(rule), Pass);
            let without = with_hal(Sample::of(V11), "android.hardware.light");
            assert_eq!(without.verdict(rule), Fail);
            assert_eq!(
                without.property("ro.product.first_api_level", "25").verdict(rule),
                NotApplicable
            );
        }
    }

    #[test]
    fn from_12_the_hal_may_be_a_service() {
        let sample = with_hal(Sample::of(V12), "android.hardware.light");
        assert_eq!(sample.verdict("keystore-hal"), Unknown);
        let verdict = |name| with_service(sample.clone(), name).verdict("keystore-hal");
        assert_eq!(
            ["android.hardware.security.keymint.IKeyMintDevice/default", "power"].map(verdict),
            [Pass, Fail]
        );
    }

    #[test]
    fn a_strongbox_needs_its_feature() {
        let verdict = |name, features| {
            with_service(Sample::of(V12), name).features(features).verdict("strongbox-feature")
        };
        let name = "android.hardware.security.keymint.IKeyMintDevice/strongbox";
        assert_eq!(
            [verdict(name, &["android.hardware.strongbox_keystore"]), verdict(name, &[])],
            [Pass, Fail]
        );
        assert_eq!(verdict("power", &[]), NotApplicable);
    }

    #[test]
    fn biometrics_need_a_lock_screen() {
        let verdict =
            |features| Sample::of(V11).features(features).verdict("biometrics-lock-screen");
        assert_eq!(
            [verdict(&[BIOMETRICS[1], LOCK_SCREEN]), verdict(&[BIOMETRICS[1]]), verdict(&[])],
            [Pass, Warn, NotApplicable]
        );
    }

    #[test]
    fn a_software_hal_does_not_pass() {
        let package = "android.hardware.gatekeeper";
        let manifest = crate::facts::manifest::Manifest {
            in_software: [package.into()].into(),
            ..Default::default()
        };
        let known = crate::facts::Fact::known(manifest, "the manifests");
        let sample = with_hal(Sample::of(V11), package);
        let emulator = sample.clone().property("ro.kernel.qemu", "1");
        let software = sample.edit(move |facts| facts.manifest = known.clone());
        assert_eq!([software, emulator].map(|it| it.verdict("gatekeeper-hal")), [Warn, Unknown]);
    }

    #[test]
    fn absence_needs_a_list_that_shows_aidl_hals_but_no_hidl_one() {
        let no_hidl =
            Sample::of(V15).output(Kind::Lshal, "All binderized services\nAll interfaces\n");
        let provisioner = "android.hardware.security.keymint.IRemotelyProvisionedComponent/default";
        assert_eq!(with_service(no_hidl.clone(), provisioner).verdict("keystore-hal"), Fail);
        let dumpsys = no_hidl.output(Kind::ServiceList, "Currently running services:\n  package\n");
        assert_eq!(dumpsys.verdict("keystore-hal"), Unknown);
    }
}
