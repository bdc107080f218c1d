// SPDX-License-Identifier: Apache-2.0

//! Tests of the manifests' parser, their assembly and the watch on HALs.

use proptest::prelude::*;

use super::*;
use crate::Release::{self, *};
use crate::evidence::Kind;
use crate::facts::scan::damage::{cut, scrambled};
use crate::testing::{Sample, saved, seeded};

const BUNDLE: &str = r#"==> /vendor/etc/vintf/manifest.xml <==
<?xml version="1.0"?>
<!-- Input: <hal><name>commented</name></hal> -->
<manifest version="8.0" type="device" target-level = '7'>
    <hal format="hidl">
        <name>android.hardware.nfc</name>
        <transport arch="32+64">hwbinder</transport>
        <version>1.2</version>
        <interface>
            <name>INfc</name>
            <instance>default</instance>
        </interface>
        <fqname>@1.2::INfc/default</fqname>
    </hal>
    <hal><name>android.hardware.radio</name><fqname>@1.5::IRadio/slot1</fqname></hal>
    <sepolicy><version>33.0</version></sepolicy>
    <kernel target-level="6"/>
</manifest>
==> /vendor/etc/vintf/manifest/ir.xml <==
<manifest version="1.0" type="device">
    <hal format="aidl">
        <name>android.hardware.ir</name>
        <fqname>IConsumerIr/default</fqname>
    </hal>
    <hal format="aidl">
        <name>android.hardware.wifi</name>
        <version>2</version>
        <fqname>IWifi/default</fqname>
    </hal>
</manifest>
==> /odm/etc/vintf/manifest_wifi.xml <==
<manifest version="1.0" type="device">
    <hal override="true"><name>android.hardware.radio</name></hal>
</manifest>
==> /vendor/etc/init <==
service vendor.ir /vendor/bin/hw/ir
    interface aidl android.hardware.ir.IConsumerIr/default
service vendor.wifi /vendor/bin/hw/wifi-lazy
    interface aidl android.hardware.wifi.IWifi/default
    oneshot
"#;
const IR: &str = "android.hardware.ir.IConsumerIr/default";
const WIFI: &str = "android.hardware.wifi.IWifi/default";

fn read(sample: Sample, bundle: &str) -> Vintf {
    Vintf::parse(Output { text: bundle, whole: true }, sample.facts().properties.value()).unwrap()
}

#[test]
fn both_ways_to_name_an_instance_give_one_declaration() {
    let vintf = read(Sample::of(V12), BUNDLE);
    let declared = vintf.declared.iter().map(|hal| (hal.name.as_str(), hal.format, hal.version));
    assert_eq!(
        declared.collect::<Vec<_>>(),
        [
            (IR, Format::Aidl, (1, 0)),
            ("android.hardware.nfc.INfc/default", Format::Hidl, (1, 2)),
            ("android.hardware.radio.IRadio/slot1", Format::Hidl, (1, 5)),
            (WIFI, Format::Aidl, (2, 0)),
        ]
    );
    assert_eq!((vintf.target_level, vintf.gap), (Some(7), None));
    assert_eq!(vintf.on_demand, Some([WIFI.to_owned()].into()));
}

#[test]
fn a_skus_manifest_counts_only_on_that_sku() {
    let radio = |sample| {
        let vintf = read(sample, BUNDLE);
        let package = "android.hardware.radio";
        (vintf.hals().packages.contains(package), vintf.by_sku.contains(package))
    };
    let on = |sku| Sample::of(V12).property(SKU_PROPERTIES[1], sku);
    let seen = [on("lte"), on("wifi"), Sample::unread(V12)].map(radio);
    assert_eq!(seen, [(true, false), (false, false), (false, true)]);
}

#[test]
fn an_apex_that_may_hold_a_hal_leaves_a_gap() {
    let gap = |release: Release, apex: Option<&str>| {
        let list = apex.map(|path| {
            format!(
                "==> /apex/apex-info-list.xml <==\n<apex-info-list>\n\
                 <apex-info moduleName=\"a\" preinstalledModulePath=\"{path}\"/>\n</apex-info-list>\n"
            )
        });
        read(Sample::of(release), &format!("{BUNDLE}{}", list.unwrap_or_default())).gap.is_some()
    };
    assert!(gap(V14, None) && gap(V14, Some("/vendor/apex/com.acme.hardware.uwb.apex")));
    assert!(!gap(V12, None) && !gap(V14, Some("/system/apex/com.android.art.capex")));
    assert!(!gap(V14, Some("/vendor/apex/com.google.android.widevine.apex")));
}

#[test]
fn an_unpacked_apex_adds_its_fragments() {
    let path = "/vendor/apex/com.acme.ir/etc/vintf/ir.xml";
    let moved = BUNDLE.replace("/vendor/etc/vintf/manifest/ir.xml", path);
    assert!(is_manifest(path) && !is_manifest("/vendor/apex/com.acme.ir/etc/ir.xml"));
    assert_eq!(read(Sample::of(V12), &moved), read(Sample::of(V12), BUNDLE));
}

#[test]
fn a_malformed_manifest_is_named_and_proves_no_absence() {
    for (from, to) in [("</interface>", "</face>"), ("<version>2<", "<version>two<")] {
        let vintf = read(Sample::of(V12), &BUNDLE.replace(from, to));
        assert!(vintf.gap.is_some() && vintf.faults[0].ends_with(".xml: the XML is malformed"));
    }
}

#[test]
fn a_devices_files_gather_into_the_same_evidence() {
    let mut files: BTreeMap<String, String> = BTreeMap::new();
    for (path, text) in bundle::files(BUNDLE) {
        let (path, more) = match path {
            "/vendor/etc/init" => ("/vendor/etc/init/hals.rc", "on boot\n    write /secret 1\n"),
            _ => (path, ""),
        };
        files.insert(path.to_owned(), format!("{}{more}", text.unwrap()));
    }
    files.insert("/vendor/etc/vintf/compatibility_matrix.xml".into(), "<secret/>".into());
    let list = |folder: &str| {
        let paths = files.keys().filter_map(|path| path.rsplit_once('/'));
        paths.filter(|(it, _)| *it == folder).map(|(_, name)| name.to_owned()).collect()
    };
    let gathered = gather(list, |path| files.get(path).map(|text| text.clone().into_bytes()));
    assert!(!gathered.contains("secret"));
    assert_eq!(read(Sample::of(V12), &gathered), read(Sample::of(V12), BUNDLE));

    let no_script = gather(list, |path| {
        (!path.ends_with(".rc")).then(|| files.get(path).cloned())?.map(String::into_bytes)
    });
    assert_eq!(read(Sample::of(V12), &no_script).on_demand, None);
}

#[test]
fn a_hal_is_lost_once_two_audits_miss_it_unless_it_is_lazy_or_never_ran() {
    let mut watch = HalWatch::default();
    let mut audit = |names: &[&str]| {
        let rows = names.iter().enumerate().map(|(index, name)| format!("{index}\t{name}: []\n"));
        let list = format!("Found {} services:\n{}", names.len(), rows.collect::<String>());
        let sample = Sample::of(V12).output(Kind::Vintf, BUNDLE).output(Kind::ServiceList, list);
        let mut facts = sample.facts();
        watch.observe(&mut facts);
        Vec::from_iter(facts.served_hals.value().unwrap().lost.clone()).join(" ")
    };
    let audits: [&[&str]; 8] = [&[], &[], &[IR, WIFI], &[], &[IR], &[], &[], &[IR]];
    assert_eq!(audits.map(&mut audit), ["", "", "", "", "", "", IR, ""]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_cut_bundle_proves_no_absence(text in cut(BUNDLE)) {
        prop_assert!(!Vintf::parse(saved(text), None).is_ok_and(|vintf| vintf.gap.is_none()));
    }

    #[test]
    fn no_text_panics(text in scrambled(BUNDLE)) {
        if let Ok(vintf) = Vintf::parse(Output { text: &text, whole: true }, None) {
            prop_assert!(vintf.hals().packages.len() <= vintf.declared.len());
        }
    }
}
