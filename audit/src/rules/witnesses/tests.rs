// SPDX-License-Identifier: Apache-2.0

//! Each row in both directions, and what each kind of list can prove.

use super::table::{Absence, OTHERS, RADIOS};
use crate::Release::{self, *};
use crate::Verdict::*;
use crate::evidence::Kind;
use crate::facts::Fact;
use crate::facts::vintf::{Declared, ServedHals, Vintf};
use crate::rules::samples::verdicts;
use crate::testing::Sample;

const RULE: &str = "hardware-witnesses";
const NO_APEX: &str = "==> /apex/apex-info-list.xml <==\n<apex-info-list></apex-info-list>\n";
const SCRIPTS: &str = "==> /vendor/etc/init <==\nservice a /vendor/bin/a\n";

/// A manifest of HALs written as `package.IName/instance`, then `@1.0` for HIDL or `@1` for AIDL.
fn manifest(hals: &[&str]) -> String {
    let element = |hal: &&str| {
        let (name, version) = hal.split_once('@').unwrap();
        let (package, instance) = name.split_once(".I").unwrap();
        let format = if version.contains('.') { "hidl" } else { "aidl" };
        let prefix = if package.starts_with("vendor.") { "" } else { "android.hardware." };
        format!(
            "<hal format=\"{format}\"><name>{prefix}{package}</name><version>{version}</version>\
             <fqname>I{instance}</fqname></hal>\n"
        )
    };
    let hals: String = ["light.ILights/default@1"].iter().chain(hals).map(element).collect();
    format!("==> /vendor/etc/vintf/manifest.xml <==\n<manifest type=\"device\">{hals}</manifest>\n")
}

fn device(release: Release, features: &str, hals: &[&str]) -> Sample {
    Sample::of(release).declaring(features).output(Kind::Vintf, manifest(hals) + NO_APEX + SCRIPTS)
}

fn lshal(registered: &str, declared: Option<&str>) -> String {
    let row = |name: &str| format!("android.hardware.{name}   hwbinder 679 N/A\n");
    let declared =
        declared.map(|name| format!("| All HIDL HALs that are in VINTF manifest.\n{}", row(name)));
    format!(
        "| All HIDL binderized services (registered with hwservicemanager)\n{}\
         | All available HIDL passthrough implementations (all -impl.so files).\n{}",
        row(registered),
        declared.unwrap_or_default()
    )
}

#[test]
fn each_claim_needs_its_hal_in_either_format() {
    for (rule, rows) in [(RULE, &OTHERS[..]), ("radio-hals", &RADIOS)] {
        for row in rows {
            let feature = format!("hardware.{}", row.features[0]);
            let with = |hals: &[&str]| device(V15, &feature, hals).verdict(rule);
            let formats = [(row.hidl.first(), "1.0"), (row.aidl.first(), "1")];
            for (interface, version) in formats.iter().filter_map(|(it, v)| Some(((*it)?, v))) {
                let instance = if interface.ends_with('/') { "default" } else { "" };
                assert_eq!(with(&[&format!("{interface}{instance}@{version}")]), Pass, "{feature}");
            }
            let absent = match row.absence {
                Absence::Proof => Fail,
                Absence::Hint => Warn,
                Absence::Lawful => NotApplicable,
            };
            assert_eq!(with(&[]), absent, "{feature}");
        }
    }
}

#[test]
fn a_phone_without_its_hals_fails_once_and_names_each() {
    let features = "hardware.fingerprint hardware.biometrics.face hardware.consumerir \
                    hardware.strongbox_keystore hardware.location.gps hardware.wifi";
    let finding =
        device(V14, features, &["security.keymint.IKeyMintDevice/default@3"]).finding(RULE);
    assert_eq!((finding.verdict, finding.observed.matches("there is no").count()), (Fail, 6));
}

#[test]
fn a_neighbouring_package_or_instance_is_no_witness() {
    let hals = [
        "bluetooth.audio.IBluetoothAudioProviderFactory/default@3",
        "radio.config.IRadioConfig/default@1",
    ];
    for feature in ["hardware.bluetooth", "hardware.telephony"] {
        assert_eq!(device(V14, feature, &hals).verdict("radio-hals"), Warn);
    }
    let sim = ["secure_element.ISecureElement/SIM1@1"];
    let samples =
        ["hardware.se.omapi.uicc", "hardware.se.omapi.ese"].map(|it| device(V14, it, &sim));
    assert_eq!(verdicts(RULE, samples), [Pass, Warn]);
}

#[test]
fn a_makers_own_biometric_hal_is_a_witness() {
    let hals = ["vendor.acme.hardware.biometrics.fingerprint.IAcme/default@2.1"];
    assert_eq!(device(V13, "hardware.fingerprint", &hals).verdict(RULE), Pass);
    for hal in [
        "vendor.acme.fingerprint.extension.IMore/default@1",
        "vendor.a.fingerprintmmi.ITest/default@1.0",
    ] {
        assert_eq!(device(V13, "hardware.fingerprint", &[hal]).verdict(RULE), Unknown);
    }
    let unrelated = ["vendor.acme.interfaces.display.IColour/default@1"];
    assert_eq!(device(V13, "hardware.biometrics.face", &unrelated).verdict(RULE), Warn);
}

#[test]
fn a_hidl_row_that_is_idle_or_not_understood_proves_nothing() {
    const GNSS: &str = "gnss@2.1::IGnss/default";
    let gps = |text| Sample::of(V11).declaring("hardware.location.gps").output(Kind::Lshal, text);
    let idle = lshal("light@2.0::ILight/default", Some(GNSS));
    let unread = lshal(&format!("light@2.0::ILight/default 7\nandroid.hardware.{GNSS}"), None);
    let samples = [gps(unread.clone()), gps(unread.replace("::IGnss", ":IGnss")), gps(idle)];
    assert!(samples[2].finding(RULE).observed.starts_with("no witness of location.gps: "));
    assert_eq!(verdicts(RULE, samples), [Pass, Unknown, Unknown]);
}

#[test]
fn absence_is_not_proven_past_an_apex_a_sku_or_treble() {
    let gps = |bundle: String| {
        Sample::of(V14).declaring("hardware.location.gps").output(Kind::Vintf, bundle)
    };
    let by_sku = |package: &'static str| {
        device(V14, "hardware.location.gps", &[]).edit(move |facts| {
            let Fact::Known { value, .. } = &mut facts.vintf else { unreachable!() };
            value.by_sku.insert(format!("android.hardware.{package}"));
        })
    };
    let samples = [
        gps(manifest(&[])),
        gps(manifest(&[]) + NO_APEX).property("ro.treble.enabled", "false"),
        by_sku("gnss"),
        by_sku("nfc"),
    ];
    assert_eq!(verdicts(RULE, samples), [Unknown, Unknown, Unknown, Fail]);
}

#[test]
fn lists_of_what_runs_prove_only_a_hal_that_cannot_be_lazy_absent() {
    const LIGHT: &str = "light@2.0::ILight/default";
    let listing = |release, feature, declared| {
        Sample::of(release).declaring(feature).output(Kind::Lshal, lshal(LIGHT, declared))
    };
    let samples = [
        listing(V11, "hardware.location.gps", None),
        listing(V12, "hardware.location.gps", None),
        listing(V12, "hardware.location.gps", None).with_services(""),
        listing(V12, "hardware.location.gps", None)
            .with_services("android.hardware.gnss.IGnss/default"),
        listing(V11, "hardware.wifi", None),
        listing(V11, "hardware.wifi", Some(LIGHT)),
        listing(V11, "hardware.wifi", Some("wifi@1.4::IWifi/default")),
        listing(V14, "hardware.wifi", Some(LIGHT)).with_services(""),
    ];
    assert_eq!(verdicts(RULE, samples), [Fail, Unknown, Fail, Pass, Unknown, Warn, Pass, Unknown]);
}

#[test]
fn only_a_running_hal_asks_for_its_feature() {
    let samples = [
        device(V14, "", &["ir.IConsumerIr/default@1"]),
        device(V14, "", &[]).with_services("android.hardware.ir.IConsumerIr/default"),
        device(V11, "", &[]).output(Kind::Lshal, lshal("gnss@2.1::IGnss/default", None)),
        device(V14, "", &[]).with_services("android.hardware.secure_element.ISecureElement/SIM1"),
    ];
    assert_eq!(verdicts(RULE, samples), [NotApplicable, Warn, Warn, NotApplicable]);
}

#[test]
fn a_declared_hal_must_run_unless_it_is_lazy_and_so_must_the_service() {
    const IR: &str = "android.hardware.ir.IConsumerIr/default";
    let ir = |scripts: &str, services: &str| {
        let bundle = manifest(&["ir.IConsumerIr/default@1"]) + NO_APEX + scripts;
        device(V14, "hardware.consumerir", &[]).output(Kind::Vintf, bundle).with_services(services)
    };
    let samples = [
        ir(SCRIPTS, &format!("consumer_ir {IR}")),
        ir(SCRIPTS, "consumer_ir"),
        ir(&format!("{SCRIPTS}  interface aidl {IR}\n  oneshot\n"), "consumer_ir"),
        ir("", "consumer_ir"),
        ir(SCRIPTS, IR),
    ];
    assert_eq!(verdicts(RULE, samples), [Pass, Warn, Pass, Pass, Warn]);
}

#[test]
fn a_list_of_packages_does_not_show_a_strongbox() {
    let by_package = |feature, package| {
        let mut vintf = Vintf::default();
        vintf.declared.extend(Declared::from_package(package));
        Sample::of(V15)
            .declaring(feature)
            .edit(move |it| it.vintf = Fact::known(vintf.clone(), "CTS"))
    };
    let samples = [
        by_package("hardware.strongbox_keystore", "android.hardware.security.keymint@3"),
        by_package("hardware.location.gps", "android.hardware.gnss@4"),
        by_package("hardware.location.gps", "android.hardware.nfc@1.2"),
    ];
    assert_eq!(verdicts(RULE, samples), [Unknown, Pass, Fail]);
}

#[test]
fn the_keystores_version_is_never_overstated_and_from_14_is_exact() {
    const KEYMINT_2: &str = "security.keymint.IKeyMintDevice/default@2";
    let with = |release, features, hal| device(release, features, &[hal]);
    let samples = [
        with(V14, "hardware.hardware_keystore=200", KEYMINT_2),
        with(V13, "hardware.hardware_keystore=300", KEYMINT_2),
        with(V13, "hardware.hardware_keystore=100", KEYMINT_2),
        with(V14, "hardware.hardware_keystore=100", KEYMINT_2),
        with(V12, "hardware.hardware_keystore=41", "keymaster.IKeymasterDevice/default@4.1"),
        with(V12, "hardware.hardware_keystore=41", "keymaster.IKeymasterDevice/default@4.0"),
        with(V12, "", KEYMINT_2),
        with(V12, "", KEYMINT_2).property("ro.product.first_api_level", "30"),
    ];
    assert_eq!(
        verdicts("keystore-version", samples),
        [Pass, Warn, Pass, Warn, Pass, Warn, Warn, NotApplicable]
    );
}

#[test]
fn a_lost_hal_is_reported_once() {
    const GNSS: &str = "android.hardware.gnss.IGnss/default";
    let sample = device(V14, "hardware.location.gps", &["gnss.IGnss/default@3"]).with_services("");
    let watched = |lost: &[&str]| {
        let served =
            ServedHals { watched: 9, lost: lost.iter().map(|it| it.to_string()).collect() };
        sample.clone().edit(move |facts| facts.served_hals = Fact::known(served.clone(), "watch"))
    };
    let samples = [sample.clone(), watched(&[]), watched(&[GNSS])];
    assert_eq!(verdicts("hals-served", samples), [Unknown, Pass, Warn]);
    assert_eq!(watched(&[GNSS]).verdict(RULE), Unknown);
}
