// SPDX-License-Identifier: Apache-2.0

//! scripts/build-test-apex makes the payloads.

use std::io::{Cursor, Write};

use conformance_audit::facts::Lookup;
use proptest::prelude::*;
use zip::CompressionMethod;
use zip::write::SimpleFileOptions;

use super::image;
use crate::input::testing::{Files, Read, seeded};

const EXT4: &[u8] = include_bytes!("data/ext4.img");
const EROFS: &[u8] = include_bytes!("data/erofs.img");

fn apex(name: &str, payload: &[u8]) -> Vec<u8> {
    let manifest = [&[0x0a, name.len() as u8], name.as_bytes(), &[0x10, 1]].concat();
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in [("apex_manifest.pb", &manifest[..]), ("apex_payload.img", payload)] {
        zip.start_file(name, stored).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn compressed(apex: Vec<u8>) -> Vec<u8> {
    Files::default().file("original_apex", apex).zipped()
}

fn with_vendor_apex(bytes: Vec<u8>) -> Read {
    image(34, "").file("vendor/apex/uwb.apex", bytes).read().unwrap()
}

fn is_open(read: &Read, feature: &str) -> bool {
    matches!(read.facts.features.value().unwrap().get(feature), Lookup::Unknown(_))
}

#[test]
fn every_form_gives_its_features_hals_and_apps() {
    for payload in [EXT4, EROFS] {
        let plain = apex("com.acme.uwb", payload);
        for read in [plain.clone(), compressed(plain)].map(with_vendor_apex) {
            assert_eq!(read.notes, [""; 0]);
            assert_eq!(read.feature("android.hardware.uwb"), "0");
            assert!(!is_open(&read, "android.hardware.nfc"));
            assert!(read.facts.hals.value().unwrap().packages.contains("android.hardware.uwb"));
            let handled = &read.facts.handlers.value().unwrap().handled;
            assert_eq!(handled.get("HOME_SETTINGS"), Lookup::Present(&true));
        }
    }
}

#[test]
fn the_software_codecs_are_those_that_this_release_enables() {
    let module = compressed(apex("com.android.media.swcodec", EXT4));
    let files = image(34, "").file("system/apex/com.google.android.media.swcodec.capex", module);
    let facts = files.read().unwrap().facts;
    let names = facts.codecs.value().unwrap().codecs.iter().map(|codec| &codec.name);
    assert_eq!(Vec::from_iter(names), ["c2.android.vp8.decoder"]);
}

#[test]
fn an_apex_that_cannot_be_read_leaves_its_features_open() {
    let whole = apex("com.acme.uwb", EXT4);
    let mut vast = EXT4.to_vec();
    vast[1024 + 7] = 0xff;
    for (bytes, why) in [
        (apex("com.acme.uwb", &vast), "its ext4 superblock is damaged"),
        (whole[..whole.len() / 2].to_vec(), "it is no zip, or cut off"),
        (apex("com.acme.uwb", &[0; 4096]), "its payload is neither ext4 nor EROFS"),
        (compressed(compressed(whole)), "it has no apex_payload.img"),
    ] {
        let read = with_vendor_apex(bytes);
        let start = format!("/vendor/apex/uwb.apex was not read: {why}");
        assert!(read.notes[0].starts_with(&start), "{:?}", read.notes);
        assert!(is_open(&read, "android.hardware.uwb"));
    }
}

#[test]
fn of_two_forms_of_one_apex_neither_counts() {
    let form = || apex("com.acme.uwb", EROFS);
    let files = image(34, "").file("vendor/apex/a.apex", form()).file("vendor/apex/b.apex", form());
    assert!(is_open(&files.read().unwrap(), "android.hardware.uwb"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_damaged_payload_never_ends_the_audit(
        is_ext4: bool,
        changes in prop::collection::vec((1024..12_288_usize, any::<u8>()), 1..40),
    ) {
        let mut payload = if is_ext4 { EXT4 } else { EROFS }.to_vec();
        let length = payload.len();
        changes.into_iter().for_each(|(place, byte)| payload[place % length] = byte);
        let read = with_vendor_apex(apex("com.acme.uwb", &payload));
        prop_assert_eq!(read.property("ro.build.version.sdk"), "34");
    }
}
