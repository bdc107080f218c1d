// SPDX-License-Identifier: Apache-2.0
//! The ways in that `fuzz/` needs. The program uses none of them, so it does not hold them.

use std::hint::black_box;
use std::path::Path;

use conformance_audit::Verdict;

use crate::history::{History, Stamp};
use crate::options::{Mode, Options};

/// Opens the history in a folder, reads it out, and records a change after it.
pub fn use_history(folder: &Path) {
    let mut history = History::open(folder);
    let stamp = Stamp { time_millis: 1, boot: "boot".into(), fingerprint: "build".into() };
    history.record(stamp, [("a-rule", Verdict::Fail)]);
    let view = history.view();
    black_box((view.oldest_sequence(), view.last_sequence(), view.after(1).count()));
    black_box(crate::dump::history::text(&view) + &crate::dump::history::json(&view));
}

/// Serves a capture on a socket, as `conformanced --capture` does.
pub fn serve(capture: &Path, socket: &Path, state: &Path) -> anyhow::Result<()> {
    let mode = Mode::Workstation { capture: capture.into(), socket: socket.into() };
    crate::start::run(&Options { mode, state: state.into(), config: None })
}
