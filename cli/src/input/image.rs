// SPDX-License-Identifier: Apache-2.0

//! Works out what a device would report from its image, before anything is flashed: an unpacked
//! firmware tree, `out/target/product/X` or a target-files zip.

mod apex;
mod apps;
mod boot;
mod codecs;
mod contents;
mod derived;
mod exports;
mod features;
mod fstab;
mod layout;
mod policy;
mod property_files;
mod property_table;
mod run_time;
mod sku;
mod span;
#[cfg(test)]
mod tests;
mod vintf;

use anyhow::{Context, Result};
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::features::{Features, GLES_VERSION};
use conformance_audit::facts::files::{DIRECTORIES, FileList};
use conformance_audit::facts::properties::Properties;
use conformance_audit::facts::vintf::sku_of;
use conformance_audit::facts::{Fact, Facts, Listing};

pub use self::layout::{Layout, system_folder};
use self::property_files::Line;
use self::property_table::{Precedence, PropertyTable, Value};
use self::sku::Skus;
use super::Notes;
use super::tree::{Tree, split};

/// Where target-files, builds and unpacking tools put the kernel's configuration.
const KERNEL_CONFIGS: [&str; 6] = [
    "META/kernel_configs.txt",
    "obj/PACKAGING/check_vintf_all_intermediates/kernel_configs.txt",
    "obj/KERNEL_OBJ/.config",
    "ikconfig",
    "boot/ikconfig",
    "bootRE/ikconfig",
];

const DEPENDS: &str = "it depends on the SKU (see --sku) or on the running device";

/// What every part of the reading needs.
struct Image<'a> {
    layout: Layout<'a>,
    sdk: u32,
    /// False if the release has a vendor partition and the input lacks it.
    has_vendor: bool,
    /// The other partitions that the device has and the input lacks.
    lacking: Vec<&'static str>,
    skus: Skus,
    properties: PropertyTable,
}

impl Image<'_> {
    /// Why there may be more of what any partition can hold.
    fn gap(&self) -> Option<String> {
        Some(format!("the input lacks the {} partition", self.lacking.first()?))
    }

    /// The value of a SKU property: the bootloader's, which the user gives, or else the image's.
    fn sku(&self, property: &str) -> Option<&str> {
        self.skus.chosen(property).or(match self.properties.get(property) {
            Value::Is(value) => Some(value),
            _ => None,
        })
    }
}

/// `system` is the tree's folder for the system partition.
pub fn read(tree: &Tree, system: &str, sku: Option<&str>, notes: &mut Notes) -> Result<Facts> {
    let mut layout = Layout::new(tree, system)?;
    let build_prop = layout.read("/system/build.prop")?.unwrap_or_default();
    let sdk = sdk_in(&build_prop).with_context(|| {
        let path = super::tree::join(system, "build.prop");
        format!("{path} sets no ro.build.version.sdk: it is cut off, or not a system partition's")
    })?;
    let apex_apps = apex::unpack(&mut layout, sdk, notes)?;
    let has_vendor = sdk < 26 || layout.has_partition("vendor");
    let lacking = fstab::lacking_partitions(&layout)?;
    for name in (!has_vendor).then_some(&"vendor").into_iter().chain(&lacking) {
        notes
            .push(format!("the image has no {name} partition, so what that may supply is unknown"));
    }
    let skus = Skus::parse(sku);
    for path in layout.files() {
        if let Some((property, value)) = features::sku_of(path).or_else(|| sku_of(path)) {
            skus.offer(property, value);
        }
    }
    let mut loaded = property_files::load(&layout, sdk, &skus, notes)?;
    derived::derive(&mut loaded.table, sdk, has_vendor);
    let has_all_scripts = run_time::apply_scripts(&layout, &mut loaded.table)?;
    for name in ["ro.crypto.state", "ro.crypto.type"] {
        loaded.table.set(name, None);
    }
    for (name, value) in fstab::crypto_properties(&layout, sdk)? {
        loaded.table.set(name, Some(value));
    }
    let image = Image { layout, sdk, has_vendor, lacking, skus, properties: loaded.table };
    notes.extend(image.skus.notes(|name| matches!(image.properties.get(name), Value::Is(_))));

    let mut evidence = kernel_evidence(tree)?;
    boot::add_kernel(tree, &mut evidence, notes);
    contents::add(&image, &mut evidence)?;
    let mut facts = Facts::from_evidence(&evidence);
    let is_whole = has_vendor && image.lacking.is_empty() && loaded.is_complete;
    let gap = (!is_whole).then_some("the input lacks a property file");
    let mut properties = listing(&image.properties, gap);
    run_time::leave_undecided(&mut properties, has_all_scripts);
    facts.properties = Fact::known(properties, "the image's property files");
    facts.features = Fact::known(features(&image, notes)?, "the image's feature XML");
    if let Some(codecs) = codecs::read(&image, notes)? {
        facts.codecs = Fact::known(codecs, "the image's media_codecs.xml");
    }
    if let Some(vintf) = vintf::read(&image, notes)? {
        vintf.add_to(&mut facts, "the image's VINTF manifests");
    }
    if let Some(pattern) = image.properties.fingerprint_pattern() {
        facts.fingerprint_pattern = Fact::known(pattern.to_owned(), "the image's property files");
    }
    policy::read(&image, &mut facts);
    facts.files = files(&image.layout);
    facts.exports = exports::read(&image, notes);
    facts.audio_effects = contents::audio_effects(&image)?;
    apps::add(&image, apex_apps, &mut facts, notes)?;
    Ok(facts)
}

/// Whether a text is a `build.prop`.
pub fn is_property_file(text: &str) -> bool {
    property_files::lines(text).any(|line| matches!(line, Line::Set { name, .. } if is_build(name)))
}

fn is_build(name: &str) -> bool {
    name.starts_with("ro.") && name.contains(".build.") && !name.contains(' ')
}

/// Reads a `build.prop` that comes without its image. Other files can add to it and override it.
pub fn read_property_file(text: &str, notes: &mut Notes) -> Facts {
    let is_last_wins = sdk_in(text).is_none_or(|sdk| sdk >= 29);
    let order = if is_last_wins { Precedence::Last } else { Precedence::FirstReadOnly };
    let mut table = PropertyTable::default();
    for line in property_files::lines(text) {
        if let Line::Set { name, value } = line {
            table.write(name, Some(value), true, order);
        }
    }
    notes.push("a property file alone shows little; audit the image's folder for the rest".into());
    let mut properties = listing(&table, Some("another property file can set it"));
    run_time::leave_undecided(&mut properties, false);
    let mut facts = Facts::default();
    facts.properties = Fact::known(properties, "the property file");
    facts
}

fn sdk_in(build_prop: &str) -> Option<u32> {
    property_files::lines(build_prop).find_map(|line| match line {
        Line::Set { name: "ro.build.version.sdk", value } => value.parse().ok(),
        _ => None,
    })
}

/// `gap` is why there may be more properties.
fn listing(table: &PropertyTable, gap: Option<&str>) -> Properties {
    let decided = table.iter().filter_map(|(name, value)| match value {
        Value::Is(value) => Some((name.to_owned(), value.to_owned())),
        _ => None,
    });
    let mut properties = match gap {
        Some(gap) => Listing::partial(decided, gap),
        None => Listing::whole(decided),
    };
    for (name, _) in table.iter().filter(|(_, value)| *value == Value::Open) {
        properties.leave_undecided(name, DEPENDS);
    }
    properties
}

fn features(image: &Image, notes: &mut Notes) -> Result<Features> {
    let found = features::read(image, notes)?;
    let gles = image.properties.number("ro.opengles.version");
    let declared = found.declared.into_iter().chain(gles.map(|it| (GLES_VERSION.to_owned(), it)));
    let mut features = match &found.gap {
        Some(gap) => Listing::partial(declared, gap),
        None => Listing::whole(declared),
    };
    for name in found.open.iter().map(String::as_str).chain(gles.is_none().then_some(GLES_VERSION))
    {
        features.leave_undecided(name, DEPENDS);
    }
    Ok(features)
}

fn kernel_evidence(tree: &Tree) -> Result<Evidence> {
    let mut evidence = Evidence::default();
    if let Some(path) = KERNEL_CONFIGS.into_iter().find(|path| tree.is_file(path)) {
        evidence.insert(Kind::KernelConfig, Item::new(path, tree.read(path)?));
    }
    Ok(evidence)
}

/// A list proves that a file is absent only if it has the links too. Many tools that unpack or
/// list firmware drop them, and much of /system/bin and /system/lib is links.
fn files(layout: &Layout) -> Fact<FileList> {
    let listed: Vec<&str> =
        layout.files().filter(|it| DIRECTORIES.contains(&split(it).0)).collect();
    if listed.is_empty() {
        return Fact::unknown("the input holds nothing of /system/bin or /system/lib");
    }
    // In every release this is a link to toolbox or toybox.
    let has_links = listed.contains(&"/system/bin/ls");
    let is_whole = has_links && DIRECTORIES.iter().all(|folder| layout.is_listed_past(folder));
    Fact::known(FileList::new(listed, is_whole), "the image's files")
}
