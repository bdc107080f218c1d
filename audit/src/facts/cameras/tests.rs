// SPDX-License-Identifier: Apache-2.0

//! The camera parser on both layouts.

use proptest::prelude::*;

use super::*;
use crate::facts::scan::damage::{cut, scrambled};
use crate::testing::{saved, seeded};

const PROVIDERS: &str = "\
== Service global info: ==

Number of camera devices: 3
== Camera device 0 dynamic info: ==
  Device 0 is closed, no client instance
== Camera HAL device device@1.0/legacy/0 (v1.0) static information: ==
    Has a flash unit: true
    Facing: Back
    Orientation: 90
== Camera HAL device device@3.4/legacy/0 (v3.4) static information: ==
  API2 camera characteristics:
      android.info.supportedHardwareLevel (150000): byte[1]
        [3 ]
      android.lens.info.minimumFocusDistance (90005): float[1]
        [12.50000000 ]
      android.request.availableCapabilities (c000c): byte[2]
        [BACKWARD_COMPATIBLE RAW ]
      android.scaler.availableStreamConfigurations (d000a): int32[12]
        [33 4000 3000 OUTPUT ]
        [34 4000 3000 INPUT ]
        [35 1920 1080 OUTPUT ]
      android.sensor.info.pixelArraySize (f0006): int32[2]
        [4000 3000 ]
      android.sensor.info.timestampSource (f0008): byte[1]
        [REALTIME ]
  Physical camera 4 characteristics:
      android.sensor.info.pixelArraySize (f0006): int32[2]
        [8000 6000 ]
== Camera HAL device device@1.0/legacy/1 (v1.0) static information: ==
    Facing: Front
    Orientation: 270
== Camera HAL device device@3.4/external/102 (v3.4) static information: ==
    Facing: Front
      android.lens.facing (80005): byte[1]
        [EXTERNAL ]
== Vendor tags: ==
";

const MODULE: &str = "\
Camera module name: Acme
Number of camera devices: 2

Camera 0 information:
  Facing: FRONT
  Orientation: 270
  Device version: 0x100
\tfocus-mode-values: fixed
\tpicture-size-values: 320x240,1280x960,640x480
\tpreview-format-values: yuv420sp,yuv420p
  Device 0 is closed, no client instance
Camera 1 static information:
  Facing: 255
  Orientation: -1
";

#[test]
fn a_camera_listed_under_two_hal_versions_is_one_camera() {
    let Cameras { cameras, complete } = Cameras::parse(saved(PROVIDERS)).unwrap();
    let expected = Camera {
        id: "0".into(),
        facing: Some(Facing::Back),
        orientation: Some(90),
        flash: Some(true),
        autofocus: Some(true),
        level: Some(Level::Level3),
        capabilities: Some(vec!["BACKWARD_COMPATIBLE".into(), "RAW".into()]),
        resolution: Some(Size { width: 4000, height: 3000 }),
        output_formats: Some(vec![33, 35]),
        realtime_timestamps: Some(true),
        preview_formats: None,
    };
    assert!(complete);
    assert_eq!(cameras[0], expected);
    assert_eq!(cameras[1].level, Some(Level::Legacy));
    assert_eq!((cameras[2].id.as_str(), cameras[2].facing), ("102", Some(Facing::External)));
}

#[test]
fn hal_1_parameters_describe_a_camera() {
    let cameras = Cameras::parse(saved(MODULE)).unwrap().cameras;
    assert_eq!((cameras[0].flash, cameras[0].autofocus), (Some(false), Some(false)));
    assert_eq!(cameras[0].resolution, Some(Size { width: 1280, height: 960 }));
    assert_eq!((cameras[1].facing, cameras[1].orientation), (Some(Facing::Invalid), Some(-1)));
}

#[test]
fn no_camera_is_a_whole_list_and_a_refusal_is_none() {
    let none = Cameras { cameras: vec![], complete: true };
    assert_eq!(Cameras::parse(saved("Number of camera devices: 0\n")), Ok(none));
    assert!(Cameras::parse(saved("Permission Denial: can't dump CameraService\n")).is_err());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_cut_dump_hides_no_camera_and_invents_nothing(text in cut(PROVIDERS)) {
        let all = Cameras::parse(saved(PROVIDERS)).unwrap().cameras;
        let Ok(seen) = Cameras::parse(saved(text)) else { return Ok(()) };
        prop_assert!(!seen.complete || seen.cameras.len() == all.len());
        for (part, whole) in seen.cameras.iter().zip(&all) {
            prop_assert!(part.level.is_none() || part.level == whole.level);
            prop_assert!(part.orientation.is_none() || part.orientation == whole.orientation);
            prop_assert!(part.capabilities.is_none() || part.capabilities == whole.capabilities);
            prop_assert!(
                part.output_formats.is_none() || part.output_formats == whole.output_formats
            );
        }
    }

    #[test]
    fn no_text_panics(text in prop_oneof![scrambled(PROVIDERS), scrambled(MODULE)]) {
        let _ = Cameras::parse(saved(&text));
    }
}

#[test]
fn a_virtual_camera_and_values_that_are_not_understood_are_left_out() {
    let dump = "Number of camera devices: 2\n\
        == Camera HAL device device@1.1/internal/0 (v1.3) static information: ==\n\
        android.flash.info.available (50000): byte[1]\n[MAYBE ]\n\
        android.request.availableCapabilities (c000c): byte[2]\n[0 3 ]\n\
        == Camera HAL device device@1.1/virtual/v1000_1 (v1.3) static information: ==\n";
    let cameras = Cameras::parse(crate::testing::saved(dump)).unwrap();
    let only = Camera { id: "0".to_owned(), ..Camera::default() };
    assert_eq!(cameras, Cameras { cameras: vec![only], complete: true });
}
