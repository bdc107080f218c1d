// SPDX-License-Identifier: Apache-2.0

//! Turns what the command line names into a report.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, bail};
use conformance_audit::config::{self, Config};
use conformance_audit::facts::Facts;
use conformance_audit::facts::selinux::Upstream;
use conformance_audit::{Date, Options, Report, audit};

use crate::args::Judging;
use crate::input::{self, InputOptions, Notes};
use crate::merge;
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
    upstream: Option<Upstream>,
    /// Whether an option was given that a saved report cannot honour.
    has_overrides: bool,
    /// Whether the reader sees the report's notes, so that they need no message of their own.
    has_quiet_notes: bool,
}

enum Loaded {
    Facts(Box<Facts>, Notes),
    Saved(Box<Report>),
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
            has_quiet_notes: false,
            upstream: judging.upstream_policy.as_deref().map(read_upstream).transpose()?,
            has_overrides: judging.cdd.is_some()
                || judging.upstream_policy.is_some()
                || judging.config.is_some()
                || judging.sku.is_some(),
        })
    }

    pub fn with_quiet_notes(self, has_quiet_notes: bool) -> Self {
        Self { has_quiet_notes, ..self }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Audits a source, or reads the report that it holds.
    pub fn report(&self, source: &Source) -> Result<Report> {
        let (facts, notes) = match self.load(source)? {
            Loaded::Facts(facts, notes) => (facts, notes),
            Loaded::Saved(report) => return Ok(self.as_saved(source, *report)),
        };
        let mut report = audit(&facts, &self.options);
        self.mention(source, &notes, report.is_ok());
        if let Ok(report) = &mut report {
            report.notes.extend(notes.iter().map(|note| format!("Input: {note}.")));
        }
        Ok(report?)
    }

    /// Audits sources of one build as one device.
    pub fn merged_report(&self, sources: &[Source]) -> Result<Report> {
        let (mut inputs, mut all_notes) = (Vec::new(), Vec::new());
        for source in sources {
            let name = source.name();
            let Loaded::Facts(facts, notes) = self.load(source).with_context(|| name.clone())?
            else {
                bail!("{name} is a saved report, which holds no evidence to merge");
            };
            self.mention(source, &notes, true);
            all_notes.extend(notes.iter().map(|note| format!("Input {name}: {note}.")));
            inputs.push(merge::Input { name, facts: *facts });
        }
        let mut report = merge::audit_together(inputs, &self.options)?;
        report.notes.extend(all_notes);
        Ok(report)
    }

    fn load(&self, source: &Source) -> Result<Loaded> {
        let (mut facts, notes) = match source {
            Source::Path(path) => match saved::look(path)? {
                Found::Report(report) => return Ok(Loaded::Saved(report)),
                Found::Other => input::load(path, &self.input)?,
                Found::Piped(copy) => input::load(copy.path(), &self.input)?,
            },
            Source::Adb(target) => (input::adb::load(target)?, Vec::new()),
        };
        if let Some(upstream) = &self.upstream {
            upstream.compare(&mut facts);
        }
        Ok(Loaded::Facts(Box::new(facts), notes))
    }

    /// Prints the notes that the reader would not see otherwise. They may explain a refusal.
    fn mention(&self, source: &Source, notes: &Notes, has_report: bool) {
        if !(self.has_quiet_notes && has_report) {
            notes.iter().for_each(|note| complain(format_args!("{}: note: {note}", source.name())));
        }
    }

    fn as_saved(&self, source: &Source, report: Report) -> Report {
        if self.has_overrides {
            complain(format_args!(
                "{}: a saved report keeps its verdicts; --cdd, --config, --sku and --upstream-policy do not change it",
                source.name()
            ));
        }
        report
    }
}

fn read_upstream(path: &Path) -> Result<Upstream> {
    let read = || {
        let mut bytes = Vec::new();
        File::open(path)?.take(conformance_policy::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Upstream::new(&bytes).map_err(anyhow::Error::msg)
    };
    read().with_context(|| format!("--upstream-policy {}", path.display()))
}

fn read_config(path: &Path) -> Result<Config> {
    let mut bytes = Vec::new();
    File::open(path)?.take(config::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Config::parse(bytes)?)
}
