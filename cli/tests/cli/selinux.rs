// SPDX-License-Identifier: Apache-2.0

//! The neverallows, from an image, over adb and from a capture.

use std::process::Command;

use crate::adb::run_replaying;
use crate::support::{Run, Scratch, finding};

const RULE: &str = "selinux-neverallows";
const PROPERTIES: [(&str, &str); 4] = [
    ("ro.build.version.sdk", "34"),
    ("ro.debuggable", "0"),
    ("ro.product.first_api_level", "34"),
    ("ro.treble.enabled", "true"),
];
const DECLARATIONS: &str = "(class file (read))(type app)(type key)(type log)\n";
const KEYS: &str = "(neverallow app key (file (read)))\n";
const LOGS: &str = "(neverallow app log (file (read)))\n";

/// An image whose platform has [`KEYS`] and has lost [`LOGS`].
fn image(vendor: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("stock.cil", [DECLARATIONS, KEYS, LOGS].concat());
    for (path, text) in [
        (
            "system/build.prop",
            PROPERTIES.map(|(name, value)| format!("{name}={value}\n")).concat().as_str(),
        ),
        ("system/etc/selinux/plat_sepolicy.cil", &[DECLARATIONS, KEYS].concat()),
        ("system/etc/selinux/mapping/34.0.cil", ""),
        ("vendor/build.prop", "# vendor\n"),
        ("vendor/etc/selinux/plat_sepolicy_vers.txt", "34.0\n"),
        ("vendor/etc/selinux/vendor_sepolicy.cil", vendor),
    ] {
        scratch.write(&format!("image/{path}"), text);
    }
    scratch
}

fn judged(run: &Run) -> (String, bool) {
    let report = run.json();
    let finding = finding(&report, RULE);
    (finding["verdict"].as_str().unwrap().to_owned(), finding["partial"].as_bool().unwrap())
}

#[test]
fn a_removed_neverallow_shows_only_against_an_upstream_policy() {
    let audit = |scratch: &Scratch, more: &[&str]| {
        judged(&scratch.run(&[&["audit", "image", "--format", "json"], more].concat()))
    };
    let (idle, used) = (image(""), image("(allow app log (file (read)))"));
    let stock = ["--upstream-policy", "stock.cil"];
    assert_eq!(audit(&used, &[]), ("pass".into(), true));
    assert_eq!(audit(&used, &stock), ("fail".into(), false));
    assert_eq!(audit(&idle, &stock), ("warn".into(), false));
    let own = ["--upstream-policy", "image/system/etc/selinux/plat_sepolicy.cil"];
    assert_eq!(audit(&idle, &own), ("pass".into(), false));
}

#[test]
fn an_upstream_policy_that_is_none_is_refused() {
    let scratch = image("");
    for (text, message) in [
        ("neverallow app key:file read;", "this is not CIL"),
        (DECLARATIONS, "it holds no neverallow"),
        ("(allow app key (file (read)))", "no file declares"),
    ] {
        scratch.write("stock.cil", text);
        let run = scratch.run(&["audit", "image", "--upstream-policy", "stock.cil"]);
        assert!(run.status == 2 && run.stderr.contains(message), "{run:?}");
    }
}

#[test]
fn a_device_and_its_capture_are_judged_like_the_image_unless_the_files_are_cut() {
    let scratch = image("(allow app key (file (read)))");
    scratch.write("devices", "A\tdevice\n");
    scratch.properties("device", &PROPERTIES);
    let run = |args: &[&str]| run_replaying(&scratch, &scratch.path("device"), args);
    assert_eq!(judged(&run(&["audit", "--adb", "--format", "json"])).0, "unknown");

    // A real shell runs the command that the tool sent, with the image as its root.
    let calls = std::fs::read_to_string(scratch.path("calls")).unwrap();
    assert!(calls.contains("pull /sys/fs/selinux/policy"), "{calls}");
    let sent = calls.lines().find_map(|call| call.strip_prefix("-s A exec-out v=")).unwrap();
    let rooted = format!("v={sent}").replace("1 /", "1 ./").replace(" $f ", " .$f ");
    let printed =
        Run::of(Command::new("sh").args(["-c", &rooted]).current_dir(scratch.path("image")));
    scratch.write("device/selinux-files.cil", &printed.stdout);

    assert_eq!(judged(&run(&["audit", "--adb", "--format", "json"])).0, "fail");
    run(&["capture", "out"]);
    assert_eq!(judged(&run(&["audit", "out", "--format", "json"])).0, "fail");
    scratch.write("out/selinux-files.cil", printed.stdout.split_once("(allow").unwrap().0);
    assert_eq!(judged(&run(&["audit", "out", "--format", "json"])).0, "unknown");
}
