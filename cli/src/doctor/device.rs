// SPDX-License-Identifier: Apache-2.0

//! Checks a running device, with what the `shell` user of a user build may see.

use anyhow::{Result, ensure};
use conformance_aidl::{SERVICE_NAME, VINTF_INSTANCE_NAME};
use conformance_audit::evidence::{Evidence, Item, Kind};
use conformance_audit::facts::Facts;

use super::check::Check;
use super::names::*;
use super::{denials, sources};
use crate::input::adb::{Device, Target};

/// The uids that a system_ext partition may define. An OEM may move ours among them.
const SYSTEM_EXT_UIDS: std::ops::Range<u32> = 7500..8000;
const FIRST_SDK: u32 = 31;
const NOT_RUNNING: &str = "the daemon is not running";
const NOT_SERVING: &str = "the daemon does not answer";

pub fn check(target: &Target) -> Result<Vec<Check>> {
    let device = &mut Device::connect(target)?;
    let mut evidence = Evidence::default();
    let properties = device.output("getprop")?.map_err(anyhow::Error::msg)?;
    evidence.insert(Kind::Properties, Item::new("getprop", properties));
    let facts = Facts::from_evidence(&evidence);
    let sdk = facts.property("ro.build.version.sdk").and_then(|sdk| sdk.parse::<u32>().ok());
    ensure!(sdk >= Some(FIRST_SDK), "the daemon needs Android 12 or later");
    ensure!(
        facts.property("sys.boot_completed") == Some("1"),
        "the device is still booting; wait until sys.boot_completed is 1"
    );

    // A probe's child has the same name and identity.
    let pids = device.output("pidof conformanced")?.unwrap_or_default();
    let pid = pids.split_ascii_whitespace().filter_map(|pid| pid.parse::<u32>().ok()).min();
    let mut checks = Vec::new();
    if let Some(pid) = pid {
        checks.push(running(pid, &facts));
        checks.push(user(device.output(&format!("cat /proc/{pid}/status"))?));
        checks.push(domain(device.output(&format!("cat /proc/{pid}/attr/current"))?));
        checks.extend(dump(device.output(&format!("dumpsys {SERVICE_NAME} --refresh --all"))?));
        let answer = device.output(&format!("service check {VINTF_INSTANCE_NAME}"))?;
        checks.push(vendor_instance(answer));
    } else {
        let listed = device.output(&format!("ls {RC_FILE}"))?.unwrap_or_default();
        checks.push(not_running(&facts, listed.trim() == RC_FILE));
        let rest = ["user", "domain", "service", "vendor-instance"];
        checks.extend(rest.map(|name| Check::unknown(name, NOT_RUNNING)));
        checks.extend(sources::unknown(NOT_RUNNING));
    }
    checks.push(app(device.output(&format!("pm list packages {PACKAGE}"))?));
    checks.push(permissions(device.output("pm list permissions -f")?));
    checks.extend(match device.output(Kind::SelinuxDenials.command())? {
        Ok(log) => denials::check(&log),
        Err(reason) => vec![Check::unknown(denials::NAME, reason)],
    });
    device.check_connected()?;
    Ok(checks)
}

/// What a command printed, or why it could not be run.
type Output = Result<String, String>;

fn running(pid: u32, facts: &Facts) -> Check {
    if facts.property("init.svc.conformanced") == Some("running") {
        return Check::pass("running", format!("init started it as process {pid}"));
    }
    let cause = format!("process {pid} was not started by init");
    Check::fail("running", cause, &format!("End the trial. {INHERIT_PRODUCT}"))
}

fn not_running(facts: &Facts, has_rc_file: bool) -> Check {
    let fail = |cause: &str, fix: &str| Check::fail("running", cause, fix);
    match (facts.property(SWITCH), facts.property("init.svc.conformanced")) {
        _ if !has_rc_file => fail(&format!("{RC_FILE} is not installed"), INHERIT_PRODUCT),
        (Some(value), _) if !["0", "false"].contains(&value) => {
            fail(&format!("{SWITCH} is {value}"), &format!("Run `adb shell setprop {SWITCH} 0`."))
        }
        (_, Some("restarting")) => fail(
            "it has exited, and init starts it again within 90 s",
            "`adb logcat -b all -s conformanced init lowmemorykiller` says why.",
        ),
        (_, Some("stopped")) => {
            fail("it was stopped", "Run `adb shell start conformanced` as root, or reboot.")
        }
        _ => fail(
            "init has not started it, as when its user or its SELinux domain is not in the build",
            &format!("{INCLUDE_BOARD} `conformance doctor out/target/product/X` says which it is."),
        ),
    }
}

fn user(status: Output) -> Check {
    let uid = |status: String| {
        status.split_once("\nUid:")?.1.split_whitespace().next()?.parse::<u32>().ok()
    };
    match status.ok().and_then(uid) {
        Some(uid) if SYSTEM_EXT_UIDS.contains(&uid) => Check::pass("user", format!("uid {uid}")),
        Some(uid) => Check::fail(
            "user",
            format!("it runs as uid {uid}, not as {USER}"),
            &format!("Let init start it, from an unchanged {RC_FILE}."),
        ),
        None => Check::unknown("user", "its entry in /proc cannot be read"),
    }
}

fn domain(context: Output) -> Check {
    match context
        .as_deref()
        .ok()
        .and_then(|context| context.strip_prefix("u:r:")?.split(':').next())
    {
        Some(DOMAIN) => Check::pass("domain", DOMAIN),
        Some(other) => {
            Check::fail("domain", format!("it runs in {other}, not in {DOMAIN}"), INCLUDE_BOARD)
        }
        None => Check::unknown("domain", "its entry in /proc cannot be read"),
    }
}

fn dump(output: Output) -> Vec<Check> {
    let dump = match output {
        Ok(dump) if dump.contains("\nCost: ") => dump,
        other => {
            let said =
                other.map_or_else(|why| why, |text| text.lines().next().unwrap_or("").into());
            let fix =
                format!("See `adb logcat -s conformanced`. If it cannot register: {INCLUDE_BOARD}");
            let mut checks = vec![Check::fail("service", format!("{NOT_SERVING}: {said}"), &fix)];
            checks.extend(sources::unknown(NOT_SERVING));
            return checks;
        }
    };
    let mut checks = vec![
        Check::pass("service", format!("`dumpsys {SERVICE_NAME}` answers")),
        match dump.split_once("The configuration is ignored, and the defaults apply. ") {
            Some((_, why)) => {
                Check::fail("configuration", why.lines().next().unwrap_or(""), MEND_CONFIG)
            }
            None => Check::pass("configuration", "the daemon accepted it"),
        },
    ];
    let starting = |start| dump.lines().find_map(|line| line.strip_prefix(start));
    if let Some(why) = starting("No report: ").filter(|why| !why.contains("has not ended")) {
        checks.push(Check::fail("report", why, "See `adb logcat -s conformanced`."));
    }
    checks.extend(match starting("Not refreshed: ").or(starting("No report: ")) {
        Some(why) => sources::unknown(&format!("{why} Run this again.")),
        None => sources::check(&dump),
    });
    checks
}

fn vendor_instance(answer: Output) -> Check {
    const NAME: &str = "vendor-instance";
    match answer.as_deref().map(str::trim_end) {
        Ok(answer) if answer.ends_with(": found") => Check::pass(NAME, VINTF_INSTANCE_NAME),
        Ok(answer) if answer.ends_with(": not found") => Check::fail(
            NAME,
            format!("{VINTF_INSTANCE_NAME} is not registered, as when no manifest declares it"),
            "Keep /system_ext/etc/vintf/manifest/conformanced-vintf.xml in the image.",
        ),
        _ => Check::unknown(NAME, "`service check` gave no answer"),
    }
}

fn app(packages: Output) -> Check {
    match packages {
        Ok(list) if list.lines().any(|line| line.strip_prefix("package:") == Some(PACKAGE)) => {
            Check::pass("app", PACKAGE)
        }
        Ok(list) if list.lines().all(|line| line.starts_with("package:")) => Check::fail(
            "app",
            format!("{PACKAGE} is not installed for the current user"),
            &format!("{INHERIT_PRODUCT} Keep ConformanceSettings in PRODUCT_PACKAGES."),
        ),
        _ => Check::unknown("app", "the package manager gave no answer"),
    }
}

fn permissions(list: Output) -> Check {
    const NAME: &str = "permissions";
    let Some(list) = list.ok().filter(|list| list.contains("+ permission:")) else {
        return Check::unknown(NAME, "the package manager gave no answer");
    };
    let is_ours = |permission| {
        let owner = list.split_once(&format!("+ permission:{permission}\n"))?.1.lines().next()?;
        Some(owner.trim().strip_prefix("package:") == Some(PACKAGE))
    };
    let fault = |permission, what, fix| Check::fail(NAME, format!("{permission} {what}"), fix);
    let first_fault = PERMISSIONS.into_iter().find_map(|permission| match is_ours(permission) {
        Some(true) => None,
        Some(false) => Some(fault(
            permission,
            "is defined by another app",
            "Remove that app's <permission>, since whoever defines it decides who gets it.",
        )),
        None => Some(fault(
            permission,
            "is not defined",
            "Install this release's ConformanceSettings, which defines it.",
        )),
    });
    first_fault.unwrap_or_else(|| Check::pass(NAME, "the app defines all three"))
}
