// SPDX-License-Identifier: Apache-2.0

//! `--adb` and `conformance capture`, against the stand-in in tests/stand-in.

use std::fs;
use std::io::Write;
use std::path::Path;

use crate::support::{BAD, RULE, Run, Scratch, finding};

const SERIAL: &str = "R58M12ABCDE";
const KERNEL_CONFIG: &str = "CONFIG_MODULES=y\r\n# CONFIG_SWAP is not set\n";

/// A connected device of this SDK level, on which [`RULE`] fails from Android 6.0.
fn device(sdk: u32) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("devices", format!("{SERIAL}\tdevice\n"));
    let properties = format!(
        "[persist.radio.imei]: [490154203237518]\n[ro.build.version.sdk]: [{sdk}]\n\
         [ro.build.version.security_patch]: [{BAD}]\n[ro.serialno]: [{SERIAL}]\n"
    );
    scratch.write("device/getprop.txt", properties);
    scratch.write("device/pm-list-features.txt", "feature:android.hardware.wifi\n");
    scratch.write("device/proc-meminfo.txt", "MemTotal: 2000000 kB\n");
    scratch.write(
        "device/dumpsys-input.txt",
        format!("Location: usb-{SERIAL}\nPeer 02:1b:44:11:3a:b7\n"),
    );
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    gzip.write_all(KERNEL_CONFIG.as_bytes()).unwrap();
    scratch.write("device/proc-config.gz", gzip.finish().unwrap());
    if sdk < 24 {
        scratch.write("legacy", "");
    }
    scratch
}

/// Runs the tool with the stand-in as the first adb on PATH.
pub fn run_replaying(scratch: &Scratch, capture: &Path, args: &[&str]) -> Run {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stand-in:/usr/bin:/bin");
    let mut command = scratch.command(args);
    command.env("PATH", path).env("STATE", scratch.path("")).env("REPLAY", capture);
    Run::of(command.env_remove("ANDROID_SERIAL"))
}

fn run(scratch: &Scratch, args: &[&str]) -> Run {
    run_replaying(scratch, &scratch.path("device"), args)
}

fn saved(scratch: &Scratch) -> Vec<(String, String)> {
    let mut files: Vec<_> =
        fs::read_dir(scratch.path("out")).unwrap().map(|it| it.unwrap()).collect();
    files.sort_by_key(fs::DirEntry::file_name);
    let named = |file: fs::DirEntry| {
        (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap())
    };
    files.into_iter().map(named).collect()
}

#[test]
fn a_device_is_audited_with_progress_and_without_its_serial() {
    let run = run(&device(30), &["audit", "--adb", "--format", "json"]);
    assert_eq!(
        (run.status, &finding(&run.json(), RULE)["verdict"]),
        (1, &"fail".into()),
        "{run:?}"
    );
    assert!(
        run.stderr
            .contains("] dumpsys-display.txt\nskipped: `dumpsys display` found no such service")
    );
    assert!(!run.stdout.contains(SERIAL));
}

#[test]
fn old_and_new_devices_give_the_same_masked_capture() {
    for sdk in [17, 30] {
        let scratch = device(sdk);
        let run = run(&scratch, &["capture", "out"]);
        assert_eq!((run.status, run.stdout.as_str()), (0, "Saved 5 files in out\n"), "{run:?}");
        let properties = format!(
            "[persist.radio.imei]: [000000000000000]\n[ro.build.version.sdk]: [{sdk}]\n\
             [ro.build.version.security_patch]: [{BAD}]\n[ro.serialno]: [X00X00XXXXX]\n"
        );
        let expected = [
            ("dumpsys-input.txt", "Location: usb-X00X00XXXXX\nPeer 00:00:00:00:00:00\n"),
            ("getprop.txt", &properties),
            ("pm-list-features.txt", "feature:android.hardware.wifi\n"),
            ("proc-config.txt", KERNEL_CONFIG),
            ("proc-meminfo.txt", "MemTotal: 2000000 kB\n"),
        ];
        assert_eq!(
            saved(&scratch),
            expected.map(|(name, text)| (name.to_owned(), format!("{text}# end\n")))
        );
        assert!(run.stderr.contains("`getenforce` is not a command on this device"), "{run:?}");
    }
}

#[test]
fn a_capture_keeps_which_intents_are_handled_and_no_apps_name() {
    let scratch = device(34);
    scratch.write("handled", "android.settings.APPLICATION_DEVELOPMENT_SETTINGS");
    scratch.write(
        "device/dumpsys-media-audio_flinger.txt",
        "Libraries loaded:\n Library bundle\nNotification Clients:\n  812 com.acme.private\n",
    );
    run(&scratch, &["capture", "out"]);
    let files = saved(&scratch);
    assert!(files.iter().any(|(name, _)| name == "dumpsys-media-audio-flinger.txt"));
    assert!(files.iter().all(|(_, text)| !text.contains("acme")), "{files:?}");
    let report = run(&scratch, &["audit", "out", "--format", "json"]).json();
    assert_eq!(finding(&report, "developer-settings-intent")["verdict"], "pass");
    assert_eq!(finding(&report, "unknown-sources-intent")["verdict"], "fail");
}

#[test]
fn a_capture_proves_as_much_as_its_device() {
    let scratch = device(30);
    scratch.write("device/pm-list-features.txt", "feature:android.hardware.touchscreen\n");
    let live = run(&scratch, &["audit", "--adb", "--format", "json"]).json();
    assert_eq!(finding(&live, "webview-feature")["verdict"], "fail");
    run(&scratch, &["capture", "out"]);
    let saved = run(&scratch, &["audit", "out", "--format", "json"]).json();
    let verdicts = |report: &serde_json::Value| -> Vec<_> {
        report["findings"].as_array().unwrap().iter().map(|it| it["verdict"].clone()).collect()
    };
    assert_eq!(verdicts(&saved), verdicts(&live));
}

#[test]
fn a_device_that_cannot_be_read_is_explained() {
    let cases = [
        ("", "no device is connected"),
        ("A\tdevice\nB\tdevice\n", "several devices are connected; name one with --adb SERIAL"),
        ("A\tdevice\nB\toffline\n", "B (offline)"),
        ("A\tunauthorized\n", "the device is unauthorized; unlock it and accept"),
        ("A\toffline\n", "the device is offline"),
        ("A\trecovery\n", "the device is in recovery mode"),
        (
            "A\tno permissions (user in plugdev group; are your udev rules wrong?)\n",
            "add a udev rule",
        ),
    ];
    let scratch = device(30);
    for (devices, message) in cases {
        scratch.write("devices", devices);
        for args in [["audit", "--adb"], ["capture", "out"]] {
            let run = run(&scratch, &args);
            assert!(run.status == 2 && run.stderr.contains(message), "{run:?}");
        }
    }
    assert!(!scratch.path("out").exists());
    let no_adb = Run::of(scratch.command(&["audit", "--adb"]).env("PATH", scratch.path("device")));
    assert!(no_adb.status == 2 && no_adb.stderr.contains("adb is not on PATH"), "{no_adb:?}");
}

#[test]
fn a_serial_picks_one_of_several_devices() {
    let scratch = device(30);
    scratch.write("devices", format!("other\tunauthorized\n{SERIAL}\tdevice\n"));
    assert_eq!(run(&scratch, &["audit", "--adb", SERIAL]).status, 1);
    assert!(run(&scratch, &["audit", "--adb", "typo"]).stderr.contains("no device has the serial"));
}

#[test]
fn a_hung_service_is_skipped_and_a_hung_device_given_up() {
    // The timeout leaves the commands that do answer ample time on a busy machine.
    let args = ["capture", "out", "--adb-timeout", "3"];
    let (service, whole) = (device(30), device(30));
    service.write("hang", "dumpsys display\n");
    whole.write("hang", "pm list features\ndumpsys sensorservice\ndumpsys display\n");
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let run = run(&service, &args);
            assert!(run.stderr.contains("`dumpsys display` timed out after 3 s"), "{run:?}");
            assert_eq!(saved(&service).len(), 5);
        });
        let run = run(&whole, &args);
        assert!(run.status == 2 && run.stderr.contains("stopped answering"), "{run:?}");
    });
}

#[test]
fn a_pulled_cable_saves_nothing() {
    let scratch = device(17);
    scratch.write("unplug", "dumpsys input\n");
    let run = run(&scratch, &["capture", "out"]);
    assert!(run.status == 2 && run.stderr.contains("lost the device"), "{run:?}");
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_capture_never_mixes_with_an_earlier_one() {
    let scratch = device(30);
    scratch.write("out/lshal.txt", "earlier");
    assert!(run(&scratch, &["capture", "out"]).stderr.contains("out is not empty"));
    assert!(!scratch.path("calls").exists());
}

#[test]
fn a_device_that_is_still_booting_is_not_judged() {
    let scratch = device(30);
    scratch.write(
        "device/getprop.txt",
        "[init.svc.bootanim]: [running]\n[ro.build.version.sdk]: [30]\n",
    );
    let run = run(&scratch, &["audit", "--adb"]);
    assert!(run.status == 2 && run.stderr.contains("still booting"), "{run:?}");
}
