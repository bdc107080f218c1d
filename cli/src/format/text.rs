// SPDX-License-Identifier: Apache-2.0

//! Reports for a terminal: the daemon's own text, under each input's name in a fleet.

use std::io::{self, Write};

use conformance_audit::Verdict;
use conformance_audit::report::text::{TextOptions, render};
use conformance_audit::text::printable;

use super::{Audited, ReportWriter};

#[derive(Default)]
pub struct Text {
    is_fleet: bool,
    options: TextOptions,
    failing: usize,
    clean: usize,
    not_audited: usize,
}

impl Text {
    pub fn new(is_fleet: bool, options: TextOptions) -> Self {
        Self { is_fleet, options, ..Self::default() }
    }
}

impl ReportWriter for Text {
    fn add(&mut self, audited: Audited, out: &mut dyn Write) -> io::Result<()> {
        let (text, tally) = match &audited.report {
            Ok(report) if report.count(Verdict::Fail) > 0 => {
                (render(report, &self.options), &mut self.failing)
            }
            Ok(report) => (render(report, &self.options), &mut self.clean),
            Err(error) => (format!("Not audited: {}", printable(error)), &mut self.not_audited),
        };
        *tally += 1;
        if self.is_fleet {
            writeln!(out, "==> {} <==\n{}\n", printable(&audited.input), text.trim_end())?;
            // Someone is watching a long run.
            out.flush()
        } else if audited.report.is_ok() {
            writeln!(out, "{}", text.trim_end())
        } else {
            Ok(())
        }
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let Self { failing, clean, not_audited, .. } = *self;
        if !self.is_fleet {
            return Ok(());
        }
        let inputs = failing + clean + not_audited;
        writeln!(
            out,
            "{inputs} inputs: {failing} with a fail, {clean} without, {not_audited} not audited"
        )
    }
}
