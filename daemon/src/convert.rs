// SPDX-License-Identifier: Apache-2.0
//! Turns the daemon's types into the AIDL's.

use std::time::Duration;

use conformance_aidl as aidl;
use conformance_audit::{Finding, Verdict};

use crate::history::Change;

/// The most text in a reply or a callback. It doubles as UTF-16, and shares Binder's buffer of
/// 1 MB with all else that the client receives.
pub const MAX_PAGE_TEXT_BYTES: usize = 64 * 1024;

pub fn long(number: u64) -> i64 {
    i64::try_from(number).unwrap_or(i64::MAX)
}

pub fn millis(duration: Duration) -> i64 {
    i64::try_from(duration.as_millis()).unwrap_or(i64::MAX)
}

pub fn int(number: impl TryInto<i32>) -> i32 {
    number.try_into().unwrap_or(i32::MAX)
}

pub fn verdict(verdict: Verdict) -> aidl::Verdict {
    match verdict {
        Verdict::Pass => aidl::Verdict::PASS,
        Verdict::Fail => aidl::Verdict::FAIL,
        Verdict::Warn => aidl::Verdict::WARN,
        Verdict::Unknown => aidl::Verdict::UNKNOWN,
        Verdict::NotApplicable => aidl::Verdict::NOT_APPLICABLE,
        Verdict::Waived => aidl::Verdict::WAIVED,
    }
}

pub fn finding(finding: &Finding) -> aidl::Finding {
    aidl::Finding {
        rule: finding.rule.clone(),
        title: finding.title.clone(),
        requirements: finding.requirements.clone(),
        verdict: verdict(finding.verdict),
        partial: finding.partial,
        observed: finding.observed.clone(),
        expected: finding.expected.clone(),
        evidence: finding.evidence.clone(),
        fix: finding.fix.clone(),
        cts: finding.cts.clone(),
        waiverReason: finding.waiver.as_ref().map(|w| w.reason.clone()).unwrap_or_default(),
        authority: finding.authority.name().to_owned(),
        need: finding.need.clone(),
    }
}

pub fn change(change: &Change) -> aidl::Change {
    aidl::Change {
        sequence: long(change.sequence),
        timeMillis: change.stamp.time_millis,
        bootId: change.stamp.boot.clone(),
        fingerprint: change.stamp.fingerprint.clone(),
        rule: change.transition.rule.to_string(),
        fromVerdict: verdict(change.transition.from),
        toVerdict: verdict(change.transition.to),
    }
}

/// How many of these changes fit a page. Each repeats a fingerprint, whose length the device sets.
pub fn changes_per_page(changes: &[Change]) -> usize {
    let text =
        |c: &Change| c.stamp.boot.len() + c.stamp.fingerprint.len() + c.transition.rule.len();
    let longest = changes.iter().map(text).max().unwrap_or_default();
    (MAX_PAGE_TEXT_BYTES / longest.max(1)).clamp(1, aidl::MAX_PAGE_SIZE as usize)
}
