// SPDX-License-Identifier: Apache-2.0
//! What `dumpsys conformance` prints.

mod args;
pub mod history;
mod json;
mod slots;
mod status;

use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use conformance_audit::report::text::{TextOptions, render};
use conformance_audit::text::printable;
use rsbinder::StatusCode;
use serde::Serialize;

use crate::access::{Access, Caller, Refusal, Right};
use crate::listeners::Listeners;
use crate::probe;
use crate::refresh::Refresher;
use crate::snapshot::{Latest, Snapshot};
use args::Args;
pub use json::json;
use slots::Slots;

/// `dumpsys` gives up after ten seconds.
const REFRESH_PATIENCE: Duration = Duration::from_secs(9);

/// The dumps in flight. With these taken, half of Binder's pool is left.
#[derive(Default)]
pub struct InFlight {
    refused: Slots<1>,
    throttled: Slots<3>,
}

pub struct Dump {
    pub access: Arc<Access>,
    pub latest: Arc<Latest>,
    pub listeners: Arc<Listeners>,
    pub probes: Arc<probe::Queue>,
    pub refresher: Arc<Refresher>,
    pub started: Instant,
    pub in_flight: InFlight,
}

impl Dump {
    /// Checks the caller, acts on the arguments and writes the answer, holding no lock meanwhile.
    pub fn run(&self, args: &[String], output: &mut dyn Write) -> rsbinder::Result<()> {
        let caller = self.access.check(Right::Read);
        let _slot = match caller {
            Ok(Caller { unthrottled: true, .. }) => None,
            Ok(_) => Some(self.in_flight.throttled.take().ok_or(StatusCode::WouldBlock)?),
            Err(_) => Some(self.in_flight.refused.take().ok_or(StatusCode::PermissionDenied)?),
        };
        let (text, result) = match (caller, Args::parse(args)) {
            (Err(refusal), _) => (denial(&refusal), Ok(())),
            (_, Err(error)) => (format!("{error}\n\n{}", args::USAGE), Err(StatusCode::BadValue)),
            (Ok(caller), Ok(args)) => (self.answer(&args, &caller), Ok(())),
        };
        // A reader that has left, such as `head`, has what it wanted.
        let _ = output.write_all(text.as_bytes());
        result
    }

    fn answer(&self, args: &Args, caller: &Caller) -> String {
        if args.help {
            return args::USAGE.to_owned();
        }
        if let Some(kind) = args.probe {
            return self.start_probe(kind);
        }
        // It can do what a probe can: bring down a HAL.
        if let Some(refusal) = args.retry.then(|| self.access.check(Right::Probe).err()).flatten() {
            return denial(&refusal);
        }
        let remark = args.refresh.then(|| self.refresh(caller, args.retry).err()).flatten();
        let snapshot = self.latest.get();
        let body = match (args.history, args.json) {
            (true, true) => return history::json(&snapshot.history),
            (false, true) => return json_with_note(&snapshot, remark),
            (true, false) => history::text(&snapshot.history),
            (false, false) => self.text(&snapshot, args.all),
        };
        remark.map(|remark| remark + "\n\n").unwrap_or_default() + &body
    }

    /// Audits, or says why the results are older than the request.
    fn refresh(&self, caller: &Caller, retry: bool) -> Result<(), String> {
        let asked = if retry { Refresher::retry } else { Refresher::request };
        let ticket = asked(&self.refresher, caller).map_err(|wait| {
            format!("Not refreshed: this uid is throttled; ask again in {} s.", wait.as_secs() + 1)
        })?;
        let ended = self.latest.wait_for(ticket.number, Some(Instant::now() + REFRESH_PATIENCE));
        ended
            .then_some(())
            .ok_or_else(|| "Not refreshed: the new audit has not ended yet.".to_owned())
    }

    fn start_probe(&self, kind: probe::Kind) -> String {
        let name = kind.name();
        match self.access.check(Right::Probe).map(|caller| self.probes.start(kind, &caller)) {
            Err(refusal) => denial(&refusal),
            Ok(Err(refusal)) => format!("The {name} probe was not started: {refusal}.\n"),
            Ok(Ok(_)) => {
                format!("The {name} probe is running. Its findings appear when it ends.\n")
            }
        }
    }

    /// The report, what the last update changed, and the daemon's own state.
    pub fn text(&self, snapshot: &Snapshot, all: bool) -> String {
        let report = match snapshot.report() {
            Ok(report) => render(&report, &TextOptions { all, colour: false }),
            Err(why) => {
                let config_error =
                    Some(snapshot.summary.configError.clone()).filter(|e| !e.is_empty());
                let lines = std::iter::once(format!("No report: {why}.")).chain(config_error);
                lines.map(|line| format!("{}\n", printable(&line))).collect()
            }
        };
        let cost = status::cost(self.started, self.listeners.count());
        let sections = [
            report,
            history::update(&snapshot.history),
            status::text(snapshot, &self.probes, &cost, all),
        ];
        let sections = sections.iter().map(|text| text.trim_end()).filter(|text| !text.is_empty());
        sections.collect::<Vec<_>>().join("\n\n") + "\n"
    }
}

/// As every Android service words it.
fn denial(refusal: &Refusal) -> String {
    format!("Permission Denial: can't dump conformance: {refusal}\n")
}

fn json_with_note(snapshot: &Snapshot, note: Option<String>) -> String {
    #[derive(Serialize)]
    struct NoReport<'a> {
        schema: u32,
        error: &'a str,
    }

    match snapshot.report() {
        Ok(mut report) => {
            report.notes.extend(note);
            json(&report)
        }
        Err(error) => json(&NoReport { schema: conformance_audit::report::SCHEMA, error }),
    }
}
