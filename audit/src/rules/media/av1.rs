// SPDX-License-Identifier: Apache-2.0

//! AV1 and AVIF, which Android 14 made mandatory (CDD 5.1.4, 5.2.6 and 5.3.9).

use super::Demand::Profile;
use super::profiles::MAIN_10;
use super::sizes::{FIX, screen_lines};
use super::{AV1, advertised, decoder, encoder, is_platform, mode, offered, one_of_each};
use crate::facts::codecs::Codec;
use crate::rules::prelude::*;

const CTS: &str = "android.mediav2.cts.CodecListTest#testCddRequiredCodecsAvailability";
const ENABLE: &str =
    "List a hardware codec for it in media_codecs.xml, or enable the platform's own.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "av1-decoder",
        title: "AV1 can be decoded",
        cites: &[cite(V14..=LATEST, &["5.3/H-0-6", "5.3.2/T-0-7"])],
        partial: true,
        cts: CTS,
        fix: ENABLE,
        check: |device| offered(device, &[decoder(AV1)]),
        ..Rule::BASE
    },
    Rule {
        name: "av1-encoder",
        title: "AV1 can be encoded",
        cites: &[cite(V14..=LATEST, &["5.2/H-0-3", "5.2/T-0-3"])],
        partial: true,
        cts: CTS,
        fix: ENABLE,
        check: |device| offered(device, &[encoder(AV1)]),
        ..Rule::BASE
    },
    Rule {
        name: "av1-encoder-profile",
        title: "An AV1 encoder takes 8 and 10 bits",
        cites: &[cite(V14..=LATEST, &["5.2.6/C-1-1"])],
        partial: true,
        cts: "",
        fix: "Have the encoder list Main 10, or enable the platform's own.",
        check: encoder_profiles,
        ..Rule::BASE
    },
    Rule {
        name: "av1-encoder-performance",
        title: "A vendor's AV1 encoder publishes how fast it is",
        cites: &[cite(V14..=LATEST, &["5.2.6/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Add measured frame rates or performance points for the encoder to \
              media_codecs_performance.xml.",
        check: encoder_performance,
        ..Rule::BASE
    },
    Rule {
        name: "av1-encoder-sizes",
        title: "AV1 hardware encodes up to 1080p",
        cites: &[cite(V14..=LATEST, &["5.2.6/C-2-1"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| advertised(device, encoder(AV1).in_hardware(), &[mode(1920, 1080, 30)]),
        ..Rule::BASE
    },
    Rule {
        name: "av1-decoder-sizes",
        title: "AV1 hardware decodes HD video as large as the screen",
        cites: &[cite(V14..=LATEST, &["5.3.9/C-2-1", "5.3.9/C-2-2"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: decoder_sizes,
        ..Rule::BASE
    },
    Rule {
        name: "avif-encoder",
        title: "An AV1 encoder has the constant-quality mode that AVIF needs",
        cites: &[cite(V14..=LATEST, &["5.1.4/C-0-4"])],
        partial: true,
        cts: "",
        fix: "Add CQ to the encoder's bitrate-modes, or enable the platform's own.",
        check: constant_quality,
        ..Rule::BASE
    },
];

fn encoder_profiles(device: &Device) -> Check {
    let profiles = [Profile("Main at 8 bits", &[1], 0), Profile("Main at 10 bits", MAIN_10, 0)];
    advertised(device, encoder(AV1), &profiles)
}

/// The figures for the platform's encoder come from the vendor's files, which an upgrade lacks.
fn encoder_performance(device: &Device) -> Check {
    let has_own = encoder(AV1).any(device, |codec| Some(!is_platform(codec)))?;
    only_if(has_own, "the vendor has no AV1 encoder")?;
    let publishes = |codec: &Codec| {
        let (sizes, points) = (codec.measured_sizes.as_ref(), codec.performance_points.as_ref());
        match (sizes.map(Vec::is_empty), points.map(Vec::is_empty)) {
            (Some(false), _) | (_, Some(false)) => Some(true),
            (sizes, points) => sizes.and(points).map(|_| false),
        }
    };
    one_of_each(device, [encoder(AV1)], publishes, "measured frame rates or performance points")
}

fn decoder_sizes(device: &Device) -> Check {
    let family = decoder(AV1).in_hardware();
    family.only_if_offered(device)?;
    let lines = screen_lines(device)?;
    let hd = advertised(device, family, &[mode(1280, 720, 30)])?.citing(&["5.3.9/C-2-1"]);
    if lines < 1080 || hd.verdict != crate::Verdict::Pass {
        return Ok(hd);
    }
    let full = advertised(device, family, &[mode(1920, 1080, 30)])?;
    Ok(if full.verdict == crate::Verdict::Pass { full } else { full.citing(&["5.3.9/C-2-2"]) })
}

fn constant_quality(device: &Device) -> Check {
    encoder(AV1).only_if_offered(device)?;
    let features = device.fact(&device.facts.codec_features)?;
    let has_mode = |codec: &Codec| {
        let modes = features.get(codec, "bitrate-modes")?;
        Some(modes.is_some_and(|modes| modes.split(',').any(|mode| mode.trim() == "CQ")))
    };
    one_of_each(device, [encoder(AV1)], has_mode, "BITRATE_MODE_CQ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::codecs::VideoMode;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn with(codecs: &[Codec]) -> Sample {
        Sample::of(V14).with_codecs(codecs)
    }

    #[test]
    fn handhelds_and_televisions_have_av1_from_14() {
        for (rule, family) in [("av1-decoder", decoder(AV1)), ("av1-encoder", encoder(AV1))] {
            let samples = [
                with(&[family.codec()]),
                with(&[]),
                with(&[]).kind(Television),
                with(&[]).kind(Automotive),
            ];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Fail, NotApplicable], "{rule}");
            assert!(Sample::of(V13).report().finding(rule).is_none());
        }
    }

    #[test]
    fn the_encoders_take_both_depths_between_them() {
        let depth = |profile| encoder(AV1).with_profiles(&[(profile, 1)]);
        let samples = [with(&[depth(1), depth(0x1000)]), with(&[depth(1)]), with(&[])];
        assert_eq!(verdicts("av1-encoder-profile", samples), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn only_a_vendors_encoder_must_publish_its_speed() {
        let silent = Codec {
            measured_sizes: Some(vec![]),
            performance_points: Some(vec![]),
            ..encoder(AV1).codec()
        };
        let codecs = [
            Codec {
                performance_points: Some(vec![VideoMode::new(720, 480, 30)]),
                ..silent.clone()
            },
            silent.clone(),
            encoder(AV1).codec(),
            Codec { name: "c2.android.av1.encoder".into(), ..silent },
        ];
        let samples = codecs.map(|codec| with(&[codec]));
        assert_eq!(
            verdicts("av1-encoder-performance", samples),
            [Pass, Fail, Unknown, NotApplicable]
        );
    }

    #[test]
    fn software_does_not_stand_in_for_hardware() {
        for (rule, family) in
            [("av1-encoder-sizes", encoder(AV1)), ("av1-decoder-sizes", decoder(AV1))]
        {
            let software = Codec { hardware: Some(false), ..family.up_to(1920, 1080, 30) };
            let samples = [
                with(&[family.up_to(1920, 1080, 30)]),
                with(&[family.up_to(1280, 720, 30), software.clone()]),
                with(&[software]),
            ];
            let samples = samples.map(|sample| sample.screen(1080, 2400, 420));
            assert_eq!(verdicts(rule, samples), [Pass, Fail, NotApplicable], "{rule}");
        }
        let small = with(&[decoder(AV1).up_to(1280, 720, 30)]).screen(1079, 2400, 420);
        let finding = small.finding("av1-decoder-sizes");
        assert_eq!((finding.verdict, finding.requirements), (Pass, vec!["5.3.9/C-2-1".into()]));
    }

    #[test]
    fn avif_needs_constant_quality() {
        let codecs = [encoder(AV1).codec()];
        let featuring = |features| Sample::of(V14).with_codec_features(&codecs, features);
        let samples = [
            featuring("bitrate-modes=VBR,CQ"),
            featuring("bitrate-modes=VBR"),
            featuring(""),
            with(&codecs),
        ];
        assert_eq!(verdicts("avif-encoder", samples), [Pass, Fail, Fail, Unknown]);
    }
}
