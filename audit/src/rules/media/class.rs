// SPDX-License-Identifier: Apache-2.0

//! The codecs of a device that declares a performance class (CDD 2.2.7.1).

use super::Demand::Profile;
use super::hdr::ABGR_2101010;
use super::profiles::MAIN_10;
use super::{AV1, AVC, Family, HEVC, VP9};
use super::{both, decoder, encoder, existing, lists_colour, mode, one_of_each};
use crate::facts::codecs::{Codec, VideoMode};
use crate::rules::class::{DROP_CLASS, by_class, from_class, no_figure};
use crate::rules::demands::failing;
use crate::rules::prelude::*;

const SESSIONS_FIX: &str = "Raise the codec's concurrent-instances limit and performance points \
    if it can keep up, or declare a lower performance class.";
const CTS: &str = "android.mediapc.cts.VideoCodecRequirementsTest";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "class-decoder-sessions",
        title: "Hardware decodes as many streams at once as the performance class asks",
        cites: &[cite(V11..=LATEST, &["5.1/H-1-1", "5.1/H-1-2"])],
        partial: true,
        cts: "android.mediapc.cts.MultiDecoderPerfTest",
        fix: SESSIONS_FIX,
        check: |device| by_class(device, |class| sessions(device, class, decoder)),
        ..Rule::BASE
    },
    Rule {
        name: "class-encoder-sessions",
        title: "Hardware encodes as many streams at once as the performance class asks",
        cites: &[cite(V11..=LATEST, &["5.1/H-1-3", "5.1/H-1-4"])],
        partial: true,
        cts: "android.mediapc.cts.MultiEncoderPerfTest",
        fix: SESSIONS_FIX,
        check: |device| by_class(device, |class| sessions(device, class, encoder)),
        ..Rule::BASE
    },
    Rule {
        name: "class-secure-decoders",
        title: "From class 33, each hardware decoder has a secure twin",
        cites: &[cite(V13..=LATEST, &["5.1/H-1-11"])],
        partial: true,
        cts: "",
        fix: DROP_CLASS,
        check: |device| from_class(device, 33, || secure_twins(device)),
        ..Rule::BASE
    },
    Rule {
        name: "class-secure-sessions",
        title: "From class 33, a secure decoder takes two 1080p streams at once",
        cites: &[cite(V13..=LATEST, &["5.1/H-1-9"])],
        partial: true,
        cts: "android.mediapc.cts.MultiDecoderPerfTest",
        fix: SESSIONS_FIX,
        check: |device| from_class(device, 33, || secure_sessions(device)),
        ..Rule::BASE
    },
    Rule {
        name: "class-av1-decoder",
        title: "From class 33, hardware decodes AV1 in 10 bits at level 4.1",
        cites: &[cite(V13..=LATEST, &["5.1/H-1-14"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| from_class(device, 33, || av1_decoder(device)),
        ..Rule::BASE
    },
    Rule {
        name: "class-4k-codecs",
        title: "From class 33, hardware decodes and encodes 4K at 60 fps",
        cites: &[cite(V13..=LATEST, &["5.1/H-1-15", "5.1/H-1-16"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| from_class(device, 33, || uhd_codecs(device)),
        ..Rule::BASE
    },
    Rule {
        name: "class-av1-encoder",
        title: "From class 34, AV1 can be encoded at 480p",
        cites: &[cite(V14..=LATEST, &["5.1/H-1-18"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| from_class(device, 34, || av1_encoder(device)),
        ..Rule::BASE
    },
    Rule {
        name: "class-ten-bit-encoders",
        title: "From class 34, hardware for H.265 and AV1 encodes from 10-bit RGB",
        cites: &[cite(V14..=LATEST, &["5.12/H-1-2"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| from_class(device, 34, || ten_bit_encoders(device)),
        ..Rule::BASE
    },
];

const FORMATS: [&str; 4] = [AVC, HEVC, VP9, AV1];
const HD: VideoMode = VideoMode::new(1280, 720, 30);
const FULL_HD: VideoMode = VideoMode::new(1920, 1080, 30);
const UHD: VideoMode = VideoMode::new(3840, 2160, 30);

/// How many streams of each mode run at once.
type Load = &'static [(u64, VideoMode)];

/// What a class asks of a family's hardware, if anything.
fn load(class: u32, family: Family) -> Option<Load> {
    Some(match (class, family.media_type, family.encoder) {
        (10, AVC | HEVC, false) => &[(2, HD)],
        (20, AVC | HEVC, false) => &[(4, HD)],
        (30..=32, AVC | HEVC, _) => &[(6, HD)],
        (31..=32, VP9, _) => &[(2, HD)],
        (33, ..) | (34.., AV1, _) => &[(6, FULL_HD)],
        (34.., _, false) => &[(3, FULL_HD), (3, UHD)],
        (34.., _, true) => &[(4, FULL_HD), (2, UHD)],
        _ => return None,
    })
}

fn keeps_up(codec: &Codec, load: Load) -> Option<bool> {
    // A codec that names no limit gets MediaCodecInfo's default of 32.
    let instances = codec.max_instances.unwrap_or(32);
    both(Some(instances >= load.iter().map(|(count, _)| count).sum()), codec.sustains(load))
}

fn describe(load: Load) -> String {
    let parts: Vec<_> = load.iter().map(|(count, mode)| format!("{count} of {mode}")).collect();
    parts.join(" with ")
}

fn sessions(device: &Device, class: u32, family: fn(&'static str) -> Family) -> Check {
    let main = load(class, family(AVC)).ok_or_else(|| no_figure(class))?;
    let expected = format!("in class {class}, hardware sessions: {}", describe(main));
    let bound = FORMATS.map(|name| family(name).in_hardware());
    let in_hardware = existing(device, bound.into_iter().filter(|it| load(class, *it).is_some()))?;
    if in_hardware.is_empty() {
        return Ok(must(false, "there is no such hardware", expected));
    }
    let loads = in_hardware.into_iter().filter_map(|family| Some((family, load(class, family)?)));
    let slow = failing(loads, |(family, load)| family.any(device, |codec| keeps_up(codec, load)))?;
    let misses = slow.iter().map(|(family, load)| format!("no {family} for {}", describe(load)));
    let observed = if slow.is_empty() { "advertised".to_owned() } else { list(misses) };
    Ok(must(slow.is_empty(), observed, expected))
}

fn hardware_decoders() -> [Family; 4] {
    FORMATS.map(|name| decoder(name).in_hardware())
}

/// The name is only a convention, so another name proves nothing without the codec's features.
fn is_secure(device: &Device, codec: &Codec) -> Option<bool> {
    if codec.name.ends_with(".secure") {
        return Some(true);
    }
    device.facts.codec_features.value()?.has(codec, "secure-playback")
}

fn secure_twins(device: &Device) -> Check {
    let expected = "a secure decoder for each of H.264, H.265, VP9 and AV1 in hardware";
    one_of_each(device, hardware_decoders(), |codec| is_secure(device, codec), expected)
}

/// CTS asks for 4K from class 34, but the definition of that class for 1080p.
fn secure_sessions(device: &Device) -> Check {
    const LOAD: Load = &[(2, FULL_HD)];
    let is_secure = |codec: &Codec| is_secure(device, codec);
    let secure = failing(hardware_decoders(), |family| Ok(!family.any(device, is_secure)?))?;
    let expected = format!("secure sessions: {}", describe(LOAD));
    one_of_each(device, secure, |codec| both(is_secure(codec), keeps_up(codec, LOAD)), &expected)
}

fn av1_decoder(device: &Device) -> Check {
    let demand = Profile("Main 10 at level 4.1", MAIN_10, 0x200);
    let met = decoder(AV1).in_hardware().meets(device, demand)?;
    Ok(must(met, if met { "advertised" } else { "no hardware has it" }, format!("AV1 {demand}")))
}

fn uhd_codecs(device: &Device) -> Check {
    let uhd = VideoMode { rate: 60, ..UHD };
    let reaches = |codec: &Codec| match codec.sustains(&[(1, uhd)]) {
        Some(true) => Some(true),
        _ => codec.admits(uhd),
    };
    let roles: [(fn(_) -> _, _, _); 2] =
        [(decoder, "decoder", "5.1/H-1-15"), (encoder, "encoder", "5.1/H-1-16")];
    let lacking = failing(roles, |(family, ..)| {
        let families = FORMATS.map(|name| family(name).in_hardware());
        Ok(!failing(families, |family| Ok(!family.any(device, reaches)?))?.is_empty())
    })?;
    let (missing, ids): (Vec<_>, Vec<_>) = lacking.iter().map(|(_, role, id)| (*role, *id)).unzip();
    let observed =
        if ids.is_empty() { "advertised".into() } else { format!("no {}", missing.join(" or ")) };
    let expected = format!("a hardware decoder and encoder for {uhd}");
    Ok(must(ids.is_empty(), observed, expected).citing(&ids))
}

/// Takes the narrowest frame that is called 480p.
fn av1_encoder(device: &Device) -> Check {
    super::advertised(device, encoder(AV1), &[mode(640, 480, 30)])
}

/// An encoder for constant quality or for stills often stands beside the main one, so one will do.
fn ten_bit_encoders(device: &Device) -> Check {
    let families = [AV1, HEVC].map(|name| encoder(name).in_hardware());
    let takes_rgb = |codec: &Codec| lists_colour(codec, ABGR_2101010);
    one_of_each(device, families, takes_rgb, "COLOR_Format32bitABGR2101010")
}

#[cfg(test)]
mod tests;
