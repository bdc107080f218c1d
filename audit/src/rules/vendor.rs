// SPDX-License-Identifier: Apache-2.0

//! The vendor requirements (VSR) that VTS tests. They are not the CDD, so a miss is a warn.
//!
//! The figures are those of VTS's sources of March 2025. Most bind by the vendor API level, so an
//! upgrade that keeps its vendor image is held to that image's.

pub(super) mod graphics;
pub(super) mod hals;
pub(super) mod kernel;
pub(super) mod platform;

use super::Citation;
use super::prelude::*;
use crate::Release;

/// The vendor API levels of Android 15 and 17.
const LEVEL_15: u32 = 202_404;
const LEVEL_17: u32 = 202_604;

const fn since(release: Release, ids: &'static [&'static str]) -> Citation {
    cite(release..=LATEST, ids).by(Vsr)
}

/// The vendor API level; not applicable below `first`.
fn level_from(device: &Device, first: u32) -> Result<u32, Stop> {
    let level = device.vendor_api_level()?;
    only_if(
        level >= first,
        &format!("the vendor API level is {level}, and this binds from {first}"),
    )?;
    Ok(level)
}
