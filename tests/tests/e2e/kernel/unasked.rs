// SPDX-License-Identifier: Apache-2.0
//! What the daemon does of its own accord after a start: a second look, and the sensor probe.

use conformanced_tests::{Guest, changes_of};

use super::sensor_library;
use crate::assert_holds;

const CONFIG: &str = "/system_ext/etc/conformanced.toml";
const CAMERAS: &str = "/sample/dumpsys-media-camera.txt";
const DISPLAY: &str = "/sample/dumpsys-display.txt";
const CAMERA_RULE: &str = "camera-feature";
const NO_CAMERA: &str = "== Service global info: ==\n\nNumber of camera devices: 0\n\
                         Number of normal camera devices: 0\n";

#[test]
fn it_looks_again_once_settled_and_probes_the_sensors_once() {
    let Some(builder) = Guest::builder() else { return };
    let folder = tempfile::tempdir().unwrap();
    let mut guest = builder
        .text(CONFIG, "[schedule]\nsettling_seconds = 8\n")
        .text("/no-camera.txt", NO_CAMERA)
        .file("/lib/libandroid.so", sensor_library(folder.path(), "LATENCY_MS=1"))
        .boot();
    guest.run("start_android");

    a_camera_that_comes_up_late_is_never_a_fail(&mut guest);
    a_camera_that_stays_away_fails_once_the_system_has_settled(&mut guest);
    the_sensor_probe_waits_for_the_screen_and_runs_once_per_build(&mut guest);
}

fn a_camera_that_comes_up_late_is_never_a_fail(guest: &mut Guest) {
    guest.run(&format!("mv {CAMERAS} /cameras.txt; cp /no-camera.txt {CAMERAS}; start_daemon"));
    guest.wait_until("dump | grep 'ran at start'");
    assert_holds(&guest.run("dump --all"), &["the cameras may still be starting"]);
    guest.run(&format!("cp /cameras.txt {CAMERAS}"));
    guest.wait_until("sleep 1; dump | grep 'Audit 2 ran once the system had settled'");
    assert_eq!(changes_of(&guest.json("--history"), CAMERA_RULE), ["unknown>pass"]);
}

fn a_camera_that_stays_away_fails_once_the_system_has_settled(guest: &mut Guest) {
    guest.run(&format!("stop media.camera; cp /no-camera.txt {CAMERAS}"));
    guest.run("start_service media.camera");
    guest.wait_until(&format!("sleep 1; verdict {CAMERA_RULE} | grep fail"));
    assert_holds(&guest.run("dump"), &["ran once the system had settled"]);
}

fn the_sensor_probe_waits_for_the_screen_and_runs_once_per_build(guest: &mut Guest) {
    let three_audits = "sleep 1; [ $(stand-in client audit-number) -ge 3 ]";
    let status = "dump --all | grep '^Probe of sensors'";
    guest.run(&format!("printf '[schedule]\\ninterval_seconds = 1\\nwindows = 0\\n' >{CONFIG}"));
    guest.run(&format!("cp {DISPLAY} /display-on.txt; sed -i 's/state ON/state OFF/' {DISPLAY}"));
    guest.run("stop conformanced; start_daemon");
    guest.wait_until(three_audits);
    assert_holds(&guest.run(status), &["not run"]);

    guest.run(&format!("cp /display-on.txt {DISPLAY}"));
    let measured = guest.wait_until(&format!("sleep 1; {status} | grep 'measured at'"));
    guest.run("stop conformanced; start_daemon");
    guest.wait_until(three_audits);
    assert_eq!(guest.run(status), measured);
}
