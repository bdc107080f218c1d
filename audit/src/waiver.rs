// SPDX-License-Identifier: Apache-2.0

//! Fails and warns that an OEM accepts.

use crate::report::Waived;
use crate::rules::is_vendor_requirement;
use crate::{Date, Finding, Options, Report, Verdict};

/// The acceptance of a fail or warn, with its reason.
#[derive(Clone, Debug, PartialEq)]
pub struct Waiver {
    /// What is accepted.
    pub target: WaiverTarget,
    /// Why.
    pub reason: String,
    /// The last day on which it holds.
    pub expires: Option<Date>,
    /// The builds that it holds for; `*` stands for any text.
    pub fingerprint: Option<String>,
}

/// What a waiver accepts.
#[derive(Clone, Debug, PartialEq)]
pub enum WaiverTarget {
    /// The rule of this name.
    Rule(String),
    /// Any finding that cites this requirement, or one in this section.
    Requirement(String),
}

/// Each line is a rule with its former requirements. A comment's `#` is no rule's name.
const FORMERLY_CITED: &str = include_str!("waiver/formerly_cited.txt");

fn formerly_cited(rule: &str) -> impl Iterator<Item = &'static str> {
    let own = FORMERLY_CITED.lines().find_map(|line| line.strip_prefix(rule)?.strip_prefix(' '));
    own.unwrap_or("").split_ascii_whitespace()
}

impl WaiverTarget {
    pub(crate) fn covers(&self, rule: &str, requirements: &[impl AsRef<str>]) -> bool {
        let wanted = match self {
            Self::Rule(name) => return name == rule,
            Self::Requirement(wanted) => wanted.as_str(),
        };
        // A vendor requirement's section is not the CDD's of the same number.
        let is_in_section = |rest: &str| rest.starts_with('/') && !is_vendor_requirement(rest);
        let is_wanted = |cited: &str| {
            cited.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || is_in_section(rest))
        };
        requirements.iter().any(|cited| is_wanted(cited.as_ref()))
            || formerly_cited(rule).any(is_wanted)
    }
}

impl Waiver {
    fn covers(&self, fingerprint: Option<&str>, finding: &Finding) -> bool {
        let is_for_build = match (&self.fingerprint, fingerprint) {
            (Some(pattern), Some(fingerprint)) => matches_pattern(pattern, fingerprint),
            (pattern, _) => pattern.is_none(),
        };
        is_for_build && self.target.covers(&finding.rule, &finding.requirements)
    }

    fn is_current(&self, today: Option<Date>) -> bool {
        self.expires.is_none_or(|last| today.is_some_and(|today| today <= last))
    }
}

impl Options {
    /// Whether a waiver that holds today covers a finding of this report, whatever its verdict.
    pub fn has_waiver_for(&self, report: &Report, finding: &Finding) -> bool {
        let fingerprint = report.device.fingerprint.as_deref();
        self.waivers.iter().any(|it| it.covers(fingerprint, finding) && it.is_current(self.today))
    }
}

/// Waives the findings, and returns a note for each that only an expired waiver covers.
pub(crate) fn apply(
    options: &Options,
    fingerprint: Option<&str>,
    findings: &mut [Finding],
) -> Vec<String> {
    let mut notes = Vec::new();
    for finding in
        findings.iter_mut().filter(|f| matches!(f.verdict, Verdict::Fail | Verdict::Warn))
    {
        let covering = options.waivers.iter().filter(|waiver| waiver.covers(fingerprint, finding));
        let (current, expired): (Vec<_>, Vec<_>) =
            covering.partition(|waiver| waiver.is_current(options.today));
        if let Some(waiver) = current.first() {
            finding.waiver = Some(Waived {
                verdict: finding.verdict,
                reason: waiver.reason.clone(),
                expires: waiver.expires.map(|last| last.to_string()),
            });
            finding.verdict = Verdict::Waived;
        } else if let Some(last) = expired.iter().filter_map(|waiver| waiver.expires).max() {
            notes.push(format!("The waiver of {} expired on {last}.", finding.rule));
        }
    }
    notes
}

fn matches_pattern(pattern: &str, text: &str) -> bool {
    let mut pieces = pattern.split('*');
    let Some(mut rest) = text.strip_prefix(pieces.next().unwrap_or("")) else { return false };
    let Some(last) = pieces.next_back() else { return rest.is_empty() };
    for piece in pieces {
        match rest.split_once(piece) {
            Some((_, after)) => rest = after,
            None => return false,
        }
    }
    rest.ends_with(last)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Sample;
    use crate::{Release, Report, audit};

    const RULE: &str = "security-patch-level";

    fn waiver(target: WaiverTarget) -> Waiver {
        Waiver { target, reason: "agreed".into(), expires: None, fingerprint: None }
    }

    fn report(waiver: Waiver) -> Report {
        let sample = Sample::of(Release::V11).property("ro.build.fingerprint", "acme/one/one:11");
        let today = Date::parse("2025-06-30");
        audit(&sample.facts(), &Options { waivers: vec![waiver], today, ..Options::default() })
            .unwrap()
    }

    fn verdict(waiver: Waiver) -> Verdict {
        report(waiver).finding(RULE).unwrap().verdict
    }

    #[test]
    fn a_waived_finding_keeps_its_verdict_and_reason() {
        let report = report(waiver(WaiverTarget::Rule(RULE.into())));
        let waived = report.finding(RULE).unwrap().waiver.as_ref().unwrap();
        assert_eq!((waived.verdict, waived.reason.as_str()), (Verdict::Fail, "agreed"));
    }

    #[test]
    fn a_requirement_is_named_by_id_or_section() {
        let by = |id: &str| verdict(waiver(WaiverTarget::Requirement(id.into())));
        assert_eq!([by("3.2.2/C-0-1"), by("3.2.2")], [Verdict::Waived; 2]);
        assert_eq!([by("3.2"), by("3.2.2/C-0")], [Verdict::Fail; 2]);
    }

    #[test]
    fn a_waiver_outlives_the_citation_that_it_names() {
        let names = FORMERLY_CITED.lines().filter_map(|line| line.split(' ').next());
        assert!(names.filter(|name| *name != "#").all(|name| crate::rules::find(name).is_some()));
        let text = "[[waiver]]\nrequirement = \"3.3.1/C-0-11\"\nreason = \"agreed\"\n";
        let options =
            crate::config::Config::parse(text).unwrap().options(Date::from_unix_seconds(0));
        let sample = Sample::of(Release::V14).property("ro.product.cpu.abilist", "x86");
        let report = audit(&sample.with_files("/system/lib", "libc.so").facts(), &options).unwrap();
        let verdicts =
            ["gles3-library", "vulkan-library"].map(|it| report.finding(it).unwrap().verdict);
        assert_eq!(verdicts, [Verdict::Waived, Verdict::Fail]);
    }

    #[test]
    fn a_section_of_the_cdd_is_not_the_vendor_requirements() {
        let covers = |id: &str| WaiverTarget::Requirement(id.into()).covers("a", &["3.2/VSR-014"]);
        assert_eq!(["3.2/VSR-014", "3.2"].map(covers), [true, false]);
    }

    #[test]
    fn a_waiver_holds_through_its_last_day() {
        let until =
            |day| Waiver { expires: Date::parse(day), ..waiver(WaiverTarget::Rule(RULE.into())) };
        assert_eq!(verdict(until("2025-06-30")), Verdict::Waived);
        assert_eq!(verdict(until("2025-06-29")), Verdict::Fail);
        assert!(report(until("2025-06-29")).notes.concat().contains("expired on 2025-06-29"));
    }

    #[test]
    fn a_pattern_selects_builds() {
        let on = |pattern: &str| {
            verdict(Waiver {
                fingerprint: Some(pattern.into()),
                ..waiver(WaiverTarget::Rule(RULE.into()))
            })
        };
        assert_eq!([on("acme/*"), on("*/one:*1"), on("acme/one/one:11")], [Verdict::Waived; 3]);
        assert_eq!([on("acme"), on("*:12*"), on("acme/one/one:11*1")], [Verdict::Fail; 3]);
    }
}
