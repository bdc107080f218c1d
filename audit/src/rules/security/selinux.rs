// SPDX-License-Identifier: Apache-2.0

//! SELinux's global mode, permissive domains and neverallows (CDD 9.7).
//!
//! `ro.boot.selinux` proves nothing: a user build ignores it.

mod neverallows;

use crate::facts::selinux::Mode;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "selinux-enforcing",
        title: "SELinux is in enforcing mode",
        cites: &[cite(V4_4..=V7_1, &["9.7"]), cite(V8_0..=LATEST, &["9.7/C-1-1", "9.7/C-1-2"])],
        partial: false,
        cts: "android.security.cts.SELinuxHostTest#testGlobalEnforcing",
        fix: "Remove androidboot.selinux=permissive from the kernel command line, and any setenforce 0.",
        check: enforcing,
        ..Rule::BASE
    },
    Rule {
        name: "selinux-permissive-domains",
        title: "No SELinux domain is permissive",
        cites: &[cite(V4_4..=V7_1, &["9.7"]), cite(V8_0..=LATEST, &["9.7/C-1-3"])],
        partial: false,
        cts: "android.security.cts.SELinuxHostTest#testAllDomainsEnforcing",
        fix: "Boot in enforcing mode, remove the policy's permissive statements, and allow what the domains need.",
        check: permissive_domains,
        ..Rule::BASE
    },
    Rule {
        name: "selinux-neverallows",
        title: "The SELinux policy keeps AOSP's neverallow rules",
        cites: &[cite(V8_0..=LATEST, &["9.7/C-1-4"])],
        partial: true,
        cts: "android.security.cts.SELinuxNeverallowRulesTest#testNeverallowRules",
        fix: "Remove the allow rule that is named, or give its target a type of its own. Restore any neverallow that was changed, and build without SELINUX_IGNORE_NEVERALLOWS.",
        check: neverallows::check,
        ..Rule::BASE
    },
];

/// The domains that CDD 4.4 names; it lets the others be permissive.
const ENFORCED_IN_4_4: [&str; 3] = ["installd", "netd", "vold"];
const MAX_NAMED: usize = 20;

fn enforcing(device: &Device) -> Check {
    let mode = *device.fact(&device.facts.selinux_mode)?;
    let outcome = must(mode == Mode::Enforcing, format!("{mode:?}").to_lowercase(), "enforcing");
    Ok(match mode {
        Mode::Permissive => outcome.citing(&["9.7/C-1-2"]),
        // The text of 14 lets a Linux without SELinux use an equivalent. CTS does not.
        Mode::Disabled if device.release >= V13 => outcome.by(crate::Authority::Cts),
        _ => outcome,
    })
}

fn permissive_domains(device: &Device) -> Check {
    let facts = device.facts;
    let is_enforcing = facts.selinux_mode.value().is_none_or(|mode| *mode == Mode::Enforcing);
    let (domains, no_policy) = match device.fact(&facts.permissive_domains) {
        Ok(domains) => (domains, None),
        // A denial that was let through shows a permissive domain, unless the global mode explains it.
        Err(stop) if is_enforcing => {
            (device.fact(&facts.unenforced_denials).map_err(|_| stop.clone())?, Some(stop))
        }
        Err(stop) => return Err(stop),
    };
    let barred =
        |domain: &&String| device.release > V4_4 || ENFORCED_IN_4_4.contains(&domain.as_str());
    let domains: Vec<&String> = domains.iter().filter(barred).collect();
    let expected = "every domain enforcing";
    if domains.is_empty() {
        return no_policy.map_or(Ok(pass("none is permissive", expected)), Err);
    }
    let how = if no_policy.is_some() {
        "ran permissive, by the denials in the logs"
    } else {
        "permissive"
    };
    let more = domains.len().checked_sub(MAX_NAMED + 1).map(|n| format!(" and {} more", n + 1));
    let observed =
        format!("{how}: {}{}", list(domains.iter().take(MAX_NAMED)), more.unwrap_or_default());
    let is_stock_debug = domains == ["su"] && device.is_debug_build() != Ok(false);
    Ok(must(false, observed, expected).warn_if(is_stock_debug, "normal on a debug build"))
}

#[cfg(test)]
mod tests {
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::facts::Fact;
    use crate::testing::Sample;

    const DOMAINS: &str = "selinux-permissive-domains";

    fn permissive(sample: Sample, names: &'static [&str]) -> Sample {
        sample.edit(|facts| {
            facts.permissive_domains =
                Fact::known(names.iter().map(|n| n.to_string()).collect(), "policy");
        })
    }

    #[test]
    fn only_enforcing_passes_and_the_boot_property_proves_nothing() {
        let sample = Sample::of(V11).property("ro.boot.selinux", "permissive");
        let mode =
            |mode| sample.clone().output(Kind::Getenforce, mode).verdict("selinux-enforcing");
        assert_eq!(
            ["Enforcing", "Permissive", "Disabled", ""].map(mode),
            [Pass, Fail, Fail, Unknown]
        );
    }

    #[test]
    fn only_su_on_a_debug_build_is_excused() {
        let debug = || Sample::of(V11).property("ro.build.type", "userdebug");
        assert_eq!(permissive(Sample::of(V11), &[]).verdict(DOMAINS), Pass);
        assert_eq!(permissive(Sample::of(V11), &["su"]).verdict(DOMAINS), Fail);
        assert_eq!(permissive(debug(), &["su"]).verdict(DOMAINS), Warn);
        let finding = permissive(debug(), &["su", "hal_x"]).finding(DOMAINS);
        assert_eq!((finding.verdict, finding.observed.as_str()), (Fail, "permissive: hal_x, su"));
    }

    #[test]
    fn android_4_4_enforces_only_a_few_domains() {
        assert_eq!(permissive(Sample::of(V4_4), &["untrusted_app"]).verdict(DOMAINS), Pass);
        assert_eq!(permissive(Sample::of(V4_4), &["vold"]).verdict(DOMAINS), Fail);
    }

    #[test]
    fn logs_can_prove_a_fail_but_never_a_pass() {
        let logged = |flag: u8| {
            let denial =
                format!("avc: denied {{ read }} scontext=u:r:radio:s0 permissive={flag}\n");
            Sample::of(V9).output(Kind::SelinuxDenials, denial)
        };
        assert_eq!([logged(1).verdict(DOMAINS), logged(0).verdict(DOMAINS)], [Fail, Unknown]);
        assert_eq!(logged(1).output(Kind::Getenforce, "Permissive").verdict(DOMAINS), Unknown);
    }
}
