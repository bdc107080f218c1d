// SPDX-License-Identifier: Apache-2.0

//! Kernel hardening, from the build options (CDD 9.7, 9.10).

use super::integrity::unless_cts_skips;
use crate::rules::Citation;
use crate::rules::prelude::*;

const CTS: &str = "android.security.cts.KernelConfigTest";

const fn rule(
    name: &'static str,
    title: &'static str,
    cites: &'static [Citation],
    check: fn(&Device) -> Check,
) -> Rule {
    let fix = "Enable the option in the kernel's defconfig.";
    Rule { name, title, cites, partial: true, cts: CTS, fix, check, ..Rule::BASE }
}

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        cts: "android.os.cts.SeccompTest",
        ..rule(
            "kernel-seccomp",
            "The kernel can filter system calls",
            &[cite(V7_0..=V7_1, &["9.7"]), cite(V8_0..=LATEST, &["9.7/C-0-6"])],
            |device| needs(device, 0, &["SECCOMP_FILTER"]),
        )
    },
    rule(
        "kernel-stack-protector",
        "The kernel guards its stack against overflows",
        &[cite(V8_0..=LATEST, &["9.7/C-0-7"])],
        stack_protector,
    ),
    rule(
        "kernel-read-only-memory",
        "Kernel code is read-only, and kernel data cannot run",
        &[cite(V8_0..=LATEST, &["9.7/C-0-8"])],
        read_only_memory,
    ),
    rule(
        "kernel-hardened-usercopy",
        "The kernel checks the bounds of copies to and from user space",
        &[cite(V9..=LATEST, &["9.7/C-0-9"])],
        |device| needs(device, 28, &["HARDENED_USERCOPY"]),
    ),
    rule(
        "kernel-privileged-access-never",
        "The kernel cannot stray into user memory",
        &[cite(V9..=LATEST, &["9.7/C-0-11"])],
        privileged_access_never,
    ),
    rule(
        "kernel-page-table-isolation",
        "The kernel's page tables are hidden from user space",
        &[cite(V9..=LATEST, &["9.7/C-0-12"])],
        page_table_isolation,
    ),
    Rule {
        cts: "",
        ..rule(
            "kernel-branch-hardening",
            "The kernel hardens branch prediction",
            &[cite(V10..=LATEST, &["9.7/C-0-13"])],
            branch_hardening,
        )
    },
    rule(
        "kernel-static-usermode-helper",
        "The kernel starts helpers only from a verified partition",
        &[cite(V11..=LATEST, &["9.7"]).by(Cts)],
        usermode_helper,
    ),
    rule(
        "kernel-address-randomization",
        "The kernel's addresses are randomized",
        &[cite(V13..=LATEST, &["9.7"]).by(Cts)],
        address_randomization,
    ),
    rule(
        "kernel-guarded-stacks",
        "Kernel stacks have guard pages",
        &[cite(V13..=LATEST, &["9.7"]).by(Cts)],
        guarded_stacks,
    ),
    rule(
        "kernel-fs-verity",
        "The kernel can verify single files",
        &[cite(V11..=V13, &["9.10/C-0-3"]), cite(V14..=LATEST, &["9.10/C-2-1"])],
        fs_verity,
    ),
];

fn is_on(device: &Device, names: &[&str]) -> Result<bool, Stop> {
    let states: Vec<_> = names
        .iter()
        .map(|name| device.kernel_option(name).map(|v| v.is_some_and(|v| v == "y")))
        .collect();
    if states.contains(&Ok(true)) {
        return Ok(true);
    }
    states.into_iter().try_fold(false, |_, state| state)
}

fn only_if_launched_on(device: &Device, api_level: u32) -> Result<(), Stop> {
    let is_bound = api_level == 0
        || (device.release.sdk() >= api_level && device.first_api_level()? >= api_level);
    only_if(is_bound, &format!("the device launched before API level {api_level}"))
}

/// One of the options must be on, for a device that launched on `api_level` or later.
fn needs(device: &Device, api_level: u32, names: &[&str]) -> Check {
    only_if_launched_on(device, api_level)?;
    let met = is_on(device, names)?;
    let wanted =
        names.iter().map(|name| format!("CONFIG_{name}=y")).collect::<Vec<_>>().join(" or ");
    let observed = if met { "enabled".to_owned() } else { format!("not enabled: {}", list(names)) };
    let outcome = must(met, observed, &wanted);
    Ok(unless_cts_skips(
        device,
        outcome.with_fix(format!("Set {wanted} in the kernel's defconfig.")),
    ))
}

fn stack_protector(device: &Device) -> Check {
    let outcome = needs(device, 0, &["STACKPROTECTOR_STRONG", "CC_STACKPROTECTOR_STRONG"])?;
    let weaker = ["STACKPROTECTOR", "CC_STACKPROTECTOR", "CC_STACKPROTECTOR_REGULAR"];
    if outcome.verdict == crate::Verdict::Pass || is_on(device, &weaker) != Ok(true) {
        return Ok(outcome);
    }
    // The definitions accept the weaker one.
    Ok(outcome
        .by(Cts)
        .warn_if(device.release < V12, "the weaker protector is on, which later CTS refuses"))
}

fn read_only_memory(device: &Device) -> Check {
    if is_on(device, &["UH_RKP"]) == Ok(true) {
        return Ok(pass(
            "CONFIG_UH_RKP is on, which CTS exempts",
            "read-only code, by the kernel or a hypervisor",
        ));
    }
    let kernel = needs(device, 0, &["STRICT_KERNEL_RWX", "DEBUG_RODATA"])?;
    // The CDD's names are examples, and CTS tests them only from Android 9.
    let has_own = device.release < V9 && is_on(device, &["STRICT_MEMORY_RWX"]) == Ok(true);
    let kernel = kernel.warn_if(has_own, "Qualcomm's STRICT_MEMORY_RWX is on, which may serve");
    if kernel.verdict != crate::Verdict::Pass || !is_on(device, &["MODULES"])? {
        return Ok(kernel);
    }
    needs(device, 0, &["STRICT_MODULE_RWX", "DEBUG_SET_MODULE_RONX"])
}

fn privileged_access_never(device: &Device) -> Check {
    only_if_launched_on(device, 28)?;
    if is_on(device, &["ARM64"])? {
        return needs(device, 28, &["ARM64_PAN", "ARM64_SW_TTBR0_PAN"]);
    }
    only_if(is_on(device, &["ARM"])?, "CTS asks this only of ARM kernels")?;
    needs(device, 28, &["CPU_SW_DOMAIN_PAN", "CPU_TTBR0_PAN"])
}

fn page_table_isolation(device: &Device) -> Check {
    only_if_launched_on(device, 28)?;
    if is_on(device, &["ARM64"])? {
        let is_old = device.facts.kernel_version.value().is_some_and(|version| *version < (4, 4));
        only_if(!is_old, "the kernel predates 4.4")?;
        let outcome = needs(device, 28, &["UNMAP_KERNEL_AT_EL0"])?;
        return Ok(outcome.warn_if(true, "CTS exempts processors that Meltdown does not affect"));
    }
    only_if(is_on(device, &["X86"])?, "CTS asks this only of arm64 and x86 kernels")?;
    // The definition binds only processors that Meltdown affects; CTS binds every x86.
    Ok(needs(device, 28, &["PAGE_TABLE_ISOLATION", "MITIGATION_PAGE_TABLE_ISOLATION"])?.by(Cts))
}

fn branch_hardening(device: &Device) -> Check {
    only_if_launched_on(device, 28)?;
    let names = ["HARDEN_BRANCH_PREDICTOR", "RETPOLINE", "MITIGATION_RETPOLINE"];
    // arm64 lost its option in Linux 5.10, where the hardening is always built.
    let offered = names.into_iter().find(|name| matches!(device.kernel_option(name), Ok(Some(_))));
    device.fact(&device.facts.kernel_config)?;
    let offered = offered.ok_or(unknown("this kernel has no option that shows it"))?;
    Ok(needs(device, 28, &[offered])?.warn_if(true, "only processors that Spectre affects need it"))
}

fn usermode_helper(device: &Device) -> Check {
    let enabled = needs(device, 30, &["STATIC_USERMODEHELPER"])?;
    if enabled.verdict != crate::Verdict::Pass {
        return Ok(enabled);
    }
    let path = device.kernel_option("STATIC_USERMODEHELPER_PATH")?.unwrap_or("");
    let is_verified =
        ["/system/", "/system_ext/", "/vendor/"].iter().any(|root| path.starts_with(root));
    let met = path.is_empty() || (is_verified && !path.contains(".."));
    let outcome = must(
        met,
        format!("the helper is {path:?}"),
        "no helper, or one under /system, /system_ext or /vendor",
    );
    Ok(unless_cts_skips(device, outcome.with_fix("Set CONFIG_STATIC_USERMODEHELPER_PATH=\"\".")))
}

fn address_randomization(device: &Device) -> Check {
    only_if_launched_on(device, 33)?;
    only_if(is_on(device, &["ARM"]) != Ok(true), "32-bit ARM kernels cannot do this")?;
    needs(device, 33, &["RANDOMIZE_BASE"])
}

fn guarded_stacks(device: &Device) -> Check {
    only_if_launched_on(device, 33)?;
    only_if(is_on(device, &["HAVE_ARCH_VMAP_STACK"])?, "the architecture cannot do this")?;
    needs(device, 33, &["VMAP_STACK"])
}

/// From 14 the definition binds only a device that has the ability, and CTS still every device.
fn fs_verity(device: &Device) -> Check {
    let outcome = needs(device, 30, &["FS_VERITY"])?;
    let is_cts_alone = device.release >= V14 && outcome.verdict != crate::Verdict::Pass;
    Ok(if is_cts_alone { outcome.by(Cts) } else { outcome })
}

#[cfg(test)]
mod tests {
    use crate::Authority::{Cdd, Cts};
    use crate::Release::{self, *};
    use crate::Verdict::{self, *};
    use crate::evidence::Kind;
    use crate::testing::Sample;

    fn kernel(release: Release, options: &str) -> Sample {
        let line = |option: &str| {
            format!("CONFIG_{option}{}\n", if option.contains('=') { "" } else { "=y" })
        };
        let config: String =
            options.split(' ').chain(["NET"]).filter(|o| !o.is_empty()).map(line).collect();
        Sample::of(release).output(Kind::KernelConfig, config)
    }

    #[test]
    fn each_option_is_needed() {
        let cases: [(&str, &str, &str, Verdict); 14] = [
            ("seccomp", "SECCOMP_FILTER", "SECCOMP", Fail),
            ("stack-protector", "CC_STACKPROTECTOR_STRONG", "", Fail),
            ("read-only-memory", "DEBUG_RODATA", "", Fail),
            ("read-only-memory", "UH_RKP MODULES", "STRICT_KERNEL_RWX MODULES", Fail),
            ("hardened-usercopy", "HARDENED_USERCOPY", "HARDENED_USERCOPY=n", Fail),
            ("privileged-access-never", "ARM64 ARM64_SW_TTBR0_PAN", "ARM64", Fail),
            ("privileged-access-never", "ARM CPU_SW_DOMAIN_PAN", "ARM", Fail),
            ("page-table-isolation", "X86 PAGE_TABLE_ISOLATION", "X86", Fail),
            ("page-table-isolation", "ARM64 UNMAP_KERNEL_AT_EL0", "ARM64", Warn),
            ("branch-hardening", "RETPOLINE", "HARDEN_BRANCH_PREDICTOR=n", Warn),
            (
                "static-usermode-helper",
                "STATIC_USERMODEHELPER",
                "STATIC_USERMODEHELPER STATIC_USERMODEHELPER_PATH=\"/sbin/x\"",
                Fail,
            ),
            ("address-randomization", "RANDOMIZE_BASE", "ARM64", Fail),
            ("guarded-stacks", "HAVE_ARCH_VMAP_STACK VMAP_STACK", "HAVE_ARCH_VMAP_STACK", Fail),
            ("fs-verity", "FS_VERITY", "FS_VERITY=m", Fail),
        ];
        for (name, good, bad, verdict) in cases {
            let rule = format!("kernel-{name}");
            let release = if name == "seccomp" { V12 } else { V13 };
            let verdicts = [kernel(release, good), kernel(release, bad), Sample::of(release)]
                .map(|s| s.verdict(&rule));
            assert_eq!(verdicts, [Pass, verdict, Unknown], "{name}");
        }
    }

    #[test]
    fn an_option_binds_from_its_launch_level() {
        let launched = |level| {
            kernel(V11, "")
                .property("ro.product.first_api_level", level)
                .verdict("kernel-hardened-usercopy")
        };
        assert_eq!(["27", "28"].map(launched), [NotApplicable, Fail]);
    }

    #[test]
    fn the_weaker_stack_protector_sufficed_before_12() {
        let verdict = |release| {
            kernel(release, "CC_STACKPROTECTOR_REGULAR").verdict("kernel-stack-protector")
        };
        assert_eq!([V11, V12].map(verdict), [Warn, Fail]);
    }

    #[test]
    fn cts_skips_a_new_device_outside_the_security_model() {
        let verdict = |features| kernel(V12, "").features(features).verdict("kernel-fs-verity");
        assert_eq!(
            [verdict(&[]), verdict(&["android.hardware.security.model.compatible"])],
            [Warn, Fail]
        );
    }

    #[test]
    fn a_vendors_own_read_only_option_is_only_warned_before_9() {
        let verdict =
            |release| kernel(release, "STRICT_MEMORY_RWX").verdict("kernel-read-only-memory");
        assert_eq!([V8_1, V9].map(verdict), [Warn, Fail]);
    }

    #[test]
    fn a_fail_that_only_cts_asks_for_says_so() {
        let authority = |release, options, rule| kernel(release, options).finding(rule).authority;
        assert_eq!([V13, V14].map(|it| authority(it, "", "kernel-fs-verity")), [Cdd, Cts]);
        let protectors = ["", "STACKPROTECTOR"];
        assert_eq!(protectors.map(|it| authority(V14, it, "kernel-stack-protector")), [Cdd, Cts]);
    }
}
