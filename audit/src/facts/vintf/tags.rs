// SPDX-License-Identifier: Apache-2.0

//! Reads one VINTF manifest (libvintf's parse_xml.cpp).
//!
//! A manifest is plain elements and attributes, with no entity that matters, so a scan of its tags
//! keeps an XML crate out of the device's binary.

use super::{Declared, Format};

/// A manifest nests four deep.
const MAX_DEPTH: usize = 16;
/// Real HALs have a few versions and a few dozen instances, and the two multiply.
const MAX_VERSIONS: usize = 8;
/// Real manifests have a few hundred.
const MAX_HALS: usize = 1024;
/// Real names have under 100 bytes, and each is copied for every instance.
const MAX_NAME_BYTES: usize = 256;

/// Major and minor.
type Version = (u32, u32);

#[derive(Default)]
pub(super) struct Document<'a> {
    pub target_level: Option<u32>,
    pub hals: Vec<Hal<'a>>,
    /// Why it could not be read to its end.
    pub fault: Option<&'static str>,
}

/// A `<hal>` element.
pub(super) struct Hal<'a> {
    pub package: &'a str,
    pub is_override: bool,
    format: Format,
    versions: Vec<Version>,
    /// Interface and instance, with the version if they came as an `<fqname>` that has one.
    instances: Vec<(&'a str, &'a str, Option<Version>)>,
}

impl Hal<'_> {
    /// An override with nothing in it switches the HAL off.
    pub fn is_empty(&self) -> bool {
        self.versions.is_empty() && self.instances.is_empty()
    }

    /// Whether this, as an override, removes an earlier declaration.
    pub fn replaces(&self, earlier: &Declared) -> bool {
        let has_its_version = self.format == Format::Aidl
            || self.versions.iter().any(|(major, _)| *major == earlier.version.0);
        earlier.package() == self.package
            && (self.is_empty() || earlier.format == self.format && has_its_version)
    }

    pub fn instances(&self) -> Vec<Declared> {
        let declared = |name, version| Declared { name, format: self.format, version };
        let usual = if self.versions.is_empty() { &[(1, 0)] } else { &self.versions[..] };
        let mut all = Vec::new();
        for (interface, instance, own) in &self.instances {
            let versions = own.as_ref().map_or(usual, std::slice::from_ref);
            let name = format!("{}.{interface}/{instance}", self.package);
            all.extend(versions.iter().map(|version| declared(name.clone(), *version)));
        }
        if self.instances.iter().all(|(.., own)| own.is_some()) {
            all.extend(self.versions.iter().map(|it| declared(self.package.to_owned(), *it)));
        }
        all
    }
}

/// Reads `1.2` or `3`.
pub(super) fn version(text: &str) -> Option<Version> {
    let (major, minor) = text.split_once('.').unwrap_or((text, "0"));
    Some((major.parse().ok()?, minor.parse().ok()?))
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    let mut rest = tag;
    loop {
        let (before, after) = rest.split_once('=')?;
        let after = after.trim_start();
        let quote = after.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
        let (value, following) = after[1..].split_once(quote)?;
        if before.split_ascii_whitespace().next_back() == Some(name) {
            return Some(value);
        }
        rest = following;
    }
}

pub(super) fn manifest(text: &str) -> Document<'_> {
    let mut document = Document::default();
    document.fault = read(text, &mut document).err();
    // One that was cut may lack its name or its instances, and must not switch anything off.
    document.hals.truncate(document.hals.len().saturating_sub(document.fault.is_some().into()));
    document.hals.retain(|hal| !hal.package.is_empty());
    document
}

fn read<'a>(mut rest: &'a str, document: &mut Document<'a>) -> Result<(), &'static str> {
    const CUT: &str = "the XML is cut off";
    const MALFORMED: &str = "the XML is malformed";
    let (mut open, mut interface, mut content) = (Vec::new(), "", "");
    while let Some((before, after)) = rest.split_once('<') {
        content = Some(before.trim()).filter(|text| !text.is_empty()).unwrap_or(content);
        let end = if after.starts_with("!--") { "-->" } else { ">" };
        let (tag, following) = after.split_once(end).ok_or(CUT)?;
        rest = following;
        if tag.starts_with(['!', '?']) {
            continue;
        }
        if let Some(name) = tag.strip_prefix('/') {
            if let (["manifest", "hal", path @ ..], Some(hal)) =
                (&open[..], document.hals.last_mut())
            {
                close(hal, path, content, &mut interface).ok_or(MALFORMED)?;
            }
            open.pop().filter(|opened| *opened == name.trim()).ok_or(MALFORMED)?;
        } else {
            let name = tag.split(|c: char| c.is_whitespace() || c == '/').next().unwrap_or("");
            begin(document, &open, name, tag)?;
            open.extend((!tag.ends_with('/')).then_some(name));
        }
        content = "";
        if open.is_empty() {
            return Ok(());
        }
    }
    Err(if open.is_empty() { "it holds no XML" } else { CUT })
}

fn begin(
    document: &mut Document,
    open: &[&str],
    name: &str,
    tag: &str,
) -> Result<(), &'static str> {
    match (open, name) {
        ([], "manifest") if attribute(tag, "type") != Some("framework") => {
            document.target_level = attribute(tag, "target-level").and_then(|it| it.parse().ok());
        }
        ([], _) => return Err("it is no device manifest"),
        _ if open.len() == MAX_DEPTH || document.hals.len() > MAX_HALS => {
            return Err("it is past the limit of 16 levels or 1,024 HALs");
        }
        ([_], "hal") => document.hals.push(Hal {
            package: "",
            is_override: attribute(tag, "override") == Some("true"),
            format: match attribute(tag, "format") {
                None | Some("hidl") => Format::Hidl,
                Some("aidl") => Format::Aidl,
                Some(_) => Format::Native,
            },
            versions: vec![],
            instances: vec![],
        }),
        _ => {}
    }
    Ok(())
}

/// Takes the `content` of the element at `path` within a `<hal>`.
fn close<'a>(
    hal: &mut Hal<'a>,
    path: &[&str],
    content: &'a str,
    interface: &mut &'a str,
) -> Option<()> {
    match path {
        _ if content.len() > MAX_NAME_BYTES => return None,
        ["name"] => hal.package = content,
        ["version"] if hal.versions.len() == MAX_VERSIONS => return None,
        ["version"] => hal.versions.push(version(content)?),
        ["interface", "name"] => *interface = content,
        ["interface", "instance"] => hal.instances.push((interface, content, None)),
        ["fqname"] => {
            let (own, name) = match content.split_once("::") {
                Some((own, name)) => (Some(version(own.rsplit('@').next()?)?), name),
                None => (None, content),
            };
            let (interface, instance) = name.split_once('/')?;
            hal.instances.push((interface, instance, own));
        }
        _ => {}
    }
    Some(())
}
