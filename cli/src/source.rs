// SPDX-License-Identifier: Apache-2.0

//! Turns what the command line names into a report.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result};
use conformance_audit::config::{self, Config};
use conformance_audit::{Date, Options, Report, audit};

use crate::args::Judging;
use crate::input::{self, InputOptions};
use crate::output::complain;
use crate::saved::{self, Found};

/// One thing to audit.
pub enum Source {
    Path(PathBuf),
    Adb(input::adb::Target),
}

impl Source {
    /// What messages and fleet reports call it.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Adb(_) => "adb".to_owned(),
        }
    }
}

/// Audits sources with one set of options.
pub struct Auditor {
    input: InputOptions,
    options: Options,
    /// Whether an option was given that a saved report cannot honour.
    has_overrides: bool,
}

impl Auditor {
    /// Reads the configuration. Unlike the daemon, the tool stops on a bad one.
    pub fn new(judging: &Judging) -> Result<Self> {
        let config = match &judging.config {
            Some(path) => read_config(path).with_context(|| path.display().to_string())?,
            None => Config::default(),
        };
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let today = Date::from_unix_seconds(now.as_secs());
        Ok(Self {
            input: InputOptions { sku: judging.sku.clone() },
            options: Options { cdd: judging.cdd, ..config.options(today) },
            has_overrides: judging.cdd.is_some()
                || judging.config.is_some()
                || judging.sku.is_some(),
        })
    }

    /// Audits a source, or reads the report that it holds.
    pub fn report(&self, source: &Source) -> Result<Report> {
        let (facts, notes) = match source {
            Source::Path(path) => match saved::look(path)? {
                Found::Report(report) => return Ok(self.as_saved(source, *report)),
                Found::Other => input::load(path, &self.input)?,
                Found::Piped(copy) => input::load(copy.path(), &self.input)?,
            },
            Source::Adb(target) => (input::adb::load(target)?, Vec::new()),
        };
        let mut report = audit(&facts, &self.options)?;
        report.notes.extend(notes.iter().map(|note| format!("Input: {note}.")));
        Ok(report)
    }

    fn as_saved(&self, source: &Source, report: Report) -> Report {
        if self.has_overrides {
            complain(format_args!(
                "{}: a saved report keeps its verdicts; --cdd, --config and --sku do not change it",
                source.name()
            ));
        }
        report
    }
}

fn read_config(path: &Path) -> Result<Config> {
    let mut bytes = Vec::new();
    File::open(path)?.take(config::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Config::parse(bytes)?)
}
