// SPDX-License-Identifier: Apache-2.0

//! Hardware features against their witnesses, in both directions (CDD 7).
//!
//! A feature is a claim. A HAL that is declared proves little, since one vendor image serves many
//! SKUs, and one that is absent proves much.

mod sighting;
mod table;
#[cfg(test)]
mod tests;

use self::sighting::{PREFIX, Sighting};
use self::table::{Absence, OTHERS, RADIOS, Row};
use super::demands::{declares, failing, has_service};
use super::prelude::*;
use crate::Verdict;
use crate::facts::vintf::Format;

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "hardware-witnesses",
        title: "Declared hardware has its HAL and service, and running hardware is declared",
        cites: &[cite(V8_0..=LATEST, &["7/C-0-7"])],
        partial: true,
        cts: "",
        fix: "Ship each HAL with its VINTF fragment and its feature's XML, or neither. Where only \
              some variants have the hardware, put the XML in a sku_ folder.",
        check: |device| judge(device, &OTHERS),
        ..Rule::BASE
    },
    Rule {
        name: "radio-hals",
        title: "Declared telephony, Bluetooth and NFC each have a HAL",
        cites: &[cite(V8_0..=LATEST, &["7.4.1", "7.4.3", "7.4.4"])],
        partial: true,
        cts: "",
        fix: "Start the HAL and name it in the VINTF manifest, or drop the feature. Waive this \
              rule for a stack of your own that needs no HAL.",
        check: |device| judge(device, &RADIOS),
        ..Rule::BASE
    },
    Rule {
        name: "keystore-version",
        title: "The keystore's features have the versions of its HALs",
        cites: &[cite(V12..=LATEST, &["7/C-0-7"])],
        partial: true,
        cts: "",
        fix: "Give android.hardware.hardware_keystore and strongbox_keystore 100 times the version \
              of their KeyMint HAL, or 40 or 41 for Keymaster 4.0 or 4.1.",
        check: keystore_version,
        ..Rule::BASE
    },
    Rule {
        name: "hals-served",
        title: "The declared HALs that were running still are",
        cites: &[cite(V12..=LATEST, &["7/C-0-7"])],
        partial: true,
        cts: "",
        fix: "Look for the HAL's crash in /data/tombstones, and for its exit or stop in init's log.",
        check: still_served,
        ..Rule::BASE
    },
];

/// The first of a row's features that is declared.
fn claim(device: &Device, row: &Row) -> Result<Option<&'static str>, Stop> {
    let declared = failing(row.features, |it| Ok(!declares(device, &format!("{PREFIX}{it}"))?))?;
    Ok(declared.first().map(|feature| **feature))
}

/// What one row shows: a verdict with its words, or nothing if there is no claim and no hardware.
fn judge_row(
    device: &Device,
    row: &Row,
    claim: Option<&str>,
) -> Result<Option<(Verdict, String)>, Stop> {
    let Some(feature) = claim else {
        let runs =
            row.runs_only_with_hardware && sighting::find(device, row) == Ok(Sighting::Running);
        let words = || format!("{} is not declared, but its HAL is running", row.features[0]);
        return Ok(runs.then(|| (Verdict::Warn, words())));
    };
    let fault =
        |verdict, what: &str| Ok(Some((verdict, format!("{feature} is declared, but {what}"))));
    let (hal, service) =
        (sighting::find(device, row), row.service.map(|it| has_service(device, it)));
    let served = device.facts.served_hals.value();
    let is_reported = served.is_some_and(|it| it.lost.iter().any(|name| row.has_instance(name)));
    match (&hal, row.absence, &service) {
        (Ok(Sighting::Absent), Absence::Proof | Absence::Hint, _) => {
            let verdict = if row.absence == Absence::Proof { Verdict::Fail } else { Verdict::Warn };
            fault(verdict, &format!("there is no {}", row.package(device)))
        }
        (_, _, Some(Ok(false))) => {
            fault(Verdict::Warn, &format!("there is no service {}", row.service.unwrap_or("")))
        }
        (Ok(Sighting::Running | Sighting::Declared), ..) | (_, Absence::Lawful, Some(Ok(true))) => {
            Ok(Some((Verdict::Pass, feature.to_owned())))
        }
        (_, Absence::Lawful, _) => Ok(None),
        (Ok(_), ..) if is_reported => Err(unknown("see hals-served")),
        (Ok(_), ..) => fault(Verdict::Warn, "its HAL is not running"),
        (Err(stop), ..) => Err(stop.clone()),
    }
}

/// The worst rows decide. A pass needs a witness for every claim that is seen.
fn judge(device: &Device, rows: &[Row]) -> Check {
    device.fact(&device.facts.features)?;
    let (mut judged, mut unseen, mut reason, mut open_claim) = (vec![], vec![], None, None);
    for row in rows.iter().filter(|row| row.since <= device.release) {
        match claim(device, row).map(|claim| judge_row(device, row, claim)) {
            Ok(Ok(judgement)) => {
                judged.extend(judgement.map(|(verdict, words)| (verdict, words, row.section)))
            }
            Ok(Err(stop)) => {
                unseen.push(row.features[0]);
                reason.get_or_insert(stop);
            }
            Err(stop) => open_claim = open_claim.or(Some(stop)),
        }
    }
    judged.sort_by_key(|(verdict, ..)| *verdict);
    let worst = judged.first().map(|(verdict, ..)| *verdict);
    judged.retain(|(verdict, ..)| *verdict != Verdict::Pass || worst == Some(Verdict::Pass));
    let (words, sections): (Vec<_>, Vec<_>) = judged.into_iter().map(|(_, a, b)| (a, b)).unzip();
    let expected = "a HAL for each declared feature, and a feature for each HAL that has hardware";
    let witnessed = format!("witnessed: {}", list(&words));
    match (worst, reason) {
        (Some(worst), _) if worst != Verdict::Pass => {
            Ok(Outcome::new(worst, words.join("; "), expected).citing(&sections))
        }
        (_, Some(Stop::Unknown(why))) => {
            Err(unknown(format!("no witness of {}: {why}", list(unseen))))
        }
        (Some(_), _) => {
            let more =
                if open_claim.is_some() { "; more may be declared than is seen" } else { "" };
            Ok(pass(witnessed + more, expected).citing(&sections))
        }
        (None, _) => Err(open_claim.unwrap_or(not_applicable("none of this hardware is declared"))),
    }
}

/// Only a warning: a manifest can misstate the version that the HAL reports. From Android 14, VTS
/// refuses a lower version too (VSR-3.10-017, in KeyMintTest's `AidlVersionInFeature`).
fn keystore_version(device: &Device) -> Check {
    let vintf = device.fact(&device.facts.vintf)?;
    let (mut seen, mut faults, mut is_overstated, mut has_hal) = (vec![], vec![], false, false);
    for (feature, instance) in
        [("hardware_keystore", "default"), ("strongbox_keystore", "strongbox")]
    {
        let names = ["security.keymint.IKeyMintDevice", "keymaster.IKeymasterDevice"]
            .map(|interface| format!("{PREFIX}{interface}/{instance}"));
        let levels = vintf.declared.iter().filter(|hal| names.contains(&hal.name)).map(|hal| {
            let (major, minor) = hal.version;
            let factor = if hal.format == Format::Aidl { 100 } else { 10 };
            major.saturating_mul(factor).saturating_add(minor)
        });
        let Some(level) = levels.max() else { continue };
        has_hal = true;
        let version = device.feature_version(&format!("{PREFIX}{feature}"))?;
        // StrongBox is a matter of the SKU, and older releases gave its feature no version.
        let Some(version) = version.or((instance == "default").then_some(0)) else { continue };
        let is_due = device.release >= V14 && level >= 100
            || version == 0 && instance == "default" && device.first_api_level()? >= 31;
        let words = match version {
            0 if !is_due => continue,
            0 => format!("{feature} has no version, and its HAL is {level}"),
            _ => format!("{feature} is {version}, and its HAL {level}"),
        };
        // A SKU's manifest, or an APEX, may declare a later version.
        let by_sku = vintf.by_sku.iter().any(|it| it.contains(".keym"));
        if version > level && (vintf.gap.is_some() || by_sku) {
            return Err(unknown(format!("{words}, but more may be declared than is seen")));
        }
        is_overstated |= version > level || version == 0 && is_due && device.release < V14;
        if version > level || version < level && is_due { &mut faults } else { &mut seen }
            .push(words);
    }
    let expected = "each feature at the version of its HAL";
    if faults.is_empty() {
        has_hal.then_some(()).ok_or(unknown("the input shows no KeyMint or Keymaster instance"))?;
        only_if(!seen.is_empty(), "no version is declared, and none is due")?;
        return Ok(pass(seen.join("; "), expected));
    }
    Ok(warn(faults.join("; "), expected).by(if is_overstated { Cdd } else { Vsr }))
}

/// Only a warning: the list does not say why a HAL went, and a maker may stop one on purpose.
fn still_served(device: &Device) -> Check {
    let served = device.fact(&device.facts.served_hals)?;
    only_if(served.watched > 0, "no declared AIDL HAL that init keeps running has been seen")?;
    let observed = match served.lost.len() {
        0 => format!("{} AIDL HALs are served; lazy and HIDL ones are not watched", served.watched),
        _ => format!("no longer served: {}", list(&served.lost)),
    };
    Ok(should(served.lost.is_empty(), observed, "each HAL that is not lazy stays registered"))
}
