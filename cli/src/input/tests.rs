// SPDX-License-Identifier: Apache-2.0

//! Recognition, and what is said of input that cannot be audited.

use std::io::Write;

use super::limits;
use super::testing::{Files, gzip, read, read_file, saved_forms};

const GETPROP: &str = "[ro.build.id]: [A1]\n[ro.build.version.sdk]: [31]\n";

#[test]
fn a_capture_is_read_in_any_wrapping() {
    let capture = Files::default().file("getprop.txt", GETPROP).file("notes.txt", "feature:a.b\n");
    let wrapped = capture.clone().renamed(|path| format!("lab/unit 2/{path}"));
    let with_build_prop = capture.clone().file("build.prop", "ro.build.version.sdk=31\n");
    for files in [capture, with_build_prop, wrapped.file("__MACOSX/._lab", [0, 5, 22, 7])] {
        let read = files.read().unwrap();
        assert_eq!([read.property("ro.build.id"), read.feature("a.b")], ["A1", "0"]);
    }
    let alone = Files::default().file("anything", GETPROP).zipped();
    let forms = saved_forms(GETPROP).into_iter();
    for (form, bytes) in forms.chain([("gzip", gzip(GETPROP)), ("zip", alone)]) {
        assert_eq!(read_file(bytes).unwrap().property("ro.build.id"), "A1", "{form}");
    }
}

#[test]
fn a_property_file_alone_proves_no_absence() {
    let read =
        read_file("# begin\nro.build.version.sdk=23\nro.build.id=A\nro.build.id=B\n").unwrap();
    assert_eq!([read.property("ro.build.id"), read.property("ro.build.tags")], ["A", "unknown"]);
}

#[test]
fn a_file_that_cannot_be_audited_gets_its_cause() {
    let zip = Files::default().file("getprop.txt", GETPROP).zipped();
    let ext4 = [vec![0; 1080], vec![0x53, 0xef]].concat();
    let cases: [(&[u8], &str); 12] = [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (b"Dear team,\nthe build is ready.\n", "is not the output of"),
        (&[0x89, 0, 0, 0xfe, 0, 0, 0, 0], "binary data"),
        (&ext4, "an ext4 partition image; unpack it"),
        (b"<!DOCTYPE html><html></html>", "a web page"),
        (b"<?xml version='1.0'?><permissions/>", "XML, but no CTS result"),
        (b"{\"name\": 1}", "is JSON"),
        (&zip[..zip.len() - 30], "the zip is cut off"),
        (&gzip(GETPROP)[..20], "gzip data is cut off"),
        (&gzip(&zip), "an archive inside another"),
        (b"== dumpstate: 2024-01-01 10:00:00\nBuild: A1\n", "cut off in or after its header"),
    ];
    for (content, cause) in cases {
        let message = read_file(content).unwrap_err();
        assert!(message.contains(cause), "{message:?} lacks {cause:?}");
    }
}

#[test]
fn a_folder_or_zip_that_cannot_be_audited_gets_its_cause() {
    let report = "== dumpstate: 2024-01-01 10:00:00\n";
    let cases: [(&[(&str, &str)], &str); 7] = [
        (&[], "it is empty"),
        (&[("a.txt", "hello"), ("b.txt", "there")], "no capture, bug report, image or CTS result"),
        (&[("payload.bin", "CrAU"), ("care_map.pb", "")], "partitions are packed (payload.bin)"),
        (&[("vendor/build.prop", "a=b"), ("x", "")], "no system/build.prop"),
        (&[("system/build.prop", "ro.build.id=A1\n")], "sets no ro.build.version.sdk"),
        (&[("a.txt", report), ("b.txt", report)], "it holds 2 bug reports"),
        (&[("inner.zip", "PK")], "it holds a zip (inner.zip)"),
    ];
    for (entries, cause) in cases {
        let files = entries.iter().fold(Files::default(), |all, (path, text)| all.file(path, text));
        let message = files.read().unwrap_err();
        assert!(message.contains(cause), "{message:?} lacks {cause:?}");
    }
}

#[test]
fn a_damaged_zip_is_not_audited() {
    let mut zip = Files::default().file("getprop.txt", GETPROP).zipped();
    let directory = memchr::memmem::find(&zip, b"PK\x01\x02").unwrap();
    // The entry's checksum.
    zip[directory + 16] ^= 1;
    assert!(read_file(zip).unwrap_err().starts_with("getprop.txt: the zip is damaged"));
}

#[test]
fn size_is_refused_before_reading() {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(b"== dumpstate: 2024-01-01 10:00:00\n").unwrap();
    file.as_file().set_len(limits::STREAM_BYTES + 1).unwrap();
    assert_eq!(
        read(file.path(), None).unwrap_err(),
        "too large: 1025 MiB, and the limit is 1024 MiB"
    );

    let mut zip = Files::default().file("main_entry.txt", "a").file("a", GETPROP).zipped();
    let directory = memchr::memmem::find(&zip, b"PK\x01\x02").unwrap();
    // The first entry's size when expanded.
    zip[directory + 24..][..4].copy_from_slice(&(3u32 << 30).to_le_bytes());
    assert_eq!(read_file(zip).unwrap_err(), "a: too large: 3072 MiB, and the limit is 1024 MiB");
}

#[test]
fn a_zip_cannot_name_what_is_outside_or_nest_without_end() {
    let refusal =
        |path: &str| read_file(Files::default().file(path, GETPROP).zipped()).unwrap_err();
    assert!(refusal("../getprop.txt").contains("outside itself"));
    assert!(refusal(&("a/".repeat(limits::NESTING) + "getprop.txt")).contains("nest too deeply"));
}

#[test]
fn files_outside_a_captures_layout_are_read_or_named() {
    let read = (Files::default().file("getprop", GETPROP))
        .file("proc/meminfo", "MemTotal: 2000 kB\n")
        .file("proc/config.gz", gzip("CONFIG_NET=y\n"))
        .file("proc/vmstat", "nr_free_pages 1\n")
        .file("unit-2/getprop.txt", "[ro.build.id]: [B2]\n")
        .file("remarks.txt", "Taken on Monday\n")
        .read()
        .unwrap();
    assert_eq!(
        (read.property("ro.build.id").as_str(), read.facts.memory.value()),
        ("A1", Some(&2_048_000))
    );
    assert!(read.facts.kernel_config.value().is_some());
    assert_eq!(read.notes, ["not read: remarks.txt, unit-2/, proc/vmstat"]);
}
