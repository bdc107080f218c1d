// SPDX-License-Identifier: Apache-2.0

//! `conformance coverage`: what a clean report does and does not cover.

use std::io::{self, Write};

use anyhow::Result;
use conformance_audit::Release;
use conformance_audit::coverage::{self, Class, Counts, Entry};
use serde::Serialize;

use crate::args::{self, TextOrJson};
use crate::output::Output;

#[derive(Serialize)]
struct Coverage {
    cdd: Release,
    basis: String,
    unit: &'static str,
    counts: Counts,
    entries: Vec<Entry>,
}

impl Coverage {
    fn of(cdd: Release) -> Self {
        let (unit, counts) = (coverage::unit(cdd), coverage::counts(cdd));
        Self { cdd, basis: cdd.basis(), unit, counts, entries: coverage::of(cdd) }
    }
}

pub fn run(args: &args::Coverage, out: &mut Output) -> Result<()> {
    let every = || Release::WITH_CDD.iter().copied().map(Coverage::of).collect::<Vec<_>>();
    match (args.format, args.cdd) {
        (TextOrJson::Text, Some(release)) => write_entries(&Coverage::of(release), out)?,
        (TextOrJson::Text, None) => write_table(&every(), out)?,
        (TextOrJson::Json, Some(release)) => out.json(&Coverage::of(release))?,
        (TextOrJson::Json, None) => out.json(&every())?,
    }
    Ok(())
}

/// The rules that decide an entry, or what it would take.
pub fn means(entry: &Entry) -> String {
    entry.need.map_or_else(|| entry.rules.join(", "), |need| format!("needs {need}"))
}

fn write_entries(coverage: &Coverage, out: &mut Output) -> io::Result<()> {
    let Coverage { cdd, counts, entries, .. } = coverage;
    let width = entries.iter().map(|entry| entry.requirement.len()).max().unwrap_or(0);
    for class in Class::ALL {
        writeln!(out, "{class} ({}):", counts.get(class))?;
        for entry in entries.iter().filter(|entry| entry.class == class) {
            let line = format!("  {:width$}  {}", entry.requirement, means(entry));
            writeln!(out, "{}", line.trim_end())?;
        }
        writeln!(out)?;
    }
    writeln!(out, "{}:\n  {counts}", coverage::title(*cdd, *counts))
}

fn write_table(releases: &[Coverage], out: &mut Output) -> io::Result<()> {
    writeln!(out, "Android  checked  partly  not yet  app, lab or person  of")?;
    for Coverage { cdd, unit, counts, .. } in releases {
        let [checked, partly, not_yet, out_of_reach] = Class::ALL.map(|class| counts.get(class));
        let total = counts.total();
        writeln!(
            out,
            "{cdd:<8} {checked:>7} {partly:>7} {not_yet:>8} {out_of_reach:>19}  {total} {unit}"
        )?;
    }
    writeln!(out, "\n--cdd RELEASE lists what is behind the counts.")
}
