// SPDX-License-Identifier: Apache-2.0

//! Build parameters other than the fingerprint (CDD 3.2.2).

use crate::rules::Citation;
use crate::rules::prelude::*;
use crate::{Date, Release};

pub(super) const BUILD_PARAMETERS: &[Citation] =
    &[cite(V4_2..=V7_1, &["3.2.2"]), cite(V8_0..=LATEST, &["3.2.2/C-0-1"])];

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "build-constants",
        title: "The build's names use only the permitted characters",
        cites: BUILD_PARAMETERS,
        partial: true,
        cts: "android.os.cts.BuildTest#testBuildConstants",
        fix: "Rename the value in the product's makefiles, using letters, digits, _ and -.",
        check: constants,
        ..Rule::BASE
    },
    Rule {
        name: "build-release-version",
        title: "The release's name belongs to its API level",
        cites: BUILD_PARAMETERS,
        partial: true,
        cts: "android.os.cts.BuildVersionTest#testReleaseVersion",
        fix: "Leave PLATFORM_VERSION and PLATFORM_SDK_VERSION as AOSP sets them.",
        check: release_version,
        ..Rule::BASE
    },
    Rule {
        name: "build-type",
        title: "The build type is user, userdebug or eng",
        cites: &[cite(V5_0..=V7_1, &["3.2.2"]), cite(V8_0..=LATEST, &["3.2.2/C-0-1"])],
        partial: true,
        cts: "android.os.cts.BuildVersionTest#testBuildFingerprint",
        fix: "Set TARGET_BUILD_VARIANT to user, userdebug or eng, and do not override ro.build.type.",
        check: build_type,
        ..Rule::BASE
    },
    Rule {
        name: "security-patch-level",
        title: "The security patch level is a real date",
        cites: &[cite(V6_0..=V7_1, &["3.2.2"]), cite(V8_0..=LATEST, &["3.2.2/C-0-1"])],
        partial: true,
        cts: "android.os.cts.SecurityPatchTest",
        fix: "Set PLATFORM_SECURITY_PATCH to the date of a security bulletin, as YYYY-MM-DD.",
        check: security_patch_level,
        ..Rule::BASE
    },
    Rule {
        name: "first-api-level",
        title: "The first API level is not above the current one",
        cites: &[cite(V9..=LATEST, &["3.2.2"]).by(Cts)],
        partial: true,
        cts: "android.os.cts.BuildTest#testSdkInt",
        fix: "Set PRODUCT_SHIPPING_API_LEVEL to the level that the device first shipped with.",
        check: first_api_level,
        ..Rule::BASE
    },
    Rule {
        name: "soc-identity",
        title: "The system on a chip is named",
        cites: &[cite(V12..=LATEST, &["3.2.2/C-0-1"])],
        partial: true,
        cts: "android.os.cts.BuildTest#testBuildConstants",
        fix: "Set ro.soc.manufacturer and ro.soc.model in the vendor partition.",
        check: soc_identity,
        ..Rule::BASE
    },
];

/// A property, with the punctuation that CTS accepts and that the CDD does from Android 5.
/// Before that, the CDD accepts `.,_-` in all of them.
const NAMES: [(&str, &str, &str); 9] = [
    ("ro.product.brand", "._-", "_-"),
    ("ro.product.device", "._-", "_-"),
    ("ro.product.name", "._-", "_-"),
    ("ro.build.id", "._-", "._-"),
    ("ro.product.board", "._-", "_-"),
    ("ro.hardware", ".,_-", "_-"),
    ("ro.build.tags", ".,_-", ".,_-"),
    ("ro.boot.hardware.sku", ".,_-", ".,_-"),
    ("ro.boot.product.hardware.sku", ".,_-", ".,_-"),
];
/// A pass needs the first of those; the rest are often unset, or set only at boot.
const ESSENTIAL_NAMES: usize = 4;

fn uses_only(value: &str, punctuation: &str) -> bool {
    value.chars().all(|c| c.is_ascii_alphanumeric() || punctuation.contains(c))
}

fn constants(device: &Device) -> Check {
    let (mut broken, mut tolerated, mut unseen) = (Vec::new(), Vec::new(), None);
    for (index, (name, by_cts, by_cdd)) in NAMES.into_iter().enumerate() {
        if name.ends_with(".sku") && device.release < V12 {
            continue;
        }
        let (by_cts, by_cdd) =
            if device.release < V5_0 { (".,_-", ".,_-") } else { (by_cts, by_cdd) };
        match device.visible_property(name) {
            Ok(value) if !uses_only(value, by_cts) => broken.push(format!("{name} is {value:?}")),
            Ok(value) if !uses_only(value, by_cdd) => {
                tolerated.push(format!("{name} is {value:?}"))
            }
            Err(stop) if index < ESSENTIAL_NAMES => unseen = Some(stop),
            _ => {}
        }
    }
    let expected = "letters, digits, _ and -; also . in the build id";
    if !broken.is_empty() {
        Ok(must(false, list(broken), expected))
    } else if !tolerated.is_empty() {
        Ok(warn(format!("{} (CTS accepts this)", list(tolerated)), expected))
    } else {
        unseen.map_or(Ok(pass("the names that the input shows are well formed", expected)), Err)
    }
}

/// The release of Android 4.4W, which no definition here names.
const WEAR_PREVIEW_SDK: u32 = 20;

fn release_version(device: &Device) -> Check {
    let name = device.visible_property("ro.build.version.release")?;
    let sdk =
        device.number("ro.build.version.sdk")?.ok_or(unknown("the API level is not shown"))?;
    let own =
        Release::from_sdk(sdk).filter(|own| *own == device.release && sdk != WEAR_PREVIEW_SDK);
    let own = own.ok_or(not_applicable("the device is judged by another release's definition"))?;
    only_if(sdk <= LATEST.sdk(), "the release is newer than the rules")?;
    let is_preview = device.facts.property("ro.build.version.codename").is_some_and(|c| c != "REL");
    let is_plain = name.chars().all(|c| c.is_ascii_digit() || c == '.');
    let met = is_plain && name.parse::<Release>().is_ok_and(|named| named == own);
    let expected = format!("{own} or one of its point releases, for API level {sdk}");
    Ok(must(met, name, expected).warn_if(is_preview, "a preview build"))
}

fn build_type(device: &Device) -> Check {
    let kind = device.visible_property("ro.build.type")?;
    Ok(must(matches!(kind, "user" | "userdebug" | "eng"), kind, "user, userdebug or eng"))
}

fn security_patch_level(device: &Device) -> Check {
    let level = device.property("ro.build.version.security_patch")?;
    // The first bulletins are from 2015; CTS's own floor has been December 2016 since Android 8.
    let earliest = if device.release < V8_0 { (2015, 1) } else { (2016, 12) };
    let met = level.and_then(Date::parse).is_some_and(|date| date.year_and_month() >= earliest);
    let expected = format!("a date as YYYY-MM-DD, from {}-{:02} on", earliest.0, earliest.1);
    Ok(must(met, level.unwrap_or("unset"), expected))
}

fn first_api_level(device: &Device) -> Check {
    let first = device.number("ro.product.first_api_level")?;
    let first = first.ok_or(not_applicable("no first API level is set"))?;
    let sdk =
        device.number("ro.build.version.sdk")?.ok_or(unknown("the API level is not shown"))?;
    let codename = device.facts.property("ro.build.version.codename");
    only_if(codename.is_none_or(|name| name == "REL"), "a preview build")?;
    Ok(must(first <= sdk, first.to_string(), format!("at most {sdk}")))
}

fn soc_identity(device: &Device) -> Check {
    let mut faults = Vec::new();
    let mut is_unnamed = false;
    for (name, punctuation) in [("ro.soc.manufacturer", " "), ("ro.soc.model", " ._/+-")] {
        match device.property(name)? {
            None | Some("unknown") => is_unnamed = true,
            Some(value) if uses_only(value, punctuation) && value.trim() == value => {}
            Some(value) => faults.push(format!("{name} is {value:?}")),
        }
    }
    let expected = "a manufacturer and a model, in letters, digits and inner spaces (the model also . _ / + -)";
    if !faults.is_empty() || !is_unnamed {
        let observed = if faults.is_empty() { "both are named".to_owned() } else { list(&faults) };
        return Ok(must(faults.is_empty(), observed, expected));
    }
    let vendor_level = device.number("ro.vndk.version");
    let is_old_vendor =
        vendor_level.as_ref().is_ok_and(|level| level.is_some_and(|level| level <= 30));
    only_if(!is_old_vendor, "the vendor partition predates Android 12")?;
    let outcome = must(false, "ro.soc.manufacturer or ro.soc.model is unset", expected);
    Ok(outcome.warn_if(device.first_api_level()? < 31, "the device launched before Android 12"))
}

#[cfg(test)]
mod tests;
