// SPDX-License-Identifier: Apache-2.0

//! The Binder services that `service list` or `dumpsys -l` names.

use std::collections::BTreeSet;

use super::{Output, Parsed};

/// The services registered with the service manager.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Services {
    /// As in `media.camera` or `android.hardware.nfc.INfc/default`.
    pub names: BTreeSet<String>,
    /// Whether there is no other, HALs aside.
    pub complete: bool,
    /// Whether there is no other HAL either. `dumpsys` names only the services that its caller may
    /// look up, and the policy keeps most HALs from it.
    pub complete_for_hals: bool,
}

impl Services {
    pub(super) fn parse(Output { text, whole }: Output) -> Parsed<Self> {
        let mut lines = text.split_inclusive('\n').filter(|line| !line.trim().is_empty());
        while let Some(line) = lines.next() {
            let line = line.trim();
            if line == "Currently running services:" {
                return Ok(Self::from_dumpsys(lines, whole));
            }
            let count =
                line.strip_prefix("Found ").and_then(|rest| rest.strip_suffix(" services:"));
            if let Some(count) = count.and_then(|count| count.parse().ok()) {
                return Ok(Self::from_service_list(lines, count));
            }
        }
        Err("lists no service")
    }

    /// Rows such as `12<tab>power: [android.os.IPowerManager]`, of which there are `count`.
    fn from_service_list<'a>(lines: impl Iterator<Item = &'a str>, count: usize) -> Self {
        let name = |line: &'a str| {
            let (index, rest) = line.trim().split_once(['\t', ' '])?;
            index.parse::<usize>().ok()?;
            Some(rest.split_once(": [")?.0.trim().to_owned())
        };
        let names: BTreeSet<String> = lines.filter_map(name).collect();
        let complete = names.len() >= count;
        Self { names, complete, complete_for_hals: complete }
    }

    /// Indented names, until the first service's dump.
    fn from_dumpsys<'a>(lines: impl Iterator<Item = &'a str>, whole: bool) -> Self {
        let mut services = Self { complete: whole, ..Self::default() };
        for line in lines {
            if !line.starts_with([' ', '\t']) {
                services.complete = true;
                break;
            }
            if whole || line.ends_with('\n') {
                services.names.extend(line.split_ascii_whitespace().next().map(str::to_owned));
            }
        }
        services
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::facts::scan::damage::{cut, scrambled};
    use crate::testing::{saved, seeded};

    const NUMBERED: &str = "\
Found 3 services:
0\tactivity: [android.app.IActivityManager]
1\tandroid.hardware.nfc.INfc/default: []
2\twifip2p: [android.net.wifi.p2p.IWifiP2pManager]
";
    const INDENTED: &str = "\
Currently running services:
  activity
  android.hardware.nfc.INfc/default
  wifip2p
--------
";
    const NAMES: [&str; 3] = ["activity", "android.hardware.nfc.INfc/default", "wifip2p"];

    #[test]
    fn both_commands_give_the_same_list() {
        for text in [NUMBERED, NUMBERED.trim_end(), INDENTED] {
            let services = Services::parse(saved(text)).unwrap();
            assert!(services.complete && services.names.iter().eq(NAMES), "{services:?}");
            assert_eq!(services.complete_for_hals, text != INDENTED);
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_cut_list_proves_no_absence(text in prop_oneof![cut(NUMBERED), cut(INDENTED)]) {
            if let Ok(seen) = Services::parse(saved(text)) {
                prop_assert!(seen.names.iter().all(|name| NAMES.contains(&name.as_str())));
                prop_assert!(!seen.complete || seen.names.len() == NAMES.len());
            }
        }

        #[test]
        fn no_text_panics(text in prop_oneof![scrambled(NUMBERED), scrambled(INDENTED)]) {
            let _ = Services::parse(saved(&text));
        }
    }
}
