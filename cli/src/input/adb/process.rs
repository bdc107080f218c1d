// SPDX-License-Identifier: Apache-2.0

//! Runs the `adb` on PATH, with a deadline and a cap on its output.

use std::io::{self, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use crate::input::limits;

/// How long to wait for adb's errors once it has ended. A server that it started can hold the pipe.
const ERROR_GRACE: Duration = Duration::from_millis(500);

pub struct Output {
    pub succeeded: bool,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

pub enum Outcome {
    Finished(Output),
    TimedOut,
    TooLarge,
}

pub fn run(arguments: &[&str], timeout: Duration) -> Result<Outcome> {
    let spawned = Command::new("adb")
        .args(arguments)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn();
    let mut child = match spawned {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            bail!("adb is not on PATH; install the Android SDK Platform-Tools")
        }
        result => result.context("cannot run adb")?,
    };
    let outcome = collect(&mut child, timeout);
    // Fails only if adb has already ended.
    let _ = child.kill();
    child.wait().context("cannot wait for adb")?;
    outcome
}

fn collect(child: &mut Child, timeout: Duration) -> Result<Outcome> {
    let started = Instant::now();
    let stdout = drain(child.stdout.take().context("adb has no output")?);
    let stderr = drain(child.stderr.take().context("adb has no output")?);
    let stdout = match stdout.recv_timeout(timeout) {
        Ok(Ok(bytes)) => bytes,
        Ok(Err(_)) => return Ok(Outcome::TooLarge),
        Err(_) => return Ok(Outcome::TimedOut),
    };
    // adb closes its output as it ends, so this takes a turn or two.
    let status = loop {
        match child.try_wait().context("cannot wait for adb")? {
            Some(status) => break status,
            None if started.elapsed() > timeout => return Ok(Outcome::TimedOut),
            None => thread::sleep(Duration::from_millis(2)),
        }
    };
    let stderr = stderr.recv_timeout(ERROR_GRACE).ok().and_then(Result::ok).unwrap_or_default();
    let stderr = String::from_utf8_lossy(&stderr).into_owned();
    Ok(Outcome::Finished(Output { succeeded: status.success(), stdout, stderr }))
}

fn drain(pipe: impl Read + Send + 'static) -> Receiver<io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(limits::read_whole(pipe)));
    receiver
}
