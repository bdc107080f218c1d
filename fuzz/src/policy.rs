// SPDX-License-Identifier: Apache-2.0

//! The targets for SELinux policies.

use conformance_policy::android::{self, Files};
use conformance_policy::cil::Module;
use conformance_policy::{Budget, binary, breaches};

/// What the seeds are made of.
const PLATFORM: &str = concat!(
    include_str!("../../policy/tests/policy/base.cil"),
    include_str!("../../policy/tests/policy/platform.cil"),
);

/// A binary policy, as the loaded one of a device with [`PLATFORM`].
pub fn binary(bytes: &[u8]) {
    let _ = binary::permissive_types(bytes);
    let budget = Budget::default();
    if let Ok(policy) = binary::read(bytes, &budget) {
        let platform = Module::parse("platform", PLATFORM).expect("the sample is CIL");
        let _ = breaches(&policy, &[&platform], &budget);
        review(PLATFORM, Some(bytes), PLATFORM);
    }
}

/// CIL, as a device's platform policy and as the upstream one.
pub fn cil(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    review(&text, None, PLATFORM);
    review(PLATFORM, None, &text);
}

fn review(platform: &str, binary: Option<&[u8]>, upstream: &str) {
    let files = Files(vec![
        (android::PLATFORM, platform),
        (android::VENDOR_VERSION, "34.0"),
        ("/system/etc/selinux/mapping/34.0.cil", ""),
        ("/vendor/etc/selinux/vendor_sepolicy.cil", ""),
    ]);
    if let (Ok(files), Ok(upstream)) = (files.select(34), Module::parse("upstream", upstream)) {
        let _ = android::review(&files, binary, Some(&upstream));
    }
}
