// SPDX-License-Identifier: Apache-2.0
//! The child's side of a probe, and the command line that starts it.

use std::env;
use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, ExitCode};

use super::kind::Kind;
use super::{sensors, storage};
use crate::own_child::{self, answer};

const FLAG: &str = "--probe-child";

/// The command that runs `kind` in a child.
pub(super) fn command(kind: Kind, folder: &Path) -> Command {
    let mut command = own_child::command(FLAG);
    command.arg(kind.name()).arg(folder);
    command
}

/// Runs a probe if this process was started as its child. Call it before anything else in `main`.
pub fn run_if_child() -> Option<ExitCode> {
    let mut arguments = env::args_os().skip(1);
    if arguments.next()? != FLAG {
        return None;
    }
    let kind = arguments.next().as_deref().and_then(OsStr::to_str).and_then(Kind::from_name);
    let (Some(kind), Some(folder)) = (kind, arguments.next()) else {
        eprintln!("conformanced: {FLAG} is for the daemon's own use");
        return Some(ExitCode::from(2));
    };
    own_child::become_expendable(c"probe-child", kind.deadline());
    let written = match kind {
        Kind::Sensors => answer(sensors::measure_device()),
        Kind::Storage => answer(storage::measure_device(Path::new(&folder))),
    };
    // SAFETY: _exit has no preconditions. Returning would run the static destructors of
    // libandroid's many dependencies, which could only hang or crash a finished probe.
    unsafe { libc::_exit(i32::from(written.is_err())) }
}
