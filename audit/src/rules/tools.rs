// SPDX-License-Identifier: Apache-2.0

//! Developer tools (CDD 6.1).

use super::demands::{files_present, services_registered};
use super::prelude::*;
use super::software::services::START;

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "adb-authentication",
        title: "adb admits only hosts that the user has approved",
        cites: &[cite(V4_2..=V7_1, &["6.1"]), cite(V8_0..=LATEST, &["6.1/C-0-5"])],
        partial: true,
        cts: "android.os.cts.UsbDebuggingTest#testUsbDebugging",
        fix: "Set ro.adb.secure=1, and remove whatever sets it to 0.",
        check: adb_authentication,
        ..Rule::BASE
    },
    Rule {
        name: "shell-commands",
        title: "The shell commands that developers rely on are there",
        cites: &[cite(V4_2..=V7_1, &["6.1"]), cite(V8_0..=LATEST, &["6.1/C-0-2"])],
        partial: true,
        cts: "",
        fix: "Put the missing commands back into PRODUCT_PACKAGES.",
        check: shell_commands,
        ..Rule::BASE
    },
    Rule {
        name: "monkey-command",
        title: "The Monkey is there",
        cites: &[
            cite(V4_2..=V7_1, &["6.1"]),
            cite(V8_0..=V12, &["6.1/C-0-8"]),
            // 14 drops the id, and may have done so in 13.
            cite(V13..=LATEST, &["6.1"]).unverified(),
        ],
        partial: true,
        cts: "com.android.cts.monkey.MonkeyTest",
        fix: "Add monkey to PRODUCT_PACKAGES.",
        check: |device| files_present(device, BIN, &["monkey"]),
        ..Rule::BASE
    },
    Rule {
        name: "atrace-command",
        title: "atrace, which systrace runs, is there",
        cites: &[cite(V4_2..=V7_1, &["6.1"]), cite(V8_0..=LATEST, &["6.1/C-0-9"])],
        partial: true,
        cts: "android.atrace.cts.AtraceHostTest",
        fix: "Add atrace to PRODUCT_PACKAGES.",
        check: |device| files_present(device, BIN, &["atrace"]),
        ..Rule::BASE
    },
    Rule {
        name: "perfetto-command",
        title: "perfetto is there",
        cites: &[cite(V10..=LATEST, &["6.1/H-0-2", "6.1/T-0-1", "6.1/A-0-1"])
            .on(&[Handheld, Television, Automotive])],
        partial: true,
        cts: "",
        fix: "Add perfetto, traced and traced_probes to PRODUCT_PACKAGES.",
        check: |device| files_present(device, BIN, &["perfetto"]),
        ..Rule::BASE
    },
    Rule {
        name: "perfetto-daemon",
        title: "Perfetto's daemon is switched on",
        cites: &[cite(V11..=LATEST, &["6.1/H-0-6"]).on(&[Handheld])],
        partial: true,
        cts: "",
        fix: "Leave persist.traced.enable at 1, as the platform's makefiles set it.",
        check: perfetto_daemon,
        ..Rule::BASE
    },
    Rule {
        name: "diagnostic-services",
        title: "The services whose dumps developers read are running",
        cites: &[cite(V8_0..=LATEST, &["6.1/C-0-2"])],
        partial: true,
        cts: "android.dumpsys.cts.ProcessStatsDumpsysTest",
        fix: START,
        check: |device| {
            services_registered(device, &["diskstats", "graphicsstats", "netstats", "procstats"])
        },
        ..Rule::BASE
    },
    Rule {
        name: "statsd-service",
        title: "statsd runs, for cmd stats and StatsManager",
        cites: &[cite(V9..=LATEST, &["6.1/C-0-10"])],
        partial: true,
        cts: "",
        fix: "Ship statsd, and do not set ro.statsd.enable to false.",
        check: statsd,
        ..Rule::BASE
    },
    Rule {
        name: "test-harness-service",
        title: "cmd testharness has its service",
        cites: &[
            cite(V10..=LATEST, &["6.1/H-0-1"]).on(&[Handheld]),
            cite(V11..=LATEST, &["6.1/C-0-11"]),
        ],
        partial: true,
        cts: "",
        fix: START,
        check: test_harness,
        ..Rule::BASE
    },
    Rule {
        name: "gpu-service",
        title: "The service that dumps the GPU's work is running",
        cites: &[cite(V14..=LATEST, &["6.1/C-0-13"])],
        partial: true,
        cts: "",
        fix: "Ship gpuservice, and look in logcat for why it does not start.",
        check: |device| services_registered(device, &["gpu"]),
        ..Rule::BASE
    },
    Rule {
        name: "adb-off-by-default",
        title: "adb is off until the user turns it on",
        cites: &[cite(V12..=LATEST, &["6.1/C-0-4"])],
        partial: true,
        cts: "",
        fix: "Take adb out of persist.sys.usb.config in a user build.",
        check: adb_default,
        ..Rule::BASE
    },
];

const BIN: &[&str] = &["/system/bin"];

/// Whether the properties come from a running device and not from an image.
fn has_booted(device: &Device) -> bool {
    ["sys.boot_completed", "init.svc.adbd"].iter().any(|name| device.facts.property(name).is_some())
}

fn adb_authentication(device: &Device) -> Check {
    let value = device.property("ro.adb.secure")?;
    if value.is_none() && !has_booted(device) {
        return Err(unknown("ro.adb.secure is unset here, but a ramdisk or init may set it"));
    }
    let outcome =
        must(value == Some("1"), format!("ro.adb.secure is {}", value.unwrap_or("unset")), "1");
    if value == Some("1") {
        return Ok(outcome);
    }
    Ok(outcome
        .warn_if(device.release == V4_2, "Android 4.2 only recommends it")
        .warn_if(device.is_debug_build()?, "normal on a debug build"))
}

fn shell_commands(device: &Device) -> Check {
    let mut commands = vec!["am", "logcat", "pm", "sh"];
    commands.extend((device.release >= V5_0).then_some("dumpsys"));
    commands.extend((device.release >= V9).then_some("cmd"));
    files_present(device, BIN, &commands)
}

fn perfetto_daemon(device: &Device) -> Check {
    let value = device.visible_property("persist.traced.enable")?;
    Ok(must(value == "1", format!("persist.traced.enable is {value}"), "1")
        .warn_if(has_booted(device), "it may have been changed since the first boot"))
}

fn statsd(device: &Device) -> Check {
    let is_switched_off = device.facts.property("ro.statsd.enable") == Some("false");
    let is_excused = is_switched_off && device.is_low_ram() != Ok(false);
    Ok(services_registered(device, &["stats"])?
        .warn_if(is_excused, "CTS accepts this on a low-RAM device"))
}

fn test_harness(device: &Device) -> Check {
    let outcome = services_registered(device, &["testharness"])?;
    let is_upgrade = device.first_api_level().map_or(true, |first| first < device.release.sdk());
    let has_block = device.facts.property("ro.frp.pst").is_some();
    Ok(outcome
        .warn_if(is_upgrade && !has_block, "an upgraded device may lack the partition for it"))
}

/// Only a warning: a maker's script can rewrite the property before AdbService reads it.
fn adb_default(device: &Device) -> Check {
    only_if(!device.is_debug_build()?, "a debug build turns adb on")?;
    if !device.is_prediction() {
        return Err(unknown("the user may have turned it on; needs the build's image"));
    }
    let functions = device.visible_property("persist.sys.usb.config")?;
    let is_off = !functions.split(',').any(|function| function.trim() == "adb");
    Ok(should(is_off, format!("persist.sys.usb.config is {functions}"), "no adb"))
}

#[cfg(test)]
mod tests {
    use crate::DeviceType::*;
    use crate::Release::{self, *};
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    #[test]
    fn open_adb_fails_only_a_build_that_could_ship() {
        let secure = |release, value| Sample::of(release).property("ro.adb.secure", value);
        let samples = [
            secure(V9, "1"),
            secure(V4_3, "0"),
            secure(V4_2, "0"),
            secure(V9, "0").property("ro.build.type", "userdebug"),
            Sample::of(V9).property("sys.boot_completed", "1"),
            Sample::of(V9),
        ];
        assert_eq!(
            verdicts("adb-authentication", samples),
            [Pass, Fail, Warn, Warn, Fail, Unknown]
        );
    }

    #[test]
    fn commands_are_in_system_bin() {
        let with = |release: Release, names| Sample::of(release).with_files("/system/bin", names);
        for (rule, names) in [
            ("shell-commands", "am cmd dumpsys logcat pm sh"),
            ("monkey-command", "monkey"),
            ("atrace-command", "atrace"),
            ("perfetto-command", "perfetto"),
        ] {
            let samples = [with(V10, names), with(V10, "am logcat pm sh"), Sample::of(V10)];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown], "{rule}");
        }
        assert_eq!(with(V4_4, "am logcat pm sh").verdict("shell-commands"), Pass);
        assert_eq!(with(V11, "sh").kind(Tablet).verdict("perfetto-command"), NotApplicable);
    }

    #[test]
    fn no_rule_wants_a_command_that_the_daemon_does_not_look_up() {
        let commands = crate::facts::files::COMMANDS.join(" ");
        for &release in Release::WITH_CDD {
            let report = Sample::of(release).with_files("/system/bin", &commands).report();
            let wanting = report.findings.iter().find(|f| f.observed.contains("no /system/bin/"));
            assert_eq!(wanting, None);
        }
    }

    #[test]
    fn only_an_image_shows_the_default_of_a_persistent_property() {
        let traced = |value| Sample::of(V11).property("persist.traced.enable", value);
        let booted = traced("0").property("sys.boot_completed", "1");
        let samples = [traced("1"), traced("0"), booted, Sample::of(V11)];
        assert_eq!(verdicts("perfetto-daemon", samples), [Pass, Fail, Warn, Unknown]);
    }

    #[test]
    fn tools_have_their_services() {
        let with = |names| Sample::of(V11).with_services(names);
        for (rule, names) in [
            ("diagnostic-services", "diskstats graphicsstats netstats procstats"),
            ("statsd-service", "stats"),
            ("test-harness-service", "testharness"),
        ] {
            let samples = [with(names), with("netstats"), Sample::of(V11)];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown], "{rule}");
        }
        let lean =
            with("").property("ro.statsd.enable", "false").property("ro.config.low_ram", "true");
        assert_eq!(lean.verdict("statsd-service"), Warn);
        let upgraded = with("").property("ro.product.first_api_level", "29");
        assert_eq!(upgraded.verdict("test-harness-service"), Warn);
    }

    #[test]
    fn later_releases_add_the_gpu_service_and_drop_the_monkey() {
        let samples = ["gpu", ""].map(|names| Sample::of(V14).with_services(names));
        assert_eq!(verdicts("gpu-service", samples), [Pass, Fail]);
        let samples = [V12, V14].map(|release| Sample::of(release).with_files("/system/bin", "sh"));
        assert_eq!(verdicts("monkey-command", samples), [Fail, Warn]);
    }

    #[test]
    fn only_an_image_shows_whether_adb_starts_on() {
        let device = |functions| Sample::of(V14).property("persist.sys.usb.config", functions);
        let image = |functions| device(functions).predicted();
        let debuggable = image("adb").property("ro.build.type", "userdebug");
        let samples = [image("mtp"), image("mtp,adb"), device("mtp,adb"), debuggable];
        assert_eq!(verdicts("adb-off-by-default", samples), [Pass, Warn, Unknown, NotApplicable]);
    }
}
