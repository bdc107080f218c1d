// SPDX-License-Identifier: Apache-2.0

//! The video that a television must decode (CDD 2.3.2).

use super::Demand::{self, Profile};
use super::profiles::{AVC_BASELINE, MAIN_10};
use super::sizes::FIX;
use super::{AVC, Family, HEVC, MPEG2, VP8, VP9, advertised, decoder, mode};
use crate::Verdict;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "tv-h264-decoding",
        title: "A television decodes H.264 at 1080p60, up to High level 4.2",
        cites: &[
            cite(V5_0..=V6_0, &["5.3"]).on(&[Television]),
            cite(V7_0..=V7_1, &["5.3.4"]).on(&[Television]),
            cite(V8_0..=V8_1, &["5.3.4/T-1-1", "5.3.4/T-1-2"]),
            cite(V9..=V9, &["5.3.4.4/T-1-1", "5.3.4.4/T-1-2", "5.3.4.4/T-1-3"]),
            cite(V10..=LATEST, &["5.3.4/T-1-1", "5.3.4/T-1-2", "5.3.4/T-1-3"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: h264,
        ..Rule::BASE
    },
    Rule {
        name: "tv-vp8-decoding",
        title: "A television decodes VP8 at 1080p60",
        cites: &[
            cite(V5_0..=V6_0, &["5.3"]).on(&[Television]),
            cite(V7_0..=V7_1, &["5.3.6"]).on(&[Television]),
            cite(V8_0..=V8_1, &["5.3.6/T-1-1"]),
            cite(V9..=V9, &["5.3.6.4/T-1-1"]),
            cite(V10..=LATEST, &["5.3.6/T-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| advertised(device, decoder(VP8), &[FULL_HD]),
        ..Rule::BASE
    },
    Rule {
        name: "tv-mpeg2-decoding",
        title: "A television decodes MPEG-2 at 1080p",
        cites: &[cite(V10..=LATEST, &["5.3.1/T-1-1"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: mpeg2,
        ..Rule::BASE
    },
    Rule {
        name: "tv-hevc-decoding",
        title: "H.265 hardware in a television takes 1080p60, and UHD in 10 bits if at all",
        cites: &[cite(V10..=LATEST, &["5.3.5/T-1-1", "5.3.5/T-2-1"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: hevc,
        ..Rule::BASE
    },
    Rule {
        name: "tv-vp9-decoding",
        title: "VP9 hardware in a television takes 1080p60, and UHD at 60 fps if at all",
        cites: &[cite(V10..=LATEST, &["5.3.7/T-1-1", "5.3.7/T-2-1"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: vp9,
        ..Rule::BASE
    },
];

const FULL_HD: Demand = mode(1920, 1080, 60);
const UHD: Demand = mode(3840, 2160, 60);

/// An image shows sizes but no profiles, so the size alone may decide.
fn h264(device: &Device) -> Check {
    let profiles = [
        FULL_HD,
        Profile("Baseline", AVC_BASELINE, 0),
        Profile("Main", &[2, 8], 0),
        Profile("High level 4.2", &[8], 0x2000),
    ];
    advertised(device, decoder(AVC), &profiles).or_else(|_| {
        Ok(advertised(device, decoder(AVC), &[FULL_HD])?.citing(&["5.3.4/T-1-1", "5.3.4.4/T-1-1"]))
    })
}

/// Up to 12 the definition asks for 59.94 fps in High level, which ends at half that rate in 1080p.
fn mpeg2(device: &Device) -> Check {
    let outcome = advertised(device, decoder(MPEG2), &[mode(1920, 1080, 29)])?;
    if outcome.verdict != Verdict::Pass || device.release > V12 {
        return Ok(outcome);
    }
    let outcome = advertised(device, decoder(MPEG2), &[mode(1920, 1080, 59)])?;
    Ok(outcome.warn_if(true, "that is more than High level allows"))
}

fn hevc(device: &Device) -> Check {
    let hd = [FULL_HD, Profile("Main level 4.1", &[1], 0x1000)];
    let uhd = [UHD, Profile("Main 10 level 5", MAIN_10, 0x4000)];
    in_hardware(device, decoder(HEVC), (&hd, "5.3.5/T-1-1"), (&uhd, "5.3.5/T-2-1"))
}

fn vp9(device: &Device) -> Check {
    in_hardware(device, decoder(VP9), (&[FULL_HD], "5.3.7/T-1-1"), (&[UHD], "5.3.7/T-2-1"))
}

/// Some demands, with the requirement that makes them.
type Tier<'a> = (&'a [Demand], &'static str);

/// Android 8 and 9 ask the same, but only from 10 does a codec say that it is hardware.
fn in_hardware(device: &Device, family: Family, hd: Tier, uhd: Tier) -> Check {
    let family = family.in_hardware();
    let outcome = advertised(device, family, hd.0)?.citing(&[hd.1]);
    let takes_uhd = family.meets(device, mode(3840, 2160, 24));
    if outcome.verdict != Verdict::Pass || takes_uhd != Ok(true) {
        return Ok(outcome);
    }
    let outcome = advertised(device, family, uhd.0)?;
    Ok(if outcome.verdict == Verdict::Pass { outcome } else { outcome.citing(&[uhd.1]) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::codecs::Codec;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn television(codec: Codec) -> Sample {
        Sample::of(V11).kind(Television).with_codecs(&[codec])
    }

    fn profiled(codec: Codec, profiles: &[(u32, u32)]) -> Sample {
        television(Codec { profiles: Some(profiles.to_vec()), ..codec })
    }

    #[test]
    fn each_format_reaches_full_hd_at_its_rate() {
        for (rule, family, rate) in [
            ("tv-h264-decoding", decoder(AVC), 60),
            ("tv-vp8-decoding", decoder(VP8), 60),
            ("tv-vp9-decoding", decoder(VP9), 60),
        ] {
            let codecs = [
                family.up_to(1920, 1080, rate),
                family.up_to(1920, 1080, rate - 1),
                family.codec(),
            ];
            assert_eq!(verdicts(rule, codecs.map(television)), [Pass, Fail, Unknown], "{rule}");
        }
    }

    #[test]
    fn mpeg2_fails_only_below_the_rate_of_its_level() {
        let samples =
            [59, 58, 29, 28].map(|rate| television(decoder(MPEG2).up_to(1920, 1080, rate)));
        assert_eq!(verdicts("tv-mpeg2-decoding", samples), [Pass, Warn, Warn, Fail]);
        let later = |rate| {
            Sample::of(V14).kind(Television).with_codecs(&[decoder(MPEG2).up_to(1920, 1080, rate)])
        };
        assert_eq!(verdicts("tv-mpeg2-decoding", [29, 28].map(later)), [Pass, Fail]);
    }

    #[test]
    fn h264_reaches_high_level_4_2() {
        let at = |level| profiled(decoder(AVC).up_to(1920, 1080, 60), &[(1, level), (8, level)]);
        assert_eq!(verdicts("tv-h264-decoding", [0x2000, 0x1000].map(at)), [Pass, Fail]);
    }

    #[test]
    fn hardware_that_takes_uhd_takes_it_fully() {
        let hevc = |width, height| decoder(HEVC).up_to(width, height, 60);
        let samples = [
            profiled(hevc(1920, 1080), &[(1, 0x1000)]),
            profiled(hevc(1920, 1080), &[(1, 0x400)]),
            profiled(hevc(3840, 2160), &[(1, 0x4000), (2, 0x4000)]),
            profiled(hevc(3840, 2160), &[(1, 0x4000)]),
            television(Codec { hardware: Some(false), ..hevc(640, 360) }),
        ];
        assert_eq!(samples[3].finding("tv-hevc-decoding").requirements, ["5.3.5/T-2-1"]);
        assert_eq!(verdicts("tv-hevc-decoding", samples), [Pass, Fail, Pass, Fail, NotApplicable]);
    }
}
