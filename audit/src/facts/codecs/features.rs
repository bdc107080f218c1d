// SPDX-License-Identifier: Apache-2.0

//! The optional features of each codec, from the details in `dumpsys media.player`.

use super::Codec;
use super::dump::heading;
use crate::facts::scan::filled_lines;
use crate::facts::{Output, Parsed};

/// The features of the codecs that a source describes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CodecFeatures(Vec<Described>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Described {
    name: String,
    media_type: String,
    /// Names without `feature-`, with their values.
    features: Vec<(String, String)>,
}

impl CodecFeatures {
    pub(in crate::facts) fn parse(output: Output) -> Parsed<Self> {
        let (mut all, mut media_type) = (Vec::new(), "");
        // As in the list of codecs, one counts only once its details close.
        let mut open: Option<Described> = None;
        for line in filled_lines(output) {
            if let Some(codec) = &mut open {
                if line == "}" {
                    all.extend(open.take());
                } else if let Some((_, rest)) = line.split_once(' ')
                    && let Some(feature) = rest.strip_prefix("feature-")
                    && let Some((name, value)) = feature.split_once(" = ")
                {
                    codec.features.push((name.to_owned(), value.trim_matches('"').to_owned()));
                }
            } else if let Some(rest) = line.strip_prefix("Media type '") {
                media_type = rest.trim_end_matches([':', '\'']);
            } else if let Some(Codec { name, media_type, .. }) = heading(line, media_type) {
                open = Some(Described { name, media_type, features: Vec::new() });
            }
        }
        (!all.is_empty()).then_some(Self(all)).ok_or("describes no codec")
    }

    /// A feature's value: `Some(None)` if the codec lacks it, and `None` if it is not described.
    /// A value of 0 means that the feature is supported but not required, as in `MediaCodecInfo`.
    pub(crate) fn get(&self, codec: &Codec, feature: &str) -> Option<Option<&str>> {
        let is_same = |it: &&Described| it.name == codec.name && it.media_type == codec.media_type;
        let features = &self.0.iter().find(is_same)?.features;
        Some(features.iter().find(|(name, _)| name == feature).map(|(_, value)| value.as_str()))
    }

    /// Whether a codec supports a feature, such as `hdr-editing`.
    pub(crate) fn has(&self, codec: &Codec, feature: &str) -> Option<bool> {
        self.get(codec, feature).map(|value| value.is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::saved;

    #[test]
    fn a_feature_is_supported_whatever_its_value_and_a_cut_codec_is_not_described() {
        let text = "Media type 'video/av01':\n  Encoder \"a\" supports\n\
            details: AMessage(what = 0x00000000) = {\n int32_t feature-hdr-editing = 0\n\
            string feature-bitrate-modes = \"VBR,CQ\"\n }\n  Encoder \"b\" supports\n";
        let features = CodecFeatures::parse(saved(text)).unwrap();
        let named = |name: &str| Codec {
            name: name.into(),
            media_type: "video/av01".into(),
            ..Codec::default()
        };
        assert_eq!(features.has(&named("a"), "hdr-editing"), Some(true));
        assert_eq!(features.has(&named("a"), "secure-playback"), Some(false));
        assert_eq!(features.get(&named("a"), "bitrate-modes"), Some(Some("VBR,CQ")));
        assert_eq!(features.has(&named("b"), "hdr-editing"), None);
    }
}
