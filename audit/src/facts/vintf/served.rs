// SPDX-License-Identifier: Apache-2.0

//! Follows which declared HALs are served, from servicemanager's list of names alone. Looking a
//! HAL up could start it, or keep a lazy one alive.

use std::collections::{BTreeMap, BTreeSet};

use super::Format;
use crate::facts::{Fact, Facts};

/// The declared AIDL HALs that have been seen running, and that init keeps running.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ServedHals {
    /// How many there are.
    pub watched: usize,
    /// Those that are no longer registered.
    pub lost: BTreeSet<String>,
}

/// Remembers the HALs that successive audits saw.
#[derive(Clone, Debug, Default)]
pub struct HalWatch {
    /// Each with the number of audits in a row that have missed it.
    seen: BTreeMap<String, u8>,
}

impl HalWatch {
    /// init restarts a HAL within seconds, so one audit that misses it shows nothing.
    pub const CONFIRMATIONS: u8 = 2;

    /// Compares one audit's [`Facts::services`] with the earlier ones, and sets
    /// [`Facts::served_hals`].
    pub fn observe(&mut self, facts: &mut Facts) {
        facts.served_hals = self.compare(facts).unwrap_or_else(Fact::unknown);
    }

    fn compare(&mut self, facts: &Facts) -> Result<Fact<ServedHals>, &str> {
        let vintf = facts.vintf.value().ok_or("the VINTF manifests could not be read")?;
        let on_demand = vintf.on_demand.as_ref();
        let on_demand =
            on_demand.ok_or("init's scripts, which tell lazy HALs, could not be read")?;
        let services = facts.services.value().ok_or("the services could not be listed")?;
        // A maker's own HALs are often started and stopped by its own means.
        let standard = vintf.declared.iter().filter(|hal| {
            hal.format == Format::Aidl
                && hal.name.starts_with("android.hardware.")
                && !on_demand.contains(&hal.name)
        });
        let standard: BTreeSet<&String> = standard.map(|hal| &hal.name).collect();
        for name in standard {
            if services.names.contains(name) {
                self.seen.insert(name.clone(), 0);
            } else if let Some(missed) = self.seen.get_mut(name) {
                *missed = missed.saturating_add(services.complete_for_hals.into());
            }
        }
        let lost = self.seen.iter().filter(|(_, missed)| **missed >= Self::CONFIRMATIONS);
        let lost = lost.map(|(name, _)| name.clone()).collect();
        let served = ServedHals { watched: self.seen.len(), lost };
        Ok(Fact::known(served, "the VINTF manifests, and the list of services at each audit"))
    }
}
