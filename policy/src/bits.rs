// SPDX-License-Identifier: Apache-2.0

//! A set of small numbers: types, permissions or ioctl commands.

use std::ops::Range;

const WORD_BITS: u32 = u64::BITS;

/// Only the words from the first member to the last are stored. Most sets in a policy hold one
/// type, and comparing those takes one step.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bits {
    start: usize,
    /// Neither end is zero.
    words: Vec<u64>,
}

impl Bits {
    pub fn one(member: u32) -> Self {
        Self { start: (member / WORD_BITS) as usize, words: vec![1 << (member % WORD_BITS)] }
    }

    /// From `low` to `high`, both included.
    pub fn range(low: u32, high: u32) -> Self {
        if low > high {
            return Self::default();
        }
        let (first, last) = ((low / WORD_BITS) as usize, (high / WORD_BITS) as usize);
        let mut words = vec![u64::MAX; last - first + 1];
        words[0] &= u64::MAX << (low % WORD_BITS);
        words[last - first] &= u64::MAX >> (WORD_BITS - 1 - high % WORD_BITS);
        Self { start: first, words }
    }

    /// What the set costs, in words of memory or steps of work.
    pub fn cost(&self) -> usize {
        self.words.len() + size_of::<Self>() / size_of::<u64>()
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn contains(&self, member: u32) -> bool {
        self.word((member / WORD_BITS) as usize) >> (member % WORD_BITS) & 1 == 1
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.shared(other).any(|index| self.word(index) & other.word(index) != 0)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.span().all(|index| self.word(index) & !other.word(index) == 0)
    }

    pub fn and(&self, other: &Self) -> Self {
        Self::trimmed(self.shared(other), &|index| self.word(index) & other.word(index))
    }

    pub fn without(&self, other: &Self) -> Self {
        Self::trimmed(self.span(), &|index| self.word(index) & !other.word(index))
    }

    pub fn insert(&mut self, member: u32) {
        let index = (member / WORD_BITS) as usize;
        self.widen(index..index + 1);
        self.words[index - self.start] |= 1 << (member % WORD_BITS);
    }

    pub fn add(&mut self, other: &Self) {
        if !other.is_empty() {
            self.widen(other.span());
            let words = self.words[other.start - self.start..].iter_mut();
            words.zip(&other.words).for_each(|(word, more)| *word |= more);
        }
    }

    pub fn first(&self) -> Option<u32> {
        self.iter().next()
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        self.span().zip(&self.words).flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|rest| *rest != 0)
                .map(move |rest| index as u32 * WORD_BITS + rest.trailing_zeros())
        })
    }

    fn span(&self) -> Range<usize> {
        self.start..self.start + self.words.len()
    }

    fn shared(&self, other: &Self) -> Range<usize> {
        self.start.max(other.start)..self.span().end.min(other.span().end)
    }

    fn word(&self, index: usize) -> u64 {
        self.words.get(index.wrapping_sub(self.start)).copied().unwrap_or(0)
    }

    fn widen(&mut self, span: Range<usize>) {
        if self.is_empty() {
            self.start = span.start;
        } else if span.start < self.start {
            self.words = [&vec![0; self.start - span.start][..], &self.words].concat();
            self.start = span.start;
        }
        self.words.resize(self.words.len().max(span.end - self.start), 0);
    }

    fn trimmed(mut span: Range<usize>, word: &dyn Fn(usize) -> u64) -> Self {
        let Some(start) = span.find(|index| word(*index) != 0) else { return Self::default() };
        let last = span.rfind(|index| word(*index) != 0).unwrap_or(start);
        Self { start, words: (start..last + 1).map(word).collect() }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn bits(members: impl IntoIterator<Item = u32>) -> Bits {
        let mut bits = Bits::default();
        members.into_iter().for_each(|member| bits.insert(member));
        bits
    }

    #[test]
    fn it_agrees_with_a_tree_of_numbers() {
        let config =
            Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
        let members = || prop::collection::vec(0..300_u32, 0..20);
        proptest!(config, |(a in members(), b in members(), low in 0..300_u32, high in 0..300_u32)| {
            let (x, y) = (bits(a.clone()), bits(b.clone()));
            let (a, b) = (BTreeSet::from_iter(a), BTreeSet::from_iter(b));
            prop_assert!(x.iter().eq(a.iter().copied()));
            prop_assert_eq!(x.and(&y), bits(&a & &b));
            prop_assert_eq!(x.without(&y), bits(&a - &b));
            prop_assert_eq!(x.intersects(&y), !a.is_disjoint(&b));
            prop_assert_eq!(x.is_subset(&y), a.is_subset(&b));
            prop_assert_eq!(x.contains(low), a.contains(&low));
            prop_assert_eq!(Bits::range(low, high), bits(low..=high));
            let mut both = x;
            both.add(&y);
            prop_assert_eq!(both, bits(&a | &b));
        });
    }
}
