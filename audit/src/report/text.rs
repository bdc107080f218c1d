// SPDX-License-Identifier: Apache-2.0

//! The report as text, for `dumpsys` and terminals.

use std::fmt;

use super::{Finding, Report, Verdict};
use crate::coverage;
use crate::text::printable;

/// How to print a report.
#[derive(Clone, Copy, Debug, Default)]
pub struct TextOptions {
    /// Every finding, in place of only the fails, warns and waived ones.
    pub all: bool,
    /// Colour, for a terminal.
    pub colour: bool,
}

/// Prints the summary, then the findings by urgency.
pub fn render(report: &Report, options: &TextOptions) -> String {
    Text { report, options }.to_string()
}

/// The heading of [`Report::decided`].
pub fn decided_title(report: &Report) -> String {
    format!("Decided for this device, in {}", coverage::unit(report.cdd))
}

struct Text<'a> {
    report: &'a Report,
    options: &'a TextOptions,
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.summary(out)?;
        for verdict in Verdict::ALL {
            if self.options.all || verdict <= Verdict::Waived {
                self.report.with_verdict(verdict).try_for_each(|f| self.finding(out, f))?;
            }
        }
        self.needs(out)?;
        writeln!(out, "\n{}:\n  {}", decided_title(self.report), self.report.decided())?;
        self.coverage(out)
    }
}

impl Text<'_> {
    fn summary(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (report, device) = (self.report, &self.report.device);
        let fingerprint = device.fingerprint.as_deref().unwrap_or("Unknown build");
        writeln!(out, "{}", printable(fingerprint))?;
        if let Some(release) = &device.release {
            write!(out, "Android {}, ", printable(release))?;
        }
        writeln!(out, "{}, judged by {}", device.device_type, printable(&report.judged_by()))?;
        let counts = Verdict::ALL.iter().filter_map(|verdict| {
            let text = format!("{} {}", report.count(*verdict), verdict.name().replace('_', " "));
            match (report.count(*verdict), verdict) {
                (0, Verdict::Waived) => None,
                (0, _) => Some(text),
                _ => Some(self.paint(*verdict, text)),
            }
        });
        writeln!(out, "{}", counts.collect::<Vec<_>>().join(", "))?;
        report.notes.iter().try_for_each(|note| writeln!(out, "{}", printable(note)))
    }

    fn finding(&self, out: &mut fmt::Formatter, finding: &Finding) -> fmt::Result {
        let label = finding.verdict.name().replace('_', " ").to_uppercase();
        let partial = if finding.partial { ", in part" } else { "" };
        let caveat = finding.authority.caveat().map(|text| format!("; {text}")).unwrap_or_default();
        writeln!(
            out,
            "\n{} {} ({}{partial}{caveat})",
            self.paint(finding.verdict, label),
            printable(&finding.rule),
            printable(&finding.requirements.join(", ")),
        )?;
        let mut field = |name: &str, value: &str| match value {
            "" => Ok(()),
            _ => writeln!(out, "  {name:<9} {}", printable(value)),
        };
        field("checks:", &finding.title)?;
        let is_judged = !matches!(finding.verdict, Verdict::Unknown | Verdict::NotApplicable);
        field(if is_judged { "observed:" } else { "because:" }, &finding.observed)?;
        field("expected:", &finding.expected)?;
        field("fix:", &finding.fix)?;
        if let Some(waiver) = &finding.waiver {
            let until = waiver.expires.as_ref().map(|last| format!(" until {last}"));
            let terms = format!("a {}, accepted{}", waiver.verdict, until.unwrap_or_default());
            field("waiver:", &format!("{} ({terms})", waiver.reason))?;
        }
        if self.options.all && is_judged {
            finding.evidence.iter().try_for_each(|line| field("evidence:", line))?;
            field(&format!("{}:", finding.authority.test_suite()), &finding.cts)?;
        }
        Ok(())
    }

    fn needs(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let needs = self.report.needs();
        if !needs.is_empty() {
            let hint = if self.options.all { "" } else { " (--all lists them)" };
            writeln!(out, "\nOf the {} unknown{hint}:", self.report.count(Verdict::Unknown))?;
        }
        needs.iter().try_for_each(|line| writeln!(out, "  {}", printable(line)))
    }

    fn coverage(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let counts = self.report.coverage;
        match counts.total() {
            0 => Ok(()),
            _ => writeln!(out, "{}:\n  {counts}", coverage::title(self.report.cdd, counts)),
        }
    }

    fn paint(&self, verdict: Verdict, text: String) -> String {
        let code = match verdict {
            _ if !self.options.colour => return text,
            Verdict::Fail => "1;31",
            Verdict::Warn => "1;33",
            Verdict::Waived => "36",
            Verdict::Pass => "32",
            Verdict::Unknown | Verdict::NotApplicable => "2",
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release;
    use crate::testing::Sample;

    fn report(patch_level: &str) -> Report {
        Sample::of(Release::V11).property("ro.build.version.security_patch", patch_level).report()
    }

    #[test]
    fn a_fail_shows_its_requirement_values_and_fix() {
        let text = render(&report("soon"), &TextOptions::default());
        let fail = text.split("\n\n").find(|block| block.contains("security-patch-level")).unwrap();
        for part in ["FAIL", "3.2.2/C-0-1", "observed: soon", "expected: a date", "fix:      Set"] {
            assert!(fail.contains(part), "{part} in {fail}");
        }
    }

    #[test]
    fn it_ends_with_the_unknowns_then_this_device_then_the_rules() {
        let report = report("soon");
        let text = render(&report, &TextOptions::default());
        let parts = [
            &report.needs()[0],
            "Decided for this device",
            &report.decided().to_string(),
            "Coverage of",
        ];
        let places = parts.map(|part| text.find(part).unwrap());
        assert!(places.is_sorted() && report.decided().broken > 0, "{text}");
    }

    #[test]
    fn passes_are_shown_only_on_request() {
        let shows = |all| render(&report("2021-01-05"), &TextOptions { all, colour: false });
        assert!(!shows(false).contains("security-patch-level"));
        assert!(shows(true).contains("PASS security-patch-level"));
    }

    #[test]
    fn a_device_cannot_send_escapes_or_forge_lines() {
        let text =
            render(&report("\x1b[2J\nPASS forged"), &TextOptions { all: true, colour: false });
        assert!(!text.contains('\x1b') && !text.contains("\nPASS forged"));
    }
}
