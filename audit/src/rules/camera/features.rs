// SPDX-License-Identifier: Apache-2.0

//! Camera features against the cameras, in both directions.

use super::Public;
use crate::facts::cameras::{Camera, Facing, Level};
use crate::rules::demands::{declares, failing, features_declared, kernel_driver};
use crate::rules::prelude::*;

const CTS: &str = "android.app.cts.SystemFeaturesTest#testCameraFeatures";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "camera-feature",
        title: "A camera is declared if and only if there is one",
        cites: &[cite(V4_2..=V7_1, &["7.5"]), cite(V8_0..=V12, &["7.5/C-1-1"])],
        partial: false,
        cts: CTS,
        fix: "Declare android.hardware.camera.any with any other camera feature. Without a camera, \
              remove them all; if one is fitted, find out why its HAL does not list it.",
        later: Later::Confirmed,
        check: any_camera,
    },
    Rule {
        name: "rear-camera-feature",
        title: "A rear camera is declared if and only if there is one",
        cites: &[cite(V4_2..=V7_1, &["7.5.1"]), cite(V8_0..=V12, &["7.5.1/C-1-1"])],
        partial: false,
        cts: CTS,
        fix: "Declare android.hardware.camera only with a camera that the HAL reports as facing \
              back. The handheld and tablet core feature files may declare it for you.",
        later: Later::Confirmed,
        check: |device| facing(device, Facing::Back, REAR),
    },
    Rule {
        name: "front-camera-feature",
        title: "A front camera is declared if and only if there is one",
        cites: &[cite(V4_2..=V7_1, &["7.5.2"]), cite(V8_0..=V12, &["7.5.2/C-1-1"])],
        partial: false,
        cts: CTS,
        fix: "Install android.hardware.camera.front.xml if and only if a camera faces the user.",
        later: Later::Confirmed,
        check: |device| facing(device, Facing::Front, FRONT),
    },
    Rule {
        name: "camera-flash-feature",
        title: "A flash is declared if and only if a camera has one",
        cites: &[cite(V4_2..=V7_1, &["7.5.1"]), cite(V8_0..=V12, &["7.5.4/C-0-8"])],
        partial: true,
        cts: CTS,
        fix: "Make android.hardware.camera.flash agree with android.flash.info.available.",
        later: Later::Confirmed,
        check: |device| traits(device, &[(FLASH, |camera| camera.flash)]),
    },
    Rule {
        name: "camera-autofocus-feature",
        title: "Autofocus is declared if and only if a camera has it",
        cites: &[cite(V4_2..=V7_1, &["7.5.1"]), cite(V8_0..=V12, &["7.5.4/C-0-8"])],
        partial: true,
        cts: CTS,
        fix: "Make android.hardware.camera.autofocus agree with the lenses. A fixed lens has a \
              minimum focus distance of 0.",
        later: Later::Confirmed,
        check: |device| traits(device, &[(AUTOFOCUS, |camera| camera.autofocus)]),
    },
    Rule {
        name: "camera-level-feature",
        title: "The full level is declared if and only if a camera reaches it",
        cites: &[cite(V5_0..=V7_1, &["7.5.4"]), cite(V8_0..=V12, &["7.5.4/C-0-7"])],
        partial: true,
        cts: CTS,
        fix: "Declare android.hardware.camera.level.full if and only if a camera is FULL or LEVEL_3.",
        later: Later::Confirmed,
        check: |device| {
            traits(device, &[(FULL, |camera| camera.level.map(|level| level >= Level::Full))])
        },
    },
    Rule {
        name: "camera-capability-features",
        title: "RAW and manual control are declared if and only if a camera has them",
        cites: &[cite(V5_0..=V7_1, &["7.5.4"]), cite(V8_0..=V12, &["7.5.4/C-0-8"])],
        partial: true,
        cts: CTS,
        fix: "Make the android.hardware.camera.capability features agree with \
              android.request.availableCapabilities.",
        later: Later::Confirmed,
        check: |device| traits(device, CAPABILITIES),
    },
    Rule {
        name: "camera-ar-feature",
        title: "Augmented reality is declared only with a camera that tracks motion",
        cites: &[cite(V9..=V12, &["7.5.4/C-0-8"])],
        partial: true,
        cts: CTS,
        fix: "Give a camera the MOTION_TRACKING capability, or drop android.hardware.camera.ar.",
        later: Later::Confirmed,
        check: |device| {
            device.only_with(AR)?;
            traits(device, &[(AR, |camera| camera.has_capability("MOTION_TRACKING"))])
        },
    },
    Rule {
        name: "tv-external-camera",
        title: "A television with a USB host port takes a USB camera",
        cites: &[cite(V9..=V12, &["7.5.3/T-1-1"])],
        partial: true,
        cts: "",
        fix: "Add the external camera provider, and install android.hardware.camera.external.xml.",
        later: Later::Unconfirmed,
        check: |device| {
            device.only_with("android.hardware.usb.host")?;
            Ok(features_declared(device, &[EXTERNAL])?.warn_if(true, "CTS does not ask for it"))
        },
    },
    Rule {
        name: "usb-video-driver",
        title: "A device that takes external cameras has the USB video driver",
        cites: &[cite(V5_0..=V7_1, &["7.5.3"]), cite(V8_0..=V12, &["7.5.3/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Enable CONFIG_USB_VIDEO_CLASS.",
        later: Later::Unconfirmed,
        check: |device| {
            device.only_with(EXTERNAL)?;
            device.only_with("android.hardware.usb.host")?;
            kernel_driver(device, &["USB_VIDEO_CLASS"])
        },
    },
];

const ANY: &str = "android.hardware.camera.any";
const REAR: &str = "android.hardware.camera";
const FRONT: &str = "android.hardware.camera.front";
const EXTERNAL: &str = "android.hardware.camera.external";
const FLASH: &str = "android.hardware.camera.flash";
const AUTOFOCUS: &str = "android.hardware.camera.autofocus";
const FULL: &str = "android.hardware.camera.level.full";
const AR: &str = "android.hardware.camera.ar";

/// A feature, and whether a camera has what it promises.
type Trait = (&'static str, fn(&Camera) -> Option<bool>);

const CAPABILITIES: &[Trait] = &[
    ("android.hardware.camera.capability.raw", |camera| camera.has_capability("RAW")),
    ("android.hardware.camera.capability.manual_sensor", |camera| {
        camera.has_capability("MANUAL_SENSOR")
    }),
    ("android.hardware.camera.capability.manual_post_processing", |camera| {
        camera.has_capability("MANUAL_POST_PROCESSING")
    }),
];

fn any_camera(device: &Device) -> Check {
    let expected = format!("{ANY} with a camera, and no camera feature without one");
    let has_camera = Public::of(device).and_then(|all| Ok(all.find(|_| Some(true))?.is_some()));
    if has_camera == Ok(false) {
        return without_camera(device, expected);
    }
    if device.has(ANY)? {
        return has_camera.map(|_| pass("declared and listed", expected));
    }
    // The features alone can show the fault, as they do in an image.
    if has_camera.is_err() && !device.has_any(&[REAR, FRONT, EXTERNAL])? {
        has_camera?;
    }
    Ok(must(false, format!("a camera without {ANY}"), expected)
        .warn_if(device.release < V5_0, "the definition names this feature only from 5.0"))
}

fn without_camera(device: &Device, expected: String) -> Check {
    let names = [REAR, FRONT, FLASH, AUTOFOCUS, FULL, AR].into_iter();
    let names = names.chain(CAPABILITIES.iter().map(|(name, _)| *name)).chain([ANY, EXTERNAL]);
    let declared = failing(names, |name| Ok(!declares(device, name)?))?;
    if declared.is_empty() {
        return Ok(pass("neither declared nor listed", expected));
    }
    let is_unplugged = declared == [ANY, EXTERNAL];
    Ok(must(false, format!("no camera is listed, yet it declares {}", list(declared)), expected)
        .warn_if(is_unplugged, "right while none is plugged in, but CTS needs one"))
}

fn facing(device: &Device, facing: Facing, feature: &str) -> Check {
    let public = Public::some(device)?;
    let side = if facing == Facing::Back { "back" } else { "front" };
    let expected = format!("{feature} if and only if a camera faces {side}");
    Ok(match (public.first_facing(facing)?, device.has(feature)?) {
        (Some(camera), true) => pass(format!("camera {} faces {side}", camera.id), expected),
        (None, false) => pass("neither declared nor listed", expected),
        // The older API calls a USB camera a front one, and CTS takes either feature for it.
        (Some(_), false) if facing == Facing::Front && device.has(EXTERNAL)? => {
            pass("an external camera stands in", expected)
        }
        (Some(camera), false) => {
            must(false, format!("camera {} faces {side}, undeclared", camera.id), expected)
        }
        (None, true) => {
            let usb = public.cameras.iter().any(|camera| camera.facing == Some(Facing::External));
            let seen = list(public.cameras.iter().map(|camera| describe_facing(camera)));
            must(false, format!("declared, but {seen}"), expected)
                .warn_if(usb && facing == Facing::Front, "CTS counts an external camera as front")
        }
    })
}

fn describe_facing(camera: &Camera) -> String {
    let facing = match camera.facing {
        Some(Facing::Back) => "faces back",
        Some(Facing::Front) => "faces front",
        Some(Facing::External) => "is external",
        Some(Facing::Invalid) | None => "faces no valid way",
    };
    format!("camera {} {facing}", camera.id)
}

fn traits(device: &Device, traits: &[Trait]) -> Check {
    let public = Public::some(device)?;
    let mismatched =
        failing(traits, |(feature, has)| Ok(public.find(has)?.is_some() == device.has(feature)?))?;
    let mut is_proven = false;
    let mut faults = Vec::new();
    for (feature, has) in mismatched {
        let camera = public.find(has)?;
        is_proven |= camera.is_none_or(|camera| public.is_primary(camera));
        faults.push(match camera {
            Some(camera) => {
                format!("camera {} calls for {feature}, which is not declared", camera.id)
            }
            None => format!("{feature} is declared, but no camera has it"),
        });
    }
    let observed = if faults.is_empty() { "consistent".to_owned() } else { faults.join("; ") };
    Ok(must(faults.is_empty(), observed, "each feature if and only if a camera has it")
        .warn_if(!is_proven, "that camera may be hidden from apps"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::facts::cameras::Facing::{Back, External, Front};
    use crate::rules::camera::camera;
    use crate::rules::samples::{verdicts, words};
    use crate::testing::Sample;

    /// Takes the camera features by their last words, and `rear` for the bare one.
    fn declaring(features: &str) -> Sample {
        let name = |word: &String| format!("hardware.camera.{word} ").replace(".rear", "");
        Sample::of(V11).declaring(&words(features).iter().map(name).collect::<String>())
    }

    fn with(features: &str, cameras: &[Camera]) -> Sample {
        declaring(features).with_cameras(cameras)
    }

    #[test]
    fn any_camera_is_checked_both_ways() {
        let rear = [camera("0", Back)];
        let samples = [
            with("any", &rear),
            with("", &rear),
            with("", &[]),
            with("any", &[]),
            with("any external", &[]),
            declaring("front"),
            declaring("any front"),
            declaring(""),
        ];
        let expected = [Pass, Fail, Pass, Fail, Warn, Fail, Unknown, Unknown];
        assert_eq!(verdicts("camera-feature", samples), expected);
    }

    #[test]
    fn features_without_any_camera_give_one_fail() {
        let report = with("any rear front flash autofocus level.full", &[]).report();
        let failed = report.findings.iter().filter(|finding| finding.verdict == Fail);
        let failed: Vec<_> = failed.filter(|finding| finding.rule.contains("camera")).collect();
        assert_eq!(failed.len(), 1);
        assert!(failed[0].observed.contains(FLASH));
    }

    #[test]
    fn each_side_has_its_feature() {
        for (rule, feature, own, other) in [
            ("rear-camera-feature", "rear", Back, Front),
            ("front-camera-feature", "front", Front, Back),
        ] {
            let (own, other) = ([camera("0", own)], [camera("0", other)]);
            let samples = [
                with(feature, &own),
                with("", &own),
                with(feature, &other),
                with("", &other),
                with(feature, &[Camera::default()]),
            ];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Fail, Pass, Unknown], "{rule}");
        }
        let samples =
            [with("external", &[camera("0", Front)]), with("front", &[camera("0", External)])];
        assert_eq!(verdicts("front-camera-feature", samples), [Pass, Warn]);
    }

    #[test]
    fn a_camera_that_faces_no_valid_way_is_no_rear_camera() {
        let dump = "Number of camera devices: 2\n\
                    Camera 0 information:\n  Facing: FRONT\n  Orientation: 270\n\
                    Camera 1 information:\n  Facing: 255\n  Orientation: -1\n";
        let device = declaring("any rear front").output(Kind::Camera, dump);
        let finding = device.finding("rear-camera-feature");
        assert_eq!(finding.verdict, Fail);
        assert!(finding.observed.ends_with("camera 1 faces no valid way"));
        assert_eq!(device.verdict("camera-orientation"), Pass);
    }

    #[test]
    fn a_trait_is_declared_if_and_only_if_a_camera_has_it() {
        let fitted = |id, has: bool| Camera {
            flash: Some(has),
            autofocus: Some(has),
            level: Some(if has { Level::Full } else { Level::Limited }),
            capabilities: Some(words(if has { "RAW MOTION_TRACKING" } else { "" })),
            ..camera(id, Back)
        };
        for (rule, feature) in [
            ("camera-flash-feature", "flash"),
            ("camera-autofocus-feature", "autofocus"),
            ("camera-level-feature", "level.full"),
            ("camera-capability-features", "capability.raw"),
        ] {
            let samples = [
                with(feature, &[fitted("0", true)]),
                with(feature, &[fitted("0", false)]),
                with("", &[fitted("0", true)]),
                with("", &[fitted("0", false), fitted("2", true)]),
                with(feature, &[fitted("0", false), camera("1", Front)]),
            ];
            assert_eq!(verdicts(rule, samples), [Pass, Fail, Fail, Warn, Unknown], "{rule}");
        }
        let samples =
            [("ar", true), ("ar", false), ("", true)].map(|(f, has)| with(f, &[fitted("0", has)]));
        assert_eq!(verdicts("camera-ar-feature", samples), [Pass, Fail, NotApplicable]);
    }

    #[test]
    fn a_system_camera_does_not_count() {
        let hidden = Camera { capabilities: Some(words("SYSTEM_CAMERA")), ..camera("0", Back) };
        assert_eq!(with("", &[hidden]).verdict("camera-feature"), Pass);
    }

    #[test]
    fn usb_cameras_need_a_feature_and_a_driver() {
        let host = |features| declaring(features).declaring("hardware.usb.host").kind(Television);
        assert_eq!(verdicts("tv-external-camera", ["external", ""].map(host)), [Pass, Warn]);
        let kernel = |options| host("external").with_kernel_options(options);
        let samples = [kernel("USB_VIDEO_CLASS=y"), kernel("USB=y"), host("external")];
        assert_eq!(verdicts("usb-video-driver", samples), [Pass, Warn, Unknown]);
    }
}
