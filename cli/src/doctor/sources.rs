// SPDX-License-Identifier: Apache-2.0

//! Reads the daemon's own account of its sources, at the end of `dumpsys conformance --all`.

use super::check::{Check, State};
use super::names::INHERIT_PRODUCT;

const SOURCES: &str = "sources";
const DUMP_PERMISSION: &str = "dump-permission";
const REFUSED: &str = "needs android.permission.DUMP";
const MEND_POLICY: &str = "Look for the denial below. If a vendor's policy relabels this source, \
    allow the domain conformanced its new type.";

/// Words in the daemon's reason, and what to make of them. The first that fits counts.
const CAUSES: [(&str, State, &str); 9] = [
    (
        "is off for this build",
        State::Fail,
        "Find the crash in /data/tombstones and mend it, then run `dumpsys conformance --retry`.",
    ),
    ("hidden by the SELinux policy", State::Fail, MEND_POLICY),
    ("Permission denied", State::Fail, MEND_POLICY),
    (
        "protocol is not understood",
        State::Fail,
        "Use a release of conformanced that knows this Android release.",
    ),
    ("/proc/config.gz", State::Warn, "Build the kernel with CONFIG_IKCONFIG_PROC=y."),
    (
        "the permission service",
        State::Fail,
        "system_server is down or still starting. Look for its crash in logcat.",
    ),
    (
        "is not running",
        State::Warn,
        "If the product should have this service, find in logcat why it is not running.",
    ),
    (
        "answer",
        State::Fail,
        "Run the same command in `adb shell`, and find what the service waits for.",
    ),
    ("", State::Fail, "Run the same command in `adb shell`, and see `logcat -s conformanced`."),
];

/// Whether the daemon holds DUMP, and each source that it could not read.
pub fn check(dump: &str) -> Vec<Check> {
    let Some((_, section)) = dump.rsplit_once("\nSources: ") else {
        return unknown("the daemon has not finished an audit");
    };
    let lines = section.lines().skip(1).map_while(|line| line.strip_prefix("  "));
    let reasons = lines.map(|line| line.rsplit_once(" (failed in ").map_or(line, |(why, _)| why));
    let (read, failed): (Vec<_>, Vec<_>) = reasons.partition(|line| line.ends_with(" bytes"));
    let (refused, failed): (Vec<_>, Vec<_>) = failed.into_iter().partition(|l| l.contains(REFUSED));

    let mut checks = vec![dump_permission(&read, refused.len())];
    checks.extend(failed.iter().filter_map(|reason| {
        let (_, state, fix) = CAUSES.iter().find(|(sign, ..)| reason.contains(sign))?;
        Some(Check::new(SOURCES, *state, *reason, fix))
    }));
    if failed.is_empty() && refused.is_empty() {
        checks.push(Check::pass(SOURCES, format!("all {} were read", read.len())));
    }
    checks
}

pub fn unknown(reason: &str) -> Vec<Check> {
    vec![Check::unknown(DUMP_PERMISSION, reason), Check::unknown(SOURCES, reason)]
}

fn dump_permission(read: &[&str], refusals: usize) -> Check {
    if refusals > 0 {
        let fix = format!(
            "/system_ext/etc/permissions/conformanced-permissions.xml grants it. {INHERIT_PRODUCT} \
             Then reboot, since services remember a refusal."
        );
        Check::fail(DUMP_PERMISSION, format!("{refusals} dumps were refused for want of it"), &fix)
    } else if read.iter().any(|line| line.starts_with("`dumpsys ")) {
        Check::pass(DUMP_PERMISSION, "services give it their dumps")
    } else {
        Check::unknown(DUMP_PERMISSION, "no dump could be taken")
    }
}
