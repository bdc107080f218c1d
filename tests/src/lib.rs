// SPDX-License-Identifier: Apache-2.0
//! Runs the daemon for tests and the benchmark: on a socket, or in a guest with a real kernel.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a panic fails a test")]

mod guest;
mod initramfs;
mod listener;
mod workstation;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use guest::{Guest, GuestBuilder, Output};
pub use listener::{Heard, listener};
pub use workstation::Workstation;

/// How long a test waits for something that should take a moment, on a machine that may be busy.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(path)
}

/// A program of the same build as the running test or benchmark.
pub fn program(name: &str) -> PathBuf {
    let own = std::env::current_exe().unwrap();
    let folder = own.parent().unwrap();
    if folder.ends_with("deps") { folder.with_file_name(name) } else { folder.join(name) }
}

/// Asks again and again until there is an answer.
#[track_caller]
pub fn wait_for<T>(what: &str, mut answer: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(answer) = answer() {
            return answer;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Says that a test did not run, past the harness's capture of output.
pub fn announce_skip(reason: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr().write_all(format!("\n*** SKIPPED {test}: {reason}\n").as_bytes()).unwrap();
}

/// Skips a test for want of something that `scripts/test` provides. Under CI that is a failure.
pub fn skip_unless_ci(reason: &str) {
    assert!(std::env::var_os("CI").is_none_or(|ci| ci.is_empty()), "under CI: {reason}");
    announce_skip(reason);
}

/// The verdict of a rule in a report's JSON.
#[track_caller]
pub fn verdict<'a>(report: &'a serde_json::Value, rule: &str) -> &'a str {
    finding(report, rule)["verdict"].as_str().unwrap()
}

/// The finding of a rule in a report's JSON.
#[track_caller]
pub fn finding<'a>(report: &'a serde_json::Value, rule: &str) -> &'a serde_json::Value {
    let findings = report["findings"].as_array().unwrap_or_else(|| panic!("no report: {report}"));
    findings.iter().find(|f| f["rule"] == rule).unwrap_or_else(|| panic!("no rule {rule}"))
}

/// A rule's changes in the history's JSON, each as `from>to`.
pub fn changes_of(history: &serde_json::Value, rule: &str) -> Vec<String> {
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    let of_rule = history.as_array().unwrap().iter().filter(|change| change["rule"] == rule);
    of_rule.map(|change| format!("{}>{}", text(&change["from"]), text(&change["to"]))).collect()
}
