// SPDX-License-Identifier: Apache-2.0
//! Changes that the daemon must notice unasked, and a history that outlasts a full disk.

use std::process::Command;

use conformanced_tests::{Guest, changes_of, finding, repository, verdict};

use crate::{PATCH_RULE, assert_holds};

const MODE_RULE: &str = "selinux-enforcing";
const DOMAINS_RULE: &str = "selinux-permissive-domains";

#[test]
fn drift_is_noticed_announced_and_recorded() {
    let Some(builder) = Guest::builder() else { return };
    let folder = tempfile::tempdir().unwrap();
    let (extra, policy) = (folder.path().join("extra.te"), folder.path().join("policy"));
    std::fs::write(&extra, "permissive cameraserver;\n").unwrap();
    let compiler = repository("scripts/build-test-policy");
    assert!(Command::new(compiler).args([&policy, &extra]).output().unwrap().status.success());
    let mut guest = builder
        .file("/permissive.policy", policy)
        .text(
            "/system_ext/etc/conformanced.toml",
            "[schedule]\nwindows = 0\nsettling_seconds = 3600\n",
        )
        .boot();
    guest.run("mkdir /small && mount -t tmpfs -o size=1m tmpfs /small");
    guest.run("start_android && start_daemon --state /small");
    guest.wait_until("dump | grep 'Audit 1 ran at start'");
    guest.run("stand-in client listen >/run/heard & echo $! >/run/listener.pid");
    guest.wait_until("grep registered /run/heard");

    setenforce_reaches_a_listener_within_a_second_even_while_a_service_hangs(&mut guest);
    the_briefest_flip_is_recorded(&mut guest);
    a_policy_load_is_audited(&mut guest);
    a_services_death_and_return_are_audited(&mut guest);
    a_killed_listener_is_forgotten_and_the_idle_daemon_never_wakes(&mut guest);
    a_full_disk_and_a_clock_set_back_lose_no_change(&mut guest);
}

fn setenforce_reaches_a_listener_within_a_second_even_while_a_service_hangs(guest: &mut Guest) {
    guest.run("rm /run/stand-in/input.calls; behave input hang; stand-in client refresh");
    guest.wait_until("[ -e /run/stand-in/input.calls ]");
    let millis = guest.run(&format!("stand-in client time-setenforce {MODE_RULE}"));
    assert!(millis.parse::<u32>().unwrap() <= 1000, "{millis} ms on the guest's clock");
    assert_eq!(guest.run("stand-in client audit-number"), "1");

    guest.run("behave input replay; setenforce 1");
    guest.wait_until(&format!("grep 'change {MODE_RULE} fail>pass' /run/heard"));
}

fn the_briefest_flip_is_recorded(guest: &mut Guest) {
    guest.run("setenforce 0; usleep 100000; setenforce 1");
    // The daemon cannot run at all during this one.
    guest.run("kill -STOP $(pid_of conformanced); setenforce 0; setenforce 1");
    guest.run("kill -CONT $(pid_of conformanced)");
    guest.wait_until(&format!("[ $(grep -c '{MODE_RULE} fail>pass' /run/heard) = 3 ]"));
    let flips = [["unknown>pass"].as_slice(), &["pass>fail", "fail>pass"].repeat(3)].concat();
    assert_eq!(changes_of(&guest.json("--history"), MODE_RULE), flips);
    guest.wait_until("dump | grep 'after a change of SELinux mode'");
}

fn a_policy_load_is_audited(guest: &mut Guest) {
    assert_eq!(guest.run(&format!("verdict {DOMAINS_RULE}")), "pass");
    guest.run("load_policy /permissive.policy");
    guest.wait_until(&format!("grep 'change {DOMAINS_RULE} pass>fail' /run/heard"));
    let report = guest.json("");
    assert_holds(finding(&report, DOMAINS_RULE)["observed"].as_str().unwrap(), &["cameraserver"]);
    assert_eq!(verdict(&report, MODE_RULE), "pass");
}

fn a_services_death_and_return_are_audited(guest: &mut Guest) {
    guest.run("stop sensorservice");
    guest.wait_until("grep 'change sensor-features fail>unknown' /run/heard");
    assert_holds(&guest.run("dump"), &["after the death of sensorservice"]);
    guest.run("start_service sensorservice");
    guest.wait_until("grep 'change sensor-features unknown>fail' /run/heard");
    assert_holds(&guest.run("dump"), &["after the return of sensorservice"]);
}

fn a_killed_listener_is_forgotten_and_the_idle_daemon_never_wakes(guest: &mut Guest) {
    assert_holds(&guest.run("dump"), &["listeners: 1."]);
    guest.run("stop listener");
    guest.wait_until("dump | grep 'listeners: 0.'");
    let switches = "grep ctxt_switches /proc/$(pid_of conformanced)/task/*/status";
    assert_eq!(
        guest.run(&format!("sleep 1; {switches}")),
        guest.run(&format!("sleep 3; {switches}"))
    );
}

fn a_full_disk_and_a_clock_set_back_lose_no_change(guest: &mut Guest) {
    let before = guest.run("stat -c %s /small/history").parse::<u32>().unwrap();
    assert_ne!(guest.try_run("cat /dev/zero >/small/filler").code, 0);
    guest.run("date -s 2001-01-01; cp /dev/__properties__/getprop.txt /run/getprop.txt");
    // So long a fingerprint makes each record cross into blocks that the file has not used yet.
    guest.run(&format!("setprop ro.build.fingerprint {}", "x".repeat(1900)));
    for patch_level in ["soon", "2022-02-05", "soon"] {
        guest.run(&format!("setprop ro.build.version.security_patch {patch_level}"));
        assert!(!guest.run("dump --refresh").contains("cannot be saved"));
    }
    assert!(guest.run("stat -c %s /small/history").parse::<u32>().unwrap() > before + 4096);

    let digest = "dump --history --json | md5sum";
    let recorded = guest.run(digest);
    guest.run("stop conformanced; setprop sys.boot_completed 0; start_daemon --state /small");
    assert_eq!(guest.wait_until(digest), recorded);
    let last = guest.run(&format!("dump --history | grep ' {PATCH_RULE}: ' | grep 2001-01-01T"));
    assert_eq!(last.lines().count(), 3, "{last}");
}
