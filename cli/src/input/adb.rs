// SPDX-License-Identifier: Apache-2.0

//! Reads a device over adb, from Android 4.2 on. It only reads, and needs no root.
//!
//! Before Android 7 `adb shell` has no exit code, mixes errors into the output and ends lines with
//! CRLF. So a command's success is judged by what it printed.

mod commands;
mod devices;
mod mask;
mod process;
mod save;

use std::io::{self, IsTerminal};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use conformance_audit::evidence::{Evidence, Item, Kind, refusal};
use conformance_audit::facts::Facts;
use conformance_audit::text;

use self::mask::Mask;
use self::process::{Outcome, Output};
pub use self::save::capture;
use super::{POLICY_MAGIC, limits, stream};

/// After this many timeouts in a row it is the device that hangs, not a service.
const MAX_TIMEOUTS_IN_A_ROW: usize = 3;
/// `exec-out`, which leaves bytes alone, came with Android 5.0.
const FIRST_SDK_WITH_EXEC_OUT: u32 = 21;

/// Which device to read, and how long to wait for it.
pub struct Target {
    /// Without one, `ANDROID_SERIAL` or the only device.
    pub serial: Option<String>,
    /// For each command.
    pub timeout: Duration,
}

impl Target {
    /// The target that the command line asks for.
    pub fn new(args: &crate::args::Adb) -> Self {
        let serial = args.adb.clone().flatten();
        Self { serial, timeout: Duration::from_secs(args.adb_timeout.into()) }
    }
}

/// Reads a device's facts.
pub fn load(target: &Target) -> Result<Facts> {
    Ok(Facts::from_evidence(&read(target)?))
}

/// Reads every kind of evidence that the device offers, with identifiers masked.
fn read(target: &Target) -> Result<Evidence> {
    let mut device = Device::connect(target)?;
    let mut progress = Progress { done: 0, total: 0 };
    let properties = device.shell("getprop")?.map_err(anyhow::Error::msg)?;
    let mask = Mask::new(&device.serial, &properties);
    let mut evidence = Evidence::default();
    evidence.insert(Kind::Properties, Item::new("getprop", mask.apply(&properties)).whole());
    let sdk = Facts::from_evidence(&evidence).property("ro.build.version.sdk").map(str::parse);
    let sdk = sdk.and_then(Result::ok).context("getprop shows no ro.build.version.sdk")?;

    let plan = commands::plan(sdk);
    progress.total = plan.len();
    for (kind, command) in plan {
        progress.start(kind);
        let output = match kind {
            Kind::KernelConfig => device.bytes(&command, sdk)?.and_then(|it| gunzip(&command, &it)),
            Kind::SelinuxPolicy => device.bytes(&command, sdk)?.and_then(|it| policy(&command, it)),
            _ => device.shell(&command)?.map(|text| mask.apply(&commands::trim(kind, text)).into()),
        };
        match output {
            // dumpsys gives up on a slow service, and says so after what it had printed.
            Ok(bytes) if memchr::memmem::find(&bytes, b"DUMP TIMEOUT").is_some() => {
                evidence.insert(kind, Item::new(kind.command(), bytes));
            }
            Ok(bytes) => evidence.insert(kind, Item::new(kind.command(), bytes).whole()),
            Err(reason) => {
                let reason = mask.apply(&reason);
                progress.skip(&reason);
                evidence.set_missing(kind, reason);
            }
        }
    }
    // An old adb ends quietly when the cable is pulled, leaving the last output cut.
    device.check_connected()?;
    Ok(evidence)
}

/// A command's output, or why there is none. The outer error ends the whole reading.
type Reply<T> = Result<Result<T, String>>;

struct Device {
    serial: String,
    timeout: Duration,
    timeouts_in_a_row: usize,
}

impl Device {
    fn connect(target: &Target) -> Result<Self> {
        let from_environment = std::env::var("ANDROID_SERIAL").ok().filter(|it| !it.is_empty());
        let serial =
            find(target.serial.as_deref().or(from_environment.as_deref()), target.timeout)?;
        Ok(Self { serial, timeout: target.timeout, timeouts_in_a_row: 0 })
    }

    fn check_connected(&self) -> Result<()> {
        find(Some(&self.serial), self.timeout).map(drop).context("lost the device while reading it")
    }

    fn run(&mut self, verb: &str, command: &str) -> Reply<Output> {
        let outcome = process::run(&["-s", &self.serial, verb, command], self.timeout)?;
        let seconds = self.timeout.as_secs();
        let earlier_timeouts = std::mem::take(&mut self.timeouts_in_a_row);
        Ok(match outcome {
            Outcome::Finished(output) => {
                if !output.succeeded {
                    self.check_connected()?;
                }
                Ok(output)
            }
            Outcome::TimedOut if earlier_timeouts + 1 == MAX_TIMEOUTS_IN_A_ROW => {
                bail!(
                    "the device has stopped answering: {MAX_TIMEOUTS_IN_A_ROW} commands in a row timed out after {seconds} s"
                )
            }
            Outcome::TimedOut => {
                self.timeouts_in_a_row = earlier_timeouts + 1;
                Err(format!("`{command}` timed out after {seconds} s"))
            }
            Outcome::TooLarge => Err(format!(
                "`{command}` printed more than the limit of {}",
                limits::mib(limits::FILE_BYTES)
            )),
        })
    }

    fn shell(&mut self, command: &str) -> Reply<String> {
        Ok(self.run("shell", command)?.and_then(|output| {
            let printed = text::decode(&output.stdout).into_owned();
            // adb's own complaint: the connection broke, and the output may stop anywhere.
            if output.stderr.lines().any(|it| it.starts_with("error: ") || it.starts_with("adb: "))
            {
                return Err(format!("`{command}` was interrupted"));
            }
            match refusal(&printed) {
                None => Ok(printed),
                Some(what) if printed.trim().is_empty() => {
                    Err(format!("`{command}` {}", refusal(&output.stderr).unwrap_or(what)))
                }
                Some(what) => Err(format!("`{command}` {what}")),
            }
        }))
    }

    fn bytes(&mut self, command: &str, sdk: u32) -> Reply<Vec<u8>> {
        if sdk >= FIRST_SDK_WITH_EXEC_OUT {
            return Ok(self.run("exec-out", command)?.map(|output| output.stdout));
        }
        Ok(self.run("shell", command)?.map(|output| undo_terminal(&output.stdout)))
    }
}

fn find(serial: Option<&str>, timeout: Duration) -> Result<String> {
    match process::run(&["devices"], timeout)? {
        Outcome::Finished(Output { succeeded: true, stdout, .. }) => {
            devices::choose(&text::decode(&stdout), serial)
        }
        Outcome::Finished(output) => bail!("`adb devices` failed: {}", output.stderr.trim()),
        _ => bail!("`adb devices` timed out after {} s; try `adb kill-server`", timeout.as_secs()),
    }
}

/// The device's terminal puts a CR before every LF, even in binary data.
fn undo_terminal(bytes: &[u8]) -> Vec<u8> {
    let is_added = |at: &usize| bytes[*at..].starts_with(b"\r\n");
    (0..bytes.len()).filter(|at| !is_added(at)).map(|at| bytes[at]).collect()
}

fn gunzip(command: &str, bytes: &[u8]) -> Result<Vec<u8>, String> {
    limits::read_whole(stream::gunzip(bytes)).map_err(|_| failure(command, bytes))
}

fn policy(command: &str, bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    if bytes.starts_with(&POLICY_MAGIC) { Ok(bytes) } else { Err(failure(command, &bytes)) }
}

fn failure(command: &str, printed: &[u8]) -> String {
    format!("`{command}` {}", refusal(&text::decode(printed)).unwrap_or("printed damaged data"))
}

/// Shows on standard error which command is running: on one line in a terminal, else a line each.
struct Progress {
    done: usize,
    total: usize,
}

impl Progress {
    fn start(&mut self, kind: Kind) {
        self.done += 1;
        let end = if io::stderr().is_terminal() { "" } else { "\n" };
        Self::print(&format!("[{}/{}] {}{end}", self.done, self.total, kind.file_name()));
    }

    fn skip(&self, reason: &str) {
        Self::print(&format!("skipped: {}\n", text::printable(reason)));
    }

    fn print(text: &str) {
        let erase_line = if io::stderr().is_terminal() { "\r\x1b[K" } else { "" };
        // Progress that cannot be shown is no reason to stop.
        let _ = io::Write::write_all(&mut io::stderr(), format!("{erase_line}{text}").as_bytes());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        Self::print("");
    }
}
