// SPDX-License-Identifier: Apache-2.0

//! Graphics acceleration (CDD 7.1.4) and virtual reality (7.9).

pub(super) mod egl;
pub(super) mod levels;
pub(super) mod versions;
pub(super) mod vr;
pub(super) mod vulkan;
