// SPDX-License-Identifier: Apache-2.0

//! The touchscreens that `dumpsys input` lists.

use super::scan::filled_lines;
use super::{Output, Parsed};

/// A touch device that is mapped onto a display.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Touchscreen {
    /// Whether it is on USB or Bluetooth, and so may be an accessory.
    pub external: bool,
    /// How many fingers its driver can report at once, where the driver says.
    pub max_pointers: Option<u32>,
}

/// The input devices that bear on a requirement.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct InputDevices {
    /// The touchscreens seen. Touch pads are not among them.
    pub touchscreens: Vec<Touchscreen>,
    /// Whether there is no other.
    pub complete: bool,
}

impl InputDevices {
    /// Reads the input reader's section. The dispatcher's, which follows, names windows.
    pub(super) fn parse(output: Output) -> Parsed<Self> {
        let mut lines = filled_lines(output);
        lines
            .find(|line| line.starts_with("Input Reader State"))
            .ok_or("has no input reader state")?;
        let mut devices = Self::default();
        let mut external = false;
        let mut in_touchscreen = false;
        // The touch mappers whose type has not been read, and so may be touchscreens.
        let mut untyped = 0usize;
        for line in lines {
            if line.starts_with("Input Dispatcher State") {
                devices.complete = untyped == 0;
                break;
            }
            untyped += usize::from(line.starts_with("Touch Input Mapper"));
            match line.split_once(": ") {
                Some(("IsExternal", value)) => {
                    external = value == "true";
                    in_touchscreen = false;
                }
                Some(("DeviceType", kind)) => {
                    in_touchscreen = matches!(kind, "touchScreen" | "TOUCH_SCREEN");
                    let name = kind.replace('_', "").to_ascii_lowercase();
                    let is_other = matches!(&name[..], "touchpad" | "touchnavigation" | "pointer");
                    untyped = untyped.saturating_sub(usize::from(in_touchscreen || is_other));
                    if in_touchscreen {
                        devices.touchscreens.push(Touchscreen { external, max_pointers: None });
                    }
                }
                Some(("Slot", axis)) if in_touchscreen => {
                    if let Some(touchscreen) = devices.touchscreens.last_mut() {
                        touchscreen.max_pointers = slots(axis);
                    }
                }
                _ => {}
            }
        }
        Ok(devices)
    }
}

/// Reads `min=0, max=9, flat=0`. A driver without slots prints `unknown range`.
fn slots(axis: &str) -> Option<u32> {
    let last: u32 = axis.split(", ").find_map(|part| part.strip_prefix("max="))?.parse().ok()?;
    // The input reader ignores an axis whose range is empty.
    (last > 0).then(|| last.saturating_add(1))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::facts::scan::damage::{cut, scrambled};
    use crate::testing::{saved, seeded};

    const DUMP: &str = "\
Event Hub State:
    2: panel
Input Reader State (Nums of device: 3):
  Device 2: panel
    IsExternal: false
    Touch Input Mapper (mode - DIRECT):
        DeviceType: TOUCH_SCREEN
        AssociatedDisplay: hasAssociatedDisplay=true, isExternal=false, displayId=''
        Slot: min=0, max=9, flat=0, fuzz=0, resolution=0
  Device 3: pad
    IsExternal: true
        DeviceType: pointer
        Slot: min=0, max=1, flat=0, fuzz=0, resolution=0
  Device 4: monitor
    IsExternal: true
        DeviceType: touchScreen
        Slot: unknown range
Input Dispatcher State:
";

    #[test]
    fn touchscreens_are_told_from_touch_pads() {
        let touchscreens = vec![
            Touchscreen { external: false, max_pointers: Some(10) },
            Touchscreen { external: true, max_pointers: None },
        ];
        let expected = InputDevices { touchscreens, complete: true };
        assert_eq!(InputDevices::parse(saved(DUMP)), Ok(expected));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_cut_dump_hides_no_touchscreen(text in cut(DUMP)) {
            if let Ok(seen) = InputDevices::parse(saved(text)) {
                prop_assert!(!seen.complete || seen.touchscreens.len() == 2);
            }
        }

        #[test]
        fn no_text_panics(text in scrambled(DUMP)) {
            let _ = InputDevices::parse(saved(&text));
        }
    }

    #[test]
    fn a_touch_device_of_a_type_that_is_not_understood_proves_no_absence() {
        let is_complete = |line: &str| {
            let dump = format!(
                "Input Reader State:\n  Touch Input Mapper (mode - DIRECT):\n    {line}\n\
                 Input Dispatcher State:\n"
            );
            InputDevices::parse(crate::testing::saved(&dump)).unwrap().complete
        };
        let lines = ["DeviceType: TOUCH_NAVIGATION", "DeviceType: GLASS", "Kind: touchScreen"];
        assert_eq!(lines.map(is_complete), [true, false, false]);
    }
}
