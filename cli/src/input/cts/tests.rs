// SPDX-License-Identifier: Apache-2.0

//! CTS results in both layouts.

use conformance_audit::facts::cameras::{Facing, Level};
use serde_json::json;

use crate::input::testing::{Files, damaged, read_file, saved_forms, seeded};

const RESULT: &str = r#"<?xml version='1.0' encoding='UTF-8' standalone='no' ?>
<Result suite_name="CTS" suite_version="12_r1">
  <Build build_fingerprint="acme/one/one:12/SQ1A/7:user/release-keys" build_product="one"
    build_model="One &amp; Only" build_serial="R58M12345" build_version_sdk="31" />
  <Module name="CtsOsTestCases"><TestCase name="BuildTest" /></Module>
</Result>
"#;

const OLD_RESULT: &str = r#"<?xml version='1.0' encoding='UTF-8' standalone='no' ?>
<TestResult testPlan="CTS" version="4.4">
  <DeviceInfo>
    <Screen resolution="720x1280" screen_density="2.0" screen_size="normal" />
    <BuildInfo build_fingerprint="acme/one/one:5.1/LMY47D/7:user/release-keys" buildName="one"
      androidPlatformVersion="22" Xdpi="294.0" Ydpi="295.0" openGlEsVersion="3.1" touch="notouch" />
    <FeatureInfo>
      <Feature name="android.hardware.wifi" type="sdk" available="true" />
      <Feature name="android.hardware.nfc" type="sdk" available="false" />
    </FeatureInfo>
  </DeviceInfo>
  <TestPackage name="CtsOsTestCases" />
</TestResult>
"#;

fn with_info(collector: &str, content: impl ToString) -> Files {
    let path = format!("2024.01.01/device-info-files/{collector}DeviceInfo.deviceinfo.json");
    Files::default().file("2024.01.01/test_result.xml", RESULT).file(&path, content.to_string())
}

#[test]
fn the_build_is_read_without_the_serial_and_proves_no_absence() {
    let read = read_file(RESULT).unwrap();
    let names = ["ro.product.name", "ro.product.model", "ro.serialno", "ro.soc.model"];
    assert_eq!(names.map(|it| read.property(it)), ["one", "One & Only", "unknown", "unknown"]);
}

#[test]
fn an_old_result_is_read_in_every_saved_form() {
    let clean = read_file(OLD_RESULT).unwrap();
    let names = ["android.hardware.wifi", "android.hardware.nfc", "reqGlEsVersion"];
    assert_eq!(names.map(|it| clean.feature(it)), ["0", "absent", "196609"]);
    assert_eq!(clean.property("ro.build.version.sdk"), "22");
    assert!(clean.facts.input.value().unwrap().touchscreens.is_empty());
    for (form, bytes) in saved_forms(OLD_RESULT) {
        assert_eq!(format!("{:?}", read_file(bytes).unwrap()), format!("{clean:?}"), "{form}");
    }
}

#[test]
fn a_cut_is_an_error_inside_the_device_information_and_a_note_after_it() {
    let cut_at = |text| read_file(&OLD_RESULT[..OLD_RESULT.find(text).unwrap()]);
    assert!(cut_at("android.hardware.nfc").unwrap_err().contains("cut off"));
    assert!(cut_at("</TestResult>").unwrap().has_note("cut off, but after"));
    let read =
        with_info("Feature", r#"{"feature": [{"name": "a", "available": true}"#).read().unwrap();
    assert_eq!(read.feature("b"), "unknown");
    assert!(read.has_note("FeatureDeviceInfo.deviceinfo.json is cut off"));
}

#[test]
fn a_result_without_device_information_says_so() {
    let message = read_file("<Result suite_name='CTS'><Build /></Result>").unwrap_err();
    assert!(message.contains("no device information"));
}

#[test]
fn features_and_properties_come_from_their_collectors() {
    let features = json!({"feature": [
        {"name": "a", "type": "sdk", "available": true, "version": 2},
        {"name": "b", "type": "sdk", "available": false},
    ]});
    let read = with_info("Feature", features).read().unwrap();
    assert_eq!(["a", "b", "reqGlEsVersion"].map(|it| read.feature(it)), ["2", "absent", "unknown"]);
    let properties = json!({"ro_property": [{"name": "ro.soc.model", "value": "A1"}]});
    assert_eq!(with_info("Property", properties).read().unwrap().property("ro.soc.model"), "A1");
}

#[test]
fn cameras_use_the_numbers_of_camera2() {
    let info = json!({"num_of_camera": 1, "per_camera_info": [{
        "cameraId": "0",
        "android_lens_facing": 1,
        "android_info_supportedHardwareLevel": 1,
        "android_request_availableCapabilities": [0, 3],
    }]});
    let read = with_info("Camera", info).read().unwrap();
    let cameras = read.facts.cameras.value().unwrap();
    let camera = &cameras.cameras[0];
    assert_eq!(
        (cameras.complete, camera.facing, camera.level),
        (true, Some(Facing::Back), Some(Level::Full))
    );
    assert_eq!(camera.capabilities.as_deref().unwrap(), ["BACKWARD_COMPATIBLE", "RAW"]);
    assert_eq!(camera.flash, None);
}

#[test]
fn an_alias_is_no_second_codec() {
    let codec = |name, alias| {
        let of_type =
            json!({"type": "video/avc", "supported_resolutions": {"supported_720p_60fps": false}});
        json!({"name": name, "alias": alias, "encoder": false, "supported_type": [of_type]})
    };
    let info = json!({"media_codec_info": [codec("c2.avc", false), codec("OMX.avc", true)]});
    let read = with_info("Media", info).read().unwrap();
    let [codec] = &read.facts.codecs.value().unwrap().codecs[..] else { panic!("one codec") };
    let [(mode, false)] = codec.tested_modes[..] else { panic!("one unsupported mode") };
    assert_eq!((codec.name.as_str(), mode.size.height, mode.rate), ("c2.avc", 720, 60));
}

#[test]
fn sensor_delays_become_rates() {
    let info = json!({"sensor": [
        {"type": 1, "min_delay": 5000, "max_delay": 200_000, "maximum_range": 78.4},
        {"type": 17, "min_delay": -1, "max_delay": 0},
    ]});
    let read = with_info("Sensor", info).read().unwrap();
    let sensors = read.facts.sensors.value().unwrap();
    let rates: Vec<_> = sensors.sensors.iter().map(|it| (it.max_rate_hz, it.min_rate_hz)).collect();
    assert_eq!(rates, [(Some(200.0), Some(5.0)), (Some(0.0), None)]);
    assert!(sensors.proves_absence());
    assert!(read_file(OLD_RESULT).unwrap().facts.sensors.value().is_none());
}

#[test]
fn both_layouts_give_the_same_screen() {
    let info = json!({"width_pixels": 720, "height_pixels": 1280, "x_dpi": 294.0, "y_dpi": 295.0,
        "density_dpi": 320, "screen_size": "normal"});
    let (new, old) = (with_info("Screen", info).read().unwrap(), read_file(OLD_RESULT).unwrap());
    assert_eq!(old.facts.display.value().unwrap().density, Some(320));
    assert_eq!(new.facts.display, old.facts.display);
}

proptest::proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn damage_never_makes_a_feature_available(text in damaged(OLD_RESULT)) {
        if let Ok(read) = read_file(text) {
            assert_ne!(read.feature("android.hardware.nfc"), "0");
        }
    }
}
