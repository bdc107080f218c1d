// SPDX-License-Identifier: Apache-2.0
//! The daemon's threads, which nobody joins.

use std::io;

/// Starts a named thread.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    std::thread::Builder::new().name(name.into()).spawn(work).map(drop)
}
