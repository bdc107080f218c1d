// SPDX-License-Identifier: Apache-2.0

//! The codec list in `dumpsys media.player`.

use super::{Codec, Codecs};
use crate::facts::scan::filled_lines;
use crate::facts::{Output, Parsed};

impl Codecs {
    /// Reads the decoders and then the encoders. A dump of Android 10 or older has neither.
    pub(in crate::facts) fn parse(output: Output) -> Parsed<Self> {
        let mut lines = filled_lines(output);
        lines
            .find(|line| line.starts_with("Decoder infos by media types"))
            .ok_or("lists no codec, as on Android 10 and older; an image or a CTS result does")?;
        let mut list = Self::default();
        let mut media_type = "";
        let mut encoders_seen = false;
        // A type is printed only for its codecs, so one without any has a codec that was missed.
        let (mut awaits_codec, mut understood) = (false, true);
        // A codec counts only once its details close, so that a cut one shows no false limit.
        let mut open: Option<Codec> = None;
        for line in lines {
            if let Some(codec) = &mut open {
                if line == "}" {
                    list.codecs.extend(open.take());
                } else {
                    read_line(codec, line);
                }
            } else if let Some(rest) = line.strip_prefix("Media type '") {
                media_type = rest.trim_end_matches([':', '\'']);
                understood &= !std::mem::replace(&mut awaits_codec, true);
            } else if let Some(codec) = heading(line, media_type) {
                (open, awaits_codec) = (Some(codec), false);
            } else if line.starts_with("Encoder infos by media types") {
                encoders_seen = true;
            } else if ends_list(line) {
                understood &= !awaits_codec;
                list.complete = encoders_seen && understood;
                break;
            }
        }
        if !understood && list.codecs.is_empty() {
            return Err("lists codecs in a layout that is not understood");
        }
        Ok(list)
    }
}

/// The recorder's clients, or word that there is none, follow the encoders.
fn ends_list(line: &str) -> bool {
    ["No media recorder client", "MediaRecorderClient", "Files opened"]
        .iter()
        .any(|start| line.starts_with(start))
}

/// Reads `Decoder "c2.android.avc.decoder" supports`.
pub(super) fn heading(line: &str, media_type: &str) -> Option<Codec> {
    let (role, name) = line.strip_suffix("\" supports")?.split_once(" \"")?;
    Some(Codec {
        name: name.to_owned(),
        media_type: media_type.to_ascii_lowercase(),
        encoder: role == "Encoder",
        profiles: Some(Vec::new()),
        colour_formats: Some(Vec::new()),
        performance_points: Some(Vec::new()),
        measured_sizes: Some(Vec::new()),
        ..Codec::default()
    })
}

fn read_line(codec: &mut Codec, line: &str) {
    if let Some(detail) = line.strip_prefix("string ").or_else(|| line.strip_prefix("int32_t ")) {
        if let Some((key, value)) = detail.split_once(" = ") {
            codec.set_detail(key, value.trim_matches('"'));
        }
    } else if let Some(flag) = line.strip_prefix("vendor: ") {
        codec.vendor = Some(flag.starts_with('1'));
    } else if let Some(flag) = line.strip_prefix("hw-accelerated: ") {
        codec.hardware = Some(flag.starts_with('1'));
    } else if let Some((value, _name)) = line.split_once(" (") {
        if let Some(hex) = value.strip_prefix("0x") {
            codec.colour_formats.get_or_insert_default().extend(u32::from_str_radix(hex, 16));
        } else if let Some((profile, level)) = value.split_once('/')
            && let (Ok(profile), Ok(level)) = (profile.parse(), level.trim_start().parse())
        {
            codec.profiles.get_or_insert_default().push((profile, level));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codecs_in_an_unknown_layout_are_not_an_empty_list() {
        let dump = "Decoder infos by media types:\nMedia type 'video/avc':\n  Codec c2.acme.avc:\n\
                Encoder infos by media types:\nNo media recorder client\n";
        assert!(Codecs::parse(crate::testing::saved(dump)).unwrap_err().contains("not understood"));
    }
}
