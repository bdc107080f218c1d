// SPDX-License-Identifier: Apache-2.0

use conformance_audit::facts::Lookup;

use super::image;

#[test]
fn an_effect_counts_if_every_skus_file_has_it() {
    let config = |names: &[&str]| {
        let effects =
            String::from_iter(names.iter().map(|name| format!("<effect name='{name}'/>")));
        format!("<audio_effects_conf><effects>{effects}</effects></audio_effects_conf>")
    };
    let files = image(34, "")
        .file("system/etc/audio_effects.xml", config(&[]))
        .file("vendor/etc/audio/sku_a/audio_effects.xml", config(&["equalizer", "visualizer"]))
        .file("vendor/etc/audio/sku_b/audio_effects.xml", config(&["equalizer"]));
    let facts = files.read().unwrap().facts;
    let effects = facts.audio_effects.value().unwrap();
    assert_eq!(Vec::from_iter(&effects.names), ["equalizer"]);
    assert!(!effects.complete);
}

#[test]
fn only_the_stores_that_apps_trust_are_listed() {
    let files = image(34, "")
        .file("system/etc/security/cacerts/0000000a.0", "")
        .file("system/apex/com.android.conscrypt/cacerts/0000000b.0", "")
        .file("system/etc/security/cacerts_google/0000000c.0", "");
    let facts = files.read().unwrap().facts;
    let roots = facts.root_certificates.value().unwrap();
    assert_eq!(
        [&roots.system, &roots.module].map(Vec::from_iter),
        [["0000000a.0"], ["0000000b.0"]]
    );
}

#[test]
fn the_ciphers_need_every_fstab() {
    let files = image(34, "").file("vendor/etc/fstab.a", "/dev/a /data f2fs ro fileencryption=");
    let facts = files.read().unwrap().facts;
    assert_eq!(facts.ciphers.value().unwrap().first().unwrap().contents, "aes-256-xts");
    let facts = files.file("all_files.txt", "vendor/etc/fstab.b\n").read().unwrap().facts;
    assert_eq!(facts.ciphers.value(), None);
}

#[test]
fn only_a_missing_media_script_leaves_the_performance_class_open() {
    let is_unset = |script: &str| {
        let files = image(34, "").file("all_files.txt", format!("vendor/etc/init/{script}\n"));
        let facts = files.read().unwrap().facts;
        let class = facts.properties.value().unwrap().get("ro.odm.build.media_performance_class");
        class == Lookup::Absent
    };
    let scripts = ["android.hardware.media.c2@1.2-service.rc", "init.qti.media.rc"];
    assert_eq!(scripts.map(is_unset), [true, false]);
}
