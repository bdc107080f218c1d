// SPDX-License-Identifier: Apache-2.0

//! Checks that conformanced is properly built into a device or an image.

mod check;
mod denials;
pub mod device;
pub mod image;
mod names;
mod sources;

pub use check::{Check, State};
