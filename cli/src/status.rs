// SPDX-License-Identifier: Apache-2.0

//! The exit status.

/// Of several, the greatest stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    NoFail = 0,
    Fail = 1,
    CouldNotAudit = 2,
}
