// SPDX-License-Identifier: Apache-2.0

//! The result of an audit. Its JSON form is a contract: fields may be added, never changed.

pub mod text;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{DeviceType, Release, coverage};

/// The version of the JSON form.
pub const SCHEMA: u32 = 1;

/// One audit of one device.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// [`SCHEMA`] when the report was made.
    pub schema: u32,
    /// What was audited.
    pub device: DeviceInfo,
    /// The definition that judged it.
    pub cdd: Release,
    /// What a reader should know of how it was judged.
    #[serde(default)]
    pub notes: Vec<String>,
    /// One for each rule of the release.
    pub findings: Vec<Finding>,
    /// How much of the definition the rules cover. All zero in a saved report that does not say.
    #[serde(default)]
    pub coverage: coverage::Counts,
}

/// A device's identity as a product. `None` is what the evidence does not show.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// `ro.build.fingerprint`.
    pub fingerprint: Option<String>,
    /// `ro.build.version.release`.
    pub release: Option<String>,
    /// `ro.build.version.sdk`.
    pub sdk: Option<u32>,
    /// The type that it was judged as.
    #[serde(rename = "type")]
    pub device_type: DeviceType,
    /// `ro.product.manufacturer`.
    pub manufacturer: Option<String>,
    /// `ro.product.model`.
    pub model: Option<String>,
    /// `ro.build.type`.
    pub build_type: Option<String>,
    /// `ro.build.date.utc`, in seconds since 1970.
    pub build_time: Option<u64>,
    /// `ro.product.first_api_level`.
    pub first_api_level: Option<u32>,
}

/// One rule's result. Texts are for people, and empty where they do not apply. They can hold a
/// device's own strings, so pass them through [`crate::text::printable`] or an escaper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The rule's name.
    pub rule: String,
    /// One line on what the rule checks.
    #[serde(default)]
    pub title: String,
    /// Each is `section/id`, or a bare section.
    pub requirements: Vec<String>,
    /// The conclusion.
    pub verdict: Verdict,
    /// Whether the rule checks only part of what it cites.
    pub partial: bool,
    /// What the device showed; or what is missing; or why the rule does not apply.
    pub observed: String,
    /// What the definition asks of this device.
    pub expected: String,
    /// What the rule read.
    pub evidence: Vec<String>,
    /// How to mend a fail or warn.
    pub fix: String,
    /// The CTS test that the rule predicts.
    pub cts: String,
    /// Present when the verdict is waived.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub waiver: Option<Waived>,
    /// Timing that can be plotted.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub series: Vec<Series>,
}

/// Why a finding is waived.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Waived {
    /// The verdict without the waiver.
    pub verdict: Verdict,
    /// The configuration's reason.
    pub reason: String,
    /// The waiver's last day, as `YYYY-MM-DD`.
    pub expires: Option<String>,
}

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

/// A rule's conclusion. The order is that of urgency, the most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The evidence shows a broken MUST, or what CTS would fail.
    Fail,
    /// A missed recommendation, a breach that CTS accepts, or what a debug build could not ship.
    Warn,
    /// A fail or warn that the OEM's configuration accepts.
    Waived,
    /// The evidence is missing, refused, stale or too thin.
    Unknown,
    /// The evidence shows that the requirement is met.
    Pass,
    /// The requirement is for another device type or other hardware.
    NotApplicable,
}

impl Verdict {
    /// Every verdict, the most urgent first.
    pub const ALL: [Self; 6] =
        [Self::Fail, Self::Warn, Self::Waived, Self::Unknown, Self::Pass, Self::NotApplicable];

    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fail => "fail",
            Self::Warn => "warn",
            Self::Waived => "waived",
            Self::Unknown => "unknown",
            Self::Pass => "pass",
            Self::NotApplicable => "not_applicable",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl Report {
    /// The findings with a verdict.
    pub fn with_verdict(&self, verdict: Verdict) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(move |finding| finding.verdict == verdict)
    }

    /// How many findings have a verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.with_verdict(verdict).count()
    }

    /// The finding of a rule.
    pub fn finding(&self, rule: &str) -> Option<&Finding> {
        self.findings.iter().find(|finding| finding.rule == rule)
    }
}
