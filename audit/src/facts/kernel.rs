// SPDX-License-Identifier: Apache-2.0

//! Parses the kernel's version, its build options and /proc/cpuinfo.

use std::collections::BTreeSet;

use super::{Listing, Output, Parsed};
use crate::text::{after, whole_lines};

/// Build options without `CONFIG_`. One that "is not set" has the value `n`.
pub type KernelConfig = Listing<String>;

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

/// Reads the text of /proc/config.gz or of a `.config` file.
pub fn parse_config_text(text: &str, whole: bool) -> Option<KernelConfig> {
    let options = text.lines().filter_map(|line| {
        let line = line.trim();
        let (name, value) = match line.strip_prefix("# CONFIG_") {
            Some(rest) => (rest.strip_suffix(" is not set")?, "n"),
            None => line.strip_prefix("CONFIG_")?.split_once('=')?,
        };
        (!value.is_empty()).then(|| (name.to_owned(), value.trim_matches('"').to_owned()))
    });
    let options: Vec<_> = options.collect();
    if options.is_empty() {
        return None;
    }
    let has_both_ends = text.contains("Kernel Configuration")
        && options.iter().any(|(name, _)| name == LATE_OPTION);
    Some(match whole || has_both_ends {
        true => Listing::whole(options),
        false => Listing::partial(options, "the kernel's configuration is incomplete"),
    })
}

pub(super) fn parse_config(output: Output) -> Parsed<KernelConfig> {
    parse_config_text(output.text, output.whole).ok_or("lists no kernel option")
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
    use crate::facts::Lookup;
    use crate::testing::saved;

    const CONFIG: &str = "#\n# Linux/arm64 5.10.43 Kernel Configuration\n#\nCONFIG_ARM64=y\n\
        # CONFIG_MODULES is not set\nCONFIG_LOCALVERSION=\"-a\"\nCONFIG_CRC32=y\n";

    #[test]
    fn options_are_read_with_their_values() {
        let config = parse_config(saved(CONFIG)).unwrap();
        let values: Vec<_> = config.iter().map(|(name, value)| (name, value.as_str())).collect();
        assert_eq!(
            values,
            [("ARM64", "y"), ("CRC32", "y"), ("LOCALVERSION", "-a"), ("MODULES", "n")]
        );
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
