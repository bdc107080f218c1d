// SPDX-License-Identifier: Apache-2.0

//! Each hardware feature with its witnesses. Sensors, cameras and touchscreens are not here: the
//! framework lists those, and their own rules read the lists.
//!
//! The releases are those of hardware/interfaces' compatibility matrices, and the services those
//! that SystemServer starts for a feature.

use crate::Release::{self, *};

/// What it means that a declared feature has no HAL.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Absence {
    /// The framework has no other way to the hardware.
    Proof,
    /// A maker's stack can do without.
    Hint,
    /// The HAL is optional.
    Lawful,
}

pub(super) struct Row {
    /// Without `android.hardware.`, as are the interfaces. Any one of them claims the hardware.
    pub features: &'static [&'static str],
    /// The CDD's section on the hardware, where the rule cites by section.
    pub section: &'static str,
    /// The first release that has both the feature and a HAL for it.
    pub since: Release,
    /// Each is `package.IName/`, with the instance where only that one counts.
    pub hidl: &'static [&'static str],
    pub aidl: &'static [&'static str],
    pub aidl_since: Release,
    /// How a maker's own package ends, where makers replace the standard one.
    pub makers: Option<&'static str>,
    /// Whether AOSP's HAL can be lazy, so that a list of what runs does not prove it absent.
    pub is_lazy: bool,
    /// The framework's service, where no other rule asks for it.
    pub service: Option<&'static str>,
    pub absence: Absence,
    /// Whether the HAL runs only where the hardware is. Many run on every SKU of a vendor image.
    pub runs_only_with_hardware: bool,
}

const ROW: Row = Row {
    features: &[],
    section: "",
    since: V8_0,
    hidl: &[],
    aidl: &[],
    aidl_since: V14,
    makers: None,
    is_lazy: false,
    service: None,
    absence: Absence::Hint,
    runs_only_with_hardware: false,
};

/// The rows of `radio-hals`.
pub(super) const RADIOS: [Row; 3] = [
    Row {
        features: &["telephony"],
        section: "7.4.1",
        hidl: &["radio.IRadio/"],
        aidl: &["radio.network.IRadioNetwork/", "radio.modem.IRadioModem/", "radio.sim.IRadioSim/"],
        aidl_since: V13,
        ..ROW
    },
    Row {
        features: &["bluetooth"],
        section: "7.4.3",
        hidl: &["bluetooth.IBluetoothHci/"],
        aidl: &["bluetooth.IBluetoothHci/"],
        runs_only_with_hardware: true,
        ..ROW
    },
    Row {
        features: &["nfc", "nfc.hce"],
        section: "7.4.4",
        hidl: &["nfc.INfc/"],
        aidl: &["nfc.INfc/"],
        aidl_since: V13,
        ..ROW
    },
];

/// The rows of `hardware-witnesses`.
pub(super) const OTHERS: [Row; 19] = [
    Row {
        features: &["location.gps"],
        hidl: &["gnss.IGnss/"],
        aidl: &["gnss.IGnss/"],
        aidl_since: V12,
        absence: Absence::Proof,
        runs_only_with_hardware: true,
        ..ROW
    },
    // The framework can do without the chip's HAL, but not without the supplicant.
    Row {
        features: &["wifi"],
        hidl: &["wifi.supplicant.ISupplicant/", "wifi.IWifi/"],
        aidl: &["wifi.supplicant.ISupplicant/", "wifi.IWifi/"],
        aidl_since: V13,
        is_lazy: true,
        runs_only_with_hardware: true,
        ..ROW
    },
    Row {
        features: &["se.omapi.ese"],
        since: V11,
        hidl: &["secure_element.ISecureElement/eSE"],
        aidl: &["secure_element.ISecureElement/eSE"],
        ..ROW
    },
    Row {
        features: &["se.omapi.uicc"],
        since: V11,
        hidl: &["secure_element.ISecureElement/SIM"],
        aidl: &["secure_element.ISecureElement/SIM"],
        ..ROW
    },
    // In Android 12 the UWB service reached the chip through an interface of the vendor's.
    Row {
        features: &["uwb"],
        since: V13,
        aidl: &["uwb.IUwb/"],
        aidl_since: V13,
        runs_only_with_hardware: true,
        ..ROW
    },
    Row {
        features: &["fingerprint"],
        hidl: &["biometrics.fingerprint.IBiometricsFingerprint/"],
        aidl: &["biometrics.fingerprint.IFingerprint/"],
        aidl_since: V12,
        makers: Some(".biometrics.fingerprint"),
        is_lazy: true,
        service: Some("fingerprint"),
        absence: Absence::Proof,
        runs_only_with_hardware: true,
        ..ROW
    },
    // Some makers recognise faces in a system app, with the front camera.
    Row {
        features: &["biometrics.face"],
        since: V10,
        hidl: &["biometrics.face.IBiometricsFace/"],
        aidl: &["biometrics.face.IFace/"],
        aidl_since: V12,
        makers: Some(".biometrics.face"),
        is_lazy: true,
        service: Some("face"),
        runs_only_with_hardware: true,
        ..ROW
    },
    // ConsumerIrService throws in system_server if the feature has no HAL.
    Row {
        features: &["consumerir"],
        hidl: &["ir.IConsumerIr/"],
        aidl: &["ir.IConsumerIr/"],
        aidl_since: V13,
        service: Some("consumer_ir"),
        absence: Absence::Proof,
        runs_only_with_hardware: true,
        ..ROW
    },
    // `strongbox-feature` has the other direction.
    Row {
        features: &["strongbox_keystore"],
        since: V9,
        hidl: &["keymaster.IKeymasterDevice/strongbox"],
        aidl: &["security.keymint.IKeyMintDevice/strongbox"],
        aidl_since: V12,
        absence: Absence::Proof,
        ..ROW
    },
    Row {
        features: &["identity_credential"],
        since: V12,
        aidl: &["identity.IIdentityCredentialStore/"],
        aidl_since: V11,
        ..ROW
    },
    Row {
        features: &["audio.output", "microphone"],
        hidl: &["audio.IDevicesFactory/"],
        aidl: &["audio.core.IModule/"],
        ..ROW
    },
    // Only a Type-C port needs the HAL.
    Row {
        features: &["usb.host", "usb.accessory"],
        hidl: &["usb.IUsb/"],
        aidl: &["usb.IUsb/"],
        aidl_since: V13,
        service: Some("usb"),
        absence: Absence::Lawful,
        ..ROW
    },
    Row {
        features: &["context_hub"],
        since: V11,
        hidl: &["contexthub.IContexthub/"],
        aidl: &["contexthub.IContextHub/"],
        aidl_since: V12,
        service: Some("contexthub"),
        ..ROW
    },
    Row {
        features: &["thread_network"],
        since: V15,
        aidl: &["threadnetwork.IThreadChip/"],
        is_lazy: true,
        ..ROW
    },
    Row {
        features: &["hdmi.cec"],
        hidl: &["tv.cec.IHdmiCec/"],
        aidl: &["tv.hdmi.cec.IHdmiCec/"],
        service: Some("hdmi_control"),
        ..ROW
    },
    Row {
        features: &["tv.tuner"],
        since: V11,
        hidl: &["tv.tuner.ITuner/"],
        aidl: &["tv.tuner.ITuner/"],
        aidl_since: V13,
        is_lazy: true,
        ..ROW
    },
    Row {
        features: &["broadcastradio"],
        since: V9,
        hidl: &["broadcastradio.IBroadcastRadio/", "broadcastradio.IBroadcastRadioFactory/"],
        aidl: &["broadcastradio.IBroadcastRadio/"],
        ..ROW
    },
    // CarService does not start without it.
    Row {
        features: &["type.automotive"],
        hidl: &["automotive.vehicle.IVehicle/"],
        aidl: &["automotive.vehicle.IVehicle/"],
        aidl_since: V13,
        absence: Absence::Proof,
        ..ROW
    },
    // `keystore-hal` asks for the HAL where the CDD does, and `keystore-version` compares them.
    Row {
        features: &["hardware_keystore"],
        since: V12,
        hidl: &["keymaster.IKeymasterDevice/default"],
        aidl: &["security.keymint.IKeyMintDevice/default"],
        aidl_since: V12,
        ..ROW
    },
];
