// SPDX-License-Identifier: Apache-2.0
//! Turns audits into batches of changes, and batches back into verdicts.

use std::collections::BTreeMap;

use conformance_audit::Verdict;
use serde::{Deserialize, Serialize};

/// When and where an audit ran.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    pub time_millis: i64,
    pub boot: String,
    /// Empty where it is unknown.
    pub fingerprint: String,
}

/// A rule's verdict before and after.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transition {
    pub rule: Box<str>,
    pub from: Verdict,
    pub to: Verdict,
}

/// One change of verdict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change<'a> {
    pub sequence: u64,
    pub stamp: &'a Stamp,
    pub transition: &'a Transition,
}

/// What one audit changed. It has no transitions where only the build is new.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    /// The sequence number of the change before this batch's first.
    after: u64,
    stamp: Stamp,
    transitions: Box<[Transition]>,
}

impl Batch {
    pub fn last_sequence(&self) -> u64 {
        self.after.saturating_add(self.transitions.len() as u64)
    }

    pub fn changes(&self) -> impl Iterator<Item = Change<'_>> {
        self.transitions.iter().zip(1..).map(|(transition, position)| Change {
            sequence: self.after.saturating_add(position),
            stamp: &self.stamp,
            transition,
        })
    }
}

/// What this build broke and mended.
#[derive(Clone, Debug, PartialEq)]
pub struct BuildComparison {
    pub previous_fingerprint: String,
    pub broke: Vec<Transition>,
    pub mended: Vec<Transition>,
}

type Verdicts = BTreeMap<Box<str>, Verdict>;

/// A build, with each rule's last verdict other than unknown: a service that stopped first at the
/// last shutdown must not erase what was known of it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Build {
    fingerprint: String,
    decided: Verdicts,
}

/// The verdicts that a run of batches leads to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Ledger {
    sequence: u64,
    /// Rules that are not listed are unknown.
    verdicts: Verdicts,
    build: Build,
    previous_build: Option<Build>,
}

impl Ledger {
    /// The batch that leads to these verdicts, unless nothing is new.
    pub fn difference<'a>(
        &self,
        stamp: Stamp,
        verdicts: impl IntoIterator<Item = (&'a str, Verdict)>,
    ) -> Option<Batch> {
        let mut now: BTreeMap<&str, Verdict> = verdicts.into_iter().collect();
        for rule in self.verdicts.keys() {
            now.entry(rule).or_insert(Verdict::Unknown);
        }
        let transitions: Box<[_]> = now
            .into_iter()
            .filter_map(|(rule, to)| {
                let from = self.verdicts.get(rule).copied().unwrap_or(Verdict::Unknown);
                (from != to).then(|| Transition { rule: rule.into(), from, to })
            })
            .collect();
        let is_news = !transitions.is_empty() || self.is_new_build(&stamp);
        is_news.then_some(Batch { after: self.sequence, stamp, transitions })
    }

    fn is_new_build(&self, stamp: &Stamp) -> bool {
        !stamp.fingerprint.is_empty() && stamp.fingerprint != self.build.fingerprint
    }

    /// Takes a batch in. One whose sequence numbers are used already is refused.
    pub fn apply(&mut self, batch: &Batch) -> bool {
        if batch.after < self.sequence {
            return false;
        }
        self.sequence = batch.last_sequence();
        for Transition { rule, to, .. } in &batch.transitions {
            match to {
                Verdict::Unknown => self.verdicts.remove(rule),
                _ => self.verdicts.insert(rule.clone(), *to),
            };
        }
        if self.is_new_build(&batch.stamp) {
            let new = Build { fingerprint: batch.stamp.fingerprint.clone(), ..Build::default() };
            let old = std::mem::replace(&mut self.build, new);
            self.previous_build = Some(old).filter(|old| !old.fingerprint.is_empty());
        }
        self.build.decided.extend(self.verdicts.clone());
        true
    }

    /// A batch that only uses numbers up, because changes that are now unreadable may have had them.
    pub fn gap(&self, count: u64) -> Batch {
        let after = self.sequence.saturating_add(count);
        Batch { after, stamp: Stamp::default(), transitions: Box::default() }
    }

    pub fn comparison(&self) -> Option<BuildComparison> {
        let previous = self.previous_build.as_ref()?;
        let (mut broke, mut mended) = (Vec::new(), Vec::new());
        for (rule, &to) in &self.build.decided {
            let Some(&from) = previous.decided.get(rule) else { continue };
            let transition = || Transition { rule: rule.clone(), from, to };
            match (gravity(from), gravity(to)) {
                (Some(before), Some(now)) if now > before => broke.push(transition()),
                (Some(before), Some(now)) if now < before => mended.push(transition()),
                // A waiver hides a fault, so its coming or going neither breaks nor mends.
                (None, Some(0)) => mended.push(transition()),
                (Some(0), None) => broke.push(transition()),
                _ => {}
            }
        }
        Some(BuildComparison { previous_fingerprint: previous.fingerprint.clone(), broke, mended })
    }
}

/// How bad a decided verdict is. A waived finding is a fail or a warn, and does not say which.
fn gravity(verdict: Verdict) -> Option<u8> {
    match verdict {
        Verdict::Pass | Verdict::NotApplicable => Some(0),
        Verdict::Warn => Some(1),
        Verdict::Fail => Some(2),
        Verdict::Waived | Verdict::Unknown => None,
    }
}
