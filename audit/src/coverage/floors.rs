// SPDX-License-Identifier: Apache-2.0

//! The least breadth that the rules must keep in each main release.

use std::collections::BTreeSet;

use crate::Release::{self, *};
use crate::rules::{self, Rule};

/// These need the daemon's probes, and the daemon ships on Android 12 and later.
const PROBED: [&str; 8] = [
    "sensor-event-clock",
    "sensor-event-latency",
    "sensor-first-sample",
    "sensor-top-rate",
    "storage-random-read",
    "storage-random-write",
    "storage-sequential-read",
    "storage-sequential-write",
];

/// The rules whose evidence a real device of the release can supply.
fn usable(release: Release) -> impl Iterator<Item = &'static Rule> {
    assert!(PROBED.iter().all(|name| rules::find(name).is_some()));
    rules::of_release(release).filter(move |rule| release >= V12 || !PROBED.contains(&rule.name))
}

fn cited_ids(release: Release) -> BTreeSet<String> {
    let cited = usable(release).flat_map(|rule| rule.requirements(release));
    cited.filter(|id| id.contains('/') && !rules::is_vendor_requirement(id)).collect()
}

#[test]
fn android_14_has_enough_ids_cited_that_12_lacks() {
    let mut ids = cited_ids(V14);
    for entry in super::of(V12) {
        ids.remove(&entry.requirement);
    }
    println!("{} ids: {ids:?}", ids.len());
    assert!(ids.len() >= 45, "{ids:?}");
}

#[test]
fn numbered_releases_have_enough_requirements_cited() {
    for (release, floor) in [(V9, 160), (V11, 200), (V12, 200), (V13, 250), (V14, 280), (V17, 280)]
    {
        let ids = cited_ids(release);
        assert!(ids.len() >= floor, "{release} has {} of {floor}", ids.len());
    }
}

#[test]
fn older_releases_have_enough_rules() {
    for (release, floor) in [(V4_2, 35), (V5_1, 60), (V6_0, 70)] {
        let count = usable(release).count();
        assert!(count >= floor, "{release} has {count} of {floor}");
    }
}
