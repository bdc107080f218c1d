// SPDX-License-Identifier: Apache-2.0

//! The boot properties by which one image serves several products, and the choice among them.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

pub const HARDWARE_SKU: &str = "ro.boot.product.hardware.sku";
pub const VENDOR_SKU: &str = "ro.boot.product.vendor.sku";
pub const PRODUCT_SKU: &str = "ro.boot.hardware.sku";

/// What `--sku` asked for, and what the image was found to offer.
#[derive(Default)]
pub struct Skus {
    /// From `PROPERTY=VALUE`.
    named: BTreeMap<String, String>,
    /// From `VALUE`.
    bare: Vec<String>,
    offered: RefCell<BTreeMap<String, BTreeSet<String>>>,
}

impl Skus {
    /// Reads a comma-separated list of `VALUE` and `PROPERTY=VALUE`.
    pub fn parse(argument: Option<&str>) -> Self {
        let mut skus = Self::default();
        for item in argument.unwrap_or("").split(',').map(str::trim).filter(|it| !it.is_empty()) {
            match item.split_once('=') {
                Some((name, value)) => drop(skus.named.insert(name.into(), value.into())),
                None => skus.bare.push(item.strip_prefix("sku_").unwrap_or(item).into()),
            }
        }
        skus
    }

    /// Records that the image has files for this value of a property.
    pub fn offer(&self, property: &str, value: &str) {
        self.offered.borrow_mut().entry(property.into()).or_default().insert(value.into());
    }

    /// The user's value for a property. A bare value goes to the properties that offer it. If
    /// none does, it is a SKU that needs no files of its own.
    pub fn chosen(&self, property: &str) -> Option<&str> {
        if let Some(value) = self.named.get(property) {
            return Some(value);
        }
        let offered = self.offered.borrow();
        let own = |value: &&String| offered.get(property).is_some_and(|it| it.contains(*value));
        let is_sku = [HARDWARE_SKU, VENDOR_SKU, PRODUCT_SKU].contains(&property);
        let fileless = || self.unmatched().next().filter(|_| is_sku);
        self.bare.iter().find(own).map(String::as_str).or_else(fileless)
    }

    fn unmatched(&self) -> impl Iterator<Item = &str> {
        let is_offered = |value: &str| self.offered.borrow().values().any(|it| it.contains(value));
        self.bare.iter().map(String::as_str).filter(move |value| !is_offered(value))
    }

    /// Tells the user of values that matched nothing, and of choices left open.
    pub fn notes(&self, is_fixed: impl Fn(&str) -> bool) -> Vec<String> {
        const SHOWN: usize = 8;
        let offered = self.offered.borrow();
        let mut notes: Vec<String> = self
            .unmatched()
            .map(|value| format!("the image has no files for SKU {value}"))
            .collect();
        let is_mistyped = !notes.is_empty();
        for (property, values) in offered.iter().filter(|(property, _)| !is_fixed(property)) {
            if self.chosen(property).is_none() || is_mistyped {
                let shown: Vec<&str> = values.iter().take(SHOWN).map(String::as_str).collect();
                let more = if values.len() > SHOWN { ", ..." } else { "" };
                notes.push(format!("--sku can set {property}: {}{more}", shown.join(", ")));
            }
        }
        notes
    }
}
