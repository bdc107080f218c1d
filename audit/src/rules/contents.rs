// SPDX-License-Identifier: Apache-2.0

//! What the partitions' files must say: libraries, effects, allowlists, certificates and ciphers.

#[cfg(test)]
mod tests;

use super::demands::failing;
use super::prelude::*;
use crate::facts::contents::{Ciphers, EFFECTS};

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "public-libraries",
        title: "Apps can load the NDK's libraries, and no other of the platform's",
        cites: &[cite(V12..=LATEST, &["3.3.1/C-0-7", "3.3.1/C-0-9", "3.3.1/C-0-10"])],
        partial: true,
        cts: "android.jni.cts.JniStaticTest#test_linker_namespaces",
        fix: "Restore AOSP's /system/etc/public.libraries.txt. List your own libraries in the vendor's file, or in public.libraries-COMPANY.txt.",
        check: public_libraries,
        ..Rule::BASE
    },
    Rule {
        name: "gles-symbols",
        title: "The EGL and OpenGL ES libraries export the NDK's functions",
        cites: &[cite(V12..=LATEST, &["3.3.1/C-0-8", "3.3.1/C-0-11", "7.1.4.1/C-3-1"])],
        partial: true,
        cts: "",
        fix: "Ship AOSP's loaders from frameworks/native/opengl unchanged. A driver belongs in the vendor's egl folder.",
        check: |device| exports(device, "GL"),
        ..Rule::BASE
    },
    Rule {
        name: "vulkan-symbols",
        title: "libvulkan.so exports the NDK's functions",
        cites: &[cite(V12..=LATEST, &["3.3.1/C-0-12"])],
        partial: true,
        cts: "",
        fix: "Ship AOSP's loader from frameworks/native/vulkan unchanged.",
        check: |device| exports(device, "vulkan"),
        ..Rule::BASE
    },
    Rule {
        name: "audio-effects",
        title: "A device with audio output has the four standard effects",
        cites: &[cite(V12..=LATEST, &["5.5.2/C-1-1", "5.5.2/C-1-2", "5.5.2/C-1-3"])],
        partial: true,
        cts: "",
        fix: "Keep AOSP's equalizer, loudness_enhancer, visualizer and dynamics_processing in audio_effects.xml.",
        check: audio_effects,
        ..Rule::BASE
    },
    Rule {
        name: "power-profile",
        title: "The power profile is the device's own",
        cites: &[cite(V12..=LATEST, &["8.4/H-0-1", "8.4/T-0-1", "8.4/W-0-1", "8.4/A-0-1"])],
        partial: true,
        cts: "",
        fix: "Overlay the framework's res/xml/power_profile.xml with measured values.",
        check: power_profile,
        ..Rule::BASE
    },
    Rule {
        name: "privileged-apps-allowlisted",
        title: "Every privileged app's permissions are in its partition's allowlist",
        cites: &[cite(V12..=LATEST, &["9.1/C-0-2"])],
        partial: true,
        cts: "android.permission2.cts.PrivappPermissionsTest#testPrivappPermissionsEnforcement",
        fix: "Add a permission or deny-permission element for each to a privapp-permissions file in that partition's etc/permissions. Otherwise an enforcing build cannot boot.",
        check: privileged_apps,
        ..Rule::BASE
    },
    Rule {
        name: "root-certificates",
        title: "The system trusts no root certificate that AOSP does not",
        cites: &[cite(V12..=LATEST, &["9.8.4/C-0-1"])],
        partial: true,
        cts: "android.security.cts.CertificateTest#testNoAddedCertificates",
        fix: "Remove the added certificates from /system/etc/security/cacerts.",
        check: root_certificates,
        ..Rule::BASE
    },
    Rule {
        name: "storage-ciphers",
        title: "/data is encrypted with permitted ciphers",
        cites: &[
            cite(V12..=V12, &["9.9.3/C-1-5", "9.9.3/C-1-6", "9.9.3/C-1-12"]),
            cite(
                V13..=LATEST,
                &["9.9.3.1/C-1-5", "9.9.3.1/C-1-6", "9.9.3.1/C-1-11", "9.9.3.1/C-1-12"],
            ),
        ],
        partial: true,
        cts: "",
        fix: "Set fileencryption=aes-256-xts:aes-256-cts in the fstab. Adiantum is only for processors without AES instructions.",
        check: ciphers,
        ..Rule::BASE
    },
];

/// The first few of many.
fn some_of<T: ToString>(items: &[T]) -> String {
    const SHOWN: usize = 8;
    let shown = list(items.iter().take(SHOWN).map(T::to_string));
    match items.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// The libraries that 3.3.1 names.
const NDK_LIBRARIES: &str = "libaaudio.so libamidi.so libandroid.so libc.so libcamera2ndk.so \
    libdl.so libEGL.so libGLESv1_CM.so libGLESv2.so libGLESv3.so libicui18n.so libicuuc.so \
    libjnigraphics.so liblog.so libm.so libmediandk.so libneuralnetworks.so libOpenMAXAL.so \
    libOpenSLES.so libRS.so libstdc++.so libvulkan.so libz.so";

/// What else AOSP lists in Android 12 to 16, beside the sanitizers' runtimes.
const OTHER_PUBLIC_LIBRARIES: &str = "libbinder_ndk.so libicu.so libnativehelper.so \
    libnativewindow.so libsync.so libwebviewchromium_plat_support.so";

fn public_libraries(device: &Device) -> Check {
    let listed = device.fact(&device.facts.public_libraries)?;
    let expected = "AOSP's list in /system/etc/public.libraries.txt";
    let is_aosps = |name: &str| {
        let mut known = NDK_LIBRARIES.split(' ').chain(OTHER_PUBLIC_LIBRARIES.split(' '));
        known.any(|it| name.split(' ').next() == Some(it)) || name.starts_with("libclang_rt.")
    };
    let added = Vec::from_iter(listed.names.iter().filter(|name| !is_aosps(name)));
    if !added.is_empty() {
        return Ok(must(false, format!("also lists {}", some_of(&added)), expected)
            .citing(&["3.3.1/C-0-9", "3.3.1/C-0-10"])
            .warn_if(device.release > V16, "this release may have added to the list"));
    }
    if !listed.complete {
        return Err(unknown("the list of public libraries may be cut off"));
    }
    let missing = Vec::from_iter(NDK_LIBRARIES.split(' ').filter(|it| !listed.names.contains(*it)));
    if missing.is_empty() {
        return Ok(pass(format!("{} libraries, all AOSP's", listed.names.len()), expected));
    }
    let has_one_width =
        |name: &&str| ["32", "64"].iter().any(|it| listed.names.contains(&format!("{name} {it}")));
    if missing.iter().all(has_one_width) {
        return Err(unknown(format!("{} is listed for some ABIs only", some_of(&missing))));
    }
    // AOSP's list for watches leaves some out.
    Ok(must(false, format!("lacks {}", some_of(&missing)), expected)
        .citing(&["3.3.1/C-0-7"])
        .warn_if(device.kind == Watch || device.release > V16, "AOSP's own list may lack it"))
}

/// Only removal is checked: AOSP itself exports more than the NDK.
fn exports(device: &Device, word: &str) -> Check {
    let libraries = device.fact(&device.facts.exports)?.iter().filter(|it| it.path.contains(word));
    let libraries = Vec::from_iter(libraries);
    if libraries.is_empty() {
        return Err(unknown("the input lacks the libraries"));
    }
    let short = failing(&libraries, |library| match &library.missing {
        Some(missing) => Ok(missing.is_empty()),
        None => Err(unknown(format!("the input holds no readable {}", library.path))),
    })?;
    let observed = match short.is_empty() {
        true => format!("all are in {}", list(libraries.iter().map(|library| &library.path))),
        false => list(short.iter().map(|library| {
            let missing = library.missing.as_deref().unwrap_or_default();
            format!("{} lacks {}", library.path, some_of(missing))
        })),
    };
    Ok(must(short.is_empty(), observed, "every function of the release's NDK"))
}

fn audio_effects(device: &Device) -> Check {
    device.only_with("android.hardware.audio.output")?;
    let effects = device.fact(&device.facts.audio_effects)?;
    let names = EFFECTS.map(|(name, _)| name);
    let missing = Vec::from_iter(names.into_iter().filter(|name| !effects.names.contains(*name)));
    if missing.is_empty() {
        return Ok(pass("present", list(names)));
    }
    if !effects.complete {
        let missing = list(missing);
        return Err(unknown(format!("{missing}: needs a whole `dumpsys media.audio_flinger`")));
    }
    Ok(must(false, format!("no {}", list(missing)), list(names)))
}

/// A maker's own partition can hold one more overlay, so the placeholder is short of proof.
fn power_profile(device: &Device) -> Check {
    let profiles = device.fact(&device.facts.power_profiles)?;
    let expected = "a power_profile.xml with the device's own values";
    match (&profiles.measured, &profiles.gap) {
        (Some(path), _) => Ok(pass(format!("in {path}"), expected)),
        (None, Some(gap)) => Err(unknown(gap)),
        (None, None) => Ok(warn("only AOSP's placeholder values", expected)),
    }
}

fn privileged_apps(device: &Device) -> Check {
    let expected = "each requested privileged permission granted or denied by the allowlist";
    let shows = |name, value| device.facts.property(name) == Some(value);
    if shows("sys.boot_completed", "1") && shows("ro.control_privapp_permissions", "enforce") {
        device.property("ro.control_privapp_permissions")?;
        return Ok(pass("the device booted while enforcing the allowlists", expected));
    }
    let apps = device.fact(&device.facts.privileged_apps)?;
    let unlisted = Vec::from_iter(apps.unlisted.iter().map(|app| {
        format!("{} on {} ({})", app.package, app.partition, some_of(&app.permissions))
    }));
    match (&unlisted[..], &apps.gap) {
        ([], None) => Ok(pass(format!("all {} apps are covered", apps.checked), expected)),
        ([], Some(gap)) => Err(unknown(format!("{} apps are covered, but {gap}", apps.checked))),
        _ => Ok(must(false, format!("not in the allowlist: {}", some_of(&unlisted)), expected)),
    }
}

/// The store changes within a release, so a name that no known build has is short of proof.
fn root_certificates(device: &Device) -> Check {
    let known = include_str!("contents/roots.txt").lines().filter(|line| !line.starts_with('#'));
    let known = Vec::from_iter(known.flat_map(str::split_whitespace));
    let store = device.fact(&device.facts.root_certificates)?;
    let names = Vec::from_iter(store.system.union(&store.module));
    let added = Vec::from_iter(names.iter().filter(|name| !known.contains(&name.as_str())));
    let expected = "only the subjects in AOSP's stores of Android 11 to 15";
    if added.is_empty() {
        if !store.complete {
            return Err(unknown("the list of root certificates may be cut off"));
        }
        if device.release >= V14 && store.module.is_empty() {
            return Err(unknown("the input lacks the Conscrypt module's store, which apps trust"));
        }
        return Ok(pass(format!("{} certificates, all of known subjects", names.len()), expected));
    }
    if !device.is_prediction() && added.iter().all(|name| !store.system.contains(**name)) {
        return Err(unknown(format!("{} may have come with a module update", some_of(&added))));
    }
    if device.release > V15 {
        return Err(unknown(format!("{} may have come with this release", some_of(&added))));
    }
    Ok(warn(format!("also trusts {}, unless a later patch added it", some_of(&added)), expected))
}

/// Scripts pick one fstab at boot, so all of them must come to the same.
fn ciphers(device: &Device) -> Check {
    only_if(device.first_api_level()? >= 29, "the device launched before Android 10")?;
    let all = device.fact(&device.facts.ciphers)?;
    let broken = all.iter().map(|ciphers| is_permitted(device, ciphers).map(|it| !it));
    let broken = broken.collect::<Result<Vec<bool>, Stop>>()?;
    if broken.contains(&true) && broken.contains(&false) {
        return Err(unknown("only some of the fstab files have permitted ciphers"));
    }
    let observed = list(all.iter().map(|it| {
        let metadata = it.metadata.as_ref().map(|cipher| format!(" (metadata: {cipher})"));
        format!("{}:{}{}", it.contents, it.names, metadata.unwrap_or_default())
    }));
    let expected = "AES-256-XTS with AES-256-CTS or -HCTR2, or Adiantum without AES instructions";
    Ok(must(!broken.contains(&true), observed, expected))
}

fn is_permitted(device: &Device, ciphers: &Ciphers) -> Result<bool, Stop> {
    let is_for_names = |cipher: &str| matches!(cipher, "aes-256-cts" | "aes-256-hctr2");
    if matches!(&*ciphers.names, "aes-256-heh" | "aes-256-xts") || is_for_names(&ciphers.contents) {
        return Ok(false);
    }
    let mut has_adiantum = false;
    for cipher in [&ciphers.contents, &ciphers.names].into_iter().chain(&ciphers.metadata) {
        match cipher.as_str() {
            "aes-256-xts" | "aes-256-cts" | "aes-256-hctr2" => {}
            "adiantum" => has_adiantum = true,
            other => return Err(unknown(format!("the mode \"{other}\" is the vendor's own"))),
        }
    }
    Ok(!has_adiantum || !device.fact(&device.facts.cpu)?.features.contains("aes"))
}
