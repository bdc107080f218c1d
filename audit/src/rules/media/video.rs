// SPDX-License-Identifier: Apache-2.0

//! The video codecs that a device must offer.

use super::{
    AVC, Family, H263, HEVC, LIST_TEST, MPEG2, MPEG4, VP8, VP9, decoder, encoder, offered,
};
use crate::rules::demands::{BUT_WATCHES, binding_if};
use crate::rules::prelude::*;

const FIX: &str = "List a hardware codec for it in media_codecs.xml, or enable the platform's own.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "h264-decoder",
        title: "H.264 can be decoded",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.3"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["5.3/H-0-1", "5.3/A-0-1"]),
            cite(V8_0..=V8_1, &["5.3/T-0-1"]),
            cite(V9..=LATEST, &["5.3.4/T-0-2"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: |device| offered(device, &[decoder(AVC)]),
        ..Rule::BASE
    },
    Rule {
        name: "hevc-decoder",
        title: "H.265 can be decoded",
        cites: &[
            cite(V5_0..=V7_1, &["5.1.3"]).on(&[Handheld, Tablet, Television, Other]),
            cite(V8_0..=LATEST, &["5.3/H-0-2"]),
            cite(V8_0..=V8_1, &["5.3/T-0-2"]),
            cite(V9..=LATEST, &["5.3.5/T-0-3"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: |device| offered(device, &[decoder(HEVC)]),
        ..Rule::BASE
    },
    Rule {
        name: "mpeg4-decoder",
        title: "MPEG-4 can be decoded",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.3"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["5.3/H-0-3", "5.3/A-0-2"]),
            cite(V8_0..=V8_1, &["5.3/T-0-3"]),
            cite(V9..=LATEST, &["5.3.3/T-0-1"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: |device| offered(device, &[decoder(MPEG4)]),
        ..Rule::BASE
    },
    Rule {
        name: "vp8-decoder",
        title: "VP8 can be decoded",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.3"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["5.3/H-0-4", "5.3/A-0-3"]),
            cite(V8_0..=V8_1, &["5.3/T-0-4"]),
            cite(V9..=LATEST, &["5.3.6/T-0-4"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: |device| offered(device, &[decoder(VP8)]),
        ..Rule::BASE
    },
    Rule {
        name: "vp9-decoder",
        title: "VP9 can be decoded",
        cites: &[
            cite(V4_4..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.3"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["5.3/H-0-5", "5.3/A-0-4"]),
            cite(V8_0..=V8_1, &["5.3/T-0-5"]),
            cite(V9..=LATEST, &["5.3.7/T-0-5"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: |device| offered(device, &[decoder(VP9)]),
        ..Rule::BASE
    },
    Rule {
        name: "h263-decoder",
        title: "H.263 can be decoded",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.3"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["5.3.2"]).on(&[Handheld, Tablet, Television, Other]).by(Cts),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: |device| h263(device, decoder(H263)),
        ..Rule::BASE
    },
    Rule {
        name: "mpeg2-decoder",
        title: "A television can decode MPEG-2",
        cites: &[cite(V10..=LATEST, &["5.3.1/T-0-6"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: |device| offered(device, &[decoder(MPEG2)]),
        ..Rule::BASE
    },
    Rule {
        name: "h264-encoder",
        title: "H.264 can be encoded",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.3"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["5.2/H-0-1", "5.2/T-0-1", "5.2/A-0-1"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: h264_encoder,
        ..Rule::BASE
    },
    Rule {
        name: "vp8-encoder",
        title: "VP8 can be encoded",
        cites: &[
            cite(V4_3..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.3"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["5.2/H-0-2", "5.2/T-0-2", "5.2/A-0-2"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: |device| offered(device, &[encoder(VP8)]),
        ..Rule::BASE
    },
    Rule {
        name: "h263-encoder",
        title: "A device with a camera can encode H.263",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.3"]).on(BUT_WATCHES),
            cite(V8_0..=LATEST, &["5.2.1"]).on(BUT_WATCHES).by(Cts),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: |device| binding_if(h263(device, encoder(H263))?, || only_with_camera(device)),
        ..Rule::BASE
    },
    Rule {
        name: "camera-video-encoder",
        title: "Any other device with a camera can encode H.264 or VP8",
        cites: &[cite(V8_0..=LATEST, &["5.2/C-1-1"]).on(&[Watch, Other])],
        partial: true,
        cts: "",
        fix: FIX,
        check: either_encoder,
        ..Rule::BASE
    },
];

fn only_with_camera(device: &Device) -> Result<(), Stop> {
    let cameras = ["android.hardware.camera", "android.hardware.camera.front"];
    only_if(device.has_any(&cameras)?, "no built-in camera is declared")
}

fn h263(device: &Device, family: Family) -> Check {
    let outcome = offered(device, &[family])?;
    Ok(outcome
        .warn_if(device.release >= V7_0, "optional from Android 7, but CTS still asks for it"))
}

fn h264_encoder(device: &Device) -> Check {
    binding_if(offered(device, &[encoder(AVC)])?, || {
        if device.release < V5_0 { only_with_camera(device) } else { Ok(()) }
    })
}

fn either_encoder(device: &Device) -> Check {
    device.only_with("android.hardware.camera.any")?;
    let met = encoder(AVC).exists(device) == Ok(true) || encoder(VP8).exists(device)?;
    Ok(must(met, if met { "listed" } else { "neither is listed" }, "an H.264 or a VP8 encoder"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::Fact;
    use crate::facts::codecs::Codecs;

    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    #[test]
    fn only_a_whole_list_proves_that_a_codec_is_missing() {
        for (rule, release, kind, family) in [
            ("h264-decoder", V4_2, Handheld, decoder(AVC)),
            ("hevc-decoder", V12, Tablet, decoder(HEVC)),
            ("mpeg4-decoder", V8_1, Television, decoder(MPEG4)),
            ("vp8-decoder", V9, Automotive, decoder(VP8)),
            ("vp9-decoder", V4_4, Handheld, decoder(VP9)),
            ("h263-decoder", V6_0, Other, decoder(H263)),
            ("mpeg2-decoder", V10, Television, decoder(MPEG2)),
            ("h264-encoder", V4_2, Handheld, encoder(AVC)),
            ("vp8-encoder", V11, Television, encoder(VP8)),
            ("h263-encoder", V5_1, Handheld, encoder(H263)),
            ("camera-video-encoder", V9, Other, encoder(VP8)),
        ] {
            let device =
                || Sample::of(release).kind(kind).declaring("hardware.camera hardware.camera.any");
            let opposite = Family { encoder: !family.encoder, ..family };
            let samples = [
                device().with_codecs(&[family.codec()]),
                device().with_codecs(&[opposite.codec()]),
                device().edit(|facts| facts.codecs = Fact::known(Codecs::default(), "an image")),
            ];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown], "{rule}");
        }
    }

    #[test]
    fn some_devices_are_excused() {
        let bare = |release, kind| Sample::of(release).kind(kind).declaring("").with_codecs(&[]);
        let samples = [bare(V11, Automotive), bare(V6_0, Automotive), bare(V6_0, Watch)];
        assert_eq!(verdicts("hevc-decoder", samples), [NotApplicable; 3]);
        assert_eq!(bare(V7_0, Handheld).verdict("h263-decoder"), Warn);
        let samples = [bare(V4_4, Handheld), bare(V5_0, Handheld)];
        assert_eq!(verdicts("h264-encoder", samples), [NotApplicable, Fail]);
    }
}
