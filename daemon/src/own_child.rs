// SPDX-License-Identifier: Apache-2.0
//! The daemon's own executable as a child, and the two things that pass between them: a command
//! line, and one line of JSON in answer.

use std::ffi::CStr;
use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::Duration;

use conformance_audit::text;
use nix::sys::signal::SigSet;
use nix::unistd::alarm;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Starts with the hidden `flag` that makes the program a child.
pub fn command(flag: &str) -> Command {
    // Not by path: the file may have been replaced since the daemon started.
    let mut command = Command::new("/proc/self/exe");
    command.arg0("conformanced").arg(flag);
    command
}

/// Reads a child's answer, which is its last line: the libraries that it loads may print too.
pub fn parse_answer<T: DeserializeOwned>(output: &[u8]) -> Result<T, String> {
    let line = output.rsplit(|&byte| byte == b'\n').find(|line| !line.is_empty());
    let answer: Result<T, String> = serde_json::from_slice(line.unwrap_or_default())
        .map_err(|error| format!("its answer is unreadable: {error}"))?;
    answer.map_err(|error| text::printable(&error).to_string())
}

/// Best effort, all of it: the daemon's own `deadline` is what bounds a child.
pub fn become_expendable(name: &CStr, deadline: Duration) {
    // SAFETY: PR_SET_PDEATHSIG takes a signal number, and PR_SET_NAME a C string, which it copies.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
        libc::prctl(libc::PR_SET_NAME, name.as_ptr());
    }
    // In case the daemon died before the line above.
    let _ = SigSet::empty().thread_set_mask();
    alarm::set(u32::try_from(deadline.as_secs() * 2).unwrap_or(u32::MAX));
    // init's children start out nearly exempt from the out-of-memory killer.
    let _ = fs::write("/proc/self/oom_score_adj", "1000");
}

pub fn answer<T: Serialize>(outcome: Result<T, impl Display>) -> io::Result<()> {
    let line = serde_json::to_string(&outcome.map_err(|error| error.to_string()))?;
    let mut stdout = io::stdout().lock();
    writeln!(stdout, "\n{line}")?;
    stdout.flush()
}
