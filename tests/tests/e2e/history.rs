// SPDX-License-Identifier: Apache-2.0
//! The history of a daemon that is killed, updated and given a damaged file.

use std::fs;
use std::time::Duration;

use conformance_aidl::Change;
use conformance_aidl::client::Client;
use conformanced_tests::{Heard, Workstation, changes_of, listener};
use nix::sys::signal::Signal;

use crate::{BAD_PATCH, PATCH_RULE, assert_holds, break_patch_level, mend_patch_level};

fn whole_history(client: &Client, page_size: i32) -> Vec<Change> {
    let mut changes: Vec<Change> = Vec::new();
    loop {
        let after = changes.last().map_or(0, |change| change.sequence);
        let page = client.service().getHistory(after, page_size).unwrap();
        changes.extend(page.changes);
        if !page.more {
            assert_eq!(page.oldestSequence, changes[0].sequence);
            return changes;
        }
    }
}

#[test]
fn a_change_has_its_number_time_boot_and_build_in_every_form() {
    let daemon = Workstation::sample();
    break_patch_level(&daemon);
    let history = daemon.json("--refresh --history");
    assert_eq!(changes_of(&history, PATCH_RULE), ["unknown>pass", "pass>fail"]);

    let changes = whole_history(&daemon.client(), 3);
    assert!(changes.iter().map(|change| change.sequence).eq(1..=changes.len() as i64));
    let (json, parcel) = (history.as_array().unwrap().last().unwrap(), changes.last().unwrap());
    let boot = fs::read_to_string("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    assert_eq!(json["sequence"], parcel.sequence);
    assert!(json["boot"] == boot.trim() && parcel.bootId == boot.trim());
    assert!(json["fingerprint"] == parcel.fingerprint && parcel.fingerprint.starts_with("Acme/"));
    let line = format!("{}  {PATCH_RULE}: pass -> fail", json["time"].as_str().unwrap());
    assert_holds(&daemon.dump("--history"), &[&line]);
}

#[test]
fn a_kill_at_any_moment_loses_no_change_that_was_announced() {
    let mut daemon = Workstation::sample();
    let mut rng = fastrand::Rng::with_seed(3);
    let mut announced = Vec::new();
    for _ in 0..25 {
        let (client, (callback, heard)) = (daemon.client(), listener());
        client.service().registerListener(&callback).unwrap();
        let mut audit = Duration::ZERO;
        for is_last in [false, true] {
            let properties = fs::read_to_string(daemon.path("capture/getprop.txt")).unwrap();
            if properties.contains(BAD_PATCH) {
                mend_patch_level(&daemon)
            } else {
                break_patch_level(&daemon)
            }
            let began = std::time::Instant::now();
            if is_last {
                // Somewhere in the audit, its write, or just after.
                client.service().refresh().unwrap();
                std::thread::sleep(audit.mul_f64(1.2 * rng.f64()));
            } else {
                daemon.dump("--refresh");
                audit = began.elapsed();
            }
        }
        daemon.stop(Signal::SIGKILL);
        announced.extend(heard.try_iter().filter_map(|heard| match heard {
            Heard::Change(change) => Some(change),
            _ => None,
        }));
        daemon.start();
    }

    let kept = whole_history(&daemon.client(), 0);
    assert!(!announced.is_empty() && announced.iter().all(|change| kept.contains(change)));
    assert!(kept.iter().map(|change| change.sequence).eq(1..=kept.len() as i64));
    let flips: Vec<_> = kept.iter().filter(|change| change.rule == PATCH_RULE).collect();
    assert_eq!(flips.len(), 1 + 2 * 25);
    assert!(flips.windows(2).all(|pair| pair[0].toVerdict == pair[1].fromVerdict));
    assert_eq!(fs::read_dir(daemon.path("state")).unwrap().count(), 1);
}

#[test]
fn after_an_update_the_dump_says_what_it_broke_and_mended() {
    let mut daemon = Workstation::sample();
    assert!(!daemon.dump("").contains("This build"));
    let old = daemon.client().service().getSummary().unwrap().fingerprint;
    for (change, build, expected) in [
        (break_patch_level as fn(&Workstation), "SQ1A.220205.002", "broke 1 and mended 0"),
        (mend_patch_level, "SQ1A.220205.002.1", "broke 0 and mended 1"),
    ] {
        daemon.stop(Signal::SIGTERM);
        change(&daemon);
        daemon.edit("getprop.txt", build, &format!("{build}.1"));
        daemon.start();
        let dump = daemon.dump("");
        assert_holds(&dump, &[expected, &format!("  {PATCH_RULE}: ")]);
        assert_eq!(dump.contains(&old), expected.starts_with("broke 1"));
    }
}

#[test]
fn a_damaged_file_is_kept_and_named_and_the_daemon_runs_on() {
    let mut daemon = Workstation::sample();
    daemon.stop(Signal::SIGTERM);
    fs::write(daemon.path("state/history"), b"\xff\0not a history\n").unwrap();
    daemon.start();
    assert_holds(&daemon.dump(""), &["history.damaged.1"]);
    assert_eq!(fs::read(daemon.path("state/history.damaged.1")).unwrap(), b"\xff\0not a history\n");
    assert_eq!(changes_of(&daemon.json("--history"), PATCH_RULE), ["unknown>pass"]);
}

#[test]
fn without_a_state_folder_it_audits_and_says_that_nothing_is_saved() {
    let mut daemon = Workstation::sample();
    daemon.stop(Signal::SIGTERM);
    fs::remove_dir_all(daemon.path("state")).unwrap();
    fs::write(daemon.path("state"), "a file").unwrap();
    daemon.start();
    assert_holds(&daemon.dump("--all"), &["PASS", "cannot be saved"]);
}
