// SPDX-License-Identifier: Apache-2.0

//! What only the APKs of an image show.

/// Why these facts are unknown on any other route.
pub(super) const NEEDS_IMAGE: &str = "needs the build's image";

/// The privileged apps, set against their partitions' allowlists.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PrivilegedApps {
    /// How many were checked.
    pub checked: usize,
    /// Why some could not be.
    pub gap: Option<String>,
    /// Those that ask for more than their list settles.
    pub unlisted: Vec<Unlisted>,
}

/// The privileged permissions of one app that its allowlist neither grants nor denies.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Unlisted {
    /// The preinstalled app, which the allowlist must name.
    pub package: String,
    /// The partition whose allowlist counts.
    pub partition: String,
    /// The permissions.
    pub permissions: Vec<String>,
}

/// The copies of `power_profile.xml` in the framework's resources and their overlays.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PowerProfiles {
    /// Where one has a maker's own values.
    pub measured: Option<String>,
    /// Why there may be another copy.
    pub gap: Option<String>,
}
