// SPDX-License-Identifier: Apache-2.0

//! Looks for a row's HAL in every list that the input has.

use super::table::Row;
use crate::facts::vintf::{Declared, Format, Vintf};
use crate::rules::prelude::*;

pub(super) const PREFIX: &str = "android.hardware.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sighting {
    Running,
    Declared,
    /// Declared, not lazy, and not in a whole list of what runs.
    Down,
    Absent,
}

fn makers_package(name: &str) -> Option<&str> {
    Some(name.split_once(".I").map_or(name, |it| it.0)).filter(|it| it.starts_with("vendor."))
}

impl Row {
    fn interfaces(&self) -> impl Iterator<Item = &'static str> {
        self.hidl.iter().chain(self.aidl).copied()
    }

    /// Whether `name`, as in `android.hardware.nfc.INfc/default`, is one of its witnesses.
    pub(super) fn has_instance(&self, name: &str) -> bool {
        let is_makers = |word| makers_package(name).is_some_and(|it| it.ends_with(word));
        let standard = name.strip_prefix(PREFIX);
        standard.is_some_and(|name| self.interfaces().any(|it| name.starts_with(it)))
            || self.makers.is_some_and(is_makers)
    }

    /// Whether a maker's package is named after the hardware, as are its extensions and factory
    /// tests. One of those may be the HAL, so it proves nothing either way.
    fn is_named_in(&self, name: &str) -> bool {
        let hardware = self.makers.and_then(|word| word.rsplit('.').next());
        hardware.zip(makers_package(name)).is_some_and(|(word, package)| {
            package.split(['.', '_']).any(|it| it.contains(word) && !it.contains("interface"))
        })
    }

    fn has_package(&self, package: &str) -> bool {
        let own = |it: &'static str| it.split_once(".I").map(|(package, _)| package);
        let standard = package.strip_prefix(PREFIX);
        standard.is_some_and(|name| self.interfaces().any(|it| own(it) == Some(name)))
            || self.has_instance(package)
    }

    /// Whether any instance will do, so that a package's name is witness enough.
    fn takes_any_instance(&self) -> bool {
        self.interfaces().all(|it| it.ends_with('/') || it.ends_with("/default"))
    }

    fn is_declared_by(&self, hal: &Declared) -> bool {
        self.has_instance(&hal.name) || self.takes_any_instance() && self.has_package(&hal.name)
    }

    /// The package that the release would use, for a reader.
    pub(super) fn package(&self, device: &Device) -> String {
        let newest = self.aidl.first().filter(|_| device.release >= self.aidl_since);
        let interface = newest.or(self.hidl.first()).copied().unwrap_or_default();
        format!("{PREFIX}{}", interface.trim_end_matches('/'))
    }
}

pub(super) fn find(device: &Device, row: &Row) -> Result<Sighting, Stop> {
    let facts = device.facts;
    let (services, hidl) = (facts.services.value(), facts.hidl_services.value());
    let registered = services.map(|it| &it.names).into_iter().chain(hidl.map(|it| &it.running));
    // A maker's HAL may serve something else, so it vouches for a claim but makes none.
    let running = registered.flatten().find(|name| row.has_instance(name));
    if let Some(name) = running {
        device.note(format!("{name} is running"));
        return Ok(if name.starts_with(PREFIX) { Sighting::Running } else { Sighting::Declared });
    }
    let vintf = facts.vintf.value();
    let declared = vintf.iter().flat_map(|it| &it.declared).filter(|hal| row.is_declared_by(hal));
    let declared: Vec<&Declared> = declared.collect();
    let by_lshal = hidl.and_then(|it| it.listed.iter().find(|name| row.has_instance(name)));
    let by_package = (facts.hals.value().filter(|_| vintf.is_none() && hidl.is_none()))
        .and_then(|hals| hals.packages.iter().find(|package| row.has_package(package)))
        .filter(|_| row.takes_any_instance());
    if let Some(name) = declared.first().map(|hal| &hal.name).or(by_lshal).or(by_package) {
        device.note(format!("{name} is declared"));
        let on_demand = vintf.and_then(|vintf| vintf.on_demand.as_ref());
        let should_run = |hal: &&Declared| {
            hal.format == Format::Aidl && on_demand.is_some_and(|lazy| !lazy.contains(&hal.name))
        };
        let is_down = !row.is_lazy
            && !declared.is_empty()
            && declared.iter().all(should_run)
            && services.is_some_and(|list| list.complete_for_hals);
        let is_hidl_alone = declared.iter().all(|hal| hal.format == Format::Hidl);
        let shows_servers = hidl.is_some_and(|list| list.complete && !list.running.is_empty());
        if !row.is_lazy && is_hidl_alone && shows_servers && by_package.is_none() {
            return Err(unknown(format!("{name} is not running, and may be lazy or a library")));
        }
        return Ok(if is_down { Sighting::Down } else { Sighting::Declared });
    }
    let listed = services.map(|it| &it.names).into_iter().chain(hidl.map(|it| &it.listed));
    let packages = facts.hals.value().into_iter().flat_map(|hals| &hals.packages);
    let declared = vintf.iter().flat_map(|it| &it.declared).map(|hal| &hal.name);
    if let Some(name) =
        listed.flatten().chain(packages).chain(declared).find(|it| row.is_named_in(it))
    {
        return Err(unknown(format!("there is only the maker's {name}, which may not be the HAL")));
    }
    prove_absent(device, row).map(|()| Sighting::Absent)
}

fn doubt(vintf: &Vintf, row: &Row) -> Option<&'static str> {
    // A CTS result names packages, and no instances.
    let is_vague =
        vintf.declared.iter().any(|it| !it.name.contains('/') && row.has_package(&it.name));
    let by_sku = vintf.by_sku.iter().any(|package| row.has_package(package));
    (vintf.gap)
        .or(by_sku.then_some("it depends on the SKU (see --sku)"))
        .or(is_vague.then_some("the input does not show a HAL's instances"))
}

fn prove_absent(device: &Device, row: &Row) -> Result<(), Stop> {
    let facts = device.facts;
    if facts.property("ro.treble.enabled") == Some("false") {
        return Err(unknown("without Treble a HAL need not be declared"));
    }
    let doubt = match device.fact(&facts.vintf) {
        Ok(vintf) => doubt(vintf, row).map(unknown),
        Err(stop) => Some(stop),
    };
    let Some(doubt) = doubt else { return Ok(()) };
    let no_hidl = || {
        let list = facts.hidl_services.value();
        list.is_some_and(|list| list.complete && (list.shows_declared || !row.is_lazy))
            && device.fact(&facts.hidl_services).is_ok()
    };
    let no_aidl = || {
        !row.is_lazy
            && facts.services.value().is_some_and(|list| list.complete_for_hals)
            && device.fact(&facts.services).is_ok()
    };
    let is_proven =
        (row.hidl.is_empty() || no_hidl()) && (device.release < row.aidl_since || no_aidl());
    is_proven.then_some(()).ok_or(doubt)
}
