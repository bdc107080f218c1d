// SPDX-License-Identifier: Apache-2.0
//! The daemon that keeps auditing an Android device and serves the results over Binder.
//!
//! One thread, the auditor, takes jobs from the schedule, reads the source and hands the facts to
//! the judge. The judge applies the rules, records the changes and publishes a snapshot. Queries
//! read the last snapshot, so none waits for an audit.
//!
//! `start` gives each part what it uses. No part knows the whole, and imports run one way.

mod access;
mod auditor;
mod child;
mod clock;
mod convert;
mod cost;
mod dump;
#[doc(hidden)]
pub mod fuzzing;
mod history;
mod judge;
mod listeners;
mod logging;
mod options;
mod own_child;
mod policy;
mod probe;
mod refresh;
mod schedule;
mod service;
mod servicemanager;
mod settings;
mod snapshot;
mod source;
mod start;
mod state_file;
mod threads;
mod throttle;
mod transport;
mod watch;

use std::io::{self, Write};
use std::process::ExitCode;

use options::Command;

/// The exit code for a bad command line or a failed start.
const CANNOT_RUN: u8 = 2;

/// Runs the `conformanced` program on this process's arguments.
pub fn main() -> ExitCode {
    if let Some(code) = probe::run_if_child().or_else(policy::run_if_child) {
        return code;
    }
    let text = match options::parse(std::env::args_os().skip(1)) {
        Ok(Command::Serve(options)) => return serve(&options),
        Ok(Command::Help) => options::USAGE,
        Ok(Command::Version) => concat!("conformanced ", env!("CARGO_PKG_VERSION"), "\n"),
        Err(error) => {
            let _ = writeln!(io::stderr(), "conformanced: {error}; see --help");
            return ExitCode::from(CANNOT_RUN);
        }
    };
    io::stdout().write_all(text.as_bytes()).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn serve(options: &options::Options) -> ExitCode {
    logging::init();
    let Err(error) = start::run(options) else { return ExitCode::SUCCESS };
    log::error!("{error:#}");
    // Someone who starts it from `adb shell` is not watching logcat.
    if cfg!(target_os = "android") {
        let _ = writeln!(io::stderr(), "conformanced: {error:#}");
    }
    ExitCode::from(CANNOT_RUN)
}
