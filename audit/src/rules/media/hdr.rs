// SPDX-License-Identifier: Apache-2.0

//! HDR video: editing, and the 10-bit formats of codecs (CDD 5.12).

use super::attributes::{every_codec, is_open_video};
use super::{AV1, AVC, HEVC, VP9, incomplete, is_hardware, lists_colour, untold};
use crate::facts::codecs::Codec;
use crate::rules::class::yuv_target;
use crate::rules::demands::failing;
use crate::rules::prelude::*;

const CTS: &str = "android.mediav2.cts.CodecInfoTest#testColorFormatSupport";
const FIX: &str = "Supply what is missing, or remove the encoder's hdr-editing feature.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "hdr-editing-profile",
        title: "An encoder for HDR editing has an HDR profile",
        cites: &[
            cite(V13..=V13, &["5.12/C-7-1"]).unverified(),
            cite(V14..=LATEST, &["5.12/C-7-1"]),
        ],
        partial: false,
        cts: CTS,
        fix: FIX,
        check: |device| editors(device, has_hdr_profile, "an HDR profile"),
        ..Rule::BASE
    },
    Rule {
        name: "hdr-editing-format",
        title: "An encoder for HDR editing takes 10-bit RGB",
        cites: &[
            cite(V13..=V13, &["5.12/C-7-3"]).unverified(),
            cite(V14..=LATEST, &["5.12/C-7-3"]),
        ],
        partial: true,
        cts: CTS,
        fix: FIX,
        check: |device| {
            editors(
                device,
                |codec| lists_colour(codec, ABGR_2101010),
                "COLOR_Format32bitABGR2101010",
            )
        },
        ..Rule::BASE
    },
    Rule {
        name: "hdr-editing-graphics",
        title: "HDR editing comes with YUV textures",
        cites: &[
            cite(V13..=V13, &["5.12/C-7-4"]).unverified(),
            cite(V14..=LATEST, &["5.12/C-7-4"]),
        ],
        partial: false,
        cts: "",
        fix: FIX,
        check: |device| editing_encoders(device).and_then(|_| yuv_target(device)),
        ..Rule::BASE
    },
    Rule {
        name: "hdr-decoder-format",
        title: "With an HDR display, a hardware HDR decoder offers 10-bit YUV",
        cites: &[cite(V13..=LATEST, &["5.12"])
            .by(Cts)
            .on(&[Handheld, Tablet, Watch, Automotive, Other])],
        partial: true,
        cts: "android.mediav2.cts.CodecInfoTest",
        fix: "Have the decoder list COLOR_FormatYUVP010.",
        check: decoder_format,
        ..Rule::BASE
    },
];

pub(super) const ABGR_2101010: u32 = 0x7f00_aaa2;
const YUV_P010: u32 = 54;

/// The profiles that CTS takes for HLG, HDR10 and HDR10+.
fn hdr_profiles(codec: &Codec) -> &'static [u32] {
    match codec.media_type.as_str() {
        AV1 | HEVC => &[2, 0x1000, 0x2000],
        VP9 => &[4, 0x1000, 0x4000],
        AVC => &[0x10],
        _ => &[],
    }
}

fn has_hdr_profile(codec: &Codec) -> Option<bool> {
    let listed = codec.profiles.as_ref().filter(|listed| !listed.is_empty())?;
    Some(listed.iter().any(|(profile, _)| hdr_profiles(codec).contains(profile)))
}

/// The encoders with `FEATURE_HdrEditing`. Dolby Vision's profiles are its own, so it is left out.
fn editing_encoders<'a>(device: &Device<'a>) -> Result<Vec<&'a Codec>, Stop> {
    let (all, features) =
        (device.fact(&device.facts.codecs)?, device.fact(&device.facts.codec_features)?);
    let encoders =
        all.codecs.iter().filter(|codec| codec.encoder && !hdr_profiles(codec).is_empty());
    let editing = failing(encoders, |codec| {
        features.has(codec, "hdr-editing").map(|has| !has).ok_or_else(|| untold(codec))
    })?;
    if editing.is_empty() && !all.complete {
        return Err(incomplete());
    }
    only_if(!editing.is_empty(), "no encoder offers HDR editing")?;
    Ok(editing)
}

fn editors(device: &Device, holds: fn(&Codec) -> Option<bool>, expected: &str) -> Check {
    let editing = editing_encoders(device)?;
    every_codec(device, |codec| editing.contains(&codec), holds, expected)
}

/// Software is left out: its formats depend on what the allocator can do.
fn decoder_format(device: &Device) -> Check {
    only_if(device.vendor_api_level()? >= 33, "the vendor image predates Android 13")?;
    let hdr = device.fact(&device.facts.display)?.hdr.as_ref();
    let hdr = hdr.ok_or_else(|| unknown("the input does not show HDR (`dumpsys display`)"))?;
    only_if(!hdr.types.is_empty(), "the display has no HDR")?;
    let is_bound = |codec: &Codec| {
        let is_hdr = has_hdr_profile(codec) == Some(true) && codec.media_type != AVC;
        !codec.encoder && is_open_video(codec) && is_hardware(codec) == Some(true) && is_hdr
    };
    every_codec(device, is_bound, |codec| lists_colour(codec, YUV_P010), "COLOR_FormatYUVP010")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::Fact;
    use crate::facts::display::{Display, Hdr};
    use crate::facts::graphics::Graphics;
    use crate::rules::media::{Family, decoder, encoder};
    use crate::rules::samples::verdicts;
    use crate::rules::samples::words;
    use crate::testing::Sample;

    fn codec(family: Family, profile: u32, format: u32) -> [Codec; 1] {
        let (hardware, colour_formats) = (Some(true), Some(vec![format]));
        [Codec { hardware, colour_formats, ..family.with_profiles(&[(profile, 1)]) }]
    }

    #[test]
    fn an_editing_encoder_has_a_profile_and_a_format() {
        let (sound, plain) = (codec(encoder(HEVC), 2, ABGR_2101010), codec(encoder(HEVC), 1, 21));
        for rule in ["hdr-editing-profile", "hdr-editing-format"] {
            let samples = [
                Sample::of(V14).with_codec_features(&sound, "hdr-editing=0"),
                Sample::of(V14).with_codec_features(&plain, "hdr-editing=0"),
                Sample::of(V13).with_codec_features(&plain, "hdr-editing=0"),
                Sample::of(V14).with_codec_features(&plain, ""),
                Sample::of(V14).with_codecs(&plain),
            ];
            assert_eq!(
                verdicts(rule, samples),
                [Pass, Fail, Warn, NotApplicable, Unknown],
                "{rule}"
            );
        }
    }

    #[test]
    fn editing_needs_yuv_textures() {
        let with = |features, names| {
            let graphics = Graphics { gl_extensions: Some(words(names)), ..Graphics::default() };
            Sample::of(V14)
                .with_codec_features(&codec(encoder(AV1), 2, 21), features)
                .with_graphics(graphics)
        };
        let samples = [
            with("hdr-editing=0", "GL_EXT_YUV_target"),
            with("hdr-editing=0", "GL_A"),
            with("", "GL_A"),
        ];
        assert_eq!(verdicts("hdr-editing-graphics", samples), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn an_hdr_decoder_offers_p010_behind_an_hdr_display() {
        let with = |level, types: &[u32], profile, format| {
            let hdr = Some(Hdr { types: types.to_vec(), luminances: None });
            let display = Fact::known(Display { hdr, ..Display::default() }, "a dump");
            let sample = Sample::of(V14).with_vendor_level(level).with_codecs(&codec(
                decoder(VP9),
                profile,
                format,
            ));
            sample.edit(move |facts| facts.display = display.clone())
        };
        let samples = [
            with(33, &[2], 4, YUV_P010),
            with(33, &[2], 4, 21),
            with(33, &[2], 1, 21),
            with(33, &[], 4, 21),
            with(32, &[2], 4, 21),
        ];
        assert_eq!(
            verdicts("hdr-decoder-format", samples),
            [Pass, Fail, NotApplicable, NotApplicable, NotApplicable]
        );
    }
}
