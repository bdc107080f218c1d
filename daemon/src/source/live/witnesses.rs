// SPDX-License-Identifier: Apache-2.0
//! What one audit needs of the earlier ones, beyond their facts: the sensors' ranges, which are read
//! once, and the HALs that were served.

use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::vintf::HalWatch;
use conformance_audit::facts::{Fact, Facts, sensors};

#[derive(Default)]
pub struct Witnesses {
    sensor_list: Option<Item>,
    hals: HalWatch,
}

impl Witnesses {
    /// Keeps the list of a new dump in protobuf, and puts it beside each later dump in text.
    pub fn supply(&mut self, evidence: &mut Evidence) {
        if let Some(dump) = evidence.get(Kind::SensorProto) {
            let list = sensors::list_only(dump.bytes());
            self.sensor_list = list.map(|list| Item::new(dump.origin(), list));
        }
        if let Some(list) = &self.sensor_list {
            evidence.insert(Kind::SensorProto, list.clone());
        }
    }

    /// servicemanager lists every HAL to us, but one may still be starting until all has settled.
    pub fn observe(&mut self, facts: &mut Facts, is_settled: bool) {
        if let Fact::Known { value: services, .. } = &mut facts.services {
            services.complete_for_hals = services.complete && is_settled;
        }
        // The manifests are read once, and an audit keeps only the fact that is named after them.
        if let Fact::Known { value, origin } = facts.vintf.clone() {
            value.add_to(facts, &origin);
        }
        self.hals.observe(facts);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_that_were_read_once_serve_every_later_audit() {
        let sample = |kind: Kind| {
            let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../demo/sample");
            Item::new("a dump", std::fs::read(format!("{folder}/{}", kind.file_name())).unwrap())
        };
        let mut witnesses = Witnesses::default();
        let mut has_range = |kinds: &[Kind]| {
            let mut evidence = Evidence::default();
            kinds.iter().for_each(|kind| evidence.insert(*kind, sample(*kind)));
            witnesses.supply(&mut evidence);
            Facts::from_evidence(&evidence).sensors.value().unwrap().sensors[0].range.is_some()
        };
        let (text, both) = (&[Kind::SensorService][..], [Kind::SensorService, Kind::SensorProto]);
        assert_eq!([text, &both, text].map(&mut has_range), [false, true, true]);
    }
}
