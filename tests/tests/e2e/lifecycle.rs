// SPDX-License-Identifier: Apache-2.0
//! Starting, stopping, and the socket.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::process::Command;

use conformanced_tests::{Workstation, program, repository, verdict, wait_for};
use nix::sys::signal::Signal;

use crate::{PATCH_RULE, assert_holds, break_patch_level};

/// What a start that must fail prints.
fn refusal(mut command: Command) -> String {
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(2), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_socket_and_the_state_are_the_owners_alone() {
    let daemon = Workstation::sample();
    for name in ["socket", "state", "state/history"] {
        assert_eq!(fs::metadata(daemon.path(name)).unwrap().permissions().mode() & 0o077, 0);
    }
}

#[test]
fn a_signal_ends_it_cleanly_and_a_kill_does_not_block_the_next_start() {
    let mut daemon = Workstation::sample();
    daemon.stop(Signal::SIGKILL);
    assert!(daemon.path("socket").exists());
    daemon.start();
    assert!(daemon.stop(Signal::SIGTERM).unwrap().success());
    assert!(!daemon.path("socket").exists());
}

#[test]
fn a_second_daemon_takes_neither_the_socket_nor_the_state() {
    let daemon = Workstation::sample();
    assert_holds(&refusal(daemon.command()), &["another program is listening"]);
    let mut beside = daemon.command();
    beside.arg("--socket").arg(daemon.path("other"));
    assert_holds(&refusal(beside), &["another conformanced is using"]);
    assert_eq!(verdict(&daemon.json("--refresh"), PATCH_RULE), "pass");
}

#[test]
fn a_wrong_path_is_named_and_nothing_is_overwritten() {
    let daemon = Workstation::prepare(&repository("demo/sample"));
    fs::write(daemon.path("socket"), "notes").unwrap();
    assert_holds(&refusal(daemon.command()), &["is not a socket"]);
    assert_eq!(fs::read_to_string(daemon.path("socket")).unwrap(), "notes");

    fs::remove_dir_all(daemon.path("capture")).unwrap();
    assert_holds(&refusal(daemon.command()), &["cannot audit", "capture"]);
    let header = "== dumpstate: 2022-02-05 10:00:00\nMemTotal: 3800000 kB\n";
    fs::write(daemon.path("capture"), header).unwrap();
    assert_holds(&refusal(daemon.command()), &["is a bug report", "conformance audit"]);

    let mut misspelt = Command::new(program("daemon-under-test"));
    misspelt.arg("--captur");
    assert_holds(&refusal(misspelt), &["--captur", "--help"]);
}

#[test]
fn a_capture_that_goes_away_gives_no_stale_report() {
    let daemon = Workstation::sample();
    let recorded = daemon.json("--history");
    fs::rename(daemon.path("capture"), daemon.path("away")).unwrap();
    assert_holds(&daemon.dump("--refresh"), &["No report", "capture"]);
    assert!(daemon.json("")["error"].is_string());
    let summary = daemon.client().service().getSummary().unwrap();
    assert!(!summary.error.is_empty() && summary.passCount == 0);

    fs::rename(daemon.path("away"), daemon.path("capture")).unwrap();
    assert_eq!(daemon.json("--refresh --history"), recorded);
}

#[test]
fn a_client_that_says_nothing_or_nonsense_holds_up_nobody() {
    let daemon = Workstation::sample();
    let _silent = UnixStream::connect(daemon.path("socket")).unwrap();
    let mut confused = UnixStream::connect(daemon.path("socket")).unwrap();
    confused.write_all(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
    assert_eq!(verdict(&daemon.json("--refresh"), PATCH_RULE), "pass");
}

#[test]
fn the_timer_finds_a_change_unasked() {
    let mut daemon = Workstation::prepare(&repository("demo/sample"));
    fs::write(daemon.path("config.toml"), "[schedule]\ninterval_seconds = 1\n").unwrap();
    daemon.start();
    break_patch_level(&daemon);
    wait_for("the fail", || (verdict(&daemon.json(""), PATCH_RULE) == "fail").then_some(()));
    assert_holds(&daemon.dump(""), &["ran on the timer"]);
    let logged = format!("{PATCH_RULE}: pass -> fail");
    wait_for("the log's line", || daemon.log().contains(&logged).then_some(()));
}
