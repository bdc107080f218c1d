// SPDX-License-Identifier: Apache-2.0

//! Wi-Fi, networking in general and USB accessories (CDD 7.4.2, 7.4.5 and 7.7).

use super::telephony::TELEPHONY;
use crate::rules::demands::{
    HANDHELDS, failing, features_declared, features_implied_by, has_service, is_emulator,
    kernel_has, service_behind, services_registered,
};
use crate::rules::prelude::*;
use crate::rules::software::services::START_OR_DROP;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "wifi-required",
        title: "A television has Wi-Fi",
        cites: &[cite(V5_0..=V6_0, &["7.4.2"]).on(&[Television])],
        partial: true,
        cts: "",
        fix: "Install android.hardware.wifi.xml. Televisions may go without Wi-Fi from Android 7.0.",
        check: |device| features_declared(device, &[WIFI]),
        ..Rule::BASE
    },
    Rule {
        name: "wifi-features",
        title: "Wi-Fi Direct, Aware, RTT and Passpoint are declared only with Wi-Fi",
        cites: &[
            cite(V4_2..=V7_1, &["7.4.2.1"]),
            cite(V8_0..=LATEST, &["7.4.2/C-1-2", "7.4.2.1/C-1-3"]),
        ],
        partial: true,
        cts: "",
        fix: "Install android.hardware.wifi.xml, or drop the features that build on it.",
        check: wifi_features,
        ..Rule::BASE
    },
    Rule {
        name: "passpoint-feature",
        title: "Wi-Fi comes with Passpoint",
        cites: &[
            cite(V12..=V12, &["7.4.2.4/C-1-1", "7.4.2.4/C-1-4"]),
            cite(V13..=LATEST, &["7.4.2.4/H-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: "Install android.hardware.wifi.passpoint.xml, with a supplicant that has Hotspot \
              2.0.",
        check: passpoint,
        ..Rule::BASE
    },
    Rule {
        name: "wifi-service",
        title: "Declared Wi-Fi has its service",
        cites: &[cite(V4_2..=V7_1, &["7.4.2"]), cite(V8_0..=LATEST, &["7.4.2/C-1-1"])],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testWifiFeature",
        fix: START_OR_DROP,
        check: |device| service_behind(device, &[WIFI], "wifi"),
        ..Rule::BASE
    },
    Rule {
        name: "wifi-peer-services",
        title: "Declared Wi-Fi Direct, Aware and RTT have their services",
        cites: &[
            cite(V4_2..=V7_1, &["7.4.2.1"]),
            cite(V8_0..=LATEST, &["7.4.2.1/C-1-1", "7.4.2.3/C-1-1"]),
            cite(V9..=LATEST, &["7.4.2.5/C-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: peer_services,
        ..Rule::BASE
    },
    Rule {
        name: "network-required",
        title: "Some kind of network is declared",
        cites: &[
            cite(V4_2..=V7_1, &["7.4.5"]),
            cite(V8_0..=V10, &["7.4.5/C-0-1"]),
            cite(V11..=LATEST, &["7.4.5.1/C-0-1"]),
        ],
        partial: true,
        cts: "",
        fix: "Declare the network that the device has, such as android.hardware.ethernet.",
        check: network,
        ..Rule::BASE
    },
    Rule {
        name: "ipv6-stack",
        title: "The kernel speaks IPv6",
        cites: &[
            cite(V6_0..=V7_1, &["7.4.5"]),
            cite(V8_0..=V10, &["7.4.5/C-0-2"]),
            cite(V11..=LATEST, &["7.4.5.2/C-0-2"]),
        ],
        partial: true,
        cts: "",
        fix: "Enable CONFIG_IPV6.",
        check: |device| {
            let enabled = kernel_has(device, &["IPV6"])?;
            Ok(must(enabled, if enabled { "enabled" } else { "not enabled" }, "CONFIG_IPV6"))
        },
        ..Rule::BASE
    },
    Rule {
        name: "usb-accessory-feature",
        title: "A handheld works with USB accessories",
        cites: &[
            cite(V4_2..=V6_0, &["7.7"]).on(HANDHELDS),
            cite(V7_0..=V7_1, &["7.7.1"]).on(HANDHELDS),
            cite(V8_0..=LATEST, &["7.7.1/H-1-1"]).on(&[Handheld]),
            cite(V8_0..=LATEST, &["7.7.1/C-2-1"]).on(HANDHELDS),
        ],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testUsbAccessory",
        fix: "Enable the accessory function of the USB gadget, and install \
              android.hardware.usb.accessory.xml.",
        check: usb_accessory,
        ..Rule::BASE
    },
];

const WIFI: &str = "android.hardware.wifi";
const DIRECT: &str = "android.hardware.wifi.direct";
const AWARE: &str = "android.hardware.wifi.aware";
const PASSPOINT: &str = "android.hardware.wifi.passpoint";
const RTT: &str = "android.hardware.wifi.rtt";

fn wifi_features(device: &Device) -> Check {
    let mut rows = [DIRECT, AWARE, RTT, PASSPOINT].map(|part| (part, WIFI, "7.4.2/C-1-2")).to_vec();
    rows.push((DIRECT, WIFI, "7.4.2.1/C-1-3"));
    features_implied_by(device, &rows)
}

fn passpoint(device: &Device) -> Check {
    device.only_with(WIFI)?;
    let outcome = features_declared(device, &[PASSPOINT])?;
    Ok(outcome.warn_if(!device.is_handheld(), "Android 14 asks it only of handhelds"))
}

fn peer_services(device: &Device) -> Check {
    device.only_with(WIFI)?;
    let parts = [
        (V4_2, DIRECT, "wifip2p", "7.4.2.1/C-1-1"),
        (V8_0, AWARE, "wifiaware", "7.4.2.3/C-1-1"),
        (V9, RTT, "wifirtt", "7.4.2.5/C-1-1"),
    ];
    let parts = parts.into_iter().filter(|(since, ..)| device.release >= *since);
    let declared = failing(parts, |(_, feature, ..)| Ok(!device.has(feature)?))?;
    only_if(!declared.is_empty(), "none of these features is declared")?;
    let missing = failing(declared.clone(), |part| has_service(device, part.2))?;
    let concerned = if missing.is_empty() { declared } else { missing };
    let (services, ids): (Vec<_>, Vec<_>) = concerned.iter().map(|part| (part.2, part.3)).unzip();
    Ok(services_registered(device, &services)?.citing(&ids))
}

/// Ethernet works without its feature, so a device that declares nothing may still comply.
fn network(device: &Device) -> Check {
    let kinds = [WIFI, TELEPHONY, "android.hardware.ethernet", "android.hardware.bluetooth"];
    let met = device.has_any(&kinds)?;
    let observed = if met { "declared" } else { "none is declared" };
    Ok(should(met, observed, "Wi-Fi, telephony, Ethernet or Bluetooth"))
}

/// No API shows a peripheral port. CTS assumes one on a real device with a microphone and touch.
fn usb_accessory(device: &Device) -> Check {
    let outcome = features_declared(device, &["android.hardware.usb.accessory"])?;
    if outcome.verdict == crate::Verdict::Pass {
        return Ok(outcome.citing(&["7.7.1/C-2-1"]));
    }
    only_if(!is_emulator(device), "this is an emulator")?;
    device.only_with("android.hardware.microphone")?;
    device.only_with("android.hardware.touchscreen")?;
    let is_excused = device.kind == Tablet && device.release >= V8_0;
    Ok(outcome.by(Cts).warn_if(is_excused, "the definition excuses tablets, but CTS does not"))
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
    fn wifi_is_due_on_an_old_television_and_under_its_parts() {
        let television = |features| Sample::of(V6_0).kind(Television).declaring(features);
        assert_eq!(verdicts("wifi-required", ["hardware.wifi", ""].map(television)), [Pass, Fail]);
        let samples = ["hardware.wifi hardware.wifi.rtt", "hardware.wifi.direct", "hardware.wifi"];
        assert_eq!(verdicts("wifi-features", samples.map(with)), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn each_kind_of_wifi_has_its_service() {
        let aware = || with("hardware.wifi hardware.wifi.aware");
        for (rule, service) in [("wifi-service", "wifi"), ("wifi-peer-services", "wifiaware")] {
            let samples =
                [aware().with_services(service), aware().with_services("wifip2p"), aware()];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown], "{rule}");
        }
        let finding = aware().with_services("").finding("wifi-peer-services");
        assert_eq!(finding.requirements, ["7.4.2.3/C-1-1"]);
    }

    #[test]
    fn there_is_a_network_with_ipv6() {
        let samples = [with("hardware.ethernet"), with(""), Sample::of(V11)];
        assert_eq!(verdicts("network-required", samples), [Pass, Warn, Unknown]);
        let kernel = |options| Sample::of(V6_0).with_kernel_options(options);
        let samples = [kernel("IPV6=m"), kernel("IPV6=n"), Sample::of(V6_0)];
        assert_eq!(verdicts("ipv6-stack", samples), [Pass, Fail, Unknown]);
    }

    #[test]
    fn accessory_mode_is_due_where_cts_assumes_a_port() {
        let phone = || with("hardware.microphone hardware.touchscreen");
        let samples = [
            with("hardware.usb.accessory"),
            phone(),
            phone().kind(Tablet),
            phone().property("ro.boot.qemu", "1"),
            with("hardware.touchscreen"),
        ];
        let expected = [Pass, Fail, Warn, NotApplicable, NotApplicable];
        assert_eq!(verdicts("usb-accessory-feature", samples), expected);
    }

    #[test]
    fn a_handhelds_wifi_has_passpoint() {
        let wifi = |release| Sample::of(release).declaring("hardware.wifi");
        let samples = [
            wifi(V14).declaring("hardware.wifi.passpoint"),
            wifi(V12),
            wifi(V14),
            wifi(V12).kind(Television),
            wifi(V14).kind(Television),
        ];
        assert_eq!(verdicts("passpoint-feature", samples), [Pass, Fail, Fail, Warn, NotApplicable]);
    }

    #[test]
    fn a_pass_cites_no_feature_that_the_device_lacks() {
        let phone = Sample::of(V14).declaring("hardware.wifi hardware.wifi.rtt");
        assert_eq!(phone.finding("wifi-features").requirements, ["7.4.2/C-1-2"]);
    }
}
