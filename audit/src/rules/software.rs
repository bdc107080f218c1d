// SPDX-License-Identifier: Apache-2.0

//! Software (CDD chapter 3), but for build parameters and the heap.

pub(super) mod abi;
pub(super) mod features;
pub(super) mod launcher;
pub(super) mod services;
pub(super) mod system_files;
