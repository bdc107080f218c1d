// SPDX-License-Identifier: Apache-2.0
//! Prints the history, and what the last update broke and mended.

use conformance_audit::Verdict;
use conformance_audit::text::printable;
use serde::Serialize;

use crate::clock;
use crate::history::{Change, Transition, View};

#[derive(Serialize)]
struct JsonChange<'a> {
    sequence: u64,
    time: String,
    boot: &'a str,
    fingerprint: &'a str,
    rule: &'a str,
    from: Verdict,
    to: Verdict,
}

pub fn json(history: &View) -> String {
    let changes = history.after(0).map(|Change { sequence, stamp, transition }| JsonChange {
        sequence,
        time: clock::format(stamp.time_millis),
        boot: &stamp.boot,
        fingerprint: &stamp.fingerprint,
        rule: &transition.rule,
        from: transition.from,
        to: transition.to,
    });
    super::json::json(&changes.collect::<Vec<_>>())
}

/// The changes, under a heading for each boot.
pub fn text(history: &View) -> String {
    let mut lines = history.notes.clone();
    match history.oldest_sequence() {
        0 => lines.push("No change has been recorded.".into()),
        1 => {}
        oldest => lines.push(format!("The changes before number {oldest} are no longer kept.")),
    }
    let mut heading = None;
    for Change { sequence, stamp, transition } in history.after(0) {
        let boot = (&stamp.boot, &stamp.fingerprint);
        if heading.replace(boot) != Some(boot) {
            lines.push(format!("Boot {} of {}", stamp.boot, stamp.fingerprint));
        }
        let time = clock::format(stamp.time_millis);
        lines.push(format!("{sequence:>6}  {time}  {}", describe(transition)));
    }
    match update(history) {
        update if update.is_empty() => join(&lines),
        update => format!("{}\n{update}", join(&lines)),
    }
}

/// Empty until the device has had an update.
pub fn update(history: &View) -> String {
    let Some(comparison) = &history.comparison else { return String::new() };
    let (broke, mended) = (&comparison.broke, &comparison.mended);
    let mut lines = vec![format!(
        "This build broke {} and mended {} against the previous one, {}",
        broke.len(),
        mended.len(),
        comparison.previous_fingerprint,
    )];
    lines.extend(broke.iter().map(|change| format!("  broke   {}", describe(change))));
    lines.extend(mended.iter().map(|change| format!("  mended  {}", describe(change))));
    join(&lines)
}

fn describe(Transition { rule, from, to }: &Transition) -> String {
    format!("{rule}: {from} -> {to}")
}

/// Joins lines that may hold a device's strings.
pub fn join(lines: &[String]) -> String {
    lines.iter().map(|line| format!("{}\n", printable(line))).collect()
}
