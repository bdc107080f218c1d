// SPDX-License-Identifier: Apache-2.0

use conformance_audit::facts::{Facts, Lookup};
use proptest::prelude::*;

use super::image;
use crate::input::testing::{Files, seeded};
use crate::input::xml::{self, Element};

/// As aapt2 wrote it, from the text in scripts/build-test-apex.
const MANIFEST: &[u8] = include_bytes!("data/manifest.bin");

/// Binary XML with UTF-8 strings and no resource ids, which is the form that the above lacks.
fn compiled(text: &str) -> Vec<u8> {
    fn chunk(kind: u32, header: &[u32], body: &[u8]) -> Vec<u8> {
        let size = 8 + 4 * header.len() as u32;
        [&words(&[size << 16 | kind, size + body.len() as u32]), &words(header), body].concat()
    }
    fn words(values: &[u32]) -> Vec<u8> {
        values.iter().flat_map(|value| value.to_le_bytes()).collect()
    }
    fn write(element: &Element, pool: &mut Vec<String>, out: &mut Vec<u8>) {
        let mut index = |text: &str| {
            pool.push(text.to_owned());
            pool.len() as u32 - 1
        };
        let name = index(&element.name);
        let mut start = vec![!0, name, 20 << 16 | 20, element.attributes.len() as u32, 0];
        for (key, value) in &element.attributes {
            let (kind, data) = match value.parse() {
                Ok(number) => (0x10, number),
                _ if value.starts_with('@') => (0x01, 0x7f01_0000),
                _ => (0x03, index(value)),
            };
            start.extend([!0, index(key), !0, kind << 24 | 8, data]);
        }
        out.extend(chunk(0x102, &[1, !0], &words(&start)));
        out.extend(chunk(0x104, &[1, !0], &words(&[index(&element.text), 8, 0])));
        element.children.iter().for_each(|child| write(child, pool, out));
        out.extend(chunk(0x103, &[1, !0], &words(&[!0, name])));
    }
    let (mut pool, mut nodes, mut offsets, mut strings) = (vec![], vec![], vec![], vec![]);
    write(&xml::parse(text).unwrap().root, &mut pool, &mut nodes);
    for text in &pool {
        offsets.push(strings.len() as u32);
        strings.extend([&[text.len() as u8; 2], text.as_bytes(), &[0]].concat());
    }
    let header = [pool.len() as u32, 0, 0x100, 28 + 4 * pool.len() as u32, 0];
    chunk(3, &[], &[chunk(1, &header, &[words(&offsets), strings].concat()), nodes].concat())
}

fn contents(package: &str, body: &str) -> Files {
    let manifest = compiled(&format!("<manifest package='{package}'>{body}</manifest>"));
    Files::default().file("AndroidManifest.xml", manifest)
}

fn profile(screen: &str) -> Vec<u8> {
    let capacity = "<item name='battery.capacity'>5000</item>";
    compiled(&format!("<device>{capacity}<item name='screen.on'>{screen}</item></device>"))
}

/// An image of which nothing is missing.
fn whole() -> Files {
    let permissions = [("REBOOT", 0x12), ("SHUTDOWN", 3), ("INTERNET", 0), ("DEVICE_POWER", 2)];
    let permissions = permissions.map(|(name, level)| {
        format!("<permission name='android.permission.{name}' protectionLevel='{level}'/>")
    });
    let framework = contents("android", &permissions.concat());
    let framework = framework.file("res/xml/power_profile.xml", profile("0.1"));
    image(34, "")
        .file("system/framework/framework-res.apk", framework.zipped())
        .file("system/app/Settings.apk", handling("activity", "settings.SETTINGS", ""))
        .file("system/apex/flat/app/P.apk", contents("com.acme.permissioncontroller", "").zipped())
}

fn handled(files: &Files, name: &str) -> Option<bool> {
    match files.read().unwrap().facts.handlers.value().unwrap().handled.get(name) {
        Lookup::Present(is_handled) => Some(*is_handled),
        _ => None,
    }
}

fn handling(component: &str, action: &str, rest: &str) -> Vec<u8> {
    let filter = format!("<intent-filter><action name='android.{action}'/>{rest}</intent-filter>");
    let body = format!("<application><{component}>{filter}</{component}></application>");
    contents("com.acme.app", &body).zipped()
}

#[test]
fn a_filter_must_take_the_intents_category_type_and_data() {
    const OPENABLE: &str = "<category name='android.intent.category.OPENABLE'/>";
    let images = format!("{OPENABLE}<data mimeType='image/png'/>");
    for (action, rest, name, expected) in [
        ("settings.HOME_SETTINGS", "", "HOME_SETTINGS", Some(true)),
        ("settings.HOME_SETTINGS", "<data scheme='package'/>", "HOME_SETTINGS", Some(false)),
        ("intent.action.GET_CONTENT", &images, "GET_CONTENT:image", Some(true)),
        ("intent.action.GET_CONTENT", "<data mimeType='*/*'/>", "GET_CONTENT", Some(false)),
        ("intent.action.VIEW", "<data mimeType='audio/*'/>", "VIEW:audio", Some(true)),
        (
            "intent.action.VIEW",
            "<data mimeType='audio/*' scheme='http'/>",
            "VIEW:audio",
            Some(false),
        ),
        (
            "intent.action.VIEW",
            "<data mimeType='text/html' scheme='http'/>",
            "VIEW:http",
            Some(false),
        ),
        ("intent.action.VIEW", "", "VIEW:http", Some(false)),
        ("intent.action.VIEW", "<data scheme='http'/>", "VIEW:http", Some(true)),
        ("intent.action.VIEW", "<data scheme='http' host='acme.test'/>", "VIEW:http", Some(false)),
        ("intent.action.VIEW", "<data scheme='@string/web'/>", "VIEW:http", None),
        ("intent.action.VIEW", "<data scheme='sms' sspPrefix='9'/>", "VIEW:sms", None),
        ("view.InputMethod", "", "InputMethod", Some(false)),
    ] {
        let files = whole().file("product/app/A/A.apk", handling("activity", action, rest));
        assert_eq!(handled(&files, name), expected, "{name} {rest}");
    }
    let keyboard = whole().file("product/app/A/A.apk", handling("service", "view.InputMethod", ""));
    assert_eq!(handled(&keyboard, "InputMethod"), Some(true));
}

#[test]
fn absence_is_proven_only_when_every_app_was_read() {
    assert_eq!(handled(&whole(), "HOME_SETTINGS"), Some(false));
    let settings = handling("activity-alias", "settings.HOME_SETTINGS", "");
    for (path, content) in [
        ("all_files.txt", &b"system/priv-app/Roles/Roles.apk\n"[..]),
        ("system/priv-app/Roles/Roles.apk.aa", b"PK"),
        ("system/priv-app/Roles/Roles.apk", b"version https://git-lfs"),
        ("system/priv-app/Roles/oat/arm64/Roles.odex", b""),
        ("system/apex/com.android.permission.capex", b""),
        ("system/app/Settings.apk", &contents("com.acme.other", "").zipped()),
        ("system/carrier/priv-app/Roles/Roles.apk", &settings),
    ] {
        assert_eq!(handled(&whole().file(path, content), "HOME_SETTINGS"), None, "{path}");
    }
}

fn unlisted(facts: &Facts) -> Vec<String> {
    let apps = facts.privileged_apps.value().unwrap().unlisted.iter();
    apps.map(|it| format!("{} {} {}", it.package, it.partition, it.permissions.join(" "))).collect()
}

#[test]
fn only_the_apps_own_partition_can_list_its_permissions() {
    let apk = Files::default().file("AndroidManifest.xml", MANIFEST).zipped();
    let list = |tag| {
        let entry = format!("<{tag} name='android.permission.REBOOT'/>");
        let list =
            format!("<privapp-permissions package='com.acme.roles'>{entry}</privapp-permissions>");
        format!("<permissions>{list}</permissions>")
    };
    for (app, folder, tag, is_violation) in [
        ("product/priv-app", "product/etc/permissions", "permission", false),
        ("product/priv-app", "product/etc/sysconfig", "deny-permission", false),
        ("product/priv-app", "system/etc/permissions", "permission", true),
        ("product/priv-app", "product/apex/a/etc/permissions", "permission", true),
        ("product/app", "system/etc/permissions", "permission", false),
        ("odm/priv-app", "vendor/etc/permissions", "permission", false),
        ("system/apex/a/priv-app", "system/apex/a/etc/permissions", "permission", false),
    ] {
        let files = whole().file(&format!("{app}/R/R.apk"), &apk);
        let facts = files.file(&format!("{folder}/a.xml"), list(tag)).read().unwrap().facts;
        let expected = is_violation.then_some("com.acme.roles product android.permission.REBOOT");
        assert_eq!(unlisted(&facts), Vec::from_iter(expected), "{app} {folder}");
        assert_eq!(facts.privileged_apps.value().unwrap().gap, None);
    }
}

#[test]
fn a_list_counts_only_where_the_device_reads_it() {
    let requests = "<uses-permission name='android.permission.REBOOT'/>";
    let list = "<privapp-permissions package='a.b'>\
        <permission name='android.permission.REBOOT'/></privapp-permissions>";
    for (path, root, sku, expected) in [
        ("sku_eu/a.xml", "permissions", "ro.boot.hardware.sku=eu", (0, false)),
        ("sku_eu/a.xml", "permissions", "ro.boot.hardware.sku=us", (1, false)),
        ("sku_eu/a.xml", "permissions", "", (0, true)),
        ("old/a.xml", "permissions", "", (0, true)),
        ("a.xml", "resources", "", (1, false)),
    ] {
        let files = (whole().file("product/etc/build.prop", sku))
            .file("product/priv-app/A.apk", contents("a.b", requests).zipped())
            .file(&format!("product/etc/permissions/{path}"), format!("<{root}>{list}</{root}>"));
        let facts = files.read().unwrap().facts;
        let apps = facts.privileged_apps.value().unwrap();
        assert_eq!((apps.unlisted.len(), apps.gap.is_some()), expected, "{path} {sku}");
    }
}

#[test]
fn a_partition_that_the_input_lacks_may_hold_anything() {
    let fstab = |flags| whole().file("vendor/etc/fstab.a", format!("odm /odm erofs ro {flags}\n"));
    for (files, is_lacking) in [
        (whole().link("system/product", "/product"), true),
        (fstab("wait,logical"), true),
        (fstab("wait,nofail"), false),
        (fstab("wait").file("odm/etc/build.prop", ""), false),
    ] {
        let read = files.read().unwrap();
        assert_eq!(read.notes.iter().any(|note| note.contains("partition")), is_lacking);
        assert_eq!(handled(&files, "HOME_SETTINGS").is_none(), is_lacking);
        assert_eq!(read.facts.privileged_apps.value().unwrap().gap.is_some(), is_lacking);
        assert_eq!(read.facts.features.value().unwrap().get("a") != Lookup::Absent, is_lacking);
    }
}

#[test]
fn a_request_counts_only_if_it_is_sure_and_privileged() {
    let requests = "<uses-permission name='android.permission.INTERNET'/>\
        <uses-permission name='android.permission.DEVICE_POWER'/>\
        <uses-permission name='android.permission.REBOOT' requiredFeature='a'/>\
        <uses-permission-sdk-23 name='android.permission.SHUTDOWN' maxSdkVersion='34'/>";
    let files = whole().file("system/priv-app/A.apk", contents("com.acme.a", requests).zipped());
    let facts = files.read().unwrap().facts;
    assert_eq!(unlisted(&facts), ["com.acme.a system android.permission.SHUTDOWN"]);

    let facts = files.file("all_files.txt", "system/etc/permissions/a.xml\n").read().unwrap().facts;
    assert_eq!(unlisted(&facts), [""; 0]);
    assert!(facts.privileged_apps.value().unwrap().gap.as_ref().unwrap().contains("a.xml"));
}

#[test]
fn a_capacity_alone_is_no_power_profile() {
    for (screen, expected) in [("0.1", None), ("71.5", Some("/vendor/overlay/P.apk"))] {
        let overlay = contents("android.acme", "<overlay targetPackage='android'/>");
        let overlay = overlay.file("res/xml/power_profile.xml", profile(screen)).zipped();
        let facts = whole().file("vendor/overlay/P.apk", overlay).read().unwrap().facts;
        let profiles = facts.power_profiles.value().unwrap();
        assert_eq!((profiles.measured.as_deref(), &profiles.gap), (expected, &None));
    }
}

#[test]
fn a_manifest_past_the_limit_is_not_expanded() {
    let apk = Files::default().file("AndroidManifest.xml", vec![0; (8 << 20) + 1]).zipped();
    let notes = whole().file("system/app/A.apk", apk).read().unwrap().notes;
    assert!(notes[0].ends_with("too large: 9 MiB, and the limit is 8 MiB"), "{notes:?}");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_cut_manifest_proves_nothing(length in 0..MANIFEST.len()) {
        let apk = Files::default().file("AndroidManifest.xml", &MANIFEST[..length]).zipped();
        prop_assert_eq!(handled(&whole().file("system/app/A.apk", apk), "HOME_SETTINGS"), None);
    }

    #[test]
    fn a_damaged_manifest_never_ends_the_audit(place in 0..MANIFEST.len(), byte: u8) {
        let mut manifest = MANIFEST.to_vec();
        manifest[place] = byte;
        let apk = Files::default().file("AndroidManifest.xml", manifest).zipped();
        prop_assert!(whole().file("system/priv-app/A.apk", apk).read().is_ok());
    }
}
