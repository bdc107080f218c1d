// SPDX-License-Identifier: Apache-2.0

//! The build fingerprint (CDD 3.2.2).

use super::parameters::BUILD_PARAMETERS;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "build-fingerprint",
        title: "The fingerprint is well formed and agrees with the build's own fields",
        cites: BUILD_PARAMETERS,
        partial: true,
        cts: "android.os.cts.BuildVersionTest#testBuildFingerprint",
        fix: "Remove the BUILD_FINGERPRINT override, so that the build derives it from its fields.",
        check: fingerprint,
        ..Rule::BASE
    },
    Rule {
        name: "build-release-keys",
        title: "The build is signed with release keys",
        // The definition permits dev-keys and test-keys.
        cites: &[cite(V4_2..=LATEST, &["3.2.2"]).by(Cts)],
        partial: true,
        cts: "android.os.cts.BuildVersionTest#testBuildFingerprint",
        fix: "Sign the build with your own keys (sign_target_files_apks), which tags it release-keys.",
        check: release_keys,
        ..Rule::BASE
    },
];

const TEMPLATE: &str = "brand/product/device:release/id/incremental:type/tags";

/// The template's fields in order, each with its property.
const FIELDS: [(&str, &str); 8] = [
    ("brand", "ro.product.brand"),
    ("product", "ro.product.name"),
    ("device", "ro.product.device"),
    ("release", "ro.build.version.release"),
    ("id", "ro.build.id"),
    ("incremental", "ro.build.version.incremental"),
    ("type", "ro.build.type"),
    ("tags", "ro.build.tags"),
];

fn split(fingerprint: &str) -> Option<[&str; 8]> {
    let parts: Vec<&str> = fingerprint.splitn(7, '/').collect();
    let [brand, product, device, id, incremental, tags] = parts[..] else { return None };
    let ((device, release), (incremental, kind)) =
        (device.split_once(':')?, incremental.rsplit_once(':')?);
    Some([brand, product, device, release, id, incremental, kind, tags])
}

/// The fingerprint may stand any character in for a space of the field.
fn agrees(part: &str, field: &str) -> bool {
    part.chars().count() == field.chars().count()
        && part.chars().zip(field.chars()).all(|(a, b)| a == b || b.is_whitespace())
}

fn fingerprint(device: &Device) -> Check {
    let text = device.visible_property("ro.build.fingerprint")?;
    let expected = format!("{TEMPLATE} in ASCII without spaces, each as in the build's fields");
    let Some(parts) = split(text) else {
        return Ok(must(false, format!("{text} does not follow the template"), expected));
    };
    let (mut faults, mut tolerated, mut unseen) = (Vec::new(), Vec::new(), None);
    for (part, (name, property)) in parts.into_iter().zip(FIELDS) {
        if part.is_empty() {
            faults.push(format!("{name} is empty"));
            continue;
        }
        let field = device.visible_property(property);
        // Such a character in the field itself is build-constants' to report.
        let is_inherited =
            field == Ok(part) && matches!(name, "brand" | "product" | "device" | "id");
        if !part.chars().all(|character| character.is_ascii_graphic()) && !is_inherited {
            faults.push(format!("{name} has a space or a character outside ASCII"));
        }
        match field {
            Ok(field) if agrees(part, field) => {}
            Ok(_) if name == "release" && names_a_preview(device, part) => {}
            // CTS does not compare the incremental.
            Ok(field) if name == "incremental" => tolerated.push(differs(name, part, field)),
            Ok(field) => faults.push(differs(name, part, field)),
            // CTS compares neither, and old CTS results do not record them.
            Err(_) if matches!(name, "incremental" | "tags") => {}
            Err(stop) => unseen = Some(stop),
        }
    }
    if !faults.is_empty() {
        return Ok(must(false, [faults, tolerated].concat().join("; "), expected));
    }
    match (unseen, tolerated.pop()) {
        (_, Some(difference)) => Ok(warn(format!("{difference} (CTS accepts this)"), expected)),
        (Some(stop), None) => Err(stop),
        (None, None) => Ok(pass(text, expected)),
    }
}

fn differs(name: &str, part: &str, field: &str) -> String {
    format!("{name} is {part} in the fingerprint but {field} in the build")
}

fn names_a_preview(device: &Device, release: &str) -> bool {
    let names = ["ro.build.version.release_or_codename", "ro.build.version.codename"];
    release != "REL" && names.iter().any(|name| device.facts.property(name) == Some(release))
}

fn release_keys(device: &Device) -> Check {
    let fingerprint = device.visible_property("ro.build.fingerprint").ok().and_then(split);
    let tags = device
        .visible_property("ro.build.tags")
        .or_else(|stop| fingerprint.map(|[.., tags]| tags).ok_or(stop))?;
    let is_debug = device
        .is_debug_build()
        .or_else(|stop| fingerprint.map(|[.., kind, _]| kind != "user").ok_or(stop))?;
    let outcome = must(tags.split(',').any(|tag| tag == "release-keys"), tags, "release-keys");
    Ok(outcome
        .warn_if(is_debug, "normal on a debug build")
        .warn_if(fingerprint.is_some_and(|[.., own]| own != tags), "see build-fingerprint")
        .warn_if(device.release < V5_0, "CTS is known to test this from Android 5"))
}

#[cfg(test)]
mod tests {
    use crate::Authority::Cts;
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::testing::Sample;

    const RULE: &str = "build-fingerprint";

    fn build(fingerprint: &str) -> Sample {
        let values = ["acme", "one", "A1", "5.1.1", "LMY48B", "X1", "user", "release-keys"];
        let sample = Sample::of(V5_1).property("ro.build.fingerprint", fingerprint);
        super::FIELDS
            .iter()
            .zip(values)
            .fold(sample, |s, ((_, name), value)| s.property(name, value))
    }

    fn good() -> Sample {
        build("acme/one/A1:5.1.1/LMY48B/X1:user/release-keys")
    }

    #[test]
    fn each_field_must_agree_but_the_incremental_only_should() {
        assert_eq!(good().verdict(RULE), Pass);
        for (name, property) in super::FIELDS {
            let finding = good().property(property, "other").finding(RULE);
            assert_eq!(finding.verdict, if name == "incremental" { Warn } else { Fail }, "{name}");
            assert!(finding.observed.starts_with(name));
        }
    }

    #[test]
    fn a_malformed_fingerprint_fails() {
        for text in [
            "acme/one/A1:5.1.1/LMY48B/:user/release-keys",
            "acme/one/A1:5.1.1/LMY48B/X 1:user/release-keys",
            "acme/one/A1/5.1.1/LMY48B/X1:user/release-keys",
            "unknown",
        ] {
            assert_eq!(build(text).verdict(RULE), Fail, "{text}");
        }
    }

    #[test]
    fn a_space_in_a_name_fails_one_rule() {
        let sample = build("ac me/one/A1:5.1.1/LMY48B/X1:user/release-keys")
            .property("ro.product.brand", "ac me");
        assert_eq!([sample.verdict(RULE), sample.verdict("build-constants")], [Pass, Fail]);
    }

    #[test]
    fn an_unseen_field_is_no_pass() {
        assert_eq!(good().property("ro.build.id", "").verdict(RULE), Unknown);
    }

    #[test]
    fn a_preview_has_its_codename_for_a_release() {
        let preview = build("acme/one/A1:M/LMY48B/X1:user/release-keys");
        assert_eq!(preview.clone().verdict(RULE), Fail);
        assert_eq!(preview.property("ro.build.version.codename", "M").verdict(RULE), Pass);
    }

    #[test]
    fn test_keys_fail_only_a_user_build() {
        let tagged = |tags| Sample::of(V11).property("ro.build.tags", tags);
        assert_eq!(tagged("ota,release-keys").verdict("build-release-keys"), Pass);
        assert_eq!(tagged("test-keys").verdict("build-release-keys"), Fail);
        let debug = tagged("test-keys").property("ro.build.type", "userdebug");
        assert_eq!(debug.verdict("build-release-keys"), Warn);
        assert_eq!(Sample::of(V11).verdict("build-release-keys"), Unknown);
        let alone =
            Sample::unread(V5_1).property("ro.build.fingerprint", "a/b/c:5.1/D/1:user/test-keys");
        assert_eq!(alone.verdict("build-release-keys"), Fail);
    }

    #[test]
    fn dev_keys_fail_on_the_word_of_cts() {
        let finding =
            Sample::of(V14).property("ro.build.tags", "dev-keys").finding("build-release-keys");
        assert_eq!((finding.verdict, finding.authority), (Fail, Cts));
        assert_eq!(finding.requirements, ["3.2.2"]);
    }
}
