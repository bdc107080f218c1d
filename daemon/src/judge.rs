// SPDX-License-Identifier: Apache-2.0
//! Applies the rules, records what changed, and publishes the result, in that order.
//!
//! A live device is judged in advance for both SELinux modes. So a change of mode is published at
//! once, even while the auditor waits for a hung service, and no facts stay in memory.

use std::sync::Arc;

use conformance_audit::facts::selinux::Mode;
use conformance_audit::facts::{Fact, Facts};
use conformance_audit::text::printable;
use conformance_audit::{Report, Verdict, audit};
use parking_lot::Mutex;

use crate::clock;
use crate::daemon::Daemon;
use crate::history::{Change, History, Stamp};
use crate::listeners::Notice;
use crate::service::convert;
use crate::snapshot::{Run, Snapshot};

const BOOT_ID: &str = "/proc/sys/kernel/random/boot_id";

/// A report, or why there is none.
type Outcome = Result<Arc<Report>, String>;

pub struct Judge {
    /// The modes that the kernel may announce.
    modes: &'static [Mode],
    state: Mutex<State>,
}

struct State {
    history: History,
    boot: String,
    /// The last audit, and its outcome in each mode.
    last: Option<(Run, Vec<(Mode, Outcome)>)>,
    /// The mode in the last notice since the auditor began to read, which outdates what it read.
    noticed: Option<Mode>,
    /// Whether a notice said permissive before the first audit ended.
    missed_permissive: bool,
}

impl Judge {
    pub fn new(history: History, is_live: bool) -> Self {
        let boot = std::fs::read_to_string(BOOT_ID).unwrap_or_default().trim().to_owned();
        let state = State { history, boot, last: None, noticed: None, missed_permissive: false };
        let modes: &[Mode] = if is_live { &[Mode::Enforcing, Mode::Permissive] } else { &[] };
        Self { modes, state: Mutex::new(state) }
    }

    /// Called before the auditor reads its source.
    pub fn begin_audit(&self) {
        self.state.lock().noticed = None;
    }

    /// Judges an audit's facts, or publishes why there are none.
    pub fn end_audit(&self, daemon: &Daemon, run: Run, mut facts: Result<Facts, String>) {
        let as_read = outcome(&facts, daemon);
        let mode_read = facts.as_ref().ok().and_then(|facts| facts.selinux_mode.value().copied());
        let in_mode = |&mode: &Mode| match &mut facts {
            Ok(known) if mode_read != Some(mode) => {
                known.selinux_mode = Fact::known(mode, "the kernel's notice of the change");
                (mode, outcome(&facts, daemon))
            }
            _ => (mode, as_read.clone()),
        };
        let by_mode = self.modes.iter().map(in_mode).collect();

        let mut state = self.state.lock();
        state.last = Some((run.clone(), by_mode));
        if std::mem::take(&mut state.missed_permissive) {
            state.publish_in_mode(daemon, Mode::Permissive);
        }
        match state.noticed {
            Some(mode) => state.publish_in_mode(daemon, mode),
            None => state.publish(daemon, run, as_read),
        }
    }

    /// Amends the last audit with the mode that the kernel has just announced.
    pub fn amend(&self, daemon: &Daemon, mode: Mode) {
        let mut state = self.state.lock();
        state.noticed = Some(mode);
        state.missed_permissive |= mode == Mode::Permissive && state.last.is_none();
        state.publish_in_mode(daemon, mode);
    }
}

impl State {
    fn publish_in_mode(&mut self, daemon: &Daemon, mode: Mode) {
        if let Some((run, by_mode)) = &self.last
            && let Some((_, outcome)) = by_mode.iter().find(|(judged, _)| *judged == mode)
        {
            self.publish(daemon, run.clone(), outcome.clone());
        }
    }

    fn publish(&mut self, daemon: &Daemon, run: Run, report: Outcome) {
        let time_millis = clock::now_millis();
        if let Ok(report) = &report {
            let fingerprint = report.device.fingerprint.clone().unwrap_or_default();
            let stamp = Stamp { time_millis, boot: self.boot.clone(), fingerprint };
            self.history.record(stamp, report.findings.iter().map(|f| (&*f.rule, f.verdict)));
        }

        let (history, config_error) = (self.history.view(), daemon.config_error.as_deref());
        let snapshot =
            Arc::new(Snapshot::new(Some(run), time_millis, report, history, config_error));
        let previous = daemon.latest.replace(Arc::clone(&snapshot));
        let changes: Vec<_> = snapshot.history.after(previous.history.last_sequence()).collect();
        for page in changes.chunks(convert::changes_per_page(&changes)) {
            let page = page.iter().map(convert::change).collect();
            daemon.listeners.notify(Notice::VerdictsChanged(page));
        }
        daemon.listeners.notify(Notice::AuditCompleted(snapshot.summary.clone()));
        log_news(&previous, &snapshot, &changes);
    }
}

fn outcome(facts: &Result<Facts, String>, daemon: &Daemon) -> Outcome {
    let options = daemon.config.options(clock::date(clock::now_millis()));
    // The library's errors advise --cdd, which only the workstation tool has.
    let mut report = audit(facts.as_ref()?, &options)
        .map_err(|error| format!("{error}, to `conformance audit`"))?;
    report.notes.extend(daemon.config_error.clone());
    Ok(Arc::new(report))
}

/// An audit that finds nothing new leaves no line in the log.
fn log_news(previous: &Snapshot, snapshot: &Snapshot, changes: &[Change]) {
    let report = match &snapshot.report {
        Ok(report) => report,
        Err(error) if previous.report.as_ref().err() == Some(error) => return,
        Err(error) => return log::error!("cannot audit: {}", printable(error)),
    };
    for Change { transition, .. } in changes {
        let (rule, from, to) = (&transition.rule, transition.from, transition.to);
        if to == Verdict::Fail {
            let observed = report.finding(rule).map_or("", |finding| &finding.observed);
            log::warn!("{rule}: {from} -> fail: {}", printable(observed));
        } else if from == Verdict::Fail {
            log::info!("{rule}: fail -> {to}");
        }
    }
    if previous.report.is_err() || !changes.is_empty() {
        let counts = Verdict::ALL.map(|verdict| format!("{} {verdict}", report.count(verdict)));
        log::info!("audit {}: {}", snapshot.audit_number(), counts.join(", "));
    }
}
