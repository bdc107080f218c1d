// SPDX-License-Identifier: Apache-2.0

//! The Binder services behind required or declared APIs. Without its service, a manager is null.

use crate::Release;
use crate::rules::demands::{
    HANDHELDS, app_service_behind, binding_if, service_behind, services_registered,
};
use crate::rules::prelude::*;

pub(in crate::rules) const START: &str = "Let SystemServer start the service: look for a config.disable_* property or a crash in logcat.";
pub(in crate::rules) const START_OR_DROP: &str =
    "Look in logcat for why the service does not start, or stop declaring the feature.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "accessibility-service",
        title: "The accessibility framework runs",
        cites: &[
            cite(V4_2..=V7_1, &["3.10"]).on(&[Handheld, Tablet, Television, Watch, Other]),
            cite(V8_0..=V8_0, &["3.10/H-0-1"]),
            cite(V8_0..=LATEST, &["3.10/T-0-1", "3.10/W-1-1"]),
            cite(V9..=LATEST, &["3.10/H-0-1"]),
        ],
        partial: true,
        cts: "",
        fix: START,
        check: accessibility,
        ..Rule::BASE
    },
    Rule {
        name: "widget-service",
        title: "Declared app widgets have their service",
        cites: &[
            cite(V4_2..=V4_2, &["3.8.1"]),
            cite(V4_3..=V7_1, &["3.8.2"]),
            cite(V8_0..=LATEST, &["3.8.2/C-1-2"]),
        ],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| optional_from(device, V4_3, "android.software.app_widgets", "appwidget"),
        ..Rule::BASE
    },
    Rule {
        name: "input-method-service",
        title: "Declared input methods have their service",
        cites: &[cite(V4_2..=V7_1, &["7.2.1"]), cite(V8_0..=LATEST, &["7.2.1/C-1-2"])],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| {
            optional_from(device, V4_3, "android.software.input_methods", "input_method")
        },
        ..Rule::BASE
    },
    Rule {
        name: "device-policy-service",
        title: "Declared device administration has its service",
        cites: &[cite(V4_2..=V7_1, &["3.9"]), cite(V8_0..=LATEST, &["3.9.1.1/C-1-1"])],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| {
            optional_from(device, V8_0, "android.software.device_admin", "device_policy")
        },
        ..Rule::BASE
    },
    Rule {
        name: "wallpaper-service",
        title: "Declared live wallpapers have their service",
        cites: &[cite(V5_0..=V7_1, &["3.8.7"]), cite(V8_0..=LATEST, &["3.1/C-0-1"])],
        partial: true,
        cts: "",
        fix: "Set config_enableWallpaperService to true, or drop android.software.live_wallpaper.",
        check: |device| service_behind(device, &["android.software.live_wallpaper"], "wallpaper"),
        ..Rule::BASE
    },
    Rule {
        name: "webview-service",
        title: "A declared WebView has the service that loads it",
        cites: &[
            cite(V7_0..=V7_1, &["3.4.1"]),
            cite(V8_0..=LATEST, &["3.4.1/H-0-1", "3.4.1/T-0-1", "3.4.1/A-0-1"]),
        ],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| service_behind(device, &["android.software.webview"], "webviewupdate"),
        ..Rule::BASE
    },
    Rule {
        name: "autofill-service",
        title: "Declared autofill has its service",
        cites: &[cite(V8_0..=V10, &["3.8.9/C-2-1"]), cite(V11..=LATEST, &["3.2.3.5/C-14-1"])],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| service_behind(device, &["android.software.autofill"], "autofill"),
        ..Rule::BASE
    },
    Rule {
        name: "tv-input-service",
        title: "A declared TV input framework has its service",
        cites: &[
            cite(V5_0..=V7_1, &["3.12"]),
            cite(V9..=V14, &["3.12/C-1-2"]),
            cite(V15..=LATEST, &["3.12/T-0-1"]),
            cite(V15..=LATEST, &["3.12/C-1-2"]).unverified(),
        ],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| service_behind(device, &["android.software.live_tv"], "tv_input"),
        ..Rule::BASE
    },
    Rule {
        name: "companion-device-service",
        title: "Declared companion pairing has its service",
        cites: &[cite(V8_0..=LATEST, &["3.16/C-1-2"])],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| {
            service_behind(device, &["android.software.companion_device_setup"], "companiondevice")
        },
        ..Rule::BASE
    },
    Rule {
        name: "car-service",
        title: "A car has the service behind android.car",
        cites: &[cite(V8_0..=LATEST, &["3/A-0-3"])],
        partial: true,
        cts: "",
        fix: "Ship CarService, and look in logcat for why it or the vehicle HAL does not start.",
        check: |device| {
            app_service_behind(device, &["android.hardware.type.automotive"], "car_service")
        },
        ..Rule::BASE
    },
    Rule {
        name: "midi-service",
        title: "Declared MIDI has its service",
        cites: &[cite(V6_0..=V7_1, &["5.9"]), cite(V8_1..=LATEST, &["5.9/C-1-2"])],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: |device| service_behind(device, &["android.software.midi"], "midi"),
        ..Rule::BASE
    },
    Rule {
        name: "camera-service",
        title: "A declared camera has the camera service",
        cites: &[
            cite(V4_2..=V4_4, &["7.5.3"]),
            cite(V5_0..=V7_1, &["7.5.4"]),
            cite(V8_0..=LATEST, &["7.5.4/C-0-5"]),
        ],
        partial: true,
        cts: "",
        fix: "Look in logcat for why the camera server does not start, or drop the camera features.",
        check: |device| {
            service_behind(
                device,
                &[
                    "android.hardware.camera.any",
                    "android.hardware.camera",
                    "android.hardware.camera.front",
                ],
                "media.camera",
            )
        },
        ..Rule::BASE
    },
    Rule {
        name: "usb-service",
        title: "Declared USB modes have the USB service",
        cites: &[
            cite(V4_2..=V6_0, &["7.7"]),
            cite(V7_0..=V7_1, &["7.7.1", "7.7.2"]),
            cite(V8_0..=LATEST, &["7/C-0-1", "7.7.2/C-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: START_OR_DROP,
        check: usb,
        ..Rule::BASE
    },
    Rule {
        name: "doze-service",
        title: "Doze has not been taken out",
        cites: &[
            cite(V6_0..=V7_1, &["8.3"]).on(HANDHELDS),
            cite(V8_0..=V8_1, &["8.3/H-0-2"]),
            cite(V9..=LATEST, &["8.3/C-1-4"]).on(HANDHELDS),
        ],
        partial: true,
        cts: "",
        fix: START,
        check: doze,
        ..Rule::BASE
    },
];

/// The service `name` is due on every device before `release`, and from then on with `feature`.
fn optional_from(device: &Device, release: Release, feature: &str, name: &str) -> Check {
    if device.release >= release {
        device.only_with(feature)?;
    }
    services_registered(device, &[name])
}

fn accessibility(device: &Device) -> Check {
    binding_if(services_registered(device, &["accessibility"])?, || match device.kind {
        Watch if device.release >= V8_0 => device.only_with("android.hardware.audio.output"),
        _ => Ok(()),
    })
}

fn usb(device: &Device) -> Check {
    let (host, accessory) = ("android.hardware.usb.host", "android.hardware.usb.accessory");
    let outcome = service_behind(device, &[host, accessory], "usb")?;
    Ok(if device.has(host) == Ok(true) { outcome } else { outcome.citing(&["7/C-0-1"]) })
}

fn doze(device: &Device) -> Check {
    let outcome = services_registered(device, &["deviceidle"])?;
    Ok(outcome.warn_if(device.release >= V9, "allowed only with none of Android's power saving"))
}

#[cfg(test)]
mod tests {
    use crate::DeviceType::*;
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    #[test]
    fn a_declared_feature_needs_its_service() {
        for (rule, feature, service) in [
            ("widget-service", "software.app_widgets", "appwidget"),
            ("input-method-service", "software.input_methods", "input_method"),
            ("device-policy-service", "software.device_admin", "device_policy"),
            ("wallpaper-service", "software.live_wallpaper", "wallpaper"),
            ("webview-service", "software.webview", "webviewupdate"),
            ("autofill-service", "software.autofill", "autofill"),
            ("tv-input-service", "software.live_tv", "tv_input"),
            ("companion-device-service", "software.companion_device_setup", "companiondevice"),
            ("car-service", "hardware.type.automotive", "car_service"),
            ("midi-service", "software.midi", "midi"),
            ("camera-service", "hardware.camera.any", "media.camera"),
            ("usb-service", "hardware.usb.host", "usb"),
        ] {
            let with = |feature| Sample::of(V11).kind(Automotive).declaring(feature);
            let samples = [
                with(feature).with_services(service),
                with(feature).with_services(""),
                with(feature),
                with("").with_services(""),
            ];
            let absent = if rule == "car-service" { Warn } else { Fail };
            assert_eq!(verdicts(rule, samples), [Pass, absent, Unknown, NotApplicable], "{rule}");
        }
    }

    #[test]
    fn some_services_need_no_feature() {
        for (rule, release, services) in [
            ("accessibility-service", V12, "accessibility"),
            ("doze-service", V6_0, "deviceidle"),
            ("widget-service", V4_2, "appwidget"),
            ("device-policy-service", V7_1, "device_policy"),
        ] {
            let with = |services| Sample::of(release).with_services(services);
            let samples = [with(services), with("power"), Sample::of(release)];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown], "{rule}");
        }
        assert_eq!(Sample::of(V9).with_services("").verdict("doze-service"), Warn);
    }

    #[test]
    fn a_silent_watch_needs_no_accessibility() {
        let watch = |features| Sample::of(V9).kind(Watch).declaring(features).with_services("");
        let samples = [watch(""), watch("hardware.audio.output")];
        assert_eq!(verdicts("accessibility-service", samples), [NotApplicable, Fail]);
    }

    #[test]
    fn a_cut_or_early_list_proves_nothing() {
        let listing = |text| Sample::of(V11).output(Kind::ServiceList, text);
        let cut = listing("Found 2 services:\n0\tpackage: []\n");
        let early = listing("Found 1 services:\n0\tSurfaceFlinger: []\n");
        assert_eq!(verdicts("accessibility-service", [cut, early]), [Unknown, Unknown]);
    }
}
