// SPDX-License-Identifier: Apache-2.0

//! Telephony (CDD 7.4.1).

use crate::rules::demands::{
    app_service_behind, declares, failing, features_declared, features_implied, features_implied_by,
};
use crate::rules::prelude::*;
use crate::rules::software::services::START_OR_DROP;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "telephony-features",
        title: "A radio technology is declared with telephony, and single registration with IMS",
        cites: &[
            cite(V4_2..=V7_1, &["7.4.1"]),
            cite(V8_0..=LATEST, &["7.4.1/C-1-1"]),
            cite(V12..=LATEST, &["7.4.1/C-5-1"]),
        ],
        partial: true,
        cts: "",
        fix: "Install android.hardware.telephony.gsm.xml or its CDMA twin whole, or neither.",
        check: technologies,
        ..Rule::BASE
    },
    Rule {
        name: "telephony-subfeatures",
        title: "Each part of telephony is declared with the parts that it needs",
        cites: &[cite(V13..=LATEST, &["7.4.1"]).by(Cts)],
        partial: true,
        cts: "android.telephony.cts.TelephonyFeatureFlagsTest",
        fix: "Use the telephony feature files of this release, which declare what each part needs.",
        check: subfeatures,
        ..Rule::BASE
    },
    Rule {
        name: "phone-service",
        title: "Declared telephony has the phone service",
        cites: &[cite(V4_2..=V7_1, &["7.4.1"]), cite(V8_0..=LATEST, &["7.4.1/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Ship TeleService and look in logcat for why it dies, or drop the telephony features.",
        check: |device| app_service_behind(device, &[TELEPHONY], "phone"),
        ..Rule::BASE
    },
    Rule {
        name: "telecom-service",
        title: "Declared telephony has the service that routes calls",
        cites: &[cite(V9..=LATEST, &["7.4.1.2/C-1-1"]), cite(V14..=LATEST, &["7.4.1.2/H-0-2"])],
        partial: true,
        cts: "",
        fix: "Ship Telecom, and declare android.software.telecom (up to Android 12, \
              android.software.connectionservice).",
        check: telecom_service,
        ..Rule::BASE
    },
    Rule {
        name: "euicc-service",
        title: "A declared eSIM has its service",
        cites: &[cite(V10..=V12, &["7.4.1/C-3-1"]), cite(V13..=LATEST, &["7/C-0-1"])],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| app_service_behind(device, &[EUICC], "econtroller"),
        ..Rule::BASE
    },
    Rule {
        name: "telecom-feature",
        title: "A handheld that can make calls of any kind declares Telecom",
        cites: &[cite(V14..=LATEST, &["7.4.1.2/H-0-1"])],
        partial: true,
        cts: "android.telecom.cts.TelecomAvailabilityTest",
        fix: "Ship Telecom, and install android.software.telecom.xml.",
        check: telecom_feature,
        ..Rule::BASE
    },
    Rule {
        name: "headless-user-telephony",
        title: "A handheld with a headless system user has no telephony",
        cites: &[cite(V14..=LATEST, &["9.5/H-1-1", "9.5/H-4-1", "9.5/H-4-2"])],
        partial: true,
        cts: "",
        fix: "Unset ro.fw.mu.headless_system_user, or drop telephony and the eSIM.",
        check: headless_user,
        ..Rule::BASE
    },
];

pub(super) const TELEPHONY: &str = "android.hardware.telephony";
const CALLING: &str = "android.hardware.telephony.calling";
const DATA: &str = "android.hardware.telephony.data";
const EUICC: &str = "android.hardware.telephony.euicc";
const IMS: &str = "android.hardware.telephony.ims";
const MBMS: &str = "android.hardware.telephony.mbms";
const MESSAGING: &str = "android.hardware.telephony.messaging";
const RADIO: &str = "android.hardware.telephony.radio.access";
const SATELLITE: &str = "android.hardware.telephony.satellite";
const SUBSCRIPTION: &str = "android.hardware.telephony.subscription";
const TELECOM: &str = "android.software.telecom";

const NEEDS: &[(&str, &str)] = &[
    (CALLING, RADIO),
    (CALLING, SUBSCRIPTION),
    (CALLING, TELECOM),
    (MESSAGING, RADIO),
    (MESSAGING, SUBSCRIPTION),
    (DATA, RADIO),
    (DATA, SUBSCRIPTION),
    (MBMS, RADIO),
    (MBMS, SUBSCRIPTION),
    (IMS, DATA),
    (EUICC, SUBSCRIPTION),
    ("android.hardware.telephony.carrierlock", SUBSCRIPTION),
    ("android.hardware.telephony.euicc.mep", EUICC),
    (SATELLITE, DATA),
];

fn technologies(device: &Device) -> Check {
    let rows = [
        ("android.hardware.telephony.gsm", TELEPHONY, "7.4.1/C-1-1"),
        ("android.hardware.telephony.cdma", TELEPHONY, "7.4.1/C-1-1"),
        ("android.hardware.telephony.ims.singlereg", IMS, "7.4.1/C-5-1"),
    ];
    features_implied_by(device, &rows[..if device.release < V12 { 2 } else { 3 }])
}

/// Android 13 split calls from telephony, which a data-only device declares too.
fn telecom_service(device: &Device) -> Check {
    let calls = if device.release > V12 { CALLING } else { TELEPHONY };
    if device.release >= V14 && device.is_handheld() && device.has(calls) == Ok(false) {
        return Ok(app_service_behind(device, &[TELECOM], "telecom")?.citing(&["7.4.1.2/H-0-2"]));
    }
    app_service_behind(device, &[calls], "telecom")
}

/// CTS takes a microphone and a speaker for the ability to make calls.
fn telecom_feature(device: &Device) -> Check {
    let outcome = features_declared(device, &[TELECOM])?;
    if outcome.verdict == crate::Verdict::Pass {
        return Ok(outcome);
    }
    device.only_with("android.hardware.microphone")?;
    device.only_with("android.hardware.audio.output")?;
    only_if(device.vendor_api_level()? >= 34, "CTS excuses a vendor image from before Android 14")?;
    Ok(outcome.warn_if(device.has(CALLING) == Ok(true), "see telephony-subfeatures"))
}

fn headless_user(device: &Device) -> Check {
    only_if(device.flag("ro.fw.mu.headless_system_user")?, "the system user is not headless")?;
    let barred: [(&str, &[&str]); 2] =
        [(TELEPHONY, &["9.5/H-1-1", "9.5/H-4-2"]), (EUICC, &["9.5/H-4-1"])];
    let declared = failing(barred, |(feature, _)| Ok(!device.has(feature)?))?;
    let ids: Vec<_> = declared.iter().flat_map(|(_, ids)| *ids).copied().collect();
    let observed = match declared.is_empty() {
        true => "neither is declared".to_owned(),
        false => format!("headless, with {}", list(declared.iter().map(|(feature, _)| feature))),
    };
    Ok(must(declared.is_empty(), observed, "no telephony and no eSIM").citing(&ids))
}

fn subfeatures(device: &Device) -> Check {
    device.only_with(TELEPHONY)?;
    let level = device.visible_property("ro.vendor.api_level")?.parse::<u32>();
    let level = level.map_err(|_| unknown("ro.vendor.api_level is no number"))?;
    only_if(level > 31, "the vendor image predates these features")?;
    // From Android 15 the level is a date, such as 202404.
    let mut needs = NEEDS.to_vec();
    needs.extend((level >= 35).then_some((TELEPHONY, SUBSCRIPTION)));
    let carriers = [CALLING, MESSAGING, IMS];
    if declares(device, SATELLITE) == Ok(true)
        && failing(carriers, |name| declares(device, name))?.len() == carriers.len()
    {
        needs.push((SATELLITE, MESSAGING));
    }
    features_implied(device, &needs)
}

#[cfg(test)]
mod tests {
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    #[test]
    fn gsm_needs_telephony() {
        let samples = ["hardware.telephony hardware.telephony.gsm", "hardware.telephony.gsm", ""]
            .map(|features| Sample::of(V4_2).declaring(features));
        assert_eq!(verdicts("telephony-features", samples), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn subfeatures_bind_a_vendor_image_after_android_12() {
        let with = |level, parts: &str| {
            let parts = parts.split(' ').map(|part| format!("hardware.telephony.{part} "));
            let sample = Sample::of(V15).property("ro.vendor.api_level", level);
            sample.declaring("hardware.telephony").declaring(&parts.collect::<String>())
        };
        let samples = [
            with("33", "data radio.access subscription"),
            with("33", "data radio.access"),
            with("31", "data"),
            with("34", "gsm"),
            with("202404", "gsm"),
            with("34", "satellite data radio.access subscription"),
            with("", "data"),
        ];
        let expected = [Pass, Fail, NotApplicable, NotApplicable, Fail, Fail, Unknown];
        assert_eq!(verdicts("telephony-subfeatures", samples), expected);
    }

    #[test]
    fn telephony_has_its_services() {
        let phone = || Sample::of(V11).declaring("hardware.telephony hardware.telephony.euicc");
        for (rule, service) in [
            ("phone-service", "phone"),
            ("telecom-service", "telecom"),
            ("euicc-service", "econtroller"),
        ] {
            let samples = [phone().with_services(service), phone().with_services(""), phone()];
            assert_eq!(verdicts(rule, samples), [Pass, Warn, Unknown], "{rule}");
        }
        let data_only = Sample::of(V14).declaring("hardware.telephony").with_services("");
        assert_eq!(data_only.verdict("telecom-service"), NotApplicable);
    }

    #[test]
    fn single_registration_needs_ims_from_12() {
        let alone = |release| Sample::of(release).declaring("hardware.telephony.ims.singlereg");
        let samples = [alone(V12).declaring("hardware.telephony.ims"), alone(V12), alone(V11)];
        assert_eq!(verdicts("telephony-features", samples), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn a_new_handheld_that_hears_and_speaks_has_telecom() {
        let audible = || Sample::of(V14).declaring("hardware.microphone hardware.audio.output");
        let declared = || audible().declaring("software.telecom");
        let samples =
            [declared(), audible(), audible().with_vendor_level(33), Sample::of(V14).declaring("")];
        assert_eq!(
            verdicts("telecom-feature", samples),
            [Pass, Fail, NotApplicable, NotApplicable]
        );
        let samples = ["telecom", ""].map(|names| declared().with_services(names));
        assert_eq!(verdicts("telecom-service", samples), [Pass, Warn]);
    }

    #[test]
    fn only_a_handheld_must_choose_between_headless_and_telephony() {
        let headless = |features| {
            Sample::of(V14).property("ro.fw.mu.headless_system_user", "true").declaring(features)
        };
        let phone = || headless("hardware.telephony");
        let samples =
            [headless(""), phone(), phone().kind(crate::DeviceType::Automotive), Sample::of(V14)];
        assert_eq!(
            verdicts("headless-user-telephony", samples),
            [Pass, Fail, NotApplicable, NotApplicable]
        );
    }
}
