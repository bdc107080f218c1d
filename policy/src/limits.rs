// SPDX-License-Identifier: Apache-2.0

//! How large a policy may be. docs/selinux.md states the same figures.

use std::cell::Cell;

use crate::{Error, Result};

/// The size of a binary policy, and of the CIL files that are read together.
pub const MAX_BYTES: usize = 32 << 20;
/// Types and attributes together. A binary policy numbers them in 16 bits.
pub const MAX_SYMBOLS: usize = 1 << 16;

const MAX_STEPS: usize = 2_000_000_000;
const MAX_KEPT_WORDS: usize = 4 << 20;

pub(crate) fn check_size(bytes: usize) -> Result<()> {
    if bytes <= MAX_BYTES { Ok(()) } else { Err(Error::TooLarge("32 MiB")) }
}

pub(crate) fn check_symbols(count: usize) -> Result<()> {
    if count <= MAX_SYMBOLS { Ok(()) } else { Err(Error::TooLarge("65536 types and attributes")) }
}

/// Bounds the time and memory of one check. Both can grow with the square of a policy's size.
#[derive(Default)]
pub struct Budget {
    steps: Cell<usize>,
    kept_words: Cell<usize>,
}

impl Budget {
    /// A step is about one comparison of two words.
    pub(crate) fn work(&self, steps: usize) -> Result<()> {
        spend(&self.steps, steps, MAX_STEPS, "2 billion comparisons")
    }

    /// Accounts for 64-bit words that stay allocated until the check ends.
    pub(crate) fn keep(&self, words: usize) -> Result<()> {
        spend(&self.kept_words, words, MAX_KEPT_WORDS, "32 MiB of type sets")
    }

    /// Refuses a list that is dropped soon, if even so it is too large to hold.
    pub(crate) fn hold(&self, words: usize) -> Result<()> {
        spend(&self.kept_words.clone(), words, MAX_KEPT_WORDS, "32 MiB of type sets")
    }
}

fn spend(spent: &Cell<usize>, more: usize, limit: usize, name: &'static str) -> Result<()> {
    spent.set(spent.get().saturating_add(more));
    if spent.get() <= limit { Ok(()) } else { Err(Error::TooLarge(name)) }
}
