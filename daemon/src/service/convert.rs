// SPDX-License-Identifier: Apache-2.0
//! Turns the daemon's types into the AIDL's, and back.

use conformance_aidl as aidl;
use conformance_audit::{Finding, Verdict};
use rsbinder::BinderResult;

use crate::history::Change;
use crate::probe;
use crate::snapshot::Snapshot;

/// The most text in a reply or a callback. It doubles as UTF-16, and shares Binder's buffer of
/// 1 MB with all else that the client receives.
pub const MAX_PAGE_TEXT_BYTES: usize = 64 * 1024;

pub fn long(number: u64) -> i64 {
    i64::try_from(number).unwrap_or(i64::MAX)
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

pub fn probe(kind: probe::Kind) -> aidl::Probe {
    match kind {
        probe::Kind::Sensors => aidl::Probe::SENSORS,
        probe::Kind::Storage => aidl::Probe::STORAGE,
    }
}

pub fn probe_kind(probe: aidl::Probe) -> BinderResult<probe::Kind> {
    match probe {
        aidl::Probe::SENSORS => Ok(probe::Kind::Sensors),
        aidl::Probe::STORAGE => Ok(probe::Kind::Storage),
        _ => Err(super::illegal("no such probe")),
    }
}

pub fn summary(snapshot: &Snapshot, config_error: Option<&str>) -> aidl::Summary {
    let mut summary = aidl::Summary {
        auditNumber: long(snapshot.audit_number()),
        timeMillis: snapshot.time_millis,
        lastSequence: long(snapshot.history.last_sequence()),
        configError: config_error.unwrap_or_default().to_owned(),
        ..aidl::Summary::default()
    };
    let report = match &snapshot.report {
        Ok(report) => report,
        Err(error) => return aidl::Summary { error: error.clone(), ..summary },
    };
    for finding in &report.findings {
        *match finding.verdict {
            Verdict::Pass => &mut summary.passCount,
            Verdict::Fail => &mut summary.failCount,
            Verdict::Warn => &mut summary.warnCount,
            Verdict::Unknown => &mut summary.unknownCount,
            Verdict::NotApplicable => &mut summary.notApplicableCount,
            Verdict::Waived => &mut summary.waivedCount,
        } += 1;
    }
    aidl::Summary {
        fingerprint: report.device.fingerprint.clone().unwrap_or_default(),
        release: report.device.release.clone().unwrap_or_default(),
        sdk: report.device.sdk.map_or(0, int),
        deviceType: report.device.device_type.to_string(),
        cdd: report.cdd.to_string(),
        uncheckedCount: int(report.coverage.not_checked_yet + report.coverage.out_of_reach),
        ..summary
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
