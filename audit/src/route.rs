// SPDX-License-Identifier: Apache-2.0

//! The ways by which evidence reaches the rules.

/// Where facts came from. It changes no verdict, only the advice on an unknown.
///
/// The order is that of trust: what a device says of itself comes before what its files predict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Route {
    /// The daemon, on the running device.
    Daemon,
    /// A device over adb.
    Adb,
    /// Saved output of commands.
    #[default]
    Capture,
    /// A bug report.
    BugReport,
    /// The device information of a CTS result.
    CtsResult,
    /// A build's files.
    Image,
}
