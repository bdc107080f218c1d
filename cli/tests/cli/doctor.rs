// SPDX-License-Identifier: Apache-2.0

//! `conformance doctor`, on an image made of the project's own files and on a replayed device.

use std::fs;

use crate::support::{Run, Scratch};

const PACKAGE: &str = "org.conformanced.settings";
const DUMP: &str = "dumpsys conformance --refresh --all";
const PERMISSIONS: &str = "pm list permissions -f";
const VENDOR: &str = "service check org.conformanced.IConformanceService/default";
const RC: &str = "/system_ext/etc/init/conformanced.rc";

/// The checks that did not pass, as `verdict name`, and all their texts.
fn faults(run: &Run) -> (Vec<String>, String) {
    let report = run.json();
    let checks = report["checks"].as_array().unwrap().iter().filter(|c| c["verdict"] != "pass");
    let text = |check: &serde_json::Value, key: &str| check[key].as_str().unwrap().to_owned();
    for check in checks.clone().filter(|check| check["verdict"] != "unknown") {
        assert!(text(check, "fix").ends_with('.'), "{check}");
    }
    let names =
        Vec::from_iter(checks.clone().map(|c| text(c, "verdict") + " " + &text(c, "check")));
    assert_eq!(run.status, i32::from(names.iter().any(|name| name.starts_with("fail"))));
    (names, checks.map(|c| text(c, "observed") + &text(c, "fix")).collect())
}

fn image() -> (Scratch, Vec<(&'static str, String)>) {
    let scratch = Scratch::new();
    let ours =
        |path| fs::read_to_string(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let policy = "(type conformanced)\n(type conformanced_exec)\n(type conformanced_service)\n";
    let files = [
        ("daemon", "bin/conformanced", "\x7fELF".into()),
        ("init-script", "etc/init/conformanced.rc", ours("init/conformanced.rc")),
        ("user", "etc/passwd", "system_ext_conformanced::7590:7590::/:/bin/sh\n".into()),
        ("group", "etc/group", "system_ext_conformanced::7590:\n".into()),
        (
            "dump-permission",
            "etc/permissions/conformanced-permissions.xml",
            ours("init/conformanced-permissions.xml"),
        ),
        (
            "vendor-instance",
            "etc/vintf/manifest/conformanced-vintf.xml",
            ours("init/conformanced-vintf.xml"),
        ),
        ("app", "app/ConformanceSettings/ConformanceSettings.apk", "PK".into()),
        ("policy", "etc/selinux/system_ext_sepolicy.cil", policy.into()),
        (
            "file-labels",
            "etc/selinux/system_ext_file_contexts",
            ours("sepolicy/private/file_contexts"),
        ),
        (
            "service-labels",
            "etc/selinux/system_ext_service_contexts",
            ours("sepolicy/private/service_contexts"),
        ),
        (
            "property-label",
            "etc/selinux/system_ext_property_contexts",
            ours("sepolicy/private/property_contexts"),
        ),
        (
            "app-domain",
            "etc/selinux/system_ext_seapp_contexts",
            ours("sepolicy/private/seapp_contexts"),
        ),
    ];
    scratch.write("out/system/build.prop", "ro.build.version.sdk=34\n");
    scratch.write("out/system_ext/etc/conformanced.toml", ours("init/conformanced.toml"));
    let place = |(name, path, content): (_, _, String)| {
        let path = format!("out/system_ext/{path}");
        scratch.write(&path, content);
        (name, path)
    };
    let files = files.map(place).to_vec();
    (scratch, files)
}

fn check_image(scratch: &Scratch) -> (Vec<String>, String) {
    faults(&scratch.run(&["doctor", "out", "--format", "json"]))
}

#[test]
fn each_file_that_an_image_lacks_is_one_fail() {
    let (scratch, files) = image();
    assert_eq!(check_image(&scratch).0, [""; 0]);
    for (name, path) in files {
        let content = fs::read(scratch.path(&path)).unwrap();
        fs::remove_file(scratch.path(&path)).unwrap();
        assert_eq!(check_image(&scratch).0, [format!("fail {name}")]);
        scratch.write(&path, "");
        assert_eq!(check_image(&scratch).0, [format!("fail {name}")]);
        scratch.write(&path, content);
    }
}

#[test]
fn a_discarded_policy_and_a_bad_configuration_are_named() {
    let (scratch, _) = image();
    let others = "; conformanced\n(type conformanced_exec)\n(type conformanced_service)\n";
    scratch.write("out/system_ext/etc/selinux/system_ext_sepolicy.cil", others);
    scratch.write("out/system_ext/etc/conformanced.toml", "\n[schedule]\nwindows = -1\n");
    let (names, text) = check_image(&scratch);
    assert_eq!(names, ["fail policy", "fail configuration"]);
    assert!(text.contains("board.mk") && text.contains("line 3"), "{text}");
}

#[test]
fn what_is_no_whole_image_is_not_judged() {
    let scratch = Scratch::new();
    scratch.capture("capture", "2021-03-05");
    scratch.write("gsi/system/build.prop", "ro.build.version.sdk=34\n");
    for (input, words) in [
        ("capture", "no image"),
        ("capture/getprop.txt", "no image"),
        ("gsi", "system_ext"),
        ("none", "cannot open"),
    ] {
        let run = scratch.run(&["doctor", input]);
        assert!(run.status == 2 && run.stderr.contains(words), "{run:?}");
    }
}

struct Device(Scratch);

impl Device {
    fn sound() -> Self {
        let device = Self(Scratch::new());
        device.properties("[init.svc.conformanced]: [running]\n");
        device.prints("pidof conformanced", "901 812\n");
        device
            .prints("cat /proc/812/status", "Name:\tconformanced\nUid:\t7590\t7590\t7590\t7590\n");
        device.prints("cat /proc/812/attr/current", "u:r:conformanced:s0\0");
        device.sources("");
        device.prints(VENDOR, "Service org.conformanced.IConformanceService/default: found\n");
        device.prints(&format!("pm list packages {PACKAGE}"), &format!("package:{PACKAGE}\n"));
        device.permissions(PACKAGE);
        device.prints("logcat -d -b all -e 'avc:|enforcing='", "");
        device.prints(&format!("ls {RC}"), &format!("{RC}\n"));
        device
    }

    fn prints(&self, command: &str, output: &str) {
        self.0.write(&format!("answers/{}", command.replace('/', "_")), output);
    }

    fn properties(&self, more: &str) {
        self.prints(
            "getprop",
            &format!("{more}[ro.build.version.sdk]: [34]\n[sys.boot_completed]: [1]\n"),
        );
    }

    fn sources(&self, more: &str) {
        let read = "  `getprop`: 9 bytes\n  `dumpsys display`: 7 bytes (failed in 1 of 2 audits)\n";
        self.prints(DUMP, &format!("Audit 2\nSources: 2 of 2 read.\n{read}{more}Cost: 1 KiB\n"));
    }

    fn permissions(&self, owner: &str) {
        let entry =
            |name| format!("+ permission:org.conformanced.permission.{name}\n  package:{owner}\n");
        self.prints(PERMISSIONS, &["READ_REPORT", "RUN_PROBE", "RELAY"].map(entry).concat());
    }

    fn run(&self, args: &[&str]) -> Run {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stand-in/scripted:/usr/bin:/bin");
        Run::of(self.0.command(args).env("PATH", path).env_remove("ANDROID_SERIAL"))
    }

    fn faults(&self) -> (Vec<String>, String) {
        faults(&self.run(&["doctor", "--adb", "R58M12ABCDE", "--format", "json"]))
    }
}

#[test]
fn a_sound_device_passes_and_one_that_is_booting_is_not_judged() {
    let device = Device::sound();
    let run = device.run(&["doctor"]);
    assert!(run.status == 0 && run.stdout.ends_with("0 warn, 0 unknown, 11 pass\n"), "{run:?}");
    device.prints("getprop", "[ro.build.version.sdk]: [34]\n");
    assert_eq!(device.run(&["doctor"]).status, 2);
}

#[test]
fn each_fault_of_a_running_daemon_gets_its_cause_and_mend() {
    let failing = |reason: &'static str| {
        move |d: &Device| d.sources(&format!("  {reason} (failed in 2 of 2 audits)\n"))
    };
    let denied = |source: &'static str, target: &'static str| {
        move |d: &Device| {
            let line = format!(
                "W x: avc:  denied  {{ call }} for app=a.b scontext=u:r:{source}:s0 tcontext=u:r:{target}:s0 tclass=binder permissive=0\n"
            );
            d.prints("logcat -d -b all -e 'avc:|enforcing='", &line.repeat(2));
        }
    };
    type Break<'a> = &'a dyn Fn(&Device);
    let cases: [(Break, &str, &str); 13] = [
        (&|d| d.properties(""), "fail running", "not started by init"),
        (&|d| d.prints("cat /proc/812/status", "Name:\tx\nUid:\t0\t0\n"), "fail user", "uid 0"),
        (&|d| d.prints("cat /proc/812/attr/current", "u:r:su:s0"), "fail domain", "board.mk"),
        (&|d| d.prints(VENDOR, "Service x: not found\n"), "fail vendor-instance", "vintf"),
        (&|d| d.prints(&format!("pm list packages {PACKAGE}"), ""), "fail app", "product.mk"),
        (&|d| d.permissions("com.example"), "fail permissions", "another app"),
        (
            &failing(
                "`dumpsys input`: the service refused the call: the daemon's uid needs android.permission.DUMP",
            ),
            "fail dump-permission",
            "reboot",
        ),
        (
            &failing("`dumpsys media.camera`: the service is not running"),
            "warn sources",
            "media.camera",
        ),
        (
            &failing("`dumpsys input`: the service is hidden by the SELinux policy"),
            "fail sources",
            "denial",
        ),
        (
            &failing("`dumpsys media.camera` is off for this build, because"),
            "fail sources",
            "--retry",
        ),
        (&denied("conformanced", "vendor_x"), "fail denials", "{ call } on vendor_x:binder"),
        (&denied("conformanced_app", "vendor_x"), "warn denials", "any app"),
        (&denied("untrusted_app", "conformanced"), "warn denials", "client"),
    ];
    for (spoil, expected, words) in cases {
        let device = Device::sound();
        spoil(&device);
        let (names, text) = device.faults();
        assert_eq!(names, [expected]);
        assert!(
            text.contains(words) && !text.contains("a.b") && !text.contains("com.example"),
            "{text}"
        );
    }
    let device = Device::sound();
    denied("shell", "vold")(&device);
    assert_eq!(device.faults().0, [""; 0]);
}

#[test]
fn a_daemon_that_is_not_running_is_one_fail_with_the_reason() {
    let device = Device::sound();
    device.prints("pidof conformanced", "");
    let assert_cause = |words: &str| {
        let (names, text) = device.faults();
        assert!(names[0] == "fail running" && text.contains(words), "{text}");
        assert!(names[1..].iter().all(|name| name.starts_with("unknown")), "{names:?}");
    };
    for (properties, words) in [
        ("[persist.conformanced.disabled]: [1]\n", "setprop"),
        ("[init.svc.conformanced]: [restarting]\n", "has exited"),
        ("", "board.mk"),
    ] {
        device.properties(properties);
        assert_cause(words);
    }
    device.prints(&format!("ls {RC}"), "");
    assert_cause("product.mk");
}

#[test]
fn sources_are_not_passed_without_a_new_audit() {
    let device = Device::sound();
    let rest = "\nSources: 0 of 0 read.\nCost: 1 KiB\n";
    device.prints(DUMP, &format!("Not refreshed: the new audit has not ended yet.\n{rest}"));
    assert_eq!(device.faults().0, ["unknown dump-permission", "unknown sources"]);
    device.prints(DUMP, &format!("No report: the properties cannot be read.\n{rest}"));
    assert_eq!(device.faults().0, ["fail report", "unknown dump-permission", "unknown sources"]);
}
