// SPDX-License-Identifier: Apache-2.0

//! The frame sizes and rates that video codecs must advertise.

use super::{AVC, Demand, Family, HEVC, VP8, VP9, advertised, decoder, encoder, mode};
use crate::rules::demands::{BUT_TABLETS, failing};
use crate::rules::graphics::vr::VR;
use crate::rules::prelude::*;

pub(super) const FIX: &str = "Raise the codec's size, block-count and blocks-per-second limits in media_codecs.xml if it can keep up, or add one that can.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "h264-encoder-sizes",
        title: "An H.264 encoder takes standard definition",
        cites: &[
            cite(V5_0..=V6_0, &["5.2"]),
            cite(V7_0..=V7_1, &["5.2.2"]),
            cite(V8_0..=LATEST, &["5.2.2/C-1-2"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| advertised(device, encoder(AVC), &[mode(720, 480, 30)]),
        ..Rule::BASE
    },
    Rule {
        name: "vp8-encoder-sizes",
        title: "A VP8 encoder takes standard definition",
        cites: &[
            cite(V5_0..=V6_0, &["5.2"]),
            cite(V7_0..=V7_1, &["5.2.3"]),
            cite(V8_0..=LATEST, &["5.2.3/C-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| advertised(device, encoder(VP8), &[SD_WIDE]),
        ..Rule::BASE
    },
    Rule {
        name: "h264-decoder-sizes",
        title: "An H.264 decoder takes standard definition, and 720p from Android 7",
        cites: &[
            cite(V5_0..=V6_0, &["5.3"]),
            cite(V7_0..=V7_1, &["5.3.4"]),
            cite(V8_0..=LATEST, &["5.3.4/C-1-2"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: h264_decoder,
        ..Rule::BASE
    },
    Rule {
        name: "hevc-decoder-sizes",
        title: "An H.265 decoder takes standard definition",
        cites: &[
            cite(V5_0..=V6_0, &["5.3"]),
            cite(V7_0..=V7_1, &["5.3.5"]),
            cite(V8_0..=LATEST, &["5.3.5/C-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: hevc_decoder,
        ..Rule::BASE
    },
    Rule {
        name: "vp8-decoder-sizes",
        title: "A VP8 decoder takes standard definition",
        cites: &[
            cite(V5_0..=V6_0, &["5.3"]),
            cite(V7_0..=V7_1, &["5.3.6"]),
            cite(V8_0..=LATEST, &["5.3.6/C-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| advertised(device, decoder(VP8), &[SD_WIDE]),
        ..Rule::BASE
    },
    Rule {
        name: "vp9-decoder-sizes",
        title: "A VP9 decoder takes standard definition",
        cites: &[
            cite(V5_0..=V6_0, &["5.3"]),
            cite(V7_0..=V7_1, &["5.3.7"]),
            cite(V8_0..=LATEST, &["5.3.7/C-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| advertised(device, decoder(VP9), &[SD_WIDE]),
        ..Rule::BASE
    },
    Rule {
        name: "screen-size-decoding",
        title: "Video as large as the screen can be decoded",
        cites: &[
            cite(V6_0..=V6_0, &["5.3"]),
            cite(V7_0..=V7_1, &["5.3.4", "5.3.6"]),
            cite(
                V8_0..=LATEST,
                &[
                    "5.3.4/C-2-1",
                    "5.3.4/C-2-2",
                    "5.3.5/C-2-1",
                    "5.3.6/C-2-1",
                    "5.3.6/C-2-2",
                    "5.3.7/C-3-1",
                ],
            ),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: screen_size,
        ..Rule::BASE
    },
    Rule {
        name: "hardware-hd-decoding",
        title: "Hardware for H.265 or VP9 takes 1080p",
        cites: &[cite(V10..=LATEST, &["5.3.5/C-1-2", "5.3.7/C-2-1"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: hardware_hd,
        ..Rule::BASE
    },
    Rule {
        name: "vr-video-decoding",
        title: "Virtual reality comes with decoders for large video",
        cites: &[
            cite(V7_0..=V7_1, &["7.9.2"]),
            cite(V8_0..=LATEST, &["7.9.2/C-1-11", "7.9.2/C-1-12"]).on(BUT_TABLETS),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: virtual_reality,
        ..Rule::BASE
    },
    Rule {
        name: "hd-encoder-rates",
        title: "An encoder that takes HD frames takes 30 a second",
        cites: &[cite(V8_0..=LATEST, &["5.2.2/C-2-1", "5.2.3/C-2-1"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: hd_encoders,
        ..Rule::BASE
    },
];

const SD_WIDE: Demand = mode(640, 360, 30);
const HD_720: Demand = mode(1280, 720, 30);
const HD_1080: Demand = mode(1920, 1080, 30);

/// CTS plays a clip of these sizes only where a codec advertises it.
const CTS_SKIPS: &str = "CTS skips a size that no codec advertises";

fn h264_decoder(device: &Device) -> Check {
    let largest = if device.release >= V7_0 { HD_720 } else { mode(720, 480, 30) };
    advertised(device, decoder(AVC), &[largest])
}

fn hevc_decoder(device: &Device) -> Check {
    let largest = if device.release >= V7_0 { mode(720, 480, 30) } else { SD_WIDE };
    advertised(device, decoder(HEVC), &[largest])
}

/// A mode that one of some decoders must take, with the requirements that say so.
type Need = (&'static [&'static str], Demand, &'static [&'static str]);

/// Judges the needs for which the device has a decoder at all.
fn decodes(device: &Device, decoder: fn(&'static str) -> Family, needs: Vec<Need>) -> Check {
    let families = |need: &Need| need.0.iter().map(|media_type| decoder(media_type));
    let any = |need: &Need, holds: &dyn Fn(Family) -> Result<bool, Stop>| {
        Ok(!failing(families(need), |family| Ok(!holds(*family)?))?.is_empty())
    };
    let needs = failing(needs, |need| Ok(!any(need, &|family| family.exists(device))?))?;
    only_if(!needs.is_empty(), "there is no such decoder")?;
    let unmet = failing(&needs, |need| any(need, &|family| family.meets(device, need.1)))?;
    let describe = |need: &Need| format!("{} in {}", need.1, need.0.join(" or "));
    let (observed, concerned) = match unmet.is_empty() {
        true => ("advertised".to_owned(), needs.iter().collect()),
        false => (format!("no {}", list(unmet.iter().map(|need| describe(need)))), unmet.clone()),
    };
    let ids: Vec<_> = concerned.iter().flat_map(|need| need.2).copied().collect();
    Ok(must(unmet.is_empty(), observed, list(needs.iter().map(describe))).citing(&ids))
}

/// Takes the short side for the screen's height, which is the lenient reading on a phone.
pub(super) fn screen_lines(device: &Device) -> Result<u32, Stop> {
    let display = device.fact(&device.facts.display)?;
    let size = display.largest_mode.or(display.size);
    let lines = size.ok_or_else(|| unknown("the input does not show the panel's size"))?.short;
    only_if(lines >= 720, "the screen has fewer than 720 lines")?;
    Ok(lines)
}

fn screen_size(device: &Device) -> Check {
    let lines = screen_lines(device)?;
    let newer: &[&str] = &["5.3.5/C-2-1", "5.3.7/C-3-1"];
    let needs: [(u32, Need); 7] = [
        (720, (&[AVC], mode(1280, 720, 60), &["5.3.4/C-2-1"])),
        (1080, (&[AVC], HD_1080, &["5.3.4/C-2-2"])),
        (720, (&[VP8], HD_720, &["5.3.6/C-2-1"])),
        (1080, (&[VP8], HD_1080, &["5.3.6/C-2-2"])),
        (720, (&[HEVC, VP9], HD_720, newer)),
        (1080, (&[HEVC, VP9], HD_1080, newer)),
        (2160, (&[HEVC, VP9], mode(3840, 2160, 60), newer)),
    ];
    let due = needs
        .into_iter()
        .filter(|(from, need)| lines >= *from && (device.release >= V8_0 || need.2 != newer));
    Ok(decodes(device, decoder, due.map(|(_, need)| need).collect())?.warn_if(true, CTS_SKIPS))
}

/// Only from Android 10 does a codec say that it is hardware.
fn hardware_hd(device: &Device) -> Check {
    let needs: [Need; 2] =
        [(&[HEVC], HD_1080, &["5.3.5/C-1-2"]), (&[VP9], HD_1080, &["5.3.7/C-2-1"])];
    let in_hardware = |name| decoder(name).in_hardware();
    Ok(decodes(device, in_hardware, needs.to_vec())?.warn_if(true, CTS_SKIPS))
}

fn virtual_reality(device: &Device) -> Check {
    device.only_with(VR)?;
    let needs: [Need; 3] = [
        (&[AVC], mode(3840, 2160, 30), &["7.9.2/C-1-11"]),
        (&[HEVC], HD_1080, &["7.9.2/C-1-12"]),
        (&[VP9], HD_1080, &["7.9.2/C-1-12"]),
    ];
    decodes(device, decoder, needs.to_vec())
}

fn hd_encoders(device: &Device) -> Check {
    let sizes = [AVC, VP8]
        .map(encoder)
        .into_iter()
        .flat_map(|family| [(family, 1280, 720), (family, 1920, 1080)]);
    let mut offering = Vec::new();
    let slow = failing(sizes, |&(family, width, height)| {
        let is_fast = family.meets(device, mode(width, height, 30)) == Ok(true);
        let is_offered = is_fast || family.meets(device, mode(width, height, 1))?;
        offering.extend(is_offered.then_some(family));
        Ok(is_fast || !is_offered)
    })?;
    only_if(!offering.is_empty(), "no H.264 or VP8 encoder takes HD frames")?;
    offering.retain(|family| slow.is_empty() || slow.iter().any(|(it, ..)| it == family));
    let id = |family: &Family| if family.media_type == AVC { "5.2.2/C-2-1" } else { "5.2.3/C-2-1" };
    let ids: Vec<_> = offering.iter().map(id).collect();
    let sizes = list(
        slow.iter().map(|(family, width, height)| format!("{width}x{height} in the {family}")),
    );
    let observed = if slow.is_empty() { "advertised".into() } else { format!("fewer at {sizes}") };
    Ok(must(slow.is_empty(), observed, "30 fps at 720p and 1080p, where the size is offered")
        .citing(&ids)
        .warn_if(true, CTS_SKIPS))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::codecs::Codec;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    #[test]
    fn each_codec_reaches_its_size_and_rate() {
        for (rule, release, family, width, height, short) in [
            ("h264-encoder-sizes", V5_0, encoder(AVC), 720, 480, Fail),
            ("vp8-encoder-sizes", V11, encoder(VP8), 640, 360, Fail),
            ("h264-decoder-sizes", V6_0, decoder(AVC), 720, 480, Fail),
            ("h264-decoder-sizes", V7_0, decoder(AVC), 1280, 720, Fail),
            ("hevc-decoder-sizes", V6_0, decoder(HEVC), 640, 360, Fail),
            ("hevc-decoder-sizes", V7_0, decoder(HEVC), 720, 480, Fail),
            ("vp8-decoder-sizes", V9, decoder(VP8), 640, 360, Fail),
            ("vp9-decoder-sizes", V9, decoder(VP9), 640, 360, Fail),
            ("screen-size-decoding", V9, decoder(VP8), 1920, 1080, Warn),
            ("hardware-hd-decoding", V11, decoder(VP9), 1920, 1080, Warn),
            ("vr-video-decoding", V9, decoder(AVC), 3840, 2160, Fail),
        ] {
            let device = || Sample::of(release).screen(1080, 2400, 420).features(&[VR]);
            let samples = [
                family.up_to(width, height, 30),
                family.up_to(width - 1, height, 30),
                family.up_to(width, height, 29),
                family.codec(),
            ]
            .map(|codec| device().with_codecs(&[codec]));
            assert_eq!(verdicts(rule, samples), [Pass, short, short, Unknown], "{rule} {release}");
        }
    }

    #[test]
    fn the_screen_sets_the_size_and_either_newer_format_will_do() {
        let codecs = [decoder(HEVC).up_to(720, 480, 30), decoder(VP9).up_to(1280, 720, 30)];
        let samples = [719, 720, 1079, 1080]
            .map(|lines| Sample::of(V9).screen(lines, 2400, 420).with_codecs(&codecs));
        assert_eq!(
            samples[3].finding("screen-size-decoding").requirements,
            ["5.3.5/C-2-1", "5.3.7/C-3-1"]
        );
        assert_eq!(verdicts("screen-size-decoding", samples), [NotApplicable, Pass, Pass, Warn]);
    }

    #[test]
    fn software_alone_need_not_take_hd() {
        let software = Codec { hardware: Some(false), ..decoder(HEVC).up_to(720, 480, 30) };
        let device = Sample::of(V11).with_codecs(&[software]);
        assert_eq!(device.verdict("hardware-hd-decoding"), NotApplicable);
    }

    #[test]
    fn software_does_not_stand_in_for_slow_hardware() {
        let software = Codec { hardware: Some(false), ..decoder(VP9).up_to(1920, 1080, 60) };
        let device = Sample::of(V14).with_codecs(&[decoder(VP9).up_to(1280, 720, 60), software]);
        assert_eq!(device.verdict("hardware-hd-decoding"), Warn);
        assert_eq!(device.kind(Television).verdict("tv-vp9-decoding"), Fail);
    }

    #[test]
    fn an_hd_size_comes_with_its_rate() {
        let avc = encoder(AVC);
        let codecs = [
            avc.up_to(1280, 720, 30),
            avc.up_to(1280, 720, 29),
            avc.up_to(720, 480, 29),
            avc.codec(),
        ];
        let samples = codecs.map(|codec| Sample::of(V9).with_codecs(&[codec]));
        assert_eq!(verdicts("hd-encoder-rates", samples), [Pass, Warn, NotApplicable, Unknown]);
    }
}
