// SPDX-License-Identifier: Apache-2.0

//! The profiles and levels that video codecs must advertise.
//!
//! Android 5 and 6 ask for some too, but no source shows a profile before CTS 7.

use super::Demand::{self, Profile};
use super::{AV1, AVC, H263, H263_LEVEL_45, HEVC, MPEG2, MPEG4, VP9, advertised, decoder, encoder};
use super::{Family, mode};
use crate::rules::prelude::*;

const CTS: &str = "android.media.cts.MediaCodecCapabilitiesTest";
const FIX: &str =
    "Have the codec list every profile and level that it handles, or enable the platform's own.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "h263-encoder-profile",
        title: "An H.263 encoder reaches Baseline level 45",
        cites: &[cite(V7_0..=V7_1, &["5.2.1"]), cite(V8_0..=LATEST, &["5.2.1/C-1-1"])],
        partial: true,
        cts: CTS,
        fix: FIX,
        check: |device| h263(device, encoder(H263), &[H263_45], mode(176, 144, 15)),
        ..Rule::BASE
    },
    Rule {
        name: "h264-encoder-profile",
        title: "An H.264 encoder reaches Baseline level 3",
        cites: &[cite(V7_0..=V7_1, &["5.2.2"]), cite(V8_0..=LATEST, &["5.2.2/C-1-1"])],
        partial: true,
        cts: CTS,
        fix: FIX,
        check: |device| {
            advertised(device, encoder(AVC), &[Profile("Baseline level 3", AVC_BASELINE, 0x100)])
        },
        ..Rule::BASE
    },
    Rule {
        name: "vp9-encoder-profile",
        title: "A VP9 encoder reaches profile 0 at level 3",
        cites: &[cite(V10..=LATEST, &["5.2.4/C-1-2"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| {
            advertised(device, encoder(VP9), &[Profile("profile 0 at level 3", &[1], 0x10)])
        },
        ..Rule::BASE
    },
    Rule {
        name: "hevc-encoder-profile",
        title: "An H.265 encoder reaches Main level 3",
        cites: &[cite(V10..=LATEST, &["5.2.5/C-1-1"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| advertised(device, encoder(HEVC), &[HEVC_MAIN_3]),
        ..Rule::BASE
    },
    Rule {
        name: "mpeg2-decoder-profile",
        title: "An MPEG-2 decoder reaches Main profile at High level",
        cites: &[cite(V7_0..=V7_1, &["5.3.1"]), cite(V8_0..=LATEST, &["5.3.1/C-1-1"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| {
            advertised(device, decoder(MPEG2), &[Profile("Main profile at High level", &[1], 3)])
        },
        ..Rule::BASE
    },
    Rule {
        name: "h263-decoder-profile",
        title: "An H.263 decoder reaches Baseline levels 30 and 45",
        cites: &[cite(V7_0..=V7_1, &["5.3.2"]), cite(V8_0..=LATEST, &["5.3.2/C-1-1"])],
        partial: true,
        cts: CTS,
        fix: FIX,
        check: |device| {
            let profiles = [Profile("Baseline level 30", &[1], 4), H263_45];
            h263(device, decoder(H263), &profiles, mode(352, 288, 30))
        },
        ..Rule::BASE
    },
    Rule {
        name: "mpeg4-decoder-profile",
        title: "An MPEG-4 decoder reaches Simple level 3",
        cites: &[cite(V7_0..=V7_1, &["5.3.3"]), cite(V8_0..=LATEST, &["5.3.3/C-1-1"])],
        partial: true,
        cts: CTS,
        fix: FIX,
        check: |device| {
            advertised(device, decoder(MPEG4), &[Profile("Simple level 3", &[1], 0x10)])
        },
        ..Rule::BASE
    },
    Rule {
        name: "h264-decoder-profile",
        title: "An H.264 decoder has Baseline, and reaches Main level 3.1",
        cites: &[cite(V7_0..=V7_1, &["5.3.4"]), cite(V8_0..=LATEST, &["5.3.4/C-1-1"])],
        partial: true,
        cts: CTS,
        fix: FIX,
        check: |device| {
            advertised(device, decoder(AVC), &[Profile("Baseline", AVC_BASELINE, 0), AVC_MAIN_3_1])
        },
        ..Rule::BASE
    },
    Rule {
        name: "hevc-decoder-profile",
        title: "An H.265 decoder reaches Main level 3",
        cites: &[cite(V7_0..=V7_1, &["5.3.5"]), cite(V8_0..=LATEST, &["5.3.5/C-1-1"])],
        partial: true,
        cts: CTS,
        fix: FIX,
        check: |device| advertised(device, decoder(HEVC), &[HEVC_MAIN_3]),
        ..Rule::BASE
    },
    Rule {
        name: "av1-decoder-profile",
        title: "An AV1 decoder takes 8 and 10 bits",
        cites: &[cite(V10..=LATEST, &["5.3.9/C-1-1"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| {
            advertised(device, decoder(AV1), &[Profile("Main at 8 bits", &[1], 0), AV1_MAIN_10])
        },
        ..Rule::BASE
    },
];

/// From 14 the definition names a size beside the levels, which counts where the input shows it.
fn h263(device: &Device, family: Family, profiles: &[Demand], size: Demand) -> Check {
    if device.release >= V14 && family.exists(device)? && family.meets(device, size) == Ok(false) {
        return advertised(device, family, &[size]);
    }
    advertised(device, family, profiles)
}

// The numbers are those of MediaCodecInfo.CodecProfileLevel.

/// Baseline and Constrained Baseline. The tools that tell them apart are optional.
pub(super) const AVC_BASELINE: &[u32] = &[1, 0x1_0000];
/// Main 10 alone, or with the metadata of HDR10 or HDR10+. H.265 and AV1 number them alike.
pub(super) const MAIN_10: &[u32] = &[2, 0x1000, 0x2000];

const AV1_MAIN_10: Demand = Profile("Main at 10 bits", MAIN_10, 0);
/// A High decoder takes Main streams too.
const AVC_MAIN_3_1: Demand = Profile("Main level 3.1", &[2, 8], 0x200);
const H263_45: Demand = Profile("Baseline level 45", &[1], H263_LEVEL_45);
const HEVC_MAIN_3: Demand = Profile("Main level 3", &[1], 0x40);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    #[test]
    fn h263_decodes_cif_from_14() {
        let profiles = Some(vec![(1, 4), (1, H263_LEVEL_45)]);
        let codec = crate::facts::codecs::Codec { profiles, ..decoder(H263).up_to(176, 144, 30) };
        let samples = [V13, V14].map(|it| Sample::of(it).with_codecs(std::slice::from_ref(&codec)));
        assert_eq!(verdicts("h263-decoder-profile", samples), [Pass, Fail]);
    }

    #[test]
    fn each_profile_is_due_at_its_level() {
        type Pairs = &'static [(u32, u32)];
        let cases: [(_, _, Pairs, Pairs); 10] = [
            ("h263-encoder-profile", encoder(H263), &[(1, 0x10)], &[(1, 8)]),
            ("h264-encoder-profile", encoder(AVC), &[(0x1_0000, 0x100)], &[(1, 0x80), (2, 0x800)]),
            ("vp9-encoder-profile", encoder(VP9), &[(1, 0x10)], &[(1, 8)]),
            ("hevc-encoder-profile", encoder(HEVC), &[(1, 0x40)], &[(1, 0x20)]),
            ("mpeg2-decoder-profile", decoder(MPEG2), &[(1, 3)], &[(1, 2), (0, 3)]),
            ("h263-decoder-profile", decoder(H263), &[(1, 4), (1, 0x10)], &[(1, 0x10)]),
            ("mpeg4-decoder-profile", decoder(MPEG4), &[(1, 0x10)], &[(1, 8)]),
            ("h264-decoder-profile", decoder(AVC), &[(1, 1), (2, 0x200)], &[(1, 1), (2, 0x100)]),
            ("hevc-decoder-profile", decoder(HEVC), &[(1, 0x40)], &[(1, 0x20)]),
            ("av1-decoder-profile", decoder(AV1), &[(1, 1), (2, 1)], &[(1, 1)]),
        ];
        for (rule, family, enough, short) in cases {
            let samples = [
                Sample::of(V11)
                    .with_codecs(&[family.with_profiles(short), family.with_profiles(enough)]),
                Sample::of(V11).with_codecs(&[family.with_profiles(short)]),
                Sample::of(V11).with_codecs(&[family.with_profiles(short), family.codec()]),
                Sample::of(V11).with_codecs(&[]),
            ];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown, NotApplicable], "{rule}");
        }
    }
}
