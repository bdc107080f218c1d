// SPDX-License-Identifier: Apache-2.0

//! The properties of a device that has not booted: each has one value, or is left open.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    Unset,
    Is(&'a str),
    /// Depends on the SKU, or on what happens at boot.
    Open,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precedence {
    /// A write to a `ro.` property that is already set fails.
    FirstReadOnly,
    /// The last write wins.
    Last,
}

struct Slot {
    /// `None` once there are several possible values.
    value: Option<String>,
    /// Whether some write is sure to have happened.
    is_set: bool,
}

#[derive(Default)]
pub struct PropertyTable {
    slots: BTreeMap<String, Slot>,
    /// Each partition's fingerprint over all SKUs, with `*` for the parts in which they differ.
    fingerprints: BTreeMap<String, String>,
}

impl PropertyTable {
    pub fn get(&self, name: &str) -> Value<'_> {
        match self.slots.get(name) {
            None => Value::Unset,
            Some(Slot { value: Some(value), is_set: true }) => Value::Is(value),
            Some(_) => Value::Open,
        }
    }

    /// As init's `GetProperty`, to which an empty property is an unset one.
    pub fn filled(&self, name: &str) -> Value<'_> {
        match self.get(name) {
            Value::Is("") => Value::Unset,
            value => value,
        }
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        match self.get(name) {
            Value::Is(value) => value.parse().ok(),
            _ => None,
        }
    }

    /// Records a write. `value` is `None` if it is not known, and `is_sure` is false if the write
    /// happens only on some devices.
    pub fn write(&mut self, name: &str, value: Option<&str>, is_sure: bool, order: Precedence) {
        if let Some(value) = value.filter(|_| name.ends_with(".build.fingerprint")) {
            let known =
                self.fingerprints.entry(name.to_owned()).or_insert_with(|| value.to_owned());
            *known = shared_parts(known, value);
        }
        let written = Slot { value: value.map(str::to_owned), is_set: is_sure };
        let Some(slot) = self.slots.get_mut(name) else {
            self.slots.insert(name.to_owned(), written);
            return;
        };
        let first_wins = order == Precedence::FirstReadOnly && name.starts_with("ro.");
        if first_wins && slot.is_set {
            return;
        }
        if is_sure && !first_wins {
            *slot = written;
        } else {
            slot.value.take_if(|earlier| Some(earlier.as_str()) != value);
            slot.is_set |= is_sure;
        }
    }

    /// Sets a property outright. `None` leaves it open.
    pub fn set(&mut self, name: &str, value: Option<&str>) {
        self.write(name, value, true, Precedence::Last);
    }

    /// What names the build on every SKU, where each has fingerprints of its own.
    pub fn fingerprint_pattern(&self) -> Option<&str> {
        let names =
            ["ro.build.fingerprint", "ro.product.build.fingerprint", "ro.vendor.build.fingerprint"];
        names.iter().find_map(|name| self.fingerprints.get(*name)).map(String::as_str)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        self.slots.keys().map(|name| (name.as_str(), self.get(name)))
    }
}

fn shared_parts(one: &str, other: &str) -> String {
    const ENDS: [char; 2] = ['/', ':'];
    let mut others = other.split_inclusive(ENDS);
    let part = |part: &str| match others.next() {
        Some(same) if same == part => part.to_owned(),
        _ => format!("*{}", &part[part.trim_end_matches(ENDS).len()..]),
    };
    one.split_inclusive(ENDS).map(part).collect()
}

#[cfg(test)]
mod tests {
    use super::Precedence::{FirstReadOnly, Last};
    use super::*;

    #[test]
    fn a_write_on_some_skus_opens_only_what_it_can_change() {
        let (sure, maybe) = (true, false);
        let cases = [
            (Last, [("a", sure), ("b", sure)], Value::Is("b")),
            (Last, [("a", sure), ("b", maybe)], Value::Open),
            (Last, [("a", sure), ("a", maybe)], Value::Is("a")),
            (Last, [("a", maybe), ("b", sure)], Value::Is("b")),
            (Last, [("a", maybe), ("a", maybe)], Value::Open),
            (FirstReadOnly, [("a", sure), ("b", sure)], Value::Is("a")),
            (FirstReadOnly, [("a", sure), ("b", maybe)], Value::Is("a")),
            (FirstReadOnly, [("a", maybe), ("b", sure)], Value::Open),
            (FirstReadOnly, [("a", maybe), ("a", sure)], Value::Is("a")),
        ];
        for (order, writes, expected) in cases {
            let mut table = PropertyTable::default();
            for (value, is_sure) in writes {
                table.write("ro.x", Some(value), is_sure, order);
            }
            assert_eq!(table.get("ro.x"), expected, "{writes:?}");
        }
    }

    #[test]
    fn the_fingerprints_of_all_skus_name_the_build_by_what_they_share() {
        let mut table = PropertyTable::default();
        for product in ["lte/a", "wifi/a", "lte/a"] {
            let value = format!("acme/{product}:12/SP1A/7:user/release-keys");
            table.write("ro.vendor.build.fingerprint", Some(&value), false, Last);
        }
        assert_eq!(table.fingerprint_pattern(), Some("acme/*/a:12/SP1A/7:user/release-keys"));
    }
}
