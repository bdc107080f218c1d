// SPDX-License-Identifier: Apache-2.0

//! Reads the small files that say what an image offers: public libraries, ciphers, root
//! certificates and audio effects.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::Fact;
use conformance_audit::facts::contents::{EFFECTS, Names, SYSTEM_ROOTS};

use super::Image;
use super::fstab::is_fstab;
use crate::input::tree::split;
use crate::input::xml;

const PUBLIC_LIBRARIES: &str = "/system/etc/public.libraries.txt";

/// Adds the files that a device shows in the same form.
pub fn add(image: &Image, evidence: &mut Evidence) -> Result<()> {
    let layout = &image.layout;
    let mut put = |kind, origin: &str, text: Option<String>| match text {
        Some(text) => evidence.insert(kind, Item::new(origin, text).whole()),
        None => evidence.set_missing(kind, format!("the input lacks {origin}")),
    };
    put(Kind::PublicLibraries, PUBLIC_LIBRARIES, layout.read(PUBLIC_LIBRARIES)?);

    let fstabs = layout.files().filter(|path| is_fstab(path)).map(|path| layout.read(path));
    let fstabs = fstabs.collect::<Result<Option<Vec<String>>>>()?.filter(|it| !it.is_empty());
    put(Kind::Fstab, "the image's fstab files", fstabs.map(|it| it.join("\n")));

    // From Android 14 the store that counts is the Conscrypt module's.
    let in_store = |path: &&str| {
        let folder = split(path).0;
        folder == SYSTEM_ROOTS || folder.ends_with("conscrypt/cacerts")
    };
    let names = Vec::from_iter(layout.files().filter(in_store));
    let is_whole = !names.is_empty() && layout.is_listed_past(SYSTEM_ROOTS);
    put(Kind::RootCertificates, SYSTEM_ROOTS, is_whole.then(|| names.join("\n")));
    Ok(())
}

/// The effects that every configuration of the vendor's has. Their names are only a convention, so
/// none is proven absent.
pub fn audio_effects(image: &Image) -> Result<Fact<Names>> {
    let is_config =
        |path: &&str| matches!(split(path).1, "audio_effects.xml" | "audio_effects_config.xml");
    let (vendors, others): (Vec<&str>, Vec<&str>) = (image.layout.files().filter(is_config))
        .partition(|path| path.starts_with("/vendor/") || path.starts_with("/odm/"));
    let paths = if vendors.is_empty() && image.has_vendor { others } else { vendors };
    if paths.is_empty() {
        return Ok(Fact::unknown("the input lacks the vendor's audio_effects.xml"));
    }
    let mut shared = BTreeSet::from(EFFECTS.map(|(name, _)| name));
    for path in paths {
        let Some(text) = image.layout.read(path)? else {
            return Ok(Fact::unknown(format!("the input leaves out {path}")));
        };
        let root = xml::parse(&text).with_context(|| path.to_owned())?.root;
        let effects = Vec::from_iter(root.all("effects").flat_map(|it| &it.children));
        shared.retain(|name| effects.iter().any(|effect| effect.attribute("name") == Some(name)));
    }
    Ok(Fact::known(Names::new(shared, false), "the image's audio_effects.xml"))
}
