// SPDX-License-Identifier: Apache-2.0

//! Small synthetic devices for the unit tests.

pub mod frames;
pub mod sensors;

use std::collections::BTreeMap;
use std::rc::Rc;

use proptest::test_runner::{Config, RngSeed};

use crate::evidence::{Evidence, Item, Kind};
use crate::facts::{Fact, Facts, Listing, Output};
use crate::{DeviceType, Finding, Options, Release, Report, Verdict, audit};

/// The settings of every property test: the same cases in each run, and few.
pub fn seeded() -> Config {
    Config {
        cases: 256,
        rng_seed: RngSeed::Fixed(7590),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Text from a file, for which nobody vouches.
pub fn saved(text: &str) -> Output<'_> {
    Output { text, whole: false }
}

/// The head of `dumpsys SurfaceFlinger --timestats -dump`, as TimeStatsHelper.cpp writes it.
pub fn timestats(start: u64, frames: u64, missed: u64, display_on_ms: u64) -> String {
    format!(
        "SurfaceFlinger TimeStats:\nLegacy stats are as follows:\nstatsStart = {start}\n\
         statsEnd = {}\ntotalFrames = {frames}\nmissedFrames = {missed}\n\
         displayOnTime = {display_on_ms} ms\n",
        start + display_on_ms / 1000
    )
}

type Edit = Rc<dyn Fn(&mut Facts)>;

/// A handheld that shows only what a test gives it.
#[derive(Clone)]
pub struct Sample {
    release: Release,
    kind: DeviceType,
    properties: Option<BTreeMap<String, String>>,
    features: Option<BTreeMap<String, u32>>,
    evidence: Evidence,
    edits: Vec<Edit>,
}

impl Sample {
    /// A device of which nothing was read.
    pub fn unread(release: Release) -> Self {
        let (kind, evidence) = (DeviceType::Handheld, Evidence::default());
        Self { release, kind, properties: None, features: None, evidence, edits: vec![] }
    }

    /// A user build whose properties were read whole.
    pub fn of(release: Release) -> Self {
        Self::unread(release)
            .property("ro.build.version.sdk", &release.sdk().to_string())
            .property("ro.build.type", "user")
    }

    pub fn kind(self, kind: DeviceType) -> Self {
        Self { kind, ..self }
    }

    pub fn property(mut self, name: &str, value: &str) -> Self {
        self.properties.get_or_insert_default().insert(name.into(), value.into());
        self
    }

    /// Declares features, as `name` or `name=version`, and makes the list whole.
    pub fn features(mut self, names: &[&str]) -> Self {
        let features = self.features.get_or_insert_default();
        for name in names {
            let (name, version) = name.split_once('=').unwrap_or((name, "0"));
            features.insert(name.into(), version.parse().unwrap());
        }
        self
    }

    /// Adds a command's whole output.
    pub fn output(mut self, kind: Kind, bytes: impl Into<Vec<u8>>) -> Self {
        self.evidence.insert(kind, Item::new(kind.command(), bytes).whole());
        self
    }

    /// Adds what `wm size` and `wm density` print.
    pub fn screen(self, width: u32, height: u32, density: u32) -> Self {
        self.output(Kind::WmSize, format!("Physical size: {width}x{height}\n"))
            .output(Kind::WmDensity, format!("Physical density: {density}\n"))
    }

    /// Adds the default display's line of `dumpsys display`.
    pub fn panel(self, width: u32, height: u32, density: u32, (across, down): (f64, f64)) -> Self {
        let dump = format!(
            "  DisplayDeviceInfo{{\"Built-in Screen\": uniqueId=\"local:0\", {width} x {height}, \
             supportedModes [{{id=1, width={width}, height={height}, fps=60.0}}], density {density}, \
             {across} x {down} dpi, state ON, FLAG_DEFAULT_DISPLAY}}\n"
        );
        self.output(Kind::Display, dump)
    }

    pub fn ram(self, mib: u64) -> Self {
        self.output(Kind::MemInfo, format!("MemTotal: {} kB\n", mib * 1024))
    }

    /// Sets facts directly.
    pub fn edit(mut self, edit: impl Fn(&mut Facts) + 'static) -> Self {
        self.edits.push(Rc::new(edit));
        self
    }

    pub fn facts(&self) -> Facts {
        let mut facts = Facts::from_evidence(&self.evidence);
        if let Some(properties) = self.properties.clone() {
            facts.properties = Fact::known(Listing::whole(properties), "getprop");
        }
        if let Some(features) = self.features.clone() {
            facts.features = Fact::known(Listing::whole(features), "pm list features");
        }
        self.edits.iter().for_each(|edit| edit(&mut facts));
        facts
    }

    pub fn report(&self) -> Report {
        let options =
            Options { cdd: Some(self.release), device_type: Some(self.kind), ..Options::default() };
        audit(&self.facts(), &options).unwrap()
    }

    pub fn finding(&self, rule: &str) -> Finding {
        let finding = self.report().finding(rule).cloned();
        finding.unwrap_or_else(|| panic!("{} has no rule {rule}", self.release))
    }

    pub fn verdict(&self, rule: &str) -> Verdict {
        self.finding(rule).verdict
    }
}
