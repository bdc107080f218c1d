// SPDX-License-Identifier: Apache-2.0

//! What each camera delivers: resolution, orientation and formats.

use super::{Public, untold};
use crate::facts::cameras::{Camera, Facing, Level};
use crate::rules::demands::{declares, failing};
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "rear-camera-resolution",
        title: "A rear camera has 2 megapixels",
        cites: &[cite(V4_2..=V7_1, &["7.5.1"]), cite(V8_0..=LATEST, &["7.5.1/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Fit a larger sensor, or have the HAL report the sensor's whole size.",
        // 1600 x 1200 is what sensor makers sell as 2 megapixels.
        check: |device| resolution(device, Facing::Back, 1600 * 1200, "2 megapixels (1600x1200)"),
        ..Rule::BASE
    },
    Rule {
        name: "front-camera-resolution",
        title: "A front camera has VGA resolution",
        cites: &[cite(V4_2..=V7_1, &["7.5.2"]), cite(V8_0..=LATEST, &["7.5.2/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Fit a larger sensor, or have the HAL report the sensor's whole size.",
        check: |device| resolution(device, Facing::Front, 640 * 480, "640x480"),
        ..Rule::BASE
    },
    Rule {
        name: "camera-orientation",
        title: "The primary cameras are mounted at right angles, and parallel to each other",
        cites: &[
            cite(V4_2..=V4_4, &["7.5.4"]),
            cite(V5_0..=V7_1, &["7.5.5"]),
            cite(V8_0..=LATEST, &["7.5.5/C-1-1"]),
        ],
        partial: true,
        cts: "",
        fix: "Report android.sensor.orientation as 90 or 270 where the screen is naturally \
              upright, and as 0 or 180 where it is wide, and mount the sensors so.",
        check: orientation,
        ..Rule::BASE
    },
    Rule {
        name: "camera-output-formats",
        title: "Every ordinary camera delivers YUV and JPEG",
        cites: &[cite(V5_0..=V7_1, &["7.5.4"]), cite(V8_0..=LATEST, &["7.5.4/C-0-4"])],
        partial: true,
        cts: "android.hardware.camera2.cts.ExtendedCameraCharacteristicsTest",
        fix: "Add YCbCr_420_888 and BLOB outputs to android.scaler.availableStreamConfigurations.",
        check: output_formats,
        ..Rule::BASE
    },
    Rule {
        name: "camera-preview-formats",
        title: "A HAL 1 camera previews in NV21 and YV12",
        // The camera service prints these parameters only in Android 7.
        cites: &[cite(V7_0..=V7_1, &["7.5.4"])],
        partial: true,
        cts: "android.hardware.cts.CameraTest#testParameters",
        fix: "List yuv420sp and yuv420p in the HAL's preview-format-values.",
        check: preview_formats,
        ..Rule::BASE
    },
];

/// Depth and macro cameras are often tiny, and hidden from apps, so the best on a side counts.
fn resolution(device: &Device, facing: Facing, pixels: u64, expected: &str) -> Check {
    let public = Public::some(device)?;
    let first = public.first_facing(facing)?.ok_or(not_applicable("no camera faces that way"))?;
    let enough = public.find(|camera| match camera.facing? == facing {
        true => camera.resolution.map(|size| size.pixels() >= pixels),
        false => Some(false),
    })?;
    let shown = enough.unwrap_or(first);
    let size = shown.resolution.ok_or_else(|| untold(shown))?;
    let observed = format!("camera {} has {size}", shown.id);
    Ok(must(enough.is_some(), observed, format!("at least {expected}")))
}

fn orientation(device: &Device) -> Check {
    let public = Public::some(device)?;
    let mut angles = Vec::new();
    for facing in [Facing::Back, Facing::Front] {
        if let Some(camera) = public.first_facing(facing)? {
            angles.push((&camera.id, camera.orientation.ok_or_else(|| untold(camera))?));
        }
    }
    only_if(!angles.is_empty(), "there is no built-in camera")?;
    let observed = list(angles.iter().map(|(id, angle)| format!("camera {id} at {angle} degrees")));
    let expected = "right angles, with the long sides of the sensors parallel";
    let is_exempt = (device.release >= V13 && folds(device))
        || (device.release >= V14 && matches!(device.kind, Automotive | Television));
    let is_square = angles.iter().all(|(_, angle)| matches!(angle, 0 | 90 | 180 | 270));
    let is_parallel = !matches!(angles[..], [(_, back), (_, front)] if back % 180 != front % 180);
    only_if(!(is_square && is_exempt), "a device that folds or cannot be turned is exempt")?;
    Ok(must(is_square && is_parallel, observed, expected)
        .warn_if(is_square, "right only if they serve screens of different shapes"))
}

fn folds(device: &Device) -> bool {
    device.facts.display.value().is_some_and(|display| display.has_other_panel)
        || declares(device, "android.hardware.sensor.hinge_angle") == Ok(true)
}

const HAL_PIXEL_FORMAT_BLOB: u32 = 33;
const HAL_PIXEL_FORMAT_YCBCR_420_888: u32 = 35;

fn output_formats(device: &Device) -> Check {
    // The framework supplies both formats for a HAL 1 camera, and a depth camera needs neither.
    let is_bound = |camera: &&Camera| {
        camera.level != Some(Level::Legacy)
            && camera.has_capability("BACKWARD_COMPATIBLE") != Some(false)
    };
    every_camera(device, is_bound, "YUV_420_888 and JPEG outputs", |camera| {
        camera.capabilities.as_ref()?;
        let formats = camera.output_formats.as_ref()?;
        let due = [HAL_PIXEL_FORMAT_BLOB, HAL_PIXEL_FORMAT_YCBCR_420_888];
        Some(due.iter().all(|format| formats.contains(format)))
    })
}

fn preview_formats(device: &Device) -> Check {
    let is_bound = |camera: &&Camera| camera.level.is_none_or(|level| level == Level::Legacy);
    every_camera(device, is_bound, "yuv420sp and yuv420p previews", |camera| {
        let formats = camera.preview_formats.as_ref()?;
        Some(["yuv420sp", "yuv420p"].iter().all(|due| formats.iter().any(|format| format == due)))
    })
}

fn every_camera(
    device: &Device,
    is_bound: impl Fn(&&Camera) -> bool,
    expected: &str,
    holds: impl Fn(&Camera) -> Option<bool>,
) -> Check {
    let public = Public::some(device)?;
    let bound: Vec<_> = public.cameras.iter().copied().filter(is_bound).collect();
    let lacking = failing(&bound, |camera| holds(camera).ok_or_else(|| untold(camera)))?;
    if !lacking.is_empty() {
        let observed = format!("not on camera {}", list(lacking.iter().map(|camera| &camera.id)));
        let is_hidden = !lacking.iter().any(|camera| public.is_primary(camera));
        return Ok(must(false, observed, expected).warn_if(is_hidden, "it may be hidden from apps"));
    }
    public.find(|_| Some(false))?;
    only_if(!bound.is_empty(), "no camera is of the kind that this binds")?;
    Ok(pass("on every camera", expected))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::facts::cameras::Facing::{Back, Front};
    use crate::facts::cameras::Size;
    use crate::rules::camera::camera;
    use crate::rules::samples::{verdicts, words};
    use crate::testing::Sample;

    fn with(cameras: &[Camera]) -> Sample {
        Sample::of(V7_1).with_cameras(cameras)
    }

    #[test]
    fn later_releases_exempt_foldables_and_cars_from_the_mounting() {
        let turned =
            |id, facing, degrees| Camera { orientation: Some(degrees), ..camera(id, facing) };
        let cameras = [turned("0", Facing::Back, 90), turned("1", Facing::Front, 0)];
        let crossed = |release| Sample::of(release).with_cameras(&cameras);
        let folding = |release| crossed(release).declaring("hardware.sensor.hinge_angle");
        let samples = [crossed(V14), folding(V12), folding(V13), crossed(V14).kind(Automotive)];
        assert_eq!(
            verdicts("camera-orientation", samples),
            [Warn, Warn, NotApplicable, NotApplicable]
        );
    }

    #[test]
    fn the_best_camera_on_a_side_has_enough_pixels() {
        for (rule, facing, width, height) in [
            ("rear-camera-resolution", Back, 1600, 1200),
            ("front-camera-resolution", Front, 640, 480),
        ] {
            let sized =
                |width| Camera { resolution: Some(Size { width, height }), ..camera("0", facing) };
            let samples = [
                with(&[sized(width)]),
                with(&[sized(width - 1)]),
                with(&[sized(1), sized(width)]),
                with(&[camera("0", facing)]),
                with(&[]),
            ];
            assert_eq!(
                verdicts(rule, samples),
                [Pass, Fail, Pass, Unknown, NotApplicable],
                "{rule}"
            );
        }
    }

    #[test]
    fn sensors_are_parallel_at_right_angles() {
        let turned = |back, front| {
            let at = |id, facing, orientation| Camera { orientation, ..camera(id, facing) };
            with(&[at("0", Back, Some(back)), at("1", Front, front)])
        };
        let samples =
            [turned(90, Some(270)), turned(90, Some(0)), turned(-1, Some(0)), turned(0, None)];
        assert_eq!(verdicts("camera-orientation", samples), [Pass, Warn, Fail, Unknown]);
    }

    #[test]
    fn formats_are_due_of_ordinary_cameras() {
        let streams = |capabilities, formats: &[u32]| {
            let (capabilities, output_formats) =
                (Some(words(capabilities)), Some(formats.to_vec()));
            with(&[Camera { capabilities, output_formats, ..camera("0", Back) }])
        };
        let samples = [
            streams("BACKWARD_COMPATIBLE", &[33, 34, 35]),
            streams("BACKWARD_COMPATIBLE", &[33, 34]),
            streams("DEPTH_OUTPUT", &[]),
            with(&[camera("0", Back)]),
        ];
        assert_eq!(
            verdicts("camera-output-formats", samples),
            [Pass, Fail, NotApplicable, Unknown]
        );
        let previews = |formats: Option<&str>| {
            with(&[Camera { preview_formats: formats.map(words), ..camera("0", Back) }])
        };
        let samples = [Some("yuv420sp yuv420p"), Some("yuv420sp"), None].map(previews);
        assert_eq!(verdicts("camera-preview-formats", samples), [Pass, Fail, Unknown]);
    }
}
