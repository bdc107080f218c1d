// SPDX-License-Identifier: Apache-2.0

//! A program written against the first release of the library, which must keep compiling.

#![allow(deprecated, clippy::unwrap_used)]

use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::Facts;
use conformance_audit::report::{self, Series};
use conformance_audit::rules::{self, Citation, Later};
use conformance_audit::{Options, Release, Report, Verdict, audit, coverage};

fn report_of(sdk: u32) -> Report {
    let mut evidence = Evidence::default();
    let properties = format!("[ro.build.version.sdk]: [{sdk}]\n");
    evidence.insert(Kind::Properties, Item::new("getprop", properties));
    let options = Options { cdd: None, device_type: None, waivers: vec![], today: None };
    audit(&Facts::from_evidence(&evidence), &options).unwrap()
}

#[test]
fn a_release_still_names_the_requirements_that_judge_it() {
    for sdk in [31, 34, 36] {
        let (release, report) = (Release::from_sdk(sdk).unwrap(), report_of(sdk));
        assert_eq!(report.cdd, release.cdd());
        assert!(Release::WITH_CDD.contains(&release.cdd()));
        assert_eq!(report.coverage, coverage::counts(release));
        assert_eq!(report.findings.len(), rules::of_release(release).count());
    }
}

#[test]
fn a_rule_keeps_its_public_fields() {
    let rule = rules::find("build-type").unwrap();
    let can_fail_later = match rule.later {
        Later::Confirmed => true,
        Later::Unconfirmed => false,
    };
    let Citation { releases, requirements, types, .. } = rule.cites.last().unwrap();
    assert!(can_fail_later && rule.partial && releases.contains(&Release::V12));
    assert_eq!((*requirements, types.len()), (&["3.2.2/C-0-1"][..], 0));
}

#[test]
fn verdicts_and_series_keep_their_paths() {
    let is_decided = |verdict: report::Verdict| match verdict {
        Verdict::Fail | Verdict::Warn | Verdict::Waived | Verdict::Pass => true,
        Verdict::Unknown | Verdict::NotApplicable => false,
    };
    assert_eq!(Verdict::ALL.into_iter().filter(|verdict| is_decided(*verdict)).count(), 4);
    assert_eq!(Series::new("gap", "ms", None, &[1.0]).values, [1.0]);
}

#[test]
fn a_report_without_basis_or_authority_is_the_cdds() {
    let mut saved = serde_json::to_value(report_of(31)).unwrap();
    saved.as_object_mut().unwrap().remove("basis").unwrap();
    for finding in saved["findings"].as_array_mut().unwrap() {
        finding.as_object_mut().unwrap().remove("authority").unwrap();
    }
    let report: Report = serde_json::from_value(saved).unwrap();
    assert_eq!(report.judged_by(), "CDD 12");
    assert!(report.findings.iter().all(|finding| finding.authority.name() == "cdd"));
}
