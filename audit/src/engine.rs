// SPDX-License-Identifier: Apache-2.0

//! Applies the rules to the facts.

use crate::facts::Facts;
use crate::report::{DeviceInfo, SCHEMA};
use crate::rules::{self, Check, Device, Later, Outcome, Rule, Stop};
use crate::{Date, DeviceType, Finding, Release, Report, Verdict, Waiver, coverage, waiver};

/// How to judge a device. The default goes by the evidence alone.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The release to judge by, in place of the device's own.
    pub cdd: Option<Release>,
    /// The type to judge by, in place of the one that the device shows.
    pub device_type: Option<DeviceType>,
    /// The fails and warns that the OEM accepts.
    pub waivers: Vec<Waiver>,
    /// For the expiry of waivers. Without it, those that can expire do not apply.
    pub today: Option<Date>,
}

/// Why a device could not be audited.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The evidence names no release.
    #[error("the input does not tell the Android release; name one with --cdd, as in --cdd 12")]
    ReleaseUnknown,
    /// The release has no rules.
    #[error("the device predates Android 4.2; name a definition with --cdd, as in --cdd 4.2")]
    ReleaseTooOld,
}

/// The longest text and list in a finding. A device's strings have no limit of their own.
const MAX_TEXT_BYTES: usize = 2000;
const MAX_EVIDENCE_LINES: usize = 40;

/// Judges a device by every rule of its release.
pub fn audit(facts: &Facts, options: &Options) -> Result<Report, Error> {
    let running = release_to_judge_by(facts, options.cdd)?;
    let shown_type = options.device_type.or_else(|| DeviceType::detect(facts));
    let mut findings: Vec<Finding> =
        rules::of_release(running).map(|rule| judge(rule, facts, running, shown_type)).collect();

    let device = describe(facts, shown_type.unwrap_or(DeviceType::Handheld));
    let mut notes = Vec::new();
    if running != running.cdd() {
        let or_later = if running == Release::V16 { " or later" } else { "" };
        notes.push(format!(
            "Android {running}{or_later} is judged by the Android 12 definition as later CTS amends it. \
             What may have changed since gives at most a warn."
        ));
    }
    if shown_type.is_none() {
        notes.push("The input does not show the device type; a handheld is assumed.".to_owned());
    }
    notes.extend(waiver::apply(options, device.fingerprint.as_deref(), &mut findings));
    let coverage = coverage::counts(running);
    Ok(Report { schema: SCHEMA, device, cdd: running.cdd(), notes, findings, coverage })
}

fn release_to_judge_by(facts: &Facts, asked: Option<Release>) -> Result<Release, Error> {
    let own = own_release(facts);
    match (asked, own) {
        // Asking for 12 does not make a later device fail what may have changed since.
        (Some(asked), Ok(own)) if asked == own.cdd() => Ok(own),
        (Some(asked), _) => Ok(asked),
        (None, own) => own,
    }
}

fn own_release(facts: &Facts) -> Result<Release, Error> {
    if let Some(sdk) = number(facts, "ro.build.version.sdk") {
        return Release::from_sdk(sdk).ok_or(Error::ReleaseTooOld);
    }
    let name = facts.property("ro.build.version.release").ok_or(Error::ReleaseUnknown)?;
    if name.parse().is_ok_and(|major: u8| major > 16) {
        return Ok(Release::V16);
    }
    let is_old = ["1.", "2.", "3.", "4."].iter().any(|major| name.starts_with(major));
    name.parse().map_err(|_| if is_old { Error::ReleaseTooOld } else { Error::ReleaseUnknown })
}

fn number(facts: &Facts, property: &str) -> Option<u32> {
    facts.property(property)?.trim().parse().ok()
}

fn describe(facts: &Facts, device_type: DeviceType) -> DeviceInfo {
    let text = |name| facts.property(name).map(|value| clipped(value.to_owned()));
    DeviceInfo {
        fingerprint: text("ro.build.fingerprint"),
        release: text("ro.build.version.release"),
        sdk: number(facts, "ro.build.version.sdk"),
        device_type,
        manufacturer: text("ro.product.manufacturer"),
        model: text("ro.product.model"),
        build_type: text("ro.build.type"),
        build_time: facts.property("ro.build.date.utc").and_then(|time| time.trim().parse().ok()),
        first_api_level: number(facts, "ro.product.first_api_level"),
    }
}

fn judge(rule: &Rule, facts: &Facts, running: Release, shown_type: Option<DeviceType>) -> Finding {
    let kind = shown_type.unwrap_or(DeviceType::Handheld);
    let device = Device::new(facts, running, kind);
    let mut check = run(rule, &device);
    if shown_type.is_none() {
        // An assumed type proves nothing, unless the other likely types are at fault too.
        let mut others = [DeviceType::Television, DeviceType::Automotive].into_iter();
        let is_at_fault = |kind| finds_fault(&run(rule, &Device::new(facts, running, kind)));
        if !rule.binds(device.release, kind) || (finds_fault(&check) && !others.all(is_at_fault)) {
            let reason = "depends on the device type, which needs `pm list features`";
            check = Err(Stop::Unknown(reason.to_owned()));
        }
    }
    let may_have_changed = running != running.cdd() && rule.later == Later::Unconfirmed;
    let outcome = match check {
        Ok(outcome) => outcome.warn_if(may_have_changed, "may have changed since Android 12"),
        Err(Stop::Unknown(reason)) => Outcome::new(Verdict::Unknown, reason, ""),
        Err(Stop::NotApplicable(reason)) => Outcome::new(Verdict::NotApplicable, reason, ""),
    };

    let mut requirements = rule.requirements_for(running, kind);
    if requirements.is_empty() {
        requirements = rule.requirements(running);
    }
    let concerned: Vec<_> =
        outcome.requirements.iter().map(|id| rules::as_numbered_in(running, id)).collect();
    if requirements.iter().any(|id| concerned.contains(id)) {
        requirements.retain(|id| concerned.contains(id));
    }
    let needs_fix = matches!(outcome.verdict, Verdict::Fail | Verdict::Warn);
    let fix = needs_fix.then(|| outcome.fix.unwrap_or_else(|| rule.fix.to_owned()));
    Finding {
        rule: rule.name.to_owned(),
        title: rule.title.to_owned(),
        requirements,
        verdict: outcome.verdict,
        partial: rule.is_partial(running),
        observed: clipped(outcome.observed),
        expected: clipped(outcome.expected),
        evidence: device
            .into_evidence()
            .into_iter()
            .take(MAX_EVIDENCE_LINES)
            .map(clipped)
            .collect(),
        fix: clipped(fix.unwrap_or_default()),
        cts: rule.cts.to_owned(),
        waiver: None,
        series: outcome.series,
    }
}

fn run(rule: &Rule, device: &Device) -> Check {
    if !rule.binds(device.release, device.kind) {
        return Err(Stop::NotApplicable(format!("the device type is {}", device.kind)));
    }
    (rule.check)(device)
}

fn finds_fault(check: &Check) -> bool {
    check.as_ref().is_ok_and(|outcome| outcome.verdict != Verdict::Pass)
}

fn clipped(mut text: String) -> String {
    if text.len() > MAX_TEXT_BYTES {
        let end = (0..=MAX_TEXT_BYTES).rfind(|end| text.is_char_boundary(*end)).unwrap_or(0);
        text.truncate(end);
        text.push('…');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release::*;
    use crate::testing::Sample;

    fn by_itself(sample: &Sample) -> Result<Report, Error> {
        audit(&sample.facts(), &Options::default())
    }

    #[test]
    fn the_release_comes_from_the_api_level_or_the_name() {
        let with = |name, value| by_itself(&Sample::unread(V11).property(name, value));
        assert_eq!(with("ro.build.version.sdk", "25").unwrap().cdd, V7_1);
        assert_eq!(with("ro.build.version.release", "8.1.0").unwrap().cdd, V8_1);
        assert_eq!(with("ro.build.version.release", "19").unwrap().cdd, V12);
        assert!(["31", "42"].iter().all(|slip| slip.parse::<Release>().is_err()));
        assert!(matches!(with("ro.build.version.sdk", "16"), Err(Error::ReleaseTooOld)));
        assert!(matches!(with("ro.build.id", "A1"), Err(Error::ReleaseUnknown)));
    }

    #[test]
    fn after_12_an_unconfirmed_fail_is_a_warn_and_the_report_says_so() {
        let rule = "security-model-feature";
        assert_eq!(Sample::of(V12).features(&[]).verdict(rule), Verdict::Fail);
        let facts = Sample::of(V14).features(&["android.hardware.touchscreen"]).facts();
        for cdd in [None, Some(V12)] {
            let report = audit(&facts, &Options { cdd, ..Options::default() }).unwrap();
            assert_eq!((report.cdd, report.finding(rule).unwrap().verdict), (V12, Verdict::Warn));
            assert!(report.notes[0].contains("Android 14"));
        }
    }

    #[test]
    fn an_assumed_type_fails_only_what_every_likely_type_would() {
        let sample = Sample::of(V11).ram(900).property("dalvik.vm.heapsize", "16m");
        let report = by_itself(&sample).unwrap();
        let verdicts =
            ["low-ram-flag", "app-heap-size"].map(|rule| report.finding(rule).unwrap().verdict);
        assert_eq!(verdicts, [Verdict::Unknown, Verdict::Fail]);
        assert_eq!(report.finding("tv-input-feature").unwrap().verdict, Verdict::Unknown);
    }

    #[test]
    fn a_devices_long_text_is_clipped() {
        let sample = Sample::of(V11).property("ro.build.type", &"é".repeat(MAX_TEXT_BYTES));
        let finding = sample.finding("build-type");
        assert!(finding.observed.ends_with('…') && finding.observed.len() < MAX_TEXT_BYTES + 4);
    }
}
