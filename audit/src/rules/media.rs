// SPDX-License-Identifier: Apache-2.0

//! Media codecs (CDD chapter 5). The rules read what `MediaCodecList` advertises; none runs a codec.

pub(super) mod attributes;
pub(super) mod audio;
pub(super) mod av1;
pub(super) mod class;
pub(super) mod hdr;
pub(super) mod profiles;
pub(super) mod sizes;
pub(super) mod television;
pub(super) mod video;

use std::fmt;

use super::demands::failing;
use super::prelude::*;
use crate::facts::codecs::{Codec, VideoMode};

const LIST_TEST: &str = "android.media.cts.MediaCodecListTest#testRequiredMediaCodecList";

const AV1: &str = "video/av01";
const AVC: &str = "video/avc";
const H263: &str = "video/3gpp";
const HEVC: &str = "video/hevc";
const MPEG2: &str = "video/mpeg2";
const MPEG4: &str = "video/mp4v-es";
const VP8: &str = "video/x-vnd.on2.vp8";
const VP9: &str = "video/x-vnd.on2.vp9";

/// The decoders or the encoders of one media type.
#[derive(Clone, Copy, PartialEq)]
struct Family {
    media_type: &'static str,
    encoder: bool,
    /// Whether software codecs are left out.
    hardware_only: bool,
}

const fn decoder(media_type: &'static str) -> Family {
    Family { media_type, encoder: false, hardware_only: false }
}

const fn encoder(media_type: &'static str) -> Family {
    Family { media_type, encoder: true, hardware_only: false }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let hardware = if self.hardware_only { "hardware " } else { "" };
        write!(
            f,
            "{hardware}{} {}",
            self.media_type,
            if self.encoder { "encoder" } else { "decoder" }
        )
    }
}

impl Family {
    /// Its hardware codecs, for a demand that software must not meet in their place.
    const fn in_hardware(self) -> Self {
        Self { hardware_only: true, ..self }
    }

    fn includes(self, codec: &Codec) -> bool {
        codec.encoder == self.encoder && codec.media_type.eq_ignore_ascii_case(self.media_type)
    }

    /// Whether `holds` is true of some codec of the family. One is enough.
    fn any(self, device: &Device, holds: impl Fn(&Codec) -> Option<bool>) -> Result<bool, Stop> {
        let all = device.fact(&device.facts.codecs)?;
        let mut answer = Ok(false);
        for codec in all.codecs.iter().filter(|codec| self.includes(codec)) {
            let counts = if self.hardware_only { is_hardware(codec) } else { Some(true) };
            match both(counts, holds(codec)) {
                Some(true) => {
                    device.note(format!("codec {}", codec.name));
                    return Ok(true);
                }
                Some(false) => {}
                None => answer = Err(untold(codec)),
            }
        }
        if all.complete { answer } else { answer.and(Err(incomplete())) }
    }

    fn exists(self, device: &Device) -> Result<bool, Stop> {
        self.any(device, |_| Some(true))
    }

    /// Stops without a codec of the family, whose absence another rule reports if it matters.
    fn only_if_offered(self, device: &Device) -> Result<(), Stop> {
        only_if(self.exists(device)?, &format!("there is no {self}"))
    }

    fn meets(self, device: &Device, demand: Demand) -> Result<bool, Stop> {
        self.any(device, |codec| demand.is_met_by(codec))
    }
}

/// Logical and, where `None` is unknown.
fn both(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    if one == Some(false) || other == Some(false) { Some(false) } else { one.and(other) }
}

/// Those of `families` that have a codec.
fn existing(
    device: &Device,
    families: impl IntoIterator<Item = Family>,
) -> Result<Vec<Family>, Stop> {
    failing(families, |family| Ok(!family.exists(device)?))
}

/// In each of `families` that has a codec, `holds` must be true of one.
fn one_of_each(
    device: &Device,
    families: impl IntoIterator<Item = Family>,
    holds: impl Fn(&Codec) -> Option<bool>,
    expected: &str,
) -> Check {
    let families = existing(device, families)?;
    only_if(!families.is_empty(), "there is no such codec")?;
    let lacking = failing(&families, |family| family.any(device, &holds))?;
    let observed = match lacking.is_empty() {
        true => format!("advertised by the {}", list(&families)),
        false => format!("not advertised by any {}", list(&lacking)),
    };
    Ok(must(lacking.is_empty(), observed, expected))
}

/// Whether a codec lists a colour format. One that lists none has not denied any.
fn lists_colour(codec: &Codec, format: u32) -> Option<bool> {
    Some(codec.colour_formats.as_ref().filter(|listed| !listed.is_empty())?.contains(&format))
}

fn untold(codec: &Codec) -> Stop {
    unknown(format!("the input does not say this of {}; a CTS result may", codec.name))
}

fn incomplete() -> Stop {
    unknown("the input shows only some of the codecs")
}

/// Whether the codec is one of Android's own software codecs, going by its reserved name.
fn is_platform(codec: &Codec) -> bool {
    codec.name.starts_with("c2.android.") || codec.name.starts_with("OMX.google.")
}

/// Before Android 10 no codec says whether it is hardware; only the platform's are sure not to be.
fn is_hardware(codec: &Codec) -> Option<bool> {
    codec.hardware.or(is_platform(codec).then_some(false))
}

/// Something that a codec must advertise.
#[derive(Clone, Copy)]
enum Demand {
    /// Its name, the profiles that each suffice, and the least level.
    Profile(&'static str, &'static [u32], u32),
    Mode(VideoMode),
}

const fn mode(width: u32, height: u32, rate: u32) -> Demand {
    Demand::Mode(VideoMode::new(width, height, rate))
}

/// `H263Level45`, which ranks above levels 20 to 40 without including them.
const H263_LEVEL_45: u32 = 0x10;

impl Demand {
    fn is_met_by(self, codec: &Codec) -> Option<bool> {
        match self {
            Self::Mode(mode) => codec.admits(mode),
            Self::Profile(_, profiles, least) => {
                let reaches = |level: u32| match codec.media_type.as_str() {
                    H263 if level == H263_LEVEL_45 => least == level || least <= 1,
                    _ => level >= least,
                };
                // A codec that lists no profile has not denied any.
                let listed = codec.profiles.as_ref().filter(|listed| !listed.is_empty())?;
                Some(
                    listed
                        .iter()
                        .any(|(profile, level)| profiles.contains(profile) && reaches(*level)),
                )
            }
        }
    }
}

impl fmt::Display for Demand {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Profile(name, ..) => f.write_str(name),
            Self::Mode(mode) => mode.fmt(f),
        }
    }
}

/// Each of `families` must have a codec.
fn offered(device: &Device, families: &[Family]) -> Check {
    let missing = failing(families, |family| family.exists(device))?;
    let observed =
        if missing.is_empty() { "listed".into() } else { format!("no {}", list(&missing)) };
    Ok(must(missing.is_empty(), observed, list(families)))
}

/// If the device has codecs of `family`, one of them must meet each of `demands`.
fn advertised(device: &Device, family: Family, demands: &[Demand]) -> Check {
    family.only_if_offered(device)?;
    let unmet = failing(demands, |demand| family.meets(device, **demand))?;
    let observed = if unmet.is_empty() {
        "advertised".to_owned()
    } else {
        format!("no {family} advertises {}", list(&unmet))
    };
    Ok(must(unmet.is_empty(), observed, list(demands)))
}

#[cfg(test)]
impl Family {
    /// A vendor's codec, of which nothing else is known.
    fn codec(self) -> Codec {
        let (media_type, encoder) = (self.media_type.to_owned(), self.encoder);
        Codec { name: "c2.acme.video".to_owned(), media_type, encoder, ..Codec::default() }
    }

    fn with_profiles(self, profiles: &[(u32, u32)]) -> Codec {
        Codec { profiles: Some(profiles.to_vec()), ..self.codec() }
    }

    /// A hardware codec that goes up to this mode.
    fn up_to(self, width: u32, height: u32, rate: u64) -> Codec {
        let max_size = Some(crate::facts::codecs::Size { width, height });
        Codec { hardware: Some(true), max_size, max_frame_rate: Some(rate), ..self.codec() }
    }
}
