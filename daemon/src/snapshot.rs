// SPDX-License-Identifier: Apache-2.0
//! The last audit's results, which every query is answered from.

use std::sync::Arc;
use std::time::{Duration, Instant};

use conformance_aidl::Summary;
use conformance_audit::report::Packed;
use conformance_audit::{Report, Verdict};
use parking_lot::{Condvar, Mutex};

use crate::convert::{int, long};
use crate::history;
use crate::schedule::Trigger;
use crate::source::Health;

/// How an audit went, apart from its findings.
#[derive(Clone)]
pub struct Run {
    /// Counted from 1.
    pub number: u64,
    pub trigger: Trigger,
    /// How long its evidence took to read and parse.
    pub took: Duration,
    pub health: Health,
}

pub struct Snapshot {
    /// Absent until the first audit ends.
    pub run: Option<Run>,
    pub time_millis: i64,
    /// The report, or why there is none.
    report: Result<Packed, String>,
    pub history: history::View,
    /// Made beforehand, since it is what clients ask for most.
    pub summary: Summary,
}

impl Snapshot {
    pub fn new(
        run: Option<Run>,
        time_millis: i64,
        report: Result<Report, String>,
        history: history::View,
        config_error: Option<&str>,
    ) -> Self {
        let summary = Summary {
            auditNumber: long(run.as_ref().map_or(0, |run| run.number)),
            timeMillis: time_millis,
            lastSequence: long(history.last_sequence()),
            configError: config_error.unwrap_or_default().to_owned(),
            ..summary(&report)
        };
        Self { run, time_millis, report: report.map(Packed::new), history, summary }
    }

    pub fn before_first_audit(history: history::View, config_error: Option<&str>) -> Self {
        let report = Err("the first audit has not ended; it waits for the boot to complete".into());
        Self::new(None, 0, report, history, config_error)
    }

    /// A copy of the report, or why there is none.
    pub fn report(&self) -> Result<Report, &str> {
        self.report.as_ref().map(Packed::unpack).map_err(String::as_str)
    }

    /// Why there is no report.
    pub fn error(&self) -> Option<&str> {
        self.report.as_ref().err().map(String::as_str)
    }

    pub fn audit_number(&self) -> u64 {
        self.run.as_ref().map_or(0, |run| run.number)
    }
}

fn summary(report: &Result<Report, String>) -> Summary {
    let mut summary = Summary::default();
    let report = match report {
        Ok(report) => report,
        Err(error) => return Summary { error: error.clone(), ..summary },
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
    Summary {
        fingerprint: report.device.fingerprint.clone().unwrap_or_default(),
        release: report.device.release.clone().unwrap_or_default(),
        sdk: report.device.sdk.map_or(0, int),
        deviceType: report.device.device_type.to_string(),
        cdd: report.cdd.to_string(),
        uncheckedCount: int(report.coverage.not_checked_yet + report.coverage.out_of_reach),
        ..summary
    }
}

/// The newest snapshot. Its lock is held only to copy or swap a pointer.
pub struct Latest {
    snapshot: Mutex<Arc<Snapshot>>,
    replaced: Condvar,
}

impl Latest {
    pub fn new(snapshot: Snapshot) -> Self {
        Self { snapshot: Mutex::new(Arc::new(snapshot)), replaced: Condvar::new() }
    }

    pub fn get(&self) -> Arc<Snapshot> {
        Arc::clone(&self.snapshot.lock())
    }

    /// Returns the one before.
    pub fn replace(&self, snapshot: Arc<Snapshot>) -> Arc<Snapshot> {
        let previous = std::mem::replace(&mut *self.snapshot.lock(), snapshot);
        self.replaced.notify_all();
        previous
    }

    /// Waits for an audit to end. False if the deadline comes first.
    pub fn wait_for(&self, number: u64, deadline: Option<Instant>) -> bool {
        let mut snapshot = self.snapshot.lock();
        let is_older = |snapshot: &mut Arc<Snapshot>| snapshot.audit_number() < number;
        match deadline {
            Some(deadline) => _ = self.replaced.wait_while_until(&mut snapshot, is_older, deadline),
            None => self.replaced.wait_while(&mut snapshot, is_older),
        }
        snapshot.audit_number() >= number
    }
}
