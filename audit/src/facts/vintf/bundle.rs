// SPDX-License-Identifier: Apache-2.0

//! Which files make up the evidence of [`super::Vintf`], and how they stand in one text.

use std::collections::{BTreeMap, BTreeSet};

use super::SKU_PROPERTIES;
use crate::evidence::END_MARK;
use crate::text;

const MANIFEST_FOLDERS: [&str; 5] = [
    "/vendor/etc/vintf",
    "/vendor/etc/vintf/manifest",
    "/odm/etc/vintf",
    "/odm/etc/vintf/manifest",
    "/odm/etc",
];
/// Where Android 8 keeps its only manifest.
const OLD_MANIFEST: &str = "/vendor/manifest.xml";
const APEX_LIST: &str = "/apex/apex-info-list.xml";
const SCRIPT_FOLDERS: [&str; 3] = ["/vendor/etc/init", "/vendor/etc/init/hw", "/odm/etc/init"];
/// The lines of init's scripts that are kept. All scripts share the heading of the first folder.
const SCRIPT_WORDS: [&str; 3] = ["service", "interface", "oneshot"];
/// Before Android 13 no HAL came in an APEX.
const FIRST_SDK_WITH_HAL_APEX: u32 = 33;

/// The SKU property and value under which a manifest is read, if it is a SKU's.
pub fn sku_of(path: &str) -> Option<(&'static str, &str)> {
    let (folder, name) = path.rsplit_once('/')?;
    let property = match folder {
        "/vendor/etc/vintf" => SKU_PROPERTIES[0],
        "/odm/etc/vintf" | "/odm/etc" => SKU_PROPERTIES[1],
        _ => return None,
    };
    Some((property, name.strip_prefix("manifest_")?.strip_suffix(".xml")?))
}

/// Whether this is a fragment of a partition's manifest, its own or in an APEX that is unpacked.
pub(super) fn is_fragment(path: &str, partition: &str) -> bool {
    match path.splitn(8, '/').collect::<Vec<_>>()[..] {
        ["", its, "etc", "vintf", "manifest", name]
        | ["", its, "apex", _, "etc", "vintf", name] => its == partition && name.ends_with(".xml"),
        _ => false,
    }
}

/// Whether libvintf may read this path as a part of the device manifest.
pub fn is_manifest(path: &str) -> bool {
    let (folder, name) = path.rsplit_once('/').unwrap_or_default();
    let is_named = name.starts_with("manifest");
    path == OLD_MANIFEST
        || ["vendor", "odm"].iter().any(|it| is_fragment(path, it))
        || MANIFEST_FOLDERS.contains(&folder) && is_named && name.ends_with(".xml")
}

/// Whether this is a vendor's APEX, and not of a kind that declares no feature and no audited HAL.
pub fn is_hal_apex(path: &str) -> bool {
    let (folder, name) = path.rsplit_once('/').unwrap_or_default();
    matches!(folder, "/vendor/apex" | "/odm/apex")
        && !["vndk", "widevine", "oemcrypto", ".cas."].iter().any(|kind| name.contains(kind))
}

/// Collects the evidence from a device's files. `list` gives the names in a folder, and `read` a
/// file's bytes, or `None` if it cannot.
pub fn gather(
    mut list: impl FnMut(&str) -> Vec<String>,
    mut read: impl FnMut(&str) -> Option<Vec<u8>>,
) -> String {
    let mut paths_in = |folders: &[&str]| {
        let mut paths = Vec::new();
        for folder in folders {
            paths.extend(list(folder).into_iter().map(|name| format!("{folder}/{name}")));
        }
        paths
    };
    let mut text_of = |path: &str| read(path).map(|bytes| text::decode(&bytes).into_owned());
    let mut bundle = String::new();
    let mut add = |path: &str, text: &str| bundle += &format!("==> {path} <==\n{text}\n");
    for path in paths_in(&MANIFEST_FOLDERS).iter().filter(|path| is_manifest(path)) {
        add(path, &text_of(path).unwrap_or_default());
    }
    for path in [OLD_MANIFEST, APEX_LIST] {
        text_of(path).into_iter().for_each(|text| add(path, &text));
    }
    let mut scripts = Some(String::new());
    for path in paths_in(&SCRIPT_FOLDERS).iter().filter(|path| path.ends_with(".rc")) {
        scripts = scripts.zip(text_of(path)).map(|(mut kept, script)| {
            let is_kept = |line: &&str| SCRIPT_WORDS.contains(&first_word(line));
            kept.extend(script.lines().filter(is_kept).flat_map(|line| [line, "\n"]));
            kept
        });
    }
    scripts.into_iter().for_each(|scripts| add(SCRIPT_FOLDERS[0], &scripts));
    bundle
}

/// What prints the same evidence in a device's shell.
pub fn shell_command() -> String {
    let pattern = |folder: &str| {
        format!("{folder}/{}*.xml", if folder.ends_with("/manifest") { "" } else { "manifest" })
    };
    let manifests = MANIFEST_FOLDERS.map(pattern).join(" ");
    let scripts = SCRIPT_FOLDERS.map(|folder| format!("{folder}/*.rc")).join(" ");
    format!(
        "for m in {manifests} {OLD_MANIFEST} {APEX_LIST}; do \
         if [ -f \"$m\" ]; then echo \"==> $m <==\"; cat \"$m\"; echo; fi; done; \
         echo '==> {} <=='; grep -shE '^[[:space:]]*({})' {scripts}; echo '{END_MARK}'",
        SCRIPT_FOLDERS[0],
        SCRIPT_WORDS.join("|"),
    )
}

/// Each file's text, by its path.
pub(super) fn files(bundle: &str) -> BTreeMap<&str, Option<&str>> {
    /// A device has some hundred, and each override looks through all that came before.
    const MAX_FILES: usize = 1024;
    let sections = bundle.split("==> ").skip(1).filter_map(|section| section.split_once(" <=="));
    sections.take(MAX_FILES).map(|(path, text)| (path, Some(text))).collect()
}

pub(super) fn may_have_hal_apex(files: &BTreeMap<&str, Option<&str>>, sdk: Option<u32>) -> bool {
    match files.get(APEX_LIST).copied().flatten().filter(|list| list.contains("</apex-info-list>"))
    {
        Some(list) => list.split('"').any(is_hal_apex),
        None => sdk.is_none_or(|sdk| sdk >= FIRST_SDK_WITH_HAL_APEX),
    }
}

fn first_word(line: &str) -> &str {
    line.split_ascii_whitespace().next().unwrap_or("")
}

/// The `interface aidl` names of the `oneshot` services. init restarts any other that exits.
pub(super) fn on_demand(files: &BTreeMap<&str, Option<&str>>) -> Option<BTreeSet<String>> {
    let lines: Vec<&str> = (*files.get(SCRIPT_FOLDERS[0])?)?.lines().collect();
    lines.iter().find(|line| first_word(line) == "service")?;
    let services = lines.split(|line| first_word(line) == "service");
    let lazy = services.filter(|lines| lines.iter().any(|line| first_word(line) == "oneshot"));
    let name = |line: &&str| match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
        ["interface", "aidl", name, ..] => Some(name.to_owned()),
        _ => None,
    };
    Some(lazy.flatten().filter_map(name).collect())
}
