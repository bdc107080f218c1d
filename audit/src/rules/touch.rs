// SPDX-License-Identifier: Apache-2.0

//! Touch and game controllers (CDD 7.2.4 to 7.2.6).

use super::demands::{declares, failing, features_declared, features_implied_by};
use super::prelude::*;
use crate::facts::input::Touchscreen;

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "touchscreen-required",
        title: "A handheld or watch has a touchscreen",
        cites: &[
            cite(V5_0..=V7_1, &["7.2.4"]).on(&[Handheld, Tablet, Watch]),
            cite(V8_0..=LATEST, &["7.2.4/H-0-1"]),
            cite(V8_0..=V8_0, &["7.2.4/W-0-1"]),
            cite(V8_1..=V8_1, &["7.2.4/W-0-2"]),
            cite(V9..=LATEST, &["7.2.4/W-0-1"]),
        ],
        partial: true,
        cts: "",
        fix: "Declare android.hardware.touchscreen. If there is none, the device is of another \
              type: set device_type in the configuration.",
        check: touchscreen_required,
        ..Rule::BASE
    },
    Rule {
        name: "pointer-required",
        title: "There is a touchscreen or a pointer",
        cites: &[cite(V4_2..=V4_4, &["7.2.4"])],
        partial: true,
        cts: "",
        fix: "Declare android.hardware.faketouch, and android.hardware.touchscreen if there is one.",
        check: |device| {
            let met = device.has_any(&[TOUCHSCREEN, FAKETOUCH])?;
            let observed = if met { "declared" } else { "neither is declared" };
            Ok(must(met, observed, format!("{TOUCHSCREEN} or {FAKETOUCH}"))
                .warn_if(device.release > V4_2, "only recommended from Android 4.3"))
        },
        ..Rule::BASE
    },
    Rule {
        name: "touchscreen-feature",
        title: "A touchscreen is declared if and only if there is one",
        cites: &[
            cite(V4_2..=V7_1, &["7.2.4"]),
            cite(V8_0..=LATEST, &["7.2.4/C-1-2", "7.2.4/C-3-1"]),
        ],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testTouchScreenFeatures",
        fix: "Install the android.hardware.touchscreen file that fits the panel, or none without \
              one. A panel that Android takes for a pointer needs touch.deviceType in its .idc file.",
        check: touchscreen_feature,
        ..Rule::BASE
    },
    Rule {
        name: "faketouch-feature",
        title: "Every kind of touch also declares basic pointer input",
        cites: &[
            cite(V4_2..=V7_1, &["7.2.4"]),
            cite(V8_0..=LATEST, &["7.2.4/C-1-2", "7.2.5/C-2-1", "7.2.5/C-3-1"]),
        ],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testFakeTouchFeatures",
        fix: "Declare android.hardware.faketouch.",
        check: |device| {
            let rows = [
                (TOUCHSCREEN, FAKETOUCH, "7.2.4/C-1-2"),
                ("android.hardware.faketouch.multitouch.distinct", FAKETOUCH, "7.2.5/C-2-1"),
                ("android.hardware.faketouch.multitouch.jazzhand", FAKETOUCH, "7.2.5/C-3-1"),
            ];
            features_implied_by(device, &rows)
        },
        ..Rule::BASE
    },
    Rule {
        name: "multitouch-features",
        title: "The multitouch features fit the number of fingers that the panel tracks",
        cites: &[cite(V4_2..=V7_1, &["7.2.4"]), cite(V8_0..=LATEST, &["7.2.4/C-2-1"])],
        partial: true,
        cts: "",
        fix: "Install the touchscreen feature file that fits the panel: multitouch.distinct from \
              two fingers, multitouch.jazzhand from five.",
        check: multitouch,
        ..Rule::BASE
    },
    Rule {
        name: "gamepad-feature",
        title: "A television declares game controllers",
        cites: &[cite(V8_0..=LATEST, &["7.2.6.1/T-0-1"])],
        partial: true,
        cts: "android.app.cts.SystemFeaturesTest#testGamepadFeature",
        fix: "Install android.hardware.gamepad.xml.",
        check: |device| features_declared(device, &["android.hardware.gamepad"]),
        ..Rule::BASE
    },
];

const TOUCHSCREEN: &str = "android.hardware.touchscreen";
const FAKETOUCH: &str = "android.hardware.faketouch";

/// Each feature with the fingers that it promises.
const MULTITOUCH: [(&str, u32); 3] = [
    ("android.hardware.touchscreen.multitouch", 2),
    ("android.hardware.touchscreen.multitouch.distinct", 2),
    ("android.hardware.touchscreen.multitouch.jazzhand", 5),
];

fn touchscreens<'a>(device: &Device<'a>) -> Result<&'a [Touchscreen], Stop> {
    let input = device.fact(&device.facts.input)?;
    if input.touchscreens.is_empty() && !input.complete {
        return Err(unknown("the list of input devices is cut off"));
    }
    Ok(&input.touchscreens)
}

/// A panel and a feature that disagree are `touchscreen-feature`'s to report.
fn touchscreen_required(device: &Device) -> Check {
    match touchscreens(device) {
        Ok([]) if device.has(TOUCHSCREEN)? => Err(not_applicable("see touchscreen-feature")),
        Ok(panels) if panels.iter().any(|panel| !panel.external) => {
            Ok(pass("a touchscreen is built in", "a touchscreen"))
        }
        _ => features_declared(device, &[TOUCHSCREEN]),
    }
}

fn touchscreen_feature(device: &Device) -> Check {
    let panels = touchscreens(device)?;
    let expected = format!("{TOUCHSCREEN} if and only if there is a touchscreen");
    Ok(match (panels.is_empty(), device.has(TOUCHSCREEN)?) {
        (false, true) => pass("declared and attached", expected).citing(&["7.2.4/C-1-2"]),
        (true, false) if device.has(FAKETOUCH) == Ok(false) => {
            return Err(not_applicable("there is no touch input of any kind"));
        }
        (true, false) => pass("neither declared nor attached", expected).citing(&["7.2.4/C-3-1"]),
        (true, true) => {
            must(false, "declared, but none is attached", expected).citing(&["7.2.4/C-3-1"])
        }
        (false, false) => {
            // Remote controls, test tools and a car's rear seats add panels beside the main one.
            let may_be_a_guest = panels.iter().all(|panel| panel.external)
                || matches!(device.kind, Television | Automotive | Other);
            must(false, "attached, but not declared", expected)
                .citing(&["7.2.4/C-1-2"])
                .warn_if(may_be_a_guest, "it may be an accessory")
        }
    })
}

fn multitouch(device: &Device) -> Check {
    device.only_with(TOUCHSCREEN)?;
    let panels = touchscreens(device)?;
    only_if(!panels.is_empty(), "there is no touchscreen")?;
    let fingers = panels.iter().filter_map(|panel| panel.max_pointers).max();
    let fingers = fingers.ok_or_else(|| unknown("the touch driver does not count its fingers"))?;
    let observed = format!("the driver tracks {fingers} fingers");
    let overstated =
        failing(MULTITOUCH, |(name, due)| Ok(fingers >= *due || !declares(device, name)?))?;
    if !overstated.is_empty() {
        let all_seen = device.facts.input.value().is_some_and(|input| input.complete)
            && panels.iter().all(|panel| panel.max_pointers.is_some());
        let expected = list(overstated.iter().map(|(name, due)| format!("{due} for {name}")));
        return Ok(
            must(false, observed, expected).warn_if(!all_seen, "another panel may track more")
        );
    }
    // Drivers often announce more slots than the panel can fill, so this direction is no proof.
    let basic = MULTITOUCH[0].0;
    Ok(should(device.has(basic)?, observed, format!("{basic}, and no promise of more fingers")))
}

#[cfg(test)]
mod tests {
    use crate::DeviceType::*;
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::facts::Fact;
    use crate::facts::input::{InputDevices, Touchscreen};
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    const TOUCH: &str = "hardware.touchscreen";

    /// A device with a built-in panel for each entry of `fingers`.
    fn with(features: &str, fingers: &[Option<u32>]) -> Sample {
        let panel = |max_pointers: &Option<u32>| Touchscreen {
            external: false,
            max_pointers: *max_pointers,
        };
        let input =
            InputDevices { touchscreens: fingers.iter().map(panel).collect(), complete: true };
        let sample = Sample::of(V11).declaring(features);
        sample.edit(move |facts| facts.input = Fact::known(input.clone(), "dumpsys input"))
    }

    #[test]
    fn a_plugged_in_panel_is_no_touchscreen_of_a_handheld() {
        let panel = crate::facts::input::Touchscreen { external: true, max_pointers: None };
        let input = crate::facts::input::InputDevices { touchscreens: vec![panel], complete: true };
        let known = crate::facts::Fact::known(input, "dumpsys input");
        let phone = Sample::of(V14).declaring("").edit(move |facts| facts.input = known.clone());
        assert_eq!(phone.verdict("touchscreen-required"), Fail);
    }

    #[test]
    fn a_panel_and_its_feature_give_one_fail_between_them() {
        let samples = [
            with(TOUCH, &[None]),
            with(TOUCH, &[]),
            with("", &[None]),
            with("", &[]),
            Sample::of(V11).declaring(""),
        ];
        let feature = [Pass, Fail, Fail, NotApplicable, Unknown];
        assert_eq!(verdicts("touchscreen-feature", samples.clone()), feature);
        let required = [Pass, NotApplicable, Pass, Fail, Fail];
        assert_eq!(verdicts("touchscreen-required", samples), required);
        assert_eq!(with("", &[None]).kind(Television).verdict("touchscreen-feature"), Warn);
    }

    #[test]
    fn touch_implies_faketouch() {
        let samples = [
            "hardware.touchscreen hardware.faketouch",
            TOUCH,
            "hardware.faketouch.multitouch.jazzhand",
            "hardware.faketouch",
        ]
        .map(|features| Sample::of(V11).declaring(features));
        assert_eq!(verdicts("faketouch-feature", samples), [Pass, Fail, Fail, NotApplicable]);
    }

    #[test]
    fn jazzhand_takes_five_fingers() {
        let hand = "hardware.touchscreen hardware.touchscreen.multitouch \
                    hardware.touchscreen.multitouch.jazzhand";
        let samples = [
            with(hand, &[Some(5)]),
            with(hand, &[Some(4)]),
            with(hand, &[Some(4), None]),
            with(TOUCH, &[Some(2)]),
            with(hand, &[None]),
        ];
        assert_eq!(verdicts("multitouch-features", samples), [Pass, Fail, Warn, Warn, Unknown]);
    }

    #[test]
    fn old_devices_need_a_pointer_and_televisions_a_gamepad() {
        for (rule, release, feature) in [
            ("pointer-required", V4_2, "hardware.faketouch"),
            ("gamepad-feature", V9, "hardware.gamepad"),
        ] {
            let box_ = || Sample::of(release).kind(Television);
            let samples = [box_().declaring(feature), box_().declaring(""), box_()];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown], "{rule}");
        }
        assert_eq!(Sample::of(V4_3).declaring("").verdict("pointer-required"), Warn);
    }

    #[test]
    fn an_upright_device_that_forgot_the_feature_stays_a_handheld_and_fails() {
        let verdict = |features| {
            let report =
                crate::audit(&with(features, &[None]).facts(), &Default::default()).unwrap();
            (report.device.device_type, report.finding("touchscreen-feature").unwrap().verdict)
        };
        assert_eq!(verdict("hardware.screen.portrait"), (Handheld, Fail));
        assert_eq!(verdict("hardware.screen.landscape"), (Other, Warn));
    }
}
