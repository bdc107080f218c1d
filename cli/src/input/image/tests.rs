// SPDX-License-Identifier: Apache-2.0

//! Small images, in the layouts of builds and firmware dumps.

mod apex;
mod apps;
mod binaries;
mod contents;
mod features;
mod hardware;
mod policy;
mod properties;

use crate::input::testing::{Files, damaged, seeded};

/// An image with a system and a vendor partition. `system` is added to /system/build.prop.
fn image(sdk: u32, system: &str) -> Files {
    Files::default()
        .file("system/build.prop", format!("ro.build.version.sdk={sdk}\n{system}"))
        .file("system/etc/permissions/platform.xml", "<permissions/>")
        .file("vendor/build.prop", "# vendor\n")
}

fn declaring(names: &[&str]) -> String {
    let features = names.iter().map(|name| format!("<feature name='{name}'/>"));
    format!("<permissions>{}</permissions>", features.collect::<String>())
}

#[test]
fn every_layout_gives_the_same_facts() {
    let flat = image(31, "")
        .file("odm/etc/build.prop", "ro.from=odm")
        .file("system_ext/etc/permissions/a.xml", declaring(&["from.system_ext"]));
    let nested = |path: &str| match path.split_once('/') {
        Some(("system", _)) => format!("system/{path}"),
        Some(("system_ext", _)) => format!("system/system/{path}"),
        Some(("odm", _)) => format!("vendor/{path}"),
        _ => path.to_owned(),
    };
    let target_files = |path: &str| {
        let (partition, rest) = path.split_once('/').unwrap();
        format!("{}/{rest}", partition.to_uppercase())
    };
    let layouts = [
        flat.clone().link("system/vendor", "/vendor").file("system.img", "").file("obj/a.o", ""),
        flat.clone().renamed(nested).link("system/odm/etc", "/vendor/odm/etc"),
        flat.clone().renamed(target_files).file("META/misc_info.txt", ""),
        flat.clone().renamed(|path| format!("out/target/product/one/{path}")),
    ];
    let expected = flat.read().unwrap();
    assert_eq!([expected.property("ro.from"), expected.feature("from.system_ext")], ["odm", "0"]);
    for files in layouts {
        assert_eq!(format!("{:?}", files.read().unwrap()), format!("{expected:?}"));
    }
}

#[test]
fn links_resolve_inside_the_image() {
    let files = image(31, "")
        .file("vendor/etc/real/a.xml", declaring(&["by.absolute"]))
        .file("vendor/etc/real/b.xml", declaring(&["by.relative"]))
        .file("vendor/etc/real/c.xml", declaring(&["by.text"]))
        .link("system/etc/permissions/a.xml", "/vendor/etc/real/a.xml")
        .link("vendor/etc/permissions/b.xml", "../real/b.xml")
        .file("vendor/etc/permissions/c.xml", "../real/c.xml")
        .link("vendor/etc/permissions/loop.xml", "loop.xml");
    let read = files.read().unwrap();
    assert_eq!(["by.absolute", "by.relative", "by.text"].map(|name| read.feature(name)), ["0"; 3]);
}

#[test]
fn nothing_leads_outside_the_input() {
    let outside = tempfile::tempdir().unwrap();
    let codec = "<Included><Decoders><MediaCodec name='outside' type='a/b'/></Decoders></Included>";
    Files::default()
        .file("build.prop", "ro.outside=1")
        .file("etc/build.prop", "ro.outside=1")
        .file("a.xml", declaring(&["outside"]))
        .file("media_codecs_a.xml", codec)
        .write(outside.path());
    for way in ["", "../../../../../../../.."] {
        let folder = format!("{way}{}", outside.path().display());
        let files =
            image(31, &format!("import {folder}/build.prop\nimport /vendor/out/build.prop"))
                .link("vendor/out", &folder)
                .link("odm", &folder)
                .link("product/etc/build.prop", &format!("{folder}/build.prop"))
                .link("vendor/etc/permissions/a.xml", &format!("{folder}/a.xml"))
                .link("vendor/etc/sysconfig", &folder)
                .file("vendor/etc/permissions/b.xml", format!("{folder}/a.xml"))
                .file(
                    "vendor/etc/media_codecs.xml",
                    format!("<a><Include href='{folder}/media_codecs_a.xml'/></a>"),
                );
        let read = files.read().unwrap();
        assert_ne!(read.property("ro.outside"), "1");
        assert_ne!(read.feature("outside"), "0");
        assert!(read.facts.codecs.value().is_none());
    }
}

proptest::proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_file_leaves_the_others_read(
        properties in damaged("import /vendor/${ro.boot.a:-x}_${ro.boot.b}.prop ro.*\nro.board.api_level=33\n"),
        features in damaged("<permissions><feature name='b' version='1'/></permissions>"),
    ) {
        let files = image(35, "ro.build.id=A1")
            .file("system/etc/permissions/a.xml", declaring(&["a"]))
            .file("vendor/x_y.prop", "ro.imported=1")
            .file("vendor/build.prop", properties)
            .file("vendor/etc/permissions/b.xml", features);
        let read = files.read().unwrap();
        assert_eq!([read.property("ro.build.id"), read.feature("a")], ["A1", "0"]);
    }
}
