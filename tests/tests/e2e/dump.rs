// SPDX-License-Identifier: Apache-2.0
//! The dump and its arguments.

use conformance_aidl::client;
use conformance_audit::facts::Facts;
use conformance_audit::{Options, audit, capture};
use conformanced_tests::{Workstation, repository, verdict};

use crate::{GOOD_PATCH, PATCH_RULE, assert_holds, break_patch_level};

#[test]
fn the_json_is_the_librarys_report_of_the_same_capture() {
    let daemon = Workstation::sample();
    let facts = Facts::from_evidence(&capture::read(&daemon.path("capture")).unwrap());
    let report = audit(&facts, &Options::default()).unwrap();
    assert_eq!(daemon.json(""), serde_json::to_value(report).unwrap());
}

#[test]
fn a_query_answers_from_the_last_audit_and_refresh_reads_again() {
    let daemon = Workstation::sample();
    break_patch_level(&daemon);
    assert_eq!(verdict(&daemon.json(""), PATCH_RULE), "pass");
    let dump = daemon.dump("--refresh");
    let fail = dump.split("\n\n").find(|block| block.contains(PATCH_RULE)).unwrap();
    assert_holds(fail, &["FAIL", "3.2.2/C-0-1", "observed:", "soon", "expected:", "fix:"]);
    assert_holds(&dump, &["Audit 2 ran on request", "Sources: ", "Cost: ", " KiB resident"]);
}

#[test]
fn a_healthy_devices_dump_fits_a_screen() {
    let mut daemon = Workstation::prepare(&repository("demo/sample"));
    daemon.edit("getprop.txt", "[96m]", "[256m]");
    daemon.edit("getprop.txt", "SQ1A.220205.002/4470", "SQ1A.220205.002/4471");
    daemon.edit("pm-list-features.txt", "feature:android.hardware.sensor.gyroscope\n", "");
    daemon.start();
    let dump = daemon.dump("");
    assert_holds(&dump, &["0 fail, 0 warn"]);
    let rows: usize = dump.lines().map(|line| line.len().div_ceil(80).max(1)).sum();
    assert!(rows <= 24, "{dump}");
}

#[test]
fn all_adds_the_passes_the_sources_and_the_probes() {
    let daemon = Workstation::sample();
    let extras = [&format!("PASS {PATCH_RULE}"), " bytes\n", "Probe of sensors: off"];
    assert!(extras.iter().all(|extra| !daemon.dump("").contains(extra)));
    assert_holds(&daemon.dump("--all"), &extras);
    assert_holds(&daemon.dump("-a"), &extras);
}

#[test]
fn a_refused_source_is_shown_with_its_record() {
    let daemon = Workstation::sample();
    daemon.write("dumpsys-input.txt", "Permission Denial: can't dump InputManager from pid=1\n");
    assert_holds(&daemon.dump("--refresh"), &["was refused", "failed in 1 of 2 audits"]);
}

#[test]
fn a_bad_argument_gets_the_usage_and_an_error() {
    let daemon = Workstation::sample();
    let help = daemon.dump("--help");
    assert_holds(&help, &["--all", "--json", "--refresh", "--history", "--probe"]);
    let mut output = Vec::new();
    let result = daemon.client().dump(&["--clear".into()], &mut output);
    assert!(matches!(result, Err(client::Error::BadArguments)), "{result:?}");
    assert_holds(&String::from_utf8(output).unwrap(), &["--clear", &help]);
}

#[test]
fn a_devices_strings_stay_text_in_every_form() {
    let daemon = Workstation::sample();
    let hostile = "\u{1b}[2J\u{9b}\u{202e}";
    daemon.edit("getprop.txt", GOOD_PATCH, &format!("[{hostile}]"));
    for build in ["first", "second"] {
        daemon.edit("getprop.txt", "[Acme/", &format!("[Acme/{build}{hostile}"));
        daemon.dump("--refresh");
    }
    let forms = ["", "--all", "--json", "--history", "--history --json"];
    for text in forms.map(|args| daemon.dump(args)).into_iter().chain([daemon.log()]) {
        assert!(text.contains("[2J") && !text.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{text}");
    }
}
