// SPDX-License-Identifier: Apache-2.0
//! The decisions, against a permission service in memory. The kernel tier uses real uids.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;

use super::*;
use crate::servicemanager::Unreachable;

const APP: u32 = 10_123;
const VENDOR_READER: u32 = 2901;
const VENDOR_PROBER: u32 = 2902;
const GENEROUS: Duration = Duration::from_secs(60);

fn access_with(permissions: PermissionService) -> Access {
    Access { permissions, read_uids: vec![VENDOR_READER], probe_uids: vec![VENDOR_PROBER] }
}

fn where_the_app_holds(held: &'static [&'static str]) -> Access {
    let ask = |permission, _, uid| Ok(uid == APP && held.contains(&permission));
    access_with(PermissionService::new(Arc::new(ask), GENEROUS))
}

fn without_the_service() -> Access {
    access_with(PermissionService::new(
        Arc::new(|_, _, _| Err(Unavailable::Unreachable(Unreachable::Absent))),
        GENEROUS,
    ))
}

fn call(access: &Access, uid: u32, right: Right) -> Result<Caller, Refusal> {
    access.decide(Some(rsbinder::Caller::Kernel { uid, pid: 77, sid: None }), right)
}

/// Whether the uid may read, and whether it may probe.
fn rights(access: &Access, uid: u32) -> [bool; 2] {
    [Right::Read, Right::Probe].map(|right| call(access, uid, right).is_ok())
}

#[test]
fn an_app_reads_with_either_permission_and_probes_only_with_the_second_too() {
    for (held, expected) in [
        (&[][..], [false, false]),
        (&[DUMP], [true, false]),
        (&[READ_REPORT], [true, false]),
        (&[RUN_PROBE], [false, false]),
        (&[READ_REPORT, RUN_PROBE], [true, true]),
        (&[DUMP, RUN_PROBE], [true, true]),
    ] {
        let access = where_the_app_holds(held);
        assert_eq!(rights(&access, APP), expected, "{held:?}");
        assert_eq!(rights(&access, APP + 100_000), [false, false], "the app of another user");
    }
}

#[test]
fn known_uids_need_no_permission_service_and_all_others_are_refused_without_it() {
    let access = without_the_service();
    for uid in [AID_ROOT, AID_SYSTEM, AID_SHELL, VENDOR_PROBER] {
        assert_eq!(rights(&access, uid), [true, true], "{uid}");
    }
    assert_eq!(rights(&access, VENDOR_READER), [true, false]);
    let refusal = Refusal::CannotCheck(APP, Unavailable::Unreachable(Unreachable::Absent));
    assert_eq!(call(&access, APP, Right::Read), Err(refusal));
}

#[test]
fn only_root_and_shell_go_unthrottled() {
    let access = where_the_app_holds(&[DUMP]);
    let uids = [AID_ROOT, AID_SHELL, AID_SYSTEM, VENDOR_PROBER, APP];
    let unthrottled = uids.map(|uid| call(&access, uid, Right::Read).unwrap().unthrottled);
    assert_eq!(unthrottled, [true, true, false, false, false]);
}

#[test]
fn the_socket_admits_its_owner_and_nobody_else() {
    let access = without_the_service();
    let owner = geteuid().as_raw();
    let from = |peer| access.decide(Some(rsbinder::Caller::Rpc(peer)), Right::Probe);
    let admitted = Caller { uid: owner, unthrottled: true };
    assert_eq!(from(PeerIdentity::Local { uid: owner, pid: 77 }), Ok(admitted));
    assert_eq!(from(PeerIdentity::Local { uid: owner + 1, pid: 77 }), Err(Refusal::NotTheOwner));
    assert_eq!(from(PeerIdentity::Anonymous), Err(Refusal::NotTheOwner));
    assert!(access.check(Right::Read).is_err(), "outside a transaction");
}

#[test]
fn a_refusal_is_a_security_exception_that_names_the_permission() {
    let status = Status::from(call(&where_the_app_holds(&[DUMP]), APP, Right::Probe).unwrap_err());
    assert_eq!(status.exception_code(), ExceptionCode::Security);
    assert!(status.to_string().contains(RUN_PROBE), "{status}");
}

#[test]
fn a_hung_service_refuses_holds_one_thread_and_is_asked_again_once_it_answers() {
    let (gate, asked) = (Arc::new(Mutex::new(())), Arc::new(AtomicUsize::new(0)));
    let ask = {
        let (gate, asked) = (gate.clone(), asked.clone());
        move |_, _, _| {
            asked.fetch_add(1, Ordering::SeqCst);
            drop(gate.lock());
            Ok(true)
        }
    };
    let access = access_with(PermissionService::new(Arc::new(ask), Duration::from_millis(50)));

    let closed = gate.lock();
    for _ in 0..10 {
        let refusal = Refusal::CannotCheck(APP, Unavailable::Hung);
        assert_eq!(call(&access, APP, Right::Read), Err(refusal));
    }
    assert!(asked.load(Ordering::SeqCst) <= 1);

    drop(closed);
    let recovered = (0..6000).any(|_| {
        thread::sleep(Duration::from_millis(10));
        call(&access, APP, Right::Read).is_ok()
    });
    assert!(recovered);
}

#[test]
fn relaying_takes_its_own_permission_and_lends_the_named_uid_nothing() {
    let relays = |access: &Access, uid| call(access, uid, Right::Relay).is_ok();
    let prober = where_the_app_holds(&[READ_REPORT, RUN_PROBE, DUMP]);
    assert!(![APP, VENDOR_READER, VENDOR_PROBER].into_iter().any(|uid| relays(&prober, uid)));

    let access = where_the_app_holds(&[RELAY, READ_REPORT]);
    assert!(relays(&access, APP));
    assert_eq!(access.check_relayed(APP + 1, Right::Read), Err(Refusal::MayNotRead(APP + 1)));
    assert_eq!(access.check_relayed(APP, Right::Probe), Err(Refusal::MayNotProbe(APP)));
    let shell = Caller { uid: AID_SHELL, unthrottled: false };
    assert_eq!(access.check_relayed(AID_SHELL, Right::Probe), Ok(shell));
}
