// SPDX-License-Identifier: Apache-2.0

//! Answers the table of intents from the resolver tables in the dump of `package`
//! (`IntentResolver.dump`).
//!
//! The tables show no categories, and no action for a filter that has a scheme and no type. So an
//! intent with a scheme alone can be proven unhandled, but never handled.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, RandomState};

use conformance_audit::facts::intents::{self, Intent};

/// Far more than any device has. Past it, the answer stays open.
const MAX_COMPONENTS: usize = 20_000;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Types,
    Schemes,
    BareActions,
    TypedActions,
}

/// What the tables show of one intent. Components are kept as hashes.
#[derive(Default)]
struct Seen {
    /// Its bare action, or its scheme.
    has_key: bool,
    with_action: BTreeSet<u64>,
    with_type: BTreeSet<u64>,
}

pub struct Resolvers {
    intents: Vec<(Intent, Seen)>,
    /// Whether the current table is of services, if it is of those or of activities.
    table: Option<bool>,
    part: Option<Part>,
    /// The intents that the current key concerns.
    concerned: Vec<usize>,
    /// For each table that has ended, whether its form was the known one.
    ended: BTreeMap<bool, bool>,
    is_familiar: bool,
    hasher: RandomState,
}

impl Resolvers {
    pub fn new() -> Self {
        Self {
            intents: intents::all().map(|intent| (intent, Seen::default())).collect(),
            table: None,
            part: None,
            concerned: Vec::new(),
            ended: BTreeMap::new(),
            is_familiar: false,
            hasher: RandomState::new(),
        }
    }

    /// Forgets a table that was cut off, so that what comes next does not end it.
    pub fn interrupt(&mut self) {
        self.table = None;
    }

    /// Takes the next line of the dump, without its line end.
    pub fn read(&mut self, line: &[u8]) {
        match line.first() {
            None => {}
            Some(b' ') if self.table.is_none() => {}
            Some(b' ') => {
                let text = line.trim_ascii_start();
                match line.len() - text.len() {
                    2 => self.start_part(text),
                    6 => self.start_key(&String::from_utf8_lossy(text)),
                    8 => self.add_component(text),
                    _ => {}
                }
            }
            Some(_) => {
                self.ended.extend(self.table.map(|table| (table, self.is_familiar)));
                self.table = match line {
                    b"Activity Resolver Table:" => Some(false),
                    b"Service Resolver Table:" => Some(true),
                    _ => None,
                };
                (self.part, self.is_familiar) = (None, false);
                self.concerned.clear();
            }
        }
    }

    fn start_part(&mut self, title: &[u8]) {
        self.concerned.clear();
        self.part = match title {
            b"Full MIME Types:" => Some(Part::Types),
            b"Schemes:" => Some(Part::Schemes),
            b"Non-Data Actions:" => Some(Part::BareActions),
            b"MIME Typed Actions:" => Some(Part::TypedActions),
            _ => None,
        };
    }

    fn start_key(&mut self, line: &str) {
        self.concerned.clear();
        let (Some(part), Some(key)) = (self.part, line.strip_suffix(':')) else { return };
        self.is_familiar |= part == Part::BareActions;
        for (index, (intent, seen)) in self.intents.iter_mut().enumerate() {
            let is_near = match part {
                Part::BareActions | Part::TypedActions => intent.action() == key,
                Part::Schemes => intent.scheme() == Some(key),
                Part::Types => intent.has_type(key),
            };
            if !is_near || self.table != Some(intent.is_service()) {
                continue;
            }
            match (part, intent.media_type(), intent.scheme()) {
                (Part::BareActions, None, None) | (Part::Schemes, None, _) => seen.has_key = true,
                (Part::Types | Part::TypedActions, Some(_), _) => self.concerned.push(index),
                _ => {}
            }
        }
    }

    /// The line has an object's address, which tells the component.
    fn add_component(&mut self, line: &[u8]) {
        let component = line.split(|byte| *byte == b' ').nth(1);
        for index in &self.concerned {
            let seen = &mut self.intents[*index].1;
            let set = match self.part {
                Some(Part::Types) => &mut seen.with_type,
                _ => &mut seen.with_action,
            };
            if set.len() < MAX_COMPONENTS {
                set.insert(self.hasher.hash_one(component));
            }
        }
    }

    /// The evidence: a line for each intent that the tables decide.
    pub fn into_text(self) -> String {
        let answer = |intent: &Intent, seen: &Seen| {
            let is_full = seen.with_action.len().max(seen.with_type.len()) >= MAX_COMPONENTS;
            let is_whole = self.ended.get(&intent.is_service()) == Some(&true) && !is_full;
            let is_found = seen.has_key || !seen.with_action.is_disjoint(&seen.with_type);
            match (is_found, intent.media_type(), intent.scheme()) {
                (true, None, Some(_)) => None,
                (true, ..) => Some(true),
                (false, ..) => is_whole.then_some(false),
            }
        };
        let lines = self.intents.iter().filter_map(|(it, seen)| Some(it.line(answer(it, seen)?)));
        lines.collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::input::testing::read_file;
    use conformance_audit::facts::Lookup;

    const DUMP: &str = "\
DUMP OF SERVICE package:
Features:
  android.hardware.wifi

Activity Resolver Table:
  Full MIME Types:
      video/*:
        1a2b3c4 com.acme.player/.Watch (2 filters)
      */*:
        5df4fe2 com.acme.files/.Pick

  Schemes:
      smsto:
        77aa001 com.acme.texts/.Compose

  Non-Data Actions:
      android.settings.HOME_SETTINGS:
        7b670f com.acme.roles/.Home
      android.view.InputMethod:
        7b6710 com.acme.roles/.NoService

  MIME Typed Actions:
      android.intent.action.VIEW:
        1a2b3c4 com.acme.player/.Watch
      android.intent.action.GET_CONTENT:
        5df4fe2 com.acme.files/.Pick

Service Resolver Table:
  Non-Data Actions:
      android.telecom.InCallService:
        99f0 com.acme.phone/.Calls

Permissions:
";

    fn answers<const N: usize>(dump: &str, names: [&str; N]) -> [Option<bool>; N] {
        let facts = read_file(dump).unwrap().facts;
        assert!(!format!("{:?}", facts.handlers).contains("acme"));
        names.map(|name| match facts.handlers.value().unwrap().handled.get(name) {
            Lookup::Present(is_handled) => Some(*is_handled),
            _ => None,
        })
    }

    #[test]
    fn whole_tables_decide_both_ways() {
        let handled = ["HOME_SETTINGS", "GET_CONTENT:image", "InCallService"];
        assert_eq!(answers(DUMP, handled), [Some(true); 3]);
        let unhandled = ["SETTINGS", "VIEW:audio", "VIEW:sms", "InputMethod"];
        assert_eq!(answers(DUMP, unhandled), [Some(false); 4]);
        assert_eq!(answers(DUMP, ["SENDTO:smsto"]), [None]);
    }

    #[test]
    fn a_table_that_is_cut_off_proves_no_absence() {
        let start = DUMP.split("  MIME Typed").next().unwrap();
        let timeout = "*** SERVICE 'package' DUMP TIMEOUT (10000ms) EXPIRED ***\n";
        for end in ["", timeout, &format!("{timeout}DUMP OF SERVICE package:\nFeatures:\n a\nB:\n")]
        {
            let names = ["HOME_SETTINGS", "SETTINGS", "InputMethod"];
            assert_eq!(answers(&format!("{start}{end}"), names), [Some(true), None, None]);
        }
    }
}
