// SPDX-License-Identifier: Apache-2.0
//! Decides which sources an audit reads: only what can have changed, at a price that the occasion
//! allows, and not what has just failed.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use conformance_audit::evidence::Kind;

use super::table::{Changes, Price, Row};
use crate::schedule::{Depth, Trigger};

/// A HAL can lose a camera, and a user change the density, without any service dying.
const MAX_AGE: Duration = Duration::from_secs(6 * 3600);
/// The wait after a failure, which grows fourfold with each further one.
const FIRST_BACKOFF: Duration = Duration::from_secs(60);
const MAX_BACKOFF: Duration = Duration::from_secs(24 * 3600);

/// The circumstances of one reading.
#[derive(Clone, Copy)]
pub struct Occasion {
    pub trigger: Trigger,
    pub now: Instant,
    /// When the system settles, or last did.
    pub settled: Instant,
    /// Whether the screen is known to be off.
    pub is_dark: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Read,
    /// Nobody was troubled, so it can be tried again at once.
    NotReached,
    Failed,
}

#[derive(Clone, Copy)]
struct Attempt {
    at: Instant,
    outcome: Outcome,
    failures_in_a_row: u32,
}

#[derive(Default)]
pub struct Agenda(BTreeMap<Kind, Attempt>);

impl Agenda {
    /// `event` is the last restart of the row's service, or the last policy load.
    pub fn is_due(&self, row: &Row, event: Option<Instant>, occasion: Occasion) -> bool {
        let Occasion { trigger, now, settled, is_dark } = occasion;
        if matches!(trigger, Trigger::Request(Depth::Everything | Depth::Suspended)) {
            return true;
        }
        let last = self.0.get(&row.kind);
        let has_had_event = last.is_none_or(|last| event >= Some(last.at));
        let has_settled_since = last.is_some_and(|last| last.at < settled && settled <= now);
        let is_owed = last.is_some_and(|last| last.outcome == Outcome::NotReached);
        // Another source's event is no reason to trouble the user with this one.
        let is_affordable = row.price == Price::Slight
            || (trigger == Trigger::Timer && is_dark && row.price < Price::StallsInput)
            || (trigger.has_cause() && (has_had_event || has_settled_since || is_owed));
        if !is_affordable || row.changes == Changes::WithFrames {
            return false;
        }
        let Some(last) = last else { return true };
        match (last.outcome, row.changes) {
            (Outcome::NotReached, _) | (Outcome::Read, Changes::Always) => true,
            (Outcome::Failed, _) => has_had_event || !self.is_backing_off(row.kind, now),
            (Outcome::Read, Changes::Never | Changes::WithFrames) => false,
            (Outcome::Read, Changes::WithService | Changes::WithPolicy) => has_had_event,
            (Outcome::Read, Changes::Seldom) => {
                let is_asked_for = matches!(trigger, Trigger::Request(_));
                is_asked_for || has_had_event || has_settled_since || now - last.at > MAX_AGE
            }
        }
    }

    pub fn is_backing_off(&self, kind: Kind, now: Instant) -> bool {
        self.0.get(&kind).filter(|last| last.outcome == Outcome::Failed).is_some_and(|last| {
            let factor = 4u32.saturating_pow(last.failures_in_a_row.saturating_sub(1));
            now < last.at + FIRST_BACKOFF.saturating_mul(factor).min(MAX_BACKOFF)
        })
    }

    /// `began` is when the attempt began, so that an event during it outdates it.
    pub fn record(&mut self, kind: Kind, outcome: Outcome, began: Instant) {
        let before = self.0.get(&kind).map_or(0, |last| last.failures_in_a_row);
        let failures_in_a_row = match outcome {
            Outcome::Read => 0,
            Outcome::NotReached => before,
            Outcome::Failed => before.saturating_add(1),
        };
        self.0.insert(kind, Attempt { at: began, outcome, failures_in_a_row });
    }

    /// Makes a source due, as if it had never been read.
    pub fn forget(&mut self, kind: Kind) {
        self.0.remove(&kind);
    }
}

#[cfg(test)]
mod tests;
