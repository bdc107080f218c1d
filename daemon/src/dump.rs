// SPDX-License-Identifier: Apache-2.0
//! What `dumpsys conformance` prints.

mod args;
mod history;
mod slots;
mod status;

use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use conformance_audit::Report;
use conformance_audit::report::text::{TextOptions, render};
use conformance_audit::text::printable;
use rsbinder::StatusCode;
use serde::Serialize;

use crate::access::{Caller, Refusal, Right};
use crate::daemon::Daemon;
use crate::probe;
use crate::snapshot::Snapshot;
use args::Args;
use slots::Slots;

/// `dumpsys` gives up after ten seconds.
const REFRESH_PATIENCE: Duration = Duration::from_secs(9);

/// The dumps in flight. With these taken, half of Binder's pool is left.
#[derive(Default)]
pub struct InFlight {
    refused: Slots<1>,
    throttled: Slots<3>,
}

/// Checks the caller, acts on the arguments and writes the answer, holding no lock meanwhile.
pub fn run(daemon: &Arc<Daemon>, args: &[String], output: &mut dyn Write) -> rsbinder::Result<()> {
    let caller = daemon.access.check(Right::Read);
    let _slot = match caller {
        Ok(Caller { unthrottled: true, .. }) => None,
        Ok(_) => Some(daemon.dumps.throttled.take().ok_or(StatusCode::WouldBlock)?),
        Err(_) => Some(daemon.dumps.refused.take().ok_or(StatusCode::PermissionDenied)?),
    };
    let (text, result) = match (caller, Args::parse(args)) {
        (Err(refusal), _) => (denial(&refusal), Ok(())),
        (_, Err(error)) => (format!("{error}\n\n{}", args::USAGE), Err(StatusCode::BadValue)),
        (Ok(caller), Ok(args)) => (answer(daemon, &args, &caller), Ok(())),
    };
    // A reader that has left, such as `head`, has what it wanted.
    let _ = output.write_all(text.as_bytes());
    result
}

/// As every Android service words it.
fn denial(refusal: &Refusal) -> String {
    format!("Permission Denial: can't dump conformance: {refusal}\n")
}

fn answer(daemon: &Arc<Daemon>, args: &Args, caller: &Caller) -> String {
    if args.help {
        return args::USAGE.to_owned();
    }
    if let Some(kind) = args.probe {
        return start_probe(daemon, kind);
    }
    let remark = args.refresh.then(|| refresh(daemon, caller).err()).flatten();
    let snapshot = daemon.latest.get();
    let body = match (args.history, args.json) {
        (true, true) => return history::json(&snapshot.history),
        (false, true) => return json_with_note(&snapshot, remark),
        (true, false) => history::text(&snapshot.history),
        (false, false) => text(daemon, &snapshot, args.all),
    };
    remark.map(|remark| remark + "\n\n").unwrap_or_default() + &body
}

/// Audits, or says why the results are older than the request.
fn refresh(daemon: &Daemon, caller: &Caller) -> Result<(), String> {
    let ticket = daemon.refresh(caller).map_err(|wait| {
        format!("Not refreshed: this uid is throttled; ask again in {} s.", wait.as_secs() + 1)
    })?;
    let ended = daemon.latest.wait_for(ticket.number, Some(Instant::now() + REFRESH_PATIENCE));
    ended.then_some(()).ok_or_else(|| "Not refreshed: the new audit has not ended yet.".to_owned())
}

fn start_probe(daemon: &Arc<Daemon>, kind: probe::Kind) -> String {
    let name = kind.name();
    match daemon.access.check(Right::Probe).map(|caller| daemon.start_probe(kind, &caller)) {
        Err(refusal) => denial(&refusal),
        Ok(Err(refusal)) => format!("The {name} probe was not started: {refusal}.\n"),
        Ok(Ok(_)) => format!("The {name} probe is running. Its findings appear when it ends.\n"),
    }
}

/// The report, what the last update changed, and the daemon's own state.
pub fn text(daemon: &Daemon, snapshot: &Snapshot, all: bool) -> String {
    let report = match &snapshot.report {
        Ok(report) => render(report, &TextOptions { all, colour: false }),
        Err(why) => {
            let lines =
                std::iter::once(format!("No report: {why}.")).chain(daemon.config_error.clone());
            lines.map(|line| format!("{}\n", printable(&line))).collect()
        }
    };
    let sections =
        [report, history::update(&snapshot.history), status::text(daemon, snapshot, all)];
    let sections = sections.iter().map(|text| text.trim_end()).filter(|text| !text.is_empty());
    sections.collect::<Vec<_>>().join("\n\n") + "\n"
}

fn json_with_note(snapshot: &Snapshot, note: Option<String>) -> String {
    #[derive(Serialize)]
    struct NoReport<'a> {
        schema: u32,
        error: &'a str,
    }

    match (&snapshot.report, note) {
        (Ok(report), None) => json(&**report),
        (Ok(report), Some(note)) => {
            let mut report = Report::clone(report);
            report.notes.push(note);
            json(&report)
        }
        (Err(error), _) => json(&NoReport { schema: conformance_audit::report::SCHEMA, error }),
    }
}

/// JSON that is safe on a terminal: serde leaves C1 controls and direction marks as they are.
pub fn json(value: &impl Serialize) -> String {
    // Only a map with keys that are not strings can fail, and no type here has one.
    let plain = serde_json::to_string_pretty(value).unwrap_or_default();
    let mut text = String::with_capacity(plain.len() + 1);
    for character in plain.chars() {
        let mut bytes = [0; 4];
        let alone = &*character.encode_utf8(&mut bytes);
        if character < '\x7f' || printable(alone) == alone {
            text.push(character);
        } else {
            text.extend(alone.encode_utf16().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    text + "\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn json_spells_out_what_a_terminal_would_act_on() {
        let hostile = "é\u{1b}\u{9b}\u{202e}";
        let json = super::json(&hostile);
        assert_eq!(json, "\"é\\u001b\\u009b\\u202e\"\n");
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), hostile);
    }
}
