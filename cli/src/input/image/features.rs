// SPDX-License-Identifier: Apache-2.0

//! Works out an image's features as the framework would at boot (SystemConfig.java, and
//! PackageManagerService.java before Android 5.0).

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use conformance_audit::facts::vintf::is_hal_apex;

use super::Image;
use super::property_table::Value;
use super::sku::{HARDWARE_SKU, PRODUCT_SKU, VENDOR_SKU};
use crate::input::tree::split;
use crate::input::{Notes, xml};

/// Features that the framework adds if the running kernel or storage allows, by first SDK level.
const ADDED_AT_RUN_TIME: [(u32, &str); 8] = [
    (24, "android.software.file_based_encryption"),
    (24, "android.software.securely_removes_users"),
    (28, "android.software.adoptable_storage"),
    (29, "android.software.ipsec_tunnels"),
    (30, "android.software.incremental_delivery"),
    (33, "android.software.erofs"),
    (33, "android.software.erofs_legacy"),
    (34, "android.software.ipsec_tunnel_migration"),
];

#[derive(Default)]
pub struct Features {
    /// Names and versions.
    pub declared: BTreeMap<String, u32>,
    /// What some devices with this image have, and others lack or have in another version.
    pub open: BTreeSet<String>,
    /// Why there may be more.
    pub gap: Option<String>,
}

/// Whether the device reads a file, or heeds a line of it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Applies {
    #[default]
    No,
    Maybe,
    Yes,
}

/// The SKU property that picks a partition's `sku_` folder, and the first SDK level sure to.
fn sku_property(partition: &str) -> Option<(&'static str, u32)> {
    match partition {
        "odm" => Some((HARDWARE_SKU, 29)),
        "vendor" => Some((VENDOR_SKU, 30)),
        "product" => Some((PRODUCT_SKU, 33)),
        _ => None,
    }
}

/// The SKU property and value under which a file is read, if it is in a `sku_` folder.
pub fn sku_of(path: &str) -> Option<(&'static str, &str)> {
    match path.split('/').collect::<Vec<_>>()[..] {
        ["", partition, "etc", "permissions" | "sysconfig", folder, _] => {
            Some((sku_property(partition)?.0, folder.strip_prefix("sku_")?))
        }
        _ => None,
    }
}

/// Whether the device's `SystemConfig` reads a file.
pub fn applies(image: &Image, path: &str) -> Applies {
    let names: Vec<&str> = path.split('/').skip(1).collect();
    let is_config = |name: &&str| matches!(*name, "permissions" | "sysconfig");
    if !path.ends_with(".xml") || !names.iter().any(is_config) {
        return Applies::No;
    }
    // Makers patch the framework to read further folders, so no such file is surely unread.
    let from = |first_sdk| if image.sdk >= first_sdk { Applies::Yes } else { Applies::Maybe };
    if let Some((property, value)) = sku_of(path) {
        let first_sdk = names.first().and_then(|it| sku_property(it)).map_or(0, |it| it.1);
        return match image.sku(property) {
            Some(chosen) if chosen == value => from(first_sdk),
            Some(_) => Applies::No,
            None => Applies::Maybe,
        };
    }
    match names[..] {
        ["system", "etc", "permissions", _] => Applies::Yes,
        ["system" | "oem", "etc", "permissions" | "sysconfig", _] => from(21),
        ["vendor" | "odm", "etc", "permissions" | "sysconfig", _] => from(26),
        ["product", "etc", "permissions" | "sysconfig", _] => from(28),
        ["product_services", "etc", "permissions" | "sysconfig", _] => from(29),
        ["system_ext", "etc", "permissions" | "sysconfig", _] => from(30),
        [_, "apex", _, "etc", "permissions", _] => from(33),
        _ => Applies::Maybe,
    }
}

/// `SystemConfig` skips a file with any other root.
pub fn is_configuration(root: &xml::Element) -> bool {
    matches!(root.name.as_str(), "permissions" | "config")
}

pub fn read(image: &Image, notes: &mut Notes) -> Result<Features> {
    let low_ram = match image.properties.get("ro.config.low_ram") {
        Value::Is("true") => Applies::Yes,
        Value::Open => Applies::Maybe,
        Value::Unset if !image.has_vendor => Applies::Maybe,
        _ => Applies::No,
    };
    let mut found = Found { low_ram, sdk: image.sdk, ..Found::default() };
    for path in image.layout.files() {
        if is_hal_apex(path) && image.sdk >= 31 {
            found.gap =
                Some(format!("the input lacks a readable {path}, which can declare features"));
        }
        let applies = applies(image, path);
        if applies == Applies::No {
            continue;
        }
        let Some(text) = image.layout.read(path)? else {
            found.allow_for_unread(path);
            continue;
        };
        let document = xml::parse(&text).with_context(|| path.to_owned())?;
        found.read(&document.root, applies);
        if let Some(fault) = document.fault {
            notes.push(format!("{path}: {fault}"));
            found.gap = Some(format!("{path} could not be read to its end"));
        }
    }
    found.gap = image.gap().or(found.gap);
    if !image.has_vendor {
        found.gap = Some("the input has no vendor partition".to_owned());
    }
    // Every build has platform.xml there, so the input is only a part of the image.
    if image.layout.files_in("/system/etc/permissions").next().is_none() {
        found.gap = Some("the input lacks /system/etc/permissions".to_owned());
    }
    found.add_those_of_the_framework(image);
    Ok(found.settle())
}

#[derive(Default)]
struct Found {
    sdk: u32,
    low_ram: Applies,
    sure: BTreeMap<String, u32>,
    possible: BTreeMap<String, u32>,
    removed: BTreeMap<String, Applies>,
    gap: Option<String>,
}

impl Found {
    fn add(&mut self, name: &str, version: u32, applies: Applies) {
        let list = match applies {
            Applies::Yes => &mut self.sure,
            Applies::Maybe => &mut self.possible,
            Applies::No => return,
        };
        let highest = list.entry(name.to_owned()).or_default();
        *highest = version.max(*highest);
    }

    fn read(&mut self, root: &xml::Element, file: Applies) {
        if !is_configuration(root) {
            return;
        }
        let since_lollipop = if self.sdk >= 21 { Applies::Yes } else { Applies::No };
        for element in &root.children {
            let Some(name) = element.attribute("name") else { continue };
            // A maker's own attribute is a condition that only the maker's framework knows.
            let is_plain = (element.attributes.iter())
                .all(|(key, _)| matches!(key.as_str(), "name" | "version" | "notLowRam"));
            let mut applies = if is_plain { file } else { Applies::Maybe };
            if element.name == "feature" {
                if element.attribute("notLowRam") == Some("true") {
                    applies = applies.min(self.low_ram.min(since_lollipop).negated());
                }
                let version = element.attribute("version").and_then(|it| it.parse().ok());
                self.add(name, version.unwrap_or(0), applies);
            } else if element.name == "unavailable-feature" {
                let removed = self.removed.entry(name.to_owned()).or_insert(Applies::No);
                *removed = applies.min(since_lollipop).max(*removed);
            }
        }
    }

    /// Allows for a file that the image has and the input does not. Most files in these folders
    /// grant permissions or name libraries. Those that declare features are named for it.
    fn allow_for_unread(&mut self, path: &str) {
        let name = split(path).1;
        let is_platform = ["android.hardware.", "android.software."].map(|it| name.starts_with(it));
        let is_bundle = name.contains("feature") || name.contains("_hardware");
        if is_platform.contains(&true) || is_bundle && !name.starts_with("com.") {
            self.gap = Some(format!("the input leaves out {path}"));
        }
    }

    fn add_those_of_the_framework(&mut self, image: &Image) {
        if self.sdk >= 27 {
            self.add("android.hardware.ram.low", 0, self.low_ram);
            self.add("android.hardware.ram.normal", 0, self.low_ram.negated());
        }
        if self.sdk >= 30 {
            self.add("android.software.app_enumeration", 0, Applies::Yes);
        }
        if self.sdk >= 31 && image.properties.number("ro.product.first_api_level") >= Some(29) {
            self.add("android.software.ipsec_tunnels", 0, Applies::Yes);
        }
        for (first_sdk, name) in ADDED_AT_RUN_TIME {
            if self.sdk >= first_sdk {
                self.add(name, 0, Applies::Maybe);
            }
        }
    }

    fn settle(self) -> Features {
        let mut features = Features { gap: self.gap, ..Features::default() };
        for name in self.sure.keys().chain(self.possible.keys()) {
            let (sure, possible) = (self.sure.get(name), self.possible.get(name));
            match (self.removed.get(name).unwrap_or(&Applies::No), sure) {
                (Applies::Yes, _) => {}
                (Applies::No, Some(version)) if possible <= sure => {
                    features.declared.insert(name.clone(), *version);
                }
                _ => drop(features.open.insert(name.clone())),
            }
        }
        features
    }
}

impl Applies {
    fn negated(self) -> Self {
        match self {
            Self::No => Self::Yes,
            Self::Maybe => Self::Maybe,
            Self::Yes => Self::No,
        }
    }
}
