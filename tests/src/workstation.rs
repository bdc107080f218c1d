// SPDX-License-Identifier: Apache-2.0
//! The daemon on a socket, auditing a copy of a capture that the test may edit.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};

use conformance_aidl::client::Client;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use tempfile::TempDir;

use crate::{program, repository, wait_for};

/// A daemon and its folders. Dropping it ends the process.
pub struct Workstation {
    folder: TempDir,
    program: PathBuf,
    process: Option<Child>,
}

impl Workstation {
    /// A daemon that is running on the sample device.
    pub fn sample() -> Self {
        let mut daemon = Self::prepare(&repository("demo/sample"));
        daemon.start();
        daemon
    }

    /// A daemon that has not been started.
    pub fn prepare(capture: &Path) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let daemon = Self { folder, program: program("daemon-under-test"), process: None };
        fs::create_dir(daemon.path("capture")).unwrap();
        for file in fs::read_dir(capture).unwrap().map(Result::unwrap) {
            let copy = daemon.path("capture").join(file.file_name());
            fs::write(copy, fs::read(file.path()).unwrap()).unwrap();
        }
        daemon
    }

    /// Runs another build of the daemon from the next start on.
    pub fn use_program(&mut self, program: PathBuf) {
        self.program = program;
    }

    /// `capture`, `state`, `socket`, `log` or `config.toml`, which is used if it exists.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The command that starts it.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        for option in ["capture", "socket", "state"] {
            command.arg(format!("--{option}")).arg(self.path(option));
        }
        if self.path("config.toml").exists() {
            command.arg("--config").arg(self.path("config.toml"));
        }
        command
    }

    /// Kills it if it is running, starts it, and waits until it listens.
    pub fn start(&mut self) {
        self.stop(Signal::SIGKILL);
        let log = File::create(self.path("log")).unwrap();
        self.process = Some(self.command().stderr(log).spawn().unwrap());
        wait_for("the daemon to listen", || {
            let exit = self.process.as_mut()?.try_wait().unwrap();
            assert!(exit.is_none(), "the daemon exited: {}", self.log());
            self.log().contains("listening on").then_some(())
        });
    }

    /// Signals it, and waits for its end.
    pub fn stop(&mut self, signal: Signal) -> Option<ExitStatus> {
        let mut process = self.process.take()?;
        if process.try_wait().unwrap().is_none() {
            kill(Pid::from_raw(process.id().cast_signed()), signal).unwrap();
        }
        Some(process.wait().unwrap())
    }

    /// Its process id.
    pub fn pid(&self) -> u32 {
        self.process.as_ref().expect("the daemon is not running").id()
    }

    /// What it has logged since its last start.
    pub fn log(&self) -> String {
        fs::read_to_string(self.path("log")).unwrap_or_default()
    }

    /// A new session, which can take callbacks.
    pub fn client(&self) -> Client {
        Client::connect_with_callbacks(&self.path("socket")).unwrap()
    }

    /// What a dump with these space-separated arguments prints.
    pub fn dump(&self, args: &str) -> String {
        let args: Vec<_> = args.split_whitespace().map(String::from).collect();
        let mut output = Vec::new();
        self.client().dump(&args, &mut output).unwrap();
        String::from_utf8(output).unwrap()
    }

    /// The same, with `--json`, parsed.
    pub fn json(&self, args: &str) -> serde_json::Value {
        serde_json::from_str(&self.dump(&format!("--json {args}"))).unwrap()
    }

    /// Replaces a file of the capture in one step, so that no audit reads half of it.
    pub fn write(&self, file: &str, contents: &str) {
        fs::write(self.path("draft"), contents).unwrap();
        fs::rename(self.path("draft"), self.path("capture").join(file)).unwrap();
    }

    /// Replaces text that a file of the capture must hold.
    #[track_caller]
    pub fn edit(&self, file: &str, from: &str, to: &str) {
        let text = fs::read_to_string(self.path("capture").join(file)).unwrap();
        assert!(text.contains(from), "{file} lacks {from}");
        self.write(file, &text.replace(from, to));
    }
}

impl Drop for Workstation {
    fn drop(&mut self) {
        self.stop(Signal::SIGKILL);
        if std::thread::panicking() {
            eprintln!("The daemon's log:\n{}", self.log());
        }
    }
}
