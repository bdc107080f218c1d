// SPDX-License-Identifier: Apache-2.0
//! The child's side of a probe, and the two things that pass between it and the daemon: a command
//! line, and one line of JSON in answer. Both ends are the same executable.

use std::env;
use std::ffi::OsStr;
use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitCode};

use conformance_audit::text;
use nix::sys::signal::SigSet;
use nix::unistd::alarm;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::kind::Kind;
use super::{sensors, storage};

const FLAG: &str = "--probe-child";

/// The command that runs `kind` in a child.
pub(super) fn command(kind: Kind, folder: &Path) -> Command {
    // Not by path: the file may have been replaced since the daemon started.
    let mut command = Command::new("/proc/self/exe");
    command.arg0("conformanced").arg(FLAG).arg(kind.name()).arg(folder);
    command
}

/// Reads a child's answer, which is its last line: the libraries that it loads may print too.
pub(super) fn parse_answer<T: DeserializeOwned>(output: &[u8]) -> Result<T, String> {
    let line = output.rsplit(|&byte| byte == b'\n').find(|line| !line.is_empty());
    let answer: Result<T, String> = serde_json::from_slice(line.unwrap_or_default())
        .map_err(|error| format!("its answer is unreadable: {error}"))?;
    answer.map_err(|error| text::printable(&error).to_string())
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
    become_expendable(kind);
    let written = match kind {
        Kind::Sensors => answer(sensors::measure_device()),
        Kind::Storage => answer(storage::measure_device(Path::new(&folder))),
    };
    // SAFETY: _exit has no preconditions. Returning would run the static destructors of
    // libandroid's many dependencies, which could only hang or crash a finished probe.
    unsafe { libc::_exit(i32::from(written.is_err())) }
}

/// Best effort, all of it: the daemon's own deadline is what bounds a probe.
fn become_expendable(kind: Kind) {
    // SAFETY: PR_SET_PDEATHSIG takes a signal number, and PR_SET_NAME a C string, which it copies.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
        libc::prctl(libc::PR_SET_NAME, c"probe-child".as_ptr());
    }
    // In case the daemon died before the line above.
    let _ = SigSet::empty().thread_set_mask();
    alarm::set(u32::try_from(kind.deadline().as_secs() * 2).unwrap_or(u32::MAX));
    // init's children start out nearly exempt from the out-of-memory killer.
    let _ = fs::write("/proc/self/oom_score_adj", "1000");
}

fn answer<T: Serialize>(outcome: Result<T, impl Display>) -> io::Result<()> {
    let line = serde_json::to_string(&outcome.map_err(|error| error.to_string()))?;
    let mut stdout = io::stdout().lock();
    writeln!(stdout, "\n{line}")?;
    stdout.flush()
}
