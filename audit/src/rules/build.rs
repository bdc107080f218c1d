// SPDX-License-Identifier: Apache-2.0

//! The build's identity (CDD 3.2.2).

pub(super) mod fingerprint;
pub(super) mod parameters;
