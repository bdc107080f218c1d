// SPDX-License-Identifier: Apache-2.0

//! `conformance`: audits Android devices and their artifacts from a workstation.
//!
//! This is a library so that the fuzzer can reach the readers through [`load`].

mod args;
mod chapter;
mod command;
mod doctor;
mod format;
mod input;
mod merge;
mod output;
mod parallel;
mod saved;
mod source;
mod status;

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use args::{Args, Command, Destination};
pub use input::{InputOptions, load};
use output::Output;
use status::Status;

/// Runs the `conformance` program on this process's arguments.
pub fn main() -> ExitCode {
    let status = run(Args::parse().command).unwrap_or_else(|error| {
        output::complain(format_args!("{error:#}"));
        Status::CouldNotAudit
    });
    ExitCode::from(status as u8)
}

fn run(command: Command) -> Result<Status> {
    let mut out = Output::new(command.destination().unwrap_or(&Destination::default()));
    let status = dispatch(command, &mut out);
    let flushed = out.flush();
    let status = status?;
    flushed?;
    Ok(status)
}

fn dispatch(command: Command, out: &mut Output) -> Result<Status> {
    match command {
        Command::Audit(args) => return command::audit::run(&args, out),
        Command::Diff(args) => return command::diff::run(&args, out),
        Command::Doctor(args) => return command::doctor::run(&args, out),
        Command::Capture(args) => input::adb::capture(&args, out)?,
        Command::Explain(args) => command::explain::run(&args, out)?,
        Command::Rules(args) => command::rules::run(&args, out)?,
        Command::Coverage(args) => command::coverage::run(&args, out)?,
        Command::Dump(args) => command::dump::run(&args, out)?,
        Command::Completions { shell } => command::completions::run(shell, out)?,
    }
    Ok(Status::NoFail)
}
