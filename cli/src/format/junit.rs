// SPDX-License-Identifier: Apache-2.0

//! JUnit XML: a suite for each input, and a test case for each finding.

use std::io::{self, Write};

use conformance_audit::report::text::decided_title;
use conformance_audit::{Finding, Report, Verdict};

use super::{Audited, Escaped, ReportWriter, coverage_title, waiver_terms};
use crate::chapter::Chapter;

pub struct Junit {
    is_fleet: bool,
    /// Held back because the root element carries the totals.
    suites: Vec<u8>,
    totals: Tally,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    tests: usize,
    failures: usize,
    errors: usize,
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { tests, failures, errors } = self;
        write!(out, r#"tests="{tests}" failures="{failures}" errors="{errors}" time="0""#)
    }
}

impl Junit {
    pub fn new(is_fleet: bool) -> Self {
        Self { is_fleet, suites: Vec::new(), totals: Tally::default() }
    }
}

impl ReportWriter for Junit {
    fn add(&mut self, audited: Audited, _: &mut dyn Write) -> io::Result<()> {
        // Servers follow a test from run to run by its class and name, split the class at dots, and
        // merge equal ones. So one input has a fixed name, and each of a fleet has its own.
        let suite = if self.is_fleet { &audited.input } else { "conformance" };
        let package = suite.replace('.', "_");
        let (tally, skipped) = match &audited.report {
            Ok(report) => {
                let (tests, failures) = (report.findings.len(), report.count(Verdict::Fail));
                let skipped = report.findings.iter().filter(|f| is_skipped(f.verdict)).count();
                (Tally { tests, failures, errors: 0 }, skipped)
            }
            Err(_) => (Tally { tests: 1, failures: 0, errors: 1 }, 0),
        };
        self.totals.tests += tally.tests;
        self.totals.failures += tally.failures;
        self.totals.errors += tally.errors;

        let out = &mut self.suites;
        writeln!(out, r#"  <testsuite name="{}" {tally} skipped="{skipped}">"#, Escaped(suite))?;
        match &audited.report {
            Ok(report) => write_report(report, &package, out)?,
            Err(error) => {
                let (package, error) = (Escaped(&package), Escaped(error));
                writeln!(
                    out,
                    r#"    <testcase classname="{package}.input" name="read" time="0">"#
                )?;
                writeln!(out, r#"      <error type="input" message="{error}">{error}</error>"#)?;
                writeln!(out, "    </testcase>")?;
            }
        }
        writeln!(out, "  </testsuite>")
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, r#"<testsuites name="conformance" {}>"#, self.totals)?;
        out.write_all(&self.suites)?;
        writeln!(out, "</testsuites>")
    }
}

/// JUnit has no word for these, and none of them is a pass.
fn is_skipped(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::Waived | Verdict::Unknown | Verdict::NotApplicable)
}

fn write_report(report: &Report, package: &str, out: &mut Vec<u8>) -> io::Result<()> {
    let device = &report.device;
    let basis = report.judged_by();
    let properties = [
        ("fingerprint", device.fingerprint.as_deref()),
        ("model", device.model.as_deref()),
        ("release", device.release.as_deref()),
        ("type", Some(device.device_type.name())),
        ("cdd", Some(report.cdd.name())),
        ("basis", Some(&basis)),
    ];
    writeln!(out, "    <properties>")?;
    for (name, value) in properties {
        if let Some(value) = value {
            writeln!(out, r#"      <property name="{name}" value="{}"/>"#, Escaped(value))?;
        }
    }
    writeln!(out, "    </properties>")?;
    report.findings.iter().try_for_each(|finding| write_case(finding, package, out))?;
    write!(out, "    <system-out>")?;
    report.notes.iter().try_for_each(|note| writeln!(out, "{}", Escaped(note)))?;
    report.needs().iter().try_for_each(|need| writeln!(out, "Unknown: {}", Escaped(need)))?;
    writeln!(out, "{}: {}", decided_title(report), report.decided())?;
    if let Some(title) = coverage_title(report) {
        writeln!(out, "{title}: {}", report.coverage)?;
    }
    writeln!(out, "</system-out>")
}

fn write_case(finding: &Finding, package: &str, out: &mut Vec<u8>) -> io::Result<()> {
    let chapter = finding.requirements.first().and_then(|id| Chapter::of(id)).unwrap_or(Chapter(0));
    let class = match chapter {
        Chapter::VENDOR => "vendor".to_owned(),
        Chapter(number) => format!("chapter{number}"),
    };
    writeln!(
        out,
        r#"    <testcase classname="{}.{class}" name="{}" time="0">"#,
        Escaped(package),
        Escaped(&finding.rule),
    )?;
    let details = details(finding);
    if finding.verdict == Verdict::Fail {
        let message = format!("{}; expected {}", finding.observed, finding.expected);
        let message = Escaped(&message);
        writeln!(out, r#"      <failure type="fail" message="{message}">{details}</failure>"#)?;
    } else {
        if is_skipped(finding.verdict) {
            let reason = waiver_terms(finding).unwrap_or_else(|| finding.observed.clone());
            writeln!(
                out,
                r#"      <skipped message="{}: {}"/>"#,
                finding.verdict,
                Escaped(&reason)
            )?;
        }
        writeln!(out, "      <system-out>{details}</system-out>")?;
    }
    writeln!(out, "    </testcase>")
}

/// The finding as escaped lines.
fn details(finding: &Finding) -> String {
    let partial = if finding.partial { ", in part" } else { "" };
    let cited = finding.requirements.join(", ") + partial;
    let waiver = waiver_terms(finding).unwrap_or_default();
    let caveat = finding.authority.caveat().unwrap_or_default().to_owned();
    let fields = [
        (finding.verdict.name(), &finding.title),
        ("requirements", &cited),
        ("authority", &caveat),
        ("observed", &finding.observed),
        ("expected", &finding.expected),
        ("fix", &finding.fix),
        ("waiver", &waiver),
        (finding.authority.test_suite(), &finding.cts),
    ];
    let lines = fields.into_iter().chain(finding.evidence.iter().map(|line| ("evidence", line)));
    let filled = lines.filter(|(_, value)| !value.is_empty());
    filled.map(|(name, value)| format!("{name}: {}\n", Escaped(value))).collect()
}
