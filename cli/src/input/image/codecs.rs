// SPDX-License-Identifier: Apache-2.0

//! Reads the codecs that an image lists in `media_codecs.xml` and the files that it includes
//! (frameworks/av/media/libstagefright/xmlparser/MediaCodecsXmlParser.cpp).

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};
use conformance_audit::facts::codecs::{Codec, Codecs};

use super::Image;
use super::layout::relative_to;
use super::property_table::Value;
use crate::input::tree::split;
use crate::input::xml::{self, Element};
use crate::input::{Notes, limits};

/// From Android 10 the software codecs are listed in a module, which Google's builds rename.
const SOFTWARE_LIST: &str = ".android.media.swcodec/etc/media_codecs.xml";

/// Returns `None` if the input holds no list of codecs.
pub fn read(image: &Image, notes: &mut Notes) -> Result<Option<Codecs>> {
    let folders: &[&str] = match image.sdk {
        ..=25 => &["/system/etc"],
        26..=30 => &["/odm/etc", "/vendor/etc", "/system/etc"],
        31.. => &["/product/etc", "/odm/etc", "/vendor/etc", "/system/etc"],
    };
    let variant = |property: &str| match image.properties.get(property) {
        Value::Is(variant) => Some(variant),
        Value::Unset => Some(""),
        Value::Open => None,
    };
    let mut names = Vec::new();
    if image.sdk >= 28 {
        names.extend(["media_codecs_c2.xml", "media_codecs_performance_c2.xml"].map(String::from));
    }
    for kind in ["codecs", "codecs_performance"] {
        let property = format!("ro.media.xml_variant.{kind}");
        names.extend(variant(&property).map(|variant| format!("media_{kind}{variant}.xml")));
    }
    let found = names.iter().filter_map(|name| {
        let mut paths = folders.iter().map(|folder| format!("{folder}/{name}"));
        paths.find(|path| image.layout.exists(path))
    });
    let mut reader = Reader { image, notes, list: Codecs::default(), seen: BTreeSet::new() };
    reader.list.complete = true;
    let software = image.layout.files().find(|path| path.ends_with(SOFTWARE_LIST));
    for path in software.map(String::from).into_iter().chain(found) {
        if image.layout.exists(&path) {
            reader.read(&path, 0)?;
        }
    }
    if variant("ro.media.xml_variant.codecs").is_none() {
        let shared = shared_by_every_list(image, folders, &mut reader)?;
        reader.list.codecs.extend(shared);
        reader.list.complete = false;
    }
    // Makers pick another list at run time, by chip. From Android 9, code adds Codec2 components.
    let mut beside = folders.iter().flat_map(|folder| image.layout.files_in(folder));
    let has_other_lists = beside.any(|path| is_alternative(path) && !reader.seen.contains(path));
    let mut list = reader.list;
    list.complete &= image.sdk < 28 && image.has_vendor && !has_other_lists;
    if has_other_lists {
        forget_limits(&mut list);
    }
    Ok((!list.codecs.is_empty()).then_some(list))
}

/// Where the variant is chosen as the device boots: the codecs that it has whichever it is.
fn shared_by_every_list(
    image: &Image,
    folders: &[&str],
    so_far: &mut Reader,
) -> Result<Vec<Codec>> {
    let is_list = |path: &&str| split(path).1 == "media_codecs.xml" || is_alternative(path);
    let paths = folders.iter().flat_map(|folder| image.layout.files_in(folder));
    let mut shared: Option<Codecs> = None;
    for path in paths.filter(is_list).filter(|path| !so_far.seen.contains(*path)) {
        if image.layout.read(path)?.is_some_and(|text| text.contains("<Included")) {
            continue;
        }
        let (list, seen) = (Codecs::default(), BTreeSet::new());
        let mut reader = Reader { image, notes: so_far.notes, list, seen };
        reader.read(path, 0)?;
        let offered: BTreeSet<_> = reader.list.codecs.iter().map(identity).collect();
        match &mut shared {
            Some(shared) => shared.codecs.retain(|codec| offered.contains(&identity(codec))),
            None => shared = Some(reader.list),
        }
    }
    let mut shared = shared.unwrap_or_default();
    forget_limits(&mut shared);
    Ok(shared.codecs)
}

/// What two chips' codecs must share to stand for each other. Their names differ.
fn identity(codec: &Codec) -> (String, bool, Option<bool>) {
    (codec.media_type.clone(), codec.encoder, codec.hardware)
}

fn is_alternative(path: &str) -> bool {
    let name = split(path).1;
    let shared = ["google", "performance", "shaping"];
    name.starts_with("media_codecs_") && !shared.iter().any(|word| name.contains(word))
}

/// Keeps only which codecs there are: the list for another chip gives them other limits.
fn forget_limits(list: &mut Codecs) {
    for codec in list.codecs.iter_mut().filter(|codec| codec.hardware != Some(false)) {
        let Codec { name, media_type, encoder, .. } = std::mem::take(codec);
        *codec = Codec { name, media_type, encoder, ..Codec::default() };
    }
}

struct Reader<'a> {
    image: &'a Image<'a>,
    notes: &'a mut Notes,
    list: Codecs,
    seen: BTreeSet<String>,
}

impl Reader<'_> {
    fn read(&mut self, path: &str, depth: usize) -> Result<()> {
        let limit = limits::REFERENCES;
        ensure!(depth <= limit, "{path}: includes nest too deeply: the limit is {limit}");
        if !self.seen.insert(path.to_owned()) {
            return Ok(());
        }
        let Some(text) = self.image.layout.read(path)? else {
            self.list.complete = false;
            return Ok(());
        };
        let document = xml::parse(&text).with_context(|| path.to_owned())?;
        if let Some(fault) = document.fault {
            self.notes.push(format!("{path}: {fault}"));
            self.list.complete = false;
        }
        self.visit(&document.root, None, path, depth)
    }

    /// `encoder` is what the enclosing section holds.
    fn visit(
        &mut self,
        element: &Element,
        encoder: Option<bool>,
        path: &str,
        depth: usize,
    ) -> Result<()> {
        let encoder = match (element.name.as_str(), encoder) {
            ("Decoders", _) => Some(false),
            ("Encoders", _) => Some(true),
            ("MediaCodec", Some(encoder)) => return self.add(element, encoder),
            ("MediaCodec", None) => {
                self.list.complete = false;
                return Ok(());
            }
            ("Include", _) => {
                // Android takes only a plain name, in the same folder.
                match element.attribute("href").filter(|name| !name.contains('/')) {
                    Some(name) => self.read(&relative_to(path, name), depth + 1)?,
                    None => self.list.complete = false,
                }
                return Ok(());
            }
            _ => encoder,
        };
        element.children.iter().try_for_each(|child| self.visit(child, encoder, path, depth))
    }

    fn add(&mut self, element: &Element, encoder: bool) -> Result<()> {
        const MAX_CODECS: usize = 4096;
        let Some(name) = element.attribute("name") else { return Ok(()) };
        let codecs = &mut self.list.codecs;
        if element.attribute("enabled") == Some("false") {
            codecs.retain(|codec| codec.name != name);
            return Ok(());
        }
        // A module serves several releases, and a domain, such as tv, is off unless a maker says so.
        let least = element.attribute("minsdk").and_then(|it| it.parse::<u32>().ok());
        if least > Some(self.image.sdk) || element.attribute("domain").is_some() {
            self.list.complete = false;
            return Ok(());
        }
        let own = element.attribute("type").map(|media_type| (media_type, element));
        let nested = element.all("Type").filter_map(|it| Some((it.attribute("name")?, it)));
        for (media_type, details) in own.into_iter().chain(nested) {
            let is_same = |codec: &Codec| codec.name == name && codec.media_type == media_type;
            if !codecs.iter().any(is_same) && element.attribute("update") != Some("true") {
                ensure!(codecs.len() < MAX_CODECS, "too many codecs: the limit is {MAX_CODECS}");
                let is_software =
                    name.starts_with("OMX.google.") || name.starts_with("c2.android.");
                codecs.push(Codec {
                    name: name.to_owned(),
                    media_type: media_type.to_owned(),
                    encoder,
                    hardware: is_software.then_some(false),
                    ..Codec::default()
                });
            }
            if let Some(codec) = codecs.iter_mut().find(|codec| is_same(codec)) {
                details.children.iter().for_each(|detail| set_detail(codec, detail));
            }
        }
        Ok(())
    }
}

/// Names a limit as the parser does for `MediaCodecInfo`. Limits inside a `Variant` depend on the
/// device, and are left unknown.
fn set_detail(codec: &mut Codec, detail: &Element) {
    let Some(name) = detail.attribute("name") else { return };
    let get = |key| detail.attribute(key);
    match (detail.name.as_str(), get("min"), get("max")) {
        ("Feature", ..) => codec.set_detail(&format!("feature-{name}"), "1"),
        ("Limit", Some(min), Some(max)) => {
            codec.set_detail(&format!("{name}-range"), &format!("{min}-{max}"));
        }
        ("Limit", None, Some(max)) => codec.set_detail(&format!("max-{name}"), max),
        ("Limit", ..) => {
            let is_range = !matches!(name, "block-size" | "alignment");
            match (get("range"), get("ranges"), get("value")) {
                (Some(range), ..) => codec.set_detail(&format!("{name}-range"), range),
                (_, Some(ranges), _) => codec.set_detail(&format!("{name}-ranges"), ranges),
                (.., Some(value)) if is_range => codec.set_detail(&format!("{name}-range"), value),
                (.., Some(value)) => codec.set_detail(name, value),
                _ => {}
            }
        }
        _ => {}
    }
}
