// SPDX-License-Identifier: Apache-2.0

//! The device's VINTF target level, and the HIDL HALs that it still has, with their versions.

use std::collections::BTreeSet;

use super::scan::filled_lines;
use super::{Output, Parsed};

/// What the vendor requirements ask of a device's HALs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Manifest {
    /// The manifest's `target-level`: up to 8, then a date such as 202404. `lshal` shows none.
    pub target_level: Option<u32>,
    /// Each HIDL package that the device declares or serves, with a major version.
    pub hidl: BTreeSet<(String, u32)>,
    /// The packages of any format whose manifest is named as AOSP's software HALs are.
    pub in_software: BTreeSet<String>,
    /// Whether there is no other HIDL HAL.
    pub complete: bool,
}

/// Packages that the system image serves, whatever the vendor does.
const FRAMEWORK: [&str; 3] = ["android.frameworks.", "android.hidl.", "android.system."];

impl Manifest {
    /// Reads `lshal`. A library that merely lies in the image (`::I*`) does not count.
    pub(super) fn parse(output: Output) -> Parsed<Self> {
        let mut manifest = Self::default();
        let mut started = false;
        for line in filled_lines(output) {
            let heading = line.trim_start_matches(['|', ' ']);
            if heading.starts_with("All ") {
                manifest.complete |= started;
                started |= heading.contains("binderized services");
            } else {
                manifest.hidl.extend(vendors_package(line));
            }
        }
        (started || !manifest.hidl.is_empty()).then_some(manifest).ok_or("lists no HAL")
    }
}

/// Reads the `package@major.minor::IName/instance` of a row.
fn vendors_package(row: &str) -> Option<(String, u32)> {
    let (before, after) = row.split_once('@')?;
    let package = before.rsplit(' ').next()?;
    let (version, interface) = after.split_once("::")?;
    let is_the_systems = FRAMEWORK.iter().any(|prefix| package.starts_with(prefix))
        || interface.starts_with("IComponentStore/software");
    let major = version.split_once('.')?.0.parse().ok()?;
    (!is_the_systems && !interface.starts_with("I*")).then(|| (package.to_owned(), major))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::saved;

    const HEAD: &str = "| All HIDL binderized services (registered with hwservicemanager)\n";
    const NEXT: &str = "| All available HIDL passthrough implementations (all -impl.so files).\n";

    #[test]
    fn only_the_vendors_served_packages_count() {
        let text = format!(
            "{HEAD}DM,FC Y android.hardware.thermal@2.0::IThermal/default 0/1 400\n\
             FM Y android.hidl.token@1.0::ITokenManager/default 0/1 300\n\
             FM Y android.hardware.media.c2@1.2::IComponentStore/software 0/1 500\n\
             {NEXT}X ? android.hardware.graphics.mapper@2.0::I*/* (/vendor/lib64/hw/) N/A\n"
        );
        let manifest = Manifest::parse(saved(&text)).unwrap();
        assert_eq!(manifest.hidl, [("android.hardware.thermal".to_owned(), 2)].into());
        assert!(manifest.complete);
    }

    #[test]
    fn an_empty_list_proves_that_there_is_none_once_it_ends() {
        let is_complete = |text: &str| Manifest::parse(saved(text)).map(|it| it.complete).ok();
        let answers = [format!("{HEAD}{NEXT}").as_str(), HEAD, "not found"].map(is_complete);
        assert_eq!(answers, [Some(true), Some(false), None]);
    }
}
