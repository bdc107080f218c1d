// SPDX-License-Identifier: Apache-2.0
//! The storage probe on real file systems. The kernel tier kills it halfway.

use std::collections::BTreeSet;
use std::env;
use std::os::unix::fs::MetadataExt;

use tempfile::TempDir;

use super::*;

const SMALL: Plan = Plan {
    file_bytes: 5 * MIB,
    buffer_bytes: 2 * MIB as usize,
    random_write_bytes: 8 * BLOCK_BYTES,
    spare_bytes: 0,
    phase_time: Duration::from_secs(600),
};

/// Beside the test binary, because /tmp is often in memory.
fn folder_on_disk() -> TempDir {
    tempfile::tempdir_in(env::current_exe().unwrap().parent().unwrap()).unwrap()
}

fn is_empty(folder: &TempDir) -> bool {
    fs::read_dir(folder).unwrap().next().is_none()
}

#[test]
fn moves_what_the_plan_says_and_leaves_nothing() {
    let folder = folder_on_disk();
    let probe = measure(folder.path(), &SMALL).unwrap();
    assert_eq!(probe.sequential_write.bytes, 5 * MIB);
    assert_eq!(probe.sequential_read.bytes, 5 * MIB);
    assert_eq!(probe.random_read.bytes, 5 * MIB);
    assert_eq!(probe.random_write.bytes, 8 * BLOCK_BYTES);
    assert!(is_empty(&folder));
}

#[test]
fn a_phase_that_is_out_of_time_stops_after_one_transfer() {
    let folder = folder_on_disk();
    let probe = measure(folder.path(), &Plan { phase_time: Duration::ZERO, ..SMALL }).unwrap();
    assert_eq!(probe.sequential_write.bytes, 2 * MIB);
    assert_eq!(probe.random_read.bytes, BLOCK_BYTES);
    assert_eq!(probe.random_write.bytes, BLOCK_BYTES);
}

#[test]
fn refuses_when_space_is_short() {
    let folder = folder_on_disk();
    let error = measure(folder.path(), &Plan { spare_bytes: 1 << 60, ..SMALL }).unwrap_err();
    assert!(matches!(error, Error::ShortOfSpace { .. }), "{error}");
    assert!(is_empty(&folder));
}

#[test]
fn refuses_to_time_memory() {
    let folder = tempfile::tempdir_in("/dev/shm").unwrap();
    let error = measure(folder.path(), &SMALL).unwrap_err();
    assert!(matches!(error, Error::NotADevice), "{error}");
}

#[test]
fn the_scratch_file_has_no_name_while_it_is_open() {
    let folder = folder_on_disk();
    let file = nameless_file(folder.path()).unwrap();
    assert_eq!(file.metadata().unwrap().nlink(), 0);
    assert!(is_empty(&folder));
}

#[test]
fn random_offsets_visit_each_block_once_and_out_of_order() {
    let offsets: Vec<u64> = scattered(MIB).collect();
    assert!(!offsets.is_sorted());
    assert_eq!(offsets.len(), 256);
    assert_eq!(BTreeSet::from_iter(offsets), in_order(MIB, BLOCK_BYTES).collect());
}
