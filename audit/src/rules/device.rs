// SPDX-License-Identifier: Apache-2.0

//! A device as a rule sees it. Whatever a rule reads here becomes its finding's evidence.

use std::cell::RefCell;

use super::Stop;
use crate::facts::{Fact, Facts, Lookup};
use crate::{DeviceType, Release};

/// The device under one rule.
pub(crate) struct Device<'a> {
    /// Read these through [`Device::fact`], which records their origin.
    pub facts: &'a Facts,
    /// The release that it runs, or is judged as if it ran.
    pub release: Release,
    pub kind: DeviceType,
    evidence: RefCell<Vec<String>>,
}

impl<'a> Device<'a> {
    pub fn new(facts: &'a Facts, release: Release, kind: DeviceType) -> Self {
        Self { facts, release, kind, evidence: RefCell::default() }
    }

    pub fn into_evidence(self) -> Vec<String> {
        self.evidence.into_inner()
    }

    /// Adds a line to the finding's evidence.
    pub fn note(&self, line: impl Into<String>) {
        let (line, mut evidence) = (line.into(), self.evidence.borrow_mut());
        if !evidence.contains(&line) {
            evidence.push(line);
        }
    }

    /// A fact's value; the rule is unknown without it.
    pub fn fact<T>(&self, fact: &'a Fact<T>) -> Result<&'a T, Stop> {
        if let Fact::Known { origin, .. } = fact {
            self.note(origin);
        }
        required(fact)
    }

    /// Notes what a look-up gave, as `noun name=value`. `None` is proven absence.
    fn noted(
        &self,
        lookup: Lookup<'a, str>,
        noun: &str,
        name: &str,
    ) -> Result<Option<&'a str>, Stop> {
        let value = decided(lookup, noun, name)?;
        self.note(match value {
            Some(value) => format!("{noun} {name}={value}"),
            None => format!("{noun} {name} is not set"),
        });
        Ok(value)
    }

    /// A kernel option's value, by its name without `CONFIG_`.
    pub fn kernel_option(&self, name: &str) -> Result<Option<&'a str>, Stop> {
        debug_assert!(crate::facts::kernel::is_read_by_rules(name), "add {name} to RULES_OPTIONS");
        self.noted(required(&self.facts.kernel_config)?.get(name), "kernel option", name)
    }

    /// A property's value; `None` if it is unset or empty, which Android does not tell apart.
    pub fn property(&self, name: &str) -> Result<Option<&'a str>, Stop> {
        let lookup = match required(&self.facts.properties)?.get(name) {
            Lookup::Present(value) => Lookup::Present(value.as_str()),
            Lookup::Absent => Lookup::Absent,
            Lookup::Unknown(reason) => Lookup::Unknown(reason),
        };
        Ok(self.noted(lookup, "property", name)?.filter(|value| !value.is_empty()))
    }

    /// A property's value, where its absence decides nothing: a reader may lack the right to it.
    pub fn visible_property(&self, name: &str) -> Result<&'a str, Stop> {
        self.property(name)?
            .ok_or_else(|| Stop::Unknown(format!("property {name} is unset or hidden")))
    }

    /// A numeric property; `None` if it is unset or no number, for which Android takes a default.
    pub fn number(&self, name: &str) -> Result<Option<u32>, Stop> {
        Ok(self.property(name)?.and_then(|value| value.trim().parse().ok()))
    }

    /// A feature's version; `None` if it is not declared.
    pub fn feature_version(&self, name: &str) -> Result<Option<u32>, Stop> {
        let version = decided(required(&self.facts.features)?.get(name), "feature", name)?.copied();
        self.note(match version {
            None => format!("feature {name} is not declared"),
            Some(0) => format!("feature {name}"),
            Some(version) => format!("feature {name}={version}"),
        });
        Ok(version)
    }

    /// Whether a feature is declared.
    pub fn has(&self, feature: &str) -> Result<bool, Stop> {
        Ok(self.feature_version(feature)?.is_some())
    }

    /// Whether one of the features is declared. One that is makes the others' absence moot.
    pub fn has_any(&self, features: &[&str]) -> Result<bool, Stop> {
        let mut answer = Ok(false);
        for feature in features {
            match self.has(feature) {
                Ok(true) => return Ok(true),
                Ok(false) => {}
                Err(stop) => answer = Err(stop),
            }
        }
        answer
    }

    /// Stops as not applicable unless the feature is declared.
    pub fn only_with(&self, feature: &str) -> Result<(), Stop> {
        if self.has(feature)? {
            return Ok(());
        }
        Err(Stop::NotApplicable(format!("{feature} is not declared")))
    }

    /// Whether the handheld requirements bind it.
    pub fn is_handheld(&self) -> bool {
        matches!(self.kind, DeviceType::Handheld | DeviceType::Tablet)
    }

    /// Whether the facts come from an image alone, and from no running device.
    pub fn is_prediction(&self) -> bool {
        self.facts.routes.first() == Some(&crate::Route::Image)
    }

    /// The API level that it first shipped with. As in CTS, unset means the current one.
    pub fn first_api_level(&self) -> Result<u32, Stop> {
        let first = self.number("ro.product.first_api_level")?.filter(|level| *level > 0);
        Ok(first.unwrap_or(self.release.sdk()).min(self.sdk()))
    }

    /// The level of the vendor requirements that bind it: an API level up to 34, then a date such
    /// as 202404. Before init derived a property for it, CTS did so from the same ones.
    pub fn vendor_api_level(&self) -> Result<u32, Stop> {
        let derived = self.number("ro.vendor.api_level");
        if let Ok(Some(level)) = derived {
            return Ok(level);
        }
        let mut board = None;
        for name in ["ro.board.api_level", "ro.board.first_api_level", "ro.vndk.version"] {
            if board.is_none() {
                board = self.number(name)?;
            }
        }
        let launch = match self.first_api_level()? {
            level @ ..=34 => level,
            level => 202_404 + 100 * (level - 35).min(100),
        };
        Ok(launch.min(board.unwrap_or(launch)))
    }

    /// A boolean property as Android reads one. Unset is false.
    pub fn flag(&self, name: &str) -> Result<bool, Stop> {
        Ok(matches!(self.property(name)?, Some("true" | "1" | "y" | "yes" | "on")))
    }

    /// The API level that it runs.
    pub fn sdk(&self) -> u32 {
        let reported = self.facts.property("ro.build.version.sdk").and_then(|sdk| sdk.parse().ok());
        let fits = |sdk: &u32| Release::from_sdk(*sdk) == Some(self.release);
        reported.filter(fits).unwrap_or(self.release.sdk())
    }

    /// Whether this is a userdebug or eng build, on which some things are normal that cannot ship.
    pub fn is_debug_build(&self) -> Result<bool, Stop> {
        Ok(matches!(self.visible_property("ro.build.type")?, "userdebug" | "eng"))
    }

    /// What `ActivityManager.isLowRamDevice` answers.
    pub fn is_low_ram(&self) -> Result<bool, Stop> {
        self.flag("ro.config.low_ram")
    }

    /// The declared media performance class, as an API level. Not applicable without one.
    pub fn performance_class(&self) -> Result<u32, Stop> {
        let class = self.number("ro.odm.build.media_performance_class")?.filter(|class| *class > 0);
        class.ok_or_else(|| Stop::NotApplicable("no performance class is declared".to_owned()))
    }
}

fn required<T>(fact: &Fact<T>) -> Result<&T, Stop> {
    match fact {
        Fact::Known { value, .. } => Ok(value),
        Fact::Unknown { reason } => Err(Stop::Unknown(reason.clone())),
    }
}

fn decided<'a, V: ?Sized>(
    lookup: Lookup<'a, V>,
    noun: &str,
    name: &str,
) -> Result<Option<&'a V>, Stop> {
    match lookup {
        Lookup::Present(value) => Ok(Some(value)),
        Lookup::Absent => Ok(None),
        Lookup::Unknown(reason) => Err(Stop::Unknown(format!("{noun} {name}: {reason}"))),
    }
}
