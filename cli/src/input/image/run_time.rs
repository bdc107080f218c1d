// SPDX-License-Identifier: Apache-2.0

//! Leaves undecided the properties that a device gets only as it boots.

use anyhow::Result;
use conformance_audit::facts::Lookup;
use conformance_audit::facts::properties::Properties;

use super::layout::Layout;
use super::property_table::{Precedence, PropertyTable};

/// The bootloader gives these, whatever a file says.
const GIVEN_AT_BOOT: [&str; 7] = [
    "ro.boot.*",
    "ro.baseband",
    "ro.bootloader",
    "ro.bootmode",
    "ro.hardware",
    "ro.revision",
    "ro.serialno",
];

/// Where no file sets these, a service, or a maker's addition to init, may.
const SET_BY_CODE: &[&str] = &[
    "dalvik.vm.heapsize",
    "gsm.*",
    "hwservicemanager.*",
    "init.*",
    "net.*",
    "persist.*",
    "qemu.*",
    "ro.build.fingerprint",
    "ro.build.id",
    "ro.build.version.incremental",
    "ro.crypto.*",
    "ro.kernel.*",
    "ro.opengles.version",
    "ro.product.board",
    "ro.product.brand",
    "ro.product.device",
    "ro.product.manufacturer",
    "ro.product.model",
    "ro.product.name",
    "ro.sf.lcd_density",
    "sys.*",
    "vendor.*",
];

/// What scripts commonly set, because one image serves several chips or amounts of memory.
const SET_BY_SCRIPTS: [&str; 8] = [
    "dalvik.vm.*",
    "debug.*",
    "graphics.*",
    "ro.hardware.*",
    "ro.sf.*",
    "ro.soc.*",
    "ro.surface_flinger.*",
    "ro.vendor.*",
];

/// Makers set it in a property file, or by chip in a script for media, such as init.qti.media.rc.
const PERFORMANCE_CLASS: &str = "ro.odm.build.media_performance_class";

/// Up to Android 11 these are in the defaults, which a copy of /system alone can lack.
const IN_THE_DEFAULTS: [&str; 4] = ["ro.adb.secure", "ro.debuggable", "ro.secure", "ro.zygote"];

/// Opens the properties that init's scripts, or the shell scripts that they start, can change.
/// Returns whether the input holds all of the scripts.
pub fn apply_scripts(layout: &Layout, table: &mut PropertyTable) -> Result<bool> {
    let mut has_all = true;
    for path in layout.files().filter(|path| is_script(path)) {
        let Some(text) = layout.read(path)? else {
            has_all = false;
            if could_set_class(path) {
                table.write(PERFORMANCE_CLASS, None, false, Precedence::FirstReadOnly);
            }
            continue;
        };
        for line in text.lines() {
            let mut words = line.split_whitespace();
            if let (Some("setprop"), Some(name)) = (words.next(), words.next()) {
                let value = words.next().filter(|value| !value.contains(['$', '`']));
                let value = value.map(|value| value.trim_matches('"'));
                table.write(name, value, false, Precedence::FirstReadOnly);
            }
        }
    }
    Ok(has_all)
}

/// The scripts of HALs and daemons are not named `init.`, and only start their service.
fn could_set_class(script: &str) -> bool {
    let name = script.rsplit('/').next().unwrap_or(script);
    let is_named = name.split(['.', '_', '-']).any(|it| matches!(it, "media" | "mpc" | "class"));
    name.starts_with("init") && is_named
}

fn is_script(path: &str) -> bool {
    let is_inits = path.rfind('/') == Some(0) || path.contains("/etc/init/");
    path.ends_with(".rc") && is_inits && !path.contains("recovery")
        || path.ends_with(".sh") && path.contains("/init.")
}

pub fn leave_undecided(properties: &mut Properties, has_all_scripts: bool) {
    const REASON: &str = "it can be set as the device boots, which an image does not show";
    let from_boot = properties.iter().map(|(name, _)| name).filter(|it| it.starts_with("ro.boot."));
    let from_boot: Vec<String> = from_boot.map(str::to_owned).collect();
    for name in from_boot.iter().map(String::as_str).chain(GIVEN_AT_BOOT) {
        properties.leave_undecided(name, REASON);
    }
    let by_scripts = SET_BY_SCRIPTS.into_iter().filter(|_| !has_all_scripts);
    for name in SET_BY_CODE.iter().copied().chain(by_scripts) {
        if !matches!(properties.get(name), Lookup::Present(_)) {
            properties.leave_undecided(name, REASON);
        }
    }
    if properties.get("ro.debuggable") == Lookup::Absent {
        for name in IN_THE_DEFAULTS {
            if properties.get(name) == Lookup::Absent {
                properties.leave_undecided(name, "the input lacks the ramdisk's default.prop");
            }
        }
    }
}
