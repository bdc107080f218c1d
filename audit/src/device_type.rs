// SPDX-License-Identifier: Apache-2.0

//! The CDD's device types, and how a device shows its own.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::facts::{Facts, Lookup};

/// A device type of CDD chapter 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DeviceType {
    /// A phone or similar device.
    Handheld,
    /// A tablet, which the handheld requirements bind too.
    Tablet,
    /// A television or set-top box.
    Television,
    /// A watch.
    Watch,
    /// A vehicle's head unit.
    Automotive,
    /// None of these: only the core requirements apply.
    Other,
}

use DeviceType::*;

/// The first match wins.
const TYPE_FEATURES: [(&str, DeviceType); 6] = [
    ("android.hardware.type.automotive", Automotive),
    ("android.hardware.type.watch", Watch),
    ("android.software.leanback", Television),
    ("android.hardware.type.television", Television),
    ("android.hardware.type.embedded", Other),
    ("android.hardware.type.pc", Other),
];

/// Words of `ro.build.characteristics`. The first match wins.
const CHARACTERISTICS: [(&str, DeviceType); 7] = [
    ("automotive", Automotive),
    ("watch", Watch),
    ("tv", Television),
    ("box", Other),
    ("mbx", Other),
    ("tablet", Tablet),
    ("phone", Handheld),
];

impl DeviceType {
    /// The name in reports and in the configuration.
    pub fn name(self) -> &'static str {
        match self {
            Handheld => "handheld",
            Tablet => "tablet",
            Television => "television",
            Watch => "watch",
            Automotive => "automotive",
            Other => "other",
        }
    }

    /// Whether a requirement binds this type, going by the letter in its id (`7.6.1/H-0-1`).
    pub fn is_bound_by(self, requirement: &str) -> bool {
        let id = requirement.split_once('/').map_or("", |(_, id)| id);
        match id.split('-').next() {
            Some("H") => matches!(self, Handheld | Tablet),
            Some("Tab") => self == Tablet,
            Some("T") => self == Television,
            Some("W") => self == Watch,
            Some("A") => self == Automotive,
            _ => true,
        }
    }

    /// The type that the facts show, if they show one.
    pub(crate) fn detect(facts: &Facts) -> Option<Self> {
        let feature = |name| facts.features.value().map(|features| features.get(name));
        let declared = |name| matches!(feature(name), Some(Lookup::Present(_)));
        let absent = |name| matches!(feature(name), Some(Lookup::Absent));
        if let Some((_, kind)) = TYPE_FEATURES.iter().find(|(name, _)| declared(name)) {
            return Some(*kind);
        }
        let characteristics = facts.property("ro.build.characteristics");
        let named = CHARACTERISTICS.iter().find(|(word, _)| {
            characteristics.is_some_and(|words| words.split(',').any(|given| given.trim() == *word))
        });
        if let Some((_, kind)) = named {
            return Some(*kind);
        }
        // Boxes list virtual touchscreens too, but do not turn upright.
        let has_own_panel = declared("android.hardware.screen.portrait")
            && facts
                .input
                .value()
                .is_some_and(|input| input.touchscreens.iter().any(|it| !it.external));
        if absent("android.hardware.touchscreen")
            && absent("android.hardware.telephony")
            && !has_own_panel
        {
            return Some(Other);
        }
        let [car, watch, leanback, television, ..] = TYPE_FEATURES.map(|(name, _)| absent(name));
        let untyped = car && watch && (leanback || television);
        // Emulators of every type say only this.
        let is_labelled = characteristics.is_some_and(|words| words != "emulator");
        (untyped || is_labelled).then_some(Handheld)
    }
}

impl fmt::Display for DeviceType {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Release::V11;
    use crate::testing::Sample;

    fn detect(sample: Sample) -> Option<DeviceType> {
        DeviceType::detect(&sample.facts())
    }

    #[test]
    fn a_type_feature_beats_the_characteristics() {
        let sample = Sample::of(V11).property("ro.build.characteristics", "nosdcard,tablet");
        assert_eq!(detect(sample.clone()), Some(Tablet));
        assert_eq!(detect(sample.features(&["android.software.leanback"])), Some(Television));
    }

    #[test]
    fn a_board_without_touch_or_telephony_is_no_handheld() {
        assert_eq!(detect(Sample::of(V11).features(&["android.hardware.wifi"])), Some(Other));
        let touch = Sample::of(V11).features(&["android.hardware.touchscreen"]);
        assert_eq!(detect(touch), Some(Handheld));
    }

    #[test]
    fn a_list_that_is_cut_before_the_types_shows_none() {
        let mut evidence = crate::evidence::Evidence::default();
        let cut = "feature:android.hardware.faketouch\nfeature:android.hardware.touchscreen\n";
        evidence.insert(crate::evidence::Kind::Features, crate::evidence::Item::new("pm", cut));
        assert_eq!(DeviceType::detect(&Facts::from_evidence(&evidence)), None);
    }

    #[test]
    fn no_evidence_shows_no_type() {
        assert_eq!(detect(Sample::of(V11)), None);
        assert_eq!(detect(Sample::of(V11).property("ro.build.characteristics", "emulator")), None);
    }

    #[test]
    fn the_letter_of_an_id_selects_the_types() {
        assert!(Tablet.is_bound_by("7.6.1/H-0-1") && Tablet.is_bound_by("7.1.1.1/Tab-0-1"));
        assert!(!Television.is_bound_by("7.1.1.1/Tab-0-1") && !Handheld.is_bound_by("3/T-0-1"));
        assert!(Other.is_bound_by("3.7/C-0-2") && Other.is_bound_by("3.7"));
    }
}
