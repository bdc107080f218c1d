// SPDX-License-Identifier: Apache-2.0
//! The one parcel layout that `dump` and shell commands need and rsbinder does not export.

use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::Arc;

use rsbinder::shared_memory::{BnMemoryHeap, IMemoryHeap, SharedBytes};
use rsbinder::{FIRST_CALL_TRANSACTION, Parcel, Remotable};

/// The size, offset and flags that follow the descriptor in `IMemoryHeap`'s reply.
const HEAP_TRAILER_BYTES: usize = 8 + 8 + 4;

/// Writes a descriptor as libbinder's `Parcel::writeFileDescriptor` does, without the header of a
/// `ParcelFileDescriptor`. The parcel owns it from then on.
///
/// rsbinder 0.12 writes this form only at the start of `IMemoryHeap`'s reply, so this writes that
/// reply and steps back over the rest of it. Zeroes that later writes do not cover stay at the
/// parcel's end, where no reader looks.
pub fn write_bare_fd(parcel: &mut Parcel, fd: OwnedFd) -> rsbinder::Result<()> {
    let heap = BnMemoryHeap(Arc::new(EmptyHeap(fd)));
    heap.on_transact(FIRST_CALL_TRANSACTION, &mut Parcel::new(), parcel)?;
    parcel.set_data_position(parcel.data_position().saturating_sub(HEAP_TRAILER_BYTES));
    Ok(())
}

struct EmptyHeap(OwnedFd);

impl IMemoryHeap for EmptyHeap {
    fn heap_fd(&self) -> Option<BorrowedFd<'_>> {
        Some(self.0.as_fd())
    }

    fn size(&self) -> usize {
        0
    }

    fn flags(&self) -> u32 {
        0
    }

    fn offset(&self) -> usize {
        0
    }

    fn base(&self) -> Option<SharedBytes<'_>> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_descriptor_takes_exactly_one_flat_binder_object() {
        let mut parcel = Parcel::new();
        for end in [24, 48, 72] {
            let file = std::fs::File::open("/dev/null").unwrap();
            write_bare_fd(&mut parcel, file.into()).unwrap();
            assert_eq!(parcel.data_position(), end);
        }
    }
}
