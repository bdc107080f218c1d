// SPDX-License-Identifier: Apache-2.0
//! sepolicy/ is sufficient: the daemon audits, serves and probes as uid 7590 in its own domain,
//! enforcing, and nothing is denied.

use conformance_aidl::{SERVICE_NAME, VINTF_INSTANCE_NAME};
use conformanced_tests::{Guest, finding, repository, verdict};

use super::sensor_library;
use crate::assert_holds;

const STATE: &str = "/data/misc/conformanced";
const PROBE_PID: &str = "pidof probe-child";

#[test]
fn the_confined_daemon_does_all_its_work_without_a_denial() {
    let Some(builder) = Guest::builder() else { return };
    let folder = tempfile::tempdir().unwrap();
    let mut guest = builder
        .memory_mib(768)
        .file("/contexts/platform", repository("sepolicy/test/service_contexts"))
        .file("/contexts/system_ext", repository("sepolicy/private/service_contexts"))
        .file("/lib/libandroid.so", sensor_library(folder.path(), "LATENCY_MS=300"))
        .file("/lib/crashing.so", sensor_library(folder.path(), "CRASH"))
        .file("/lib/hanging.so", sensor_library(folder.path(), "HANG"))
        .text("/system/bin/atrace", "")
        .text("/system_ext/etc/conformanced.toml", "[access]\nread_uids = [2901]\n")
        .boot();
    start_the_device(&mut guest);

    it_runs_unprivileged_and_reads_every_source(&mut guest);
    servicemanager_would_allow_its_lookups(&mut guest);
    each_kind_of_client_is_served(&mut guest);
    it_hears_of_selinux_changes(&mut guest);
    the_sensor_probe_finds_a_late_sensor(&mut guest);
    a_probe_that_crashes_or_hangs_leaves_the_daemon_be(&mut guest);
    the_storage_probe_refuses_and_leaves_nothing(&mut guest);
    assert_eq!(guest.run("denials"), "");

    a_third_party_app_is_denied(&mut guest);
}

fn start_the_device(guest: &mut Guest) {
    guest.run(". /confined.sh && label_files");
    guest.run(&format!("start_in servicemanager stand-in servicemanager {VINTF_INSTANCE_NAME}"));
    guest.run("start_in system_server stand-in services package sensorservice display input");
    guest.run("start_in system_server stand-in permission");
    guest.run("start_in surfaceflinger stand-in services SurfaceFlinger");
    guest.run("start_in cameraserver stand-in services media.camera");
    guest.run("start_in mediaserver stand-in services media.player");
    guest.run("stand-in await input permission SurfaceFlinger media.camera media.player");
    start_the_daemon(guest);
}

fn start_the_daemon(guest: &mut Guest) {
    guest.run("start_confined_daemon");
    guest.wait_until("dump | grep 'ran at start' || denials | grep .");
    assert_eq!(guest.run("denials"), "");
}

fn it_runs_unprivileged_and_reads_every_source(guest: &mut Guest) {
    assert_eq!(guest.run("cat /sys/fs/selinux/enforce"), "1");
    let process =
        guest.run("cd /proc/$(pid_of conformanced) && cat attr/current status && cd / || cd /");
    assert_holds(&process, &["u:r:conformanced:s0", "Uid:\t7590", "CapEff:\t0000000000000000"]);

    let dump = guest.run("dump --refresh");
    let failing: Vec<_> = dump.lines().filter(|line| line.contains("(failed in")).collect();
    // Debian's kernel keeps no copy of its configuration.
    assert!(failing.len() == 1 && failing[0].contains("/proc/config.gz"), "{dump}");
    // It may not list /system/bin.
    assert_eq!(guest.run("verdict atrace-command; verdict monkey-command"), "pass\nfail");
}

/// The stand-in for servicemanager checks nothing, so the loaded policy is asked directly.
fn servicemanager_would_allow_its_lookups(guest: &mut Guest) {
    let called = guest.run("ls /run/stand-in | sed -n 's/.calls$//p'");
    assert_eq!(called.lines().count(), 7, "{called}");
    for service in called.lines().chain(["permission"]) {
        guest.run(&format!("may conformanced find {service}"));
    }
    guest.run("stand-in may conformanced list u:r:servicemanager:s0");
    for name in [SERVICE_NAME, VINTF_INSTANCE_NAME] {
        guest.run(&format!("may conformanced add {name} && ! may shell add {name}"));
        guest
            .run(&format!("may vendor_diagnostics find {name} && ! may untrusted_app find {name}"));
    }
}

fn each_kind_of_client_is_served(guest: &mut Guest) {
    guest.run("echo 10001 org.conformanced.permission.READ_REPORT >/run/stand-in/grants");
    let app = "as 10001 conformanced_app:c0 stand-in client";
    for command in [
        &format!("{app} report"),
        &format!("{app} audit-repeatedly 1"),
        "as 10001 priv_app:c0 stand-in client try-everything",
        "as 2000 dumpstate stand-in client dump",
        &format!("as 2901 vendor_diagnostics stand-in client --name {VINTF_INSTANCE_NAME} report"),
    ] {
        guest.run(&format!("{command} >/dev/null"));
    }
}

fn it_hears_of_selinux_changes(guest: &mut Guest) {
    guest.run("setenforce 0; setenforce 1");
    guest.wait_until("dump --history | grep selinux");
}

/// Runs a probe, and returns the line that the dump then has on it.
fn probe(guest: &mut Guest, name: &str) -> String {
    guest.run(&format!("dump --probe {name}"));
    guest.wait_until(&format!("sleep 1; dump --all | grep '^Probe of {name}' | grep -v running"))
}

fn the_sensor_probe_finds_a_late_sensor(guest: &mut Guest) {
    assert_holds(&probe(guest, "sensors"), &["measured at"]);
    let report = guest.json("");
    for rule in ["sensor-top-rate", "sensor-first-sample", "sensor-event-clock"] {
        assert_eq!(verdict(&report, rule), "pass", "{}", finding(&report, rule));
    }
    assert_eq!(verdict(&report, "sensor-event-latency"), "fail");
    guest.run("! grep libandroid /proc/$(pid_of conformanced)/maps");
}

fn a_probe_that_crashes_or_hangs_leaves_the_daemon_be(guest: &mut Guest) {
    guest.run("mv /lib/crashing.so /lib/libandroid.so");
    assert_holds(&probe(guest, "sensors"), &["failed at", "SIGABRT"]);

    guest.run("mv /lib/hanging.so /lib/libandroid.so && dump --probe sensors");
    guest.wait_until(PROBE_PID);
    assert_holds(&guest.run("dump --refresh"), &["Probe of sensors: running"]);
    let progress = guest.run("as 2000 shell stand-in client progress");
    assert!(progress.ends_with(" of 180000") && !progress.starts_with('0'), "{progress}");

    // The child goes with the daemon, and the first run's result outlasts both.
    guest.run("stop conformanced");
    guest.wait_until(&format!("! grep -qs '^State:.[^Z]' /proc/$({PROBE_PID} || echo 0)/status"));
    start_the_daemon(guest);
    assert_eq!(guest.run("verdict sensor-event-latency"), "fail");
}

fn the_storage_probe_refuses_and_leaves_nothing(guest: &mut Guest) {
    guest.run("mount -o remount,size=700m /data");
    assert_holds(&probe(guest, "storage"), &["needs 768 MiB free"]);
    guest.run("mount -o remount,size=64g /data");
    // The guest has no disk, so the probe gets as far as its first reads.
    assert_holds(&probe(guest, "storage"), &["did not reach a storage device"]);

    let used_mib = "$(df -m /data | awk 'NR == 2 { print $3 }')";
    let files = guest.run(&format!("ls -A {STATE}"));
    guest.run(&format!("dump --probe storage; until [ {used_mib} -gt 20 ]; do usleep 5000; done"));
    guest.run(&format!("kill -9 $({PROBE_PID}) $(pid_of conformanced)"));
    guest.wait_until(&format!("[ {used_mib} -lt 2 ]"));
    assert_eq!(guest.run(&format!("ls -A {STATE}")), files);
    start_the_daemon(guest);
}

/// This also shows that a denial would have been seen.
fn a_third_party_app_is_denied(guest: &mut Guest) {
    assert_ne!(guest.try_run("as 10001 untrusted_app:c0 stand-in client summary").code, 0);
    assert_holds(&guest.wait_until("denials | grep ."), &["{ call }", "u:r:untrusted_app:s0"]);
}
