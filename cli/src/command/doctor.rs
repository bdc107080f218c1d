// SPDX-License-Identifier: Apache-2.0

//! `conformance doctor`: prints the checks of the daemon's integration.

use std::io::{self, Write};

use anyhow::{Context, Result};
use conformance_audit::text::printable;
use serde::Serialize;

use crate::args::{self, TextOrJson};
use crate::doctor::{self, Check, State};
use crate::input::adb::Target;
use crate::output::Output;
use crate::status::Status;

const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Json<'a> {
    schema: u32,
    checks: &'a [Check],
}

pub fn run(args: &args::Doctor, out: &mut Output) -> Result<Status> {
    let checks = match &args.image {
        Some(path) => doctor::image::check(path).with_context(|| path.display().to_string())?,
        None => doctor::device::check(&Target::new(&args.device))?,
    };
    match args.format {
        TextOrJson::Text => write_text(&checks, out)?,
        TextOrJson::Json => out.json(&Json { schema: SCHEMA, checks: &checks })?,
    }
    Ok(if count(&checks, State::Fail) > 0 { Status::Fail } else { Status::NoFail })
}

fn count(checks: &[Check], state: State) -> usize {
    checks.iter().filter(|check| check.state == state).count()
}

fn write_text(checks: &[Check], out: &mut Output) -> io::Result<()> {
    for check in checks {
        let state = format!("{:?}", check.state).to_uppercase();
        writeln!(out, "{state:7} {:16} {}", check.name, printable(&check.observed))?;
        if !check.fix.is_empty() {
            writeln!(out, "{:7} fix: {}", "", check.fix)?;
        }
    }
    let [fail, warn, unknown, pass] =
        [State::Fail, State::Warn, State::Unknown, State::Pass].map(|state| count(checks, state));
    writeln!(out, "\n{fail} fail, {warn} warn, {unknown} unknown, {pass} pass")
}
