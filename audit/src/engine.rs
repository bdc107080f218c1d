// SPDX-License-Identifier: Apache-2.0

//! Applies the rules to the facts.

use crate::facts::Facts;
use crate::report::{DeviceInfo, SCHEMA};
use crate::rules::{self, Check, Citation, Device, Outcome, Rule, Stop};
use crate::{
    Authority, Date, DeviceType, Finding, Release, Report, Verdict, Waiver, advice, coverage,
    waiver,
};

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
    let release = options.cdd.map_or_else(|| own_release(facts), Ok)?;
    let shown_type = options.device_type.or_else(|| DeviceType::detect(facts));
    let mut findings: Vec<Finding> =
        rules::of_release(release).map(|rule| judge(rule, facts, release, shown_type)).collect();
    advice::advise(&mut findings, &facts.routes);

    let device = describe(facts, shown_type.unwrap_or(DeviceType::Handheld));
    let mut notes = Vec::new();
    if options.cdd.is_none() && device.sdk.is_some_and(|sdk| sdk > Release::LATEST.sdk()) {
        notes.push(format!(
            "This release is newer than the rules, and is judged as Android {release}."
        ));
    }
    if shown_type.is_none() {
        notes.push("The input does not show the device type; a handheld is assumed.".to_owned());
    }
    notes.extend(waiver::apply(options, device.fingerprint.as_deref(), &mut findings));
    let coverage = coverage::counts(release);
    Ok(Report {
        schema: SCHEMA,
        device,
        cdd: release,
        basis: release.basis(),
        notes,
        findings,
        coverage,
    })
}

fn own_release(facts: &Facts) -> Result<Release, Error> {
    if let Some(sdk) = number(facts, "ro.build.version.sdk") {
        return Release::from_sdk(sdk).ok_or(Error::ReleaseTooOld);
    }
    let name = facts.property("ro.build.version.release").ok_or(Error::ReleaseUnknown)?;
    if name.parse().is_ok_and(|major: u8| major > 17) {
        return Ok(Release::LATEST);
    }
    let is_old = ["1.", "2.", "3.", "4."].iter().any(|major| name.starts_with(major));
    name.parse().map_err(|_| if is_old { Error::ReleaseTooOld } else { Error::ReleaseUnknown })
}

fn number(facts: &Facts, property: &str) -> Option<u32> {
    facts.property(property)?.trim().parse().ok()
}

/// What names a build. A maker's init may derive the first, so an image can lack it.
const FINGERPRINTS: [&str; 4] = [
    "ro.build.fingerprint",
    "ro.product.build.fingerprint",
    "ro.vendor.build.fingerprint",
    "ro.system.build.fingerprint",
];

fn describe(facts: &Facts, device_type: DeviceType) -> DeviceInfo {
    let text = |name| facts.property(name).map(|value| clipped(value.to_owned()));
    DeviceInfo {
        fingerprint: (FINGERPRINTS.into_iter().find_map(text))
            .or_else(|| facts.fingerprint_pattern.value().cloned().map(clipped)),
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

fn judge(rule: &Rule, facts: &Facts, release: Release, shown_type: Option<DeviceType>) -> Finding {
    let kind = shown_type.unwrap_or(DeviceType::Handheld);
    let device = Device::new(facts, release, kind);
    let mut check = run(rule, &device);
    if shown_type.is_none() {
        // An assumed type proves nothing, unless the other likely types are at fault too.
        let mut others = [DeviceType::Television, DeviceType::Automotive].into_iter();
        let is_at_fault = |kind| finds_fault(&run(rule, &Device::new(facts, release, kind)));
        if !rule.binds(device.release, kind) || (finds_fault(&check) && !others.all(is_at_fault)) {
            let reason = "depends on the device type, which needs `pm list features`";
            check = Err(Stop::Unknown(reason.to_owned()));
        }
    }
    let outcome = match check {
        Ok(outcome) => outcome,
        Err(Stop::Unknown(reason)) => Outcome::new(Verdict::Unknown, reason, ""),
        Err(Stop::NotApplicable(reason)) => Outcome::new(Verdict::NotApplicable, reason, ""),
    };
    let grounds = Grounds::of(rule, &device, &outcome);
    let doubt = format!("not verified for Android {release}");
    let mut outcome = outcome.warn_if(!grounds.verified, &doubt);
    if grounds.authority == Authority::Vsr && outcome.verdict == Verdict::Fail {
        outcome.verdict = Verdict::Warn;
    }
    let needs_fix = matches!(outcome.verdict, Verdict::Fail | Verdict::Warn);
    let fix = needs_fix.then(|| outcome.fix.unwrap_or_else(|| rule.fix.to_owned()));
    Finding {
        rule: rule.name.to_owned(),
        title: rule.title.to_owned(),
        requirements: grounds.requirements,
        authority: grounds.authority,
        verdict: outcome.verdict,
        partial: rule.is_partial(release) && !outcome.is_full,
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
        need: String::new(),
        waiver: None,
        series: outcome.series,
    }
}

/// The citations that an outcome rests on.
struct Grounds {
    requirements: Vec<String>,
    authority: Authority,
    verified: bool,
}

impl Grounds {
    fn of(rule: &Rule, device: &Device, outcome: &Outcome) -> Self {
        let kind = Some(device.kind).filter(|kind| rule.binds(device.release, *kind));
        let with_ids =
            |citation: &'static Citation| citation.ids(kind).map(move |id| (citation, id));
        let mut cited: Vec<_> = rule.citations(device.release).flat_map(with_ids).collect();
        if cited.iter().any(|(_, id)| outcome.requirements.contains(id)) {
            cited.retain(|(_, id)| outcome.requirements.contains(id));
        }
        // The firmest ground decides: a verified one, and of those the CDD's.
        let firmest = cited.iter().map(|(c, _)| c).min_by_key(|c| (!c.verified, c.authority as u8));
        let mut requirements = Vec::new();
        for id in cited.iter().map(|(_, id)| rules::as_numbered_in(device.release, id)) {
            if !requirements.contains(&id) {
                requirements.push(id);
            }
        }
        Self {
            requirements,
            authority: outcome.authority.or(firmest.map(|c| c.authority)).unwrap_or_default(),
            verified: firmest.is_some_and(|citation| citation.verified),
        }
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
        assert_eq!(with("ro.build.version.release", "19").unwrap().cdd, V17);
        assert!(["31", "42"].iter().all(|slip| slip.parse::<Release>().is_err()));
        assert!(matches!(with("ro.build.version.sdk", "16"), Err(Error::ReleaseTooOld)));
        assert!(matches!(with("ro.build.id", "A1"), Err(Error::ReleaseUnknown)));
    }

    #[test]
    fn a_report_is_of_its_own_release_and_says_what_that_rests_on() {
        for (release, basis) in [
            (V12, "CDD 12"),
            (V13, "CDD 12 and 14 where they agree, and CTS 13"),
            (V14, "CDD 14"),
            (V17, "CDD 14 and the changes known up to Android 17"),
        ] {
            let report = by_itself(&Sample::of(release).declaring("hardware.touchscreen")).unwrap();
            assert_eq!((report.cdd, report.judged_by().as_str()), (release, basis));
            assert_eq!(report.finding("microphone-feature").unwrap().verdict, Verdict::Fail);
            assert!(report.notes.is_empty());
        }
        let newer = by_itself(&Sample::of(V17).property("ro.build.version.sdk", "38")).unwrap();
        assert!(newer.notes[0].contains("judged as Android 17"));
    }

    #[test]
    fn a_fail_stands_only_on_a_verified_citation_of_the_cdd_or_cts() {
        const fn cited(
            id: &'static [&'static str],
            authority: Authority,
            verified: bool,
        ) -> Citation {
            Citation { releases: V14..=V14, requirements: id, types: &[], authority, verified }
        }
        const DOUBTED: Citation = cited(&["1/C-0-1"], Authority::Cdd, false);
        const CASES: [(&[Citation], Verdict, Authority); 5] = [
            (&[cited(&["1/C-0-1"], Authority::Cdd, true)], Verdict::Fail, Authority::Cdd),
            (&[DOUBTED], Verdict::Warn, Authority::Cdd),
            (&[DOUBTED, cited(&["1"], Authority::Cts, true)], Verdict::Fail, Authority::Cts),
            (&[DOUBTED, cited(&["1/T-0-1"], Authority::Cdd, true)], Verdict::Warn, Authority::Cdd),
            (&[cited(&["0/VSR"], Authority::Vsr, true)], Verdict::Warn, Authority::Vsr),
        ];
        for (cites, verdict, authority) in CASES {
            let rule =
                Rule { cites, check: |_| Ok(Outcome::new(Verdict::Fail, "", "")), ..Rule::BASE };
            let finding = judge(&rule, &Facts::default(), V14, Some(DeviceType::Handheld));
            assert_eq!((finding.verdict, finding.authority), (verdict, authority), "{cites:?}");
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
