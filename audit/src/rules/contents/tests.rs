// SPDX-License-Identifier: Apache-2.0

use super::NDK_LIBRARIES;
use crate::Release::*;
use crate::Verdict::*;
use crate::evidence::Kind;
use crate::facts::Fact;
use crate::facts::apps::{PowerProfiles, PrivilegedApps, Unlisted};
use crate::facts::contents::{EFFECTS, Exports};
use crate::rules::samples::{verdicts, words};
use crate::testing::Sample;

#[test]
fn the_public_libraries_are_aosps() {
    let aosp = format!("# libold.so\n{} nopreload\n", NDK_LIBRARIES.replace(' ', "\n"));
    let listing = |release, text: &str| Sample::of(release).output(Kind::PublicLibraries, text);
    let samples = [
        listing(V14, &format!("{aosp}libclang_rt.hwasan-aarch64-android.so 64 nopreload")),
        listing(V14, &format!("{aosp}libgui.so")),
        listing(V17, &format!("{aosp}libgui.so")),
        listing(V14, &aosp.replace("libvulkan.so\n", "")),
        listing(V14, &aosp.replace("libvulkan.so\n", "libvulkan.so 32\n")),
    ];
    assert_eq!(verdicts("public-libraries", samples), [Pass, Fail, Warn, Fail, Unknown]);
}

#[test]
fn a_lost_function_fails_even_beside_an_unread_library() {
    let exporting = |missing: [Option<&'static str>; 2]| {
        Sample::of(V14).edit(move |facts| {
            let paths = ["/system/lib/libEGL.so", "/system/lib64/libGLESv3.so"].into_iter();
            let libraries = paths.zip(missing).map(|(path, missing)| Exports {
                path: path.to_owned(),
                missing: missing.map(words),
            });
            facts.exports = Fact::known(libraries.collect(), "libraries");
        })
    };
    let samples = [[Some(""), Some("")], [None, Some("glFlush")], [None, Some("")]].map(exporting);
    assert_eq!(samples[0].verdict("vulkan-symbols"), Unknown);
    assert_eq!(verdicts("gles-symbols", samples), [Pass, Fail, Unknown]);
}

#[test]
fn effects_are_found_by_their_type() {
    let loaded = |count| {
        let types = EFFECTS.iter().take(count).map(|(_, uuid)| format!("    TYPE: {uuid}\n"));
        let types = String::from_iter(types);
        let dump = format!("Libraries loaded:\n Library bundle\n{types}Libraries NOT loaded:\n");
        Sample::of(V14).declaring("hardware.audio.output").output(Kind::AudioFlinger, dump)
    };
    assert_eq!(verdicts("audio-effects", [4, 3, 0].map(loaded)), [Pass, Fail, Unknown]);
}

#[test]
fn the_placeholder_warns_once_every_overlay_was_read() {
    let with = |measured: Option<&'static str>, gap: Option<&'static str>| {
        Sample::of(V14).edit(move |facts| {
            let (measured, gap) = (measured.map(String::from), gap.map(String::from));
            facts.power_profiles = Fact::known(PowerProfiles { measured, gap }, "APKs");
        })
    };
    let samples = [with(Some("a.apk"), Some("gap")), with(None, Some("gap")), with(None, None)];
    assert_eq!(verdicts("power-profile", samples), [Pass, Unknown, Warn]);
}

#[test]
fn an_unlisted_permission_names_its_app() {
    let with = |count: usize, gap: Option<&'static str>| {
        Sample::of(V14).edit(move |facts| {
            let app = Unlisted {
                package: "com.acme.care".into(),
                partition: "product".into(),
                permissions: words("android.permission.REBOOT"),
            };
            let (gap, unlisted) = (gap.map(String::from), vec![app; count]);
            facts.privileged_apps =
                Fact::known(PrivilegedApps { checked: 9, gap, unlisted }, "APKs");
        })
    };
    let booted = |mode| {
        Sample::of(V14)
            .property("sys.boot_completed", "1")
            .property("ro.control_privapp_permissions", mode)
    };
    let rule = "privileged-apps-allowlisted";
    let samples =
        [with(0, None), with(0, Some("a")), with(1, Some("a")), booted("enforce"), booted("log")];
    assert_eq!(
        samples[2].finding(rule).observed,
        "not in the allowlist: com.acme.care on product (android.permission.REBOOT)"
    );
    assert_eq!(verdicts(rule, samples), [Pass, Unknown, Fail, Pass, Unknown]);
}

#[test]
fn an_added_root_is_a_warn_where_the_store_is_known() {
    let store = |release, names: &str| Sample::of(release).output(Kind::RootCertificates, names);
    let updated = store(V14, "/apex/com.android.conscrypt/cacerts/0000cafe.0\n");
    let samples = [
        store(V13, "01419da9.0\n"),
        store(V14, "ls: /apex/com.android.conscrypt/cacerts: No such file\n01419da9.0\n"),
        store(V14, "/apex/com.android.conscrypt/cacerts:\n01419da9.0\n"),
        updated.clone(),
        updated.predicted(),
        store(V14, "01419da9.0  01419da9.1\n"),
        store(V16, "01419da9.0\n0000cafe.0\n"),
    ];
    assert_eq!(
        verdicts("root-certificates", samples),
        [Pass, Unknown, Pass, Unknown, Warn, Warn, Unknown]
    );
}

#[test]
fn ciphers_are_judged_where_every_fstab_agrees() {
    let fstabs = |options: &[&str]| {
        let lines = options.iter().map(|it| format!("/dev/a /data f2fs noatime wait,{it}\n"));
        Sample::of(V14).output(Kind::Fstab, String::from_iter(lines))
    };
    let adiantum = |features| {
        fstabs(&["fileencryption=adiantum"])
            .output(Kind::CpuInfo, format!("Features: {features}\n"))
    };
    let samples = [
        fstabs(&["fileencryption=::inlinecrypt_optimized,metadata_encryption=:wrappedkey_v0"]),
        fstabs(&["fileencryption=aes-256-xts:aes-256-heh"]),
        fstabs(&["fileencryption=aes-256-xts:aes-256-heh", "fileencryption=software"]),
        fstabs(&["fileencryption=ice"]),
        fstabs(&["fileencryption=aes-256-xts,metadata_encryption=adiantum"]),
        adiantum("neon"),
        adiantum("neon aes"),
        fstabs(&["fileencryption=aes-256-cts:aes-256-xts"]),
        fstabs(&["fileencryption=software", "check"]),
    ];
    let expected = [Pass, Fail, Unknown, Unknown, Unknown, Pass, Fail, Fail, Unknown];
    assert_eq!(verdicts("storage-ciphers", samples), expected);
}
