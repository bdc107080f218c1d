// SPDX-License-Identifier: Apache-2.0

//! The properties that init works out from others, from Android 10 on
//! (`PropertyLoadBootDefaults` in system/core/init/property_service.cpp).

use super::property_table::{PropertyTable, Value};

const PRODUCT_FIELDS: [&str; 5] = ["brand", "device", "manufacturer", "model", "name"];

/// A system image alone is given its own identity, but not a vendor API level.
pub fn derive(table: &mut PropertyTable, sdk: u32, has_vendor: bool) {
    if sdk < 29 {
        return;
    }
    for field in PRODUCT_FIELDS {
        let value = product_field(table, sdk, field);
        fill(table, &format!("ro.product.{field}"), value);
    }
    if sdk >= 31 {
        // The id then ends in a part of the digest that the bootloader reports.
        if table.filled("ro.build.legacy.id") != Value::Unset {
            fill(table, "ro.build.id", None);
        }
        abi_lists(table);
    }
    let fingerprint = fingerprint(table, sdk);
    fill(table, "ro.build.fingerprint", fingerprint);
    if sdk >= 33 {
        let level = vendor_api_level(table, sdk).filter(|_| has_vendor);
        fill(table, "ro.vendor.api_level", level.map(|level| level.to_string()));
    }
}

/// Sets a property that no file has set. `None` leaves it open.
fn fill(table: &mut PropertyTable, name: &str, value: Option<String>) {
    if table.filled(name) == Value::Unset {
        table.set(name, value.as_deref());
    }
}

/// A property as init reads it: `unset` if it has no value, and `None` if it is open.
fn read<'a>(table: &'a PropertyTable, name: &str, unset: &'a str) -> Option<&'a str> {
    match table.filled(name) {
        Value::Is(value) => Some(value),
        Value::Unset => Some(unset),
        Value::Open => None,
    }
}

fn product_field(table: &PropertyTable, sdk: u32, field: &str) -> Option<String> {
    let usual = match sdk {
        29 => "product,product_services,odm,vendor,system",
        _ => "product,odm,vendor,system_ext,system",
    };
    let asked = read(table, "ro.product.property_source_order", usual)?;
    let is_valid = asked.split(',').all(|source| usual.split(',').any(|it| it == source));
    for source in if is_valid { asked } else { usual }.split(',') {
        match read(table, &format!("ro.product.{source}.{field}"), "")? {
            "" => {}
            value => return Some(value.to_owned()),
        }
    }
    None
}

fn fingerprint(table: &PropertyTable, sdk: u32) -> Option<String> {
    // The build always writes these. Where one is missing, a maker's own init supplies it.
    let part = |name| read(table, name, "").filter(|value| !value.is_empty());
    let release = match sdk {
        ..=30 => "ro.build.version.release",
        _ => "ro.build.version.release_or_codename",
    };
    Some(format!(
        "{}/{}/{}:{}/{}/{}:{}/{}",
        part("ro.product.brand")?,
        part("ro.product.name")?,
        part("ro.product.device")?,
        part(release)?,
        part("ro.build.id")?,
        part("ro.build.version.incremental")?,
        part("ro.build.type")?,
        part("ro.build.tags")?,
    ))
}

fn abi_lists(table: &mut PropertyTable) {
    if table.filled("ro.product.cpu.abilist") != Value::Unset {
        return;
    }
    let lists_of = |source| {
        let list = |bits| read(table, &format!("ro.{source}.product.cpu.abilist{bits}"), "");
        Some((list(32)?.to_owned(), list(64)?.to_owned()))
    };
    let lists = (["product", "odm", "vendor", "system"].into_iter().map(lists_of))
        .find(|lists| lists.as_ref().is_none_or(|(a, b)| !a.is_empty() || !b.is_empty()))
        .flatten();
    let (narrow, wide) = lists.unzip();
    let both = wide.as_ref().zip(narrow.as_ref()).map(|(wide, narrow)| format!("{wide},{narrow}"));
    table.set("ro.product.cpu.abilist", both.as_deref().map(|both| both.trim_matches(',')));
    table.set("ro.product.cpu.abilist32", narrow.as_deref());
    table.set("ro.product.cpu.abilist64", wide.as_deref());
}

fn vendor_api_level(table: &PropertyTable, sdk: u32) -> Option<u32> {
    let level = |name, unset: u32| match read(table, name, "")? {
        "" => Some(unset),
        value => value.parse().ok(),
    };
    let launch = level("ro.product.first_api_level", sdk)?;
    let first_board = level("ro.board.first_api_level", u32::MAX)?;
    // From Android 15 a board's level counts only if the board is frozen, and levels are dates.
    let board = match (sdk, first_board) {
        (35.., u32::MAX) => u32::MAX,
        _ => level("ro.board.api_level", first_board)?,
    };
    let launch = match launch {
        35..=99 => 202404 + (launch - 35) * 100,
        _ => launch,
    };
    Some(launch.min(board))
}
