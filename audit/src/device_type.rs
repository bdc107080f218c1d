// SPDX-License-Identifier: Apache-2.0

//! The CDD's device types, and how a device shows its own.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, de};

use crate::facts::display::{Display, LEAST_REAL_DPI};
use crate::facts::{Facts, Lookup};

/// Above this diagonal a device is neither a handheld nor a tablet, whatever its label.
pub(crate) const LARGEST_TABLET_INCHES: f64 = 18.0;

/// A device type of CDD chapter 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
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
    pub fn detect(facts: &Facts) -> Option<Self> {
        let is_kiosk = facts.display.value().is_some_and(is_too_large_to_hold);
        Self::declared(facts).map(|kind| match kind {
            Handheld | Tablet if is_kiosk => Other,
            kind => kind,
        })
    }

    fn declared(facts: &Facts) -> Option<Self> {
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

/// A phone whose driver misreports the panel's size still has a phone's layout, and stays one.
fn is_too_large_to_hold(display: &Display) -> bool {
    !display.has_phone_layout()
        && !display.has_placeholder_dpi()
        && display.size.zip(display.dpi).is_some_and(|(size, (across, down))| {
            let diagonal = f64::from(size.short).hypot(size.long.into()) / across.max(down);
            across.min(down) >= LEAST_REAL_DPI && diagonal > LARGEST_TABLET_INCHES + 0.05
        })
}

/// People write the name in a configuration file, in any letter case.
impl<'de> Deserialize<'de> for DeviceType {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const ALL: [DeviceType; 6] = [Handheld, Tablet, Television, Watch, Automotive, Other];
        let name = String::deserialize(deserializer)?;
        ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name.trim())).ok_or_else(
            || {
                let names = ALL.map(DeviceType::name).join("`, `");
                de::Error::custom(format!("unknown variant `{name}`, expected one of `{names}`"))
            },
        )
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

    #[test]
    fn a_panel_of_over_18_inches_is_no_handheld_unless_its_size_is_misreported() {
        let with = |density, dpi| {
            let sample = Sample::of(V11).features(&["android.hardware.touchscreen"]);
            detect(sample.panel(1080, 1920, density, (dpi, dpi))).unwrap()
        };
        assert_eq!([with(160, 102.0), with(160, 123.0)], [Other, Handheld]);
        assert_eq!([with(420, 102.0), with(160, 25.4), with(160, 0.2)], [Handheld; 3]);
    }

    #[test]
    fn a_name_is_read_in_any_letter_case() {
        let read = |name| serde_json::from_value::<DeviceType>(serde_json::json!(name)).ok();
        assert_eq!(["Tablet", "WATCH", "fridge"].map(read), [Some(Tablet), Some(Watch), None]);
    }
}
