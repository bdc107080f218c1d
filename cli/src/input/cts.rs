// SPDX-License-Identifier: Apache-2.0

//! Reads the device information in a CTS result. The tests' own verdicts are not used.
//!
//! Up to Android 6.0 it is all in `testResult.xml`. From 7.0 `test_result.xml` has the build, and
//! `device-info-files/` has the rest.

mod device_info;
mod json;
mod legacy;
mod media;
mod screen;
mod sensors;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::io::{self, Read};

use anyhow::{Result, bail};
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::input::{InputDevices, Touchscreen};
use conformance_audit::facts::{Fact, Facts, Listing};
use conformance_audit::text;

use self::device_info::DeviceInfo;
use super::tree::{Entry, Tree};
use super::xml::{self, Element};
use super::{Notes, limits, stream};

const ORIGIN: &str = "CTS's device information";
const KERNEL_CONFIGS: [&str; 2] = ["vintf-files/proc_config.gz", "proc-config.txt"];

/// The property behind each field of `android.os.Build`, by CTS's names for the field.
const BUILD_FIELDS: [(&str, &[&str]); 20] = [
    ("ro.build.fingerprint", &["build_fingerprint_unaltered", "build_fingerprint"]),
    ("ro.build.id", &["build_id", "buildID"]),
    ("ro.build.tags", &["build_tags"]),
    ("ro.build.type", &["build_type"]),
    ("ro.build.version.base_os", &["build_version_base_os", "base_os"]),
    ("ro.build.version.incremental", &["build_version_incremental"]),
    ("ro.build.version.release", &["build_version_release", "buildVersion"]),
    ("ro.build.version.sdk", &["build_version_sdk", "androidPlatformVersion"]),
    ("ro.build.version.security_patch", &["build_version_security_patch", "security_patch"]),
    ("ro.product.board", &["build_board"]),
    ("ro.product.brand", &["build_brand"]),
    ("ro.product.cpu.abi", &["build_abi"]),
    ("ro.product.cpu.abi2", &["build_abi2"]),
    ("ro.product.cpu.abilist", &["build_abis"]),
    ("ro.product.cpu.abilist32", &["build_abis_32"]),
    ("ro.product.cpu.abilist64", &["build_abis_64"]),
    ("ro.product.device", &["build_device"]),
    ("ro.product.manufacturer", &["build_manufacturer"]),
    ("ro.product.model", &["build_model"]),
    ("ro.product.name", &["build_product", "buildName"]),
];

type PropertyMap = BTreeMap<String, String>;

/// Whether the start of a file is that of a result's XML.
pub fn is_result(head: &str) -> bool {
    let has = |texts: [&str; 2]| texts.iter().any(|text| head.contains(text));
    has(["<Result ", "<Result\n"]) && has(["suite_name=", "<Build"])
        || head.contains("<TestResult") && has(["testPlan=", "<DeviceInfo"])
}

pub fn is_result_folder(tree: &Tree) -> Result<bool> {
    Ok(DeviceInfo::folder_in(tree).is_some() || result_in(tree)?.is_some())
}

fn result_in(tree: &Tree) -> Result<Option<String>> {
    const MAX_CANDIDATES: usize = 64;
    let mut files = tree.list("")?;
    files.retain(|(name, entry)| name.ends_with(".xml") && matches!(entry, Entry::File { .. }));
    for (name, _) in files.into_iter().take(MAX_CANDIDATES) {
        if is_result(&text::decode(&tree.head(&name, stream::HEAD_BYTES)?)) {
            return Ok(Some(name));
        }
    }
    Ok(None)
}

/// Reads a result's XML alone.
pub fn read(source: impl Read, notes: &mut Notes) -> Result<Facts> {
    let root = read_xml(source, notes)?;
    if root.name == "Result" {
        notes.push(
            "this file has only the build; audit the result's folder or zip for the rest".into(),
        );
    }
    facts(&root, &DeviceInfo::default(), Evidence::default())
}

/// Reads a result's folder or zip.
pub fn read_in(tree: &Tree, notes: &mut Notes) -> Result<Facts> {
    let root = match result_in(tree)? {
        Some(name) => tree.stream(&name, limits::STREAM_BYTES, |file| read_xml(file, notes))?,
        None => Element::default(),
    };
    let mut evidence = Evidence::default();
    if let Some(path) = KERNEL_CONFIGS.into_iter().find(|path| tree.is_file(path)) {
        let bytes = tree.read(path)?;
        let is_packed = path.ends_with(".gz");
        match if is_packed { limits::read_whole(stream::gunzip(&bytes[..])) } else { Ok(bytes) } {
            Ok(bytes) => evidence.insert(Kind::KernelConfig, Item::new(path, bytes)),
            Err(error) => notes.push(format!("{path}: {error}")),
        }
    }
    facts(&root, &DeviceInfo::read(tree, notes)?, evidence)
}

/// Parses up to the first tests, which can run to hundreds of megabytes.
fn read_xml(source: impl Read, notes: &mut Notes) -> Result<Element> {
    let mut source = LastBytes { source: stream::utf8(source)?, last: Vec::new() };
    let start = limits::Capped::new(&mut source, limits::FILE_BYTES);
    let document = xml::parse_until(start, &["Module", "TestPackage"])?;
    if let Some(fault) = document.fault {
        bail!("{fault}, before the end of its device information");
    }
    io::copy(&mut source, &mut io::sink())?;
    if !String::from_utf8_lossy(&source.last).contains(&format!("</{}>", document.root.name)) {
        notes.push("the XML is cut off, but after its device information".into());
    }
    Ok(document.root)
}

/// Remembers the end of what passes through it.
struct LastBytes<R> {
    source: R,
    last: Vec<u8>,
}

impl<R: Read> Read for LastBytes<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const KEPT: usize = 1024;
        let count = self.source.read(buffer)?;
        self.last.extend_from_slice(&buffer[count.saturating_sub(KEPT)..count]);
        self.last.drain(..self.last.len().saturating_sub(KEPT));
        Ok(count)
    }
}

fn facts(root: &Element, info: &DeviceInfo, mut evidence: Evidence) -> Result<Facts> {
    let old_info = root.child("DeviceInfo");
    let build = root.child("Build").or_else(|| old_info?.child("BuildInfo"));
    let attribute = |name: &str| build?.attribute(name);
    let mut properties = info.properties();
    for (property, names) in BUILD_FIELDS {
        let value =
            names.iter().find_map(|name| attribute(name).or_else(|| info.build_field(name)));
        if let Some(value) = value {
            properties.entry(property.to_owned()).or_insert_with(|| value.to_owned());
        }
    }
    if !properties.contains_key("ro.build.fingerprint") {
        bail!("the CTS result has no device information; was it run with --skip-device-info?");
    }
    // As `uname -a` prints it: Linux, the host's name, the release.
    if let Some(release) = attribute("device_kernel_info").and_then(|it| it.split(' ').nth(2)) {
        let version = format!("Linux version {release} \n");
        evidence.insert(Kind::KernelVersion, Item::new(ORIGIN, version));
    }
    // Older results put a semicolon for each line end.
    if let Some(df) = attribute("partitions") {
        evidence.insert(Kind::Df, Item::new(ORIGIN, df.replace(';', "\n")));
    }
    info.add_evidence(&mut evidence);

    let mut facts = Facts::from_evidence(&evidence);
    let properties = Listing::partial(properties, "a CTS result does not record it");
    facts.properties = Fact::known(properties, ORIGIN);
    if let Some(old_info) = old_info {
        legacy::add_facts(old_info, &mut facts);
    }
    info.add_facts(&mut facts);
    Ok(facts)
}

/// Sets a fact if the result has it.
fn set<T>(fact: &mut Fact<T>, value: Option<T>) {
    if let Some(value) = value {
        *fact = Fact::known(value, ORIGIN);
    }
}

/// CTS records only whether the configuration has a touchscreen.
fn input_devices(has_touchscreen: bool) -> InputDevices {
    let touchscreens = has_touchscreen.then(Touchscreen::default).into_iter().collect();
    InputDevices { touchscreens, complete: true }
}
