// SPDX-License-Identifier: Apache-2.0

//! The `*.deviceinfo.json` files of results from Android 7.0 on (cts/tools/cts-device-info and
//! cts/common/device-side/device-info).

use std::collections::BTreeMap;

use anyhow::Result;
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::features::{Features, GLES_VERSION};
use conformance_audit::facts::hals::Hals;
use conformance_audit::facts::vintf::{Declared, Format, Vintf};
use conformance_audit::facts::vulkan::Vulkan;
use conformance_audit::facts::{Facts, Listing};
use conformance_audit::text;
use serde_json::Value;

use super::json::{items, number, strings};
use super::{ORIGIN, PropertyMap, input_devices, media, screen, sensors, set};
use crate::input::Notes;
use crate::input::tree::{Tree, join};

/// The collectors that are read. Others, such as the list of packages, are never opened.
const COLLECTORS: [&str; 14] = [
    "Camera",
    "Configuration",
    "Display",
    "Feature",
    "Generic",
    "Graphics",
    "Media",
    "Memory",
    "Property",
    "Screen",
    "Sensor",
    "Storage",
    "Vintf",
    "Vulkan",
];

/// Each collector's output.
#[derive(Default)]
pub struct DeviceInfo(BTreeMap<&'static str, Value>);

fn path(folder: &str, collector: &str) -> String {
    join(folder, &format!("{collector}DeviceInfo.deviceinfo.json"))
}

impl DeviceInfo {
    pub fn folder_in(tree: &Tree) -> Option<&'static str> {
        let has_any = |folder: &&str| COLLECTORS.iter().any(|it| tree.is_file(&path(folder, it)));
        ["device-info-files", ""].into_iter().find(has_any)
    }

    pub fn read(tree: &Tree, notes: &mut Notes) -> Result<Self> {
        let mut info = Self::default();
        let Some(folder) = Self::folder_in(tree) else { return Ok(info) };
        for collector in COLLECTORS {
            let path = path(folder, collector);
            if !tree.is_file(&path) {
                continue;
            }
            match serde_json::from_str(&text::decode(&tree.read(&path)?)) {
                Ok(value) => drop(info.0.insert(collector, value)),
                Err(error) if error.is_eof() => notes.push(format!("{path} is cut off or empty")),
                Err(error) => notes.push(format!("{path} is malformed: {error}")),
            }
        }
        Ok(info)
    }

    fn of(&self, collector: &str) -> &Value {
        self.0.get(collector).unwrap_or(&Value::Null)
    }

    pub fn build_field(&self, name: &str) -> Option<&str> {
        self.of("Generic")[name].as_str()
    }

    /// The `ro.` properties, if they were collected, and those that `ActivityManager` reports.
    pub fn properties(&self) -> PropertyMap {
        let pair = |it: &Value| Some((it["name"].as_str()?.into(), it["value"].as_str()?.into()));
        let mut properties: PropertyMap =
            items(&self.of("Property")["ro_property"]).filter_map(pair).collect();
        let memory = self.of("Memory");
        if let Some(is_low_ram) = memory["low_ram_device"].as_bool() {
            properties.insert("ro.config.low_ram".into(), is_low_ram.to_string());
        }
        let heaps = [("memory_class", "heapgrowthlimit"), ("large_memory_class", "heapsize")];
        for (field, name) in heaps {
            if let Some(mib) = memory[field].as_u64() {
                properties.insert(format!("dalvik.vm.{name}"), format!("{mib}m"));
            }
        }
        properties
    }

    /// Some collectors record a command's output as it was.
    pub fn add_evidence(&self, evidence: &mut Evidence) {
        if let Some(lines) = strings(&self.of("Storage")["raw_partition"]) {
            evidence.insert(Kind::Df, Item::new(ORIGIN, lines.join("\n") + "\n"));
        }
        if let Some(cpu_info) = self.of("Vintf")["cpu_info"].as_str() {
            evidence.insert(Kind::CpuInfo, Item::new(ORIGIN, cpu_info).whole());
        }
    }

    pub fn add_facts(&self, facts: &mut Facts) {
        /// `Configuration.TOUCHSCREEN_NOTOUCH`. Below it is undefined.
        const NO_TOUCH: u32 = 1;
        let gles = facts.property("ro.opengles.version").and_then(|it| it.parse().ok());
        set(&mut facts.features, features(self.of("Feature"), gles));
        set(&mut facts.display, screen::from_json(self.of("Screen"), self.of("Display")));
        set(&mut facts.memory, self.of("Memory")["total_memory"].as_u64().filter(|it| *it > 0));
        set(&mut facts.sensors, sensors::sensors(self.of("Sensor")));
        set(&mut facts.cameras, media::cameras(self.of("Camera")));
        set(&mut facts.codecs, media::codecs(self.of("Media")));
        set(&mut facts.vulkan, Vulkan::from_json(&self.of("Vulkan").to_string()));
        set(&mut facts.graphics, media::graphics(self.of("Graphics")));
        set(&mut facts.hals, hals(self.of("Vintf")));
        set(&mut facts.vintf, vintf(self.of("Vintf")));
        let touch = number(&self.of("Configuration")["touchscreen"]).filter(|it| *it >= NO_TOUCH);
        set(&mut facts.input, touch.map(|touch: u32| input_devices(touch > NO_TOUCH)));
    }
}

fn features(info: &Value, gles: Option<u32>) -> Option<Features> {
    let listed = info["feature"].as_array().filter(|list| !list.is_empty())?;
    let available = listed.iter().filter(|feature| feature["available"] == true);
    let named = available.filter_map(|feature| {
        Some((feature["name"].as_str()?.to_owned(), number(&feature["version"]).unwrap_or(0)))
    });
    let mut features = Listing::whole(named.chain(gles.map(|it| (GLES_VERSION.to_owned(), it))));
    if gles.is_none() {
        features.leave_undecided(GLES_VERSION, "a CTS result does not record it");
    }
    Some(features)
}

/// Reads names such as `android.hardware.nfc@1.2`.
fn hals(info: &Value) -> Option<Hals> {
    let listed = info["hals"].as_array().filter(|list| !list.is_empty())?;
    let names = listed.iter().filter_map(|hal| hal.as_str()?.split('@').next());
    Some(Hals { packages: names.map(str::to_owned).collect(), complete: true })
}

/// The collector asks libvintf, so the list holds the HALs of APEXes too. It names no instance.
fn vintf(info: &Value) -> Option<Vintf> {
    let names = strings(&info["hals"]).filter(|list| !list.is_empty())?;
    let mut vintf = Vintf::default();
    vintf.declared =
        names.iter().map(|name| Declared::from_package(name)).collect::<Option<_>>()?;
    vintf.target_level = number(&info["target_fcm_version"]);
    // An older collector may leave the AIDL HALs out.
    if !vintf.declared.iter().any(|hal| hal.format == Format::Aidl) {
        vintf.gap = Some("the CTS result lists no AIDL HAL");
    }
    Some(vintf)
}
