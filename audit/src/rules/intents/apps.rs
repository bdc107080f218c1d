// SPDX-License-Identifier: Apache-2.0

//! Intents that preinstalled apps handle.

use super::{firm_on_handhelds, handled, in_an_app, one_handled, only_with_calling};
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "document-intents",
        title: "A handheld lets apps open and create documents",
        cites: &[cite(V12..=LATEST, &["3.2.3.1/H-0-1"])],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest#testGetContentAny",
        fix: "Add DocumentsUI to PRODUCT_PACKAGES.",
        check: |device| {
            Ok(in_an_app(
                device,
                handled(device, "GET_CONTENT OPEN_DOCUMENT CREATE_DOCUMENT OPEN_DOCUMENT_TREE")?,
            ))
        },
        ..Rule::BASE
    },
    Rule {
        name: "common-intents",
        title: "The common intents for search, alarms, events, media and settings are handled",
        cites: &[
            cite(V12..=LATEST, &["3.2.3.1/H-0-2"]).on(&[Handheld]),
            cite(
                V12..=LATEST,
                &["3.2.3.1/Tab-0-1", "3.2.3.1/T-0-1", "3.2.3.1/W-0-1", "3.2.3.1/A-0-1"],
            ),
        ],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest",
        fix: "Preinstall an app for each. A stub that says so is enough for CTS.",
        check: common,
        ..Rule::BASE
    },
    Rule {
        name: "web-intents",
        title: "Web addresses can be opened",
        cites: &[cite(V12..=LATEST, &["3.4.2/H-0-1", "3.4.2/C-2-1"])],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest#testViewNormalUrl",
        fix: "Preinstall a browser. Outside handhelds, a stub that takes http and https is enough.",
        check: |device| Ok(in_an_app(device, handled(device, "VIEW:http VIEW:https")?)),
        ..Rule::BASE
    },
    Rule {
        name: "sms-intents",
        title: "A phone has an app that sends text messages",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-2-6"])],
        partial: true,
        cts: "",
        fix: "Preinstall a messaging app.",
        check: |device| {
            only_with_calling(device)?;
            Ok(in_an_app(device, one_handled(device, "SENDTO:smsto VIEW:sms")?))
        },
        ..Rule::BASE
    },
    Rule {
        name: "camera-intents",
        title: "A device with a camera has an app that opens it by intent",
        cites: &[
            cite(V12..=V12, &["3.2.3.5/C-12-1", "3.2.3.5/C-12-2"]),
            cite(V13..=LATEST, &["7.5.4/H-1-1", "7.5.4/H-1-2"]),
        ],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest#testCamera",
        fix: "Preinstall a camera app that handles them.",
        check: camera,
        ..Rule::BASE
    },
    Rule {
        name: "captive-portal-intent",
        title: "The user can sign in to a captive portal",
        cites: &[cite(V12..=LATEST, &["7.4.5.3/C-1-1"])],
        partial: true,
        cts: "",
        fix: "Add CaptivePortalLogin to PRODUCT_PACKAGES.",
        check: |device| {
            device.only_with("android.software.webview")?;
            Ok(in_an_app(device, handled(device, "CAPTIVE_PORTAL")?))
        },
        ..Rule::BASE
    },
    Rule {
        name: "preinstalled-keyboard",
        title: "A device that supports input methods has one",
        cites: &[cite(V12..=LATEST, &["7.2.1/C-1-3"])],
        partial: true,
        cts: "",
        fix: "Preinstall a keyboard, such as LatinIME.",
        check: |device| {
            device.only_with("android.software.input_methods")?;
            Ok(in_an_app(device, handled(device, "InputMethod")?))
        },
        ..Rule::BASE
    },
    Rule {
        name: "preinstalled-in-call-service",
        title: "A phone has an app that shows calls",
        cites: &[cite(V12..=LATEST, &["7.4.1.2/C-1-3"])],
        partial: true,
        cts: "",
        fix: "Preinstall a dialer that implements InCallService.",
        check: |device| {
            only_with_calling(device)?;
            Ok(in_an_app(device, handled(device, "InCallService")?))
        },
        ..Rule::BASE
    },
    Rule {
        name: "preinstalled-vr-listener",
        title: "A handheld with high-performance VR has a VR listener",
        cites: &[cite(V12..=LATEST, &["7.9.1/H-1-2"])],
        partial: true,
        cts: "",
        fix: "Preinstall a VrListenerService, or drop android.hardware.vr.high_performance.",
        check: |device| {
            device.only_with("android.hardware.vr.high_performance")?;
            Ok(in_an_app(device, handled(device, "VrListenerService")?))
        },
        ..Rule::BASE
    },
    Rule {
        name: "car-media-intent",
        title: "A car opens media apps in its own template",
        cites: &[cite(V12..=LATEST, &["3.14/A-0-3"])],
        partial: true,
        cts: "",
        fix: "Preinstall a media centre, such as CarMediaApp.",
        check: |device| Ok(in_an_app(device, handled(device, "MEDIA_TEMPLATE")?)),
        ..Rule::BASE
    },
];

/// The definition only links to its lists, so these are the ones that CTS asks for.
fn common(device: &Device) -> Check {
    let mut names = "WEB_SEARCH SETTINGS EDIT:event VIEW:audio SET_ALARM SHOW_ALARMS SET_TIMER \
                     GET_CONTENT GET_CONTENT:image RINGTONE_PICKER VIEW_DOWNLOADS MANAGE_STORAGE \
                     WIFI_ADD_NETWORKS"
        .to_owned();
    if device.kind != Television || !device.has("android.software.leanback_only")? {
        names += " DISMISS_ALARM SNOOZE_ALARM SHOW_TIMERS";
    }
    let outcome = in_an_app(device, handled(device, &names)?)
        .warn_if(matches!(device.kind, Watch | Automotive), "this type's CTS plan may differ");
    Ok(if outcome.verdict == crate::Verdict::Pass { outcome } else { outcome.by(Cts) })
}

fn camera(device: &Device) -> Check {
    device.only_with("android.hardware.camera.any")?;
    let outcome = handled(device, "STILL_IMAGE_CAMERA STILL_IMAGE_CAMERA_SECURE VIDEO_CAMERA")?;
    let built_in = device.has_any(&["android.hardware.camera", "android.hardware.camera.front"]);
    let outcome = outcome.warn_if(built_in != Ok(true), "CTS asks it only of a built-in camera");
    Ok(firm_on_handhelds(device, in_an_app(device, outcome)))
}
