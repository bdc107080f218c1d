// SPDX-License-Identifier: Apache-2.0

//! The primary cameras of a device that declares a performance class (CDD 2.2.7.2).

use super::{Public, untold};
use crate::facts::cameras::{Camera, Facing, Level};
use crate::rules::demands::failing;
use crate::rules::prelude::*;

const CTS: &str = "android.hardware.camera2.cts.ExtendedCameraCharacteristicsTest";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "class-rear-camera",
        title: "The primary rear camera has the pixels of the performance class",
        cites: &[cite(V11..=LATEST, &["7.5/H-1-1"])],
        partial: true,
        cts: CTS,
        fix: "Give the lowest id to the main rear camera, or declare no performance class.",
        check: |device| megapixels(device, Facing::Back),
        ..Rule::BASE
    },
    Rule {
        name: "class-front-camera",
        title: "The primary front camera has the pixels of the performance class",
        cites: &[cite(V11..=LATEST, &["7.5/H-1-2"])],
        partial: true,
        cts: CTS,
        fix: "Give the lowest id to the main front camera, or declare a lower performance class.",
        check: |device| megapixels(device, Facing::Front),
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-level",
        title: "The primary cameras have the hardware level of the performance class",
        cites: &[cite(V11..=LATEST, &["7.5/H-1-3"])],
        partial: true,
        cts: CTS,
        fix: "Raise android.info.supportedHardwareLevel, or declare no performance class.",
        check: |device| {
            primaries(device, "FULL at the back and LIMITED at the front, or better", |camera| {
                let due =
                    if camera.facing == Some(Facing::Back) { Level::Full } else { Level::Limited };
                camera.level.map(|level| level >= due)
            })
        },
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-timestamps",
        title: "The primary cameras stamp frames with the sensors' clock",
        cites: &[cite(V11..=LATEST, &["7.5/H-1-4"])],
        partial: false,
        cts: CTS,
        fix: "Stamp frames with CLOCK_BOOTTIME and report the REALTIME source, or declare no \
              performance class.",
        check: |device| {
            primaries(device, "the timestamp source REALTIME", |camera| camera.realtime_timestamps)
        },
        ..Rule::BASE
    },
];

fn megapixels(device: &Device, facing: Facing) -> Check {
    let due: u64 = match (facing, device.performance_class()?) {
        (Facing::Back, _) => 12,
        (_, ..=30) => 4,
        _ => 5,
    };
    let expected = format!("at least {due} megapixels");
    let Some(camera) = Public::of(device)?.first_facing(facing)? else {
        return Ok(must(false, "no camera faces that way", expected));
    };
    let size = camera.resolution.ok_or_else(|| untold(camera))?;
    Ok(must(size.pixels() >= due * 1_000_000, format!("camera {} has {size}", camera.id), expected))
}

fn primaries(device: &Device, expected: &str, holds: fn(&Camera) -> Option<bool>) -> Check {
    device.performance_class()?;
    let public = Public::some(device)?;
    let cameras = [public.first_facing(Facing::Back)?, public.first_facing(Facing::Front)?];
    let cameras: Vec<_> = cameras.into_iter().flatten().collect();
    only_if(!cameras.is_empty(), "there is no built-in camera")?;
    let lacking = failing(cameras, |camera| holds(camera).ok_or_else(|| untold(camera)))?;
    let ids = list(lacking.iter().map(|camera| &camera.id));
    let observed =
        if lacking.is_empty() { "met".into() } else { format!("not met by camera {ids}") };
    Ok(must(lacking.is_empty(), observed, expected))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::cameras::Facing::{Back, Front};
    use crate::facts::cameras::Size;
    use crate::rules::camera::camera;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    fn with(class: &str, camera: Camera) -> Sample {
        Sample::of(V12)
            .property("ro.odm.build.media_performance_class", class)
            .with_cameras(&[camera])
    }

    #[test]
    fn each_class_has_its_megapixels() {
        for (rule, class, facing, width) in [
            ("class-rear-camera", "30", Back, 12_000),
            ("class-front-camera", "30", Front, 4000),
            ("class-front-camera", "31", Front, 5000),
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
}
