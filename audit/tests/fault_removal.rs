// SPDX-License-Identifier: Apache-2.0

//! Takes one feature, service, file or kernel option at a time from the sample phone. What fails it
//! on Android 12 must go on failing it in later releases, unless they withdrew the requirement.

#![allow(clippy::unwrap_used)]

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::Facts;
use conformance_audit::{Options, Release, Verdict, audit};

const LISTS: [Kind; 4] = [Kind::Features, Kind::ServiceList, Kind::FileList, Kind::KernelConfig];

fn sample(kind: Kind) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../demo/sample");
    fs::read_to_string(folder.join(kind.file_name())).unwrap()
}

/// The sample's properties, had it launched on `release`.
fn properties(release: Release) -> String {
    sample(Kind::Properties)
        .replace("[31]", &format!("[{}]", release.sdk()))
        .replace("[12]", &format!("[{release}]"))
        .replace(":12/", &format!(":{release}/"))
}

/// The rules that fail, with the list of `kind` short of one line.
fn fails(release: Release, kind: Kind, removed: &str) -> BTreeSet<String> {
    let mut evidence = Evidence::default();
    for list in LISTS.into_iter().chain([Kind::MemInfo, Kind::Display, Kind::Input]) {
        let text = sample(list);
        let kept: Vec<_> = text.lines().filter(|line| list != kind || *line != removed).collect();
        let mut text = kept.join("\n") + "\n";
        if list == Kind::ServiceList {
            text = format!("Found {} services:\n{}\n", kept.len() - 1, kept[1..].join("\n"));
        }
        evidence.insert(list, Item::new(list.command(), text).whole());
    }
    evidence.insert(Kind::Properties, Item::new("getprop", properties(release)).whole());
    let mut facts = Facts::from_evidence(&evidence);
    facts.cameras = DUMPS.cameras.clone();
    facts.sensors = DUMPS.sensors.clone();
    facts.graphics = DUMPS.graphics.clone();
    let report = audit(&facts, &Options::default()).unwrap();
    assert_eq!(report.cdd, release);
    report.with_verdict(Verdict::Fail).map(|finding| finding.rule.clone()).collect()
}

/// The dumps that features are held against, parsed once.
static DUMPS: LazyLock<Facts> = LazyLock::new(|| {
    let mut evidence = Evidence::default();
    for kind in [Kind::Camera, Kind::SensorService, Kind::SurfaceFlinger] {
        evidence.insert(kind, Item::new(kind.command(), sample(kind)).whole());
    }
    Facts::from_evidence(&evidence)
});

/// Those of `faults` that make a rule fail which did not before.
fn caught(release: Release, faults: &[(Kind, String)]) -> Vec<(Kind, String)> {
    let before = fails(release, Kind::Features, "no such line");
    let is_caught =
        |(kind, line): &&(Kind, String)| !fails(release, *kind, line).is_subset(&before);
    faults.iter().filter(is_caught).cloned().collect()
}

#[test]
fn what_fails_android_12_fails_later_releases() {
    let entries = |kind| {
        let is_entry = |line: &&str| !line.starts_with('#') && !line.starts_with("Found ");
        sample(kind)
            .lines()
            .filter(is_entry)
            .map(|line| (kind, line.to_owned()))
            .collect::<Vec<_>>()
    };
    let faults: Vec<_> = LISTS.into_iter().flat_map(entries).collect();
    let on_12 = caught(Release::V12, &faults);
    println!("12: {} of {} faults fail", on_12.len(), faults.len());
    assert!(on_12.len() >= 70, "{on_12:?}");
    for release in [Release::V13, Release::V14, Release::V16] {
        let later = caught(release, &on_12);
        let lost: Vec<_> = on_12.iter().filter(|it| !later.contains(it)).map(|it| &it.1).collect();
        println!("{release}: {} of those still fail; not {lost:?}", later.len());
        assert_eq!(lost, ["/system/bin/monkey"], "{release}");
    }
}
