// SPDX-License-Identifier: Apache-2.0

//! Application binary interfaces (CDD 3.3.1 and 3.3.2).

use crate::rules::demands::kernel_has;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "abi-names",
        title: "Every reported ABI is one that the NDK defines",
        cites: &[cite(V4_2..=V7_1, &["3.3.1"]), cite(V8_0..=LATEST, &["3.3.1/C-0-6"])],
        partial: true,
        cts: "android.os.cts.BuildTest#testCpuAbi",
        fix: "Set TARGET_CPU_ABI and its siblings in BoardConfig.mk to the NDK's names only.",
        check: names,
        ..Rule::BASE
    },
    Rule {
        name: "abi-lists",
        title: "The list of ABIs is the 32-bit list and the 64-bit list together",
        cites: &[cite(V5_0..=V7_1, &["3.3.1"]), cite(V8_0..=LATEST, &["3.3.1/C-0-5"])],
        partial: true,
        cts: "android.os.cts.BuildTest#testCpuAbi",
        fix: "Let the build derive ro.product.cpu.abilist, abilist32 and abilist64, or override \
              all three alike.",
        check: lists,
        ..Rule::BASE
    },
    Rule {
        name: "abi-32-bit-twin",
        title: "A 64-bit ABI comes with its 32-bit twin",
        cites: &[cite(V5_0..=V7_1, &["3.3.1"]), cite(V8_0..=V8_1, &["3.3.1/C-0-4"])],
        partial: false,
        cts: "",
        fix: "Set TARGET_2ND_ARCH and TARGET_2ND_CPU_ABI in BoardConfig.mk.",
        check: twins,
        ..Rule::BASE
    },
    Rule {
        name: "abi-armeabi",
        title: "armeabi is offered only beside armeabi-v7a",
        cites: &[cite(V9..=LATEST, &["3.3.2/C-3-1"])],
        partial: false,
        cts: "",
        fix: "Make armeabi-v7a the 32-bit ARM ABI, and keep armeabi as the second one at most.",
        check: armeabi,
        ..Rule::BASE
    },
    Rule {
        name: "arm-cpuinfo",
        title: "/proc/cpuinfo gives the ARM features and architecture",
        cites: &[cite(V5_1..=V7_1, &["3.3.2"]), cite(V8_0..=LATEST, &["3.3.2/C-2-1"])],
        partial: true,
        cts: "android.os.cts.CpuFeaturesTest",
        fix: "Restore the Features and CPU architecture lines in the kernel's c_show().",
        check: cpuinfo,
        ..Rule::BASE
    },
    Rule {
        name: "arm-neon",
        title: "An ARM processor has NEON",
        cites: &[
            cite(V6_0..=V7_1, &["3.3.1"]),
            cite(V8_0..=V8_1, &["3.3.1/C-0-6"]),
            cite(V9..=LATEST, &["3.3.2/C-2-3"]),
        ],
        partial: true,
        cts: "",
        fix: "Build the kernel with CONFIG_NEON. A processor without NEON cannot run this release.",
        check: neon,
        ..Rule::BASE
    },
    Rule {
        name: "arm-legacy-instructions",
        title: "A 64-bit ARM kernel emulates the instructions that ARMv8 dropped",
        cites: &[
            cite(V5_1..=V7_1, &["3.3.2"]),
            cite(V8_0..=V8_1, &["3.3.2/C-1-1"]),
            cite(V9..=LATEST, &["3.3.2/C-2-2"]),
        ],
        partial: true,
        cts: "android.os.cts.CpuInstructionsTest",
        fix: "Enable CONFIG_ARMV8_DEPRECATED with CONFIG_SWP_EMULATION, CONFIG_SETEND_EMULATION \
              and CONFIG_CP15_BARRIER_EMULATION.",
        check: legacy_instructions,
        ..Rule::BASE
    },
];

const ARM_V7: &str = "armeabi-v7a";

/// Each 64-bit ABI with its 32-bit twin.
const TWINS: [(&str, &str); 3] = [("arm64-v8a", ARM_V7), ("x86_64", "x86"), ("mips64", "mips")];

pub(super) fn is_64_bit(abi: &str) -> bool {
    abi.contains("64")
}

fn split(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|abi| !abi.is_empty())
}

/// The ABIs that the device reports, best first.
pub(super) fn abis<'a>(device: &Device<'a>) -> Result<Vec<&'a str>, Stop> {
    if device.release >= V5_0 {
        return Ok(split(device.visible_property("ro.product.cpu.abilist")?).collect());
    }
    let first = device.visible_property("ro.product.cpu.abi")?;
    let second = device.property("ro.product.cpu.abi2").ok().flatten();
    Ok(split(first).chain(second.into_iter().flat_map(split)).collect())
}

/// CTS leaves builds with the hardware address sanitizer alone.
fn shipping_abis<'a>(device: &Device<'a>) -> Result<Vec<&'a str>, Stop> {
    let abis = abis(device)?;
    only_if(!abis.iter().any(|abi| abi.ends_with("-hwasan")), "this is a sanitizer build")?;
    Ok(abis)
}

fn names(device: &Device) -> Check {
    let abis = shipping_abis(device)?;
    let mut defined = vec!["armeabi", ARM_V7, "x86"];
    defined.extend(["arm64-v8a", "x86_64"].iter().filter(|_| device.release >= V5_0));
    defined.extend(["mips", "mips64"].iter().filter(|_| device.release <= V8_1));
    defined.extend(["riscv64"].iter().filter(|_| device.release > V12));
    let met = !abis.is_empty() && abis.iter().all(|abi| defined.contains(abi));
    let outcome = must(met, list(&abis), format!("one or more of {}", list(defined)));
    if met && device.release < V15 && abis.contains(&"riscv64") {
        return Ok(warn(
            format!("{} (CTS accepts riscv64)", outcome.observed),
            "no riscv64 before Android 15",
        ));
    }
    Ok(outcome)
}

fn lists(device: &Device) -> Check {
    let all = shipping_abis(device)?;
    let mut faults = Vec::new();
    for (name, wide) in [("ro.product.cpu.abilist32", false), ("ro.product.cpu.abilist64", true)] {
        let given: Vec<_> = split(device.property(name)?.unwrap_or("")).collect();
        let due: Vec<_> = all.iter().copied().filter(|abi| is_64_bit(abi) == wide).collect();
        if given.iter().any(|abi| !due.contains(abi)) || due.iter().any(|abi| !given.contains(abi))
        {
            faults.push(format!("{name} is \"{}\", not \"{}\"", given.join(","), due.join(",")));
        }
    }
    let observed = if faults.is_empty() { list(all) } else { faults.join("; ") };
    Ok(must(faults.is_empty(), observed, "each ABI in the full list and in that of its width"))
}

fn twins(device: &Device) -> Check {
    let abis = abis(device)?;
    let due: Vec<_> =
        TWINS.iter().filter(|(wide, _)| abis.contains(wide)).map(|(_, narrow)| narrow).collect();
    only_if(!due.is_empty(), "there is no 64-bit ABI")?;
    Ok(must(due.iter().all(|abi| abis.contains(abi)), list(&abis), format!("also {}", list(due))))
}

fn armeabi(device: &Device) -> Check {
    let abis = abis(device)?;
    only_if(abis.contains(&"armeabi"), "armeabi is not offered")?;
    Ok(must(abis.contains(&ARM_V7), list(abis), "also armeabi-v7a"))
}

/// Stops unless an ARM processor runs 32-bit ARM code. An x86 device that translates it shows
/// such code a /proc/cpuinfo of its own.
fn only_with_native_arm_v7(device: &Device) -> Result<(), Stop> {
    let abis = abis(device)?;
    let is_arm = abis.first().is_some_and(|abi| abi.starts_with("arm"));
    only_if(is_arm && abis.contains(&ARM_V7), "no ARM processor runs armeabi-v7a here")
}

fn cpuinfo(device: &Device) -> Check {
    only_with_native_arm_v7(device)?;
    let cpu = device.fact(&device.facts.cpu)?;
    let expected = "a Features line, and a number as the CPU architecture";
    // The file has no end marker, so a line that is missing may have been cut.
    let architecture = cpu.architecture.as_deref().filter(|_| !cpu.features.is_empty());
    let architecture = architecture.ok_or_else(|| unknown("/proc/cpuinfo may be cut off"))?;
    let is_number = architecture.parse::<u32>().is_ok();
    Ok(must(is_number, format!("CPU architecture: {architecture}"), expected).warn_if(
        abis(device)?.iter().any(|abi| is_64_bit(abi)),
        "a 32-bit reader may be shown other lines",
    ))
}

fn neon(device: &Device) -> Check {
    only_with_native_arm_v7(device)?;
    let cpu = device.fact(&device.facts.cpu)?;
    let found = ["neon", "asimd"].into_iter().find(|name| cpu.features.contains(*name));
    // The architecture follows the features, so it shows that their line is whole.
    if found.is_none() && (cpu.features.is_empty() || cpu.architecture.is_none()) {
        return Err(unknown("/proc/cpuinfo shows no whole list of ARM features"));
    }
    Ok(must(found.is_some(), found.unwrap_or("neither is listed"), "neon or asimd"))
}

fn legacy_instructions(device: &Device) -> Check {
    only_with_native_arm_v7(device)?;
    only_if(kernel_has(device, &["ARM64"])?, "the kernel is not a 64-bit ARM one")?;
    // Android's 3.10 kernels had one option for all three.
    let emulates = |option| kernel_has(device, &[option, "ARMV7_COMPAT"]);
    let expected = "SWP, CP15 barriers and up to Android 11 SETEND, for 32-bit code";
    if !emulates("SWP_EMULATION")? {
        return Ok(must(false, "CONFIG_SWP_EMULATION is off", expected));
    }
    // Some processors still run these two by themselves.
    // The definition drops SETEND in 12.
    let others = (device.release >= V12 || emulates("SETEND_EMULATION")?)
        && emulates("CP15_BARRIER_EMULATION")?;
    Ok(should(others, if others { "emulated" } else { "only SWP is sure to work" }, expected))
}

#[cfg(test)]
mod tests {
    use crate::Release::{self, *};
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn with(release: Release, abis: &str) -> Sample {
        Sample::of(release).property("ro.product.cpu.abilist", abis)
    }

    #[test]
    fn names_follow_the_release() {
        let old = |abi| Sample::of(V4_2).property("ro.product.cpu.abi", abi);
        let samples = [with(V8_1, "mips"), with(V9, "mips"), with(V15, "riscv64"), Sample::of(V9)];
        assert_eq!(verdicts("abi-names", samples), [Pass, Fail, Pass, Unknown]);
        assert_eq!(with(V14, "riscv64").verdict("abi-names"), Warn);
        let samples = [old("x86"), old("armeabi-v6"), with(V11, "arm64-v8a,arm64-v8a-hwasan")];
        assert_eq!(verdicts("abi-names", samples), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn the_three_lists_agree() {
        let lists = |narrow, wide| {
            with(V11, "x86_64,x86")
                .property("ro.product.cpu.abilist32", narrow)
                .property("ro.product.cpu.abilist64", wide)
        };
        let samples = [lists("x86", "x86_64"), lists("", "x86_64"), lists("x86", "x86_64,x86")];
        assert_eq!(verdicts("abi-lists", samples), [Pass, Fail, Fail]);
    }

    #[test]
    fn some_abis_need_another() {
        let samples = [with(V8_1, "x86_64,x86"), with(V8_1, "arm64-v8a"), with(V5_0, "x86")];
        assert_eq!(verdicts("abi-32-bit-twin", samples), [Pass, Fail, NotApplicable]);
        let samples = [with(V9, "armeabi-v7a,armeabi"), with(V9, "armeabi"), with(V9, "x86")];
        assert_eq!(verdicts("abi-armeabi", samples), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn cpuinfo_is_judged_only_where_it_is_whole_and_native() {
        let cpu = |abis, features, architecture| {
            let text = format!("processor\t: 0\nFeatures\t: {features}\n{architecture}");
            with(V9, abis).output(Kind::CpuInfo, text)
        };
        let (v7, named) = ("CPU architecture: 7\n", "CPU architecture: AArch64\n");
        let samples = [
            cpu("armeabi-v7a", "vfp neon", v7),
            cpu("armeabi-v7a", "vfp vfpv3d16", named),
            cpu("armeabi-v7a", "vfp", ""),
            cpu("x86,armeabi-v7a", "sse", ""),
        ];
        for rule in ["arm-cpuinfo", "arm-neon"] {
            assert_eq!(verdicts(rule, samples.clone()), [Pass, Fail, Unknown, NotApplicable]);
        }
        assert_eq!(cpu("arm64-v8a,armeabi-v7a", "asimd", named).verdict("arm-cpuinfo"), Warn);
    }

    #[test]
    fn a_64_bit_kernel_emulates_swp() {
        let kernel = |options| with(V10, "armeabi-v7a").with_kernel_options(options);
        let samples = [
            kernel("ARM64=y SWP_EMULATION=y SETEND_EMULATION=y CP15_BARRIER_EMULATION=y"),
            kernel("ARM64=y ARMV7_COMPAT=y"),
            kernel("ARM64=y SWP_EMULATION=y"),
            kernel("ARM64=y"),
            kernel("ARM=y"),
        ];
        let expected = [Pass, Pass, Warn, Fail, NotApplicable];
        assert_eq!(verdicts("arm-legacy-instructions", samples), expected);
    }
}
