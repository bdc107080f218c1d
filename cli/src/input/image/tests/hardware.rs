// SPDX-License-Identifier: Apache-2.0

//! Codecs, HALs and files.

use super::image;
use crate::input::testing::Files;

const CODECS: &str = "<MediaCodecs>
  <Include href='media_codecs_google_audio.xml'/>
  <Encoders>
    <MediaCodec name='OMX.acme.avc' type='video/avc'>
      <Limit name='size' min='96x64' max='1920x1088'/>
      <Limit name='concurrent-instances' max='4'/>
    </MediaCodec>
  </Encoders>
  <Decoders><MediaCodec name='OMX.acme.amr'><Type name='audio/3gpp'/><Type name='audio/amr-wb'/></MediaCodec></Decoders>
</MediaCodecs>";

const INCLUDED: &str = "<Included><Decoders><MediaCodec name='OMX.google.mp3' type='audio/mpeg'/></Decoders></Included>";

#[test]
fn codecs_come_with_their_includes_and_limits() {
    let codecs = |files: Files| files.read().unwrap().facts.codecs.value().unwrap().clone();
    let main = |sdk| image(sdk, "").file("vendor/etc/media_codecs.xml", CODECS);
    let whole = |sdk| main(sdk).file("vendor/etc/media_codecs_google_audio.xml", INCLUDED);
    let list = codecs(whole(27));
    let types: Vec<_> = list.codecs.iter().map(|it| (it.media_type.as_str(), it.encoder)).collect();
    assert_eq!(
        types,
        [
            ("audio/mpeg", false),
            ("video/avc", true),
            ("audio/3gpp", false),
            ("audio/amr-wb", false)
        ]
    );
    assert_eq!(
        (list.codecs[1].max_size.unwrap().width, list.codecs[1].max_instances),
        (1920, Some(4))
    );
    assert!(list.complete);

    assert!(!codecs(main(27)).complete, "an include is missing");
    assert!(!codecs(whole(29)).complete, "the software codecs are in a module");
    let by_chip = codecs(whole(27).file("vendor/etc/media_codecs_chip2.xml", CODECS));
    assert_eq!((by_chip.complete, by_chip.codecs[1].max_size), (false, None));
}

#[test]
fn hals_come_from_the_manifests_of_the_sku() {
    let manifest =
        |name| format!("<manifest><hal><name>{name}</name><version>1.0</version></hal></manifest>");
    let files = image(30, "")
        .file("vendor/etc/vintf/manifest.xml", manifest("radio"))
        .file("vendor/etc/vintf/manifest/wifi.xml", manifest("wifi"))
        .file("odm/etc/vintf/manifest_n.xml", manifest("nfc"))
        .file(
            "odm/etc/vintf/manifest_w.xml",
            "<manifest><hal override='true'><name>radio</name></hal></manifest>",
        );
    for (sku, expected, complete) in
        [("", "wifi", false), ("n", "nfc radio wifi", true), ("w", "wifi", true)]
    {
        let read = files.clone().sku(sku).read().unwrap();
        let hals = read.facts.hals.value().unwrap();
        let names = hals.packages.iter().cloned().collect::<Vec<_>>().join(" ");
        assert_eq!((names.as_str(), hals.complete), (expected, complete), "{sku}");
    }
}

#[test]
fn a_file_list_without_links_proves_no_absence() {
    use conformance_audit::facts::files::FileList;

    let files = image(30, "").file("all_files.txt", "100\tsystem/bin/toybox\nsystem/app/A.apk\n");
    let list = |files: &Files| files.read().unwrap().facts.files.value().unwrap().clone();
    assert_eq!(list(&files), FileList::new(["/system/bin/toybox"], false));
    let cut = files.link("system/bin/ls", "toybox");
    assert_eq!(list(&cut), FileList::new(["/system/bin/toybox", "/system/bin/ls"], false));
    let with_links = cut.file("all_files.txt", "system/bin/toybox\nsystem/usr/keylayout/a.kl\n");
    assert_eq!(list(&with_links), FileList::new(["/system/bin/toybox", "/system/bin/ls"], true));
}

#[test]
fn encryption_is_known_where_every_fstab_agrees() {
    let cases: [(&[&str], _); 5] = [
        (&["wait,fileencryption=ice", "fileencryption=aes-256-xts"], ["encrypted", "file"]),
        (&["forceencrypt=footer"], ["encrypted", "block"]),
        (&["wait,check"], ["unsupported", "unknown"]),
        (&["encryptable=footer"], ["unknown", "unknown"]),
        (&["fileencryption=ice", "wait"], ["unknown", "unknown"]),
    ];
    for (flags, expected) in cases {
        let add = |files: Files, (index, flags): (usize, &&str)| {
            let fstab = format!("#/dev/a /data ext4 rw wait\n/dev/a /data f2fs rw {flags}\n");
            files.file(&format!("vendor/etc/fstab.{index}"), fstab)
        };
        let read = flags.iter().enumerate().fold(image(28, ""), add).read().unwrap();
        assert_eq!(["ro.crypto.state", "ro.crypto.type"].map(|it| read.property(it)), expected);
    }
}

#[test]
fn the_kernel_is_read_from_target_files() {
    let config = "# Linux/arm64 5.10.1 Kernel Configuration\nCONFIG_MODULES=y\n";
    let facts = image(31, "").file("META/kernel_configs.txt", config).read().unwrap().facts;
    assert_eq!(facts.kernel_version.value(), Some(&(5, 10)));
    assert_eq!(
        facts.kernel_config.value().unwrap().get("MODULES"),
        conformance_audit::facts::Lookup::Present("y")
    );
}

#[test]
fn the_manifest_gives_its_level_and_the_versions_of_hidl_hals() {
    let xml = "<manifest type='device' target-level='7'>
      <hal format='hidl'><name>a</name><version>2.1</version><fqname>@3.0::IA/default</fqname></hal>
      <hal format='aidl'><name>b</name><version>2</version></hal>
      <hal><name>c</name><version>1.0</version></hal>
      <hal override='true'><name>c</name></hal>
    </manifest>";
    let files = image(33, "").file("vendor/etc/vintf/manifest.xml", xml);
    let fragment = "<manifest><hal format='aidl'><name>d</name></hal></manifest>";
    let files = files.file("vendor/etc/vintf/manifest/d-service.software.xml", fragment);
    let manifest = files.read().unwrap().facts.manifest.value().unwrap().clone();
    assert_eq!(manifest.target_level, Some(7));
    assert_eq!(manifest.in_software, ["d".to_owned()].into());
    assert_eq!(manifest.hidl, [("a".to_owned(), 2), ("a".to_owned(), 3)].into());
}

#[test]
fn a_list_of_codecs_that_init_picks_gives_those_in_every_list() {
    let list = |codecs: &[&str]| {
        let codec = |kind| format!("<MediaCodec name='c2.acme.{kind}' type='video/{kind}'/>");
        format!(
            "<MediaCodecs><Decoders>{}</Decoders></MediaCodecs>",
            codecs.iter().map(codec).collect::<String>()
        )
    };
    let files = image(34, "")
        .file(
            "vendor/etc/init/media.rc",
            "on boot\n  setprop ro.media.xml_variant.codecs ${chip}\n",
        )
        .file("vendor/etc/media_codecs.xml", list(&["avc", "hevc"]))
        .file("vendor/etc/media_codecs_lite.xml", list(&["avc"]))
        .file("vendor/etc/media_codecs_extra.xml", "<Included/>");
    let codecs = files.read().unwrap().facts.codecs.value().unwrap().clone();
    assert!(codecs.codecs.iter().map(|it| &it.media_type).eq(["video/avc"]) && !codecs.complete);
}

#[test]
fn an_image_is_named_by_its_partitions_fingerprints() {
    let name = |files: Files| {
        let facts = files.read().unwrap().facts;
        conformance_audit::audit(&facts, &Default::default()).unwrap().device.fingerprint.unwrap()
    };
    let line = |product| {
        format!("ro.vendor.build.fingerprint=acme/{product}/a:12/S/7:user/release-keys\n")
    };
    let by_sku = image(31, "")
        .file("vendor/build.prop", "import /vendor/${ro.boot.kind}/sku.prop\n")
        .file("vendor/lte/sku.prop", line("lte"))
        .file("vendor/wifi/sku.prop", line("wifi"));
    assert_eq!(name(by_sku.clone().sku("lte")), "acme/lte/a:12/S/7:user/release-keys");
    assert_eq!(name(by_sku), "acme/*/a:12/S/7:user/release-keys");
}
