// SPDX-License-Identifier: Apache-2.0
//! The daemon on real devices' captures, where the corpus lies beside the repository.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use conformance_audit::facts::Facts;
use conformance_audit::{Options, audit, capture};
use conformanced_tests::{Workstation, announce_skip, program, repository, skip_unless_ci};

use crate::assert_holds;

fn captures() -> Option<PathBuf> {
    let folder = Some(repository("../shared/corpus/captures")).filter(|folder| folder.is_dir());
    if folder.is_none() {
        announce_skip("there is no corpus beside the repository");
    }
    folder
}

#[test]
fn every_capture_gets_the_librarys_report_or_its_error() {
    let Some(captures) = captures() else { return };
    for folder in fs::read_dir(captures).unwrap().map(|entry| entry.unwrap().path()) {
        let mut daemon = Workstation::prepare(&folder);
        let Ok(evidence) = capture::read(&daemon.path("capture")) else { continue };
        daemon.start();
        let served = daemon.json("");
        match audit(&Facts::from_evidence(&evidence), &Options::default()) {
            Ok(report) => assert_eq!(served, serde_json::to_value(report).unwrap(), "{folder:?}"),
            Err(error) => assert_holds(served["error"].as_str().unwrap(), &[&error.to_string()]),
        }
    }
}

#[test]
fn the_tv_emulators_missing_sensors_reach_conformance_dump() {
    let Some(captures) = captures() else { return };
    if !program("conformance").exists() {
        return skip_unless_ci("`conformance` is not built; run scripts/test");
    }
    let mut daemon = Workstation::prepare(&captures.join("14-google-tv-emulator"));
    daemon.start();
    let mut command = Command::new(program("conformance"));
    let output = command.args(["dump", "--socket"]).arg(daemon.path("socket")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let dump = String::from_utf8(output.stdout).unwrap();
    let is_it = |block: &str| block.starts_with("FAIL") && block.contains("accelerometer");
    assert!(dump.split("\n\n").any(is_it), "{dump}");
}
