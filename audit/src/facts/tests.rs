// SPDX-License-Identifier: Apache-2.0

//! No evidence, however damaged, makes a parser or a rule panic.

use proptest::prelude::*;

use super::*;
use crate::evidence::Item;
use crate::testing::sensors::{SensorDump, every};
use crate::testing::{seeded, timestats};
use crate::{Options, Release, Report, audit, capture};

/// A little of every format. Each parser skips the others' lines.
fn all_formats() -> String {
    let sensors = SensorDump::running(20.0, &every(20.0, 9)).registration(
        "09:00:00 + 0x00000001",
        "a",
        20_000,
    );
    let frames: String =
        (1..40).map(|n| format!("{0}\t{1}\t{0}\n", n * 16_000_000, n * 16_000_000 + 9)).collect();
    let renders: String =
        (1..40).map(|n| format!("0,{},{},5,\n", n * 16_000_000, n * 16_000_000 + 9)).collect();
    format!(
        "[dalvik.vm.heapsize]: [256m]\n[ro.build.fingerprint]: [a/b/c:12/D/1:user/release-keys]\n\
         [ro.odm.build.media_performance_class]: [31]\n[ro.product.first_api_level]: [30]\n\
         [ro.sf.lcd_density]: [420]\n[sys.z]: [1]\nfeature:android.hardware.sensor.hifi_sensors=1\n\
         DisplayDeviceInfo{{\"a\": 1080 x 2400, [{{id=1, width=1080, height=2400}}], mSupportedHdrTypes=[2], \
         density 420, 400.0 x 400.0 dpi, state ON, FLAG_DEFAULT_DISPLAY}}\n\
         mOverrideDisplayInfo=DisplayInfo{{\"a\", real 1080 x 2400, smallest app 1080 x 900, density 420 }}\n\
         Physical size: 720x1280\nMemTotal: 2000000 kB\n/data 4.0G 1G 3G 4096\n/dev/a 900 1 1 1% /data\n\
         /dev/a on /storage/emulated type fuse (rw)\nLinux version 5.10.1\nCONFIG_ARM64=y\nEnforcing\n\
         avc: denied scontext=u:r:a:s0 permissive=1\nFeatures\t: aes\n{}{}16666666\n{frames}\
         Flags,IntendedVsync,FrameCompleted,DequeueBufferDuration,\n{renders}",
        sensors.text(),
        timestats(5, 900, 1, 15_000),
    )
}

/// What breaks arithmetic and slicing.
const POISON: &[&str] = &[
    "",
    "0",
    "-1",
    "0.0",
    "é",
    "\n",
    "\r",
    "]: [",
    "4294967295",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "99999999999999999999999999999999999999999",
    "NaN",
    ".",
    "-",
];

fn report_on(bytes: &[u8], cdd: Release) -> Report {
    let mut evidence = Evidence::default();
    let item = Item::new("a command", bytes);
    Kind::ALL.iter().for_each(|kind| evidence.insert(*kind, item.clone()));
    audit(&Facts::from_evidence(&evidence), &Options { cdd: Some(cdd), ..Options::default() })
        .unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, ..seeded() })]

    #[test]
    fn damaged_numbers_and_text_still_give_a_report_that_reads_back(
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(POISON)), 1..60),
        cdd in prop::sample::select(Release::WITH_CDD),
    ) {
        let text = all_formats();
        let mut pieces: Vec<&str> = Vec::new();
        let mut rest = text.as_str();
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|c: char| c.is_ascii_digit() != first.is_ascii_digit()).unwrap_or(rest.len());
            pieces.push(&rest[..end]);
            rest = &rest[end..];
        }
        for (place, poison) in edits {
            // Half of the edits go to the short formats at the start.
            let index = place.index(pieces.len());
            pieces[if index % 4 < 2 { index % 90 } else { index }] = poison;
        }
        let report = report_on(pieces.concat().as_bytes(), cdd);
        let saved = serde_json::to_string(&report).unwrap();
        prop_assert_eq!(serde_json::from_str::<Report>(&saved).unwrap().findings.len(), report.findings.len());
    }

    #[test]
    fn random_bytes_prove_no_fail(bytes in prop::collection::vec(any::<u8>(), 0..300)) {
        prop_assert_eq!(report_on(&bytes, Release::V12).count(crate::Verdict::Fail), 0);
        prop_assert!(capture::from_bytes("saved.txt", bytes).is_err());
    }
}
