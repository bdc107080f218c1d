// SPDX-License-Identifier: Apache-2.0

//! The result of an audit. Its JSON form is a contract: fields may be added, never changed.

mod decided;
mod packed;
pub mod text;

use serde::{Deserialize, Serialize};

pub use self::decided::Decided;
pub use self::packed::Packed;
pub use crate::series::Series;
pub use crate::verdict::{Authority, Verdict};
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
    /// The release whose requirements judged it.
    pub cdd: Release,
    /// What those requirements rest on: [`Release::basis`]. Empty in a saved report that does not
    /// say; [`Report::judged_by`] covers both.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub basis: String,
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
    /// Who asks for it. The CDD in a saved report that does not say.
    #[serde(default)]
    pub authority: Authority,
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
    /// For an unknown: what it needs, a colon, and the one step that gets it. Findings of one
    /// cause have the same.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub need: String,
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

impl Report {
    /// What the device was judged by, in one line.
    pub fn judged_by(&self) -> String {
        if self.basis.is_empty() { self.cdd.basis() } else { self.basis.clone() }
    }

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
