// SPDX-License-Identifier: Apache-2.0

//! Bug reports in the layouts of dumpstate.

use conformance_audit::evidence::Kind;

use super::scan;
use crate::input::limits;
use crate::input::testing::{Files, damaged, gzip, read_file, saved_forms, seeded};

const HEADER: &str = "\
========================================================
== dumpstate: 2024-01-01 10:00:00
========================================================

Build fingerprint: 'acme/one/one:12/SQ1A/7:user/release-keys'
Kernel: Linux version 5.10.1 (build@host) #1 SMP
";

const BODY: &str = "\
------ SYSTEM PROPERTIES (getprop) ------
[ro.build.fingerprint]: [acme/one/one:12/SQ1A/7:user/release-keys]
[ro.build.version.sdk]: [31]
------ 0.010s was the duration of 'SYSTEM PROPERTIES' ------
------ DUMPSYS (/system/bin/dumpsys) ------
-------------------------------------------------------------------------------
DUMP OF SERVICE package:
Libraries:
  android.test.base -> (jar) /system/framework/android.test.base.jar

Features:
  android.hardware.wifi
  android.hardware.vulkan.level version=1

Activity Resolver Table:
  com.example.private
--------- 0.200s was the duration of dumpsys package, ending at: 2024-01-01 10:00:09
";

const END: &str = "== dumpstate: done (id 1)\n";

fn report() -> String {
    [HEADER, BODY, END].concat()
}

#[test]
fn every_saved_form_gives_the_facts_of_the_clean_file() {
    let clean = read_file(report()).unwrap();
    assert_eq!(clean.notes, [""; 0]);
    assert_eq!(clean.feature("android.hardware.vulkan.level"), "1");
    assert_eq!(clean.feature("com.example.private"), "absent");
    assert_eq!(clean.property("zz.last"), "absent");
    let named = Files::default().file("main_entry.txt", "b.txt").file("b.txt", report());
    let renamed = Files::default().file("dumpState_1.log", report()).file("version.txt", "2.0");
    let packed =
        [("zip", named.zipped()), ("a maker's zip", renamed.zipped()), ("gzip", gzip(report()))];
    for (form, bytes) in saved_forms(&report()).into_iter().chain(packed) {
        assert_eq!(format!("{:?}", read_file(bytes).unwrap()), format!("{clean:?}"), "{form}");
    }
}

#[test]
fn a_cut_anywhere_is_named_and_proves_no_false_absence() {
    let report = report();
    for length in HEADER.len()..report.len() - END.len() {
        let read = read_file(&report[..length]).unwrap();
        assert!(read.has_note("cut off"), "at {length}");
        assert_ne!(read.feature("android.hardware.vulkan.level"), "absent", "at {length}");
        assert_ne!(read.property("ro.build.version.sdk"), "absent", "at {length}");
    }
    assert_eq!(read_file(HEADER).unwrap().property("ro.build.version.release"), "12");
}

#[test]
fn a_cut_header_gives_no_half_fingerprint() {
    let cut = &HEADER[..HEADER.find("-keys").unwrap()];
    assert!(read_file(cut).unwrap_err().contains("cut off in or after its header"));
}

#[test]
fn a_dump_is_whole_only_if_dumpsys_closed_it() {
    let cases = [
        ("--------- 0.1s was the duration of dumpsys input\n", true),
        ("DUMP OF SERVICE iphonesubinfo:\n", true),
        ("[dumpsys: 9.0s elapsed]\n", true),
        ("*** SERVICE 'input' DUMP TIMEOUT (10000ms) EXPIRED ***\nDUMP OF SERVICE usb:\n", false),
        ("*** dumpsys: Timed out after 60.0s (killing pid 7)\n[dumpsys: 60.0s elapsed]\n", false),
        ("------ 60.000s was the duration of 'DUMPSYS' ------\n", false),
        ("------ CHECKIN PACKAGE (dumpsys package --checkin) ------\n", false),
        ("", false),
    ];
    for (end, whole) in cases {
        let contents =
            scan(format!("DUMP OF SERVICE CRITICAL input:\nstate\n{end}").as_bytes()).unwrap();
        let [kept] = &contents.kept[..] else { panic!("{end}") };
        assert_eq!(
            (kept.kind, &kept.bytes[..], kept.whole),
            (Kind::Input, &b"state\n"[..], whole),
            "{end}"
        );
    }
}

#[test]
fn only_unenforced_denials_of_this_boot_are_kept() {
    let denial = |domain: &str, permissive: u8| {
        format!(
            "01-01 10:00:00.000 W app: type=1400 audit(0.0:4): avc: denied {{ read }} for name=\"diary\" \
             scontext=u:r:{domain}:s0 tcontext=u:object_r:sysfs:s0 tclass=file permissive={permissive}\n"
        )
    };
    let text = [
        "------ SYSTEM LOG (logcat -d) ------\n",
        &denial("hal_nfc", 1),
        &denial("hal_nfc", 1),
        &denial("vold", 0),
        &denial("su", 1).replace("denied", "granted"),
        "01-01 10:00:01.000 I adbd: grep 'avc: denied' permissive=1\n",
        "------ KERNEL LOG (dmesg) ------\n",
        &denial("kernel", 1),
        "[    2.0] audit: type=1404 audit(2.0:3): enforcing=1 old_enforcing=0 auid=4294967295\n",
        "------ LAST KMSG (/proc/last_kmsg) ------\n",
        &denial("init", 1),
    ];
    assert_eq!(
        scan(text.concat().as_bytes()).unwrap().denials,
        "avc: denied { read } for scontext=u:r:hal_nfc:s0 tcontext=u:object_r:sysfs:s0 tclass=file permissive=1\n"
    );
}

#[test]
fn a_huge_dump_is_shortened_and_leaves_room_for_the_rest() {
    let huge = format!("{}\n", "x".repeat(1023)).repeat(limits::KEPT_BYTES >> 10);
    let read =
        read_file([HEADER, "DUMP OF SERVICE gfxinfo:\n", &huge, BODY, END].concat()).unwrap();
    assert!(read.has_note("DUMP OF SERVICE gfxinfo is longer than the limit"));
    assert_eq!(read.feature("android.hardware.wifi"), "0");
}

#[test]
fn two_reports_in_one_file_are_not_mixed() {
    for first in [report(), HEADER.to_owned()] {
        assert!(read_file(first + &report()).unwrap_err().contains("holds 2 bug reports"));
    }
}

proptest::proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn damage_gives_a_message_or_the_same_facts_zipped(text in damaged(&report())) {
        let zipped = Files::default().file("report.txt", &text).zipped();
        assert_eq!(format!("{:?}", read_file(&text).ok()), format!("{:?}", read_file(zipped).ok()));
    }
}

#[test]
fn a_zips_manifests_and_a_makers_frame_timeline_are_read() {
    let timeline = include_str!("../../../../demo/sample/dumpsys-surfaceflinger-frametimeline.txt");
    let section =
        format!("------ FRAMES (dumpsys SurfaceFlinger --frametimeline -all) ------\n{timeline}");
    let manifest =
        "<manifest><hal><name>a.b</name><fqname>@1.0::IB/default</fqname></hal></manifest>";
    let files = (Files::default().file("report.txt", [HEADER, &section, BODY, END].concat()))
        .file("FS/vendor/etc/vintf/manifest.xml", manifest);
    let facts = files.read().unwrap().facts;
    assert_eq!(facts.frames.value().unwrap().total().late, 1);
    assert!(facts.hals.value().is_some_and(|hals| hals.complete && hals.packages.contains("a.b")));
}
