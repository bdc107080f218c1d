// SPDX-License-Identifier: Apache-2.0

//! The result of one check of the integration.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum State {
    Fail,
    /// It may be meant, as on a device without cameras.
    Warn,
    Unknown,
    Pass,
}

#[derive(Debug, Serialize)]
pub struct Check {
    #[serde(rename = "check")]
    pub name: &'static str,
    #[serde(rename = "verdict")]
    pub state: State,
    /// What was seen; for a fault, its cause.
    pub observed: String,
    /// Empty unless there is something to mend.
    pub fix: String,
}

impl Check {
    pub fn pass(name: &'static str, observed: impl Into<String>) -> Self {
        Self::new(name, State::Pass, observed, "")
    }

    pub fn unknown(name: &'static str, reason: impl Into<String>) -> Self {
        Self::new(name, State::Unknown, reason, "")
    }

    pub fn fail(name: &'static str, cause: impl Into<String>, fix: &str) -> Self {
        Self::new(name, State::Fail, cause, fix)
    }

    pub fn new(name: &'static str, state: State, observed: impl Into<String>, fix: &str) -> Self {
        Self { name, state, observed: observed.into(), fix: fix.to_owned() }
    }
}
