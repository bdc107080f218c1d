// SPDX-License-Identifier: Apache-2.0

use super::{apps, settings};
use crate::DeviceType::*;
use crate::Release::*;
use crate::Verdict::*;
use crate::evidence::Kind;
use crate::facts::Fact;
use crate::facts::intents::{self, Handlers};
use crate::rules::samples::verdicts;
use crate::testing::Sample;
use crate::{Authority, Release};

const FEATURES: &str = "software.home_screen hardware.telephony hardware.telephony.calling \
    hardware.nfc.hce hardware.bluetooth software.input_methods software.device_admin \
    software.managed_users software.autofill hardware.fingerprint hardware.camera.any \
    hardware.camera software.webview hardware.vr.high_performance";

/// A device with every feature that brings a duty, and every handler but the named ones.
fn lacking(release: Release, names: &str) -> Sample {
    let lines = intents::all().map(|it| it.line(!names.split(' ').any(|name| name == it.name)));
    Sample::of(release).declaring(FEATURES).output(Kind::IntentHandlers, String::from_iter(lines))
}

fn complaints(sample: &Sample) -> Vec<String> {
    let is_ours = |name: &str| apps::RULES.iter().chain(settings::RULES).any(|it| it.name == name);
    let findings = sample.report().findings.into_iter().filter(|it| is_ours(&it.rule));
    findings.filter(|it| !matches!(it.verdict, Pass | NotApplicable)).map(|it| it.rule).collect()
}

#[test]
fn a_device_with_every_handler_passes() {
    for release in [V12, V13, V14, V17] {
        for kind in [Handheld, Tablet, Television, Watch, Automotive, Other] {
            assert_eq!(complaints(&lacking(release, "").kind(kind)), [""; 0], "{release} {kind}");
        }
    }
}

#[test]
fn every_intent_of_the_table_is_asked_for_by_a_rule() {
    for intent in intents::all() {
        let names = match intent.name {
            "SENDTO:smsto" | "VIEW:sms" => "SENDTO:smsto VIEW:sms",
            name if name.starts_with("MANAGE_UNKNOWN") => {
                "MANAGE_UNKNOWN_APP_SOURCES MANAGE_UNKNOWN_APP_SOURCES:package"
            }
            name => name,
        };
        let kind = if intent.name == "MEDIA_TEMPLATE" { Automotive } else { Handheld };
        assert!(!complaints(&lacking(V14, names).kind(kind)).is_empty(), "{names}");
    }
}

#[test]
fn a_finding_names_the_missing_intent() {
    let finding = lacking(V14, "VIEW:audio").finding("common-intents");
    assert_eq!(finding.observed, "no handler for android.intent.action.VIEW of audio/*");
    assert_eq!((finding.verdict, finding.authority), (Fail, Authority::Cts));
}

#[test]
fn either_of_two_forms_is_enough() {
    let samples = [lacking(V14, "VIEW:sms"), lacking(V14, "VIEW:sms SENDTO:smsto")];
    assert_eq!(verdicts("sms-intents", samples), [Pass, Fail]);
}

#[test]
fn an_image_proves_only_the_platforms_handlers_absent() {
    let image = |gap: bool| {
        Sample::of(V14).declaring(FEATURES).edit(move |facts| {
            let none = intents::all().filter(|_| !gap).map(|intent| (intent, false));
            facts.handlers = Fact::known(Handlers::of_image(none, "an APK is missing"), "APKs");
        })
    };
    assert_eq!(verdicts("home-settings-intent", [image(false), image(true)]), [Fail, Unknown]);
    assert_eq!(verdicts("web-intents", [image(false), image(true)]), [Warn, Unknown]);
}

#[test]
fn calling_without_telephony_brings_no_duty() {
    let features = Sample::of(V14).declaring("hardware.telephony.calling");
    assert_eq!(features.verdict("telephony-settings-intents"), NotApplicable);
}

#[test]
fn other_device_types_are_held_to_less() {
    let each = |rule, name| {
        verdicts(rule, [Handheld, Television, Watch].map(|kind| lacking(V14, name).kind(kind)))
    };
    let excused = [Fail, NotApplicable, NotApplicable];
    assert_eq!(each("do-not-disturb-intent", "NOTIFICATION_POLICY_ACCESS_SETTINGS"), excused);
    assert_eq!(each("voice-input-intent", "VOICE_INPUT_SETTINGS"), excused);
    assert_eq!(each("usage-access-intent", "USAGE_ACCESS_SETTINGS"), [Fail, Fail, Warn]);
    assert_eq!(each("device-admin-intents", "SET_NEW_PASSWORD"), [Fail, Warn, Warn]);
}
