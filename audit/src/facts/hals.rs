// SPDX-License-Identifier: Apache-2.0

//! The HALs that `lshal` lists, or that a VINTF manifest declares.

use std::collections::BTreeSet;

use super::scan::filled_lines;
use super::{Output, Parsed};

/// The HAL packages of a device.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hals {
    /// Names without a version, as in `android.hardware.nfc`.
    pub packages: BTreeSet<String>,
    /// Whether there is no other HIDL HAL. AIDL HALs are services, which `lshal` leaves out.
    pub complete: bool,
}

impl Hals {
    /// Reads any choice of columns. A HAL counts if it is registered or declared, and not if its
    /// library merely lies in the image. The registered ones come first, so the next heading
    /// shows that none was cut.
    pub(super) fn parse(output: Output) -> Parsed<Self> {
        let mut hals = Self::default();
        let mut started = false;
        for line in filled_lines(output) {
            let heading = line.trim_start_matches(['|', ' ']);
            if heading.starts_with("All ") {
                hals.complete |= started;
                started |= heading.contains("binderized services");
            } else if let Some((before, after)) = line.split_once('@')
                && after.contains("::")
                && !after.contains("::I*")
                && let Some(package) = before.rsplit(' ').next()
                && !hals.packages.contains(package)
            {
                hals.packages.insert(package.to_owned());
            }
        }
        (!hals.packages.is_empty()).then_some(hals).ok_or("lists no HAL")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::facts::scan::damage::{cut, scrambled};
    use crate::testing::{saved, seeded};

    const LIST: &str = "\
| All HIDL binderized services (registered with hwservicemanager)
VINTF R Interface                                        Thread Use Server Clients
DM,FC Y android.hardware.nfc@1.2::INfc/default           0/1        671    469
android.hardware.wifi@1.3::IWifi/default   hwbinder 679 N/A
| All available HIDL passthrough implementations (all -impl.so files).
X     ? android.hardware.bluetooth@1.0::I*/* (/vendor/lib/hw/) N/A N/A
";

    #[test]
    fn a_library_alone_is_no_hal() {
        let hals = Hals::parse(saved(LIST)).unwrap();
        assert!(hals.complete);
        assert!(hals.packages.iter().eq(["android.hardware.nfc", "android.hardware.wifi"]));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_cut_list_hides_no_registered_hal(text in cut(LIST)) {
            if let Ok(seen) = Hals::parse(saved(text)) {
                prop_assert!(!seen.complete || seen.packages.len() == 2);
            }
        }

        #[test]
        fn no_text_panics(text in scrambled(LIST)) {
            let _ = Hals::parse(saved(&text));
        }
    }
}
