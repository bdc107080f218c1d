// SPDX-License-Identifier: Apache-2.0

//! Intents that Settings and the platform's modules handle.

use super::{firm_on_handhelds, handled, one_handled, only_with_calling};
use crate::rules::demands::binding_if;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "home-settings-intent",
        title: "The user can be sent to choose a home screen",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-1-1"])],
        partial: true,
        cts: "",
        fix: "Keep the permission controller module, which handles it.",
        check: |device| {
            device.only_with("android.software.home_screen")?;
            handled(device, "HOME_SETTINGS")
        },
        ..Rule::BASE
    },
    Rule {
        name: "telephony-settings-intents",
        title: "The user can be sent to choose an SMS app, a dialer and phone accounts",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-2-1", "3.2.3.5/C-2-2", "3.2.3.5/C-2-3"])],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest#testChangeDefaultDialer",
        fix: "Keep the permission controller module and TeleService, which handle them.",
        check: |device| {
            only_with_calling(device)?;
            handled(device, "CHANGE_DEFAULT_SMS CHANGE_DEFAULT_DIALER CHANGE_PHONE_ACCOUNTS")
        },
        ..Rule::BASE
    },
    Rule {
        name: "nfc-payment-intents",
        title: "The user can be sent to choose a payment service",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-3-1", "3.2.3.5/C-3-2"])],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest#testTapAnPaySettings",
        fix: "Keep the activity in Settings, or declare its intent filter in yours.",
        check: payment,
        ..Rule::BASE
    },
    Rule {
        name: "bluetooth-intents",
        title: "An app can ask to turn Bluetooth on and to be discoverable",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-5-1", "3.2.3.5/C-5-2"])],
        partial: true,
        cts: "",
        fix: "Keep the activities in Settings, or declare their intent filters in yours.",
        check: |device| {
            device.only_with("android.hardware.bluetooth")?;
            handled(device, "REQUEST_ENABLE REQUEST_DISCOVERABLE")
        },
        ..Rule::BASE
    },
    Rule {
        name: "do-not-disturb-intent",
        title: "The user can be sent to grant access to Do Not Disturb",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-6-1"])],
        partial: true,
        cts: "",
        fix: "Keep the activity in Settings, or declare its intent filter in yours.",
        check: do_not_disturb,
        ..Rule::BASE
    },
    Rule {
        name: "input-method-settings-intent",
        title: "The user can be sent to choose input methods",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-7-1"])],
        partial: true,
        cts: "",
        fix: "Keep the activity in Settings, or declare its intent filter in yours.",
        check: |device| {
            device.only_with("android.software.input_methods")?;
            handled(device, "INPUT_METHOD_SETTINGS")
        },
        ..Rule::BASE
    },
    Rule {
        name: "accessibility-settings-intent",
        title: "The user can be sent to the accessibility settings",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-8-1"])],
        partial: true,
        cts: "",
        fix: "Keep the activity in Settings, or declare its intent filter in yours.",
        check: accessibility,
        ..Rule::BASE
    },
    Rule {
        name: "data-saver-intent",
        title: "The intent for exemptions from Data Saver is handled, with or without Data Saver",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-10-1", "3.2.3.5/C-11-1"])],
        partial: true,
        cts: "",
        fix: "Keep the activity in Settings. Without Data Saver it may do nothing.",
        check: |device| {
            Ok(firm_on_handhelds(
                device,
                handled(device, "IGNORE_BACKGROUND_DATA_RESTRICTIONS_SETTINGS")?,
            ))
        },
        ..Rule::BASE
    },
    Rule {
        name: "device-admin-intents",
        title: "An app can ask to become an administrator, and for a new password or work profile",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-13-1", "3.2.3.5/C-13-2"])],
        partial: true,
        cts: "",
        fix: "Keep the activities in Settings and ManagedProvisioning, or drop android.software.device_admin.",
        check: device_admin,
        ..Rule::BASE
    },
    Rule {
        name: "autofill-intent",
        title: "An app can ask to become the autofill service",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-14-1"])],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest#testRequestSetAutofillServiceIntent",
        fix: "Keep the activity in Settings, or drop android.software.autofill.",
        check: |device| {
            device.only_with("android.software.autofill")?;
            Ok(handled(device, "REQUEST_SET_AUTOFILL_SERVICE")?
                .warn_if(device.kind == Watch, "CTS excuses watches"))
        },
        ..Rule::BASE
    },
    Rule {
        name: "usage-access-intent",
        title: "The user can be sent to grant access to usage statistics",
        cites: &[cite(V12..=LATEST, &["3.2.3.5/C-15-1", "9.1/H-0-1"])],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest#testUsageAccessSettings",
        fix: "Keep the activity in Settings. Where no app may have access, it may do nothing.",
        check: usage_access,
        ..Rule::BASE
    },
    Rule {
        name: "voice-input-intent",
        title: "The user can be sent to choose a voice service",
        cites: &[cite(V14..=LATEST, &["3.2.3.5/C-18-1"])],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest#testVoiceInputSettingsIntent",
        fix: "Keep the activity in Settings, or declare its intent filter in yours.",
        check: voice_input,
        ..Rule::BASE
    },
    Rule {
        name: "unknown-sources-intent",
        title: "The user can be sent to let an app install others",
        cites: &[cite(V12..=LATEST, &["4/C-0-5"])],
        partial: true,
        cts: "",
        fix: "Keep the activity in Settings. Where no app may install others, it may do nothing.",
        check: |device| {
            one_handled(device, "MANAGE_UNKNOWN_APP_SOURCES MANAGE_UNKNOWN_APP_SOURCES:package")
        },
        ..Rule::BASE
    },
    Rule {
        name: "developer-settings-intent",
        title: "The developer options can be opened by intent",
        cites: &[cite(V12..=LATEST, &["6.2/C-0-1"])],
        partial: true,
        cts: "",
        fix: "Keep the activity in Settings, or declare its intent filter in yours.",
        check: |device| handled(device, "APPLICATION_DEVELOPMENT_SETTINGS"),
        ..Rule::BASE
    },
    Rule {
        name: "power-usage-intent",
        title: "A handheld shows its power usage on request",
        cites: &[cite(V12..=LATEST, &["8.4/H-1-1"])],
        partial: true,
        cts: "android.content.cts.AvailableIntentsTest#testPowerUsageSummarySettings",
        fix: "Keep the activity in Settings, or declare its intent filter in yours.",
        check: |device| handled(device, "POWER_USAGE_SUMMARY"),
        ..Rule::BASE
    },
    Rule {
        name: "biometric-enrolment-intent",
        title: "An app can send the user to enrol a biometric",
        cites: &[cite(V12..=LATEST, &["7.3.10/C-4-3"])],
        partial: true,
        cts: "",
        fix: "Keep the activity in Settings, or declare its intent filter in yours.",
        check: biometric_enrolment,
        ..Rule::BASE
    },
];

fn payment(device: &Device) -> Check {
    device.only_with("android.hardware.nfc.hce")?;
    let outcome = handled(device, "NFC_PAYMENT_SETTINGS CHANGE_DEFAULT_PAYMENT")?;
    Ok(outcome.warn_if(device.release >= V15, "the wallet role may have taken its place"))
}

/// No feature tells of Do Not Disturb, which AOSP's televisions lack.
fn do_not_disturb(device: &Device) -> Check {
    let outcome = handled(device, "NOTIFICATION_POLICY_ACCESS_SETTINGS")?;
    let outcome = binding_if(outcome, || {
        only_if(device.is_handheld(), "only handhelds are known to have Do Not Disturb")
    })?;
    Ok(outcome.warn_if(device.is_low_ram().unwrap_or(true), "a low-RAM device may lack it"))
}

/// It binds the types that must support accessibility services (3.10).
fn accessibility(device: &Device) -> Check {
    binding_if(handled(device, "ACCESSIBILITY_SETTINGS")?, || match device.kind {
        Handheld | Tablet | Television => Ok(()),
        Watch => device.only_with("android.hardware.audio.output"),
        _ => Err(not_applicable("this device type need not support accessibility services")),
    })
}

/// The text also names START_ENCRYPTION, which AOSP itself no longer handles.
fn device_admin(device: &Device) -> Check {
    device.only_with("android.software.device_admin")?;
    let names = if device.has("android.software.managed_users")? {
        "ADD_DEVICE_ADMIN SET_NEW_PASSWORD PROVISION_MANAGED_PROFILE SET_NEW_PARENT_PROFILE_PASSWORD"
    } else {
        "ADD_DEVICE_ADMIN SET_NEW_PASSWORD"
    };
    Ok(firm_on_handhelds(device, handled(device, names)?))
}

fn usage_access(device: &Device) -> Check {
    let outcome = handled(device, "USAGE_ACCESS_SETTINGS")?;
    let outcome = outcome.warn_if(device.kind == Watch, "CTS excuses watches");
    Ok(if device.is_handheld() { outcome } else { outcome.by(Cts) })
}

/// The text asks it of a device with several voice services, and CTS of every handheld.
fn voice_input(device: &Device) -> Check {
    let outcome = binding_if(handled(device, "VOICE_INPUT_SETTINGS")?, || {
        only_if(device.is_handheld(), "CTS asks it only of handhelds")
    })?;
    Ok(if outcome.verdict == crate::Verdict::Fail { outcome.by(Cts) } else { outcome })
}

/// It binds a sensor of class 2 or 3, and no input shows the class.
fn biometric_enrolment(device: &Device) -> Check {
    let sensors = [
        "android.hardware.fingerprint",
        "android.hardware.biometrics.face",
        "android.hardware.biometrics.iris",
    ];
    only_if(device.has_any(&sensors)?, "no biometric sensor is declared")?;
    Ok(handled(device, "BIOMETRIC_ENROLL")?.warn_if(true, "a sensor of class 1 is exempt"))
}
