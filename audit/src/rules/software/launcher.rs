// SPDX-License-Identifier: Apache-2.0

//! The home screen, widgets and windows (CDD 3.8).

use crate::rules::demands::{HANDHELDS, features_declared};
use crate::rules::prelude::*;
use crate::rules::screen::geometry::{dp, mode_density, panel_size};

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "home-screen-feature",
        title: "A handheld declares that its home screen can be replaced",
        cites: &[
            cite(V4_3..=V7_1, &["3.8.1"]).on(HANDHELDS),
            cite(V8_0..=LATEST, &["3.8.1/C-1-1"]).on(HANDHELDS),
        ],
        partial: true,
        cts: "",
        fix: "Declare android.software.home_screen, as handheld_core_hardware.xml does.",
        check: |device| {
            let outcome = features_declared(device, &["android.software.home_screen"])?;
            Ok(outcome.warn_if(true, "right only if no other launcher can be chosen"))
        },
        ..Rule::BASE
    },
    Rule {
        name: "app-widgets-feature",
        title: "A handheld declares app widgets",
        cites: &[
            cite(V4_3..=V7_1, &["3.8.2"]).on(HANDHELDS),
            cite(V8_0..=LATEST, &["3.8.2/C-1-1"]).on(HANDHELDS),
        ],
        partial: true,
        cts: "",
        fix: "Install android.software.app_widgets.xml.",
        check: |device| {
            let outcome = features_declared(device, &["android.software.app_widgets"])?;
            Ok(outcome.warn_if(true, "recommended, and due if the launcher shows widgets"))
        },
        ..Rule::BASE
    },
    Rule {
        name: "freeform-screen-size",
        title: "Free-form windows are offered only on a screen with room for them",
        cites: &[cite(V7_0..=V7_1, &["3.8.14"]), cite(V8_0..=LATEST, &["3.8.14/C-1-3"])],
        partial: true,
        cts: "",
        fix: "Drop android.software.freeform_window_management.",
        check: freeform,
        ..Rule::BASE
    },
];

const MULTI_WINDOW_DP: u32 = 440;

fn freeform(device: &Device) -> Check {
    device.only_with("android.software.freeform_window_management")?;
    let long_side = dp(panel_size(device)?.long, mode_density(device)?);
    let observed = format!("the screen's long side has {long_side} dp");
    Ok(must(long_side >= MULTI_WINDOW_DP, observed, format!("at least {MULTI_WINDOW_DP} dp")))
}

#[cfg(test)]
mod tests {
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    #[test]
    fn a_handheld_without_launcher_features_is_warned() {
        for (rule, feature) in [
            ("home-screen-feature", "software.home_screen"),
            ("app-widgets-feature", "software.app_widgets"),
        ] {
            let samples =
                [Sample::of(V9).declaring(feature), Sample::of(V9).declaring(""), Sample::of(V9)];
            assert_eq!(verdicts(rule, samples), [Pass, Warn, Unknown], "{rule}");
        }
    }

    #[test]
    fn freeform_needs_440_dp() {
        let device = || Sample::of(V9).declaring("software.freeform_window_management");
        let samples = [device().screen(640, 880, 320), device().screen(640, 878, 320), device()];
        assert_eq!(verdicts("freeform-screen-size", samples), [Pass, Fail, Unknown]);
    }
}
