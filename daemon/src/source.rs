// SPDX-License-Identifier: Apache-2.0
//! Where evidence comes from: the live system, or a capture of one.

mod health;
pub mod live;

use std::path::{Path, PathBuf};
use std::time::Instant;

use conformance_audit::capture;
use conformance_audit::evidence::Evidence;
use conformance_audit::facts::Facts;

pub use health::Health;

use crate::schedule::Trigger;

pub trait Source {
    /// Whether an audit may leave out a source that is still there.
    const SKIPS_SOURCES: bool = false;

    /// Reads all that can be read. The error is for a source that is gone as a whole.
    fn read(&mut self, trigger: Trigger) -> Result<Evidence, String>;

    /// Parses what was read, and adds the facts that have no raw form.
    fn parse(&mut self, evidence: &Evidence) -> Facts {
        Facts::from_evidence(evidence)
    }

    /// Adds what the last audit knew from sources that this one left out.
    fn complete(&mut self, facts: Facts, _earlier: Option<Facts>) -> Facts {
        facts
    }

    /// When to read again, if the last reading came too early to be final.
    fn next_look(&self) -> Option<Instant> {
        None
    }

    /// Whether the last timed audit found the screen off.
    fn is_dark(&self) -> bool {
        false
    }

    /// Whether frames can be sampled, and too few have been for a verdict.
    fn lacks_frames(&self) -> bool {
        false
    }

    /// Takes a sample of frames and sensor events. False if more would be of no use now.
    fn sample(&mut self, _first: bool) -> bool {
        false
    }
}

/// A capture folder or file, which is read anew for each audit.
pub struct Capture(PathBuf);

impl Capture {
    pub fn new(path: &Path) -> Self {
        Self(path.to_owned())
    }
}

impl Source for Capture {
    fn read(&mut self, _: Trigger) -> Result<Evidence, String> {
        let failed = |error| format!("{}: {:#}", self.0.display(), anyhow::Error::new(error));
        capture::read(&self.0).map_err(failed)
    }
}
