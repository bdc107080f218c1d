// SPDX-License-Identifier: Apache-2.0

//! The codec parser, and what a codec's limits admit.

use proptest::prelude::*;

use super::*;
use crate::facts::scan::damage::{cut, scrambled};
use crate::testing::{saved, seeded};

const DUMP: &str = r#" 0 registered handlers:

Decoder infos by media types:
=============================

Media type 'video/avc':
  Decoder "c2.acme.avc.decoder" supports
    aliases: [
      "OMX.acme.avc.decoder" ]
    attributes: 0xa: [
      encoder: 0,
      vendor: 1,
      software-only: 0,
      hw-accelerated: 1 ]
    profile/levels: [
          1/ 8192 (Baseline/4.2),
      65536/  512 (ConstrainedBaseline/3.1) ]
    colors: [
      0x7f420888 (YUV420Flexible),
      0x15 (YUV420SemiPlanar) ]
    details: AMessage(what = 0x00000000) = {
        string blocks-per-second-range = "1-244800"
        int32_t feature-can-swap-width-height = 0
        string max-concurrent-instances = "12"
        string measured-frame-rate-1280x0720-range = "100-200"
        string performance-point-1920x1088-range = "30-30"
        string size-range = "64x64-1920x1088"
      }

Encoder infos by media types:
=============================

Media type 'audio/flac':
  Encoder "c2.android.flac.encoder" supports
    profile/levels: []
    details: AMessage(what = 0x00000000) = {
        string max-channel-count = "2"
        string sample-rate-ranges = "8000,16000-96000"
      }

 No media recorder client
"#;

fn decoder() -> Codec {
    Codecs::parse(saved(DUMP)).unwrap().codecs.remove(0)
}

#[test]
fn decoders_and_encoders_are_read_with_their_limits() {
    let Codecs { codecs, complete } = Codecs::parse(saved(DUMP)).unwrap();
    let expected = Codec {
        name: "c2.acme.avc.decoder".into(),
        media_type: "video/avc".into(),
        hardware: Some(true),
        vendor: Some(true),
        profiles: Some(vec![(1, 8192), (65536, 512)]),
        colour_formats: Some(vec![0x7f42_0888, 0x15]),
        max_size: Some(Size { width: 1920, height: 1088 }),
        can_swap_sides: true,
        max_blocks_per_second: Some(244_800),
        max_instances: Some(12),
        performance_points: Some(vec![VideoMode::new(1920, 1088, 30)]),
        measured_sizes: Some(vec![Size { width: 1280, height: 720 }]),
        ..Codec::default()
    };
    assert!(complete);
    assert_eq!(codecs[0], expected);
    assert!(codecs[1].encoder);
    assert_eq!((codecs[1].max_channels, codecs[1].max_sample_rate), (Some(2), Some(96_000)));
}

#[test]
fn an_old_dump_lists_nothing() {
    assert!(Codecs::parse(saved(" No media recorder client\n")).is_err());
}

#[test]
fn every_limit_bounds_a_mode() {
    assert_eq!(decoder().admits(VideoMode::new(1920, 1080, 30)), Some(true));
    assert_eq!(decoder().admits(VideoMode::new(1080, 1920, 30)), Some(true));
    assert_eq!(decoder().admits(VideoMode::new(1920, 1080, 31)), Some(false));
    assert_eq!(decoder().admits(VideoMode::new(1922, 16, 1)), Some(false));
    assert_eq!(Codec::default().admits(VideoMode::new(320, 240, 30)), None);
}

#[test]
fn a_tested_mode_decides_the_modes_below_or_above_it() {
    let tested_modes =
        vec![(VideoMode::new(1280, 720, 30), true), (VideoMode::new(1920, 1080, 30), false)];
    let codec = Codec { tested_modes, ..Codec::default() };
    assert_eq!(codec.admits(VideoMode::new(720, 480, 30)), Some(true));
    assert_eq!(codec.admits(VideoMode::new(1920, 1080, 60)), Some(false));
    assert_eq!(codec.admits(VideoMode::new(1280, 720, 60)), None);
}

#[test]
fn a_performance_point_is_shared_among_sessions() {
    let sustains = |count, mode| decoder().sustains(&[(count, mode)]);
    assert_eq!(
        [2, 3].map(|it| sustains(it, VideoMode::new(1280, 720, 30))),
        [Some(true), Some(false)]
    );
    assert_eq!(sustains(1, VideoMode::new(3840, 2160, 1)), Some(false));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_cut_dump_is_incomplete_and_holds_only_whole_codecs(text in cut(DUMP)) {
        let all = Codecs::parse(saved(DUMP)).unwrap().codecs;
        let Ok(seen) = Codecs::parse(saved(text)) else { return Ok(()) };
        prop_assert!(all.starts_with(&seen.codecs));
        prop_assert!(!seen.complete || seen.codecs == all);
    }

    #[test]
    fn no_text_panics(text in scrambled(DUMP)) {
        for codec in Codecs::parse(saved(&text)).unwrap_or_default().codecs {
            codec.admits(VideoMode::new(3840, 2160, 60));
            codec.sustains(&[(6, VideoMode::new(1280, 720, 30))]);
        }
    }
}
