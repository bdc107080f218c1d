// SPDX-License-Identifier: Apache-2.0

//! Features, as each release's SystemConfig reads them.

use super::{declaring, image};

const CORE: &str = "<?xml version='1.0' encoding='utf-8'?>
<permissions>
    <feature name='plain' />
    <!-- <feature name='commented' /> -->
    <feature name='roomy' notLowRam='true' />
    <feature name='versioned' version='3' />
    <feature name='versioned' version='2' />
    <feature name='removed' />
    <feature name='conditional' prop='ro.acme.enable' />
</permissions>";

#[test]
fn elements_are_read_as_the_framework_reads_them() {
    let names = ["plain", "commented", "roomy", "versioned", "removed", "conditional"];
    let ram = ["android.hardware.ram.low", "android.hardware.ram.normal"];
    for (low_ram, roomy, expected_ram) in
        [(false, "0", ["absent", "0"]), (true, "absent", ["0", "absent"])]
    {
        let read = image(30, &format!("ro.config.low_ram={low_ram}"))
            .file("vendor/etc/permissions/core.xml", CORE)
            .file(
                "system/etc/sysconfig/a.xml",
                "<config><unavailable-feature name='removed'/></config>",
            )
            .read()
            .unwrap();
        assert_eq!(
            names.map(|it| read.feature(it)),
            ["0", "absent", roomy, "3", "absent", "unknown"]
        );
        assert_eq!(ram.map(|it| read.feature(it)), expected_ram);
        assert_eq!(read.feature("android.software.file_based_encryption"), "unknown");
    }
    assert_eq!(image(26, "").read().unwrap().feature(ram[1]), "absent");
}

#[test]
fn a_folder_counts_from_the_release_that_reads_it() {
    for (partition, first_sdk) in [("vendor", 26), ("product", 28), ("system_ext", 30)] {
        let feature = |sdk| {
            let path = format!("{partition}/etc/permissions/a.xml");
            image(sdk, "").file(&path, declaring(&["a"])).read().unwrap().feature("a")
        };
        assert_eq!([feature(first_sdk - 1), feature(first_sdk)], ["unknown", "0"], "{partition}");
    }
}

#[test]
fn a_skus_features_are_unknown_until_it_is_given() {
    let files = image(31, "")
        .file("vendor/etc/permissions/a.xml", declaring(&["telephony"]))
        .file("odm/etc/permissions/sku_nfc/a.xml", declaring(&["nfc"]))
        .file(
            "odm/etc/permissions/sku_wifi/a.xml",
            "<config><unavailable-feature name='telephony'/></config>",
        )
        .file("vendor/etc/permissions/sku_chip/a.xml", declaring(&["gyro"]));
    let cases = [
        ("", ["unknown", "unknown", "unknown"]),
        ("nfc", ["0", "0", "unknown"]),
        ("wifi,chip", ["absent", "absent", "0"]),
        ("base", ["0", "absent", "absent"]),
    ];
    for (sku, expected) in cases {
        let read = files.clone().sku(sku).read().unwrap();
        assert_eq!(["telephony", "nfc", "gyro"].map(|it| read.feature(it)), expected, "{sku}");
    }
    let fixed = files.file("vendor/build.prop", "ro.boot.product.vendor.sku=chip");
    assert_eq!(fixed.read().unwrap().feature("gyro"), "0");
}

#[test]
fn what_cannot_be_read_proves_no_absence() {
    let cut =
        image(33, "").file("vendor/etc/permissions/a.xml", "<permissions><feature name='a'/><fea");
    let read = cut.read().unwrap();
    assert_eq!([read.feature("a"), read.feature("b")], ["0", "unknown"]);
    assert!(read.has_note("/vendor/etc/permissions/a.xml: the XML is cut off"));

    let without_system = image(33, "").renamed(|path| path.replace("system/etc", "vendor/etc"));
    assert_eq!(without_system.read().unwrap().feature("b"), "unknown");

    let left_out = |path| image(33, "").file("all_files.txt", path).read().unwrap().feature("b");
    assert_eq!(left_out("vendor/etc/permissions/handheld_core_hardware.xml"), "unknown");
    assert_eq!(left_out("vendor/apex/com.acme.hardware.wifi.apex"), "unknown");
    assert_eq!(left_out("system/etc/permissions/privapp-permissions-platform.xml"), "absent");
}
