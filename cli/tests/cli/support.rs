// SPDX-License-Identifier: Apache-2.0

//! Runs the tool in a scratch folder, on small synthetic captures.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// The rule that [`Scratch::capture`]'s patch level decides.
pub const RULE: &str = "security-patch-level";
/// A patch level that passes.
pub const GOOD: &str = "2021-03-05";
/// A patch level that fails.
pub const BAD: &str = "2021-13-45";

/// What a run printed, and its exit status.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Runs a command to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code().expect("killed by a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A temporary working directory.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    /// Writes a capture folder of an Android 11 phone in which only [`RULE`] can fail.
    pub fn capture(&self, name: &str, patch_level: &str) {
        self.properties(name, &[("ro.build.version.security_patch", patch_level)]);
    }

    /// Writes a capture folder of an Android 11 phone. The list proves no other property absent.
    pub fn properties(&self, name: &str, properties: &[(&str, &str)]) {
        let base = [("ro.build.characteristics", "phone"), ("ro.build.version.sdk", "30")];
        let lines =
            base.iter().chain(properties).map(|(key, value)| format!("[{key}]: [{value}]\n"));
        self.write(&format!("{name}/getprop.txt"), lines.collect::<String>());
    }

    /// The tool, set to run in this folder.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_conformance"));
        command.args(args).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        Run::of(&mut self.command(args))
    }
}

/// The finding of a rule in a JSON report.
pub fn finding<'a>(report: &'a Value, rule: &str) -> &'a Value {
    let findings = report["findings"].as_array().unwrap();
    findings.iter().find(|finding| finding["rule"] == rule).unwrap_or_else(|| panic!("no {rule}"))
}
