// SPDX-License-Identifier: Apache-2.0

//! Bug reports, images and CTS results of real devices, where ../shared/corpus is present.
//!
//! The answers for CTS results are CTS's own verdicts. The others are model-labelled.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::adb::run_replaying;
use crate::support::{Run, Scratch};

pub type Verdicts = BTreeMap<String, String>;

pub fn corpus() -> Option<PathBuf> {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus");
    if !corpus.is_dir() {
        eprintln!("SKIPPED: ../shared/corpus is absent");
    }
    corpus.is_dir().then_some(corpus)
}

pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(!paths.is_empty(), "{folder:?} is empty");
    paths.sort();
    paths
}

pub fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

/// Names start with the release. One before 4.2 has no definition of its own here.
fn cdd_arguments(path: &Path) -> &'static [&'static str] {
    let is_older = ["2.", "3.", "4.0"].iter().any(|release| name(path).starts_with(release));
    if is_older { &["--cdd", "4.2"] } else { &[] }
}

pub fn verdicts_of(run: &Run) -> Verdicts {
    assert!(run.status < 2, "{run:?}");
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    let report = run.json();
    let findings = report["findings"].as_array().unwrap().iter();
    findings.map(|finding| (text(&finding["rule"]), text(&finding["verdict"]))).collect()
}

fn audit(path: &Path, more: &[&str]) -> Verdicts {
    let args = [&["audit", path.to_str().unwrap(), "--format", "json"], cdd_arguments(path), more];
    verdicts_of(&Scratch::new().run(&args.concat()))
}

pub fn rules_with<'a>(verdicts: &'a Verdicts, wanted: &str) -> Vec<&'a str> {
    verdicts.iter().filter(|(_, it)| *it == wanted).map(|(rule, _)| rule.as_str()).collect()
}

/// More evidence may settle an unknown, but must not change a verdict.
fn assert_refines(more: &Verdicts, less: &Verdicts, path: &Path) {
    for (rule, verdict) in less.iter().filter(|(_, verdict)| *verdict != "unknown") {
        assert_eq!(more.get(rule), Some(verdict), "{rule} on {}", name(path));
    }
}

#[test]
fn every_input_is_audited() {
    let Some(corpus) = corpus() else { return };
    for path in ["bugreports", "images", "cts"].iter().flat_map(|it| entries(&corpus.join(it))) {
        let is_judged = |verdict: &String| verdict == "pass" || verdict == "fail";
        assert!(audit(&path, &[]).values().any(is_judged), "{path:?}");
    }
    for path in entries(&corpus.join("single/dumpsys-all")) {
        assert!(!audit(&path, &["--cdd", "9"]).is_empty(), "{path:?}");
    }
}

#[test]
fn known_answers_hold() {
    let Some(corpus) = corpus() else { return };
    let answers = [
        ("cts/5.1.1-openthos-x86-user", "build-release-keys", "fail"),
        ("cts/5.1.1-openthos-x86-user", "build-constants", "pass"),
        ("cts/5.1.1-openthos-x86-user", "sensor-features", "unknown"),
        ("cts/4.0.3-philips-w732", "build-fingerprint", "pass"),
        ("cts/4.0.3-philips-w732", "build-constants", "pass"),
        ("images/9-xiaomi-oneday", "build-fingerprint", "fail"),
        ("images/4.2.2-condor-c4plus", "build-fingerprint", "fail"),
        ("images/4.4.2-wiko-s5501", "build-fingerprint", "fail"),
        ("bugreports/14-google-tv-emulator.txt", "sensor-features", "fail"),
        ("bugreports/8.1-smartron-tphone-e.txt", "selinux-enforcing", "unknown"),
        ("bugreports/13-axxs-tb8168-tablet.txt", "sensor-delivered-rate", "pass"),
    ];
    for (input, rule, expected) in answers {
        assert_eq!(audit(&corpus.join(input), &[])[rule], expected, "{rule} on {input}");
    }
}

#[test]
fn retail_builds_have_no_fail_on_any_sku() {
    let Some(corpus) = corpus() else { return };
    let builds: [(&str, &[&str]); 7] = [
        ("cts/4.0.3-philips-w732", &[]),
        ("cts/15-trimble-t70", &[]),
        ("images/11-google-redfin", &[]),
        ("images/12-lenovo-x6c6l", &["dsds"]),
        ("images/12-nokia-agta", &["600WW", "600WW_WIFI,wifionly"]),
        ("images/13-realme-re58c2", &["RU_3760,nfc"]),
        ("images/15-motorola-vienna", &["dns,reteu", "dsds"]),
    ];
    for (input, skus) in builds {
        let path = corpus.join(input);
        let any_sku = audit(&path, &[]);
        assert_eq!(rules_with(&any_sku, "fail"), [""; 0], "{input}");
        for sku in skus {
            let chosen = audit(&path, &["--sku", sku]);
            assert_eq!(rules_with(&chosen, "fail"), [""; 0], "{input} as {sku}");
            assert_refines(&chosen, &any_sku, &path);
        }
    }
}

#[test]
fn a_bug_report_and_the_capture_cut_from_it_agree() {
    let Some(corpus) = corpus() else { return };
    let mut compared = 0;
    for report in entries(&corpus.join("bugreports")) {
        let capture = corpus.join("captures").join(report.file_stem().unwrap());
        if capture.join("getprop.txt").is_file() {
            let mut from_capture = audit(&capture, &[]);
            let from_report = audit(&report, &[]);
            // Some captures add files from the report's zip.
            from_capture.retain(|rule, _| from_report[rule] != "unknown");
            assert_refines(&from_report, &from_capture, &report);
            compared += 1;
        }
    }
    assert!(compared > 0);
}

#[test]
fn masking_changes_no_verdict() {
    let Some(corpus) = corpus() else { return };
    for name in ["4.2.2-samsung-sm-t110", "14-xiaomi-pad6"] {
        let (scratch, capture) = (Scratch::new(), corpus.join("captures").join(name));
        scratch.write("devices", "R58M12ABCDE\tdevice\n");
        if name.starts_with("4.") {
            scratch.write("legacy", "");
        }
        assert_eq!(run_replaying(&scratch, &capture, &["capture", "out"]).status, 0);
        let masked = audit(&scratch.path("out"), &[]);
        assert!(!rules_with(&masked, "pass").is_empty());
        assert_refines(&audit(&capture, &[]), &masked, &capture);
    }
}
