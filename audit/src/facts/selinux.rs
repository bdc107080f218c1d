// SPDX-License-Identifier: Apache-2.0

//! Parses SELinux's mode, its policy and the denials in the logs.

mod denials;
mod policy;

use std::collections::BTreeSet;

pub use denials::UnenforcedDenials;
pub use policy::{Neverallows, Upstream, permissive_domains};

use super::{Output, Parsed};
use crate::text::after;

/// SELinux's global mode.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Enforcing,
    Permissive,
    Disabled,
}

/// Reads `getenforce`, or /sys/fs/selinux/enforce.
pub(super) fn parse_mode(output: Output) -> Parsed<Mode> {
    let mode =
        output.text.lines().rev().find_map(|line| match line.trim().to_lowercase().as_str() {
            "enforcing" | "1" => Some(Mode::Enforcing),
            "permissive" | "0" => Some(Mode::Permissive),
            "disabled" => Some(Mode::Disabled),
            _ => None,
        });
    mode.ok_or("shows no SELinux mode")
}

/// The domains that the kernel let through in spite of a denial, while it was enforcing.
pub(super) fn parse_denials(output: Output) -> Parsed<BTreeSet<String>> {
    let mut denials = UnenforcedDenials::default();
    for line in output.text.lines() {
        match unenforced_domain(line) {
            Some(domain) => denials.note_denial(domain, String::new()),
            None => denials.note_mode(line),
        }
    }
    Ok(denials.finish().into_keys().collect())
}

fn unenforced_domain(line: &str) -> Option<&str> {
    let denial =
        after(after(line, "avc: ")?, "denied").filter(|it| it.contains(" permissive=1"))?;
    after(denial, " scontext=")?.split(':').nth(2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::saved;

    #[test]
    fn the_mode_is_a_word_or_a_digit() {
        assert_eq!(parse_mode(saved("$ getenforce\nPermissive\n$ ")), Ok(Mode::Permissive));
        assert_eq!(parse_mode(saved("1")), Ok(Mode::Enforcing));
        assert!(parse_mode(saved("getenforce: Couldn't get enforcing status\n")).is_err());
    }

    #[test]
    fn only_denials_that_were_let_through_count() {
        let log = "avc: denied { read } scontext=u:r:radio:s0 tclass=file permissive=0\n\
                   avc:  denied  { open } scontext=u:r:hal_x:s0:c1 tclass=file permissive=1\n\
                   avc: granted { read } scontext=u:r:init:s0 tclass=file permissive=1\n";
        assert_eq!(parse_denials(saved(log)), Ok(BTreeSet::from(["hal_x".to_owned()])));
        let switched = format!("type=1404 audit(0.0:8): enforcing=0 old_enforcing=1\n{log}");
        assert_eq!(parse_denials(saved(&switched)), Ok(BTreeSet::new()));
    }
}
