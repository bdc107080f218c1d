// SPDX-License-Identifier: Apache-2.0
//! How each source of evidence has fared.

use conformance_audit::evidence::{Evidence, Item, Kind, refusal};

/// Longer than any refusal.
const OPENING_BYTES: usize = 2048;

/// Each source, as the last audit that tried it found it.
#[derive(Clone, Default)]
pub struct Health {
    pub sources: Vec<SourceHealth>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SourceHealth {
    kind: Kind,
    pub origin: String,
    /// The size of what it gave, or why it gave nothing.
    pub last: Result<usize, String>,
    pub audits: u64,
    pub failures: u64,
}

impl Health {
    /// Counts one more audit. A source that it did not try is forgotten, unless it was `skipped`.
    pub fn after(&self, evidence: Option<&Evidence>, skipped: bool) -> Self {
        let sources = Kind::ALL.iter().filter_map(|&kind| {
            let before = self.sources.iter().find(|source| source.kind == kind);
            let (origin, last) = match (evidence?.get(kind), evidence?.missing_reason(kind)) {
                (Some(item), _) => (item.origin(), outcome(kind, item)),
                (None, Some(reason)) => (kind.command(), Err(reason.to_owned())),
                (None, None) => return before.filter(|_| skipped).cloned(),
            };
            let (audits, failures) = before.map_or((0, 0), |s| (s.audits, s.failures));
            let failures = failures + u64::from(last.is_err());
            Some(SourceHealth { kind, origin: origin.into(), last, audits: audits + 1, failures })
        });
        Self { sources: sources.collect() }
    }
}

fn outcome(kind: Kind, item: &Item) -> Result<usize, String> {
    let bytes = item.bytes();
    // These rightly print nothing before statsd's first pull, or before the first frame.
    if bytes.trim_ascii().is_empty() && matches!(kind, Kind::TimeStats | Kind::FrameTimeline) {
        return Ok(0);
    }
    let short = (bytes.len() <= OPENING_BYTES).then(|| conformance_audit::text::decode(bytes));
    match short.as_deref().and_then(refusal) {
        Some(what) => Err(format!("`{}` {what}", item.origin())),
        None => Ok(bytes.len()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_and_refusals_are_counted_by_source() {
        let mut evidence = Evidence::default();
        evidence.insert(Kind::Properties, Item::new("getprop", "[a]: [b]\n"));
        evidence.set_missing(Kind::Display, "it hung");
        let health = Health::default().after(Some(&evidence), false);
        evidence.insert(Kind::Display, Item::new("dumpsys display", "Permission Denial: no\n"));
        let health = health.after(Some(&evidence), false);

        let rows = health.sources.iter().map(|s| (s.last.clone(), s.failures, s.audits));
        let refused = "`dumpsys display` was refused (Permission Denial)".to_owned();
        assert_eq!(Vec::from_iter(rows), [(Ok(9), 0, 2), (Err(refused), 2, 2)]);

        let mut silent = Evidence::default();
        for kind in [Kind::Display, Kind::TimeStats] {
            silent.insert(kind, Item::new("dumpsys", ""));
        }
        let silent = Health::default().after(Some(&silent), false).sources;
        assert_eq!(Vec::from_iter(silent.iter().map(|source| source.failures)), [1, 0]);

        let nothing = Evidence::default();
        assert_eq!(health.after(Some(&nothing), true).sources, health.sources);
        assert_eq!(health.after(Some(&nothing), false).sources, []);
    }
}
