// SPDX-License-Identifier: Apache-2.0

//! What a rule's check returns.

use crate::series::Series;
use crate::{Authority, Verdict};

/// A judgement, or the reason for none. `?` on a missing fact makes a rule unknown.
pub(crate) type Check = Result<Outcome, Stop>;

/// Why a rule gives no judgement.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stop {
    /// Says what is missing and what would supply it.
    Unknown(String),
    /// Says why the requirement does not bind this device.
    NotApplicable(String),
}

/// A pass, warn or fail.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub verdict: Verdict,
    pub observed: String,
    pub expected: String,
    /// In place of the rule's own remedy.
    pub fix: Option<String>,
    /// Of the rule's citations, those that this outcome is about. Empty for all.
    pub requirements: Vec<&'static str>,
    /// In place of the authority of its citations.
    pub authority: Option<Authority>,
    /// Whether it decides all of the requirements, though its rule often cannot.
    pub is_full: bool,
    pub series: Vec<Series>,
}

impl Outcome {
    pub fn new(verdict: Verdict, observed: impl Into<String>, expected: impl Into<String>) -> Self {
        let (observed, expected) = (observed.into(), expected.into());
        Self {
            verdict,
            observed,
            expected,
            fix: None,
            requirements: vec![],
            authority: None,
            is_full: false,
            series: vec![],
        }
    }

    pub fn with_fix(self, fix: impl Into<String>) -> Self {
        Self { fix: Some(fix.into()), ..self }
    }

    /// Narrows the citations. Ids of other releases and device types are ignored.
    pub fn citing(self, requirements: &[&'static str]) -> Self {
        Self { requirements: requirements.to_vec(), ..self }
    }

    /// Says that this outcome rests on another authority than the rule's citations.
    pub fn by(self, authority: Authority) -> Self {
        Self { authority: Some(authority), ..self }
    }

    pub fn in_full(self) -> Self {
        Self { is_full: true, ..self }
    }

    pub fn with_series(self, series: Vec<Series>) -> Self {
        Self { series, ..self }
    }

    /// Turns a fail into a warn if `excused`, and says `why`.
    pub fn warn_if(mut self, excused: bool, why: &str) -> Self {
        if excused && self.verdict == Verdict::Fail {
            self.verdict = Verdict::Warn;
            self.observed = format!("{} ({why})", self.observed);
        }
        self
    }
}

/// Passes if `met`, else fails.
pub(super) fn must(met: bool, observed: impl Into<String>, expected: impl Into<String>) -> Outcome {
    Outcome::new(if met { Verdict::Pass } else { Verdict::Fail }, observed, expected)
}

/// Passes if `met`, else warns.
pub(super) fn should(
    met: bool,
    observed: impl Into<String>,
    expected: impl Into<String>,
) -> Outcome {
    Outcome::new(if met { Verdict::Pass } else { Verdict::Warn }, observed, expected)
}

pub(super) fn pass(observed: impl Into<String>, expected: impl Into<String>) -> Outcome {
    Outcome::new(Verdict::Pass, observed, expected)
}

pub(super) fn warn(observed: impl Into<String>, expected: impl Into<String>) -> Outcome {
    Outcome::new(Verdict::Warn, observed, expected)
}

pub(super) fn unknown(reason: impl Into<String>) -> Stop {
    Stop::Unknown(reason.into())
}

pub(super) fn not_applicable(reason: impl Into<String>) -> Stop {
    Stop::NotApplicable(reason.into())
}

/// Stops as not applicable, for the reason `otherwise`, unless `condition` holds.
pub(super) fn only_if(condition: bool, otherwise: &str) -> Result<(), Stop> {
    if condition { Ok(()) } else { Err(not_applicable(otherwise)) }
}

/// Joins items with commas.
pub(super) fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
