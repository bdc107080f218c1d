// SPDX-License-Identifier: Apache-2.0

//! Chooses a policy's files as init does (system/core/init/selinux.cpp, Android 8 to 15).

use crate::cil::Module;
use crate::limits::check_size;
use crate::{Error, Result};

/// The platform's policy, which holds AOSP's neverallows. A device with it has a split policy.
pub const PLATFORM: &str = "/system/etc/selinux/plat_sepolicy.cil";
/// Holds the version of the platform's policy that the vendor's was written for.
pub const VENDOR_VERSION: &str = "/vendor/etc/selinux/plat_sepolicy_vers.txt";

const SYSTEM_EXT: &str = "/system_ext/etc/selinux/system_ext_sepolicy.cil";
const PRODUCT: &str = "/product/etc/selinux/product_sepolicy.cil";
const VENDOR: &str = "/vendor/etc/selinux/vendor_sepolicy.cil";
/// The vendor's policy under its name in Android 8.
const NON_PLATFORM: &str = "/vendor/etc/selinux/nonplat_sepolicy.cil";

/// Every CIL file that init compiles if it is there, in init's order. Makers ship others beside
/// them, which it never reads.
pub fn cil_paths(vendor_version: &str) -> Vec<String> {
    let mapping = |partition: &str, ending: &str| {
        format!("/{partition}/etc/selinux/mapping/{vendor_version}{ending}")
    };
    vec![
        PLATFORM.into(),
        mapping("system", ".cil"),
        mapping("system", ".compat.cil"),
        SYSTEM_EXT.into(),
        mapping("system_ext", ".cil"),
        mapping("system_ext", ".compat.cil"),
        PRODUCT.into(),
        mapping("product", ".cil"),
        "/vendor/etc/selinux/plat_pub_versioned.cil".into(),
        VENDOR.into(),
        NON_PLATFORM.into(),
        "/odm/etc/selinux/odm_sepolicy.cil".into(),
    ]
}

/// The files of an image, by their paths on the device.
pub trait Partitions {
    /// Whether the device would have this file.
    fn exists(&self, path: &str) -> bool;
    /// The first line of a file, if it can be read.
    fn first_line(&self, path: &str) -> Option<String>;
}

/// The precompiled policy that init would load; `None` if it would compile the CIL files. It is an
/// error if that hangs on a hash that cannot be read.
pub fn precompiled(sdk: u32, partitions: &dyn Partitions) -> Result<Option<&'static str>> {
    let places =
        ["/odm/etc/selinux/precompiled_sepolicy", "/vendor/etc/selinux/precompiled_sepolicy"];
    let Some(policy) = places.into_iter().find(|path| partitions.exists(path)) else {
        return Ok(None);
    };
    let hash = |partition: &str, name: &str| {
        let name = format!("{name}_sepolicy_and_mapping.sha256");
        [format!("/{partition}/etc/selinux/{name}"), format!("{policy}.{name}")]
    };
    let hashes = match sdk {
        ..=28 => vec![[
            "/system/etc/selinux/plat_and_mapping_sepolicy.cil.sha256".into(),
            format!("{policy}.plat_and_mapping.sha256"),
        ]],
        29 => vec![hash("system", "plat"), hash("product", "product")],
        30.. => vec![
            hash("system", "plat"),
            hash("system_ext", "system_ext"),
            hash("product", "product"),
        ],
    };
    for [actual, compiled] in hashes {
        match (partitions.exists(&actual), partitions.exists(&compiled)) {
            (true, true) => {}
            (false, false) if sdk >= 31 => continue,
            _ => return Ok(None),
        }
        let read = |path: String| partitions.first_line(&path).ok_or(Error::Missing(path));
        let actual = read(actual)?;
        if actual.is_empty() || actual != read(compiled)? {
            return Ok(None);
        }
    }
    Ok(Some(policy))
}

/// The text of [`VENDOR_VERSION`] and of the CIL files, each with its path on the device.
#[derive(Clone, Debug, Default)]
pub struct Files<'a>(pub Vec<(&'a str, &'a str)>);

/// The CIL files that init would compile, parsed.
pub struct Selection<'a> {
    /// The platform's file, then those of system_ext and product, then the rest.
    pub(super) modules: Vec<Module<'a>>,
    /// How many of them compile without the vendor's.
    pub(super) system_count: usize,
    /// `None` if the vendor's files are not there.
    pub(super) vendor_version: Option<&'a str>,
    pub(super) is_vendor_older: bool,
}

impl<'a> Files<'a> {
    /// In a bundle, the line before each file is this and its path. To CIL it is a comment.
    pub const HEADING: &'static str = ";; The next file is ";

    /// Splits a text that holds several files.
    pub fn from_bundle(bundle: &'a str) -> Self {
        let mut parts = bundle.split(Self::HEADING);
        let _before_the_first = parts.next();
        let files = parts.filter_map(|part| part.split_once('\n'));
        Self(files.map(|(path, text)| (path.trim_end(), text)).collect())
    }

    fn get(&self, path: &str) -> Option<(&'a str, &'a str)> {
        self.0.iter().copied().find(|(it, _)| *it == path)
    }

    /// Parses the files that init would compile on a device of this API level.
    pub fn select(&self, sdk: u32) -> Result<Selection<'a>> {
        check_size(self.0.iter().map(|(_, text)| text.len()).sum())?;
        let need = |path: &str| self.get(path).ok_or_else(|| Error::Missing(path.into()));
        let mut chosen = vec![need(PLATFORM)?];
        chosen.extend([SYSTEM_EXT, PRODUCT].into_iter().filter_map(|path| self.get(path)));
        let system_count = chosen.len();

        let vendor_version = self.get(VENDOR_VERSION).and_then(|(_, text)| text.lines().next());
        let vendor_version = vendor_version.map(str::trim);
        let mut is_vendor_older = false;
        if let Some(version) = vendor_version {
            let paths = cil_paths(version);
            let (mapping, compatibility) = (&paths[1], &paths[2]);
            need(mapping)?;
            let unused = if self.get(VENDOR).is_some() { NON_PLATFORM } else { VENDOR };
            need(VENDOR).or_else(|error| self.get(NON_PLATFORM).ok_or(error))?;
            let is_more =
                |path: &&String| ![PLATFORM, SYSTEM_EXT, PRODUCT, unused].contains(&path.as_str());
            chosen.extend(paths.iter().filter(is_more).filter_map(|path| self.get(path)));
            // Only a past version has a compatibility file. That tells a quarterly release, whose
            // policy is ahead of its API level.
            let major = version.split('.').next().and_then(|major| major.parse().ok());
            is_vendor_older = self.get(compatibility).is_some()
                || major.is_none_or(|major: u32| major < policy_version(sdk));
        }
        let modules = chosen.into_iter().map(|(path, text)| Module::parse(short_name(path), text));
        Ok(Selection {
            modules: modules.collect::<Result<_>>()?,
            system_count,
            vendor_version,
            is_vendor_older,
        })
    }
}

impl<'a> Selection<'a> {
    /// Whether the vendor's files are among them.
    pub fn has_vendor(&self) -> bool {
        self.vendor_version.is_some()
    }

    /// The types that the files make permissive.
    pub fn permissive_types(&self) -> impl Iterator<Item = &'a str> {
        self.modules.iter().flat_map(Module::permissive_types).copied()
    }
}

/// From Android 15 a version is the year and month of the vendor API's freeze.
fn policy_version(sdk: u32) -> u32 {
    sdk.checked_sub(35).map_or(sdk, |years| years.saturating_mul(100).saturating_add(202_404))
}

/// Mappings have the same name in each partition.
fn short_name(path: &str) -> &str {
    path.rsplit_once('/').filter(|_| !path.contains("/mapping/")).map_or(path, |(_, name)| name)
}
