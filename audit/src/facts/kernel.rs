// SPDX-License-Identifier: Apache-2.0

//! Parses the kernel's version, its build options and /proc/cpuinfo.

use std::collections::BTreeSet;

use super::{Lookup, Output, Parsed};
use crate::text::{after, whole_lines};

/// The kernel's build options. Rules read a few dozen of several thousand, so they stay as text.
#[derive(Clone, Debug, PartialEq)]
pub struct KernelConfig {
    text: String,
    is_whole: bool,
    /// Whether the text has been cut down to [`RULES_OPTIONS`].
    is_narrowed: bool,
}

/// The first two numbers of a kernel's version.
pub type KernelVersion = (u32, u32);

/// What /proc/cpuinfo says of the processors.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cpu {
    /// The words of the first `Features` line (ARM) or `flags` line (x86).
    pub features: BTreeSet<String>,
    /// The `CPU architecture` line of ARM.
    pub architecture: Option<String>,
}

/// Kconfig prints the library routines after the architecture's, the drivers' and the security
/// options, so a file that has them was not cut before any option that a rule reads.
const LATE_OPTION: &str = "CRC32";

/// Every option that a rule reads.
const RULES_OPTIONS: &str = "\
    64BIT ARM ARM64 ARM64_MTE ARM64_PAN ARM64_SW_TTBR0_PAN ARMV7_COMPAT CC_STACKPROTECTOR \
    CC_STACKPROTECTOR_REGULAR CC_STACKPROTECTOR_STRONG CP15_BARRIER_EMULATION CPU_SW_DOMAIN_PAN \
    CPU_TTBR0_PAN DEBUG_RODATA DEBUG_SET_MODULE_RONX EROFS_FS FS_VERITY HARDENED_USERCOPY \
    HARDEN_BRANCH_PREDICTOR HAVE_ARCH_VMAP_STACK IPV6 MITIGATION_PAGE_TABLE_ISOLATION \
    MITIGATION_RETPOLINE MODULES PAGE_TABLE_ISOLATION RANDOMIZE_BASE RETPOLINE SECCOMP_FILTER \
    SETEND_EMULATION SND_USB_AUDIO STACKPROTECTOR STACKPROTECTOR_STRONG STATIC_USERMODEHELPER \
    STATIC_USERMODEHELPER_PATH STRICT_KERNEL_RWX STRICT_MEMORY_RWX STRICT_MODULE_RWX \
    SWP_EMULATION UH_RKP UID_CPUTIME UID_SYS_STATS UNMAP_KERNEL_AT_EL0 USB_HID USB_VIDEO_CLASS \
    VMAP_STACK X86 X86_64";

pub(crate) fn is_read_by_rules(option: &str) -> bool {
    RULES_OPTIONS.split(' ').any(|it| it == option)
}

impl KernelConfig {
    /// Forgets the options that no rule reads, which are some 200 KiB. They are then unknown.
    pub fn narrow(&mut self) {
        if !self.is_narrowed {
            let line = |name| Some(format!("CONFIG_{name}=\"{}\"\n", self.value(name)?));
            self.text = RULES_OPTIONS.split(' ').filter_map(line).collect();
            self.is_narrowed = true;
        }
    }

    /// The value of an option, named without `CONFIG_`. One that "is not set" has the value `n`.
    pub fn get(&self, name: &str) -> Lookup<'_, str> {
        match self.value(name) {
            Some(value) => Lookup::Present(value),
            None if self.is_narrowed && !is_read_by_rules(name) => {
                Lookup::Unknown("that option was not kept")
            }
            None if self.is_whole => Lookup::Absent,
            None => Lookup::Unknown("the kernel's configuration is incomplete"),
        }
    }

    /// As in Kconfig, the last line for an option counts.
    fn value(&self, name: &str) -> Option<&str> {
        let option = format!("CONFIG_{name}");
        let places = memchr::memmem::find_iter(self.text.as_bytes(), &option);
        let values = places.filter_map(|place| {
            let before = self.text[..place].trim_end_matches([' ', '\t']);
            let rest = self.text[place + option.len()..].lines().next()?.trim_end();
            if before.ends_with('#') {
                return (rest == " is not set").then_some("n");
            }
            let value =
                rest.strip_prefix('=').filter(|_| before.is_empty() || before.ends_with('\n'))?;
            value
                .strip_prefix('"')
                .map_or(Some(value).filter(|v| !v.is_empty()), |v| v.strip_suffix('"'))
        });
        values.last()
    }
}

pub(super) fn parse_config(output: Output) -> Parsed<KernelConfig> {
    after(output.text, "CONFIG_").ok_or("lists no kernel option")?;
    let mut config =
        KernelConfig { text: output.text.to_owned(), is_whole: output.whole, is_narrowed: false };
    config.is_whole |=
        after(output.text, "Kernel Configuration").is_some() && config.value(LATE_OPTION).is_some();
    Ok(config)
}

/// Reads /proc/version, or the heading of the kernel's configuration.
pub(super) fn parse_version(output: Output) -> Parsed<KernelVersion> {
    let version = || {
        let heading = || after(after(output.text, "# Linux/")?, " ");
        let mut numbers = after(output.text, "Linux version ").or_else(heading)?.splitn(3, '.');
        let version = (numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?);
        numbers.next().map(|_| version)
    };
    version().ok_or("shows no kernel version")
}

pub(super) fn parse_cpu(output: Output) -> Parsed<Cpu> {
    let field = |names: &[&str]| {
        let mut fields = whole_lines(output.text).lines().filter_map(|line| line.split_once(':'));
        fields.find(|(name, _)| names.contains(&name.trim())).map(|(_, value)| value.trim())
    };
    let features = field(&["Features", "flags"]).ok_or("lists no processor features")?;
    Ok(Cpu {
        features: features.split_ascii_whitespace().map(str::to_owned).collect(),
        architecture: field(&["CPU architecture"]).map(str::to_owned),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::saved;

    const CONFIG: &str = "#\n# Linux/arm64 5.10.43 Kernel Configuration\n#\nCONFIG_ARM64=y\n\
        # CONFIG_MODULES is not set\nCONFIG_LOCALVERSION=\"-a\"\nCONFIG_CRC32=y\n";

    #[test]
    fn narrowing_keeps_what_rules_read_and_denies_nothing_else() {
        let text = format!("{CONFIG}CONFIG_STATIC_USERMODEHELPER_PATH=\"\"\n");
        let whole = parse_config(saved(&text)).unwrap();
        let mut narrowed = whole.clone();
        narrowed.narrow();
        for name in RULES_OPTIONS.split(' ') {
            assert_eq!(narrowed.get(name), whole.get(name), "{name}");
        }
        assert!(matches!(narrowed.get("LOCALVERSION"), Lookup::Unknown(_)));
    }

    #[test]
    fn options_are_read_with_their_values() {
        let config = parse_config(saved(CONFIG)).unwrap();
        for (name, value) in [("ARM64", "y"), ("LOCALVERSION", "-a"), ("MODULES", "n")] {
            assert_eq!(config.get(name), Lookup::Present(value));
        }
        assert_eq!(config.get("ARM"), Lookup::Absent);
        assert_eq!(config.get("SECCOMP"), Lookup::Absent);
    }

    #[test]
    fn a_cut_configuration_proves_no_absence() {
        for end in 0..CONFIG.len() - 1 {
            let config = parse_config(saved(&CONFIG[..end]));
            assert!(config.is_err() || config.unwrap().get("CRC32") != Lookup::Absent, "{end}");
        }
    }

    #[test]
    fn the_version_comes_from_either_file() {
        assert_eq!(parse_version(saved(CONFIG)), Ok((5, 10)));
        assert_eq!(parse_version(saved("Linux version 4.14.1-a (b@c) #1\n")), Ok((4, 14)));
        assert!(parse_version(saved("Linux version 4.1")).is_err());
    }

    #[test]
    fn cpuinfo_gives_features_and_architecture() {
        let cpu =
            parse_cpu(saved("processor\t: 0\nFeatures\t: fp aes\nCPU architecture: 8\n")).unwrap();
        assert!(cpu.features.contains("aes") && cpu.architecture.as_deref() == Some("8"));
    }
}
