// SPDX-License-Identifier: Apache-2.0

//! Reads the HALs that an image declares in its device manifest
//! (`fetchDeviceHalManifest` in system/libvintf/VintfObject.cpp).

use anyhow::{Context, Result};
use conformance_audit::facts::hals::Hals;
use conformance_audit::facts::manifest::Manifest;

use super::Image;
use super::sku::{HARDWARE_SKU, VENDOR_SKU};
use crate::input::tree::split;
use crate::input::{Notes, xml};

/// The SKU property and value under which a manifest is read, if it is a SKU's.
pub fn sku_of(path: &str) -> Option<(&'static str, &str)> {
    let (folder, name) = split(path);
    let property = match folder {
        "/vendor/etc/vintf" => VENDOR_SKU,
        "/odm/etc/vintf" | "/odm/etc" => HARDWARE_SKU,
        _ => return None,
    };
    Some((property, name.strip_prefix("manifest_")?.strip_suffix(".xml")?))
}

/// Returns `None` if the input declares no HAL.
pub fn read(image: &Image, notes: &mut Notes) -> Result<Option<(Hals, Manifest)>> {
    let layout = &image.layout;
    // A vendor's APEX, or a folder that a maker mounts at boot, can declare more.
    let is_elsewhere = |path: &str| {
        let is_usual = ["/system/", "/system_ext/", "/product/", "/vendor/etc/", "/odm/etc/"];
        super::is_packed_hal(path)
            || path.contains("/vintf/manifest") && !is_usual.iter().any(|it| path.starts_with(it))
    };
    let mut hals = Hals { complete: !layout.files().any(is_elsewhere), ..Hals::default() };
    let mut paths = Vec::new();
    let partitions: [(&str, &str, &[&str]); 2] = [
        ("vendor", VENDOR_SKU, &["/vendor/etc/vintf", "/vendor"]),
        ("odm", HARDWARE_SKU, &["/odm/etc/vintf", "/odm/etc"]),
    ];
    for (partition, property, folders) in partitions {
        let sku = image.sku(property);
        let is_a_skus = |path: &&str| sku_of(path).is_some_and(|(it, _)| it == property);
        if sku.is_none() && layout.files().any(|path| is_a_skus(&path)) {
            hals.complete = false;
            // A SKU's manifest can switch a HAL off, too.
            paths.extend(layout.files().filter(is_a_skus).map(|path| (path.to_owned(), false)));
        } else {
            let in_folder = |folder| {
                let own = sku.map(|sku| format!("{folder}/manifest_{sku}.xml"));
                own.into_iter().chain([format!("{folder}/manifest.xml")])
            };
            let main = folders.iter().flat_map(in_folder).find(|path| layout.exists(path));
            hals.complete &= main.is_some() || partition == "odm";
            paths.extend(main.map(|path| (path, true)));
        }
        let fragments = format!("/{partition}/etc/vintf/manifest");
        paths.extend(layout.files_in(&fragments).map(|path| (path.to_owned(), true)));
    }
    let mut manifest = Manifest::default();
    for (path, is_sure) in paths {
        let Some(text) = layout.read(&path)? else {
            hals.complete = false;
            continue;
        };
        let document = xml::parse(&text).with_context(|| path.clone())?;
        if let Some(fault) = document.fault {
            notes.push(format!("{path}: {fault}"));
            hals.complete = false;
        }
        let level = document.root.attribute("target-level").and_then(|level| level.parse().ok());
        manifest.target_level = manifest.target_level.or(level.filter(|_| is_sure));
        for hal in document.root.all("hal") {
            let Some(name) = hal.child("name") else { continue };
            if hal.attribute("override") == Some("true") {
                manifest.hidl.retain(|(package, _)| *package != name.text);
            }
            if is_sure && ["software", "nonsecure"].iter().any(|it| split(&path).1.contains(it)) {
                manifest.in_software.insert(name.text.clone());
            }
            if is_sure && hal.attribute("format").is_none_or(|format| format == "hidl") {
                manifest.hidl.extend(major_versions(hal).map(|major| (name.text.clone(), major)));
            }
            let has_instance = ["version", "fqname", "interface"].map(|it| hal.child(it).is_some());
            // An override with nothing in it switches the HAL off.
            if hal.attribute("override") == Some("true") && !has_instance.contains(&true) {
                hals.packages.remove(&name.text);
            } else if is_sure {
                hals.packages.insert(name.text.clone());
            }
        }
    }
    manifest.complete = hals.complete;
    Ok((!hals.packages.is_empty()).then_some((hals, manifest)))
}

/// A HIDL HAL gives its versions as `<version>1.0` or in `<fqname>@1.0::IName/instance`.
fn major_versions(hal: &xml::Element) -> impl Iterator<Item = u32> {
    let versions = hal.all("version").chain(hal.all("fqname"));
    versions.filter_map(|it| it.text.trim_start_matches('@').split_once('.')?.0.parse().ok())
}
