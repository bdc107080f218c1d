// SPDX-License-Identifier: Apache-2.0

//! Reads the SELinux policy that an image's init would load.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail};
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::selinux::{self, Neverallows};
use conformance_audit::facts::{Fact, Facts};
use conformance_policy::android::{self, Files, Partitions};

use super::{Image, Layout};

/// Where a device without a split policy has its only one.
const MONOLITHIC: &str = "/sepolicy";
const ORIGIN: &str = "the image's CIL files";

impl Partitions for Layout<'_> {
    fn exists(&self, path: &str) -> bool {
        Layout::exists(self, path)
    }

    fn first_line(&self, path: &str) -> Option<String> {
        Some(self.read(path).ok()??.lines().next().unwrap_or_default().to_owned())
    }
}

/// Sets the facts that a policy gives. One that cannot be read leaves them unknown, and is no
/// reason to refuse the image.
pub fn read(image: &Image, facts: &mut Facts) {
    let mut evidence = Evidence::default();
    let binary = binary(image);
    match &binary {
        Ok(Some(item)) => evidence.insert(Kind::SelinuxPolicy, item.clone()),
        Ok(None) => {}
        Err(error) => evidence.set_missing(Kind::SelinuxPolicy, format!("{error:#}")),
    }
    let bundle = bundle(&image.layout).map_err(|error| format!("{error:#}"));
    facts.permissive_domains = match (&binary, &bundle) {
        (Ok(None), Ok(bundle)) => permissive_in_files(bundle, image.sdk),
        (Ok(None), Err(reason)) => Fact::unknown(reason),
        _ => selinux::permissive_domains(&evidence),
    };
    match bundle {
        Ok(bundle) => evidence.insert(Kind::SelinuxFiles, Item::new(ORIGIN, bundle).whole()),
        Err(reason) => evidence.set_missing(Kind::SelinuxFiles, reason),
    }
    facts.neverallows = Neverallows::from_evidence(&evidence, Some(image.sdk));
    // A fault in the rest stands, but a partition that is not seen may hold one.
    let Some(gap) = image.gap().filter(|_| image.layout.exists(android::PLATFORM)) else { return };
    if facts.permissive_domains.value().is_some_and(BTreeSet::is_empty) {
        facts.permissive_domains = Fact::unknown(&gap);
    }
    if facts.neverallows.value().is_some_and(|it| it.review.faults.is_empty()) {
        facts.neverallows = Fact::unknown(gap);
    }
}

/// Returns `None` if init would compile the CIL files.
fn binary(image: &Image) -> Result<Option<Item>> {
    let layout = &image.layout;
    let path = match layout.exists(android::PLATFORM) {
        true => android::precompiled(image.sdk, layout)?,
        false => Some(MONOLITHIC),
    };
    path.map(|path| Ok(Item::new(path, need(layout, path)?))).transpose()
}

/// The CIL files, as [`Kind::SelinuxFiles`] holds them.
fn bundle(layout: &Layout) -> Result<String> {
    if !layout.exists(android::PLATFORM) {
        bail!("the input has no {}", android::PLATFORM);
    }
    let mut bundle = String::new();
    let mut add = |path: &str| -> Result<String> {
        let bytes = need(layout, path)?;
        let text = String::from_utf8_lossy(&bytes);
        bundle.extend([Files::HEADING, path, "\n", &text, "\n"]);
        Ok(text.lines().next().unwrap_or_default().trim().to_owned())
    };
    let has_vendor = layout.exists(android::VENDOR_VERSION);
    let version = if has_vendor { add(android::VENDOR_VERSION)? } else { String::new() };
    for path in android::cil_paths(&version).iter().filter(|path| layout.exists(path)) {
        add(path)?;
    }
    Ok(bundle)
}

fn need(layout: &Layout, path: &str) -> Result<Vec<u8>> {
    layout.read_bytes(path)?.with_context(|| format!("the input lacks {path}"))
}

fn permissive_in_files(bundle: &str, sdk: u32) -> Fact<BTreeSet<String>> {
    match Files::from_bundle(bundle).select(sdk) {
        Ok(files) if files.has_vendor() || files.permissive_types().next().is_some() => {
            Fact::known(files.permissive_types().map(str::to_owned).collect(), ORIGIN)
        }
        Ok(_) => Fact::unknown("the input lacks the vendor's policy"),
        Err(error) => Fact::unknown(format!("the policy cannot be read: {error}")),
    }
}
