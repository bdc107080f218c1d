// SPDX-License-Identifier: Apache-2.0

//! Finds the SELinux denials that concern the daemon. It keeps types alone, since the rest of a
//! line can name apps and files.

use std::collections::BTreeSet;

use super::check::{Check, State};
use super::names::DOMAIN;

pub const NAME: &str = "denials";
const MAX_SHOWN: usize = 20;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Denial<'a> {
    source: &'a str,
    target: &'a str,
    class: &'a str,
    permissions: &'a str,
}

impl<'a> Denial<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let line = line.split_once("avc:")?.1.trim_start().strip_prefix("denied")?;
        let word = |key: &str| line.split_once(key)?.1.split_ascii_whitespace().next();
        let type_in = |key| word(key)?.split(':').nth(2);
        Some(Self {
            source: type_in(" scontext=")?,
            target: type_in(" tcontext=")?,
            class: word(" tclass=")?,
            permissions: line.split_once('{')?.1.split_once('}')?.0.trim(),
        })
    }

    fn check(&self) -> Option<Check> {
        let Self { source, target, class, permissions } = self;
        let observed = format!("{source} was denied {{ {permissions} }} on {target}:{class}");
        let is_our_pipe = *target == DOMAIN && matches!(*class, "fd" | "fifo_file");
        let is_between_ours = source.starts_with(DOMAIN) && target.starts_with(DOMAIN);
        if *source == DOMAIN || is_between_ours || is_our_pipe {
            let fix = "If the device's policy relabels this or runs the service in another domain, \
                add the matching rule to it. Otherwise report it to conformanced's maintainers.";
            return Some(Check::fail(NAME, observed, fix));
        }
        if source.starts_with(DOMAIN) {
            let fix = "If the Settings page works, it is one that any app draws on this device.";
            return Some(Check::new(NAME, State::Warn, observed, fix));
        }
        let fix = "If that domain is meant to be a client, see docs/api.md for its policy.";
        target.starts_with(DOMAIN).then(|| Check::new(NAME, State::Warn, observed, fix))
    }
}

pub fn check(log: &str) -> Vec<Check> {
    let denials: BTreeSet<_> = log.lines().filter_map(Denial::parse).collect();
    let mut checks: Vec<_> = denials.iter().filter_map(Denial::check).collect();
    checks.sort_by_key(|check| check.state != State::Fail);
    checks.truncate(MAX_SHOWN);
    if checks.is_empty() {
        checks.push(Check::pass(NAME, "none for conformanced in what the log still holds"));
    }
    checks
}
