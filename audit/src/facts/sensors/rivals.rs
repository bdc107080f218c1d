// SPDX-License-Identifier: Apache-2.0

//! Changes of rate that the log of registrations does not show: a client dies, or its app goes
//! idle or comes back.

use super::Statistics;
use super::dump::{Activity, Registration};
use super::list::Entry;

/// The periods at which a running sensor may lawfully have run a moment ago.
pub(super) struct Rivals {
    selected_ms: f64,
    others_ms: Vec<f64>,
}

impl Rivals {
    /// Takes those of its present clients, and of every start in the log that has no stop.
    pub fn of(entry: &Entry, activity: &Activity) -> Self {
        const MAX_REGISTRATIONS: usize = 200;
        let log = activity.registrations.get(&entry.handle).map_or(&[][..], Vec::as_slice);
        let is_newest = |(index, it): &(usize, &Registration)| {
            log.iter().take(*index).all(|newer| newer.client != it.client)
        };
        let newest = log.iter().enumerate().take(MAX_REGISTRATIONS).filter(is_newest);
        let listed = activity.asked_ms.get(&entry.handle).into_iter().flatten().copied();
        let top_hz = entry.sensor.max_rate_hz.filter(|hz| *hz > 0.0);
        let possible = |ms: f64| ms.max(top_hz.map_or(f64::EPSILON, |hz| 1000.0 / hz));
        let asked = listed.take(MAX_REGISTRATIONS).chain(newest.filter_map(|(_, it)| it.period_ms));
        Self {
            selected_ms: possible(activity.selected_ms.get(&entry.handle).copied().unwrap_or(0.0)),
            others_ms: asked.map(possible).collect(),
        }
    }

    /// Drops the events that came at another client's rate before those at the selected one.
    /// False if all came at a faster client's rate: that one may only just have gone.
    pub fn settle(&self, timestamps_ns: &mut Vec<i64>) -> bool {
        let intervals = Statistics::intervals_ms(timestamps_ns);
        let earlier = intervals.iter().take_while(|ms| self.is_a_rivals(**ms)).count();
        if earlier == intervals.len() {
            return intervals.iter().all(|ms| *ms >= self.selected_ms);
        }
        if earlier > 0 {
            // The interval in which the rate changed is of neither.
            timestamps_ns.drain(..=earlier);
        }
        true
    }

    fn is_a_rivals(&self, interval_ms: f64) -> bool {
        let distance = |period_ms: f64| (interval_ms / period_ms).max(period_ms / interval_ms);
        self.others_ms.iter().any(|other| distance(*other) < distance(self.selected_ms))
    }
}
