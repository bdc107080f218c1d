// SPDX-License-Identifier: Apache-2.0
//! Who may call what, with real uids over the driver and over the socket.

use conformanced_tests::Guest;

use crate::assert_holds;

const CONFIG: &str = "\
[probes]
sensors = false
storage = false
[access]
read_uids = [2901]
probe_uids = [2902]
";
const GRANTS: &str = "\
10001 android.permission.DUMP
10002 org.conformanced.permission.READ_REPORT
10003 org.conformanced.permission.READ_REPORT
10003 org.conformanced.permission.RUN_PROBE
10004 org.conformanced.permission.RUN_PROBE
10006 org.conformanced.permission.RELAY
";
const PROBING: [&str; 2] = ["startProbe", "dump --probe storage"];
const RELAYING: [&str; 2] = ["refreshFor", "startProbeFor"];
const DUMPS_TRIED: usize = 3;

#[derive(Debug, PartialEq)]
enum May {
    Nothing,
    Read,
    Probe,
}

#[test]
fn every_method_and_dump_checks_its_caller() {
    let Some(builder) = Guest::builder() else { return };
    let mut guest =
        builder.text("/system_ext/etc/conformanced.toml", CONFIG).text("/grants", GRANTS).boot();
    guest.run("cp /grants /run/stand-in/ && start_servicemanager && start_daemon");

    without_the_permission_service_only_known_uids_get_in(&mut guest);
    guest.run("start permission stand-in permission && stand-in await permission");
    apps_get_what_their_permissions_say(&mut guest);
    a_relayed_request_counts_against_the_app(&mut guest);
    a_hung_permission_service_shuts_out_apps_but_not_the_shell(&mut guest);
    a_revoked_permission_ends_at_once(&mut guest);
    guest.run("stop permission");
    assert_eq!(may(&mut guest, 10002), May::Nothing);
    the_socket_admits_only_its_owner(&mut guest);
}

/// How many calls are guarded: the interface's methods, counted in its source, and the dumps.
fn guarded_calls() -> usize {
    let aidl = include_str!("../../../../aidl/org/conformanced/IConformanceService.aidl");
    aidl.lines().filter(|line| line.ends_with(");")).count() + DUMPS_TRIED
}

#[track_caller]
fn may(guest: &mut Guest, uid: u32) -> May {
    let output = guest.run(&format!("stand-in as {uid} stand-in client try-everything"));
    let (relaying, own): (Vec<_>, Vec<_>) = output.lines().partition(|c| RELAYING.contains(c));
    assert_eq!(relaying.len(), if [0, 1000, 2000, 10006].contains(&uid) { 2 } else { 0 }, "{uid}");
    let (probing, reading): (Vec<_>, Vec<_>) = own.into_iter().partition(|c| PROBING.contains(c));
    let reads_all = reading.len() == guarded_calls() - PROBING.len() - RELAYING.len();
    match (reading.len(), probing.len()) {
        (0, 0) => May::Nothing,
        (_, 0) if reads_all => May::Read,
        (_, 2) if reads_all => May::Probe,
        _ => panic!("uid {uid} got through to only these:\n{output}"),
    }
}

fn without_the_permission_service_only_known_uids_get_in(guest: &mut Guest) {
    for uid in [0, 1000, 2000, 2902] {
        assert_eq!(may(guest, uid), May::Probe, "uid {uid}");
    }
    assert_eq!(may(guest, 2901), May::Read);
    assert_eq!(may(guest, 10003), May::Nothing);
    assert_holds(&guest.run("stand-in as 10003 stand-in client dump"), &["is not running"]);
}

fn apps_get_what_their_permissions_say(guest: &mut Guest) {
    for (uid, expected) in [
        (10001, May::Read),
        (10002, May::Read),
        (10003, May::Probe),
        (10004, May::Nothing),
        (10006, May::Nothing),
        (10005, May::Nothing),
        (1_010_003, May::Nothing),
        (2903, May::Nothing),
    ] {
        assert_eq!(may(guest, uid), expected, "uid {uid}");
    }
}

fn a_relayed_request_counts_against_the_app(guest: &mut Guest) {
    guest.run(
        "for uid in 10011 10012; do echo $uid android.permission.DUMP; done >>/run/stand-in/grants",
    );
    let relayed = |uid: i32| format!("stand-in as 10006 stand-in client refresh-for {uid}");
    let admitted =
        [10011, 10011, 10011, 10011, 10012].map(|uid| guest.run(&relayed(uid)) == "retry=0");
    assert_eq!(admitted, [true, true, true, false, true]);
    for uid in [10005, -1] {
        assert_ne!(guest.try_run(&relayed(uid)).code, 0, "uid {uid}");
    }
}

fn a_hung_permission_service_shuts_out_apps_but_not_the_shell(guest: &mut Guest) {
    guest.run("behave permission hang");
    assert_eq!(may(guest, 10003), May::Nothing);
    assert_holds(&guest.run("stand-in as 10003 stand-in client dump"), &["does not answer"]);
    assert_eq!(may(guest, 2000), May::Probe);
    guest.run("behave permission replay");
    guest.wait_until("stand-in as 10003 stand-in client summary");
}

fn a_revoked_permission_ends_at_once(guest: &mut Guest) {
    guest.run("sed -i /^10001/d /run/stand-in/grants");
    assert_eq!(may(guest, 10001), May::Nothing);
}

fn the_socket_admits_only_its_owner(guest: &mut Guest) {
    guest.run("mkdir -m 777 /home");
    guest.run(
        "start own stand-in as 3000 /system_ext/bin/conformanced \
         --capture /sample --socket /home/socket --state /home/state",
    );
    let call = |uid| format!("stand-in as {uid} stand-in client --socket /home/socket summary");
    guest.wait_until(&call(3000));
    assert_eq!(guest.run("stat -c %A /home/socket | cut -c 5-"), "------");
    guest.run("chmod 777 /home/socket");
    for uid in [3001, 0] {
        assert_ne!(guest.try_run(&call(uid)).code, 0, "uid {uid}");
    }
    guest.run(&call(3000));
}
