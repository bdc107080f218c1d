// SPDX-License-Identifier: Apache-2.0

//! Sets privileged apps against their allowlists, as the package manager does at boot
//! (`checkPrivilegedPermissionAllowlist` in PermissionManagerServiceImpl.java).

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use conformance_audit::facts::Fact;
use conformance_audit::facts::apps::{PrivilegedApps, Unlisted};

use super::{App, FRAMEWORK, Place, place};
use crate::input::image::Image;
use crate::input::image::features::{Applies, applies, is_configuration};
use crate::input::xml::{self, Element};

const PRIVILEGED_FLAG: u32 = 0x10;
/// The old name for signature|privileged.
const SIGNATURE_OR_SYSTEM: u32 = 3;

/// The privileged permissions that a manifest defines. One behind a flag may not exist.
pub fn defined(manifest: &Element) -> BTreeSet<String> {
    let is_privileged = |element: &&Element| {
        let level = element.attribute("protectionLevel").and_then(|it| it.parse::<u32>().ok());
        level.is_some_and(|level| level & PRIVILEGED_FLAG != 0 || level == SIGNATURE_OR_SYSTEM)
            && element.attribute("featureFlag").is_none()
    };
    let names = manifest.all("permission").filter(is_privileged);
    names.filter_map(|it| it.attribute("name")).map(String::from).collect()
}

/// The permissions that a manifest surely requests in this release.
pub fn requested(manifest: &Element, sdk: u32) -> BTreeSet<String> {
    let is_sure = |element: &&Element| {
        let holds = |(key, value): &(String, String)| match key.as_str() {
            "maxSdkVersion" => value.parse().is_ok_and(|most: u32| sdk <= most),
            "minSdkVersion" => value.parse().is_ok_and(|least: u32| least <= sdk),
            "requiredFeature" | "requiredNotFeature" | "featureFlag" => false,
            _ => true,
        };
        let tags = ["uses-permission", "uses-permission-sdk-23", "uses-permission-sdk-m"];
        tags.contains(&element.name.as_str())
            && element.children.is_empty()
            && element.attributes.iter().all(holds)
    };
    let names = manifest.children.iter().filter(is_sure);
    names.filter_map(|it| it.attribute("name")).map(String::from).collect()
}

/// A partition, and perhaps an APEX in it.
type Scope<'a> = (&'a str, Option<&'a str>);

/// Whose lists count for a path. Vendor and odm share theirs.
fn scope(path: &str) -> Scope<'_> {
    match path.split('/').collect::<Vec<_>>()[..] {
        ["", partition, ref rest @ ..] => {
            let apex = if let ["apex", name, _, ..] = rest { Some(*name) } else { None };
            (if partition == "odm" { "vendor" } else { partition }, apex)
        }
        _ => ("", None),
    }
}

#[derive(Default)]
struct Lists<'a> {
    /// By scope and package: each permission that is granted or denied, and how surely.
    settled: BTreeMap<Scope<'a>, BTreeMap<String, BTreeMap<String, Applies>>>,
    /// For a partition, a list that could not be read.
    unread: BTreeMap<&'a str, &'a str>,
}

impl<'a> Lists<'a> {
    fn read(image: &'a Image) -> Result<Self> {
        let mut lists = Self::default();
        let files = image.layout.files().map(|path| (path, applies(image, path)));
        for (path, applies) in files.filter(|(_, applies)| *applies != Applies::No) {
            let text = image.layout.read(path)?;
            if text.as_ref().is_some_and(|text| !text.contains("privapp-permissions")) {
                continue;
            }
            let document = text.map(|it| xml::parse(&it)).transpose().context(path.to_owned())?;
            let Some(document) = document.filter(|document| document.fault.is_none()) else {
                lists.unread.insert(scope(path).0, path);
                continue;
            };
            for list in document
                .root
                .all("privapp-permissions")
                .filter(|_| is_configuration(&document.root))
            {
                let entries = list.all("permission").chain(list.all("deny-permission"));
                let package = list.attribute("package").unwrap_or_default().to_owned();
                let settled = lists.settled.entry(scope(path)).or_default();
                let settled = settled.entry(package).or_default();
                for name in entries.filter_map(|it| it.attribute("name")) {
                    let surest = settled.entry(name.to_owned()).or_default();
                    *surest = applies.max(*surest);
                }
            }
        }
        Ok(lists)
    }

    fn settles(&self, app: &App, permission: &str) -> Applies {
        let (partition, apex) = scope(&app.path);
        let in_scope =
            |scope| self.settled.get(&scope)?.get(&app.package)?.get(permission).copied();
        in_scope((partition, None)).max(in_scope((partition, apex))).unwrap_or_default()
    }
}

/// `unread` has the APKs and APEXes that could not be read.
pub fn check(image: &Image, apps: &[App], unread: &[String]) -> Result<Fact<PrivilegedApps>> {
    // Which permissions are privileged changes with each release and maker, so no list is built in.
    let Some(platform) = apps.iter().find(|app| app.path == FRAMEWORK) else {
        let reason = format!("the input lacks {FRAMEWORK}, which says what is privileged");
        return Ok(Fact::unknown(reason));
    };
    let lists = Lists::read(image)?;
    let mut result = PrivilegedApps::default();
    let could_be_privileged = |it: &&String| place(it) == Place::Privileged || !it.contains(".apk");
    result.gap = super::gap(unread.iter().filter(could_be_privileged));

    let mut by_package = BTreeMap::<&str, Vec<Unlisted>>::new();
    let is_checked = |app: &&App| place(&app.path) == Place::Privileged && !app.is_split;
    for app in apps.iter().filter(is_checked).filter(|app| app.package != platform.package) {
        let mut unlisted = Unlisted::default();
        unlisted.package = app.package.clone();
        unlisted.partition = scope(&app.path).0.to_owned();
        for permission in app.requested.intersection(&platform.defined) {
            match lists.settles(app, permission) {
                Applies::Yes => {}
                Applies::Maybe => {
                    let package = &app.package;
                    result.gap =
                        Some(format!("{package} is listed only for a SKU or in a subfolder"));
                }
                Applies::No => unlisted.permissions.push(permission.clone()),
            }
        }
        if let Some(list) = lists.unread.get(scope(&app.path).0)
            && !unlisted.permissions.is_empty()
        {
            result.gap = Some(format!("{list} could not be read"));
            unlisted.permissions.clear();
        }
        by_package.entry(&app.package).or_default().push(unlisted);
    }
    // Of several APKs of one package, the device uses one.
    for (package, mut copies) in by_package {
        match copies.iter().filter(|copy| !copy.permissions.is_empty()).count() {
            0 => result.checked += 1,
            count if count == copies.len() => result.unlisted.extend(copies.pop()),
            _ => result.gap = Some(format!("only some of the APKs of {package} are")),
        }
    }
    Ok(Fact::known(result, "the image's APKs and allowlists"))
}
