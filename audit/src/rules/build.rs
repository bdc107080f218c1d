// SPDX-License-Identifier: Apache-2.0

//! Build parameters (CDD 3.2.2).

use super::prelude::*;
use crate::Date;

pub(super) const RULES: &[Rule] = &[Rule {
    name: "security-patch-level",
    title: "The security patch level is a real date",
    cites: &[cite(V6_0..=V7_1, &["3.2.2"]), cite(V8_0..=V12, &["3.2.2/C-0-1"])],
    partial: true,
    cts: "android.os.cts.SecurityPatchTest",
    fix: "Set PLATFORM_SECURITY_PATCH to the date of a security bulletin, as YYYY-MM-DD.",
    later: Later::Confirmed,
    check: security_patch_level,
}];

fn security_patch_level(device: &Device) -> Check {
    let level = device.property("ro.build.version.security_patch")?;
    Ok(must(
        level.and_then(Date::parse).is_some(),
        level.unwrap_or("unset"),
        "a date as YYYY-MM-DD",
    ))
}

#[cfg(test)]
mod tests {
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::testing::Sample;

    #[test]
    fn the_patch_level_is_a_date() {
        let with = |level| Sample::of(V11).property("ro.build.version.security_patch", level);
        assert_eq!(with("2021-02-28").verdict("security-patch-level"), Pass);
        assert_eq!(with("2021-02-29").verdict("security-patch-level"), Fail);
        assert_eq!(Sample::unread(V11).verdict("security-patch-level"), Unknown);
    }
}
