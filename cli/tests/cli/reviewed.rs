// SPDX-License-Identifier: Apache-2.0

//! The known answers for real captures, and the reviewed list of every fail in the corpus.

use std::collections::BTreeMap;
use std::path::Path;

use crate::corpus::{Verdicts, corpus, entries, name, rules_with, verdicts_of};
use crate::support::Scratch;

/// Audits by the input's own release, or else by the one that its name starts with.
fn audit(path: &Path) -> Verdicts {
    let args = ["audit", path.to_str().unwrap(), "--format", "json"];
    let mut run = Scratch::new().run(&args);
    if run.status == 2 {
        assert!(run.stderr.contains("--cdd"), "{run:?}");
        let cdd = match name(path).split('-').next().unwrap() {
            "unknown" => "12",
            old if ["2.", "3.", "4.0"].iter().any(|start| old.starts_with(start)) => "4.2",
            release => release,
        };
        run = Scratch::new().run(&[&args[..], &["--cdd", cdd]].concat());
    }
    verdicts_of(&run)
}

#[test]
fn known_answers_for_captures_hold() {
    let Some(corpus) = corpus() else { return };
    for (capture, rule, expected) in [
        ("14-google-tv-emulator", "sensor-features", "fail"),
        ("5.1-alps-b906", "sensor-features", "fail"),
        ("7.1.2-asus-nexus7-lineage", "build-fingerprint", "fail"),
        ("7.1.2-samsung-galaxy-nexus-customrom", "build-fingerprint", "fail"),
        ("8.1-smartron-tphone-e", "selinux-enforcing", "unknown"),
        ("16-google-cheetah", "app-heap-size", "unknown"),
        ("13-axxs-tb8168-tablet", "sensor-delivered-rate", "pass"),
        ("14-google-redfin", "frame-latency", "pass"),
    ] {
        assert_eq!(audit(&corpus.join("captures").join(capture))[rule], expected, "{capture}");
    }
}

#[test]
fn every_input_is_read_and_fails_only_as_reviewed() {
    let Some(corpus) = corpus() else { return };
    let lines = include_str!("reviewed-fails.txt").lines().filter(|line| !line.starts_with('#'));
    let mut reviewed: BTreeMap<&str, &str> =
        lines.filter_map(|line| line.split_once(": ")).collect();

    let folders = ["bugreports", "captures", "cts", "images"].map(|folder| corpus.join(folder));
    let mut differences = String::new();
    for path in
        folders.into_iter().chain(entries(&corpus.join("single"))).flat_map(|it| entries(&it))
    {
        let input = path.strip_prefix(&corpus).unwrap().to_str().unwrap();
        let fails = rules_with(&audit(&path), "fail").join(" ");
        if fails != reviewed.remove(input).unwrap_or("") {
            differences += &format!("{input}: {fails}\n");
        }
    }
    assert!(differences.is_empty(), "read these against their files:\n{differences}");
    assert!(reviewed.is_empty(), "not in the corpus: {reviewed:?}");
}
