// SPDX-License-Identifier: Apache-2.0

//! The codecs of each performance class, at their boundaries.

use super::*;
use crate::Verdict::*;
use crate::rules::samples::verdicts;
use crate::testing::Sample;

fn with(class: u32, codecs: &[Codec]) -> Sample {
    Sample::of(V17).in_class(class).with_codecs(codecs)
}

fn rated(family: Family, instances: u64, points: &[(u32, u32, u32)]) -> Codec {
    let points = points.iter().map(|&(width, height, rate)| VideoMode::new(width, height, rate));
    let (max_instances, performance_points) = (Some(instances), Some(points.collect()));
    Codec { max_instances, performance_points, ..family.up_to(1920, 1080, 30) }
}

#[test]
fn each_class_has_its_own_load() {
    for (class, family, instances, (width, height, rate), short) in [
        (10, decoder(AVC), 2, (1280, 720, 60), Warn),
        (20, decoder(HEVC), 4, (1280, 720, 120), Warn),
        (30, decoder(AVC), 6, (1280, 720, 180), Fail),
        (31, encoder(HEVC), 6, (1280, 720, 180), Fail),
        (31, decoder(VP9), 2, (1280, 720, 60), Fail),
        (33, encoder(AVC), 6, (1920, 1080, 180), Fail),
        (34, decoder(AVC), 6, (3840, 2160, 113), Fail),
        (35, encoder(AVC), 6, (3840, 2160, 91), Fail),
        (35, decoder(AV1), 6, (1920, 1080, 180), Fail),
        (37, decoder(AVC), 6, (3840, 2160, 113), Warn),
    ] {
        let rule = if family.encoder { "class-encoder-sessions" } else { "class-decoder-sessions" };
        let codecs = [
            rated(family, instances, &[(width, height, rate)]),
            rated(family, instances - 1, &[(width, height, rate)]),
            rated(family, instances, &[(width, height, rate - 1)]),
            rated(family, instances, &[]),
        ];
        let samples = codecs.map(|codec| with(class, &[codec]));
        assert_eq!(verdicts(rule, samples), [Pass, short, short, Unknown], "{class} {family}");
    }
}

#[test]
fn no_rate_at_1080p_makes_up_for_4k() {
    let samples = [&[(1920, 1080, 960)][..], &[(1920, 1079, 480), (3840, 2160, 90)]]
        .map(|points| with(34, &[rated(decoder(AVC), 16, points)]));
    assert_eq!(verdicts("class-decoder-sessions", samples), [Fail, Pass]);
}

#[test]
fn sessions_need_hardware_and_a_class_that_asks_for_them() {
    let software = Codec { hardware: Some(false), ..rated(encoder(AVC), 6, &[(1280, 720, 180)]) };
    let samples = [30, 20, 0].map(|class| with(class, std::slice::from_ref(&software)));
    assert_eq!(verdicts("class-encoder-sessions", samples), [Fail, NotApplicable, NotApplicable]);
}

#[test]
fn a_secure_decoder_shows_by_its_name_or_its_feature() {
    let plain = [rated(decoder(AVC), 2, &[(1920, 1080, 60)])];
    let twin = |instances| Codec {
        name: "a.secure".into(),
        max_instances: Some(instances),
        ..plain[0].clone()
    };
    let featuring = |features| Sample::of(V13).in_class(33).with_codec_features(&plain, features);
    let samples = [
        with(33, &[plain[0].clone(), twin(2)]),
        with(33, &[twin(1)]),
        featuring("secure-playback=0"),
        featuring(""),
        with(33, &plain),
    ];
    assert_eq!(
        verdicts("class-secure-decoders", samples.clone()),
        [Pass, Pass, Pass, Fail, Unknown]
    );
    assert_eq!(
        verdicts("class-secure-sessions", samples),
        [Pass, Fail, Pass, NotApplicable, Unknown]
    );
}

#[test]
fn av1_is_decoded_in_hardware_and_encoded_at_480p() {
    let av1 = |hardware, level| {
        with(33, &[Codec { hardware: Some(hardware), ..decoder(AV1).with_profiles(&[(2, level)]) }])
    };
    let samples = [av1(true, 0x200), av1(true, 0x100), av1(false, 0x200)];
    assert_eq!(verdicts("class-av1-decoder", samples), [Pass, Fail, Fail]);
    let samples = [30, 29].map(|rate| with(34, &[encoder(AV1).up_to(640, 480, rate)]));
    assert_eq!(verdicts("class-av1-encoder", samples), [Pass, Fail]);
}

#[test]
fn both_directions_reach_4k_at_60() {
    let at = |rate| {
        with(33, &[decoder(VP9).up_to(3840, 2160, 60), encoder(HEVC).up_to(3840, 2160, rate)])
    };
    assert_eq!(verdicts("class-4k-codecs", [at(60), at(59)]), [Pass, Fail]);
    assert_eq!(at(59).finding("class-4k-codecs").requirements, ["5.1/H-1-16"]);
}

#[test]
fn a_hardware_encoder_takes_ten_bit_rgb() {
    let taking = |family: Family, format| {
        with(34, &[Codec { colour_formats: Some(vec![format]), ..family.up_to(1920, 1080, 30) }])
    };
    let samples =
        [taking(encoder(HEVC), ABGR_2101010), taking(encoder(AV1), 21), taking(encoder(AVC), 21)];
    assert_eq!(verdicts("class-ten-bit-encoders", samples), [Pass, Fail, NotApplicable]);
}
