// SPDX-License-Identifier: Apache-2.0

//! What a report decided of its own device, and what would settle the rest.

use std::collections::BTreeMap;
use std::fmt;

use super::{Finding, Report};
use crate::{Authority, Verdict};

/// How the requirements of the CDD that a report cites came out, each counted once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decided {
    /// Those with a fail, waived or not.
    pub broken: usize,
    /// Those with a warn and no fail.
    pub doubtful: usize,
    /// Those that a pass shows to be met.
    pub met: usize,
    /// Those of which a pass shows a part.
    pub partly_met: usize,
    /// Those that are for other devices.
    pub not_applicable: usize,
    /// Those with only unknowns.
    pub undecided: usize,
}

/// What a finding says of a requirement. Of several, the first in this order stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Broken,
    Doubtful,
    Met,
    PartlyMet,
    Undecided,
    NotApplicable,
}

impl Standing {
    fn of(finding: &Finding) -> Self {
        match finding.waiver.as_ref().map_or(finding.verdict, |waiver| waiver.verdict) {
            Verdict::Fail => Self::Broken,
            Verdict::Warn | Verdict::Waived => Self::Doubtful,
            Verdict::Pass if finding.partial => Self::PartlyMet,
            Verdict::Pass => Self::Met,
            Verdict::Unknown => Self::Undecided,
            Verdict::NotApplicable => Self::NotApplicable,
        }
    }
}

impl fmt::Display for Decided {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { broken, doubtful, met, partly_met, not_applicable, undecided } = self;
        write!(
            formatter,
            "{broken} broken, {doubtful} in doubt, {met} met, {partly_met} met as far as seen, \
             {not_applicable} not applicable; {undecided} left unknown"
        )
    }
}

impl Report {
    /// What was decided for this device.
    pub fn decided(&self) -> Decided {
        let mut standings = BTreeMap::<&str, Standing>::new();
        for finding in self.findings.iter().filter(|finding| finding.authority == Authority::Cdd) {
            let standing = Standing::of(finding);
            for requirement in &finding.requirements {
                let entry = standings.entry(requirement).or_insert(standing);
                *entry = standing.min(*entry);
            }
        }
        let count = |wanted| standings.values().filter(|&&standing| standing == wanted).count();
        Decided {
            broken: count(Standing::Broken),
            doubtful: count(Standing::Doubtful),
            met: count(Standing::Met),
            partly_met: count(Standing::PartlyMet),
            not_applicable: count(Standing::NotApplicable),
            undecided: count(Standing::Undecided),
        }
    }

    /// A line for each cause of unknowns, largest first, as in "45 need 3 more commands: …".
    pub fn needs(&self) -> Vec<String> {
        let mut counts = BTreeMap::<&str, usize>::new();
        for finding in self.with_verdict(Verdict::Unknown) {
            // A saved report may not say.
            let need = Some(&*finding.need).filter(|need| !need.is_empty());
            *counts.entry(need.unwrap_or("more evidence")).or_default() += 1;
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let line =
            |(need, count)| format!("{count} {} {need}", if count == 1 { "needs" } else { "need" });
        counts.into_iter().map(line).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release;
    use crate::Verdict::*;
    use crate::testing::Sample;

    fn report(rows: &[(Verdict, bool, &str, &str)]) -> Report {
        let mut report = Sample::of(Release::V14).report();
        let model = report.findings.swap_remove(0);
        let finding = |&(verdict, partial, ids, need): &(_, _, &str, &str)| Finding {
            verdict,
            partial,
            requirements: ids.split(' ').map(String::from).collect(),
            need: need.into(),
            authority: if ids == "vsr" { Authority::Vsr } else { Authority::Cdd },
            ..model.clone()
        };
        Report { findings: rows.iter().map(finding).collect(), ..report }
    }

    #[test]
    fn a_requirement_counts_once_by_its_most_telling_finding() {
        let decided = report(&[
            (Pass, false, "a b", ""),
            (Fail, true, "a", ""),
            (Pass, true, "b c", ""),
            (Unknown, false, "c d", ""),
            (NotApplicable, false, "d e", ""),
            (Warn, false, "vsr", ""),
        ])
        .decided();
        let expected = Decided {
            broken: 1,
            doubtful: 0,
            met: 1,
            partly_met: 1,
            not_applicable: 1,
            undecided: 1,
        };
        assert_eq!(decided, expected);
    }

    #[test]
    fn unknowns_are_summed_by_cause_largest_first() {
        let rows = ["a: x", "b: y", "b: y", ""].map(|need| (Unknown, false, "1", need));
        assert_eq!(report(&rows).needs(), ["2 need b: y", "1 needs a: x", "1 needs more evidence"]);
    }
}
