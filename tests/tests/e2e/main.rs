// SPDX-License-Identifier: Apache-2.0
//! The daemon as a process, seen from outside.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a panic fails a test")]

mod config;
mod corpus;
mod dump;
mod history;
mod imports;
mod kernel;
mod lifecycle;
mod listeners;
mod packaging;
mod queries;

use conformanced_tests::Workstation;

/// A rule that the sample passes, and that one property decides.
const PATCH_RULE: &str = "security-patch-level";
const GOOD_PATCH: &str = "[2022-02-05]";
const BAD_PATCH: &str = "[soon]";

fn break_patch_level(daemon: &Workstation) {
    daemon.edit("getprop.txt", GOOD_PATCH, BAD_PATCH);
}

fn mend_patch_level(daemon: &Workstation) {
    daemon.edit("getprop.txt", BAD_PATCH, GOOD_PATCH);
}

#[track_caller]
fn assert_holds(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
