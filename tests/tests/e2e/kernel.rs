// SPDX-License-Identifier: Apache-2.0
//! The kernel tier: the daemon's live path, in a guest with the real Binder driver and SELinux.
//! A boot takes seconds, so each file has one test, made of steps.

mod access;
mod confined;
mod drift;
mod hals;
mod policy;
mod restraint;
mod sources;
mod unasked;
mod windows;

use std::path::{Path, PathBuf};
use std::process::Command;

use conformanced_tests::repository;

/// Compiles the stand-in for `libandroid.so` with one of its settings.
fn sensor_library(folder: &Path, setting: &str) -> PathBuf {
    let library = folder.join(setting);
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", &format!("-D{setting}"), "-o"]).arg(&library);
    assert!(cc.arg(repository("daemon/src/probe/sensors/stand_in.c")).status().unwrap().success());
    library
}
