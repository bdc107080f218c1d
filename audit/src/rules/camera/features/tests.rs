// SPDX-License-Identifier: Apache-2.0

//! The camera features, in both directions.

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
    let expected = [Pass, Fail, NotApplicable, Fail, Warn, Fail, Unknown, Unknown];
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
        let others = if feature == "rear" { "any front" } else { "any rear" };
        let samples = [
            with(&format!("any {feature}"), &own),
            with("any", &own),
            with(&format!("{others} {feature}"), &other),
            with(others, &other),
            with(feature, &[Camera::default()]),
        ];
        assert_eq!(verdicts(rule, samples), [Pass, Fail, Fail, NotApplicable, Unknown], "{rule}");
    }
    let samples =
        [with("any external", &[camera("0", Front)]), with("any front", &[camera("0", External)])];
    assert_eq!(verdicts("front-camera-feature", samples), [Warn, Warn]);
}

#[test]
fn features_that_disagree_with_the_cameras_in_many_ways_give_one_fail() {
    let rich = Camera { flash: Some(true), autofocus: Some(true), ..camera("0", Back) };
    let cameras = [rich, camera("1", Front)];
    for (features, first) in [
        ("", "camera-feature"),
        ("any", "rear-camera-feature"),
        ("any rear front", "camera-flash-feature"),
    ] {
        let report = with(features, &cameras).report();
        let failed =
            report.findings.iter().filter(|it| it.verdict == Fail && it.rule.contains("camera"));
        assert_eq!(failed.map(|it| it.rule.as_str()).collect::<Vec<_>>(), [first]);
        assert_eq!(report.finding("camera-autofocus-feature").unwrap().verdict, Warn);
    }
}

#[test]
fn a_usb_cameras_auto_mode_is_no_autofocus() {
    let usb = [Camera { autofocus: Some(true), ..camera("100", External) }];
    let samples = [with("any external", &usb), with("any external autofocus", &usb)];
    assert_eq!(verdicts("camera-autofocus-feature", samples), [Pass, Fail]);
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
    // Each rule is tried with the features of those before it in order.
    let with = |before: &str, feature: &str, cameras: &[Camera]| {
        with(&format!("any rear {before} {feature}"), cameras)
    };
    let mut earlier = String::new();
    for (rule, feature) in [
        ("camera-flash-feature", "flash"),
        ("camera-autofocus-feature", "autofocus"),
        ("camera-level-feature", "level.full"),
        ("camera-capability-features", "capability.raw"),
    ] {
        let samples = [
            with(&earlier, feature, &[fitted("0", true)]),
            with("", feature, &[fitted("0", false)]),
            with(&earlier, "", &[fitted("0", true)]),
            with("", "", &[fitted("0", false), fitted("2", true)]),
            with("", feature, &[fitted("0", false), camera("1", Front)]),
        ];
        assert_eq!(verdicts(rule, samples), [Pass, Fail, Fail, Warn, Unknown], "{rule}");
        earlier += &format!(" {feature}");
    }
    let samples = [("ar", true), ("ar", false), ("", true)]
        .map(|(feature, has)| with("", feature, &[fitted("0", has)]));
    assert_eq!(verdicts("camera-ar-feature", samples), [Pass, Fail, NotApplicable]);
}

#[test]
fn a_system_camera_does_not_count() {
    let hidden = Camera { capabilities: Some(words("SYSTEM_CAMERA")), ..camera("0", Back) };
    assert_eq!(with("", &[hidden]).verdict("camera-feature"), NotApplicable);
}

#[test]
fn usb_cameras_need_a_feature_and_a_driver() {
    let host = |features| declaring(features).declaring("hardware.usb.host").kind(Television);
    assert_eq!(verdicts("tv-external-camera", ["external", ""].map(host)), [Pass, Warn]);
    let kernel = |options| host("external").with_kernel_options(options);
    let samples = [kernel("USB_VIDEO_CLASS=y"), kernel("USB=y"), host("external")];
    assert_eq!(verdicts("usb-video-driver", samples), [Pass, Warn, Unknown]);
}

#[test]
fn a_missing_rear_camera_takes_the_blame_for_its_flash() {
    let front = |flash| [Camera { flash: Some(flash), ..camera("0", Front) }];
    let old = Sample::of(V7_1).declaring("").with_cameras(&front(true));
    let samples =
        [with("any rear front flash", &front(false)), with("any front flash", &front(false)), old];
    assert_eq!(verdicts("camera-flash-feature", samples), [Warn, Fail, Warn]);
}

#[test]
fn an_external_camera_is_declared() {
    let usb = [camera("100", External)];
    let samples = [with("any external", &usb), with("any", &usb), with("", &[camera("0", Back)])];
    assert_eq!(verdicts("external-camera-feature", samples), [Pass, Fail, NotApplicable]);
}
