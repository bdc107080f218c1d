// SPDX-License-Identifier: Apache-2.0
//! Listeners in other processes, well-behaved and not.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use conformance_aidl::client::Client;
use conformance_aidl::{ERROR_TOO_MANY_LISTENERS, MAX_LISTENERS_PER_UID, Verdict};
use conformanced_tests::{Heard, PATIENCE, Workstation, listener, program, wait_for};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use rsbinder::ExceptionCode;

use crate::{PATCH_RULE, break_patch_level};

/// A process with a registered listener. Dropping it is a `kill -9`.
struct Remote(Child);

impl Remote {
    fn start(daemon: &Workstation) -> Self {
        let mut command = Command::new(program("stand-in"));
        command.args(["client", "--socket"]).arg(daemon.path("socket")).arg("listen");
        let mut remote = Self(command.stdout(Stdio::piped()).spawn().unwrap());
        let output = BufReader::new(remote.0.stdout.as_mut().unwrap());
        assert_eq!(output.lines().next().unwrap().unwrap(), "registered");
        remote
    }
}

impl Drop for Remote {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

fn wait_for_listeners(daemon: &Workstation, count: i32) {
    let line_end = format!("listeners: {count}.");
    wait_for(&line_end, || daemon.dump("").contains(&line_end).then_some(()));
}

#[test]
fn a_change_is_heard_before_the_end_of_its_audit_and_matches_the_history() {
    let daemon = Workstation::sample();
    let (client, (callback, heard)) = (daemon.client(), listener());
    let before = client.service().getSummary().unwrap().lastSequence;
    client.service().registerListener(&callback).unwrap();
    break_patch_level(&daemon);
    client.service().refresh().unwrap();

    let Ok(Heard::Change(change)) = heard.recv_timeout(PATIENCE) else { panic!("no change") };
    assert_eq!((&*change.rule, change.sequence), (PATCH_RULE, before + 1));
    assert_eq!((change.fromVerdict, change.toVerdict), (Verdict::PASS, Verdict::FAIL));
    assert_eq!(client.service().getHistory(before, 0).unwrap().changes, [change]);
    let Ok(Heard::Audit(summary)) = heard.recv_timeout(PATIENCE) else { panic!("no summary") };
    assert_eq!(summary, client.service().getSummary().unwrap());

    client.service().unregisterListener(&callback).unwrap();
    wait_for_listeners(&daemon, 0);
}

#[test]
fn killed_listeners_give_back_their_places_descriptors_and_threads() {
    let daemon = Workstation::sample();
    let held = || {
        ["fd", "task"]
            .map(|what| fs::read_dir(format!("/proc/{}/{what}", daemon.pid())).unwrap().count())
    };
    // The auditor's thread is the last to start.
    let idle = wait_for("three threads", || Some(held()).filter(|[_, threads]| *threads == 3));

    let remotes: Vec<_> = (0..MAX_LISTENERS_PER_UID).map(|_| Remote::start(&daemon)).collect();
    let refused = daemon.client().service().registerListener(&listener().0).unwrap_err();
    assert_eq!(refused.service_specific_error(), ERROR_TOO_MANY_LISTENERS);
    daemon.dump("--refresh");

    drop(remotes);
    wait_for_listeners(&daemon, 0);
    wait_for("the idle daemon's descriptors and threads", || (held() == idle).then_some(()));
}

#[test]
fn a_frozen_listener_delays_neither_audits_nor_other_listeners() {
    let daemon = Workstation::sample();
    let frozen = Remote::start(&daemon);
    kill(Pid::from_raw(frozen.0.id().cast_signed()), Signal::SIGSTOP).unwrap();
    let (client, (callback, heard)) = (daemon.client(), listener());
    client.service().registerListener(&callback).unwrap();

    // Every notice carries the fingerprint, so a long one soon fills the frozen peer's socket.
    daemon.edit("getprop.txt", "[Acme/", &format!("[Acme{}/", "e".repeat(1900)));
    for _ in 0..100 {
        let ticket = client.service().refresh().unwrap().auditNumber;
        let is_it = |heard| matches!(heard, Heard::Audit(summary) if summary.auditNumber == ticket);
        while !is_it(heard.recv_timeout(PATIENCE).unwrap()) {}
    }
}

#[test]
fn a_listener_that_cannot_be_called_back_is_refused() {
    let daemon = Workstation::sample();
    let one_way_session = Client::connect(&daemon.path("socket")).unwrap();
    let status = one_way_session.service().registerListener(&listener().0).unwrap_err();
    assert_eq!(status.exception_code(), ExceptionCode::IllegalArgument);
    wait_for_listeners(&daemon, 0);
}
