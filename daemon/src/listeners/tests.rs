// SPDX-License-Identifier: Apache-2.0
//! Tests the queues and caps with listeners in this process. tests/ covers remote ones.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::Duration;

use conformance_aidl::BnConformanceListener;
use rsbinder::BinderResult;

use super::*;

const PATIENCE: Duration = Duration::from_secs(60);

/// Blocks in each call until the test takes the audit's number.
struct Rendezvous(SyncSender<i64>);

impl rsbinder::Interface for Rendezvous {}

impl IConformanceListener for Rendezvous {
    fn onVerdictsChanged(&self, _: &[Change]) -> BinderResult<()> {
        Ok(())
    }

    fn onAuditCompleted(&self, summary: &Summary) -> BinderResult<()> {
        self.0.send(summary.auditNumber).map_err(|_| StatusCode::DeadObject.into())
    }

    fn onProbeFinished(&self, _: &ProbeStatus) -> BinderResult<()> {
        Ok(())
    }
}

fn listener() -> (Strong<dyn IConformanceListener>, Receiver<i64>) {
    let (sender, receiver) = sync_channel(0);
    (BnConformanceListener::new_binder(Rendezvous(sender)), receiver)
}

fn audit(number: i64) -> Notice {
    Notice::AuditCompleted(Summary { auditNumber: number, ..Summary::default() })
}

#[test]
fn a_stuck_listener_delays_nobody_and_keeps_only_the_newest_notices() {
    let listeners = Listeners::default();
    let ((stuck, stuck_heard), (prompt, prompt_heard)) = (listener(), listener());
    listeners.add(1, &stuck).unwrap();
    listeners.add(1, &prompt).unwrap();

    for number in 1..=200 {
        listeners.notify(audit(number));
        assert_eq!(prompt_heard.recv_timeout(PATIENCE), Ok(number));
    }

    let mut heard = Vec::new();
    while heard.last() != Some(&200) {
        heard.push(stuck_heard.recv_timeout(PATIENCE).unwrap());
    }
    assert!(heard.is_sorted() && heard.len() <= MAX_QUEUED_NOTICES + 1, "{heard:?}");
}

#[test]
fn the_cap_is_per_uid_and_a_repeat_does_not_count() {
    let listeners = Listeners::default();
    let own: Vec<_> = (0..MAX_LISTENERS_PER_UID).map(|_| listener().0).collect();
    for callback in own.iter().chain(&own) {
        assert_eq!(listeners.add(1, callback), Ok(()));
    }
    assert_eq!(listeners.add(1, &listener().0), Err(Error::UidFull));
    assert_eq!(listeners.add(2, &listener().0), Ok(()));

    listeners.remove(1, &own[0]);
    assert_eq!(listeners.add(1, &listener().0), Ok(()));
}

#[test]
fn many_uids_together_meet_a_cap_too() {
    let listeners = Listeners::default();
    (0..MAX_LISTENERS as u32).for_each(|uid| listeners.add(uid, &listener().0).unwrap());
    assert_eq!(listeners.add(9999, &listener().0), Err(Error::Full));
}

#[test]
fn only_its_own_uid_removes_a_listener() {
    let (listeners, (callback, _heard)) = (Listeners::default(), listener());
    listeners.add(1, &callback).unwrap();
    listeners.remove(2, &callback);
    assert_eq!(listeners.count(), 1);
    listeners.remove(1, &callback);
    assert_eq!(listeners.count(), 0);
}
