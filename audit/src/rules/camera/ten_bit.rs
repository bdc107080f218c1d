// SPDX-License-Identifier: Apache-2.0

//! Cameras with 10-bit output (CDD 7.5).

use super::{Public, has_capability, modes_of};
use crate::facts::cameras::{Camera, Facing};
use crate::rules::demands::failing;
use crate::rules::prelude::*;

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "ten-bit-camera-hlg",
        title: "A camera with 10-bit output has HLG",
        cites: &[cite(V13..=V13, &["7.5/C-2-1"]).unverified(), cite(V14..=LATEST, &["7.5/C-2-1"])],
        partial: false,
        cts: "",
        fix: "Add HLG10 to android.request.availableDynamicRangeProfilesMap.",
        check: hlg,
        ..Rule::BASE
    },
    Rule {
        name: "ten-bit-primary-camera",
        title: "If any camera has 10-bit output, a primary one does",
        cites: &[cite(V13..=V13, &["7.5/C-2-2"]).unverified(), cite(V14..=LATEST, &["7.5/C-2-2"])],
        partial: true,
        cts: "",
        fix: "Offer DYNAMIC_RANGE_TEN_BIT on the first rear or front camera, or on none.",
        check: primary,
        ..Rule::BASE
    },
    Rule {
        name: "ten-bit-logical-camera",
        title: "The cameras behind a logical one have its HDR profiles",
        cites: &[cite(V13..=V13, &["7.5/C-2-3"]).unverified(), cite(V14..=LATEST, &["7.5/C-2-3"])],
        partial: true,
        cts: "",
        fix: "List the same dynamic range profiles on a logical camera and on its physical ones.",
        check: logical,
        ..Rule::BASE
    },
];

pub(super) const TEN_BIT: &str = "DYNAMIC_RANGE_TEN_BIT";
const HLG10: u64 = 2;

/// The cameras with 10-bit output; not applicable without one.
fn ten_bit<'a>(public: &Public<'a>) -> Result<Vec<&'a Camera>, Stop> {
    let first = public.find(|camera| camera.has_capability(TEN_BIT))?;
    only_if(first.is_some(), "no camera has 10-bit output")?;
    Ok(public
        .cameras
        .iter()
        .copied()
        .filter(|it| it.has_capability(TEN_BIT) == Some(true))
        .collect())
}

/// Judges `cameras`, where a fault of one that apps may not see is short of proof.
fn each(
    public: &Public,
    cameras: &[&Camera],
    holds: impl Fn(&Camera) -> Result<bool, Stop>,
    expected: &str,
) -> Check {
    let lacking = failing(cameras, |camera| holds(camera))?;
    if lacking.is_empty() {
        // A list that is cut off may go on with another.
        public.find(|_| Some(false))?;
        return Ok(pass(
            format!("met by camera {}", list(cameras.iter().map(|it| &it.id))),
            expected,
        ));
    }
    let observed = format!("not met by camera {}", list(lacking.iter().map(|camera| &camera.id)));
    let is_hidden = !lacking.iter().any(|camera| public.is_primary(camera));
    Ok(must(false, observed, expected).warn_if(is_hidden, "it may be hidden from apps"))
}

fn hlg(device: &Device) -> Check {
    let public = Public::some(device)?;
    let has_hlg = |camera: &Camera| Ok(modes_of(device, camera)?.hdr_profiles & HLG10 != 0);
    each(&public, &ten_bit(&public)?, has_hlg, "the profile HLG10")
}

fn primary(device: &Device) -> Check {
    let public = Public::some(device)?;
    let built_in = ten_bit(&public)?.into_iter().filter(|it| it.facing != Some(Facing::External));
    let ids = list(built_in.map(|camera| &camera.id));
    only_if(!ids.is_empty(), "no built-in camera has 10-bit output")?;
    let primaries = [public.first_facing(Facing::Back)?, public.first_facing(Facing::Front)?];
    let able = failing(primaries.into_iter().flatten(), |it| Ok(!has_capability(it, TEN_BIT)?))?;
    let observed = format!("10-bit output on camera {ids}");
    Ok(must(!able.is_empty(), observed, "10-bit output on the first rear or front camera")
        .warn_if(true, "the others may be hidden from apps"))
}

fn logical(device: &Device) -> Check {
    let public = Public::some(device)?;
    let mut cameras = ten_bit(&public)?;
    cameras.retain(|camera| camera.has_capability("LOGICAL_MULTI_CAMERA") == Some(true));
    only_if(!cameras.is_empty(), "no logical camera has 10-bit output")?;
    let all = device.fact(&device.facts.camera_modes)?;
    let agrees = |camera: &Camera| {
        let own = modes_of(device, camera)?.hdr_profiles;
        let parts: Vec<_> =
            all.parts_of(&camera.id).filter(|it| it.is_backward_compatible).collect();
        if parts.is_empty() {
            return Err(unknown(format!("the input shows no camera behind camera {}", camera.id)));
        }
        Ok(parts.iter().all(|part| part.hdr_profiles & own == own))
    };
    each(&public, &cameras, agrees, "each HDR profile of a logical camera on its physical ones")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::rules::camera::camera;
    use crate::rules::samples::verdicts;
    use crate::rules::samples::words;
    use crate::testing::Sample;

    fn able(id: &str, facing: Facing, names: &str) -> Camera {
        Camera { capabilities: Some(words(names)), ..camera(id, facing) }
    }

    fn profile(bit: u32) -> String {
        format!("request.availableDynamicRangeProfilesMap {bit} 0 0")
    }

    #[test]
    fn ten_bits_come_with_hlg() {
        let with =
            |release, names| Sample::of(release).with_cameras(&[able("0", Facing::Back, names)]);
        let listing =
            |release, bit| with(release, TEN_BIT).with_camera_modes("0", &[&profile(bit)], &[]);
        let samples = [
            listing(V14, 2),
            listing(V14, 4),
            listing(V13, 4),
            with(V14, TEN_BIT),
            with(V14, "RAW"),
        ];
        assert_eq!(
            verdicts("ten-bit-camera-hlg", samples),
            [Pass, Fail, Warn, Unknown, NotApplicable]
        );
    }

    #[test]
    fn either_primary_camera_will_do() {
        let with = |facing| {
            Sample::of(V14)
                .with_cameras(&[able("0", Facing::Back, "RAW"), able("1", facing, TEN_BIT)])
        };
        let samples = [Facing::Front, Facing::Back, Facing::External].map(with);
        assert_eq!(verdicts("ten-bit-primary-camera", samples), [Pass, Warn, NotApplicable]);
    }

    #[test]
    fn only_ordinary_physical_cameras_must_follow() {
        let ordinary = "request.availableCapabilities BACKWARD_COMPATIBLE";
        let hlg = profile(2);
        let behind = |parts: &[&[&str]]| {
            let logical = able("0", Facing::Back, &format!("{TEN_BIT} LOGICAL_MULTI_CAMERA"));
            Sample::of(V14).with_cameras(&[logical]).with_camera_modes("0", &[&hlg], parts)
        };
        let samples = [
            behind(&[&[ordinary, &hlg], &[]]),
            behind(&[&[ordinary, &hlg], &[ordinary]]),
            behind(&[]),
        ];
        assert_eq!(verdicts("ten-bit-logical-camera", samples), [Pass, Fail, Unknown]);
    }
}
