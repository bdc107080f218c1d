// SPDX-License-Identifier: Apache-2.0

//! Timing that a finding carries for a plot.

use serde::{Deserialize, Serialize};

/// Measurements in the order of time: intervals or counts, never a sensor's readings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// What was measured.
    pub name: String,
    /// The unit of the values and the limit.
    pub unit: String,
    /// The value above which a measurement counts against the device.
    pub limit: Option<f64>,
    /// The newest measurements, at most [`Series::MAX_VALUES`].
    pub values: Vec<f64>,
}

impl Series {
    /// The most values in a series.
    pub const MAX_VALUES: usize = 128;

    /// Keeps the newest finite values, rounded to thousandths.
    pub fn new(name: &str, unit: &str, limit: Option<f64>, values: &[f64]) -> Self {
        let round = |value: f64| Some((value * 1e3).round() / 1e3).filter(|v| v.is_finite());
        let newest = &values[values.len().saturating_sub(Self::MAX_VALUES)..];
        Self {
            name: name.to_owned(),
            unit: unit.to_owned(),
            limit: limit.and_then(round),
            values: newest.iter().copied().filter_map(round).collect(),
        }
    }
}
