// SPDX-License-Identifier: Apache-2.0

//! A report in a few blocks of memory, for a holder that seldom reads it.
//!
//! As it is, a report is thousands of strings, most of them repeated or copied from the rules.

use std::collections::BTreeMap;

use super::{Authority, Finding, Report, Series, Verdict, Waived};
use crate::rules::{self, Rule};

/// A [`Report`] at about a tenth of its size.
pub struct Packed {
    /// Without its findings.
    head: Report,
    entries: Box<[Entry]>,
    /// For each finding in turn, the numbers of its texts. A list's length goes before it.
    words: Box<[u32]>,
    /// Each text that is not its rule's own, once.
    pool: Box<str>,
    /// Where each of those begins, and the last one ends.
    bounds: Box<[u32]>,
}

/// What is not text in a finding.
struct Entry {
    rule: Option<&'static Rule>,
    authority: Authority,
    verdict: Verdict,
    partial: bool,
    rare: Option<Box<(Option<Waived>, Vec<Series>)>>,
}

/// The texts that have the lowest numbers. The pool's follow.
fn own_texts(rule: Option<&'static Rule>) -> [&'static str; 4] {
    rule.map_or([""; 4], |rule| [rule.name, rule.title, rule.fix, rule.cts])
}

impl Packed {
    /// Packs a report of under 4 GiB.
    pub fn new(mut report: Report) -> Self {
        let findings = std::mem::take(&mut report.findings);
        let (mut entries, mut words) = (Vec::new(), Vec::new());
        let (mut pool, mut bounds, mut numbers) = (String::new(), vec![0], BTreeMap::new());
        for finding in &findings {
            let Finding { rule, title, observed, expected, fix, cts, need, .. } = finding;
            let Finding { requirements, evidence, waiver, series, .. } = finding;
            let known = rules::find(rule);
            let own = own_texts(known);
            let mut number = |text| {
                let pooled = || {
                    *numbers.entry(text).or_insert_with(|| {
                        pool += text;
                        bounds.push(pool.len() as u32);
                        own.len() + bounds.len() - 2
                    })
                };
                own.iter().position(|it| *it == text).unwrap_or_else(pooled) as u32
            };
            words.extend([rule, title, observed, expected, fix, cts, need].map(|it| number(it)));
            for list in [requirements, evidence] {
                words.push(list.len() as u32);
                words.extend(list.iter().map(|it| number(it)));
            }
            entries.push(Entry {
                rule: known,
                authority: finding.authority,
                verdict: finding.verdict,
                partial: finding.partial,
                rare: (waiver.is_some() || !series.is_empty())
                    .then(|| Box::new((waiver.clone(), series.clone()))),
            });
        }
        let (entries, words, pool, bounds) =
            (entries.into(), words.into(), pool.into(), bounds.into());
        Self { head: report, entries, words, pool, bounds }
    }

    /// The report as it was packed.
    pub fn unpack(&self) -> Report {
        let mut words = self.words.iter().map(|word| *word as usize);
        let findings = self.entries.iter().map(|entry| self.finding(entry, &mut words)).collect();
        Report { findings, ..self.head.clone() }
    }

    fn finding(&self, entry: &Entry, words: &mut impl Iterator<Item = usize>) -> Finding {
        let own = own_texts(entry.rule);
        let text = |number: usize| match number.checked_sub(own.len()) {
            Some(at) => {
                self.pool[self.bounds[at] as usize..self.bounds[at + 1] as usize].to_owned()
            }
            None => own[number].to_owned(),
        };
        let [rule, title, observed, expected, fix, cts, need] =
            std::array::from_fn(|_| words.next().map(text).unwrap_or_default());
        let [requirements, evidence] = std::array::from_fn(|_| {
            let length = words.next().unwrap_or(0);
            words.take(length).map(text).collect()
        });
        let (waiver, series) = entry.rare.as_deref().cloned().unwrap_or_default();
        let Entry { authority, verdict, partial, .. } = *entry;
        Finding {
            rule,
            title,
            requirements,
            authority,
            verdict,
            partial,
            observed,
            expected,
            evidence,
            fix,
            cts,
            need,
            waiver,
            series,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release::V14;
    use crate::testing::Sample;

    #[test]
    fn a_report_comes_back_as_it_was() {
        let mut report = Sample::of(V14).screen(1080, 1920, 480).report();
        report.notes.push("a note".into());
        let waived = Waived { verdict: Verdict::Fail, reason: "known".into(), expires: None };
        report.findings[0].waiver = Some(waived);
        report.findings[1].rule = "a-rule-of-a-later-version".into();
        report.findings[2].fix = "Another fix, in 日本語.".into();
        report.findings[2].evidence = vec![String::new(), "twice".into(), "twice".into()];
        assert_eq!(Packed::new(report.clone()).unpack(), report);
    }

    #[test]
    fn the_rules_own_texts_are_not_copied() {
        let report = Sample::of(V14).report();
        let title = report.findings[0].title.clone();
        assert!(!title.is_empty() && !Packed::new(report).pool.contains(&title));
    }
}
