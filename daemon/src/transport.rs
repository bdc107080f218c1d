// SPDX-License-Identifier: Apache-2.0
//! The two ways to reach the service: the kernel's Binder driver, and a Unix socket.

pub mod kernel;
pub mod socket;
