// SPDX-License-Identifier: Apache-2.0

//! `conformance completions`: a shell script that also completes rule names and releases.

use std::io::Write;

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap::{Arg, CommandFactory};
use clap_complete::Shell;
use conformance_audit::{Release, rules};

use crate::args::Args;
use crate::output::Output;

pub fn run(shell: Shell, out: &mut Output) -> Result<()> {
    let mut command = Args::command().mut_subcommands(|command| command.mut_args(suggest));
    // The generator panics when a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "conformance", &mut script);
    Ok(out.write_all(&script)?)
}

/// The real parsers accept more than these, so the lists are for completion only.
fn suggest(arg: Arg) -> Arg {
    let values: Vec<_> = match arg.get_id().as_str() {
        "cdd" => Release::WITH_CDD.iter().map(|release| release.name()).collect(),
        "subject" => rules::all().map(|rule| rule.name).collect(),
        _ => return arg,
    };
    arg.value_parser(PossibleValuesParser::new(values))
}
