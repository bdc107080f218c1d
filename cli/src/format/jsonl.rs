// SPDX-License-Identifier: Apache-2.0

//! JSON Lines as in schema/row.schema.json: one flat row for each finding.

use std::io::{self, Write};

use conformance_audit::{Authority, DeviceType, Release, Verdict};
use serde::Serialize;

use super::json::write_line;
use super::{Audited, ReportWriter};

/// Every row has every column, and every value is a scalar.
#[derive(Serialize)]
struct Row<'a> {
    schema: u32,
    input: &'a str,
    fingerprint: Option<&'a str>,
    manufacturer: Option<&'a str>,
    model: Option<&'a str>,
    build_time: Option<i64>,
    release: Option<&'a str>,
    sdk: Option<u32>,
    #[serde(rename = "type")]
    device_type: DeviceType,
    cdd: Release,
    rule: &'a str,
    requirements: String,
    verdict: Verdict,
    partial: bool,
    observed: &'a str,
    expected: &'a str,
    evidence: String,
    fix: &'a str,
    cts: &'a str,
    waiver: Option<&'a str>,
    coverage_checked: usize,
    coverage_partly_checked: usize,
    coverage_not_checked_yet: usize,
    coverage_out_of_reach: usize,
    // A new column goes last, for readers that take them by position.
    authority: Authority,
}

pub struct JsonLines;

impl ReportWriter for JsonLines {
    fn add(&mut self, audited: Audited, out: &mut dyn Write) -> io::Result<()> {
        let Ok(report) = &audited.report else { return Ok(()) };
        let device = &report.device;
        for finding in &report.findings {
            let row = Row {
                schema: report.schema,
                input: &audited.input,
                fingerprint: device.fingerprint.as_deref(),
                manufacturer: device.manufacturer.as_deref(),
                model: device.model.as_deref(),
                // Warehouses have no unsigned 64-bit type.
                build_time: device.build_time.and_then(|time| time.try_into().ok()),
                release: device.release.as_deref(),
                sdk: device.sdk,
                device_type: device.device_type,
                cdd: report.cdd,
                rule: &finding.rule,
                requirements: finding.requirements.join(" "),
                authority: finding.authority,
                verdict: finding.verdict,
                partial: finding.partial,
                observed: &finding.observed,
                expected: &finding.expected,
                evidence: finding.evidence.join("\n"),
                fix: &finding.fix,
                cts: &finding.cts,
                waiver: finding.waiver.as_ref().map(|waiver| waiver.reason.as_str()),
                coverage_checked: report.coverage.checked,
                coverage_partly_checked: report.coverage.partly_checked,
                coverage_not_checked_yet: report.coverage.not_checked_yet,
                coverage_out_of_reach: report.coverage.out_of_reach,
            };
            write_line(out, &row)?;
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}
