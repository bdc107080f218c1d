// SPDX-License-Identifier: Apache-2.0

//! Camera features against the cameras, in both directions.

use super::Public;
use crate::Verdict;
use crate::facts::cameras::{Camera, Facing, Level};
use crate::rules::demands::{declares, failing, features_declared, kernel_driver};
use crate::rules::prelude::*;

const CTS: &str = "android.app.cts.SystemFeaturesTest#testCameraFeatures";

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "camera-feature",
        title: "A camera is declared if and only if there is one",
        cites: &[cite(V4_2..=V7_1, &["7.5"]), cite(V8_0..=LATEST, &["7.5/C-1-1", ACCURACY])],
        partial: true,
        cts: CTS,
        fix: "Declare android.hardware.camera.any with any other camera feature. Without a camera, \
              remove them all; if one is fitted, find out why its HAL does not list it.",
        check: any_camera,
        ..Rule::BASE
    },
    Rule {
        name: "rear-camera-feature",
        title: "A rear camera is declared if and only if there is one",
        cites: &[cite(V4_2..=V7_1, &["7.5.1"]), cite(V8_0..=LATEST, &["7.5.1/C-1-1", ACCURACY])],
        partial: true,
        cts: CTS,
        fix: "Declare android.hardware.camera only with a camera that the HAL reports as facing \
              back. The handheld and tablet core feature files may declare it for you.",
        check: |device| in_turn(device, "rear-camera-feature"),
        ..Rule::BASE
    },
    Rule {
        name: "front-camera-feature",
        title: "A front camera is declared if and only if there is one",
        cites: &[cite(V4_2..=V7_1, &["7.5.2"]), cite(V8_0..=LATEST, &["7.5.2/C-1-1", ACCURACY])],
        partial: true,
        cts: CTS,
        fix: "Install android.hardware.camera.front.xml if and only if a camera faces the user.",
        check: |device| in_turn(device, "front-camera-feature"),
        ..Rule::BASE
    },
    Rule {
        name: "camera-flash-feature",
        title: "A flash is declared if and only if a camera has one",
        cites: &[
            cite(V4_2..=V7_1, &["7.5.1", "7"]),
            cite(V8_0..=LATEST, &["7.5.4/C-0-8", "7/C-0-7"]),
        ],
        partial: true,
        cts: CTS,
        fix: "Make android.hardware.camera.flash agree with android.flash.info.available.",
        check: |device| in_turn(device, "camera-flash-feature"),
        ..Rule::BASE
    },
    Rule {
        name: "camera-autofocus-feature",
        title: "Autofocus is declared if and only if a camera has it",
        cites: &[
            cite(V4_2..=V7_1, &["7.5.1", "7"]),
            cite(V8_0..=LATEST, &["7.5.4/C-0-8", "7/C-0-7"]),
        ],
        partial: true,
        cts: CTS,
        fix: "Make android.hardware.camera.autofocus agree with the lenses. A fixed lens has a \
              minimum focus distance of 0.",
        check: |device| in_turn(device, "camera-autofocus-feature"),
        ..Rule::BASE
    },
    Rule {
        name: "camera-level-feature",
        title: "The full level is declared if and only if a camera reaches it",
        cites: &[cite(V5_0..=V7_1, &["7.5.4"]), cite(V8_0..=LATEST, &["7.5.4/C-0-7"])],
        partial: true,
        cts: CTS,
        fix: "Declare android.hardware.camera.level.full if and only if a camera is FULL or LEVEL_3.",
        check: |device| in_turn(device, "camera-level-feature"),
        ..Rule::BASE
    },
    Rule {
        name: "camera-capability-features",
        title: "RAW and manual control are declared if and only if a camera has them",
        cites: &[cite(V5_0..=V7_1, &["7.5.4"]), cite(V8_0..=LATEST, &["7.5.4/C-0-8"])],
        partial: true,
        cts: CTS,
        fix: "Make the android.hardware.camera.capability features agree with \
              android.request.availableCapabilities.",
        check: |device| in_turn(device, "camera-capability-features"),
        ..Rule::BASE
    },
    Rule {
        name: "camera-ar-feature",
        title: "Augmented reality is declared only with a camera that tracks motion",
        cites: &[cite(V9..=LATEST, &["7.5.4/C-0-8"])],
        partial: true,
        cts: CTS,
        fix: "Give a camera the MOTION_TRACKING capability, or drop android.hardware.camera.ar.",
        check: |device| in_turn(device, "camera-ar-feature"),
        ..Rule::BASE
    },
    Rule {
        name: "tv-external-camera",
        title: "A television with a USB host port takes a USB camera",
        cites: &[cite(V9..=LATEST, &["7.5.3/T-1-1"])],
        partial: true,
        cts: "",
        fix: "Add the external camera provider, and install android.hardware.camera.external.xml.",
        check: |device| {
            device.only_with("android.hardware.usb.host")?;
            Ok(features_declared(device, &[EXTERNAL])?.warn_if(true, "CTS does not ask for it"))
        },
        ..Rule::BASE
    },
    Rule {
        name: "usb-video-driver",
        title: "A device that takes external cameras has the USB video driver",
        cites: &[cite(V5_0..=V7_1, &["7.5.3"]), cite(V8_0..=LATEST, &["7.5.3/C-1-2"])],
        partial: true,
        cts: "",
        fix: "Enable CONFIG_USB_VIDEO_CLASS.",
        check: |device| {
            device.only_with(EXTERNAL)?;
            device.only_with("android.hardware.usb.host")?;
            kernel_driver(device, &["USB_VIDEO_CLASS"])
        },
        ..Rule::BASE
    },
    Rule {
        name: "external-camera-feature",
        title: "An attached external camera is declared",
        cites: &[cite(V9..=LATEST, &["7.5.3/C-1-1"])],
        partial: true,
        cts: CTS,
        fix: "Install android.hardware.camera.external.xml, or remove the external camera provider.",
        check: |device| in_turn(device, "external-camera-feature"),
        ..Rule::BASE
    },
];

type NamedCheck = (&'static str, fn(&Device) -> Check);

/// The rules that compare a feature with the cameras, the most basic first.
const IN_TURN: [NamedCheck; 9] = [
    ("camera-feature", any_camera),
    ("rear-camera-feature", |device| facing(device, Facing::Back, REAR)),
    ("front-camera-feature", |device| facing(device, Facing::Front, FRONT)),
    ("external-camera-feature", |device| {
        let attached = Public::some(device)?.first_facing(Facing::External)?;
        only_if(attached.is_some(), "no external camera is attached")?;
        features_declared(device, &[EXTERNAL])
    }),
    ("camera-flash-feature", |device| rear_trait(device, (FLASH, |camera| camera.flash))),
    ("camera-autofocus-feature", |device| rear_trait(device, (AUTOFOCUS, has_autofocus))),
    ("camera-level-feature", |device| {
        traits(device, &[(FULL, |camera| camera.level.map(|level| level >= Level::Full))])
    }),
    ("camera-capability-features", |device| traits(device, CAPABILITIES)),
    ("camera-ar-feature", |device| {
        device.only_with(AR)?;
        traits(device, &[(AR, |camera| camera.has_capability("MOTION_TRACKING"))])
    }),
];

/// The features come from a few files, and CTS has one test for them all. So the first rule that
/// they break fails, and the later ones warn.
fn in_turn(device: &Device, name: &str) -> Check {
    let turn = IN_TURN.iter().position(|(it, _)| *it == name).unwrap_or(0);
    let outcome = IN_TURN[turn].1(device)?;
    let aside = Device::new(device.facts, device.release, device.kind);
    let fails = |(name, check): &&NamedCheck| {
        RULES.iter().any(|rule| rule.name == *name && rule.binds(device.release, device.kind))
            && check(&aside).is_ok_and(|outcome| outcome.verdict == Verdict::Fail)
    };
    let first = (outcome.verdict == Verdict::Fail).then(|| IN_TURN[..turn].iter().find(fails));
    Ok(match first.flatten() {
        Some((first, _)) => outcome.warn_if(true, &format!("see {first}")),
        None => outcome,
    })
}

/// AOSP's external camera HAL lists the mode AUTO for every USB camera.
fn has_autofocus(camera: &Camera) -> Option<bool> {
    if camera.facing == Some(Facing::External) { Some(false) } else { camera.autofocus }
}

/// What a feature without its camera breaks.
const ACCURACY: &str = "7/C-0-7";
/// What a camera without its feature breaks.
const DUE_FEATURE: &[&str] = &["7.5/C-1-1", "7.5.1/C-1-1", "7.5.2/C-1-1"];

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
        .citing(DUE_FEATURE)
        .warn_if(device.release < V5_0, "the definition names this feature only from 5.0"))
}

fn without_camera(device: &Device, expected: String) -> Check {
    let names = [REAR, FRONT, FLASH, AUTOFOCUS, FULL, AR].into_iter();
    let names = names.chain(CAPABILITIES.iter().map(|(name, _)| *name)).chain([ANY, EXTERNAL]);
    let declared = failing(names, |name| Ok(!declares(device, name)?))?;
    only_if(!declared.is_empty(), "no camera is declared or listed")?;
    let is_unplugged = declared == [ANY, EXTERNAL];
    Ok(must(false, format!("no camera is listed, yet it declares {}", list(declared)), expected)
        .citing(&[ACCURACY])
        .warn_if(is_unplugged, "right while none is plugged in, but CTS needs one"))
}

fn facing(device: &Device, facing: Facing, feature: &str) -> Check {
    let public = Public::some(device)?;
    let side = if facing == Facing::Back { "back" } else { "front" };
    let expected = format!("{feature} if and only if a camera faces {side}");
    Ok(match (public.first_facing(facing)?, device.has(feature)?) {
        (Some(camera), true) => pass(format!("camera {} faces {side}", camera.id), expected),
        (None, false) => return Err(not_applicable(format!("no camera faces {side}"))),
        (Some(camera), false) => {
            let is_excused = facing == Facing::Front && device.has(EXTERNAL)?;
            // Before the external camera HAL, makers listed a USB camera as a front one.
            let may_be_usb = camera.level.is_none_or(|level| level <= Level::External);
            only_if(!(is_excused && may_be_usb && device.release < V9), "it may be a USB camera")?;
            must(false, format!("camera {} faces {side}, undeclared", camera.id), expected)
                .citing(DUE_FEATURE)
                .warn_if(is_excused, "CTS lets camera.external stand in")
        }
        (None, true) => {
            let usb = public.cameras.iter().any(|camera| camera.facing == Some(Facing::External));
            let seen = list(public.cameras.iter().map(|camera| describe_facing(camera)));
            must(false, format!("declared, but {seen}"), expected)
                .citing(&[ACCURACY])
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

/// Flash and autofocus, which one feature file declares together with the rear camera.
fn rear_trait(device: &Device, (feature, has): Trait) -> Check {
    let outcome = traits(device, &[(feature, has)])?;
    let public = Public::some(device)?;
    if device.has(feature)? {
        return Ok(outcome);
    }
    let on_rear = public.find(|camera| Some(camera.facing? == Facing::Back && has(camera)?));
    let is_excused = device.release < V8_0 && !matches!(on_rear, Ok(Some(_)));
    Ok(outcome.warn_if(is_excused, "older CTS looks only at the rear camera"))
}

#[cfg(test)]
mod tests;
