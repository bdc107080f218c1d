// SPDX-License-Identifier: Apache-2.0

//! Microphones, speakers and professional audio (CDD 5.6, 5.10, 7.7.2 and 7.8).

use super::demands::{
    BUT_WATCHES, features_declared, features_implied, features_implied_by, kernel_driver,
    kernel_has,
};
use super::prelude::*;

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "microphone-feature",
        title: "A handheld, watch or car declares a microphone",
        cites: &[
            cite(V5_0..=V7_1, &["7.8.1"]).on(&[Handheld, Tablet, Watch]),
            cite(V5_1..=V7_1, &["7.8.1"]).on(&[Automotive]),
            cite(V8_0..=LATEST, &["7.8.1/H-0-1", "7.8.1/W-0-1", "7.8.1/A-0-1"]),
        ],
        partial: true,
        cts: "",
        fix: "Declare android.hardware.microphone. This type of device cannot do without one.",
        check: |device| features_declared(device, &["android.hardware.microphone"]),
        ..Rule::BASE
    },
    Rule {
        name: "audio-output-feature",
        title: "Audio output is declared",
        cites: &[
            cite(V5_0..=V7_1, &["7.8.2"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["7.8.2/H-0-1", "7.8.2/T-0-1", "7.8.2/A-0-1"]),
        ],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testAudioOutputFeature",
        fix: "Install android.hardware.audio.output.xml.",
        check: |device| features_declared(device, &[OUTPUT]),
        ..Rule::BASE
    },
    Rule {
        name: "pro-audio-features",
        title: "Professional audio comes with low latency, MIDI and a USB host port",
        cites: &[
            cite(V6_0..=V7_1, &["5.10"]),
            cite(V8_0..=LATEST, &["5.10/C-1-1", "5.10/C-1-3", "5.10/C-1-4"]),
        ],
        partial: true,
        cts: "",
        fix: "Meet and declare the missing features, or drop android.hardware.audio.pro.",
        check: pro_audio,
        ..Rule::BASE
    },
    Rule {
        name: "usb-audio-driver",
        title: "A handheld with a USB host port has the USB audio driver",
        cites: &[cite(V10..=LATEST, &["7.7.2/H-1-1"])],
        partial: true,
        cts: "",
        fix: "Enable CONFIG_SND_USB_AUDIO.",
        check: |device| {
            device.only_with(USB_HOST)?;
            kernel_driver(device, &["SND_USB_AUDIO"])
        },
        ..Rule::BASE
    },
    Rule {
        name: "usb-hid-driver",
        title: "A USB host with the audio driver takes the buttons of a headset",
        cites: &[cite(V8_0..=LATEST, &["7.7.2/C-2-1"])],
        partial: true,
        cts: "",
        fix: "Enable CONFIG_USB_HID.",
        check: |device| {
            device.only_with(USB_HOST)?;
            only_if(kernel_has(device, &["SND_USB_AUDIO"])?, "there is no USB audio driver")?;
            kernel_driver(device, &["USB_HID"])
        },
        ..Rule::BASE
    },
    Rule {
        name: "low-latency-audio-feature",
        title: "Low-latency audio is declared only with audio output",
        cites: &[
            cite(V5_0..=V7_1, &["5.6"]),
            cite(V8_0..=V9, &["5.6/C-1-1"]),
            cite(V10..=V14, &["5.6/C-2-1"]),
            cite(V15..=LATEST, &["5.6/C-2-1"]).unverified(),
        ],
        partial: true,
        cts: "",
        fix: "Drop android.hardware.audio.low_latency, or declare the output that it describes.",
        check: low_latency,
        ..Rule::BASE
    },
];

const OUTPUT: &str = "android.hardware.audio.output";
const USB_HOST: &str = "android.hardware.usb.host";

fn pro_audio(device: &Device) -> Check {
    const PRO: &str = "android.hardware.audio.pro";
    device.only_with(PRO)?;
    let rows = [
        (PRO, "android.hardware.audio.low_latency", "5.10/C-1-1"),
        (PRO, USB_HOST, "5.10/C-1-3"),
        (PRO, "android.software.midi", "5.10/C-1-4"),
    ];
    features_implied_by(device, &rows)
}

fn low_latency(device: &Device) -> Check {
    let outcome = features_implied(device, &[("android.hardware.audio.low_latency", OUTPUT)])?;
    let may_be_silent = device.kind == Watch || (device.kind == Other && device.release >= V8_0);
    only_if(may_be_silent || device.has(OUTPUT)?, "see audio-output-feature")?;
    Ok(outcome)
}

#[cfg(test)]
mod tests {
    use crate::DeviceType::*;
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    #[test]
    fn a_type_demands_sound_in_or_out() {
        for (rule, feature, excused) in [
            ("microphone-feature", "hardware.microphone", Television),
            ("audio-output-feature", "hardware.audio.output", Watch),
        ] {
            for release in [V5_0, V12] {
                let with = |features| Sample::of(release).declaring(features);
                let samples =
                    [with(feature), with(""), Sample::of(release), with("").kind(excused)];
                assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown, NotApplicable], "{rule}");
            }
        }
        let later = |kind| Sample::of(V14).declaring("").kind(kind);
        assert_eq!(
            verdicts("audio-output-feature", [Handheld, Television].map(later)),
            [Fail, Fail]
        );
    }

    #[test]
    fn pro_audio_needs_three_other_features() {
        let two = "hardware.audio.low_latency hardware.usb.host";
        let pro = || Sample::of(V9).declaring("hardware.audio.pro").declaring(two);
        let samples = [pro().declaring("software.midi"), pro(), Sample::of(V9).declaring(two)];
        assert_eq!(verdicts("pro-audio-features", samples), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn a_usb_host_plays_audio() {
        let host = || Sample::of(V10).declaring("hardware.usb.host");
        let kernel = |options| host().with_kernel_options(options);
        let samples = [kernel("SND_USB_AUDIO=m"), kernel("SND_USB_AUDIO=n"), host()];
        assert_eq!(verdicts("usb-audio-driver", samples), [Pass, Warn, Unknown]);
    }

    #[test]
    fn usb_audio_brings_its_buttons() {
        let kernel =
            |options| Sample::of(V9).declaring("hardware.usb.host").with_kernel_options(options);
        let samples = ["SND_USB_AUDIO=y USB_HID=y", "SND_USB_AUDIO=y", "USB=y"].map(kernel);
        assert_eq!(verdicts("usb-hid-driver", samples), [Pass, Warn, NotApplicable]);
    }

    #[test]
    fn low_latency_needs_an_output() {
        let fast = || Sample::of(V9).declaring("hardware.audio.low_latency");
        let samples = [fast().declaring("hardware.audio.output"), fast().kind(Watch), fast()];
        assert_eq!(verdicts("low-latency-audio-feature", samples), [Pass, Fail, NotApplicable]);
    }
}
