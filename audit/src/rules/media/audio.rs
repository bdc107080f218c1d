// SPDX-License-Identifier: Apache-2.0

//! The audio codecs that a device must offer.

use super::{Demand, Family, LIST_TEST, advertised, decoder, encoder, offered};
use crate::Verdict;
use crate::rules::demands::{BUT_WATCHES, HANDHELDS, binding_if, failing};
use crate::rules::prelude::*;

const FIX: &str =
    "Include the platform's audio codecs in media_codecs.xml, and do not disable them.";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "aac-decoder",
        title: "AAC can be decoded, in each required profile",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.1"]),
            cite(V8_0..=LATEST, &["5.1.2/C-1-1", "5.1.2/C-1-2", "5.1.2/C-1-3", "5.1.2/C-1-4"]),
            cite(V9..=LATEST, &["5.1.2/C-1-11"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: aac_decoder,
        ..Rule::BASE
    },
    Rule {
        name: "aac-encoder",
        title: "AAC can be encoded, in each required profile",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.1"]).on(BUT_WATCHES),
            cite(V8_0..=V9, &["5.1.1/H-0-3", "5.1.1/H-0-4", "5.1.1/H-0-5"]),
            cite(V10..=LATEST, &["5.1/H-0-3", "5.1/H-0-4", "5.1/H-0-5"]),
            cite(V8_0..=LATEST, &["5.1/T-0-1", "5.1/T-0-2", "5.1/T-0-3"]),
            cite(V8_0..=V8_0, &["5.1/A-0-1", "5.1/A-0-2", "5.1/A-0-3"]),
            cite(V8_1..=V8_1, &["5.1/A-1-1", "5.1/A-1-2", "5.1/A-1-3"]),
            cite(V9..=LATEST, &["5.1/A-0-1", "5.1/A-0-2", "5.1/A-0-3"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: aac_encoder,
        ..Rule::BASE
    },
    Rule {
        name: "amr-decoders",
        title: "Both kinds of AMR can be decoded",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.1"]).on(HANDHELDS),
            cite(V8_0..=V9, &["5.1.2/H-0-1", "5.1.2/H-0-2"]),
            cite(V10..=LATEST, &["5.1/H-0-1", "5.1/H-0-2"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: |device| offered(device, &AMR.map(decoder)),
        ..Rule::BASE
    },
    Rule {
        name: "amr-encoders",
        title: "Both kinds of AMR can be encoded",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.1"]).on(HANDHELDS),
            cite(V8_0..=V9, &["5.1.1/H-0-1", "5.1.1/H-0-2"]),
            cite(V10..=LATEST, &["5.1/H-0-1", "5.1/H-0-2"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: amr_encoders,
        ..Rule::BASE
    },
    Rule {
        name: "audio-decoders",
        title: "MP3, Vorbis, Opus, FLAC and raw PCM can be decoded",
        cites: &[
            cite(V4_2..=V4_4, &["5.1"]),
            cite(V5_0..=V7_1, &["5.1.1"]),
            cite(V8_0..=LATEST, &["5.1.2/C-1-6", "5.1.2/C-1-8", "5.1.2/C-1-9", "5.1.2/C-1-10"]),
            cite(V9..=LATEST, &["5.1.2/C-1-5"]),
        ],
        partial: true,
        cts: LIST_TEST,
        fix: FIX,
        check: other_decoders,
        ..Rule::BASE
    },
    Rule {
        name: "audio-encoders",
        title: "A device with a microphone can encode FLAC and Opus",
        cites: &[cite(V10..=LATEST, &["5.1.1/C-1-2", "5.1.1/C-1-3"])],
        partial: true,
        cts: "",
        fix: FIX,
        check: other_encoders,
        ..Rule::BASE
    },
];

const AAC: &str = "audio/mp4a-latm";
const AMR: [&str; 2] = ["audio/3gpp", "audio/amr-wb"];
const MICROPHONE: &str = "android.hardware.microphone";

const LC: Demand = Demand::Profile("AAC LC", &[2], 0);
const HE: Demand = Demand::Profile("HE AAC", &[5], 0);
const HE_V2: Demand = Demand::Profile("HE AAC v2", &[29], 0);
const ELD: Demand = Demand::Profile("AAC ELD", &[39], 0);
const XHE: Demand = Demand::Profile("xHE-AAC", &[42], 0);

/// The ids of AAC LC, which is all that the name of a codec vouches for.
const LC_IDS: &[&str] =
    &["5.1.2/C-1-1", "5.1.1/H-0-3", "5.1/H-0-3", "5.1/T-0-1", "5.1/A-0-1", "5.1/A-1-1"];

/// From 8.0 the decoders are due only where sound can come out.
fn only_with_output(device: &Device) -> Result<(), Stop> {
    if device.release < V8_0 { Ok(()) } else { device.only_with("android.hardware.audio.output") }
}

/// An image names a codec without its profiles. That the codec is there is then all to be seen.
fn aac(device: &Device, family: Family, profiles: &[Demand]) -> Check {
    let listed = offered(device, &[family])?;
    if listed.verdict != Verdict::Pass {
        return Ok(listed);
    }
    Ok(advertised(device, family, profiles).unwrap_or_else(|_| {
        pass("listed; the input does not show its profiles", family.to_string()).citing(LC_IDS)
    }))
}

fn aac_decoder(device: &Device) -> Check {
    let mut outcome = aac(device, decoder(AAC), &[LC, HE, HE_V2, ELD])?;
    if outcome.verdict == Verdict::Pass && device.release >= V9 {
        outcome = aac(device, decoder(AAC), &[LC, HE, HE_V2, ELD, XHE])?
            .warn_if(true, "CTS does not ask a decoder to list it");
    }
    binding_if(outcome, || only_with_output(device))
}

fn aac_encoder(device: &Device) -> Check {
    let outcome = aac(device, encoder(AAC), &[LC, HE, ELD])?;
    if device.release < V8_0 {
        return binding_if(outcome, || device.only_with(MICROPHONE));
    } else if outcome.verdict == Verdict::Pass {
        return Ok(outcome);
    }
    Ok(outcome.warn_if(!device.has(MICROPHONE)?, "CTS asks for it only with a microphone"))
}

fn amr_encoders(device: &Device) -> Check {
    binding_if(offered(device, &AMR.map(encoder))?, || {
        if device.release < V5_0 { device.only_with(MICROPHONE) } else { Ok(()) }
    })
}

fn other_decoders(device: &Device) -> Check {
    // Before the release given, the extractor decodes FLAC and the framework adds raw PCM.
    let formats = [
        (V4_2, decoder("audio/mpeg"), "5.1.2/C-1-6"),
        (V4_2, decoder("audio/vorbis"), "5.1.2/C-1-8"),
        (V5_0, decoder("audio/opus"), "5.1.2/C-1-10"),
        (V6_0, decoder("audio/raw"), "5.1.2/C-1-9"),
        (V9, decoder("audio/flac"), "5.1.2/C-1-5"),
    ];
    let due: Vec<_> = formats.into_iter().filter(|(since, ..)| device.release >= *since).collect();
    let missing = failing(&due, |(_, family, _)| family.exists(device))?;
    let ids: Vec<_> = missing.iter().map(|(.., id)| *id).collect();
    let families: Vec<_> = due.iter().map(|(_, family, _)| *family).collect();
    binding_if(offered(device, &families)?.citing(&ids), || only_with_output(device))
}

fn other_encoders(device: &Device) -> Check {
    let outcome = offered(device, &[encoder("audio/flac"), encoder("audio/opus")])?;
    let outcome = outcome.warn_if(true, "CTS's list of required codecs leaves it out");
    binding_if(outcome, || device.only_with(MICROPHONE))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release;
    use crate::Verdict::*;
    use crate::facts::codecs::Codec;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn with(release: Release, codecs: &[Codec]) -> Sample {
        Sample::of(release)
            .declaring("hardware.microphone hardware.audio.output")
            .with_codecs(codecs)
    }

    #[test]
    fn aac_is_judged_by_its_profiles_where_they_show() {
        let all = [2, 5, 29, 39, 42].map(|profile| (profile, 0));
        for (rule, family) in [("aac-decoder", decoder(AAC)), ("aac-encoder", encoder(AAC))] {
            let samples = [
                with(V11, &[family.with_profiles(&all)]),
                with(V11, &[family.with_profiles(&all[..3])]),
                with(V4_2, &[family.codec()]),
                with(V4_2, &[]),
                Sample::of(V11),
            ];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Pass, Fail, Unknown], "{rule}");
        }
        let named = with(V11, &[decoder(AAC).codec()]).finding("aac-decoder");
        assert_eq!(named.requirements, ["5.1.2/C-1-1"]);
        let older = [decoder(AAC).with_profiles(&all[..4])];
        assert_eq!(verdicts("aac-decoder", [with(V8_1, &older), with(V9, &older)]), [Pass, Warn]);
    }

    #[test]
    fn a_device_without_sound_is_excused() {
        let mute = |release| Sample::of(release).declaring("").with_codecs(&[]);
        assert_eq!(verdicts("aac-encoder", [V7_1, V8_0].map(mute)), [NotApplicable, Warn]);
        assert_eq!(verdicts("audio-decoders", [V7_1, V8_0].map(mute)), [Fail, NotApplicable]);
    }

    #[test]
    fn both_kinds_of_amr_are_due() {
        for (rule, families) in
            [("amr-decoders", AMR.map(decoder)), ("amr-encoders", AMR.map(encoder))]
        {
            let codecs = families.map(Family::codec);
            let samples =
                [with(V9, &codecs), with(V9, &codecs[..1]), with(V9, &[]).kind(Television)];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, NotApplicable], "{rule}");
        }
    }

    #[test]
    fn each_release_adds_its_formats() {
        let types = ["audio/mpeg", "audio/vorbis", "audio/opus", "audio/raw", "audio/flac"];
        let codecs = types.map(|media_type| decoder(media_type).codec());
        let samples = [(V4_4, 2), (V5_0, 2), (V8_1, 4), (V9, 4), (V9, 5)]
            .map(|(release, count)| with(release, &codecs[..count]));
        assert_eq!(samples[3].finding("audio-decoders").requirements, ["5.1.2/C-1-5"]);
        assert_eq!(verdicts("audio-decoders", samples), [Pass, Fail, Pass, Fail, Pass]);
        let codecs = [encoder("audio/flac").codec(), encoder("audio/opus").codec()];
        let samples = [with(V10, &codecs), with(V10, &codecs[..1])];
        assert_eq!(verdicts("audio-encoders", samples), [Pass, Warn]);
    }
}
