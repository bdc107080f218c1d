// SPDX-License-Identifier: Apache-2.0

//! `conformance rules`: the rules as a list, as JSON, or as the manual's page.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use anyhow::Result;
use conformance_audit::rules::{self, Rule};
use conformance_audit::{Authority, DeviceType, Release};
use serde::Serialize;

use crate::args::{self, RulesFormat};
use crate::chapter::Chapter;
use crate::output::Output;

/// The width of the manual's pages.
const PAGE_COLUMNS: usize = 100;

#[derive(Serialize)]
struct Row {
    rule: &'static str,
    title: &'static str,
    requirements: Vec<String>,
    partial: bool,
    fix: &'static str,
    cts: &'static str,
}

pub fn run(args: &args::Rules, out: &mut Output) -> Result<()> {
    let rows = of(args.cdd).map(|rule| Row {
        rule: rule.name,
        title: rule.title,
        requirements: requirements(rule, args.cdd),
        partial: is_partial(rule, args.cdd),
        fix: rule.fix,
        cts: rule.cts,
    });
    match args.format {
        RulesFormat::Text => write_list(&rows.collect::<Vec<_>>(), out)?,
        RulesFormat::Json => out.json(&rows.collect::<Vec<_>>())?,
        RulesFormat::Markdown => write_manual(args.cdd, out)?,
    }
    Ok(())
}

/// The rules of one release, or of all.
pub fn of(release: Option<Release>) -> impl Iterator<Item = &'static Rule> {
    rules::all().filter(move |rule| !requirements(rule, release).is_empty())
}

/// One release's definition, or all of them.
pub fn definitions(release: Option<Release>) -> impl DoubleEndedIterator<Item = Release> {
    let is_meant = move |cdd: &Release| release.is_none_or(|release| release == *cdd);
    Release::WITH_CDD.iter().copied().filter(is_meant)
}

/// What a rule cites in one release, or in any, once each and the newest first.
pub fn requirements(rule: &Rule, release: Option<Release>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let cited = definitions(release).rev().flat_map(|cdd| rule.requirements(cdd));
    cited.filter(|id| seen.insert(id.clone())).collect()
}

/// Without a release, goes by the newest that has the rule.
fn is_partial(rule: &Rule, release: Option<Release>) -> bool {
    let newest = definitions(release).rfind(|cdd| !rule.requirements(*cdd).is_empty());
    newest.is_some_and(|cdd| rule.is_partial(cdd))
}

/// The labelled facts about a rule that `explain` and the manual both print.
pub fn details(rule: &Rule, release: Option<Release>) -> Vec<(String, String)> {
    let cited: Vec<_> = definitions(release).map(|cdd| (cdd, citation(rule, cdd))).collect();
    let runs = cited.chunk_by(|(_, a), (_, b)| a == b).filter_map(|run| match run {
        [(only, text)] => Some((format!("In {only}"), text.clone()?)),
        [(first, text), .., (last, _)] => Some((format!("In {first} to {last}"), text.clone()?)),
        [] => None,
    });
    let mut details: Vec<_> = runs.collect();
    let mut add = |label: &str, text: &str| details.push((label.to_owned(), text.to_owned()));
    if !rule.cts.is_empty() {
        let is_vendors = rule.cites.iter().all(|cited| cited.authority == Authority::Vsr);
        add(if is_vendors { "VTS" } else { "CTS" }, rule.cts);
    }
    add("Fix", rule.fix);
    details
}

/// What a rule cites in a release, with the device types where the ids do not tell them.
fn citation(rule: &Rule, cdd: Release) -> Option<String> {
    let mut text = Some(rule.requirements(cdd).join(", ")).filter(|ids| !ids.is_empty())?;
    if rule.citations(cdd).any(|citation| !citation.types.is_empty()) {
        use DeviceType::*;
        let mut types = vec![Handheld, Tablet, Television, Watch, Automotive, Other];
        types.retain(|kind| !rule.requirements_for(cdd, *kind).is_empty());
        let names: Vec<_> = types.into_iter().map(DeviceType::name).collect();
        text += &format!(" ({})", names.join(", "));
    }
    if rule.is_partial(cdd) {
        text += ", in part";
    }
    for cited in rule.citations(cdd) {
        let doubt = (!cited.verified).then_some("not verified, so at most a warn");
        for caveat in [cited.authority.caveat(), doubt].into_iter().flatten() {
            let ids = cited.requirements.join(", ");
            let scope = if rule.citations(cdd).count() > 1 { ids + " " } else { String::new() };
            text += &format!("; {scope}{caveat}");
        }
    }
    Some(text)
}

fn write_list(rows: &[Row], out: &mut Output) -> io::Result<()> {
    let width = rows.iter().map(|row| row.rule.len()).max().unwrap_or(0);
    for row in rows {
        let partial = if row.partial { ", in part" } else { "" };
        let cited = row.requirements.join(", ");
        writeln!(out, "{:width$}  {} ({cited}{partial})", row.rule, row.title)?;
    }
    Ok(())
}

fn write_manual(release: Option<Release>, out: &mut Output) -> io::Result<()> {
    writeln!(out, "# Rules\n")?;
    writeln!(out, "<!-- Generated from the rules by scripts/update-rules-doc. Do not edit. -->\n")?;
    writeln!(
        out,
        "Each rule gives one finding in a report. `conformance explain NAME` prints its entry.\n\
         A requirement is `section/id`, or a bare section where the definition gives no id.\n\
         [The design](design.md#what-a-device-is-judged-by) says what each release rests on. The\n\
         table counts only what the CDD asks.\n"
    )?;
    writeln!(out, "| Android | Rules | Requirement ids cited | Bare sections cited |")?;
    writeln!(out, "|---|--:|--:|--:|")?;
    for cdd in definitions(release) {
        let rules = || rules::of_release(cdd);
        let cited: BTreeSet<_> = rules()
            .flat_map(|rule| rule.citations(cdd))
            .filter(|citation| citation.authority == Authority::Cdd)
            .flat_map(|citation| citation.requirements)
            .collect();
        let ids = cited.iter().filter(|id| id.contains('/')).count();
        writeln!(out, "| {cdd} | {} | {ids} | {} |", rules().count(), cited.len() - ids)?;
    }

    let mut chapters = BTreeMap::<_, Vec<_>>::new();
    for rule in of(release) {
        let chapter = requirements(rule, release).first().and_then(|id| Chapter::of(id));
        chapters.entry(chapter.unwrap_or(Chapter(0))).or_default().push(rule);
    }
    for (chapter, rules) in chapters {
        writeln!(out, "\n## {chapter}")?;
        for rule in rules {
            let title = wrap(&format!("{}.", markdown(rule.title)), PAGE_COLUMNS);
            writeln!(out, "\n### {}\n\n{}\n", rule.name, title.join("\n"))?;
            for (label, text) in details(rule, release) {
                let item = wrap(&format!("{label}: {}", markdown(&text)), PAGE_COLUMNS - 2);
                writeln!(out, "- {}", item.join("\n  "))?;
            }
        }
    }
    Ok(())
}

/// Breaks at spaces. A word that is longer than a line stays whole.
pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < columns => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Keeps `<feature>` and `ro.product.*` from being read as markup, outside code spans.
fn markdown(text: &str) -> String {
    let spans = text.split('`').enumerate().map(|(index, span)| match index % 2 {
        0 => span.replace('<', "\\<").replace('*', "\\*"),
        _ => span.to_owned(),
    });
    spans.collect::<Vec<_>>().join("`")
}

#[cfg(test)]
mod tests {
    #[test]
    fn markup_is_escaped_outside_code_spans() {
        assert_eq!(super::markdown("Add <a> to *.xml or `<b>`"), "Add \\<a> to \\*.xml or `<b>`");
    }
}
