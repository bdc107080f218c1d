// SPDX-License-Identifier: Apache-2.0

//! Reads the permissive types of a binary SELinux policy.
//!
//! The format is the kernel's (security/selinux/ss/policydb.c). The permissive map follows the
//! header; the types' names come after the tables of commons, classes and roles, which have no
//! length of their own and must be walked. Nothing after the types is read.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::facts::Parsed;

const MAGIC: u32 = 0xf97c_ff8c;
const TARGET: &[u8] = b"SE Linux";
/// Android 4.3 had version 26. A version after 35 may have moved things.
const VERSIONS: RangeInclusive<u32> = 24..=35;
const VERSION_OBJECT_DEFAULTS: u32 = 27;
const VERSION_DEFAULT_TYPE: u32 = 28;
const VERSION_CONSTRAINT_NAMES: u32 = 29;
const VERSION_NEVERAUDIT: u32 = 35;

const BITMAP_NODE_BITS: u32 = 64;
const EXPRESSION_NAMES: u32 = 5;
const TYPE_IS_PRIMARY: u32 = 1;
/// Types are numbered in 16 bits.
const MAX_TYPES: usize = 1 << 16;

const DAMAGED: &str = "is a cut-off or damaged policy";

/// The names of the permissive types.
pub(in crate::facts) fn permissive_types(policy: &[u8]) -> Parsed<BTreeSet<String>> {
    let mut reader = Reader { rest: policy, version: 0 };
    reader.header()?;
    let _capabilities = reader.bitmap()?;
    let permissive = set_bits(reader.bitmap()?)?;
    if reader.version >= VERSION_NEVERAUDIT {
        reader.bitmap()?;
    }
    reader.table(Reader::common)?;
    reader.table(Reader::class)?;
    reader.table(Reader::role)?;

    let mut names = BTreeSet::new();
    reader.table(|reader| {
        let [length, value, properties, _bounds] = reader.words()?;
        let name = reader.bytes(length)?;
        if properties & TYPE_IS_PRIMARY != 0 && permissive.contains(&value) {
            names.insert(String::from_utf8_lossy(name).into_owned());
        }
        Ok(())
    })?;
    if names.len() == permissive.len() { Ok(names) } else { Err(DAMAGED) }
}

/// A bitmap's nodes: each is a 32-bit start and 64 bits.
type Nodes<'a> = &'a [[u8; 12]];

fn set_bits(nodes: Nodes) -> Parsed<BTreeSet<u32>> {
    if nodes.len() > MAX_TYPES / BITMAP_NODE_BITS as usize {
        return Err(DAMAGED);
    }
    let bits = nodes.iter().flat_map(|&[a, b, c, d, ref bits @ ..]| {
        let (start, bits) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*bits));
        (0..BITMAP_NODE_BITS).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| start | bit)
    });
    Ok(bits.collect())
}

/// Every step consumes input, so a false count ends in an error, not in a long loop.
struct Reader<'a> {
    rest: &'a [u8],
    version: u32,
}

impl<'a> Reader<'a> {
    fn bytes(&mut self, length: u32) -> Parsed<&'a [u8]> {
        self.rest.split_off(..length as usize).ok_or(DAMAGED)
    }

    fn words<const N: usize>(&mut self) -> Parsed<[u32; N]> {
        let (words, _) = self.bytes(4 * N as u32)?.as_chunks();
        Ok(std::array::from_fn(|index| u32::from_le_bytes(words[index])))
    }

    fn header(&mut self) -> Parsed<()> {
        let is_policy = self.words() == Ok([MAGIC, TARGET.len() as u32])
            && self.bytes(TARGET.len() as u32) == Ok(TARGET);
        if !is_policy {
            return Err("is no binary SELinux policy");
        }
        let [version, _flags, _symbol_tables, _context_tables] = self.words()?;
        self.version = version;
        if VERSIONS.contains(&version) { Ok(()) } else { Err("has an unknown policy version") }
    }

    fn bitmap(&mut self) -> Parsed<Nodes<'a>> {
        let [BITMAP_NODE_BITS, _highest_bit, count] = self.words()? else { return Err(DAMAGED) };
        Ok(self.bytes(count.checked_mul(12).ok_or(DAMAGED)?)?.as_chunks().0)
    }

    fn table(&mut self, mut entry: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let [_values, count] = self.words()?;
        (0..count).try_for_each(|_| entry(self))
    }

    fn permissions(&mut self, count: u32) -> Parsed<()> {
        for _ in 0..count {
            let [length, _value] = self.words()?;
            self.bytes(length)?;
        }
        Ok(())
    }

    fn common(&mut self) -> Parsed<()> {
        let [length, _value, _values, permissions] = self.words()?;
        self.bytes(length)?;
        self.permissions(permissions)
    }

    fn class(&mut self) -> Parsed<()> {
        let [length, common_length, _value, _values, permissions, constraints] = self.words()?;
        self.bytes(length)?;
        self.bytes(common_length)?;
        self.permissions(permissions)?;
        self.constraints(constraints)?;
        let [transition_constraints] = self.words()?;
        self.constraints(transition_constraints)?;
        if self.version >= VERSION_OBJECT_DEFAULTS {
            let [_user, _role, _range] = self.words()?;
        }
        if self.version >= VERSION_DEFAULT_TYPE {
            let [_type] = self.words()?;
        }
        Ok(())
    }

    fn constraints(&mut self, count: u32) -> Parsed<()> {
        for _ in 0..count {
            let [_permissions, expressions] = self.words()?;
            (0..expressions).try_for_each(|_| self.expression())?;
        }
        Ok(())
    }

    fn expression(&mut self) -> Parsed<()> {
        let [kind, _attribute, _operator] = self.words()?;
        if kind == EXPRESSION_NAMES {
            let _names = self.bitmap()?;
            if self.version >= VERSION_CONSTRAINT_NAMES {
                let (_types, _negated, [_flags]) = (self.bitmap()?, self.bitmap()?, self.words()?);
            }
        }
        Ok(())
    }

    fn role(&mut self) -> Parsed<()> {
        let [length, _value, _bounds] = self.words()?;
        self.bytes(length)?;
        let (_dominated, _types) = (self.bitmap()?, self.bitmap()?);
        Ok(())
    }
}

#[cfg(test)]
mod tests;
