// SPDX-License-Identifier: Apache-2.0
//! Filters findings, and cuts them into pages that fit a Binder reply.

use conformance_aidl::{self as aidl, FindingFilter, FindingPage};
use conformance_audit::{Finding, Verdict};
use rsbinder::BinderResult;

use super::status::illegal;
use crate::convert::{self, MAX_PAGE_TEXT_BYTES};

pub struct Filter<'a> {
    verdicts: &'a [aidl::Verdict],
    requirement: &'a str,
}

impl<'a> Filter<'a> {
    pub fn new(filter: &'a FindingFilter) -> BinderResult<Self> {
        let known = Verdict::ALL.map(convert::verdict);
        if !filter.verdicts.iter().all(|verdict| known.contains(verdict)) {
            return Err(illegal("no such verdict"));
        }
        Ok(Self { verdicts: &filter.verdicts, requirement: filter.requirement.trim() })
    }

    fn matches(&self, finding: &Finding) -> bool {
        let verdict = convert::verdict(finding.verdict);
        let is_cited = || finding.requirements.iter().any(|id| is_within(id, self.requirement));
        (self.verdicts.is_empty() || self.verdicts.contains(&verdict))
            && (self.requirement.is_empty() || is_cited())
    }
}

/// Whether a requirement is `scope`, or lies in that chapter or section.
fn is_within(requirement: &str, scope: &str) -> bool {
    requirement
        .strip_prefix(scope)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '/']))
}

/// At least one finding where any is left, so that paging always ends.
pub fn page(all: &[Finding], filter: &Filter, offset: usize, limit: usize) -> FindingPage {
    let matching: Vec<_> = all.iter().filter(|finding| filter.matches(finding)).collect();
    let (mut findings, mut bytes) = (Vec::new(), 0);
    for finding in matching.iter().skip(offset).take(limit).map(|f| convert::finding(f)) {
        bytes += text_bytes(&finding);
        if bytes > MAX_PAGE_TEXT_BYTES && !findings.is_empty() {
            break;
        }
        findings.push(finding);
    }
    let next = offset.saturating_add(findings.len());
    FindingPage {
        auditNumber: 0,
        total: convert::int(matching.len()),
        findings,
        nextOffset: if next < matching.len() { convert::int(next) } else { -1 },
    }
}

fn text_bytes(f: &aidl::Finding) -> usize {
    let single = [&f.rule, &f.title, &f.observed, &f.expected, &f.fix, &f.cts, &f.waiverReason];
    single.into_iter().chain(&f.requirements).chain(&f.evidence).map(String::len).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scope_matches_whole_numbers_only() {
        for scope in ["7", "7.3", "7.3.1", "7.3.1/C-1-1"] {
            assert!(is_within("7.3.1/C-1-1", scope), "{scope}");
        }
        assert!(!is_within("7.3.10/C-1-1", "7.3.1"));
        assert!(!is_within("7.3.1/C-1-10", "7.3.1/C-1-1"));
    }

    #[test]
    fn long_findings_shorten_a_page_and_none_is_skipped() {
        let finding = |bytes: usize| -> Finding {
            serde_json::from_value(serde_json::json!({
                "rule": "r", "requirements": [], "verdict": "fail", "partial": false,
                "observed": "x".repeat(bytes), "expected": "", "evidence": [], "fix": "", "cts": "",
            }))
            .unwrap()
        };
        let all = [30_000, 30_000, 30_000, 90_000, 1].map(finding);
        let everything = FindingFilter::default();
        let filter = Filter::new(&everything).unwrap();
        let next = |offset| page(&all, &filter, offset, 100).nextOffset;
        assert_eq!([0, 2, 3, 4, 99].map(next), [2, 3, 4, -1, -1]);
    }
}
