// SPDX-License-Identifier: Apache-2.0

//! `audit --merge`.

use serde_json::Value;

use crate::support::{BAD, GOOD, RULE, Scratch, finding};

const PATCH: &str = "ro.build.version.security_patch";
const DATE: &str = "ro.build.date.utc";

fn image(scratch: &Scratch, date: &str, patch_level: &str) {
    let lines = format!("ro.build.version.sdk=30\n{DATE}={date}\n{PATCH}={patch_level}\n");
    scratch.write("image/system/build.prop", lines + "ro.build.type=nightly\n");
}

fn capture(scratch: &Scratch, name: &str, patch_level: &str, mode: &str) {
    scratch.properties(name, &[(DATE, "1600000000"), (PATCH, patch_level)]);
    scratch.write(&format!("{name}/getenforce.txt"), mode);
}

fn merged(scratch: &Scratch, inputs: &[&str]) -> Value {
    scratch.run(&[&["audit", "--merge", "--format", "json"], inputs].concat()).json()
}

#[test]
fn each_input_decides_what_the_other_lacks() {
    let scratch = Scratch::new();
    image(&scratch, "1600000000", GOOD);
    capture(&scratch, "device", GOOD, "Enforcing\n");
    let verdicts = |report: Value| {
        ["build-type", "selinux-enforcing"].map(|rule| finding(&report, rule)["verdict"].clone())
    };
    assert_eq!(verdicts(merged(&scratch, &["image"])), ["fail", "unknown"]);
    assert_eq!(verdicts(merged(&scratch, &["device"])), ["unknown", "pass"]);
    let report = merged(&scratch, &["image", "device"]);
    assert_eq!(report, merged(&scratch, &["device", "image"]));
    let notes = report["notes"].to_string();
    assert!(!notes.contains("disagree") && !notes.contains("Nothing shows"), "{notes}");
    assert_eq!(verdicts(report), ["fail", "pass"]);
}

#[test]
fn a_running_device_overrules_its_image_and_a_fault_that_it_showed_once_stands() {
    let scratch = Scratch::new();
    image(&scratch, "1600000000", BAD);
    capture(&scratch, "early", GOOD, "Enforcing\n");
    capture(&scratch, "late", GOOD, "Permissive\n");
    let report = merged(&scratch, &["image", "early", "late"]);
    assert_eq!(finding(&report, RULE)["verdict"], "pass");
    assert_eq!(finding(&report, "selinux-enforcing")["verdict"], "fail");
    let notes = report["notes"].to_string();
    for words in [&format!("disagree on {RULE}: pass in early"), &format!("fail in image ({BAD})")]
    {
        assert!(notes.contains(words), "{notes}");
    }
}

#[test]
fn different_builds_and_saved_reports_are_refused_and_an_unnamed_build_is_noted() {
    let scratch = Scratch::new();
    image(&scratch, "1700000000", GOOD);
    capture(&scratch, "device", GOOD, "Enforcing\n");
    scratch.run(&["audit", "device", "--format", "json", "--output", "saved.json"]);
    for (other, words) in
        [("image", "different builds: ro.build.date.utc"), ("saved.json", "saved report")]
    {
        let run = scratch.run(&["audit", "--merge", "device", other]);
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(words), "{run:?}");
    }
    scratch.write("memory/proc-meminfo.txt", "MemTotal: 4000000 kB\n");
    let notes = merged(&scratch, &["device", "memory"])["notes"].to_string();
    assert!(notes.contains("Nothing shows that memory is of the same build"), "{notes}");
}

#[test]
fn a_partial_list_hides_nothing_of_another_in_either_order() {
    let scratch = Scratch::new();
    let build = format!("ro.build.version.sdk=31\n{DATE}=1600000000\n");
    scratch.write("build.prop", &build);
    scratch.write("image/system/build.prop", build + "ro.build.characteristics=tablet\n");
    scratch.write("image/system/etc/permissions/platform.xml", "<permissions/>");
    scratch.write("image/vendor/build.prop", "");
    for inputs in [["build.prop", "image"], ["image", "build.prop"]] {
        assert_eq!(merged(&scratch, &inputs)["device"]["type"], "tablet");
    }
}
