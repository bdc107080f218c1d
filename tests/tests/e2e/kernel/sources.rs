// SPDX-License-Identifier: Apache-2.0
//! Live sources that answer, hang, die, refuse and flood; and callers over the driver.

use conformance_aidl::VINTF_INSTANCE_NAME;
use conformanced_tests::{Guest, Workstation, finding, verdict};
use serde_json::Value;

use crate::{PATCH_RULE, assert_holds};

/// Debian's kernel keeps no copy of its configuration.
const EVERY_SOURCE_READ: &str = "! dump --refresh | grep '(failed in' | grep -v /proc/config.gz";

#[test]
fn the_live_path_reads_what_it_can_and_survives_the_rest() {
    let Some(builder) = Guest::builder() else { return };
    let mut guest = builder
        .text("/system_ext/etc/conformanced.toml", "[schedule]\ncall_timeout_ms = 2000\n")
        .text("/system/bin/sh", "")
        .boot();
    guest.run(&format!("start_android {VINTF_INSTANCE_NAME}"));

    it_answers_but_does_not_audit_before_the_boot_completes(&mut guest);
    every_source_is_read_with_harmless_arguments(&mut guest);
    what_the_services_replay_is_judged_as_the_capture_is(&mut guest);
    handlers_are_asked_for_and_no_app_is_kept(&mut guest);
    a_bad_service_costs_only_its_own_facts(&mut guest);
    a_hung_service_is_called_once_and_holds_up_no_query(&mut guest);
    system_is_throttled_and_told_so_but_shell_is_not(&mut guest);
    readers_that_never_read_leave_threads_for_others(&mut guest);
    the_features_outlast_the_package_service(&mut guest);
    it_exits_with_servicemanager(&mut guest);
}

fn it_answers_but_does_not_audit_before_the_boot_completes(guest: &mut Guest) {
    guest.run("setprop sys.boot_completed 0 && start_daemon && usleep 500000");
    assert_holds(&guest.run("dump"), &["No report", "boot"]);
    assert_eq!(guest.run("ls /run/stand-in"), "");
    guest.run("setprop sys.boot_completed 1");
    guest.wait_until("dump | grep 'Audit 1 ran at start'");
}

fn every_source_is_read_with_harmless_arguments(guest: &mut Guest) {
    guest.run(&EVERY_SOURCE_READ.replace(" --refresh", ""));
    let calls = guest.run("cut -d' ' -f1,2 /run/stand-in/*.calls | sort -u");
    let queries = "[query-activities --components\n[query-services --components";
    assert_eq!(calls, format!("[--proto]\n[]\n[list features]\n{queries}"));

    let through_file = guest.run("stand-in client report | md5sum");
    let for_vendors = format!("stand-in client --name {VINTF_INSTANCE_NAME} dump --json | md5sum");
    assert_eq!(guest.run(&for_vendors), through_file);
    assert_eq!(guest.run("stand-in list | grep -i conformance"), "conformance");
}

fn what_the_services_replay_is_judged_as_the_capture_is(guest: &mut Guest) {
    let (live, captured) = (guest.json(""), Workstation::sample().json(""));
    let replayed = ["property ", "feature ", "dumpsys "];
    let is_replayed = |line: &Value| replayed.iter().any(|s| line.as_str().unwrap().starts_with(s));
    let mut compared = 0;
    for expected in captured["findings"].as_array().unwrap() {
        let (rule, evidence) = (expected["rule"].as_str().unwrap(), &expected["evidence"]);
        // Frames are sampled over time on a live device.
        let is_decided = expected["verdict"] != "unknown" && rule != "frame-latency";
        if is_decided && evidence.as_array().unwrap().iter().all(is_replayed) {
            assert_eq!(verdict(&live, rule), expected["verdict"], "{}", finding(&live, rule));
            compared += 1;
        }
    }
    assert!(compared > 100, "{compared}");

    // The rest is the guest's own: little memory, a large /data, and one file in /system/bin.
    let own = ["minimum-ram", "data-partition-size", "atrace-command", "selinux-enforcing"];
    assert_eq!(own.map(|rule| verdict(&live, rule)), ["fail", "pass", "fail", "pass"]);

    // Nobody can hand the daemon a file. The lists of public libraries are the device's own.
    assert_eq!(guest.run("dump --all | grep -F .txt | grep -v public.libraries || true"), "");
    assert_eq!(verdict(&live, "shared-storage-size"), "unknown");
    guest.run("mkdir -p /storage/emulated && mount -t ramfs none /storage/emulated");
    assert_eq!(guest.run("dump --refresh >/dev/null; verdict shared-storage-size"), "pass");
}

fn handlers_are_asked_for_and_no_app_is_kept(guest: &mut Guest) {
    let verdict = "dump --refresh >/dev/null; verdict home-settings-intent";
    assert_eq!(guest.run(verdict), "pass");
    guest.run("touch /run/stand-in/android.settings.HOME_SETTINGS.unhandled");
    assert_eq!(guest.run(verdict), "fail");
    guest.run("rm /run/stand-in/*.unhandled; ! dump --all | grep com.acme.app");
}

fn a_bad_service_costs_only_its_own_facts(guest: &mut Guest) {
    guest.run("stop sensorservice; behave display deny; behave input flood");
    guest.run("stop media.player");
    let dump = guest.run("dump --refresh");
    assert_holds(
        &dump,
        &[
            "`dumpsys sensorservice`: the service is not running",
            "`dumpsys display`: the service refused the call",
            "`dumpsys input`: the service wrote more than 4 MiB",
            "`dumpsys media.player`: the service is not running",
        ],
    );
    assert_eq!(verdict(&guest.json(""), PATCH_RULE), "pass");

    guest.run("rm /run/stand-in/*.behaviour; start_service sensorservice media.player");
    guest.wait_until(EVERY_SOURCE_READ);
}

fn a_hung_service_is_called_once_and_holds_up_no_query(guest: &mut Guest) {
    guest.run("usleep 1000000; rm /run/stand-in/*.calls; behave media.camera hang");
    let before = guest.run("stand-in client audit-number");
    guest.run("stand-in client refresh; until [ -e /run/stand-in/media.camera.calls ]; do usleep 10000; done");
    assert_eq!(guest.run("stand-in client audit-number"), before);
    guest.wait_until("dump | grep 'did not answer within 2000 ms'");
    for _ in 0..3 {
        assert_holds(&guest.run("dump --refresh"), &["has not answered an earlier call"]);
    }
    assert_eq!(guest.run("wc -l < /run/stand-in/media.camera.calls"), "1");
    guest.run("behave media.camera replay");
    guest.wait_until(EVERY_SOURCE_READ);
    // Neither the flood nor the late dump met a closed pipe.
    assert_eq!(guest.run("ls /run/stand-in | grep broken || true"), "");

    // A stopped process does not even answer the query for its interface.
    guest.run("kill -STOP $(pid_of display)");
    assert_holds(&guest.run("dump --refresh"), &["`dumpsys display`: the service did not answer"]);
    guest.run("kill -CONT $(pid_of display)");
}

fn system_is_throttled_and_told_so_but_shell_is_not(guest: &mut Guest) {
    let mut refreshes = |uid| {
        guest.run(&format!("for _ in 1 2 3 4; do stand-in as {uid} stand-in client refresh; done"))
    };
    let waits = |answers: String| Vec::from_iter(answers.lines().map(|a| !a.ends_with("retry=0")));
    assert_eq!(waits(refreshes(1000)), [false, false, false, true]);
    assert_eq!(waits(refreshes(2000)), [false; 4]);
    let dump = guest.run("stand-in as 1000 stand-in client dump --refresh");
    assert_holds(&dump, &["Not refreshed: this uid is throttled", "judged by CDD"]);
    assert_holds(&guest.run("stand-in as 10123 stand-in client dump"), &["Permission Denial"]);
}

fn readers_that_never_read_leave_threads_for_others(guest: &mut Guest) {
    let dump = "stand-in as 1000 stand-in client dump --json 2>>/run/turned-away";
    // The report would fit into this pipe and the dump's own, were both empty.
    let stuck = format!("{{ head -c 49152 /dev/zero; {dump}; }} | sleep 1000");
    guest.run(&format!("readers=; for _ in $(seq 10); do {stuck} & readers=\"$readers $!\"; done"));
    guest.wait_until("[ $(grep -o Error: /run/turned-away | wc -l) = 7 ]");
    assert_holds(&guest.run("cat /run/turned-away; dump"), &["WouldBlock", "judged by CDD"]);
    guest.run("stand-in as 1000 stand-in client summary; kill $readers");
    guest.wait_until("stand-in as 1000 stand-in client dump");
}

fn the_features_outlast_the_package_service(guest: &mut Guest) {
    guest.run("stop package");
    assert_holds(&guest.run("dump --refresh"), &["list features`: the service is not running"]);
    assert_eq!(guest.run("verdict touchscreen-feature"), "pass");
    guest.run("start_service package");
}

fn it_exits_with_servicemanager(guest: &mut Guest) {
    assert_eq!(guest.try_run("stop servicemanager; wait $(pid_of conformanced)").code, 1);
}
