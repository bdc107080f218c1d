// SPDX-License-Identifier: Apache-2.0
//! The OEM's configuration, as the daemon applies it.

use std::fs;

use conformance_aidl::Verdict;
use conformanced_tests::{Workstation, repository, verdict};

use crate::{PATCH_RULE, assert_holds, break_patch_level};

fn failing_daemon(config: &str) -> Workstation {
    let mut daemon = Workstation::prepare(&repository("demo/sample"));
    break_patch_level(&daemon);
    fs::write(daemon.path("config.toml"), config).unwrap();
    daemon.start();
    daemon
}

fn waiver(terms: &str) -> String {
    format!("[[waiver]]\nrule = \"{PATCH_RULE}\"\nreason = \"set at release\"\n{terms}\n")
}

#[test]
fn a_waived_finding_stays_visible_with_its_reason() {
    let daemon = failing_daemon(&waiver("fingerprint = \"Acme/*\"\nexpires = 9999-12-31"));
    assert_holds(&daemon.dump(""), &[&format!("WAIVED {PATCH_RULE}"), "set at release"]);
    let finding = daemon.client().service().getFinding(PATCH_RULE).unwrap();
    assert_eq!((finding.verdict, &*finding.waiverReason), (Verdict::WAIVED, "set at release"));
}

#[test]
fn a_waiver_of_the_past_or_of_another_build_waives_nothing() {
    let daemon =
        failing_daemon(&(waiver("expires = 2001-01-01") + &waiver("fingerprint = \"Z*\"")));
    assert_eq!(verdict(&daemon.json(""), PATCH_RULE), "fail");
    assert_holds(&daemon.dump(""), &["expired on 2001-01-01"]);
}

#[test]
fn the_device_type_can_be_overridden() {
    assert_eq!(failing_daemon("device_type = \"watch\"").json("")["device"]["type"], "watch");
}

#[test]
fn a_bad_file_is_shown_with_its_line_and_none_of_it_applies() {
    let daemon = failing_daemon(&waiver("[schedule]\ninterval_seconds = 0"));
    let summary = daemon.client().service().getSummary().unwrap();
    for text in [daemon.dump(""), daemon.dump("--json"), daemon.log(), summary.configError] {
        assert_holds(&text, &["config.toml: line 5", "from 1 to 604800", "defaults apply"]);
    }
    assert_eq!(verdict(&daemon.json(""), PATCH_RULE), "fail");
}

#[test]
fn the_manuals_example_is_a_valid_file() {
    let manual = fs::read_to_string(repository("docs/configuration.md")).unwrap();
    let example = manual.split("```toml\n").nth(1).and_then(|rest| rest.split("```").next());
    let config = conformance_audit::config::Config::parse(example.unwrap()).unwrap();
    assert!(!config.waivers.is_empty());
}
