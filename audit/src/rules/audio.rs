// SPDX-License-Identifier: Apache-2.0

//! Microphones, speakers and professional audio (CDD 5.10, 7.7.2 and 7.8).

use super::demands::{BUT_WATCHES, features_declared, kernel_driver};
use super::prelude::*;

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "microphone-feature",
        title: "A handheld, watch or car declares a microphone",
        cites: &[
            cite(V5_0..=V7_1, &["7.8.1"]).on(&[Handheld, Tablet, Watch, Automotive]),
            cite(V8_0..=V12, &["7.8.1/H-0-1", "7.8.1/W-0-1", "7.8.1/A-0-1"]),
        ],
        partial: true,
        cts: "",
        fix: "Declare android.hardware.microphone. This type of device cannot do without one.",
        later: Later::Unconfirmed,
        check: |device| features_declared(device, &["android.hardware.microphone"]),
    },
    Rule {
        name: "audio-output-feature",
        title: "Audio output is declared",
        cites: &[
            cite(V5_0..=V7_1, &["7.8.2"]).on(BUT_WATCHES),
            cite(V8_0..=V12, &["7.8.2/H-0-1", "7.8.2/T-0-1", "7.8.2/A-0-1"]),
        ],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testAudioOutputFeature",
        fix: "Install android.hardware.audio.output.xml.",
        later: Later::Confirmed,
        check: audio_output,
    },
    Rule {
        name: "pro-audio-features",
        title: "Professional audio comes with low latency, MIDI and a USB host port",
        cites: &[
            cite(V6_0..=V7_1, &["5.10"]),
            cite(V8_0..=V12, &["5.10/C-1-1", "5.10/C-1-3", "5.10/C-1-4"]),
        ],
        partial: true,
        cts: "",
        fix: "Meet and declare the missing features, or drop android.hardware.audio.pro.",
        later: Later::Unconfirmed,
        check: |device| {
            device.only_with("android.hardware.audio.pro")?;
            let due = ["android.hardware.audio.low_latency", USB_HOST, "android.software.midi"];
            features_declared(device, &due)
        },
    },
    Rule {
        name: "usb-audio-driver",
        title: "A handheld with a USB host port has the USB audio driver",
        cites: &[cite(V10..=V12, &["7.7.2/H-1-1"])],
        partial: true,
        cts: "",
        fix: "Enable CONFIG_SND_USB_AUDIO.",
        later: Later::Unconfirmed,
        check: |device| {
            device.only_with(USB_HOST)?;
            kernel_driver(device, &["SND_USB_AUDIO"])
        },
    },
];

const USB_HOST: &str = "android.hardware.usb.host";

fn audio_output(device: &Device) -> Check {
    let outcome = features_declared(device, &["android.hardware.audio.output"])?;
    // Later CTS asks it only of televisions and cars.
    let unconfirmed = device.running > V12 && device.is_handheld();
    Ok(outcome.warn_if(unconfirmed, "may have changed since Android 12"))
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
            [Warn, Fail]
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
}
