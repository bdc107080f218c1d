// SPDX-License-Identifier: Apache-2.0

//! Memory tagging and virtual machines (CDD 9.7 and 9.17).

use crate::rules::demands::{is_emulator, kernel_driver};
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "memtag-boot-control",
        title: "A device that offers memory tagging reports its state after boot",
        cites: &[cite(V14..=LATEST, &["9.7/C-3-4"])],
        partial: true,
        cts: "",
        fix: "Let mtectrl run at boot and read the misc partition, or unset \
              ro.arm64.memtag.bootctl_supported.",
        check: boot_control,
        ..Rule::BASE
    },
    Rule {
        name: "memtag-kernel",
        title: "A device that offers memory tagging has a kernel for it",
        cites: &[cite(V14..=LATEST, &["9.7/C-3-1"])],
        partial: true,
        cts: "",
        fix: "Enable CONFIG_ARM64_MTE, or unset ro.arm64.memtag.bootctl_supported.",
        check: kernel,
        ..Rule::BASE
    },
    Rule {
        name: "virtualization-capability",
        title: "The virtualization framework can run a virtual machine",
        cites: &[cite(V14..=LATEST, &["9.17/C-1-1"])],
        partial: true,
        cts: "com.android.microdroid.test.MicrodroidCapabilitiesTest",
        fix: "Have the bootloader pass androidboot.hypervisor.vm.supported or \
              protected_vm.supported, or drop android.software.virtualization_framework.",
        check: virtualization,
        ..Rule::BASE
    },
];

fn only_with_memtag(device: &Device) -> Result<(), Stop> {
    only_if(device.flag("ro.arm64.memtag.bootctl_supported")?, "memory tagging is not offered")
}

/// Any value will do: devices report `none` beside those that the definition names.
fn boot_control(device: &Device) -> Check {
    only_with_memtag(device)?;
    if device.facts.property("sys.boot_completed") != Some("1") {
        return Err(unknown("needs the properties of a device that has booted"));
    }
    let state = device.property("arm64.memtag.bootctl")?;
    Ok(must(state.is_some(), state.unwrap_or("unset"), "a value in arm64.memtag.bootctl"))
}

/// Only a warning: the definition names no technology.
fn kernel(device: &Device) -> Check {
    only_with_memtag(device)?;
    kernel_driver(device, &["ARM64_MTE"])
}

/// All that `VirtualMachineManager.getCapabilities` reads.
const CAPABILITIES: [&str; 2] =
    ["ro.boot.hypervisor.vm.supported", "ro.boot.hypervisor.protected_vm.supported"];

fn virtualization(device: &Device) -> Check {
    device.only_with("android.software.virtualization_framework")?;
    let expected = CAPABILITIES.join(" or ");
    let flags = CAPABILITIES.map(|name| device.flag(name));
    if flags.contains(&Ok(true)) {
        return Ok(pass("the hypervisor offers virtual machines", expected));
    }
    flags.into_iter().try_for_each(|flag| flag.map(drop))?;
    // The three share a label that few domains may read, so one must show for the rest to count.
    let mut siblings = CAPABILITIES.into_iter().chain(["ro.boot.hypervisor.version"]);
    if !siblings.any(|name| device.facts.property(name).is_some()) {
        return Err(unknown("the hypervisor's properties are unset or hidden"));
    }
    let is_skipped = is_emulator(device) || device.facts.kernel_version.value() == Some(&(5, 4));
    Ok(must(false, "the hypervisor offers none", expected).warn_if(is_skipped, "CTS skips this"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn tagging() -> Sample {
        Sample::of(V14).property("ro.arm64.memtag.bootctl_supported", "1")
    }

    #[test]
    fn the_tagging_state_is_due_once_the_device_has_booted() {
        let booted = || tagging().property("sys.boot_completed", "1");
        let samples = [
            booted().property("arm64.memtag.bootctl", "none"),
            booted(),
            tagging(),
            Sample::of(V14),
        ];
        assert_eq!(verdicts("memtag-boot-control", samples), [Pass, Fail, Unknown, NotApplicable]);
    }

    #[test]
    fn tagging_needs_the_kernel() {
        let samples = ["ARM64_MTE=y", "ARM64=y"].map(|it| tagging().with_kernel_options(it));
        assert_eq!(verdicts("memtag-kernel", samples), [Pass, Warn]);
    }

    #[test]
    fn hidden_properties_prove_no_lack_of_virtual_machines() {
        let host = || Sample::of(V15).declaring("software.virtualization_framework");
        let samples = [
            host().property(CAPABILITIES[1], "true"),
            host().property(CAPABILITIES[0], "0"),
            host(),
            Sample::of(V15).declaring(""),
        ];
        assert_eq!(
            verdicts("virtualization-capability", samples),
            [Pass, Fail, Unknown, NotApplicable]
        );
    }
}
