// SPDX-License-Identifier: Apache-2.0

//! Android's split policy: which files init loads, and what of them CTS holds to the neverallows.

mod files;
mod review;

pub use files::{Files, PLATFORM, Partitions, Selection, VENDOR_VERSION, cil_paths, precompiled};
pub use review::{Cause, Faults, Reach, Review, Topic, Upstream, review};
