// SPDX-License-Identifier: Apache-2.0
//! The kernel tier: the daemon's live path, in a guest with the real Binder driver and SELinux.
//! A boot takes seconds, so each file has one test, made of steps.

mod access;
mod android;
mod confined;
mod drift;
mod sources;
mod windows;
