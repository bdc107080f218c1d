// SPDX-License-Identifier: Apache-2.0

//! The cameras of each performance class, at their boundaries.

use super::*;
use crate::Verdict::*;
use crate::facts::cameras::Facing::{Back, Front};
use crate::facts::cameras::Size;
use crate::rules::camera::camera;
use crate::rules::samples::verdicts;
use crate::testing::Sample;

fn with(class: &str, camera: Camera) -> Sample {
    Sample::of(V17).property("ro.odm.build.media_performance_class", class).with_cameras(&[camera])
}

#[test]
fn each_class_has_its_megapixels() {
    for (rule, class, facing, width) in [
        ("class-rear-camera", "30", Back, 12_000),
        ("class-front-camera", "30", Front, 4000),
        ("class-front-camera", "31", Front, 5000),
        ("class-front-camera", "33", Front, 5000),
    ] {
        let sized = |width| Camera {
            resolution: Some(Size { width, height: 1000 }),
            ..camera("0", facing)
        };
        let samples = [
            with(class, sized(width)),
            with(class, sized(width - 1)),
            with(class, camera("0", facing)),
            with("0", sized(1)),
        ];
        assert_eq!(verdicts(rule, samples), [Pass, Fail, Unknown, NotApplicable], "{rule}");
    }
}

#[test]
fn the_front_camera_may_be_limited() {
    let at = |facing, level| with("30", Camera { level, ..camera("0", facing) });
    let limited = Some(Level::Limited);
    let samples =
        [at(Back, Some(Level::Full)), at(Back, limited), at(Front, limited), at(Back, None)];
    assert_eq!(verdicts("class-camera-level", samples), [Pass, Fail, Pass, Unknown]);
}

#[test]
fn timestamps_are_real_time() {
    let stamped =
        |realtime_timestamps| with("31", Camera { realtime_timestamps, ..camera("0", Front) });
    let samples = [Some(true), Some(false), None].map(stamped);
    assert_eq!(verdicts("class-camera-timestamps", samples), [Pass, Fail, Unknown]);
}

#[test]
fn newer_and_lower_classes_warn_of_their_pixels() {
    let sized = |class, facing, width| {
        with(
            class,
            Camera { resolution: Some(Size { width, height: 1000 }), ..camera("0", facing) },
        )
    };
    let samples = [("34", 6000), ("34", 5999), ("35", 4999), ("37", 7989), ("20", 1)];
    let samples = samples.map(|(class, width)| sized(class, Front, width));
    assert_eq!(verdicts("class-front-camera", samples), [Pass, Warn, Fail, Warn, NotApplicable]);
    let samples =
        [("10", 5000), ("20", 4999), ("1", 1)].map(|(class, width)| sized(class, Back, width));
    assert_eq!(verdicts("class-rear-camera", samples), [Pass, Warn, NotApplicable]);
}

#[test]
fn only_class_31_fails_a_limited_front_camera() {
    let limited = |class| with(class, Camera { level: Some(Level::Limited), ..camera("1", Front) });
    assert_eq!(
        verdicts("class-camera-level", ["31", "34", "20"].map(limited)),
        [Fail, Warn, NotApplicable]
    );
}

#[test]
fn each_capability_starts_at_its_class() {
    for (rule, class, before, name) in [
        ("class-camera-raw", "31", "30", "RAW"),
        ("class-camera-use-cases", "33", "31", "STREAM_USE_CASE"),
        ("class-camera-ten-bit", "34", "33", TEN_BIT),
    ] {
        let able = |class, name: &str| {
            with(class, Camera { capabilities: Some(vec![name.into()]), ..camera("0", Back) })
        };
        let samples = [
            able(class, name),
            able(class, "OTHER"),
            able(before, "OTHER"),
            with(class, camera("0", Back)),
        ];
        assert_eq!(verdicts(rule, samples), [Pass, Fail, NotApplicable, Unknown], "{rule}");
    }
    let features =
        ["hardware.camera.concurrent", ""].map(|it| Sample::of(V13).in_class(33).declaring(it));
    assert_eq!(verdicts("class-camera-concurrent", features), [Pass, Fail]);
}

#[test]
fn the_modes_come_from_the_metadata() {
    let speed = |values| format!("control.availableHighSpeedVideoConfigurations {values}");
    let steady = |values| format!("control.availableVideoStabilizationModes {values}");
    let faces = |values| format!("statistics.info.availableFaceDetectModes {values}");
    for (rule, enough, short) in [
        ("class-camera-high-speed", speed("1280 720 30 240 8"), speed("640 480 30 240 8")),
        ("class-camera-stabilization", steady("0 1 2"), steady("0 1")),
        ("class-camera-faces", faces("0 1"), faces("0")),
    ] {
        let phone = || with("34", camera("0", Back));
        let having =
            |entry| phone().with_camera_modes("0", &[entry, "control.availableSceneModes 1"], &[]);
        assert_eq!(
            verdicts(rule, [having(&enough), having(&short), phone()]),
            [Pass, Fail, Unknown],
            "{rule}"
        );
    }
}
