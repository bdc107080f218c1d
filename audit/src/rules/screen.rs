// SPDX-License-Identifier: Apache-2.0

//! The screen (CDD 7.1).

pub(super) mod geometry;
pub(super) mod logical;
pub(super) mod panel;
