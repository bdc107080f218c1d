// SPDX-License-Identifier: Apache-2.0
//! What ships beside the daemon: the client example and the default configuration.

use std::fs;
use std::process::{Command, Output};

use conformance_audit::config::Config;
use conformanced_tests::{Workstation, finding, program, repository};

use crate::{PATCH_RULE, assert_holds, break_patch_level};

fn run_example(daemon: &Workstation) -> Output {
    Command::new(program("example-under-test")).arg(daemon.path("socket")).output().unwrap()
}

fn default_configuration() -> String {
    fs::read_to_string(repository("init/conformanced.toml")).unwrap()
}

#[test]
fn the_example_prints_the_fails_of_the_audit_that_it_asked_for() {
    let daemon = Workstation::sample();
    break_patch_level(&daemon);
    let output = run_example(&daemon);
    assert!(output.status.success(), "{output:?}");

    let (printed, report) = (String::from_utf8(output.stdout).unwrap(), daemon.json(""));
    let fails = report["findings"].as_array().unwrap().iter().filter(|f| f["verdict"] == "fail");
    assert_eq!(printed.matches("\n  fix: ").count(), fails.count());
    assert_holds(&printed, &[PATCH_RULE, finding(&report, PATCH_RULE)["fix"].as_str().unwrap()]);
}

#[test]
fn the_example_explains_a_daemon_that_is_not_running() {
    let output = run_example(&Workstation::prepare(&repository("demo/sample")));
    assert_eq!(output.status.code(), Some(1));
    assert_holds(&String::from_utf8_lossy(&output.stderr), &["is the daemon running?"]);
}

#[test]
fn the_installed_configuration_holds_the_defaults() {
    assert_eq!(Config::parse(default_configuration()), Ok(Config::default()));
}

#[test]
fn the_installed_configurations_examples_are_valid_when_uncommented() {
    let text = default_configuration();
    let is_example = |line: &&str| line.contains(" = ") || line.starts_with("[[");
    let uncomment = |line| str::strip_prefix(line, "# ").filter(is_example).unwrap_or(line);
    let config = Config::parse(text.lines().map(uncomment).collect::<Vec<_>>().join("\n")).unwrap();
    assert!(config.device_type.is_some());
    assert_eq!(config.waivers.len(), 1);
}
