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
pub struct PropertyTable(BTreeMap<String, Slot>);

impl PropertyTable {
    pub fn get(&self, name: &str) -> Value<'_> {
        match self.0.get(name) {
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
        let written = Slot { value: value.map(str::to_owned), is_set: is_sure };
        let Some(slot) = self.0.get_mut(name) else {
            self.0.insert(name.to_owned(), written);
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

    pub fn iter(&self) -> impl Iterator<Item = (&str, Value<'_>)> {
        self.0.keys().map(|name| (name.as_str(), self.get(name)))
    }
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
}
