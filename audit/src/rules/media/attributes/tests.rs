// SPDX-License-Identifier: Apache-2.0

//! The rules on what codecs say about themselves.

use super::*;
use crate::Verdict::*;
use crate::facts::codecs::{Size, VideoMode};
use crate::rules::media::Family;
use crate::rules::samples::verdicts;
use crate::testing::Sample;

fn with(codecs: &[Codec]) -> Sample {
    Sample::of(V11).with_codecs(codecs)
}

fn named(name: &str, family: Family) -> Codec {
    Codec { name: name.to_owned(), ..family.codec() }
}

fn hardware(family: Family) -> Codec {
    family.up_to(1920, 1080, 30)
}

#[test]
fn an_optional_encoder_brings_its_decoder() {
    let samples = [
        with(&[encoder(AV1).codec(), decoder(AV1).codec()]),
        with(&[encoder(AV1).codec()]),
        with(&[encoder(HEVC).codec()]),
        with(&[encoder(HEVC).codec()]).kind(Automotive),
    ];
    assert_eq!(verdicts("encoded-formats-decode", samples), [Pass, Fail, Pass, Fail]);
}

#[test]
fn heic_needs_hardware() {
    let heic = |other| with(&[encoder("image/vnd.android.heic").codec(), other]);
    let samples = [
        heic(hardware(encoder(HEVC))),
        heic(named("c2.android.hevc.encoder", encoder(HEVC))),
        heic(encoder(HEVC).codec()),
        with(&[]),
    ];
    assert_eq!(verdicts("heic-encoder-hardware", samples), [Pass, Fail, Unknown, NotApplicable]);
}

#[test]
fn a_secure_codec_needs_no_readable_colour_format() {
    for (rule, format) in [("codec-flexible-yuv", YUV420_FLEXIBLE), ("codec-plain-yuv", 21)] {
        let offering = |name, formats: Option<u32>| {
            let colour_formats = formats.map(|format| vec![format]);
            with(&[Codec { colour_formats, ..named(name, decoder(AVC)) }])
        };
        let samples = [
            offering("a", Some(format)),
            offering("a", Some(0x7fa3_0c06)),
            offering("a", None),
            offering("a.secure", Some(0x7fa3_0c06)),
        ];
        assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown, NotApplicable], "{rule}");
    }
}

#[test]
fn the_platforms_codecs_stay_and_stay_software() {
    let own = |hardware| Codec {
        hardware,
        vendor: Some(false),
        ..named("c2.android.avc.decoder", decoder(AVC))
    };
    let samples = [with(&[decoder(AVC).codec(), own(None)]), with(&[decoder(AVC).codec()])];
    assert_eq!(verdicts("platform-codecs-kept", samples), [Pass, Warn]);
    let samples = [Some(false), Some(true), None].map(|hardware| with(&[own(hardware)]));
    assert_eq!(verdicts("platform-codec-attributes", samples), [Pass, Fail, Unknown]);
}

#[test]
fn a_name_tells_the_direction() {
    let samples =
        [decoder(AVC), encoder(AVC)].map(|family| with(&[named("OMX.A.DECODER", family)]));
    assert_eq!(verdicts("codec-names", samples), [Pass, Fail]);
}

#[test]
fn rates_and_points_are_published() {
    let measured = |measured_sizes| with(&[Codec { measured_sizes, ..decoder(AVC).codec() }]);
    let samples = [Some(vec![Size { width: 320, height: 240 }]), Some(vec![]), None].map(measured);
    assert_eq!(verdicts("codec-frame-rates", samples), [Pass, Fail, Unknown]);
    let rated =
        |performance_points| with(&[Codec { performance_points, ..hardware(decoder(AVC)) }]);
    let old = Codec { performance_points: Some(vec![]), ..hardware(encoder(AVC)) };
    let new = Codec {
        performance_points: Some(vec![VideoMode::new(1280, 720, 30)]),
        ..hardware(encoder(AVC))
    };
    assert_eq!(with(&[old, new]).verdict("codec-performance-points"), Pass);
    let upgraded = rated(Some(vec![])).property("ro.product.first_api_level", "28");
    let samples = [
        rated(Some(vec![VideoMode::new(1280, 720, 30)])),
        rated(Some(vec![])),
        upgraded,
        rated(None),
    ];
    assert_eq!(verdicts("codec-performance-points", samples), [Pass, Fail, Warn, Unknown]);
}

#[test]
fn a_new_vendors_codecs_work_with_a_surface() {
    let offering = |level, format| {
        let codec = Codec { colour_formats: Some(vec![format]), ..decoder(AVC).codec() };
        Sample::of(V14).with_vendor_level(level).with_codecs(&[codec])
    };
    let samples = [offering(33, SURFACE), offering(33, 21), offering(32, 21)];
    assert_eq!(verdicts("codec-surface-format", samples), [Pass, Fail, NotApplicable]);
}

#[test]
fn a_decoder_of_each_main_format_adapts() {
    let adapting = |described: &[Family], features| {
        let described = Vec::from_iter(described.iter().map(|family| family.codec()));
        Sample::of(V14).with_codec_features(&described, features)
    };
    let one_of_two = "Media type 'video/avc':\nDecoder \"a\" supports\n\
        int32_t feature-adaptive-playback = 0\n}\n\
        Media type 'video/hevc':\nDecoder \"b\" supports\n}\n";
    let samples = [
        adapting(&[decoder(VP9)], "adaptive-playback=0"),
        (Sample::of(V14).output(crate::evidence::Kind::MediaPlayer, one_of_two))
            .with_codecs(&[named("a", decoder(AVC)), named("b", decoder(HEVC))]),
        adapting(&[decoder(MPEG4)], "adaptive-playback=0"),
        adapting(&[decoder(VP9)], ""),
    ];
    assert_eq!(verdicts("adaptive-playback", samples), [Pass, Fail, NotApplicable, Unknown]);
}
