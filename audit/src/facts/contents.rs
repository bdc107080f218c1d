// SPDX-License-Identifier: Apache-2.0

//! What a few files of the system and vendor partitions say: public libraries, exported functions,
//! ciphers, root certificates and audio effects.

use std::collections::BTreeSet;

use super::{Output, Parsed};
use crate::text::whole_lines;

/// Names from a file or a folder.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Names {
    /// The names.
    pub names: BTreeSet<String>,
    /// Whether there are no others.
    pub complete: bool,
}

/// The names of the root certificates' files.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RootCertificates {
    /// Those in [`SYSTEM_ROOTS`].
    pub system: BTreeSet<String>,
    /// Those in [`MODULE_ROOTS`], which is the store that counts from Android 14.
    pub module: BTreeSet<String>,
    /// Whether no list was cut.
    pub complete: bool,
}

/// The platform's store of root certificates.
pub const SYSTEM_ROOTS: &str = "/system/etc/security/cacerts";
/// The Conscrypt module's.
pub const MODULE_ROOTS: &str = "/apex/com.android.conscrypt/cacerts";

/// One NDK library in one ABI's folder.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Exports {
    /// Its path on the device.
    pub path: String,
    /// The functions of the release's NDK that it lacks, or `None` if it could not be read.
    pub missing: Option<Vec<String>>,
}

/// How one fstab encrypts /data, with libfscrypt's defaults filled in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Ciphers {
    /// For the files' contents.
    pub contents: String,
    /// For their names.
    pub names: String,
    /// For the metadata, where the line names one.
    pub metadata: Option<String>,
}

/// The effects that the CDD asks for: the name that AOSP's `audio_effects.xml` gives each, and the
/// type by which apps find it.
pub const EFFECTS: [(&str, &str); 4] = [
    ("equalizer", "0bed4300-ddd6-11db-8f34-0002a5d5c51b"),
    ("loudness_enhancer", "fe3199be-aed0-413f-87bb-11260eb63cf1"),
    ("visualizer", "e46b26a0-dddd-11db-8afd-0002a5d5c51b"),
    ("dynamics_processing", "7261676f-6d75-7369-6364-28e2fd3ac39e"),
];

impl Names {
    /// `complete` says that there are no others.
    pub fn new<S: Into<String>>(names: impl IntoIterator<Item = S>, complete: bool) -> Self {
        Self { names: names.into_iter().map(Into::into).collect(), complete }
    }

    fn some(self, otherwise: &'static str) -> Parsed<Self> {
        if self.names.is_empty() { Err(otherwise) } else { Ok(self) }
    }
}

/// The lines of a text, but not one that may have been cut.
fn lines(output: Output<'_>) -> std::str::Lines<'_> {
    if output.whole { output.text } else { whole_lines(output.text) }.lines()
}

/// Reads lines of `name [32|64] [nopreload]`. A library for one width alone keeps it in its name.
pub(super) fn public_libraries(output: Output) -> Parsed<Names> {
    let names = lines(output).filter_map(|line| {
        let mut words = line.split_whitespace();
        let name = words.next().filter(|name| name.ends_with(".so") && !name.starts_with('#'))?;
        let width = words.find(|word| matches!(*word, "32" | "64"));
        Some(width.map_or_else(|| name.to_owned(), |width| format!("{name} {width}")))
    });
    Names::new(names, output.whole).some("lists no library")
}

/// Reads names such as `01419da9.0`, each with its folder or under a heading of `ls`.
pub(super) fn root_certificates(output: Output) -> Parsed<RootCertificates> {
    let mut roots = RootCertificates { complete: output.whole, ..RootCertificates::default() };
    let mut is_in_module = false;
    for word in lines(output).filter(|it| !it.starts_with("ls:")).flat_map(str::split_whitespace) {
        if word.contains("/cacerts") {
            is_in_module = word.contains("conscrypt/");
        }
        let name = word.rsplit('/').next().unwrap_or(word);
        let is_certificate = name.split_once('.').is_some_and(|(hash, serial)| {
            hash.len() == 8 && u32::from_str_radix(hash, 16).is_ok() && serial.parse::<u8>().is_ok()
        });
        let store = if is_in_module { &mut roots.module } else { &mut roots.system };
        store.extend(is_certificate.then(|| name.to_owned()));
    }
    let is_empty = roots.system.is_empty() && roots.module.is_empty();
    if is_empty { Err("lists no certificate") } else { Ok(roots) }
}

/// The effect factory's part of `dumpsys media.audio_flinger`. The rest names the apps that play.
pub fn effect_lines(dump: &str) -> impl Iterator<Item = &str> {
    let mut lines = dump.lines().skip_while(|line| line.trim_end() != "Libraries loaded:");
    lines.next().into_iter().chain(lines.take_while(|line| line.starts_with(' ')))
}

/// Finds the [`EFFECTS`] among the types that the effect factory has loaded.
pub(super) fn audio_effects(output: Output) -> Parsed<Names> {
    let types: Vec<&str> =
        effect_lines(output.text).filter_map(|line| line.trim().strip_prefix("TYPE: ")).collect();
    if types.is_empty() {
        return Err("lists no effect library, as with an AIDL effect HAL");
    }
    let found = EFFECTS.iter().filter(|(_, uuid)| types.contains(uuid));
    Ok(Names::new(found.map(|(name, _)| *name), output.whole))
}

/// Reads `fileencryption=contents[:names[:flags]]` of every /data line
/// (`ParseOptionsForApiLevel` in system/extras/libfscrypt).
pub(super) fn ciphers(output: Output) -> Parsed<BTreeSet<Ciphers>> {
    let flags_of_data = |line| match Vec::from_iter(str::split_whitespace(line))[..] {
        [source, "/data", _, _, flags] if !source.starts_with('#') => Some(flags),
        _ => None,
    };
    let of_flags = |flags: &str| {
        let option = |name| {
            let mut flags = flags.split(',').map(|it| it.split_once('=').unwrap_or((it, "")));
            flags.find(|(key, _)| *key == name).map(|(_, value)| value.split(':'))
        };
        let mut parts = option("fileencryption")?;
        let contents = match parts.next()? {
            "" | "software" => "aes-256-xts",
            cipher => cipher,
        };
        let usual = if contents == "adiantum" { "adiantum" } else { "aes-256-cts" };
        let names = parts.next().filter(|it| !it.is_empty()).unwrap_or(usual);
        let metadata = option("metadata_encryption").and_then(|mut parts| parts.next());
        Some(Ciphers {
            contents: contents.to_owned(),
            names: names.to_owned(),
            metadata: metadata.filter(|it| !it.is_empty()).map(str::to_owned),
        })
    };
    let found: Option<BTreeSet<_>> =
        lines(output).filter_map(flags_of_data).map(of_flags).collect();
    let found = found.ok_or("has a /data line without fileencryption")?;
    if found.is_empty() { Err("has no /data line") } else { Ok(found) }
}
