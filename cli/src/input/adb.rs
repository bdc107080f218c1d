// SPDX-License-Identifier: Apache-2.0

//! Reads a device over adb, from Android 4.2 on. It only reads, and needs no root.
//!
//! Before Android 7 `adb shell` has no exit code, mixes errors into the output and ends lines with
//! CRLF. So a command's success is judged by what it printed.

mod commands;
mod devices;
mod handlers;
mod mask;
mod process;
mod progress;
mod save;

use std::fs::File;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use conformance_audit::evidence::{END_MARK, Evidence, Item, Kind, refusal};
use conformance_audit::facts::{Facts, sensors};
use conformance_audit::{Route, text};
use conformance_policy::android;

use self::mask::Mask;
use self::process::{Outcome, Output};
use self::progress::Progress;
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
    Ok(Facts::from_evidence(&read(target)?).by_route(Route::Adb))
}

/// Reads every kind of evidence that the device offers, with identifiers masked.
fn read(target: &Target) -> Result<Evidence> {
    let mut device = Device::connect(target)?;
    let properties = device.shell("getprop")?.map_err(anyhow::Error::msg)?.0;
    let mask = Mask::new(&device.serial, &properties);
    let mut evidence = Evidence::default();
    evidence.insert(Kind::Properties, Item::new("getprop", mask.apply(&properties)).whole());
    let sdk = booted_sdk(&Facts::from_evidence(&evidence))?;

    let plan = commands::plan(sdk);
    let mut progress = Progress::new(plan.len());
    for (kind, command) in plan {
        progress.start(kind.file_name());
        match device.read(kind, &command, sdk, &mask)? {
            Ok(item) => evidence.insert(kind, item),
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

/// Services that have not started yet would count as missing.
fn booted_sdk(facts: &Facts) -> Result<u32> {
    let is_booting = facts.property("init.svc.bootanim") == Some("running")
        && facts.property("sys.boot_completed") != Some("1");
    ensure!(!is_booting, "the device is still booting; wait until sys.boot_completed is 1");
    let sdk = facts.property("ro.build.version.sdk").and_then(|sdk| sdk.parse().ok());
    sdk.context("getprop shows no ro.build.version.sdk")
}

/// A command's output, or why there is none. The outer error ends the whole reading.
pub type Reply<T> = Result<Result<T, String>>;

pub struct Device {
    serial: String,
    timeout: Duration,
    timeouts_in_a_row: usize,
}

impl Device {
    pub fn connect(target: &Target) -> Result<Self> {
        let from_environment = std::env::var("ANDROID_SERIAL").ok().filter(|it| !it.is_empty());
        let serial =
            find(target.serial.as_deref().or(from_environment.as_deref()), target.timeout)?;
        Ok(Self { serial, timeout: target.timeout, timeouts_in_a_row: 0 })
    }

    pub fn check_connected(&self) -> Result<()> {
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

    fn read(&mut self, kind: Kind, command: &str, sdk: u32, mask: &Mask) -> Reply<Item> {
        let item = |bytes: Vec<u8>| Item::new(kind.command(), bytes);
        let binary = match kind {
            Kind::IntentHandlers => return self.handlers(),
            Kind::KernelConfig => gunzip,
            Kind::SelinuxPolicy => {
                return Ok(self.policy(command, sdk)?.map(|it| item(it).whole()));
            }
            Kind::SelinuxFiles => policy_files,
            Kind::SensorProto => sensor_list,
            _ => {
                return Ok(self.shell(command)?.map(|(text, is_whole)| {
                    let item = item(mask.apply(&commands::trim(kind, text)).into());
                    if is_whole { item.whole() } else { item }
                }));
            }
        };
        Ok(self.bytes(command, sdk)?.and_then(|it| binary(command, it)).map(|it| item(it).whole()))
    }

    /// A stock policy lets adbd read the loaded policy, and not the shell. CTS pulls it too.
    fn policy(&mut self, command: &str, sdk: u32) -> Reply<Vec<u8>> {
        let printed = self.bytes(command, sdk)?.and_then(|bytes| policy(command, bytes));
        let (Err(_), Some(path)) = (&printed, command.strip_prefix("cat ")) else {
            return Ok(printed);
        };
        let copy = tempfile::NamedTempFile::new().context("cannot create a temporary file")?;
        let pull = ["-s", &self.serial, "pull", path, &copy.path().to_string_lossy()];
        let is_pulled = matches!(
            process::run(&pull, self.timeout)?,
            Outcome::Finished(Output { succeeded: true, .. })
        );
        let pulled =
            File::open(copy.path()).and_then(limits::read_whole).ok().filter(|_| is_pulled);
        Ok(pulled.and_then(|bytes| policy(command, bytes).ok()).map_or(printed, Ok))
    }

    /// Returns what the command printed, and whether it ran to its end.
    fn shell(&mut self, command: &str) -> Reply<(String, bool)> {
        Ok(self.run("shell", command)?.and_then(|output| {
            let printed = text::decode(&output.stdout).into_owned();
            // adb's own complaint: the connection broke, and the output may stop anywhere.
            if output.stderr.lines().any(|it| it.starts_with("error: ") || it.starts_with("adb: "))
            {
                return Err(format!("`{command}` was interrupted"));
            }
            match refusal(&printed) {
                // dumpsys gives up on a slow service, and says so after what it had printed.
                None => {
                    let is_whole = output.succeeded && !printed.contains("DUMP TIMEOUT");
                    Ok((printed, is_whole))
                }
                Some(what) if printed.trim().is_empty() => {
                    Err(format!("`{command}` {}", refusal(&output.stderr).unwrap_or(what)))
                }
                Some(what) => Err(format!("`{command}` {what}")),
            }
        }))
    }

    /// What a command printed, which may rightly be nothing. Its errors alone are a failure.
    pub fn output(&mut self, command: &str) -> Reply<String> {
        Ok(self.run("shell", command)?.and_then(|output| {
            let printed = text::decode(&output.stdout).into_owned();
            match output.stderr.lines().next().filter(|_| printed.trim().is_empty()) {
                Some(error) => Err(format!("`{command}` said: {error}")),
                None => Ok(printed),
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

fn gunzip(command: &str, bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    limits::read_whole(stream::gunzip(&bytes[..])).map_err(|_| failure(command, &bytes))
}

fn policy(command: &str, bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    if bytes.starts_with(&POLICY_MAGIC) { Ok(bytes) } else { Err(failure(command, &bytes)) }
}

fn sensor_list(command: &str, bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    sensors::list_only(&bytes).map(<[u8]>::to_vec).ok_or_else(|| failure(command, &bytes))
}

/// These hold no identifier, and a mask would change their numbers.
fn policy_files(_command: &str, bytes: Vec<u8>) -> Result<Vec<u8>, String> {
    let text = text::decode(&bytes);
    if text.contains(android::PLATFORM) && text.trim_end().ends_with(END_MARK) {
        return Ok(bytes);
    }
    Err(format!("the shell cannot read {} to its end", android::PLATFORM))
}

fn failure(command: &str, printed: &[u8]) -> String {
    format!("`{command}` {}", refusal(&text::decode(printed)).unwrap_or("printed damaged data"))
}
