// SPDX-License-Identifier: Apache-2.0

//! Cameras, codecs and graphics, from the JSON that CTS's device information collectors write.

use conformance_audit::facts::cameras::{Camera, Cameras, Facing, Level};
use conformance_audit::facts::codecs::{Codec, Codecs, Size, VideoMode};
use conformance_audit::facts::graphics::Graphics;
use serde_json::Value;

use super::json::{items, number, numbers, strings};

/// `CameraMetadata.REQUEST_AVAILABLE_CAPABILITIES_*`, by value.
const CAPABILITIES: [&str; 21] = [
    "BACKWARD_COMPATIBLE",
    "MANUAL_SENSOR",
    "MANUAL_POST_PROCESSING",
    "RAW",
    "PRIVATE_REPROCESSING",
    "READ_SENSOR_SETTINGS",
    "BURST_CAPTURE",
    "YUV_REPROCESSING",
    "DEPTH_OUTPUT",
    "CONSTRAINED_HIGH_SPEED_VIDEO",
    "MOTION_TRACKING",
    "LOGICAL_MULTI_CAMERA",
    "MONOCHROME",
    "SECURE_IMAGE_DATA",
    "SYSTEM_CAMERA",
    "OFFLINE_PROCESSING",
    "ULTRA_HIGH_RESOLUTION_SENSOR",
    "REMOSAIC_REPROCESSING",
    "DYNAMIC_RANGE_TEN_BIT",
    "STREAM_USE_CASE",
    "COLOR_SPACE_PROFILES",
];

/// The sizes that MediaDeviceInfo.java tries, each at 30 and 60 frames a second.
const TESTED_SIZES: [(&str, u32, u32); 6] = [
    ("360p", 640, 360),
    ("480p", 720, 480),
    ("720p", 1280, 720),
    ("1080p", 1920, 1080),
    ("2k", 2560, 1440),
    ("4k", 3840, 2160),
];

pub fn cameras(info: &Value) -> Option<Cameras> {
    let cameras: Vec<Camera> = items(&info["per_camera_info"]).map(camera).collect();
    let count: usize = number(&info["num_of_camera"])?;
    Some(Cameras { complete: cameras.len() >= count, cameras })
}

fn camera(info: &Value) -> Camera {
    let size = |key: &str| {
        Some(Size { width: number(&info[key]["width"])?, height: number(&info[key]["height"])? })
    };
    let capabilities = numbers::<usize>(&info["android_request_availableCapabilities"]);
    let capability = |value: usize| CAPABILITIES.get(value).map(|name| (*name).to_owned());
    let streams = &info["android_scaler_streamConfigurationMap"]["availableStreamConfigurations"];
    let formats = items(streams).filter_map(|stream| number(&stream["format"]));
    Camera {
        id: info["cameraId"].as_str().unwrap_or_default().to_owned(),
        facing: info["android_lens_facing"].as_i64().map(|facing| match facing {
            0 => Facing::Front,
            1 => Facing::Back,
            2 => Facing::External,
            _ => Facing::Invalid,
        }),
        orientation: number(&info["android_sensor_orientation"]),
        flash: info["android_flash_info_available"].as_bool(),
        autofocus: info["android_lens_info_minimumFocusDistance"].as_f64().map(|it| it > 0.0),
        level: number(&info["android_info_supportedHardwareLevel"]).and_then(|level: usize| {
            [Level::Limited, Level::Full, Level::Legacy, Level::Level3, Level::External]
                .get(level)
                .copied()
        }),
        capabilities: capabilities.map(|list| list.into_iter().filter_map(capability).collect()),
        resolution: size("android_sensor_info_pixelArraySizeMaximumResolution")
            .or_else(|| size("android_sensor_info_pixelArraySize")),
        output_formats: streams.is_array().then(|| formats.map(hal_format).collect()),
        realtime_timestamps: info["android_sensor_info_timestampSource"].as_i64().map(|it| it == 1),
        ..Camera::default()
    }
}

/// `ImageFormat` and the HAL agree on the formats that rules ask for, but for JPEG.
fn hal_format(image_format: u32) -> u32 {
    const JPEG: u32 = 0x100;
    const BLOB: u32 = 0x21;
    if image_format == JPEG { BLOB } else { image_format }
}

pub fn codecs(info: &Value) -> Option<Codecs> {
    let listed = info["media_codec_info"].as_array()?.iter().filter(|codec| codec["alias"] != true);
    let codecs =
        listed.flat_map(|info| items(&info["supported_type"]).filter_map(|it| codec(info, it)));
    Some(Codecs { codecs: codecs.collect(), complete: true })
}

fn codec(info: &Value, of_type: &Value) -> Option<Codec> {
    let pair = |entry: &Value| Some((number(&entry["profile"])?, number(&entry["level"])?));
    let tested = |(label, width, height): (&str, u32, u32), rate: u32| {
        let answer = &of_type["supported_resolutions"][format!("supported_{label}_{rate}fps")];
        Some((VideoMode::new(width, height, rate), answer.as_bool()?))
    };
    let modes = TESTED_SIZES.into_iter().flat_map(|size| [tested(size, 30), tested(size, 60)]);
    Some(Codec {
        name: info["name"].as_str()?.to_owned(),
        media_type: of_type["type"].as_str()?.to_owned(),
        encoder: info["encoder"].as_bool()?,
        hardware: info["hardware"].as_bool(),
        vendor: info["vendor"].as_bool(),
        profiles: Some(items(&of_type["codec_profile_level"]).filter_map(pair).collect()),
        colour_formats: numbers(&of_type["codec_color_format"]),
        max_channels: number(&of_type["max_channel_count"]),
        max_sample_rate: number(&of_type["max_sample_rate"]),
        tested_modes: modes.flatten().collect(),
        ..Codec::default()
    })
}

pub fn graphics(info: &Value) -> Option<Graphics> {
    let graphics = Graphics {
        gles_version: number(&info["gl_major_version"]).zip(number(&info["gl_minor_version"])),
        gl_extensions: strings(&info["gl_extension"]),
        egl_extensions: strings(&info["egl_extension"]),
        ..Graphics::default()
    };
    (graphics != Graphics::default()).then_some(graphics)
}
