// SPDX-License-Identifier: Apache-2.0

//! Telephony (CDD 7.4.1).

use crate::rules::demands::{app_service_behind, declares, failing, features_implied};
use crate::rules::prelude::*;
use crate::rules::software::services::START_OR_DROP;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "telephony-features",
        title: "A radio technology is declared together with telephony",
        cites: &[cite(V4_2..=V7_1, &["7.4.1"]), cite(V8_0..=LATEST, &["7.4.1/C-1-1"])],
        partial: true,
        cts: "",
        fix: "Install android.hardware.telephony.gsm.xml or its CDMA twin whole, or neither.",
        check: |device| {
            let pairs = [
                ("android.hardware.telephony.gsm", TELEPHONY),
                ("android.hardware.telephony.cdma", TELEPHONY),
            ];
            features_implied(device, &pairs)
        },
        ..Rule::BASE
    },
    Rule {
        name: "telephony-subfeatures",
        title: "Each part of telephony is declared with the parts that it needs",
        cites: &[cite(V12..=LATEST, &["7.4.1/C-1-1"])],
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
        cites: &[cite(V9..=LATEST, &["7.4.1.2/C-1-1"])],
        partial: true,
        cts: "",
        fix: "Ship Telecom, and declare android.software.connectionservice.",
        // Android 13 split calls from telephony, which a data-only device declares too.
        check: |device| {
            app_service_behind(
                device,
                &[if device.release > V12 { CALLING } else { TELEPHONY }],
                "telecom",
            )
        },
        ..Rule::BASE
    },
    Rule {
        name: "euicc-service",
        title: "A declared eSIM has its service",
        cites: &[cite(V10..=LATEST, &["7.4.1/C-3-1"])],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| app_service_behind(device, &[EUICC], "econtroller"),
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

const NEEDS: &[(&str, &str)] = &[
    (CALLING, RADIO),
    (CALLING, SUBSCRIPTION),
    (CALLING, "android.software.telecom"),
    (MESSAGING, RADIO),
    (MESSAGING, SUBSCRIPTION),
    (DATA, RADIO),
    (DATA, SUBSCRIPTION),
    (MBMS, RADIO),
    (MBMS, SUBSCRIPTION),
    (IMS, DATA),
    ("android.hardware.telephony.ims.singlereg", IMS),
    (EUICC, SUBSCRIPTION),
    ("android.hardware.telephony.carrierlock", SUBSCRIPTION),
    ("android.hardware.telephony.euicc.mep", EUICC),
    (SATELLITE, DATA),
];

fn subfeatures(device: &Device) -> Check {
    only_if(device.release > V12, "these features came with Android 13")?;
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
}
