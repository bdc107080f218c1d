// SPDX-License-Identifier: Apache-2.0

//! Memory and storage (CDD 3.7, 7.6).

pub(super) mod heap;
pub(super) mod ram;
pub(super) mod storage;
