// SPDX-License-Identifier: Apache-2.0

//! The HALs that the device's VINTF manifests declare, put together as libvintf does
//! (`fetchDeviceHalManifest` in VintfObject.cpp).
//!
//! The evidence is one text, in which each file follows a line `==> PATH <==`.

mod bundle;
mod served;
mod tags;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

pub use bundle::{gather, is_hal_apex, is_manifest, shell_command, sku_of};
pub use served::{HalWatch, ServedHals};

use super::hals::Hals;
use super::manifest::Manifest;
use super::properties::Properties;
use super::{Fact, Facts, Lookup, Output, Parsed};

/// The properties that choose the vendor's manifest and the odm's.
pub const SKU_PROPERTIES: [&str; 2] =
    ["ro.boot.product.vendor.sku", "ro.boot.product.hardware.sku"];

/// How a HAL is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Format {
    /// Through hwservicemanager, or as a passthrough library.
    Hidl,
    /// Through servicemanager.
    Aidl,
    /// As a library with a C interface.
    Native,
}

/// One version of one instance of a HAL.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Declared {
    /// As in `android.hardware.nfc.INfc/default`; the package alone where no instance is shown.
    pub name: String,
    /// How it is reached.
    pub format: Format,
    /// Major and minor. AIDL has only the first.
    pub version: (u32, u32),
}

impl Declared {
    /// Reads a name such as `android.hardware.nfc@1.2`, which is AIDL if it has no minor version.
    pub fn from_package(name: &str) -> Option<Self> {
        let (package, version) = name.split_once('@')?;
        let format = if version.contains('.') { Format::Hidl } else { Format::Aidl };
        Some(Self { name: package.to_owned(), format, version: tags::version(version)? })
    }

    /// As in `android.hardware.nfc`.
    pub fn package(&self) -> &str {
        let interface = self.name.split_once('/').map(|(interface, _)| interface);
        interface.and_then(|it| it.rsplit_once('.')).map_or(&self.name, |(package, _)| package)
    }
}

/// What the device manifest declares.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vintf {
    /// The manifest's `target-level`.
    pub target_level: Option<u32>,
    /// What is surely declared.
    pub declared: BTreeSet<Declared>,
    /// The packages that only some of an image's SKUs may declare.
    pub by_sku: BTreeSet<String>,
    /// The packages whose fragment is named for a HAL in software, as AOSP's stand-ins are.
    pub in_software: BTreeSet<String>,
    /// Whether the SKU is unknown, and some manifest depends on it.
    pub depends_on_sku: bool,
    /// Why more may be declared than is seen.
    pub gap: Option<&'static str>,
    /// The AIDL instances that init starts on demand and does not restart, where its scripts were
    /// read. Such a lazy HAL comes and goes.
    pub on_demand: Option<BTreeSet<String>>,
    /// The files that could not be understood, each with the reason.
    pub faults: Vec<String>,
}

/// Why a list of manifests may be short.
pub const APEX_GAP: &str = "a vendor's APEX may declare more HALs";
const UNREAD_GAP: &str = "a VINTF manifest is missing or malformed";

impl Vintf {
    /// Puts the manifests among `files` together. A file's text is `None` if it exists but was not
    /// read. `skus` holds the values of [`SKU_PROPERTIES`], empty if unset and `None` if unknown.
    pub fn assemble(files: &BTreeMap<&str, Option<&str>>, skus: [Option<&str>; 2]) -> Self {
        let mut vintf = Self::default();
        let partitions =
            [("vendor", ["/vendor/etc/vintf", "/vendor"]), ("odm", ["/odm/etc/vintf", "/odm/etc"])];
        for (((partition, folders), sku), property) in
            partitions.into_iter().zip(skus).zip(SKU_PROPERTIES)
        {
            let is_a_skus = |path: &str| sku_of(path).is_some_and(|(it, _)| it == property);
            let in_folder = |folder| {
                let own = sku.map(|sku| format!("{folder}/manifest_{sku}.xml"));
                own.into_iter().chain([format!("{folder}/manifest.xml")])
            };
            let main = folders.iter().flat_map(in_folder).find(|it| files.contains_key(&**it));
            let is_open = sku.is_none() && files.keys().any(|path| is_a_skus(path));
            vintf.depends_on_sku |= is_open;
            if main.is_none() && !is_open && partition == "vendor" {
                vintf.gap = Some(UNREAD_GAP);
            }
            let is_main = |path: &str| main.as_deref() == Some(path) || is_open && is_a_skus(path);
            for (path, text) in files.iter().filter(|(path, _)| is_main(path)) {
                vintf.add(path, *text, !is_open);
            }
            for (path, text) in
                files.iter().filter(|(path, _)| bundle::is_fragment(path, partition))
            {
                vintf.add(path, *text, true);
            }
        }
        vintf
    }

    fn add(&mut self, path: &str, text: Option<&str>, is_sure: bool) {
        let manifest = tags::manifest(text.unwrap_or(""));
        if let Some(fault) = manifest.fault {
            self.gap = Some(UNREAD_GAP);
            self.faults.extend(text.map(|_| format!("{path}: {fault}")));
        }
        self.target_level = self.target_level.or(manifest.target_level.filter(|_| is_sure));
        for hal in manifest.hals {
            // Whichever version of it a SKU puts in place, the package is there.
            if hal.is_override && (is_sure || hal.is_empty()) {
                let before = self.declared.len();
                self.declared.retain(|earlier| !hal.replaces(earlier));
                if is_sure && hal.is_empty() {
                    self.by_sku.remove(hal.package);
                } else if !is_sure && self.declared.len() < before {
                    self.by_sku.insert(hal.package.to_owned());
                }
            }
            if is_sure {
                self.declared.extend(hal.instances());
                if ["software", "nonsecure"].iter().any(|word| path.contains(word)) {
                    self.in_software.insert(hal.package.to_owned());
                }
            } else if !hal.is_empty() {
                self.by_sku.insert(hal.package.to_owned());
            }
        }
    }

    /// Reads the evidence of a running device, whose `properties` give its SKU.
    pub(super) fn parse(output: Output, properties: Option<&Properties>) -> Parsed<Self> {
        let property = |name| match properties?.get(name) {
            Lookup::Present(value) => Some(value.as_str()),
            Lookup::Absent => Some(""),
            Lookup::Unknown(_) => None,
        };
        let files = bundle::files(output.text);
        let mut vintf = Self::assemble(&files, SKU_PROPERTIES.map(property));
        if vintf.declared.is_empty() && vintf.by_sku.is_empty() {
            let is_malformed = !vintf.faults.is_empty();
            return Err(if is_malformed {
                "has only malformed manifests"
            } else {
                "shows no manifest"
            });
        }
        let sdk = property("ro.build.version.sdk").and_then(|sdk| sdk.parse::<u32>().ok());
        if !output.whole {
            vintf.gap = Some("the list of VINTF manifests may be cut off");
        } else if bundle::may_have_hal_apex(&files, sdk) {
            vintf.gap = vintf.gap.or(Some(APEX_GAP));
        }
        vintf.on_demand = bundle::on_demand(&files).filter(|_| output.whole);
        Ok(vintf)
    }

    /// Sets [`Facts::vintf`], and from it the facts that `lshal` has not already given whole.
    pub fn add_to(self, facts: &mut Facts, origin: &str) {
        if !facts.hals.value().is_some_and(|hals| hals.complete) {
            facts.hals = Fact::known(self.hals(), origin);
        }
        match &mut facts.manifest {
            Fact::Known { value, origin: its } if value.complete && !self.is_whole() => {
                value.target_level = self.target_level;
                value.in_software.clone_from(&self.in_software);
                *its = format!("{its}, {origin}");
            }
            manifest => *manifest = Fact::known(self.manifest(), origin),
        }
        facts.vintf = Fact::known(self, origin);
    }

    fn is_whole(&self) -> bool {
        self.gap.is_none() && !self.depends_on_sku
    }

    fn hals(&self) -> Hals {
        let packages = self.declared.iter().map(|hal| hal.package().to_owned()).collect();
        Hals { packages, complete: self.is_whole() }
    }

    fn manifest(&self) -> Manifest {
        let hidl = self.declared.iter().filter(|hal| hal.format == Format::Hidl);
        Manifest {
            target_level: self.target_level,
            in_software: self.in_software.clone(),
            hidl: hidl.map(|hal| (hal.package().to_owned(), hal.version.0)).collect(),
            complete: self.is_whole(),
        }
    }
}
