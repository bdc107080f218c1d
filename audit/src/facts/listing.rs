// SPDX-License-Identifier: Apache-2.0

//! A list of named values that knows whether a name's absence is proven.

use std::collections::BTreeMap;

/// Named values, such as properties or features.
///
/// Most lists have no end marker, so a saved one may have been cut. It proves a name's absence
/// only if its source vouches for it, or if the name would have stood between two that are there.
#[derive(Clone, Debug, PartialEq)]
pub struct Listing<V> {
    entries: BTreeMap<String, V>,
    extent: Extent,
    undecided: BTreeMap<String, String>,
}

/// The names whose absence a listing proves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Extent {
    /// All.
    Whole,
    /// Those from `first` to `last` in the order of their bytes.
    Names { first: String, last: String },
    /// Those that rank below `last` in the order.
    Hashes { order: HashOrder, last: i64 },
    /// Those in all of these: a short list can fit several orders.
    Shared(Vec<Extent>),
    /// None, for this reason.
    Partial(String),
}

impl Extent {
    fn includes(&self, name: &str) -> bool {
        match self {
            Self::Whole => true,
            Self::Names { first, last } => is_between(first, name, last),
            Self::Hashes { order, last } => order.rank(name) < *last,
            Self::Shared(extents) => extents.iter().all(|extent| extent.includes(name)),
            Self::Partial(_) => false,
        }
    }
}

/// The order in which a Java map lists its keys.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum HashOrder {
    /// `ArrayMap`: by signed hash code.
    ArrayMap,
    /// libcore's `HashMap` up to Android 4.4: by bucket, in a table of this size.
    HashMap(u32),
}

impl HashOrder {
    pub(crate) fn rank(self, name: &str) -> i64 {
        let hash = name.encode_utf16().fold(0u32, |h, c| h.wrapping_mul(31).wrapping_add(c.into()));
        match self {
            Self::ArrayMap => hash.cast_signed().into(),
            Self::HashMap(buckets) => {
                let mixed = hash ^ (hash >> 20) ^ (hash >> 12);
                ((mixed ^ (mixed >> 7) ^ (mixed >> 4)) % buckets).into()
            }
        }
    }
}

/// What a listing says of one name.
#[derive(Debug, PartialEq)]
pub enum Lookup<'a, V: ?Sized> {
    /// It is listed, with this value.
    Present(&'a V),
    /// It is proven absent.
    Absent,
    /// The listing cannot tell, for this reason.
    Unknown(&'a str),
}

const MAY_BE_CUT: &str = "the list may have been cut before it";

impl<V> Listing<V> {
    /// A list of everything there is. Of equal names, the last counts.
    pub fn whole(entries: impl IntoIterator<Item = (String, V)>) -> Self {
        Self::new(entries, Extent::Whole)
    }

    /// A list that proves no absence, for `reason`.
    pub fn partial(entries: impl IntoIterator<Item = (String, V)>, reason: &str) -> Self {
        Self::new(entries, Extent::Partial(reason.to_owned()))
    }

    pub(crate) fn new(entries: impl IntoIterator<Item = (String, V)>, extent: Extent) -> Self {
        Self { entries: entries.into_iter().collect(), extent, undecided: BTreeMap::new() }
    }

    /// Makes a name unknown, as one that depends on the SKU is. A name that ends in `*` stands for
    /// all unlisted names with that start.
    pub fn leave_undecided(&mut self, name: &str, reason: impl Into<String>) {
        self.entries.remove(name);
        self.undecided.insert(name.to_owned(), reason.into());
    }

    /// Takes the entries of `other` on which this listing cannot decide.
    pub fn fill_from(&mut self, other: &Self)
    where
        V: Clone,
    {
        for (name, value) in &other.entries {
            if matches!(self.get(name), Lookup::Unknown(_)) {
                self.entries.insert(name.clone(), value.clone());
            }
        }
    }

    /// Looks a name up.
    pub fn get(&self, name: &str) -> Lookup<'_, V> {
        if let Some(value) = self.entries.get(name) {
            return Lookup::Present(value);
        }
        let matches = |pattern: &str| match pattern.strip_suffix('*') {
            Some(start) => name.starts_with(start),
            None => pattern == name,
        };
        if let Some((_, reason)) = self.undecided.iter().find(|(pattern, _)| matches(pattern)) {
            return Lookup::Unknown(reason);
        }
        match &self.extent {
            extent if extent.includes(name) => Lookup::Absent,
            Extent::Partial(reason) => Lookup::Unknown(reason),
            _ => Lookup::Unknown(MAY_BE_CUT),
        }
    }

    /// The listed entries, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &V)> {
        self.entries.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// Whether the listing decides every name.
    pub fn is_whole(&self) -> bool {
        self.extent == Extent::Whole && self.undecided.is_empty()
    }
}

/// Old `getprop` sorts whole lines, which can put a name after the longer ones that it starts.
fn is_between(first: &str, name: &str, last: &str) -> bool {
    first < name && name < last && !last.starts_with(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undecided_names_are_neither_present_nor_absent() {
        let mut listing = Listing::whole([("a.nfc".to_owned(), 1), ("boot.mode".to_owned(), 2)]);
        listing.leave_undecided("a.nfc", "depends on the SKU");
        listing.leave_undecided("boot.*", "set at boot");
        assert_eq!(listing.get("a.nfc"), Lookup::Unknown("depends on the SKU"));
        assert_eq!(listing.get("boot.state"), Lookup::Unknown("set at boot"));
        assert_eq!(listing.get("boot.mode"), Lookup::Present(&2));
        assert_eq!(listing.get("a.wifi"), Lookup::Absent);
        assert!(!listing.is_whole());
    }

    #[test]
    fn ranks_are_java_hash_codes() {
        assert_eq!(HashOrder::ArrayMap.rank("hello"), 99_162_322);
        assert_eq!(HashOrder::ArrayMap.rank("polygenelubricants"), i64::from(i32::MIN));
    }
}
