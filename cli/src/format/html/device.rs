// SPDX-License-Identifier: Apache-2.0

//! One device's part of the page: the verdict at a glance, the findings and the plots.

use std::io::{self, Write};

use conformance_audit::coverage::Class;
use conformance_audit::report::Series;
use conformance_audit::report::text::decided_title;
use conformance_audit::{Finding, Report, Verdict};

use super::filters::tags;
use super::{label, plot};
use crate::format::{Escaped, coverage_title, waiver_terms};

/// What people call the device.
pub fn name(report: &Report) -> String {
    match (&report.device.manufacturer, &report.device.model) {
        (Some(maker), Some(model)) if !model.to_lowercase().contains(&maker.to_lowercase()) => {
            format!("{maker} {model}")
        }
        (_, Some(model)) => model.clone(),
        (_, None) => "Unnamed device".to_owned(),
    }
}

/// `input` names the device's source, in a fleet.
pub fn write_summary(report: &Report, input: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
    let device = &report.device;
    let traits = [
        device.release.as_ref().map(|release| format!("Android {release}")),
        Some(device.device_type.to_string()),
        device.build_type.as_ref().map(|kind| format!("{kind} build")),
        Some(format!("judged by {}", report.judged_by())),
    ];
    writeln!(
        out,
        r#"<header><p class="kicker">{}</p><h1>{}</h1><p>{}</p>"#,
        Escaped(input.unwrap_or("Android conformance report")),
        Escaped(&name(report)),
        Escaped(&traits.into_iter().flatten().collect::<Vec<_>>().join(" · ")),
    )?;
    if let Some(fingerprint) = &device.fingerprint {
        writeln!(out, r#"<p class="soft"><code>{}</code></p>"#, Escaped(fingerprint))?;
    }

    let (tone, headline) = headline(report);
    writeln!(out, r#"</header><section class="card glance {tone}">"#)?;
    writeln!(out, r#"<p class="headline">{headline}</p>"#)?;
    let mut shares: Vec<_> = Verdict::ALL.map(|v| (v.name(), label(v), report.count(v))).into();
    shares.retain(|(class, _, count)| *count > 0 || *class == Verdict::Fail.name());
    write_shares(&shares, out)?;
    if !report.notes.is_empty() {
        writeln!(out, r#"<ul class="notes">"#)?;
        report.notes.iter().try_for_each(|note| writeln!(out, "<li>{}</li>", Escaped(note)))?;
        writeln!(out, "</ul>")?;
    }
    writeln!(out, "</section>")
}

fn headline(report: &Report) -> (Verdict, String) {
    let [fail, warn, waived, unknown, pass, _] = Verdict::ALL.map(|verdict| report.count(verdict));
    let decided = fail + warn + waived + pass;
    let checks = |count| format!("{count} check{}", if count == 1 { "" } else { "s" });
    if fail > 0 {
        let verb = if fail == 1 { "fails" } else { "fail" };
        return (Verdict::Fail, format!("{} {verb}, of {decided} decided", checks(fail)));
    }
    if decided == 0 {
        return (Verdict::Unknown, "The evidence decides no check".to_owned());
    }
    let mut headline = format!("No fail in {}", checks(decided));
    for (count, what) in [(waived, "waived"), (unknown, "more undecided")] {
        if count > 0 {
            headline += &format!(", {count} {what}");
        }
    }
    // Green would overstate a report that is mostly gaps.
    let tone = match () {
        () if warn + waived > 0 => Verdict::Warn,
        () if unknown > decided => Verdict::Unknown,
        () => Verdict::Pass,
    };
    (tone, headline)
}

/// A stacked bar and its legend, from each share's class, label and count.
fn write_shares(shares: &[(&str, &str, usize)], out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"<div class="bar" aria-hidden="true">"#)?;
    for (class, _, count) in shares.iter().filter(|(.., count)| *count > 0) {
        write!(out, r#"<span class="{class}" style="flex:{count}"></span>"#)?;
    }
    writeln!(out, r#"</div><ul class="legend">"#)?;
    for (class, label, count) in shares {
        writeln!(out, r#"<li class="{class}"><b>{count}</b> {}</li>"#, label.to_lowercase())?;
    }
    writeln!(out, "</ul>")
}

/// What needs action comes first and open; the long lists follow the plots, folded.
pub fn write_findings(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for verdict in Verdict::ALL {
        if verdict == Verdict::Unknown {
            write_plots(report, out)?;
        }
        write_group(report, verdict, out)?;
    }
    write_decided(report, out)?;
    write_coverage(report, out)
}

fn write_decided(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<h2>{}</h2><section class="card coverage">"#, decided_title(report))?;
    let decided = report.decided();
    let shares = [
        ("fail", "broken", decided.broken),
        ("warn", "in doubt", decided.doubtful),
        ("checked", "met", decided.met),
        ("partly", "met as far as seen", decided.partly_met),
        ("not_applicable", "not applicable", decided.not_applicable),
        ("unknown", "left unknown", decided.undecided),
    ];
    write_shares(&shares, out)?;
    let needs = report.needs();
    if !needs.is_empty() {
        let unknown = report.count(Verdict::Unknown);
        writeln!(out, r#"<p>Of the {unknown} unknown checks:</p><ul class="notes">"#)?;
        needs.iter().try_for_each(|need| writeln!(out, "<li>{}</li>", Escaped(need)))?;
        writeln!(out, "</ul>")?;
    }
    writeln!(out, "</section>")
}

fn write_coverage(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let Some(title) = coverage_title(report) else { return Ok(()) };
    writeln!(out, r#"<h2>{title}</h2><section class="card coverage">"#)?;
    writeln!(out, "<p>A report without a fail says nothing of what no rule checks.</p>")?;
    let styles = ["checked", "partly", "not-yet", "out-of-reach"];
    let labels = Class::ALL.map(|class| class.to_string());
    let shares = Class::ALL.into_iter().zip(styles).zip(&labels);
    let shares =
        shares.map(|((class, style), label)| (style, &**label, report.coverage.get(class)));
    write_shares(&shares.collect::<Vec<_>>(), out)?;
    writeln!(out, "</section>")
}

fn write_group(report: &Report, verdict: Verdict, out: &mut dyn Write) -> io::Result<()> {
    let findings: Vec<_> = report.with_verdict(verdict).collect();
    if findings.is_empty() {
        return Ok(());
    }
    let meaning = match verdict {
        Verdict::Fail => "a MUST is broken, or CTS would fail",
        Verdict::Warn => "a missed recommendation, or a breach that is not proven to fail CTS",
        Verdict::Waived => "accepted by the configuration",
        Verdict::Unknown => "the evidence is missing or too thin",
        Verdict::Pass => "the evidence shows that the requirement is met",
        Verdict::NotApplicable => "for another device type or other hardware",
    };
    let tags = tags(findings.iter().copied());
    writeln!(out, r#"<section class="group" data-in="{tags}">"#)?;
    writeln!(out, "<h2>{} <span>{meaning}</span></h2>", label(verdict))?;
    findings.iter().try_for_each(|finding| write_finding(finding, out))?;
    writeln!(out, "</section>")
}

fn write_finding(finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    let verdict = finding.verdict;
    let open = if verdict <= Verdict::Waived { r#" open="open""# } else { "" };
    let title = if finding.title.is_empty() { &finding.rule } else { &finding.title };
    let cited = finding.requirements.iter().map(|id| format!("<span>{}</span>", Escaped(id)));
    writeln!(
        out,
        r#"<details class="card finding {verdict}" data-in="{}"{open}><summary>
<span class="badge">{}</span><span class="title">{}</span><code class="cites">{}</code></summary><dl>"#,
        tags([finding]),
        if verdict == Verdict::NotApplicable { "n/a" } else { label(verdict) },
        Escaped(title),
        cited.collect::<Vec<_>>().join(", "),
    )?;
    let is_judged = !matches!(verdict, Verdict::Unknown | Verdict::NotApplicable);
    let prose = [
        (if is_judged { "Observed" } else { "Because" }, "", finding.observed.as_str()),
        ("Expected", "", &finding.expected),
        ("Authority", "", finding.authority.caveat().unwrap_or("")),
        ("Fix", r#" class="fix""#, &finding.fix),
        ("Waiver", "", &waiver_terms(finding).unwrap_or_default()),
    ];
    for (name, class, text) in prose.into_iter().filter(|(.., text)| !text.is_empty()) {
        writeln!(out, "<dt>{name}</dt><dd{class}>{}</dd>", Escaped(text))?;
    }
    writeln!(out, "</dl>")?;
    if open.is_empty() {
        write_sources(finding, out)?;
    } else {
        // Folded, so that the fixes of several fails fit one screen.
        writeln!(out, r#"<details class="sources"><summary>Evidence</summary>"#)?;
        write_sources(finding, out)?;
        writeln!(out, "</details>")?;
    }
    writeln!(out, "</details>")
}

fn write_sources(finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<dl>")?;
    let scope = if finding.partial { " (decides a part of what it cites)" } else { "" };
    let code = [
        ("Read", finding.evidence.as_slice()),
        (finding.authority.test_suite(), std::slice::from_ref(&finding.cts)),
        ("Rule", &[finding.rule.clone() + scope]),
    ];
    for (name, lines) in code.into_iter().filter(|(_, lines)| lines.iter().any(|l| !l.is_empty())) {
        write!(out, r#"<dt>{name}</dt><dd class="soft">"#)?;
        lines.iter().try_for_each(|line| write!(out, "<code>{}</code>", Escaped(line)))?;
        writeln!(out, "</dd>")?;
    }
    writeln!(out, "</dl>")
}

fn write_plots(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    // One value shows no timing, and the finding states it already.
    let is_plotted = |series: &&Series| series.values.len() > 1;
    let has_values = |finding: &&Finding| finding.series.iter().any(|series| is_plotted(&series));
    let mut timed: Vec<_> = report.findings.iter().filter(has_values).collect();
    if timed.is_empty() {
        return Ok(());
    }
    timed.sort_by_key(|finding| finding.verdict);
    writeln!(out, r#"<section class="group" data-in="{}">"#, tags(timed.iter().copied()))?;
    writeln!(out, r#"<h2>Timing <span>oldest on the left</span></h2><div class="plots">"#)?;
    for finding in timed {
        for series in finding.series.iter().filter(is_plotted) {
            plot::write(finding, series, out)?;
        }
    }
    writeln!(out, "</div></section>")
}
