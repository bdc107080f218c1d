// SPDX-License-Identifier: Apache-2.0

//! Checks that many rules share: this feature, service, file or kernel option must be there.

use super::prelude::*;
use crate::facts::Lookup;
use crate::{DeviceType, Verdict};

/// The types that the handheld requirements bind.
pub(super) const HANDHELDS: &[DeviceType] = &[Handheld, Tablet];
/// Every type but the watch, which the older definitions excuse from much.
pub(super) const BUT_WATCHES: &[DeviceType] = &[Handheld, Tablet, Television, Automotive, Other];

/// Every type but the tablet, which the definitions excuse from virtual reality.
pub(super) const BUT_TABLETS: &[DeviceType] = &[Handheld, Television, Watch, Automotive, Other];

/// The items that fail `holds`. One that provably fails makes the undecided ones moot.
pub(super) fn failing<T>(
    items: impl IntoIterator<Item = T>,
    mut holds: impl FnMut(&T) -> Result<bool, Stop>,
) -> Result<Vec<T>, Stop> {
    let mut undecided = None;
    let mut failed = Vec::new();
    for item in items {
        match holds(&item) {
            Ok(true) => {}
            Ok(false) => failed.push(item),
            Err(stop) => undecided = undecided.or(Some(stop)),
        }
    }
    undecided.filter(|_| failed.is_empty()).map_or(Ok(failed), Err)
}

/// Whether a feature is declared. An absent one stays out of the evidence, which it would flood.
pub(super) fn declares(device: &Device, feature: &str) -> Result<bool, Stop> {
    match device.facts.features.value().map(|features| features.get(feature)) {
        Some(Lookup::Absent) => Ok(false),
        _ => device.has(feature),
    }
}

/// All of `features` must be declared.
pub(super) fn features_declared(device: &Device, features: &[&str]) -> Check {
    let missing = failing(features, |feature| device.has(feature))?;
    let observed =
        if missing.is_empty() { "declared".into() } else { format!("no {}", list(&missing)) };
    Ok(must(missing.is_empty(), observed, list(features)))
}

/// The first feature of each pair may be declared only with the second.
pub(super) fn features_implied(device: &Device, pairs: &[(&str, &str)]) -> Check {
    let broken = failing(pairs, |(part, base)| match declares(device, part) {
        Ok(false) => Ok(true),
        Ok(true) => device.has(base),
        Err(stop) => declares(device, base)?.then_some(true).ok_or(stop),
    })?;
    let expected = "each feature together with the one that it builds on";
    if !broken.is_empty() {
        let observed = list(broken.iter().map(|(part, base)| format!("{part} without {base}")));
        return Ok(must(false, observed, expected));
    }
    let unused = failing(pairs, |(part, _)| declares(device, part).map(|declared| !declared))?;
    only_if(!unused.is_empty(), "none of the dependent features is declared")?;
    Ok(pass("consistent", expected))
}

/// As [`features_implied`], with the id that asks for each pair. The outcome cites the ids of the
/// broken pairs, or else of those whose first feature is declared.
pub(super) fn features_implied_by(device: &Device, rows: &[(&str, &str, &'static str)]) -> Check {
    let mut pairs: Vec<_> = rows.iter().map(|(part, base, _)| (*part, *base)).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let outcome = features_implied(device, &pairs)?;
    let concerned = rows.iter().filter(|(part, base, _)| {
        declares(device, part) == Ok(true)
            && (outcome.verdict == Verdict::Pass || declares(device, base) == Ok(false))
    });
    let ids: Vec<_> = concerned.map(|(.., id)| *id).collect();
    Ok(outcome.citing(&ids))
}

/// Whether a Binder service is registered.
pub(super) fn has_service(device: &Device, name: &str) -> Result<bool, Stop> {
    let services = device.fact(&device.facts.services)?;
    if services.names.contains(name) {
        Ok(true)
    } else if !services.complete {
        Err(unknown("the list of services is cut off"))
    } else if !services.names.contains("package") {
        Err(unknown("the list lacks the system server's services"))
    } else {
        Ok(false)
    }
}

/// All of the services `names` must be registered.
pub(super) fn services_registered(device: &Device, names: &[&str]) -> Check {
    let missing = failing(names, |name| has_service(device, name))?;
    let observed =
        if missing.is_empty() { "registered".into() } else { format!("no {}", list(&missing)) };
    let noun = if names.len() == 1 { "service" } else { "services" };
    Ok(must(missing.is_empty(), observed, format!("the {noun} {}", list(names))))
}

/// A device that declares one of `features` must have the service `name`.
pub(super) fn service_behind(device: &Device, features: &[&str], name: &str) -> Check {
    only_if(device.has_any(features)?, &format!("{} is not declared", features.join(" or ")))?;
    services_registered(device, &[name])
}

/// As [`service_behind`], for a service that a system app registers. It is gone for a moment after
/// boot and whenever that app restarts, so one list is short of proof.
pub(super) fn app_service_behind(device: &Device, features: &[&str], name: &str) -> Check {
    Ok(service_behind(device, features, name)?.warn_if(true, "its app may have been starting"))
}

/// Each of `folders` must hold all of `names`.
pub(super) fn files_present(device: &Device, folders: &[&str], names: &[&str]) -> Check {
    let files = device.fact(&device.facts.files)?;
    let paths = folders.iter().flat_map(|folder| names.iter().map(move |name| (folder, name)));
    let missing = failing(paths, |(folder, name)| {
        files.has(folder, name).ok_or_else(|| unknown(format!("needs a whole list of {folder}")))
    })?;
    let observed = if missing.is_empty() {
        "present".to_owned()
    } else {
        format!("no {}", list(missing.iter().map(|(folder, name)| format!("{folder}/{name}"))))
    };
    Ok(must(missing.is_empty(), observed, format!("{} in {}", list(names), folders.join(" and "))))
}

/// Whether the kernel has one of `options`, built in or as a module.
pub(super) fn kernel_has(device: &Device, options: &[&str]) -> Result<bool, Stop> {
    let enabled = failing(options, |option| {
        let value = device.kernel_option(option)?;
        Ok(!value.is_some_and(|value| value == "y" || value == "m"))
    })?;
    Ok(!enabled.is_empty())
}

/// The kernel should have one of `options`. A driver can be built outside the kernel's tree, so
/// its absence from the configuration is short of proof.
pub(super) fn kernel_driver(device: &Device, options: &[&str]) -> Check {
    let enabled = kernel_has(device, options)?;
    let names = options.iter().map(|option| format!("CONFIG_{option}")).collect::<Vec<_>>();
    Ok(should(enabled, if enabled { "enabled" } else { "not enabled" }, names.join(" or ")))
}

/// A requirement with a condition. A device that meets it passes even where the condition is
/// unknown, but not where the condition is known not to hold.
pub(super) fn binding_if(outcome: Outcome, condition: impl FnOnce() -> Result<(), Stop>) -> Check {
    match condition() {
        Err(Stop::Unknown(_)) if outcome.verdict == Verdict::Pass => Ok(outcome),
        bound => bound.map(|()| outcome),
    }
}

/// Whether the properties say that this is an emulator.
pub(super) fn is_emulator(device: &Device) -> bool {
    let property = |name| device.facts.property(name).unwrap_or("");
    property("ro.kernel.qemu") == "1"
        || property("ro.boot.qemu") == "1"
        || property("ro.build.characteristics").split(',').any(|word| word == "emulator")
}
