// SPDX-License-Identifier: Apache-2.0

//! Checks that an image holds the daemon's files and policy.

use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};
use conformance_aidl::{SERVICE_NAME, VINTF_INSTANCE_NAME};
use conformance_audit::config::Config;

use super::check::Check;
use super::names::*;
use crate::input::{self, Layout};

const CONFIG_FILE: &str = "/system_ext/etc/conformanced.toml";

/// A check, its file, the words that the file must hold, and how to get them there.
type Expected = (&'static str, &'static str, &'static [&'static str], &'static str);

#[rustfmt::skip]
const EXPECTED: [Expected; 12] = [
    ("daemon", "/system_ext/bin/conformanced", &[], INHERIT_PRODUCT),
    ("init-script", RC_FILE, &["/system_ext/bin/conformanced"], INHERIT_PRODUCT),
    ("user", "/system_ext/etc/passwd", &[USER], INCLUDE_BOARD),
    ("group", "/system_ext/etc/group", &[USER], INCLUDE_BOARD),
    ("dump-permission", "/system_ext/etc/permissions/conformanced-permissions.xml", &["android.permission.DUMP", USER], INHERIT_PRODUCT),
    ("vendor-instance", "/system_ext/etc/vintf/manifest/conformanced-vintf.xml", &["IConformanceService/default"], INHERIT_PRODUCT),
    ("app", "/system_ext/app/ConformanceSettings/ConformanceSettings.apk", &[], INHERIT_PRODUCT),
    ("policy", "/system_ext/etc/selinux/system_ext_sepolicy.cil", &[DOMAIN, "conformanced_exec", "conformanced_service"], INCLUDE_BOARD),
    ("file-labels", "/system_ext/etc/selinux/system_ext_file_contexts", &["conformanced_exec", "conformanced_data_file"], INCLUDE_BOARD),
    ("service-labels", "/system_ext/etc/selinux/system_ext_service_contexts", &[SERVICE_NAME, VINTF_INSTANCE_NAME], INCLUDE_BOARD),
    ("property-label", "/system_ext/etc/selinux/system_ext_property_contexts", &[SWITCH], INCLUDE_BOARD),
    ("app-domain", "/system_ext/etc/selinux/system_ext_seapp_contexts", &[PACKAGE, "conformanced_app"], INCLUDE_BOARD),
];

pub fn check(path: &Path) -> Result<Vec<Check>> {
    input::with_image(path, |image| {
        ensure!(image.has_partition("system_ext"), "it lacks system_ext, where our files go");
        let files = EXPECTED.iter().map(|expected| file(image, expected));
        files.chain([configuration(image)]).collect()
    })
}

fn file(image: &Layout, &(name, path, words, fix): &Expected) -> Result<Check> {
    if !image.exists(path) {
        return Ok(Check::fail(name, format!("{path} is missing"), fix));
    }
    if words.is_empty() {
        return Ok(match image.open(path)?.map(|mut file| file.read(&mut [0])).transpose()? {
            Some(0) => Check::fail(name, format!("{path} is empty"), fix),
            _ => Check::pass(name, path),
        });
    }
    let Some(text) = image.read(path)? else { return Ok(only_listed(name, path)) };
    Ok(match words.iter().find(|word| !holds(&text, word)) {
        Some(word) => Check::fail(name, format!("{path} does not name {word}"), fix),
        None => Check::pass(name, path),
    })
}

/// Whether a whole word stands outside the comment lines of any of these formats.
fn holds(text: &str, word: &str) -> bool {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with(['#', ';']));
    let is_separator = |c: char| c.is_whitespace() || "():=\"<>".contains(c);
    lines.filter(|line| line.contains(word)).any(|line| line.split(is_separator).any(|w| w == word))
}

fn configuration(image: &Layout) -> Result<Check> {
    const NAME: &str = "configuration";
    Ok(match image.read(CONFIG_FILE)?.map(Config::parse) {
        Some(Ok(_)) => Check::pass(NAME, CONFIG_FILE),
        Some(Err(error)) => Check::fail(NAME, format!("{CONFIG_FILE}: {error}"), MEND_CONFIG),
        None if image.exists(CONFIG_FILE) => only_listed(NAME, CONFIG_FILE),
        None => Check::pass(NAME, "there is none, so the defaults apply"),
    })
}

fn only_listed(name: &'static str, path: &str) -> Check {
    Check::unknown(name, format!("the input lists {path}, but does not hold it"))
}
