// SPDX-License-Identifier: Apache-2.0

//! The neverallow rules (CDD 9.7/C-1-4). A breach fails only where CTS would see it.

use conformance_policy::android::{Cause, Faults, Reach, Review, Topic, Upstream};

use crate::rules::prelude::*;

const EXPECTED: &str = "AOSP's neverallows present, and none broken";
/// The other examples go into the evidence.
const MAX_NAMED: usize = 3;

pub(super) fn check(device: &Device) -> Check {
    let review = &device.fact(&device.facts.neverallows)?.review;
    let mut found: Vec<(&Faults, Option<&str>)> = Vec::new();
    for faults in &review.faults {
        // A build leaves out the neverallows that do not bind its device.
        let is_lost = matches!(faults.cause, Cause::Weakened | Cause::Upstream);
        if !is_lost || binds(device, faults.topic) != Ok(false) {
            found.push((faults, excuse(device, review, faults)));
        }
    }
    let first = found.iter().position(|(_, excuse)| excuse.is_none()).unwrap_or(0);
    let Some(&(worst, excuse)) = found.get(first) else { return clean(review) };

    let shown = worst.examples.len().min(MAX_NAMED);
    let others = found.iter().map(|(faults, _)| faults.count).sum::<usize>().saturating_sub(shown);
    let more = if others > 0 { format!("; and {others} more") } else { String::new() };
    let observed =
        format!("{}: {}{more}", heading(worst.cause), worst.examples[..shown].join("; "));
    found.swap(0, first);
    for (index, (faults, excuse)) in found.iter().enumerate() {
        let why = excuse.map(|why| format!(" ({why})")).unwrap_or_default();
        for example in faults.examples.iter().skip(if index == 0 { shown } else { 0 }) {
            device.note(format!("{}: {example}{why}", heading(faults.cause)));
        }
    }
    let outcome =
        must(false, observed, EXPECTED).warn_if(excuse.is_some(), excuse.unwrap_or_default());
    Ok(with_reach(outcome, review))
}

fn clean(review: &Review) -> Check {
    let count = review.neverallows;
    if count == 0 {
        return Err(unknown("plat_sepolicy.cil holds no neverallow, so there is nothing to check"));
    }
    let subject = match (review.reach, review.has_binary) {
        (Reach::NoVendor, _) => {
            return Err(unknown(
                "the system's policy breaks none, but the input lacks the vendor's",
            ));
        }
        (Reach::OlderVendor, _) => "the system's policy (CTS leaves out an older vendor's)",
        (Reach::Whole, true) => "the binary policy",
        (Reach::Whole, false) => "the policy's files",
    };
    let stock = match review.upstream {
        Upstream::None => "; --upstream-policy would show whether any was removed",
        Upstream::Compared | Upstream::OtherRelease => ", and they forbid all that upstream's do",
    };
    let observed = format!("the platform's {count} neverallows hold in {subject}{stock}");
    Ok(with_reach(pass(observed, EXPECTED), review))
}

fn with_reach(outcome: Outcome, review: &Review) -> Outcome {
    let is_whole = review.upstream == Upstream::Compared && review.reach == Reach::Whole;
    if is_whole { outcome.in_full() } else { outcome }
}

fn heading(cause: Cause) -> &'static str {
    match cause {
        Cause::System => "in the system's policy",
        Cause::Vendor => "with the vendor's policy",
        Cause::Patch => "in the binary policy but not in its files",
        Cause::Upstream => "against a neverallow that the build lacks",
        Cause::Weakened => "removed or weakened",
    }
}

/// Why CTS would, or might, let these faults pass (SELinuxNeverallowRule#isCompatible).
fn excuse(device: &Device, review: &Review, faults: &Faults) -> Option<&'static str> {
    Some(match (faults.cause, faults.topic) {
        // CTS compiles these files with secilc, which applies every neverallow in them.
        (Cause::System, _) => return None,
        (Cause::Upstream | Cause::Weakened, _) if review.upstream == Upstream::OtherRelease => {
            "the upstream policy declares other types, so it may be another release's"
        }
        (Cause::Patch, _) if review.reach != Reach::Whole => {
            "with an older vendor policy CTS does not read the binary one"
        }
        _ if device.property("ro.debuggable") != Ok(Some("0")) => {
            "CTS skips some neverallows unless ro.debuggable is 0"
        }
        (Cause::Weakened, _) => "nothing breaks it, so CTS would pass",
        (_, Topic::Extended) => "CTS does not check extended permissions here",
        (_, Topic::BuildOnly) => "only the build checks this neverallow",
        (_, topic) if binds(device, topic) != Ok(true) || is_full_treble(device) != Ok(true) => {
            "CTS may skip this neverallow on a device that launched so early"
        }
        _ if device.facts.property("ro.hardware.virtual_device") == Some("1") => {
            "CTS skips some neverallows on a virtual device"
        }
        _ => return None,
    })
}

/// Whether every neverallow of a topic binds the device. The last of them came with Android 12.
fn binds(device: &Device, topic: Topic) -> Result<bool, Stop> {
    let is_recent = || Ok(device.first_api_level()? >= device.sdk().min(31));
    Ok(match topic {
        Topic::Property => {
            is_recent()? && device.flag("ro.actionable_compatible_property.enabled")?
        }
        Topic::Debugfs => is_recent()?,
        Topic::General | Topic::Extended | Topic::BuildOnly => true,
    })
}

fn is_full_treble(device: &Device) -> Result<bool, Stop> {
    Ok(device.first_api_level()? > 26 && device.flag("ro.treble.enabled")?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::{self, *};
    use crate::facts::Fact;
    use crate::testing::Sample;

    const RULE: &str = "selinux-neverallows";

    fn retail() -> Sample {
        Sample::of(V14)
            .property("ro.debuggable", "0")
            .property("ro.treble.enabled", "true")
            .property("ro.actionable_compatible_property.enabled", "true")
            .property("ro.product.first_api_level", "31")
    }

    fn reviewed(
        sample: Sample,
        reach: Reach,
        upstream: Upstream,
        faults: &[(Cause, Topic)],
    ) -> Sample {
        let mut review = Review::default();
        (review.neverallows, review.reach, review.upstream) = (5, reach, upstream);
        for &(cause, topic) in faults {
            let examples = vec![format!("{topic:?}")];
            review.faults.push(Faults { cause, topic, count: 2, examples });
        }
        sample.edit(move |facts| facts.neverallows = Fact::known(review.clone().into(), "policy"))
    }

    fn verdict(sample: Sample, cause: Cause, topic: Topic) -> Verdict {
        reviewed(sample, Reach::Whole, Upstream::Compared, &[(cause, topic)]).verdict(RULE)
    }

    #[test]
    fn a_pass_is_whole_only_with_the_whole_policy_and_an_upstream_one() {
        let finding = |reach, upstream| {
            let finding = reviewed(retail(), reach, upstream, &[]).finding(RULE);
            (finding.verdict, finding.partial)
        };
        assert_eq!(finding(Reach::Whole, Upstream::Compared), (Pass, false));
        assert_eq!(finding(Reach::Whole, Upstream::None), (Pass, true));
        assert_eq!(finding(Reach::OlderVendor, Upstream::Compared), (Pass, true));
        assert_eq!(finding(Reach::NoVendor, Upstream::Compared), (Unknown, true));
        assert_eq!(retail().verdict(RULE), Unknown);
    }

    #[test]
    fn a_vendors_breach_fails_only_where_cts_applies_the_neverallow() {
        let topics =
            [Topic::General, Topic::Property, Topic::Debugfs, Topic::Extended, Topic::BuildOnly];
        let with = |name, value| {
            topics.map(|it| verdict(retail().property(name, value), Cause::Vendor, it))
        };
        assert_eq!(with("ro.debuggable", "0"), [Fail, Fail, Fail, Warn, Warn]);
        assert_eq!(with("ro.product.first_api_level", "30"), [Fail, Warn, Warn, Warn, Warn]);
        assert_eq!(
            with("ro.actionable_compatible_property.enabled", "false"),
            [Fail, Warn, Fail, Warn, Warn]
        );
        for (name, value) in [
            ("ro.debuggable", "1"),
            ("ro.treble.enabled", "false"),
            ("ro.product.first_api_level", "26"),
            ("ro.hardware.virtual_device", "1"),
        ] {
            assert_eq!(with(name, value), [Warn; 5], "{name}");
            assert_eq!(
                verdict(retail().property(name, value), Cause::System, Topic::Extended),
                Fail
            );
        }
    }

    #[test]
    fn a_lost_neverallow_warns_until_something_breaks_it() {
        assert_eq!(verdict(retail(), Cause::Weakened, Topic::General), Warn);
        assert_eq!(verdict(retail(), Cause::Upstream, Topic::General), Fail);
        let upgraded = retail().property("ro.product.first_api_level", "29");
        assert_eq!(verdict(upgraded, Cause::Upstream, Topic::Debugfs), Pass);
        let faults = [(Cause::Upstream, Topic::General)];
        assert_eq!(
            reviewed(retail(), Reach::Whole, Upstream::OtherRelease, &faults).verdict(RULE),
            Warn
        );
    }

    #[test]
    fn a_fail_leads_with_what_fails_and_a_patch_is_named_as_one() {
        let faults = [(Cause::Patch, Topic::Extended), (Cause::Patch, Topic::General)];
        let finding = reviewed(retail(), Reach::Whole, Upstream::None, &faults).finding(RULE);
        assert_eq!(finding.verdict, Fail);
        assert_eq!(
            finding.observed,
            "in the binary policy but not in its files: General; and 3 more"
        );
        assert!(finding.evidence.iter().any(|line| line.contains("Extended (CTS does not")));
        assert_eq!(
            reviewed(retail(), Reach::OlderVendor, Upstream::None, &faults).verdict(RULE),
            Warn
        );
    }
}
