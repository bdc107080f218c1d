// SPDX-License-Identifier: Apache-2.0

//! What codecs say about themselves (CDD 5.1.4 to 5.1.10, and 5.3).

use super::{AV1, AVC, H263, HEVC, MPEG2, MPEG4, VP8, VP9};
use super::{decoder, encoder, incomplete, is_hardware, is_platform, one_of_each, untold};
use crate::facts::codecs::Codec;
use crate::rules::demands::failing;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "encoded-formats-decode",
        title: "Video that can be encoded can be decoded too",
        cites: &[cite(V6_0..=V7_1, &["5.1"]), cite(V8_0..=LATEST, &["5/C-0-3"])],
        partial: true,
        cts: "",
        fix: "Add a decoder for the format, or remove its encoder.",
        check: round_trip,
        ..Rule::BASE
    },
    Rule {
        name: "heic-encoder-hardware",
        title: "A HEIC encoder comes with H.265 hardware",
        cites: &[cite(V10..=LATEST, &["5.1.4/C-1-1"])],
        partial: true,
        cts: "",
        fix: "Expose the hardware H.265 encoder, or remove the HEIC one.",
        check: heic,
        ..Rule::BASE
    },
    Rule {
        name: "codec-flexible-yuv",
        title: "Every video codec offers flexible YUV",
        cites: &[cite(V7_0..=V7_1, &["5.1.3"]), cite(V8_0..=LATEST, &["5.1.7/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Have the codec describe a YUV 4:2:0 layout, so that the framework adds the flexible format.",
        check: |device| colour_formats(device, &[YUV420_FLEXIBLE], "COLOR_FormatYUV420Flexible"),
        ..Rule::BASE
    },
    Rule {
        name: "codec-plain-yuv",
        title: "Every video codec offers planar or semi-planar YUV",
        cites: &[cite(V10..=LATEST, &["5.1.7/C-1-3"])],
        partial: true,
        cts: "",
        fix: "List a standard YUV 4:2:0 format beside the codec's own.",
        check: |device| {
            colour_formats(device, &YUV420_PLAIN, "a planar or semi-planar YUV 4:2:0 format")
        },
        ..Rule::BASE
    },
    Rule {
        name: "codec-surface-format",
        title: "Every video codec of a new device works with a surface",
        cites: &[cite(V13..=LATEST, &["5.1.7"]).by(Cts)],
        partial: true,
        cts: "android.mediav2.cts.CodecInfoTest#testColorFormatSupport",
        fix: "Have the codec list COLOR_FormatSurface.",
        check: surface_format,
        ..Rule::BASE
    },
    Rule {
        name: "platform-codecs-kept",
        title: "Android's own software codecs stand beside the vendor's",
        cites: &[cite(V10..=LATEST, &["5.1.9/C-2-1", "5.1.9/C-3-1"])],
        partial: true,
        cts: "",
        fix: "Stop removing or disabling the c2.android codecs in media_codecs.xml.",
        check: counterparts,
        ..Rule::BASE
    },
    Rule {
        name: "platform-codec-attributes",
        title: "Android's own codecs are not passed off as hardware or as the vendor's",
        cites: &[cite(V10..=LATEST, &["5.1.10/C-1-4"])],
        partial: true,
        cts: "",
        fix: "Name your own codecs in your own namespace, and leave the platform's attributes alone.",
        check: platform_attributes,
        ..Rule::BASE
    },
    Rule {
        name: "codec-names",
        title: "No decoder is named an encoder, nor the reverse",
        cites: &[cite(V10..=LATEST, &["5.1.10/C-1-8"])],
        partial: true,
        cts: "",
        fix: "Rename the codec, or move it to the right list in media_codecs.xml.",
        check: names,
        ..Rule::BASE
    },
    Rule {
        name: "codec-frame-rates",
        title: "Video codecs publish measured frame rates",
        cites: &[cite(V10..=LATEST, &["5.1.10/C-2-1"])],
        partial: true,
        cts: "",
        fix: "Generate media_codecs_performance.xml from CTS's video performance results.",
        check: frame_rates,
        ..Rule::BASE
    },
    Rule {
        name: "codec-performance-points",
        title: "Hardware video codecs publish performance points",
        cites: &[cite(V10..=LATEST, &["5.1.10/C-2-2"])],
        partial: true,
        cts: "android.media.cts.MediaCodecListTest#testAllHardwareAcceleratedVideoCodecsPublishPerformancePoints",
        fix: "Add performance-point limits to the codec in media_codecs.xml.",
        check: performance_points,
        ..Rule::BASE
    },
    Rule {
        name: "adaptive-playback",
        title: "Each main video format has a decoder that can change resolution within a stream",
        cites: &[cite(V10..=LATEST, &["5.3/C-1-1"])],
        partial: true,
        cts: "android.media.cts.MediaCodecCapabilitiesTest#testHaveAdaptiveVideoDecoderForAllSupportedFormats",
        fix: "Give the decoder the feature adaptive-playback in media_codecs.xml.",
        check: adaptive_playback,
        ..Rule::BASE
    },
];

const VIDEO: [&str; 8] = [AV1, AVC, H263, HEVC, MPEG2, MPEG4, VP8, VP9];
const SURFACE: u32 = 0x7f00_0789;
const YUV420_FLEXIBLE: u32 = 0x7f42_0888;
/// Planar and semi-planar, each also packed.
const YUV420_PLAIN: [u32; 4] = [19, 20, 21, 39];

/// A video codec of a format that the definition names, and whose frames an app may see.
pub(super) fn is_open_video(codec: &Codec) -> bool {
    VIDEO.contains(&codec.media_type.as_str()) && !codec.name.ends_with(".secure")
}

/// `holds` must be true of every codec that `is_bound` selects.
pub(super) fn every_codec(
    device: &Device,
    is_bound: impl Fn(&Codec) -> bool,
    holds: impl Fn(&Codec) -> Option<bool>,
    expected: &str,
) -> Check {
    let all = device.fact(&device.facts.codecs)?;
    let bound: Vec<_> = all.codecs.iter().filter(|codec| is_bound(codec)).collect();
    let lacking = failing(&bound, |codec| holds(codec).ok_or_else(|| untold(codec)))?;
    if !lacking.is_empty() {
        let observed = format!("not met by {}", list(lacking.iter().map(|codec| &codec.name)));
        return Ok(must(false, observed, expected));
    }
    if !all.complete {
        return Err(incomplete());
    }
    only_if(!bound.is_empty(), "there is no such codec")?;
    Ok(pass(format!("met by all {} codecs", bound.len()), expected))
}

fn round_trip(device: &Device) -> Check {
    // The missing decoder of a required format has a rule of its own.
    let required: &[&str] = match device.kind {
        Handheld | Tablet | Television if device.release >= V14 => {
            &[AV1, AVC, HEVC, MPEG4, VP8, VP9]
        }
        Handheld | Tablet | Television => &[AVC, HEVC, MPEG4, VP8, VP9],
        Automotive => &[AVC, MPEG4, VP8, VP9],
        Other if device.release < V8_0 => &[AVC, HEVC, MPEG4, VP8, VP9],
        Watch | Other => &[],
    };
    let needs_h263 = device.release < V7_0 && device.kind != Watch;
    let optional = VIDEO
        .into_iter()
        .filter(|name| !(required.contains(name) || (needs_h263 && *name == H263)));
    let one_way = failing(optional, |name| {
        Ok(decoder(name).exists(device)? || !encoder(name).exists(device)?)
    })?;
    let observed = match one_way.is_empty() {
        true => "no optional format lacks its decoder".to_owned(),
        false => format!("no decoder for {}", list(&one_way)),
    };
    Ok(must(one_way.is_empty(), observed, "a decoder for each encoder's format"))
}

fn heic(device: &Device) -> Check {
    encoder("image/vnd.android.heic").only_if_offered(device)?;
    let met = encoder(HEVC).any(device, is_hardware)?;
    Ok(must(met, if met { "listed" } else { "none is listed" }, "a hardware H.265 encoder"))
}

fn colour_formats(device: &Device, formats: &[u32], expected: &str) -> Check {
    let offers = |codec: &Codec| {
        let listed = codec.colour_formats.as_ref().filter(|listed| !listed.is_empty())?;
        Some(listed.iter().any(|format| formats.contains(format)))
    };
    every_codec(device, is_open_video, offers, expected)
}

fn surface_format(device: &Device) -> Check {
    only_if(device.vendor_api_level()? >= 33, "the vendor image predates Android 13")?;
    colour_formats(device, &[SURFACE], "COLOR_FormatSurface")
}

/// The platform's own configuration drops the other encoders on a slow processor.
fn counterparts(device: &Device) -> Check {
    let families = [AVC, H263, HEVC, MPEG4, VP8, VP9].map(decoder);
    let families = families.into_iter().chain([AVC, VP8].map(encoder));
    let replaced = failing(families, |family| {
        Ok(family.any(device, |codec| Some(is_platform(codec)))? || !family.exists(device)?)
    })?;
    let all = &device.fact(&device.facts.codecs)?.codecs;
    let has_codec2 = all.iter().any(|codec| codec.name.starts_with("c2."));
    let observed = match replaced.is_empty() {
        true => "listed".to_owned(),
        false => format!("only the vendor's {}", list(&replaced)),
    };
    Ok(must(replaced.is_empty(), observed, "a c2.android or OMX.google codec for each format")
        .citing(&[if has_codec2 { "5.1.9/C-3-1" } else { "5.1.9/C-2-1" }])
        .warn_if(true, "CTS's list of required codecs takes any codec"))
}

fn platform_attributes(device: &Device) -> Check {
    let is_modest = |codec: &Codec| Some(!codec.hardware? && !codec.vendor?);
    every_codec(device, is_platform, is_modest, "neither hardware nor vendor")
}

fn names(device: &Device) -> Check {
    let is_truthful = |codec: &Codec| {
        let opposite = if codec.encoder { "decoder" } else { "encoder" };
        Some(!codec.name.to_ascii_lowercase().contains(opposite))
    };
    every_codec(device, |_| true, is_truthful, "a name that fits what the codec does")
}

/// Certified devices leave out sizes and whole codecs, so this asks only for some of each format.
fn frame_rates(device: &Device) -> Check {
    let families = [AVC, HEVC, VP8, VP9].map(decoder).into_iter().chain([AVC, VP8].map(encoder));
    let is_measured = |codec: &Codec| codec.measured_sizes.as_ref().map(|sizes| !sizes.is_empty());
    let silent =
        failing(
            families,
            |family| Ok(family.any(device, is_measured)? || !family.exists(device)?),
        )?;
    let observed = match silent.is_empty() {
        true => "published".to_owned(),
        false => format!("none for any {}", list(&silent)),
    };
    Ok(must(silent.is_empty(), observed, "measured frame rates for the required formats"))
}

/// As in CTS, one hardware codec of a format may speak for the others: a vendor's older OMX codecs
/// often stand beside its Codec 2.0 ones without any.
fn performance_points(device: &Device) -> Check {
    let some_codec = |name: &'static str, holds: fn(&Codec) -> Option<bool>| {
        let found =
            failing([decoder(name), encoder(name)], |family| Ok(!family.any(device, holds)?))?;
        Ok::<_, Stop>(!found.is_empty())
    };
    let publishes = |codec: &Codec| match is_hardware(codec) {
        Some(false) => Some(false),
        _ => codec.performance_points.as_ref().map(|points| !points.is_empty()),
    };
    let in_hardware =
        failing([AV1, AVC, HEVC, VP8, VP9], |name| Ok(!some_codec(name, is_hardware)?))?;
    only_if(!in_hardware.is_empty(), "there is no hardware video codec")?;
    let silent = failing(in_hardware, |name| some_codec(name, publishes))?;
    let observed =
        if silent.is_empty() { "published".into() } else { format!("none for {}", list(&silent)) };
    let outcome =
        must(silent.is_empty(), observed, "a performance point for each format in hardware");
    let is_upgrade = device.first_api_level().map_or(true, |first| first < 29);
    Ok(outcome.warn_if(is_upgrade, "the vendor image may predate performance points"))
}

/// As in CTS, one decoder of a format is enough.
fn adaptive_playback(device: &Device) -> Check {
    let features = device.fact(&device.facts.codec_features)?;
    let adapts = |codec: &Codec| features.has(codec, "adaptive-playback");
    // The platform's own decoders have the feature, so a whole dump names it somewhere.
    if !device.fact(&device.facts.codecs)?.codecs.iter().any(|codec| adapts(codec) == Some(true)) {
        return Err(unknown("the dump shows this feature for no codec at all"));
    }
    one_of_each(device, [AVC, HEVC, VP8, VP9].map(decoder), adapts, "FEATURE_AdaptivePlayback")
}

#[cfg(test)]
mod tests;
