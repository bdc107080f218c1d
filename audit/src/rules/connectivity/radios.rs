// SPDX-License-Identifier: Apache-2.0

//! Bluetooth, NFC, UWB and secure elements (CDD 7.4).

use crate::rules::demands::{
    app_service_behind, failing, features_declared, features_implied, has_service, service_behind,
};
use crate::rules::prelude::*;
use crate::rules::software::services::START_OR_DROP;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "bluetooth-required",
        title: "A television, watch or car has Bluetooth",
        cites: &[
            cite(V5_0..=V7_1, &["7.4.3"]).on(&[Television, Watch]),
            cite(V5_1..=V7_1, &["7.4.3"]).on(&[Automotive]),
            cite(V8_0..=LATEST, &["7.4.3/T-0-1", "7.4.3/W-0-1", "7.4.3/A-0-1"]),
        ],
        partial: true,
        cts: "",
        fix: "Install android.hardware.bluetooth.xml, and on a television \
              android.hardware.bluetooth_le.xml too.",
        check: |device| match device.kind {
            Television => features_declared(device, &[BLUETOOTH, BLUETOOTH_LE]),
            _ => features_declared(device, &[BLUETOOTH]),
        },
        ..Rule::BASE
    },
    Rule {
        name: "bluetooth-features",
        title: "Bluetooth LE is declared only with Bluetooth",
        cites: &[cite(V4_3..=V7_1, &["7.4.3"]), cite(V8_0..=LATEST, &["7.4.3/C-2-1"])],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testBluetoothFeature",
        fix: "Install android.hardware.bluetooth.xml, without which apps get no adapter.",
        check: bluetooth_features,
        ..Rule::BASE
    },
    Rule {
        name: "bluetooth-service",
        title: "Declared Bluetooth has its service",
        cites: &[cite(V4_2..=V7_1, &["7.4.3"]), cite(V8_0..=LATEST, &["7.4.3/C-2-1"])],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testBluetoothFeature",
        fix: START_OR_DROP,
        check: |device| service_behind(device, &[BLUETOOTH], "bluetooth_manager"),
        ..Rule::BASE
    },
    Rule {
        name: "nfc-service",
        title: "NFC is declared if and only if its service runs",
        cites: &[cite(V4_2..=V7_1, &["7.4.4"]), cite(V8_0..=LATEST, &["7/C-0-7", "7.4.4/C-1-1"])],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testNfcFeatures",
        fix: "Ship the NFC app and its features together. Where only some variants have the chip, \
              declare the features in a sku_ folder.",
        check: nfc_service,
        ..Rule::BASE
    },
    Rule {
        name: "mifare-feature",
        title: "MIFARE is declared only with NFC",
        cites: &[cite(V4_2..=LATEST, &["7.4.4"])],
        partial: true,
        cts: "",
        fix: "Install com.nxp.mifare.xml only where android.hardware.nfc.xml is installed.",
        check: |device| {
            let outcome = features_implied(device, &[("com.nxp.mifare", NFC)])?;
            Ok(outcome.warn_if(device.release >= V8_0, "no longer barred in so many words"))
        },
        ..Rule::BASE
    },
    Rule {
        name: "secure-element-service",
        title: "A declared secure element has the service that lists its reader",
        cites: &[cite(V11..=LATEST, &["7.4.8/C-1-1"])],
        partial: true,
        cts: "",
        fix: "Ship the SecureElement app, or drop the android.hardware.se.omapi features.",
        check: |device| {
            let readers = [
                "android.hardware.se.omapi.ese",
                "android.hardware.se.omapi.sd",
                "android.hardware.se.omapi.uicc",
            ];
            app_service_behind(device, &readers, "secure_element")
        },
        ..Rule::BASE
    },
    Rule {
        name: "uwb-service",
        title: "Declared ultra-wideband has its service",
        cites: &[
            cite(V13..=V13, &["7.4.9/C-1-1"]).unverified(),
            cite(V14..=LATEST, &["7.4.9/C-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| service_behind(device, &["android.hardware.uwb"], "uwb"),
        ..Rule::BASE
    },
    Rule {
        name: "le-audio-profiles",
        title: "Each LE Audio role comes with the profiles that it needs",
        cites: &[
            cite(V13..=V13, &["7.4.3/C-7-5", "7.4.3/C-8-2"]).unverified(),
            cite(V14..=LATEST, &["7.4.3/C-7-5", "7.4.3/C-8-2"]),
        ],
        partial: true,
        cts: "",
        fix: "Set the missing bluetooth.profile properties to true, or switch the role off.",
        check: le_audio,
        ..Rule::BASE
    },
    Rule {
        name: "automotive-bluetooth-profiles",
        title: "A car takes a phone's calls, music and contacts over Bluetooth",
        cites: &[cite(V13..=LATEST, &["7.4.3/A-0-2"])],
        partial: true,
        cts: "",
        fix: "Set bluetooth.profile.NAME.enabled=true for each missing profile.",
        check: car_profiles,
        ..Rule::BASE
    },
];

const BLUETOOTH: &str = "android.hardware.bluetooth";
const BLUETOOTH_LE: &str = "android.hardware.bluetooth_le";
const NFC: &str = "android.hardware.nfc";

fn bluetooth_features(device: &Device) -> Check {
    let is_required =
        matches!(device.kind, Television | Watch | Automotive) && device.release >= V5_0;
    only_if(!is_required || device.has(BLUETOOTH)?, "see bluetooth-required")?;
    features_implied(device, &[(BLUETOOTH_LE, BLUETOOTH)])
}

fn nfc_service(device: &Device) -> Check {
    let declared = device.has_any(&[NFC, "android.hardware.nfc.hce"])?;
    let expected = "the service nfc if and only if NFC or card emulation is declared";
    Ok(match (declared, has_service(device, "nfc")?) {
        (true, true) if device.has(NFC) == Ok(true) => pass("declared and running", expected),
        (true, true) => {
            pass("card emulation is declared, and it runs", expected).citing(&["7/C-0-7"])
        }
        (true, false) => warn("declared, but the NFC app has not registered its service", expected),
        // Apps get no adapter without the feature, so the hardware is simply not offered.
        (false, true) => warn("the service runs, but nothing is declared", expected),
        (false, false) => return Err(not_applicable("there is no NFC")),
    })
}

/// Each role, with the profiles that must be enabled beside it.
const LE_AUDIO: [(&str, &[&str], &str); 2] = [
    (
        "bap.unicast.client",
        &["csip.set_coordinator", "mcp.server", "vcp.controller", "ccp.server"],
        "7.4.3/C-7-5",
    ),
    ("bap.broadcast.source", &["bap.broadcast.assist"], "7.4.3/C-8-2"),
];

/// Only a warning: the stack offers a role only if the controller has it too.
fn le_audio(device: &Device) -> Check {
    let is_on = |profile: &str| is_enabled(device, profile);
    let roles = failing(LE_AUDIO, |(role, ..)| Ok(!is_on(role)?))?;
    only_if(!roles.is_empty(), "LE Audio is not enabled")?;
    let due =
        roles.iter().flat_map(|(_, profiles, id)| profiles.iter().map(|profile| (*profile, *id)));
    let missing = failing(due.clone(), |(profile, _)| is_on(profile))?;
    let concerned = if missing.is_empty() { due.clone().collect() } else { missing.clone() };
    let ids: Vec<_> = concerned.iter().map(|(_, id)| *id).collect();
    let observed = match missing.is_empty() {
        true => "enabled".to_owned(),
        false => format!("not enabled: {}", list(missing.iter().map(|(profile, _)| profile))),
    };
    Ok(should(missing.is_empty(), observed, list(due.map(|(profile, _)| profile))).citing(&ids))
}

/// Only a warning: a car may have a stack of its own, which reads no property.
fn car_profiles(device: &Device) -> Check {
    const DUE: [&str; 4] = ["hfp.hf", "a2dp.sink", "avrcp.controller", "pbap.client"];
    device.only_with(BLUETOOTH)?;
    // AOSP's stack needs this one, so it shows that the others are not hidden.
    device.visible_property("bluetooth.profile.gatt.enabled")?;
    let missing = failing(DUE, |profile| is_enabled(device, profile))?;
    let observed = if missing.is_empty() {
        "enabled".into()
    } else {
        format!("not enabled: {}", list(&missing))
    };
    Ok(should(missing.is_empty(), observed, list(DUE)))
}

fn is_enabled(device: &Device, profile: &str) -> Result<bool, Stop> {
    device.flag(&format!("bluetooth.profile.{profile}.enabled"))
}

#[cfg(test)]
mod tests {
    use crate::DeviceType::*;
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn with(features: &str) -> Sample {
        Sample::of(V11).declaring(features)
    }

    #[test]
    fn missing_bluetooth_gives_one_fail() {
        let samples = [
            with("hardware.bluetooth hardware.bluetooth_le").kind(Television),
            with("hardware.bluetooth").kind(Television),
            with("hardware.bluetooth_le").kind(Watch),
            with("hardware.bluetooth_le"),
        ];
        let required = [Pass, Fail, Fail, NotApplicable];
        assert_eq!(verdicts("bluetooth-required", samples.clone()), required);
        let features = [Pass, NotApplicable, NotApplicable, Fail];
        assert_eq!(verdicts("bluetooth-features", samples), features);
    }

    #[test]
    fn a_declared_radio_has_its_service() {
        for (rule, feature, service) in [
            ("bluetooth-service", "hardware.bluetooth", "bluetooth_manager"),
            ("nfc-service", "hardware.nfc.hce", "nfc"),
            ("secure-element-service", "hardware.se.omapi.uicc", "secure_element"),
        ] {
            let samples = [
                with(feature).with_services(service),
                with(feature).with_services(""),
                with(feature),
                with("").with_services(""),
            ];
            let absent = if rule == "bluetooth-service" { Fail } else { Warn };
            assert_eq!(verdicts(rule, samples), [Pass, absent, Unknown, NotApplicable], "{rule}");
        }
        assert_eq!(with("").with_services("nfc").verdict("nfc-service"), Warn);
    }

    #[test]
    fn mifare_needs_nfc() {
        let mifare = |release| Sample::of(release).features(&["com.nxp.mifare"]);
        let samples = [mifare(V7_1).declaring("hardware.nfc"), mifare(V7_1), mifare(V8_0)];
        assert_eq!(verdicts("mifare-feature", samples), [Pass, Fail, Warn]);
    }

    #[test]
    fn ultra_wideband_has_its_service() {
        let with =
            |release, names| Sample::of(release).declaring("hardware.uwb").with_services(names);
        assert_eq!(
            verdicts("uwb-service", [with(V14, "uwb"), with(V14, ""), with(V13, "")]),
            [Pass, Fail, Warn]
        );
    }

    #[test]
    fn a_broadcast_source_comes_with_its_assistant() {
        let enabling = |profiles: &[&str]| {
            let on = |sample: Sample, it| {
                sample.property(&format!("bluetooth.profile.{it}.enabled"), "true")
            };
            profiles.iter().fold(Sample::of(V14), on)
        };
        let (source, assistant) = ("bap.broadcast.source", "bap.broadcast.assist");
        let samples = [enabling(&[source, assistant]), enabling(&[source]), enabling(&[assistant])];
        assert_eq!(samples[0].finding("le-audio-profiles").requirements, ["7.4.3/C-8-2"]);
        assert_eq!(verdicts("le-audio-profiles", samples), [Pass, Warn, NotApplicable]);
    }

    #[test]
    fn a_car_enables_the_profiles_that_face_a_phone() {
        let car = |profiles: &str| {
            let bare = Sample::of(V14).kind(Automotive).declaring("hardware.bluetooth");
            profiles.split(' ').fold(bare, |car, profile| {
                car.property(&format!("bluetooth.profile.{profile}.enabled"), "true")
            })
        };
        let samples = [
            "gatt hfp.hf a2dp.sink avrcp.controller pbap.client",
            "gatt hfp.ag a2dp.sink avrcp.controller pbap.client",
            "hfp.hf",
        ];
        assert_eq!(
            verdicts("automotive-bluetooth-profiles", samples.map(car)),
            [Pass, Warn, Unknown]
        );
    }
}
