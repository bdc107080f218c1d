// SPDX-License-Identifier: Apache-2.0

//! Measures a run of event timestamps, as CTS's sensor verifications do.

use crate::facts::quantile;

/// EventGapVerification: a gap is an interval of more than this many periods.
const GAP_PERIODS: f64 = 1.8;
/// EventGapVerification allows this share of the events to be gaps, up to a limit.
const GAP_SHARE: f64 = 0.02;
const MAX_ALLOWED_GAPS: usize = 20;
/// FrequencyVerification: the delivered rate lies strictly between these shares of the request.
const RATE_SHARES: (f64, f64) = (0.9, 2.2);

/// The timing of one run of events.
///
/// Each fault is kept out of the other measures, so that one cause gives one fail: a slow sensor
/// has no gaps, and gaps and ties change neither the rate nor the jitter.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// How many events there were.
    pub events: usize,
    /// The mean rate between gaps.
    pub rate_hz: f64,
    /// Intervals of over 1.8 periods. As in CTS, the first interval is not counted.
    pub gaps: usize,
    /// Timestamps that are not later than the one before.
    pub out_of_order: usize,
    /// The intervals' standard deviation, as a share of their mean.
    pub jitter: f64,
    /// The spread from percentile 2.5 to 97.5 of the intervals, as a share of their mean.
    pub spread: f64,
}

impl Statistics {
    /// Measures events that were asked for every `period_ms` (zero if unknown). `None` for fewer
    /// than two.
    pub fn of(timestamps_ns: &[i64], period_ms: f64) -> Option<Self> {
        let all = Self::intervals_ms(timestamps_ns);
        let gap_ms = Self::gap_ms(&all, period_ms)?;
        let is_at_fault = |index: usize| all.get(index).is_some_and(|interval| *interval <= 0.0);
        // A misplaced timestamp also stretches the intervals beside it.
        let ordered = all
            .iter()
            .enumerate()
            .filter(|(index, _)| !(index.saturating_sub(1)..=index + 1).any(is_at_fault));
        let (gaps, regular): (Vec<_>, Vec<_>) = ordered.partition(|(_, ms)| **ms > gap_ms);
        let regular: Vec<f64> = regular.into_iter().map(|(_, ms)| *ms).collect();

        let count = regular.len().max(1) as f64;
        let mean = regular.iter().sum::<f64>() / count;
        let per_mean = |value: f64| if mean > 0.0 { value / mean } else { 0.0 };
        let variance = regular.iter().map(|ms| (ms - mean).powi(2)).sum::<f64>() / count;
        let at = |share| quantile(&regular, share).unwrap_or(0.0);
        Some(Self {
            events: timestamps_ns.len(),
            rate_hz: per_mean(1000.0),
            gaps: gaps.iter().filter(|(index, _)| *index > 0).count(),
            out_of_order: all.iter().filter(|ms| **ms <= 0.0).count(),
            jitter: per_mean(variance.sqrt()),
            spread: per_mean(at(0.975) - at(0.025)),
        })
    }

    /// A longer interval than this is a gap.
    pub(super) fn gap_ms(intervals_ms: &[f64], period_ms: f64) -> Option<f64> {
        Some(GAP_PERIODS * period_ms.max(quantile(intervals_ms, 0.5)?))
    }

    /// The times between consecutive events.
    pub fn intervals_ms(timestamps_ns: &[i64]) -> Vec<f64> {
        let pairs = timestamps_ns.iter().zip(timestamps_ns.iter().skip(1));
        pairs.map(|(earlier, later)| later.saturating_sub(*earlier) as f64 / 1e6).collect()
    }

    /// How many gaps CTS accepts among this many events.
    pub fn allowed_gaps(&self) -> usize {
        ((self.events as f64 * GAP_SHARE).ceil() as usize).min(MAX_ALLOWED_GAPS)
    }

    /// Whether CTS would call the rate too low for a request of `rate_hz`.
    pub fn is_slower_than(&self, rate_hz: f64) -> bool {
        self.rate_hz <= RATE_SHARES.0 * rate_hz
    }

    /// Whether CTS would call the rate too high for a request of `rate_hz`.
    pub fn is_faster_than(&self, rate_hz: f64) -> bool {
        self.rate_hz >= RATE_SHARES.1 * rate_hz
    }
}
