// SPDX-License-Identifier: Apache-2.0
//! Applies the rules, records what changed, and publishes the result, in that order.
//!
//! It keeps the last facts. So a change of SELinux mode is judged and published at once, even while
//! the auditor waits for a hung service.

use std::sync::Arc;

use conformance_audit::facts::selinux::Mode;
use conformance_audit::facts::{Fact, Facts};
use conformance_audit::text::printable;
use conformance_audit::{Report, Verdict, audit};
use parking_lot::Mutex;

use crate::history::{Change, History, Stamp};
use crate::listeners::{Listeners, Notice};
use crate::settings::Settings;
use crate::snapshot::{Latest, Run, Snapshot};
use crate::{clock, convert};

pub struct Judge {
    settings: Settings,
    boot: String,
    latest: Arc<Latest>,
    listeners: Arc<Listeners>,
    state: Mutex<State>,
}

struct State {
    history: History,
    /// The last audit, and its facts or why there are none.
    last: Option<(Run, Result<Facts, String>)>,
    /// The mode in the last notice since the auditor began to read, which outdates what it read.
    noticed: Option<Mode>,
    /// Whether a notice said permissive before the first audit ended.
    missed_permissive: bool,
}

impl Judge {
    pub fn new(settings: Settings, history: History, listeners: Arc<Listeners>) -> Self {
        let boot = clock::boot_id();
        let first = Snapshot::before_first_audit(history.view(), settings.error.as_deref());
        let state = State { history, last: None, noticed: None, missed_permissive: false };
        let (latest, state) = (Arc::new(Latest::new(first)), Mutex::new(state));
        Self { settings, boot, latest, listeners, state }
    }

    /// Where the results are published.
    pub fn latest(&self) -> Arc<Latest> {
        Arc::clone(&self.latest)
    }

    /// Called before the auditor reads its source.
    pub fn begin_audit(&self) {
        self.state.lock().noticed = None;
    }

    /// Judges an audit's facts, or publishes why there are none. `facts` makes them, and may use
    /// those of the last audit. It must not wait for anything.
    pub fn end_audit(&self, run: Run, facts: impl FnOnce(Option<Facts>) -> Result<Facts, String>) {
        let mut state = self.state.lock();
        let facts = facts(state.last.take().and_then(|(_, earlier)| earlier.ok()));
        let mode_read = facts.as_ref().ok().map(|facts| facts.selinux_mode.clone());
        state.last = Some((run, facts));
        if std::mem::take(&mut state.missed_permissive) {
            self.publish(&mut state, Some(noticed(Mode::Permissive)));
        }
        let mode = state.noticed.map(noticed).or(mode_read);
        self.publish(&mut state, mode);
    }

    /// Amends the last audit with the mode that the kernel has just announced.
    pub fn amend(&self, mode: Mode) {
        let mut state = self.state.lock();
        state.noticed = Some(mode);
        state.missed_permissive |= mode == Mode::Permissive && state.last.is_none();
        self.publish(&mut state, Some(noticed(mode)));
    }

    fn publish(&self, state: &mut State, mode: Option<Fact<Mode>>) {
        let Some((run, facts)) = &mut state.last else { return };
        if let (Ok(facts), Some(mode)) = (&mut *facts, mode) {
            facts.selinux_mode = mode;
        }
        let time_millis = clock::now_millis();
        let report = self.report(facts, time_millis);
        if let Ok(report) = &report {
            let fingerprint = report.device.fingerprint.clone().unwrap_or_default();
            let stamp = Stamp { time_millis, boot: self.boot.clone(), fingerprint };
            state.history.record(stamp, report.findings.iter().map(|f| (&*f.rule, f.verdict)));
        }

        let (history, config_error) = (state.history.view(), self.settings.error.as_deref());
        let snapshot =
            Arc::new(Snapshot::new(Some(run.clone()), time_millis, report, history, config_error));
        let previous = self.latest.replace(Arc::clone(&snapshot));
        let changes: Vec<_> = snapshot.history.after(previous.history.last_sequence()).collect();
        for page in changes.chunks(convert::changes_per_page(&changes)) {
            let page = page.iter().map(convert::change).collect();
            self.listeners.notify(Notice::VerdictsChanged(page));
        }
        self.listeners.notify(Notice::AuditCompleted(snapshot.summary.clone()));
        log_news(&previous, &snapshot, &changes);
    }

    fn report(&self, facts: &Result<Facts, String>, millis: i64) -> Result<Report, String> {
        let options = self.settings.config.options(clock::date(millis));
        // The library's errors advise --cdd, which only the workstation tool has.
        let mut report = audit(facts.as_ref()?, &options)
            .map_err(|error| format!("{error}, to `conformance audit`"))?;
        report.notes.extend(self.settings.error.clone());
        Ok(report)
    }
}

fn noticed(mode: Mode) -> Fact<Mode> {
    Fact::known(mode, "the kernel's notice of the change")
}

/// An audit that finds nothing new leaves no line in the log.
fn log_news(previous: &Snapshot, snapshot: &Snapshot, changes: &[Change]) {
    if changes.is_empty() && previous.error() == snapshot.error() {
        return;
    }
    let report = match snapshot.report() {
        Ok(report) => report,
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
    let counts = Verdict::ALL.map(|verdict| format!("{} {verdict}", report.count(verdict)));
    log::info!("audit {}: {}", snapshot.audit_number(), counts.join(", "));
}
