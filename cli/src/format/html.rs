// SPDX-License-Identifier: Apache-2.0

//! One self-contained HTML page. It has no script, and its policy forbids every fetch.

mod device;
mod filters;
mod plot;

use std::io::{self, Write};

use conformance_audit::{Report, Verdict};

use super::{Audited, Escaped, ReportWriter};
use filters::Filters;

const STYLE: &str = include_str!("html/page.css");

#[derive(Default)]
pub struct Html {
    /// Held back because the overview and the filters come first.
    inputs: Vec<Audited>,
}

impl ReportWriter for Html {
    fn add(&mut self, audited: Audited, _: &mut dyn Write) -> io::Result<()> {
        self.inputs.push(audited);
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let reports = self.inputs.iter().filter_map(|audited| audited.report.as_ref().ok());
        let filters = Filters::new(reports.flat_map(|report| &report.findings));
        match self.inputs.as_mut_slice() {
            [Audited { report: Err(_), .. }] => return Ok(()),
            [Audited { report: Ok(report), .. }] => {
                write_head(&device::name(report), &filters, out)?;
                device::write_summary(report, None, out)?;
                filters.write_controls(out)?;
                device::write_findings(report, out)?;
            }
            fleet => write_fleet(fleet, &filters, out)?,
        }
        writeln!(
            out,
            "<footer>Written by conformance {}. This is no statement of compatibility: only CTS \
             and the Android Compatibility Program can make one.</footer>\n</main></body></html>",
            env!("CARGO_PKG_VERSION")
        )
    }
}

fn write_head(subject: &str, filters: &Filters, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
<title>Conformance report: {}</title>
<style>{STYLE}"#,
        Escaped(subject)
    )?;
    filters.write_style(out)?;
    writeln!(out, "</style></head><body><main>")
}

fn write_fleet(fleet: &mut [Audited], filters: &Filters, out: &mut dyn Write) -> io::Result<()> {
    let fails = |audited: &Audited| audited.report.as_ref().ok().map(|r| r.count(Verdict::Fail));
    fleet.sort_by_key(|audited| std::cmp::Reverse(fails(audited).unwrap_or(usize::MAX)));
    let failing = fleet.iter().filter(|audited| fails(audited) > Some(0)).count();
    let unread = fleet.iter().filter(|audited| audited.report.is_err()).count();
    let audited = fleet.len() - unread;
    let (tone, mut headline) = match (failing, unread) {
        (1.., _) => (Verdict::Fail, format!("Fails on {failing} of {audited} audited")),
        (0, 1..) => (Verdict::Unknown, format!("No fail found on {audited} audited")),
        (0, 0) => (Verdict::Pass, "No fail found".to_owned()),
    };
    if unread > 0 {
        headline += &format!("; {unread} could not be audited");
    }

    let subject = format!("{} inputs", fleet.len());
    write_head(&subject, filters, out)?;
    writeln!(
        out,
        r#"<header><p class="kicker">Android conformance report</p><h1>{subject}</h1></header>
<section class="card glance {tone}"><p class="headline">{headline}</p></section>"#
    )?;
    write_overview(fleet, out)?;
    filters.write_controls(out)?;
    for (index, audited) in fleet.iter().enumerate() {
        if let Ok(report) = &audited.report {
            let tags = filters::tags(&report.findings);
            writeln!(out, r#"<article class="device" id="input-{index}" data-in="{tags}">"#)?;
            device::write_summary(report, Some(&audited.input), out)?;
            device::write_findings(report, out)?;
            writeln!(out, "</article>")?;
        }
    }
    Ok(())
}

fn write_overview(fleet: &[Audited], out: &mut dyn Write) -> io::Result<()> {
    let has = |verdict| {
        let counts = |report: &Report| report.count(verdict) > 0;
        fleet.iter().any(|audited| audited.report.as_ref().is_ok_and(counts))
    };
    let mut columns = vec![Verdict::Fail, Verdict::Warn, Verdict::Unknown, Verdict::Pass];
    if has(Verdict::Waived) {
        columns.insert(2, Verdict::Waived);
    }
    write!(out, r#"<div class="card scroll"><table><tr><th>Device</th><th>Judged as</th>"#)?;
    columns.iter().try_for_each(|verdict| write!(out, "<th>{}</th>", label(*verdict)))?;
    writeln!(out, "</tr>")?;
    for (index, audited) in fleet.iter().enumerate() {
        let input = Escaped(&audited.input);
        match &audited.report {
            Ok(report) => {
                write!(
                    out,
                    r##"<tr><td><a href="#input-{index}">{}</a><code>{input}</code></td><td>{}</td>"##,
                    Escaped(&device::name(report)),
                    report.cdd,
                )?;
                for &verdict in &columns {
                    match report.count(verdict) {
                        0 => write!(out, r#"<td class="soft">0</td>"#)?,
                        count => write!(out, r#"<td class="some {verdict}">{count}</td>"#)?,
                    }
                }
            }
            Err(error) => {
                let (span, error) = (columns.len() + 1, Escaped(error));
                write!(out, "<tr><td>Not audited<code>{input}</code></td>")?;
                write!(out, r#"<td colspan="{span}">{error}</td>"#)?;
            }
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</table></div>")
}

fn label(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Fail => "Fail",
        Verdict::Warn => "Warn",
        Verdict::Waived => "Waived",
        Verdict::Unknown => "Unknown",
        Verdict::Pass => "Pass",
        Verdict::NotApplicable => "Not applicable",
    }
}
