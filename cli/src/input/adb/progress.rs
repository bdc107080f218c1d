// SPDX-License-Identifier: Apache-2.0

//! Shows on standard error which command is running: on one line in a terminal, else a line each.

use std::io::{self, IsTerminal, Write};

use conformance_audit::text;

pub struct Progress {
    done: usize,
    total: usize,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        Self { done: 0, total }
    }

    pub fn start(&mut self, step: &str) {
        self.done += 1;
        let end = if io::stderr().is_terminal() { "" } else { "\n" };
        print(&format!("[{}/{}] {step}{end}", self.done, self.total));
    }

    pub fn skip(&self, reason: &str) {
        print(&format!("skipped: {}\n", text::printable(reason)));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        print("");
    }
}

fn print(text: &str) {
    let erase_line = if io::stderr().is_terminal() { "\r\x1b[K" } else { "" };
    // Progress that cannot be shown is no reason to stop.
    let _ = write!(io::stderr(), "{erase_line}{text}");
}
