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
        let (mut started, mut has_unread_row) = (false, false);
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
            } else if line.contains('@') && !line.contains("::") {
                has_unread_row |= line.contains("android.hardware.");
            }
        }
        hals.complete &= !has_unread_row;
        // A vendor of 2024 or later may have no HIDL HAL at all.
        let is_empty = hals.packages.is_empty();
        (!is_empty || hals.complete && !output.text.contains("android.hardware."))
            .then_some(hals)
            .ok_or("lists no HAL, or has a layout that is not understood")
    }
}

/// The HIDL instances that `lshal` lists, named as AIDL's are: `android.hardware.nfc.INfc/default`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct HidlServices {
    /// Those that a process serves.
    pub running: BTreeSet<String>,
    /// Those, and the ones that are only declared, or loaded as a library.
    pub listed: BTreeSet<String>,
    /// Whether no other is registered.
    pub complete: bool,
    /// Whether it lists the declared ones too, as with `--types=all`, so that no lazy one is missed.
    pub shows_declared: bool,
}

impl HidlServices {
    pub(super) fn parse(output: Output) -> Parsed<Self> {
        let mut services = Self { complete: Hals::parse(output)?.complete, ..Self::default() };
        let mut section = "";
        for line in filled_lines(output) {
            let heading = line.trim_start_matches(['|', ' ']);
            if heading.starts_with("All ") {
                services.shows_declared |= section.contains("are in VINTF manifest");
                section = heading;
            } else if let Some((name, columns)) = instance(line) {
                // The table also holds a declared HAL that a client has merely asked for.
                let has_server =
                    columns.split_ascii_whitespace().any(|it| it.parse::<u32>().is_ok());
                if section.contains("binderized services") && has_server {
                    services.running.insert(name.clone());
                }
                services.listed.insert(name);
            }
        }
        services.shows_declared |= output.whole && section.contains("are in VINTF manifest");
        Ok(services)
    }
}

/// Reads `package@1.2::IName/instance`, and gives the columns after it.
fn instance(row: &str) -> Option<(String, &str)> {
    let (before, after) = row.split_once('@')?;
    let name = after.split_once("::")?.1;
    let (name, columns) = name.split_once([' ', '\t']).unwrap_or((name, ""));
    let package = before.rsplit([' ', '\t']).next()?;
    (!name.starts_with("I*")).then(|| (format!("{package}.{name}"), columns))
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

    #[test]
    fn an_instance_runs_only_if_it_has_a_server() {
        let services = HidlServices::parse(saved(&LIST.replace("679", "N/A"))).unwrap();
        assert!(services.running.iter().eq(["android.hardware.nfc.INfc/default"]));
        assert_eq!((services.listed.len(), services.shows_declared), (2, false));
    }

    #[test]
    fn rows_that_are_not_understood_are_no_empty_list() {
        let headings: String =
            LIST.lines().filter(|it| it.starts_with('|')).flat_map(|it| [it, "\n"]).collect();
        assert!(Hals::parse(saved(&headings)).unwrap().complete);
        assert!(Hals::parse(saved(&LIST.replace('@', " v"))).is_err());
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
