// SPDX-License-Identifier: Apache-2.0
//! Runs a child process under a deadline and a cap on its output.

use std::io::{self, Read};
use std::os::fd::AsFd;
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

const MAX_OUTPUT_BYTES: usize = 64 * 1024;
/// How long a killed child is given to go.
const KILL_GRACE: Duration = Duration::from_secs(2);
const EXIT_POLL_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot start its process: {0}")]
    Start(io::Error),
    #[error("cannot follow its process: {0}")]
    Follow(#[from] io::Error),
    #[error("it had not ended after {0:?}, and was killed")]
    Deadline(Duration),
    #[error("it printed more than {MAX_OUTPUT_BYTES} bytes, and was killed")]
    Flood,
    #[error("its process ended with {0}")]
    Crashed(ExitStatus),
}

/// Returns what `command` prints, if it succeeds within `limit`. Time in suspend does not count.
pub fn run(mut command: Command, limit: Duration) -> Result<Vec<u8>, Error> {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().map_err(Error::Start)?;
    let outcome = follow(&mut child, limit);
    if outcome.is_err() {
        dispose(child);
    }
    outcome
}

fn follow(child: &mut Child, limit: Duration) -> Result<Vec<u8>, Error> {
    let deadline = Instant::now() + limit;
    let stdout = child.stdout.take().ok_or_else(|| io::Error::other("it has no pipe"))?;
    let output = read_until(stdout, deadline)?.ok_or(Error::Deadline(limit))?;
    match wait_until(child, deadline)?.ok_or(Error::Deadline(limit))? {
        status if status.success() => Ok(output),
        status => Err(Error::Crashed(status)),
    }
}

/// Reads to the end, or returns `None` at the deadline.
fn read_until(mut pipe: ChildStdout, deadline: Instant) -> Result<Option<Vec<u8>>, Error> {
    let mut output = Vec::new();
    let mut chunk = [0; 4096];
    loop {
        let left = deadline.saturating_duration_since(Instant::now());
        let timeout = PollTimeout::try_from(left).unwrap_or(PollTimeout::MAX);
        match poll(&mut [PollFd::new(pipe.as_fd(), PollFlags::POLLIN)], timeout) {
            Ok(0) => return Ok(None),
            Ok(_) => {}
            Err(Errno::EINTR) => continue,
            Err(errno) => return Err(Error::Follow(errno.into())),
        }
        match pipe.read(&mut chunk)? {
            0 => return Ok(Some(output)),
            count if output.len() + count > MAX_OUTPUT_BYTES => return Err(Error::Flood),
            count => output.extend_from_slice(&chunk[..count]),
        }
    }
}

fn wait_until(child: &mut Child, deadline: Instant) -> io::Result<Option<ExitStatus>> {
    loop {
        let status = child.try_wait()?;
        if status.is_some() || Instant::now() >= deadline {
            return Ok(status);
        }
        thread::sleep(EXIT_POLL_INTERVAL);
    }
}

/// Kills and reaps the child. One that is stuck in a driver cannot die yet, so it is left to a
/// thread of its own.
fn dispose(mut child: Child) {
    let _ = child.kill();
    if let Ok(None) = wait_until(&mut child, Instant::now() + KILL_GRACE) {
        log::warn!("Child process {} is stuck in the kernel", child.id());
        let _ = thread::Builder::new().name("reaper".into()).spawn(move || child.wait());
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;

    const GENEROUS: Duration = Duration::from_secs(60);

    fn shell(script: &str) -> Command {
        let mut command = Command::new("sh");
        command.arg("-c").arg(script);
        command
    }

    #[test]
    fn returns_the_output_of_a_child_that_succeeds() {
        assert_eq!(run(shell("echo one; echo noise >&2"), GENEROUS).unwrap(), b"one\n");
    }

    #[test]
    fn names_the_signal_of_a_crash() {
        let error = run(shell("echo half; kill -KILL $$"), GENEROUS).unwrap_err();
        assert!(error.to_string().contains("SIGKILL"), "{error}");
    }

    #[test]
    fn gives_up_on_a_hung_child_whether_or_not_it_closes_its_pipe() {
        for script in ["exec sleep 600", "exec sleep 600 >&-"] {
            let outcome = run(shell(script), Duration::from_millis(200));
            assert!(matches!(outcome, Err(Error::Deadline(_))), "{script}: {outcome:?}");
        }
    }

    #[test]
    fn kills_and_reaps_a_child_that_floods() {
        let folder = tempfile::tempdir().unwrap();
        let mut command = shell("echo $$ >pid; trap '' PIPE; yes; exec sleep 600");
        command.current_dir(&folder);
        assert!(matches!(run(command, GENEROUS), Err(Error::Flood)));
        let pid = fs::read_to_string(folder.path().join("pid")).unwrap();
        assert!(!Path::new("/proc").join(pid.trim()).exists());
    }

    #[test]
    fn reports_a_program_that_cannot_start() {
        assert!(matches!(run(Command::new("/nonexistent"), GENEROUS), Err(Error::Start(_))));
    }
}
