// SPDX-License-Identifier: Apache-2.0

//! Judges several inputs of one build as one device.

use anyhow::{Result, bail};
use conformance_audit::facts::{Fact, Facts, Listing};
use conformance_audit::{DeviceType, Finding, Options, Report, Route, Verdict, audit};

/// The properties that name a build. An image may lack the first, which init puts together.
const IDENTITY: [&str; 7] = [
    "ro.build.fingerprint",
    "ro.system.build.fingerprint",
    "ro.vendor.build.fingerprint",
    "ro.build.version.incremental",
    "ro.build.date.utc",
    "ro.build.id",
    "ro.build.version.sdk",
];
/// Many builds share the properties from here on, so those can only tell two builds apart.
const TELLING: usize = 5;
const MAX_DISAGREEMENTS: usize = 30;

pub struct Input {
    pub name: String,
    pub facts: Facts,
}

impl Input {
    fn is_prediction(&self) -> bool {
        self.facts.routes.contains(&Route::Image)
    }
}

pub fn audit_together(mut inputs: Vec<Input>, options: &Options) -> Result<Report> {
    inputs.sort_by_key(|input| input.facts.routes.first().copied());
    let mut notes = check_one_build(&inputs)?;

    let mut all = inputs.iter().map(|input| input.facts.clone());
    let mut facts = all.next().unwrap_or_default();
    for other in all {
        fill_list(&mut facts.properties, &other.properties);
        fill_list(&mut facts.features, &other.features);
        facts.fill_from(other, |_| true);
    }
    let mut report = audit(&facts, options)?;

    // Two inputs may each hold a part of one list, so each is judged alone as well.
    let device_type = options.device_type.or_else(|| DeviceType::detect(&facts));
    let alike = Options { cdd: Some(report.cdd), device_type, ..options.clone() };
    let alone = inputs.iter().map(|input| audit(&input.facts, &alike));
    let alone = alone.collect::<Result<Vec<_>, _>>()?;

    let mut disagreements = Vec::new();
    for merged in &mut report.findings {
        let own = inputs.iter().zip(&alone).filter_map(|(input, report)| {
            Some((input, report.finding(&merged.rule).filter(|it| it.verdict != Verdict::Unknown)?))
        });
        let decided: Vec<_> = own.collect();
        disagreements.extend(disagreement(&decided));
        if let Some(better) = overruling(merged, &decided) {
            *merged = better.clone();
        }
    }
    if disagreements.len() > MAX_DISAGREEMENTS {
        let more = disagreements.split_off(MAX_DISAGREEMENTS).len();
        disagreements.push(format!("The inputs disagree on {more} more rules."));
    }
    let names: Vec<_> = inputs.iter().map(|input| input.name.as_str()).collect();
    notes.insert(0, format!("Merged from {}.", names.join(", ")));
    report.notes.extend(notes.into_iter().chain(disagreements));
    Ok(report)
}

fn fill_list<V: Clone>(list: &mut Fact<Listing<V>>, other: &Fact<Listing<V>>) {
    if let (Fact::Known { value, .. }, Some(other)) = (list, other.value()) {
        value.fill_from(other);
    }
}

/// Refuses inputs of different builds, and names those whose build is not shown.
fn check_one_build(inputs: &[Input]) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    for (index, input) in inputs.iter().enumerate().skip(1) {
        let mut is_shown = false;
        for (earlier, (rank, name)) in (inputs.iter().take(index))
            .flat_map(|earlier| IDENTITY.into_iter().enumerate().map(move |it| (earlier, it)))
        {
            match (earlier.facts.property(name), input.facts.property(name)) {
                (Some(one), Some(other)) if one != other => bail!(
                    "they are different builds: {name} is {one} in {}, and {other} in {}",
                    earlier.name,
                    input.name
                ),
                (Some(_), Some(_)) => is_shown |= rank < TELLING,
                _ => {}
            }
        }
        if !is_shown {
            notes.push(format!(
                "Nothing shows that {} is of the same build as the rest.",
                input.name
            ));
        }
    }
    Ok(notes)
}

/// One input's finding stands where the merged facts decide nothing, or where it is a fault that a
/// running device showed. An image only predicts, so it overrules nothing.
fn overruling<'a>(merged: &Finding, decided: &[(&Input, &'a Finding)]) -> Option<&'a Finding> {
    let is_open = merged.verdict == Verdict::Unknown;
    let is_worse = |finding: &Finding| finding.verdict < merged.verdict.min(Verdict::Unknown);
    (decided.iter())
        .filter(|(input, finding)| is_open || (!input.is_prediction() && is_worse(finding)))
        .min_by_key(|(input, finding)| (input.is_prediction(), finding.verdict))
        .map(|(_, finding)| *finding)
}

fn disagreement(decided: &[(&Input, &Finding)]) -> Option<String> {
    let (_, first) = decided.first()?;
    if decided.iter().all(|(_, finding)| finding.verdict == first.verdict) {
        return None;
    }
    let says = |(input, it): &(&Input, &Finding)| {
        format!("{} in {} ({})", it.verdict, input.name, it.observed)
    };
    let sides: Vec<_> = decided.iter().map(says).collect();
    Some(format!("The inputs disagree on {}: {}.", first.rule, sides.join(", but ")))
}
