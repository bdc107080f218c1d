// SPDX-License-Identifier: Apache-2.0

//! The primary cameras of a device that declares a performance class (CDD 2.2.7.2).

use super::ten_bit::TEN_BIT;
use super::{Public, has_capability, modes_of, untold};
use crate::facts::cameras::{Camera, Facing, Level};
use crate::rules::class::{DROP_CLASS, by_class, from_class, no_figure};
use crate::rules::demands::{failing, features_declared};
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
        check: |device| by_class(device, |class| megapixels(device, class, Facing::Back)),
        ..Rule::BASE
    },
    Rule {
        name: "class-front-camera",
        title: "The primary front camera has the pixels of the performance class",
        cites: &[cite(V11..=LATEST, &["7.5/H-1-2"])],
        partial: true,
        cts: CTS,
        fix: "Give the lowest id to the main front camera, or declare a lower performance class.",
        check: |device| by_class(device, |class| megapixels(device, class, Facing::Front)),
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-level",
        title: "The primary cameras have the hardware level of the performance class",
        cites: &[cite(V11..=LATEST, &["7.5/H-1-3"])],
        partial: true,
        cts: CTS,
        fix: "Raise android.info.supportedHardwareLevel, or declare no performance class.",
        check: level,
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-timestamps",
        title: "The primary cameras stamp frames with the sensors' clock",
        cites: &[cite(V11..=LATEST, &["7.5/H-1-4"])],
        partial: true,
        cts: CTS,
        fix: "Stamp frames with CLOCK_BOOTTIME and report the REALTIME source, or declare no \
              performance class.",
        check: |device| {
            primaries(device, 30, BOTH, "the timestamp source REALTIME", |camera| {
                camera.realtime_timestamps.ok_or_else(|| untold(camera))
            })
        },
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-raw",
        title: "From class 31, the primary rear camera gives RAW images",
        cites: &[cite(V12..=LATEST, &["7.5/H-1-8"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| primaries(device, 31, REAR, "RAW", |camera| has_capability(camera, "RAW")),
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-high-speed",
        title: "From class 33, the primary rear camera records HD at 240 fps",
        cites: &[cite(V13..=LATEST, &["7.5/H-1-9"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| {
            primaries(device, 33, REAR, "720p or 1080p at 240 fps", |camera| {
                Ok(modes_of(device, camera)?.high_speed_fps >= 240)
            })
        },
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-concurrent",
        title: "From class 33, two cameras can stream at once",
        cites: &[cite(V13..=LATEST, &["7.5/H-1-11"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| {
            from_class(device, 33, || {
                features_declared(device, &["android.hardware.camera.concurrent"])
            })
        },
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-stabilization",
        title: "From class 33, the primary rear camera stabilizes its preview",
        cites: &[cite(V13..=LATEST, &["7.5/H-1-12"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| {
            primaries(device, 33, REAR, "PREVIEW_STABILIZATION", |camera| {
                Ok(modes_of(device, camera)?.stabilization.contains(&PREVIEW_STABILIZATION))
            })
        },
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-use-cases",
        title: "From class 33, the primary cameras take a stream's use case",
        cites: &[cite(V13..=LATEST, &["7.5/H-1-14"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| {
            primaries(device, 33, BOTH, "STREAM_USE_CASE", |camera| {
                has_capability(camera, "STREAM_USE_CASE")
            })
        },
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-ten-bit",
        title: "From class 34, the primary cameras give 10-bit output",
        cites: &[cite(V14..=LATEST, &["7.5/H-1-16"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| {
            primaries(device, 34, BOTH, TEN_BIT, |camera| has_capability(camera, TEN_BIT))
        },
        ..Rule::BASE
    },
    Rule {
        name: "class-camera-faces",
        title: "From class 34, the primary cameras detect faces and expose for them",
        cites: &[cite(V14..=LATEST, &["7.5/H-1-17"])],
        partial: true,
        cts: CTS,
        fix: DROP_CLASS,
        check: |device| {
            primaries(device, 34, BOTH, "face detection and FACE_PRIORITY", |camera| {
                let modes = modes_of(device, camera)?;
                Ok(modes.scenes.contains(&FACE_PRIORITY)
                    && modes.face_detection.iter().any(|mode| *mode > 0))
            })
        },
        ..Rule::BASE
    },
];

const REAR: &[Facing] = &[Facing::Back];
const BOTH: &[Facing] = &[Facing::Back, Facing::Front];
const PREVIEW_STABILIZATION: u64 = 2;
const FACE_PRIORITY: u64 = 1;

fn megapixels(device: &Device, class: u32, facing: Facing) -> Check {
    let due: u64 = match (facing, class) {
        (Facing::Back, 10 | 20) => 5_000_000,
        (_, ..30) => return Err(no_figure(class)),
        (Facing::Back, _) => 12_000_000,
        (_, 30) => 4_000_000,
        (_, 31..=33) => 5_000_000,
        (_, 37) => 7_990_000,
        _ => 6_000_000,
    };
    let expected = format!("at least {} megapixels", due as f64 / 1e6);
    let Some(camera) = Public::of(device)?.first_facing(facing)? else {
        return Ok(must(false, "no camera faces that way", expected));
    };
    let size = camera.resolution.ok_or_else(|| untold(camera))?;
    let may_pass = due == 6_000_000 && size.pixels() >= 5_000_000;
    Ok(must(size.pixels() >= due, format!("camera {} has {size}", camera.id), expected)
        .warn_if(may_pass, "some versions of CTS take 5 megapixels"))
}

/// In front, class 30 takes LIMITED and class 31 wants FULL. After that the definition takes
/// LIMITED again, and CTS's table does not.
fn level(device: &Device) -> Check {
    let class = device.performance_class()?;
    let reach = |front: Level, expected: &str| {
        primaries(device, 30, BOTH, expected, |camera| {
            let due = if camera.facing == Some(Facing::Back) { Level::Full } else { front };
            Ok(camera.level.ok_or_else(|| untold(camera))? >= due)
        })
    };
    let lenient = reach(Level::Limited, "FULL at the back and LIMITED at the front, or better")?;
    if class == 30 || lenient.verdict != crate::Verdict::Pass {
        return Ok(lenient);
    }
    let strict = reach(Level::Full, "FULL on both sides, or better")?;
    Ok(match strict.verdict {
        crate::Verdict::Fail if class > 31 => {
            strict.warn_if(true, "the definition takes LIMITED").by(Cts)
        }
        _ => strict,
    })
}

/// From the class `first`, `holds` must be true of the primary camera on each of `sides`. A side
/// without one is left to the rule on its pixels.
fn primaries(
    device: &Device,
    first: u32,
    sides: &[Facing],
    expected: &str,
    holds: impl Fn(&Camera) -> Result<bool, Stop>,
) -> Check {
    from_class(device, first, || {
        let public = Public::some(device)?;
        let mut cameras = Vec::new();
        for side in sides {
            cameras.extend(public.first_facing(*side)?);
        }
        only_if(!cameras.is_empty(), "there is no such built-in camera")?;
        let lacking = failing(cameras.clone(), |camera| holds(camera))?;
        let ids = |cameras: &[&Camera]| list(cameras.iter().map(|camera| &camera.id));
        let observed = match lacking.is_empty() {
            true => format!("met by camera {}", ids(&cameras)),
            false => format!("not met by camera {}", ids(&lacking)),
        };
        Ok(must(lacking.is_empty(), observed, expected))
    })
}

#[cfg(test)]
mod tests;
