// SPDX-License-Identifier: Apache-2.0
//! Limits the dumps in flight. Each holds one of Binder's few threads until its reader has taken
//! the output, and a reader that never does must not use them all up.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Room for `MAX` dumps at once.
#[derive(Default)]
pub struct Slots<const MAX: usize>(AtomicUsize);

/// Gives its slot back when it is dropped.
pub struct Slot<'a>(&'a AtomicUsize);

impl<const MAX: usize> Slots<MAX> {
    pub fn take(&self) -> Option<Slot<'_>> {
        let one_more = |used: usize| (used < MAX).then_some(used + 1);
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, one_more).ok()?;
        Some(Slot(&self.0))
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_slot_that_is_given_back_can_be_taken_again() {
        let slots = super::Slots::<2>::default();
        let (first, second) = (slots.take(), slots.take());
        assert!(first.is_some() && second.is_some() && slots.take().is_none());
        drop(first);
        assert!(slots.take().is_some());
    }
}
