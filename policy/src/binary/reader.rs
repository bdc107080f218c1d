// SPDX-License-Identifier: Apache-2.0

//! The pieces that a binary policy is made of.

use crate::bits::Bits;
use crate::{Error, MAX_SYMBOLS, Result};

pub const DAMAGED: Error = Error::Binary("is cut off or damaged");
const NODE_BITS: u32 = 64;

/// Every step consumes input, so a false count ends in an error, not in a long loop.
pub struct Reader<'a> {
    pub rest: &'a [u8],
    pub version: u32,
}

impl<'a> Reader<'a> {
    pub fn bytes(&mut self, length: u32) -> Result<&'a [u8]> {
        self.rest.split_off(..length as usize).ok_or(DAMAGED)
    }

    pub fn name(&mut self, length: u32) -> Result<&'a str> {
        str::from_utf8(self.bytes(length)?).map_err(|_| DAMAGED)
    }

    pub fn words<const N: usize>(&mut self) -> Result<[u32; N]> {
        let (words, _) = self.bytes(4 * N as u32)?.as_chunks();
        Ok(std::array::from_fn(|index| u32::from_le_bytes(words[index])))
    }

    pub fn halves(&mut self) -> Result<[u32; 2]> {
        let [word] = self.words()?;
        Ok([word & 0xffff, word >> 16])
    }

    /// A symbol table's header: how many values it has, and how many entries follow.
    pub fn table(&mut self) -> Result<(usize, u32)> {
        let [values, entries] = self.words()?;
        if values as usize > MAX_SYMBOLS { Err(DAMAGED) } else { Ok((values as usize, entries)) }
    }

    /// A bitmap's nodes: each is a 32-bit start and 64 bits.
    pub fn nodes(&mut self) -> Result<&'a [[u8; 12]]> {
        let [NODE_BITS, _highest_bit, count] = self.words()? else { return Err(DAMAGED) };
        Ok(self.bytes(count.checked_mul(12).ok_or(DAMAGED)?)?.as_chunks().0)
    }

    pub fn bitmap(&mut self) -> Result<Bits> {
        let (mut bits, mut next) = (Bits::default(), 0);
        for &[a, b, c, d, ref map @ ..] in self.nodes()? {
            let (start, mut map) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(*map));
            if start < next || start as usize > MAX_SYMBOLS {
                return Err(DAMAGED);
            }
            next = start + NODE_BITS;
            while map != 0 {
                bits.insert(start + map.trailing_zeros());
                map &= map - 1;
            }
        }
        Ok(bits)
    }

    pub fn skip_level(&mut self) -> Result<()> {
        let [_sensitivity] = self.words()?;
        self.nodes().map(drop)
    }

    pub fn skip_range(&mut self) -> Result<()> {
        let [levels @ 1..=2] = self.words()? else { return Err(DAMAGED) };
        self.bytes(4 * levels)?;
        (0..levels).try_for_each(|_| self.nodes().map(drop))
    }

    pub fn skip_context(&mut self) -> Result<()> {
        let [_user, _role, _type] = self.words()?;
        self.skip_range()
    }

    /// A length, and then that many bytes.
    pub fn skip_string(&mut self) -> Result<()> {
        let [length] = self.words()?;
        self.bytes(length).map(drop)
    }

    /// A count, and then that many entries.
    pub fn list(&mut self, entry: &mut dyn FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let [count] = self.words()?;
        (0..count).try_for_each(|_| entry(self))
    }
}
