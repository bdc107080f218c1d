// SPDX-License-Identifier: Apache-2.0

//! `conformance explain`: a rule's entry, found by its name, a requirement or a CTS test.

use std::io::{self, Write};

use anyhow::{Result, bail};
use conformance_audit::rules::{Rule, is_vendor_requirement};
use conformance_audit::{Release, coverage};

use super::coverage::means;
use super::rules::{definitions, details, of, requirements, wrap};
use crate::args;
use crate::output::Output;

/// Jaro similarity from which a name is offered as what was meant.
const SIMILAR: f64 = 0.8;
const MAX_SUGGESTIONS: usize = 5;
/// With the labels, lines fit 100 columns.
const TEXT_COLUMNS: usize = 80;

pub fn run(args: &args::Explain, out: &mut Output) -> Result<()> {
    // The CDD prints ids in brackets, and headings with a final stop.
    let subject = args.subject.trim().trim_matches(['[', ']', '.']);
    let found: Vec<_> = of(args.cdd).filter(|rule| concerns(rule, subject, args.cdd)).collect();
    let listed = entries_under(subject, args.cdd);
    if found.is_empty() && listed.is_none() {
        bail!(not_found(subject, args.cdd));
    }
    for (index, rule) in found.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        write_entry(rule, args.cdd, out)?;
    }
    if let Some((cdd, entries)) = listed {
        writeln!(out, "{}In Android {cdd}:", if found.is_empty() { "" } else { "\n" })?;
        for entry in entries {
            let state = match (entry.need, entry.rules.as_slice()) {
                (Some(_), _) => means(&entry),
                (None, []) => entry.class.to_string(),
                (None, _) => format!("{} by {}", entry.class, means(&entry)),
            };
            writeln!(out, "  {:<16} {state}", entry.requirement)?;
        }
    }
    Ok(())
}

/// The requirements that `subject` names, in the newest release that has any.
fn entries_under(subject: &str, cdd: Option<Release>) -> Option<(Release, Vec<coverage::Entry>)> {
    definitions(cdd).rev().find_map(|cdd| {
        let mut entries = coverage::of(cdd);
        entries.retain(|entry| lies_under(&entry.requirement, subject));
        (!entries.is_empty()).then_some((cdd, entries))
    })
}

fn concerns(rule: &Rule, subject: &str, release: Option<Release>) -> bool {
    rule.name.eq_ignore_ascii_case(subject)
        || requirements(rule, release).iter().any(|id| lies_under(id, subject))
        || predicts(rule.cts, subject)
}

/// Whether `requirement` is `subject`, or is in that section.
fn lies_under(requirement: &str, subject: &str) -> bool {
    // A vendor requirement's section is not the CDD's of the same number.
    let has_section = !is_vendor_requirement(requirement);
    requirement.split_at_checked(subject.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(subject)
            && (rest.is_empty() || has_section && rest.starts_with(['.', '/']))
    })
}

/// Whether `subject` is the test or its class, with or without the package; or a method of a class
/// that the rule predicts as a whole.
fn predicts(cts: &str, subject: &str) -> bool {
    fn split(test: &str) -> (&str, Option<&str>) {
        let (class, method) = test.split_once('#').map_or((test, None), |(c, m)| (c, Some(m)));
        (class.rsplit('.').next().unwrap_or(class), method)
    }
    let ((class, method), (asked_class, asked_method)) = (split(cts), split(subject));
    !class.is_empty()
        && class == asked_class
        && method.zip(asked_method).is_none_or(|(method, asked)| method == asked)
}

fn write_entry(rule: &Rule, release: Option<Release>, out: &mut Output) -> io::Result<()> {
    writeln!(out, "{}: {}", rule.name, rule.title)?;
    for (label, text) in details(rule, release) {
        let mut label = label + ":";
        for line in wrap(&text, TEXT_COLUMNS) {
            writeln!(out, "  {:<16} {line}", std::mem::take(&mut label))?;
        }
    }
    Ok(())
}

fn not_found(subject: &str, release: Option<Release>) -> String {
    if let Some(release) = release
        && of(None).any(|rule| concerns(rule, subject, None))
    {
        return format!("{subject} has no rule in Android {release}; try without --cdd");
    }
    let typed = subject.to_ascii_lowercase();
    let likeness =
        |name: &str| if name.contains(&typed) { 1.0 } else { strsim::jaro(name, &typed) };
    let mut close: Vec<_> = of(release).map(|rule| (likeness(rule.name), rule.name)).collect();
    close.retain(|(likeness, _)| *likeness >= SIMILAR && !typed.is_empty());
    close.sort_by(|a, b| b.0.total_cmp(&a.0));
    let names: Vec<_> = close.iter().take(MAX_SUGGESTIONS).map(|(_, name)| *name).collect();
    let hint = match names.as_slice() {
        [] => "`conformance rules` lists the rules".to_owned(),
        names => format!("did you mean {}?", names.join(", ")),
    };
    format!("no rule, requirement or CTS test is called {subject:?}; {hint}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_section_holds_its_subsections_and_ids_only() {
        for subject in ["7", "7.1", "7.1.1", "7.1.1/h-0-1"] {
            assert!(lies_under("7.1.1/H-0-1", subject), "{subject}");
        }
        assert!(!lies_under("7.10/C-1-1", "7.1"));
        assert!(!lies_under("7.1/C-1-10", "7.1/C-1-1"));
        assert!(!lies_under("7.1", "") && !lies_under("3.2/VSR-014", "3.2"));
    }

    #[test]
    fn a_test_is_found_by_its_class_or_method() {
        let cts = "android.os.cts.BuildTest#testBuildConstants";
        for subject in [cts, "android.os.cts.BuildTest", "BuildTest#testBuildConstants"] {
            assert!(predicts(cts, subject), "{subject}");
        }
        assert!(predicts("android.os.cts.BuildTest", cts));
        assert!(!predicts(cts, "BuildTest#testCpuAbi") && !predicts("", ""));
    }
}
