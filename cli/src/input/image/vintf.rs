// SPDX-License-Identifier: Apache-2.0

//! Finds an image's VINTF manifests, which the library puts together.

use anyhow::Result;
use conformance_audit::facts::vintf::{APEX_GAP, SKU_PROPERTIES, Vintf, is_hal_apex, is_manifest};

use super::Image;
use crate::input::Notes;

/// Returns `None` if the input declares no HAL.
pub fn read(image: &Image, notes: &mut Notes) -> Result<Option<Vintf>> {
    let layout = &image.layout;
    let mut texts = Vec::new();
    for path in layout.files().filter(|path| is_manifest(path)) {
        texts.push((path, layout.read(path)?));
    }
    let files = texts.iter().map(|(path, text)| (*path, text.as_deref())).collect();
    let mut vintf = Vintf::assemble(&files, SKU_PROPERTIES.map(|property| image.sku(property)));
    notes.append(&mut vintf.faults);

    let is_usual = |path: &str| {
        let folders = ["/system/", "/system_ext/", "/product/", "/vendor/etc/", "/odm/etc/"];
        folders.iter().any(|folder| path.starts_with(folder))
    };
    if image.lacking.contains(&"odm") {
        vintf.gap = Some("the input lacks the odm partition");
    } else if layout.files().any(is_hal_apex) {
        vintf.gap = Some(APEX_GAP);
    } else if layout.files().any(|path| path.contains("/vintf/manifest") && !is_usual(path)) {
        vintf.gap = Some("the maker keeps VINTF manifests in a folder that is mounted at boot");
    }
    Ok((!vintf.declared.is_empty() || !vintf.by_sku.is_empty()).then_some(vintf))
}
