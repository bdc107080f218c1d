// SPDX-License-Identifier: Apache-2.0

//! Runs SELinux's tools.

use std::fs;
use std::process::{Command, Output};

use proptest::test_runner::{Config, RngSeed};

pub const BASE: &str = include_str!("base.cil");
pub const PLATFORM: &str = concat!(include_str!("base.cil"), include_str!("platform.cil"));

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 32,
        ..Config::default()
    }
}

/// The tool's output, or `None` after saying that it is not installed. CI must have it.
pub fn run(tool: &mut Command) -> Option<Output> {
    let output = tool.output().inspect_err(|error| {
        assert!(std::env::var_os("CI").is_none(), "{tool:?}: {error}");
        eprintln!("NOT RUN: {tool:?}: {error}");
    });
    output.ok()
}

/// Runs secilc with init's options, and returns its complaints and the policy, if it made one.
pub fn secilc(text: &str, more: &[&str]) -> Option<(String, Option<Vec<u8>>)> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.cil"), text).unwrap();
    let options = ["-m", "-M", "true", "-G", "-c", "30", "-o", "policy", "a.cil"];
    let output = run(Command::new("secilc").current_dir(&folder).args(options).args(more))?;
    Some((String::from_utf8(output.stderr).unwrap(), fs::read(folder.path().join("policy")).ok()))
}

/// Compiles without checking the neverallows, as init does.
pub fn compile(text: &str) -> Option<Vec<u8>> {
    let (complaints, policy) = secilc(text, &["-N"])?;
    assert!(policy.is_some(), "{complaints}");
    policy
}
