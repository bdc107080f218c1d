// SPDX-License-Identifier: Apache-2.0

//! `conformance diff`: what broke and what was mended between two reports.

use std::collections::HashMap;
use std::io::{self, Write};

use anyhow::{Context, Result};
use conformance_audit::report::{DeviceInfo, SCHEMA};
use conformance_audit::text::printable;
use conformance_audit::{Finding, Release, Report, Verdict};
use serde::Serialize;

use crate::args::{self, TextOrJson};
use crate::output::Output;
use crate::parallel;
use crate::source::{Auditor, Source};
use crate::status::Status;

/// What a change of verdict means, the most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
enum Kind {
    Broke,
    Warned,
    Mended,
    /// A fail that is gone without proof that it was mended.
    Unresolved,
    /// A fail in both that observes something else, which may hide a new fault.
    Altered,
    Other,
}

impl Kind {
    /// `None` is a rule that the report does not have.
    fn of(from: Option<Verdict>, to: Option<Verdict>) -> Option<Self> {
        use Verdict::*;
        Some(match (from, to) {
            _ if from == to => return None,
            (_, Some(Fail)) => Self::Broke,
            (Some(Fail | Warn | Waived), Some(Pass | NotApplicable)) => Self::Mended,
            (Some(Fail), _) => Self::Unresolved,
            (_, Some(Warn)) => Self::Warned,
            _ => Self::Other,
        })
    }

    /// The label and its ANSI colour.
    fn label(self) -> (&'static str, &'static str) {
        match self {
            Self::Broke => ("BROKE", "1;31"),
            Self::Warned => ("WARNED", "1;33"),
            Self::Mended => ("MENDED", "32"),
            Self::Unresolved => ("UNRESOLVED", "36"),
            Self::Altered => ("ALTERED", "33"),
            Self::Other => ("CHANGED", "2"),
        }
    }
}

#[derive(Serialize)]
struct Change<'a> {
    rule: &'a str,
    change: Kind,
    from: Option<Verdict>,
    to: Option<Verdict>,
    before: Option<&'a Finding>,
    after: Option<&'a Finding>,
}

#[derive(Serialize)]
struct Side<'a> {
    device: &'a DeviceInfo,
    cdd: Release,
}

#[derive(Serialize)]
struct Comparison<'a> {
    schema: u32,
    before: Side<'a>,
    after: Side<'a>,
    /// The number of rules that fail in both.
    still_failing: usize,
    changes: Vec<Change<'a>>,
}

pub fn run(args: &args::Diff, out: &mut Output) -> Result<Status> {
    out.spare(
        [&args.before, &args.after]
            .into_iter()
            .chain(&args.judging.config)
            .chain(&args.judging.upstream_policy),
    )?;
    let auditor = Auditor::new(&args.judging)?;
    let sources = [&args.before, &args.after].map(|path| Source::Path(path.clone()));
    let report = |source: &Source| auditor.report(source).with_context(|| source.name());
    let reports: Result<Vec<_>> = parallel::map_in_order(&sources, None, report, |r| r.collect());
    let reports = reports?;
    let [before, after] = reports.as_slice() else { anyhow::bail!("an audit did not finish") };

    let comparison = Comparison::new(before, after);
    match args.format {
        TextOrJson::Text => comparison.write_text(args.all, out)?,
        TextOrJson::Json => out.json(&comparison)?,
    }
    Ok(if comparison.count(Kind::Broke) > 0 { Status::Fail } else { Status::NoFail })
}

impl<'a> Comparison<'a> {
    fn new(before: &'a Report, after: &'a Report) -> Self {
        let mut earlier: HashMap<_, _> = before.findings.iter().map(|f| (&f.rule, f)).collect();
        let mut pairs: Vec<_> =
            after.findings.iter().map(|f| (&f.rule, earlier.remove(&f.rule), Some(f))).collect();
        let dropped = before.findings.iter().filter(|f| earlier.contains_key(&f.rule));
        pairs.extend(dropped.map(|f| (&f.rule, Some(f), None)));

        let (mut changes, mut still_failing) = (Vec::new(), 0);
        for (rule, before, after) in pairs {
            let (from, to) = (before.map(|f| f.verdict), after.map(|f| f.verdict));
            let fails_in_both = from == to && to == Some(Verdict::Fail);
            still_failing += usize::from(fails_in_both);
            let is_altered =
                fails_in_both && before.map(|f| &f.observed) != after.map(|f| &f.observed);
            let change = Kind::of(from, to).or(is_altered.then_some(Kind::Altered));
            changes.extend(change.map(|change| Change { rule, change, from, to, before, after }));
        }
        changes.sort_by_key(|change| change.change);
        let side = |report: &'a Report| Side { device: &report.device, cdd: report.cdd };
        Self { schema: SCHEMA, before: side(before), after: side(after), still_failing, changes }
    }

    fn count(&self, kind: Kind) -> usize {
        self.changes.iter().filter(|change| change.change == kind).count()
    }

    fn write_text(&self, all: bool, out: &mut Output) -> io::Result<()> {
        for (label, side) in [("Before:", &self.before), ("After: ", &self.after)] {
            let build = printable(side.device.fingerprint.as_deref().unwrap_or("unknown build"));
            writeln!(
                out,
                "{label} {build} ({}, judged as Android {})",
                side.device.device_type, side.cdd
            )?;
        }
        writeln!(
            out,
            "{} broke, {} newly warned, {} mended, {} unresolved, {} still failing",
            self.count(Kind::Broke),
            self.count(Kind::Warned),
            self.count(Kind::Mended),
            self.count(Kind::Unresolved),
            self.still_failing,
        )?;
        for change in self.changes.iter().filter(|change| all || change.change != Kind::Other) {
            change.write_text(out)?;
        }
        match self.count(Kind::Other) {
            others @ 1.. if !all => writeln!(out, "\nOther changes, which --all lists: {others}"),
            _ => Ok(()),
        }
    }
}

impl Change<'_> {
    fn write_text(&self, out: &mut Output) -> io::Result<()> {
        let label = match self.change.label() {
            (label, code) if out.colour() => format!("\x1b[{code}m{label}\x1b[0m"),
            (label, _) => label.to_owned(),
        };
        let cited = self.after.or(self.before).map(|finding| finding.requirements.join(", "));
        let cited = cited.unwrap_or_default();
        writeln!(out, "\n{label} {} ({})", printable(self.rule), printable(&cited))?;

        let state = |finding: Option<&Finding>| match finding {
            Some(f) => format!("{}: {}", f.verdict.name().replace('_', " "), f.observed),
            None => "not among the report's rules".to_owned(),
        };
        let mut fields = vec![("before:", state(self.before)), ("after:", state(self.after))];
        if let (Kind::Broke | Kind::Warned, Some(after)) = (self.change, self.after) {
            fields.extend([("expected:", after.expected.clone()), ("fix:", after.fix.clone())]);
        }
        fields.retain(|(_, value)| !value.is_empty());
        fields
            .iter()
            .try_for_each(|(name, value)| writeln!(out, "  {name:<9} {}", printable(value)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Verdict::*;

    #[test]
    fn any_fail_that_was_not_one_is_new() {
        for from in [None, Some(Pass), Some(Warn), Some(Waived), Some(Unknown)] {
            assert_eq!(Kind::of(from, Some(Fail)), Some(Kind::Broke), "{from:?}");
        }
        assert_eq!(Kind::of(Some(Fail), Some(Fail)), None);
    }

    #[test]
    fn only_evidence_mends_a_fail() {
        for to in [None, Some(Warn), Some(Waived), Some(Unknown)] {
            assert_eq!(Kind::of(Some(Fail), to), Some(Kind::Unresolved), "{to:?}");
        }
        for to in [Pass, NotApplicable] {
            assert_eq!(Kind::of(Some(Fail), Some(to)), Some(Kind::Mended), "{to}");
        }
        assert_eq!(Kind::of(Some(Unknown), Some(Pass)), Some(Kind::Other));
        assert_eq!(Kind::of(Some(Pass), Some(Warn)), Some(Kind::Warned));
    }
}
