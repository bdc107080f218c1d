// SPDX-License-Identifier: Apache-2.0

//! Encryption of /data (CDD 9.9).

use super::integrity::unless_cts_skips;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "storage-encryption",
        title: "/data is encrypted",
        cites: &[
            cite(V6_0..=V7_1, &["9.9"]),
            cite(V8_0..=V8_1, &["9.9/C-1-1", "9.9/C-2-1"]),
            cite(V9..=V9, &["9.9/C-1-1", "9.9/C-1-2"]),
            cite(V10..=LATEST, &["9.9.2/C-0-1", "9.9.2/C-0-2"]),
        ],
        partial: true,
        cts: "android.security.cts.EncryptionTest#testEncryption",
        fix: "Add fileencryption= (before Android 7, forceencrypt=) to /data's line in the fstab.",
        check: encrypted,
        ..Rule::BASE
    },
    Rule {
        name: "file-based-encryption",
        title: "A device that launched on Android 10 or later encrypts by file",
        cites: &[cite(V10..=LATEST, &["9.9.2/C-0-3"])],
        partial: true,
        cts: "android.security.cts.EncryptionTest#testEncryption",
        fix: "Replace forceencrypt= with fileencryption= in /data's line in the fstab.",
        check: file_based,
        ..Rule::BASE
    },
];

/// From this launch level, nothing excuses a device.
const ALWAYS_FROM_API: u32 = 29;

fn encrypted(device: &Device) -> Check {
    let state = device.visible_property("ro.crypto.state")?;
    let outcome = must(state == "encrypted", state, "encrypted");
    if state == "encrypted" {
        return Ok(outcome);
    }
    let first = device.first_api_level()?;
    if first >= ALWAYS_FROM_API {
        return Ok(unless_cts_skips(device, outcome));
    }
    only_if(first >= 23, "the device launched before Android 6")?;
    only_if(device.kind != Television, "a television that launched before Android 10")?;
    // The duty starts at 50 MiB/s of AES, which the instructions assure and their lack leaves open.
    let has_aes = device.fact(&device.facts.cpu).is_ok_and(|cpu| cpu.features.contains("aes"));
    let launch_is_known = device.facts.property("ro.product.first_api_level").is_some();
    Ok(outcome
        .warn_if(!has_aes, "exempt if AES runs at 50 MiB/s or less")
        .warn_if(!launch_is_known, "exempt if it launched on an earlier release")
        .warn_if(device.release < V9 && device.is_low_ram()?, "a low-RAM device may be exempt"))
}

fn file_based(device: &Device) -> Check {
    only_if(device.first_api_level()? >= ALWAYS_FROM_API, "the device launched before Android 10")?;
    only_if(device.visible_property("ro.crypto.state")? == "encrypted", "/data is not encrypted")?;
    let kind = device.visible_property("ro.crypto.type")?;
    let outcome = unless_cts_skips(device, must(matches!(kind, "file" | "managed"), kind, "file"));
    // 14 also allows block encryption for each user, which CTS does not.
    Ok(if device.release > V12 && kind == "block" { outcome.by(Cts) } else { outcome })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::testing::Sample;

    fn launched(level: &str, state: &str) -> Sample {
        Sample::of(V11)
            .property("ro.product.first_api_level", level)
            .property("ro.crypto.state", state)
    }

    #[test]
    fn an_unencrypted_device_fails_only_without_an_exemption() {
        let verdict = |sample: Sample| sample.verdict("storage-encryption");
        let plain = |level| launched(level, "unencrypted");
        let with_aes = |level| plain(level).output(Kind::CpuInfo, "Features\t: fp aes\n");
        assert_eq!(["22", "28", "29"].map(plain).map(verdict), [NotApplicable, Warn, Fail]);
        assert_eq!(["22", "23"].map(with_aes).map(verdict), [NotApplicable, Fail]);
        assert_eq!(
            ["28", "29"].map(|level| verdict(with_aes(level).kind(Television))),
            [NotApplicable, Fail]
        );
        assert_eq!([launched("29", "encrypted"), launched("29", "")].map(verdict), [Pass, Unknown]);
    }

    #[test]
    fn full_disk_encryption_ends_with_a_launch_on_10() {
        let verdict = |level, kind| {
            launched(level, "encrypted")
                .property("ro.crypto.type", kind)
                .verdict("file-based-encryption")
        };
        assert_eq!(
            ["file", "managed", "block", ""].map(|kind| verdict("29", kind)),
            [Pass, Pass, Fail, Unknown]
        );
        assert_eq!(verdict("28", "block"), NotApplicable);
    }
}
