// SPDX-License-Identifier: Apache-2.0

//! Data connectivity and USB (CDD 7.4 and 7.7).

pub(super) mod network;
pub(super) mod radios;
pub(super) mod telephony;
