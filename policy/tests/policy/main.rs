// SPDX-License-Identifier: Apache-2.0

//! Checks the crate from outside, against SELinux's own tools where they can say.

#![allow(clippy::unwrap_used)]

mod android;
mod bad_input;
mod binary;
mod secilc;
mod support;
