// SPDX-License-Identifier: Apache-2.0

//! Properties, as each release's init loads them.

use super::image;
use crate::input::testing::Files;

#[test]
fn the_first_read_only_value_wins_up_to_android_9_and_the_last_from_10() {
    for (sdk, expected) in
        [(23, "system"), (28, "product"), (29, "product"), (27, "system"), (31, "product")]
    {
        let read = image(sdk, "ro.a=system\nb=system\nro.c=1\nro.c=2\n")
            .file("vendor/build.prop", "ro.a=vendor\n  b = vendor \n#b=comment\n")
            .file("product/build.prop", "ro.a=product\n")
            .read()
            .unwrap();
        let duplicate = if sdk >= 29 { "2" } else { "1" };
        assert_eq!(
            ["ro.a", "b", "ro.c"].map(|it| read.property(it)),
            [expected, "vendor", duplicate],
            "{sdk}"
        );
    }
}

#[test]
fn the_ramdisk_comes_first_and_vendor_only_from_android_5() {
    let files = image(19, "ro.debuggable=1").file("vendor/build.prop", "ro.v=1");
    let read = files.file("boot/ramdisk/default.prop", "ro.debuggable=0").read().unwrap();
    assert_eq!([read.property("ro.debuggable"), read.property("ro.v")], ["0", "absent"]);
    assert_eq!(image(19, "").read().unwrap().property("ro.secure"), "unknown");
}

const BUILD: &str = "ro.build.id=A1\nro.build.version.release=11\nro.build.version.incremental=7\n\
    ro.build.version.release_or_codename=Next\nro.build.type=user\nro.build.tags=release-keys\n\
    ro.product.system.brand=generic\nro.product.system.name=mainline\nro.product.system.device=generic\n";

#[test]
fn the_product_fields_and_the_fingerprint_are_derived() {
    let fingerprint = |sdk, more: &str| {
        image(sdk, &format!("{BUILD}{more}"))
            .file("vendor/build.prop", "ro.product.vendor.brand=acme\nro.product.vendor.name=one")
            .file("odm/etc/build.prop", "ro.product.odm.name=one_eu\nro.product.odm.brand=")
            .read()
            .unwrap()
            .property("ro.build.fingerprint")
    };
    assert_eq!(fingerprint(30, ""), "acme/one_eu/generic:11/A1/7:user/release-keys");
    assert_eq!(fingerprint(31, ""), "acme/one_eu/generic:Next/A1/7:user/release-keys");
    assert!(
        fingerprint(31, "ro.product.property_source_order=vendor,system").starts_with("acme/one/")
    );
    assert!(
        fingerprint(31, "ro.product.property_source_order=vendor,typo").starts_with("acme/one_eu/")
    );
    assert_eq!(fingerprint(31, "ro.build.fingerprint=given"), "given");
    assert_eq!(fingerprint(31, "ro.build.id=\nro.build.legacy.id=A1"), "unknown");
    assert_eq!(fingerprint(31, "ro.build.version.incremental="), "unknown");
    assert_eq!(fingerprint(28, ""), "unknown");
}

#[test]
fn abi_lists_and_the_vendor_api_level_are_derived() {
    let system = "ro.system.product.cpu.abilist32=x86\nro.product.first_api_level=35";
    let vendor = "ro.vendor.product.cpu.abilist64=x86_64\nro.board.api_level=33";
    let read = image(36, system).file("vendor/build.prop", vendor).read().unwrap();
    let names = ["ro.product.cpu.abilist", "ro.product.cpu.abilist32", "ro.vendor.api_level"];
    assert_eq!(names.map(|name| read.property(name)), ["x86_64", "", "202404"]);
}

#[test]
fn a_system_partition_alone_proves_no_absence() {
    let build_prop = format!("ro.build.version.sdk=31\n{BUILD}");
    let read =
        Files::default().file("build.prop", build_prop).file("etc/hosts", "").read().unwrap();
    let names = ["ro.build.id", "ro.product.brand", "ro.soc.model"];
    assert_eq!(names.map(|name| read.property(name)), ["A1", "generic", "unknown"]);
    assert!(read.has_note("no vendor partition"));
}

#[test]
fn imports_follow_their_filter_from_android_5() {
    let files = |sdk| {
        image(sdk, "import /system/more.prop ro.a*").file("system/more.prop", "ro.ab=1\nro.b=2")
    };
    let read = files(21).read().unwrap();
    assert_eq!([read.property("ro.ab"), read.property("ro.b")], ["1", "absent"]);
    assert_eq!(files(19).read().unwrap().property("ro.ab"), "absent");
}

#[test]
fn an_import_by_boot_property_is_open_until_the_sku_is_given() {
    let files =
        image(33, &format!("{BUILD}ro.same=1\nimport /system/build_${{ro.boot.region}}.prop"))
            .file("system/build_eu.prop", "ro.product.system.name=one_eu\nro.same=1")
            .file("system/build_us.prop", "ro.product.system.name=one_us");
    let open = files.read().unwrap();
    let names = ["ro.product.name", "ro.build.fingerprint", "ro.same"];
    assert_eq!(names.map(|name| open.property(name)), ["unknown", "unknown", "1"]);
    assert_eq!(open.notes, ["--sku can set ro.boot.region: eu, us"]);
    for (sku, name) in
        [("us", "one_us"), ("ro.boot.region=eu", "one_eu"), ("ro.boot.region=jp", "mainline")]
    {
        assert_eq!(files.clone().sku(sku).read().unwrap().property("ro.product.name"), name);
    }
    assert!(files.sku("uk").read().unwrap().has_note("no files for SKU uk"));
}

#[test]
fn an_import_from_outside_the_image_proves_no_absence() {
    let read = image(31, "import /mnt/vendor/persist/build.prop").read().unwrap();
    assert_eq!(read.property("ro.soc.model"), "unknown");
    assert!(read.has_note("/mnt/vendor/persist/build.prop"));
}

#[test]
fn imports_cannot_loop_or_multiply() {
    let looping = image(31, "import /system/build.prop");
    assert_eq!(looping.read().unwrap_err(), "/system/build.prop imports itself");
    let chain = |length, copies| {
        let import = |next: usize| format!("import /system/{next}.prop\n").repeat(copies);
        let add =
            |files: Files, at: usize| files.file(&format!("system/{at}.prop"), import(at + 1));
        (0..length).fold(image(31, &import(0)), add).read().unwrap_err()
    };
    assert!(chain(20, 1).contains("imports nest too deeply: the limit is 16"));
    let searches = image(31, &"import /system/${ro.boot.a}.none\n".repeat(5000));
    assert!(searches.read().unwrap_err().contains("too many imports"));
    assert!(chain(2, 20).contains("too many imports: the limit is 4096"));
}

#[test]
fn what_boot_can_set_is_unknown() {
    let files = image(31, "ro.boot.selinux=permissive\ndalvik.vm.heapgrowthlimit=16m\nro.kept=1");
    let plain = files.read().unwrap();
    let names = [
        "ro.boot.selinux",
        "ro.crypto.state",
        "ro.soc.model",
        "dalvik.vm.heapgrowthlimit",
        "ro.kept",
    ];
    assert_eq!(names.map(|it| plain.property(it)), ["unknown", "unknown", "absent", "16m", "1"]);

    let script = "on boot\n  setprop ro.soc.model ${ro.vendor.soc}\n  setprop ro.kept 2\n  \
                  setprop dalvik.vm.heapgrowthlimit 256m\n";
    let scripted = files.clone().file("vendor/etc/init/hw/init.acme.rc", script).read().unwrap();
    assert_eq!(
        names.map(|it| scripted.property(it)),
        ["unknown", "unknown", "unknown", "unknown", "1"]
    );

    let excerpt = files.file("all_files.txt", "vendor/etc/init/hw/init.acme.rc\n").read().unwrap();
    assert_eq!(excerpt.property("ro.soc.model"), "unknown");
}

#[test]
fn a_pattern_that_fits_its_own_file_is_no_loop() {
    let files = image(31, "import /system/${ro.boot.a}.prop").file("system/eu.prop", "ro.a=1");
    assert_eq!(files.sku("eu").read().unwrap().property("ro.a"), "1");
}

#[test]
fn a_cut_file_proves_no_property_unset() {
    let start = "# from generate-common-build-props\nro.whole=1\n";
    let read = |vendor: &str| {
        let read = image(31, "").file("vendor/build.prop", vendor).read().unwrap();
        ["ro.whole", "ro.last", "ro.product.first_api_level"].map(|name| read.property(name))
    };
    assert_eq!(read(&format!("{start}ro.last=12\n# end of file\n")), ["1", "12", "absent"]);
    assert_eq!(read(&format!("{start}ro.last=1")), ["1", "unknown", "unknown"]);
    assert_eq!(read(""), ["unknown"; 3]);
}
