// SPDX-License-Identifier: Apache-2.0

//! The Vulkan driver, from `cmd gpu vkjson` or CTS's VulkanDeviceInfo.
//!
//! Both print one structure. The first has camelCase keys and writes every number and boolean as a
//! double; the second has snake_case keys. Each leaves out what is newer than itself.

use serde::Deserialize;
use serde_json::Value;

use super::{Output, Parsed};

/// The extensions that a rule asks about. A driver lists over a hundred.
const KEPT_EXTENSIONS: [&str; 9] = [
    "VK_KHR_surface",
    "VK_KHR_android_surface",
    "VK_KHR_swapchain",
    "VK_KHR_incremental_present",
    "VK_ANDROID_external_memory_android_hardware_buffer",
    "VK_KHR_video_queue",
    "VK_KHR_video_decode_queue",
    "VK_KHR_video_encode_queue",
    "VK_KHR_performance_query",
];
/// What `FEATURE_VULKAN_HARDWARE_LEVEL` asks at level 0, and then at level 1.
const LEVEL_FEATURES: [&str; 12] = [
    "textureCompressionETC2",
    "fullDrawIndexUint32",
    "imageCubeArray",
    "independentBlend",
    "geometryShader",
    "tessellationShader",
    "sampleRateShading",
    "textureCompressionASTC_LDR",
    "fragmentStoresAndAtomics",
    "shaderImageGatherExtended",
    "shaderUniformBufferArrayDynamicIndexing",
    "shaderSampledImageArrayDynamicIndexing",
];
/// What both the first and the latest revision of Khronos's Android Baseline 2021 profile ask of
/// a driver. The loader adds the profile's other extensions.
const BASELINE_FEATURES: [&str; 12] = [
    "depthBiasClamp",
    "fragmentStoresAndAtomics",
    "fullDrawIndexUint32",
    "imageCubeArray",
    "independentBlend",
    "robustBufferAccess",
    "sampleRateShading",
    "shaderSampledImageArrayDynamicIndexing",
    "shaderStorageImageArrayDynamicIndexing",
    "shaderUniformBufferArrayDynamicIndexing",
    "textureCompressionASTC_LDR",
    "textureCompressionETC2",
];
const BASELINE_EXTENSIONS: [&str; 11] = [
    "VK_KHR_dedicated_allocation",
    "VK_KHR_descriptor_update_template",
    "VK_KHR_external_fence",
    "VK_KHR_external_fence_fd",
    "VK_KHR_external_memory",
    "VK_KHR_external_semaphore",
    "VK_KHR_external_semaphore_fd",
    "VK_KHR_get_memory_requirements2",
    "VK_KHR_maintenance1",
    "VK_KHR_storage_buffer_storage_class",
    "VK_KHR_variable_pointers",
];
const DEVICE_TYPE_CPU: u32 = 4;
const HANDLE_TYPE_SYNC_FD: u32 = 0x10;
const EXPORTABLE_AND_IMPORTABLE: u32 = 3;

/// What the loader enumerates.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vulkan {
    /// The instance's extensions, of those that rules ask about.
    pub extensions: Vec<&'static str>,
    /// The physical devices.
    pub devices: Vec<PhysicalDevice>,
}

/// One `VkPhysicalDevice`. `None` is what the source does not show.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PhysicalDevice {
    /// The major and minor version of its API.
    pub version: (u32, u32),
    /// Whether it is a software renderer.
    pub is_cpu: bool,
    /// Its hardware level; -1 if it does not reach 0.
    pub level: Option<i32>,
    /// Its extensions, of those that rules ask about.
    pub extensions: Vec<&'static str>,
    /// Whether it can export and import a semaphore as a sync file.
    pub has_sync_fd_semaphores: Option<bool>,
    /// The features and extensions of the Android Baseline 2021 profile that it lacks.
    pub baseline_gaps: Option<Vec<&'static str>>,
}

/// Only these parts are built in memory. Most of the text is a table of formats.
#[derive(Deserialize)]
struct RawInstance {
    #[serde(default)]
    extensions: Value,
    devices: Vec<RawDevice>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct RawDevice {
    properties: Value,
    features: Value,
    extensions: Value,
    #[serde(alias = "externalSemaphoreProperties")]
    external_semaphore_properties: Value,
}

const NOT_UNDERSTOOD: &str = "is cut off, or shows no Vulkan devices in a form that is understood";

impl Vulkan {
    /// Reads either form. Text before and after the JSON is passed over.
    pub fn from_json(text: &str) -> Option<Self> {
        let json = text.get(text.find('{')?..)?;
        let raw: RawInstance = serde_json::Deserializer::from_str(json).into_iter().next()?.ok()?;
        let devices = raw.devices.iter().map(PhysicalDevice::read).collect::<Option<_>>()?;
        Some(Self {
            extensions: kept(&extension_names(&raw.extensions).unwrap_or_default()),
            devices,
        })
    }

    pub(super) fn parse(output: Output) -> Parsed<Self> {
        Self::from_json(output.text).ok_or(NOT_UNDERSTOOD)
    }
}

impl PhysicalDevice {
    fn read(raw: &RawDevice) -> Option<Self> {
        let version = number(field(&raw.properties, "apiVersion"))?;
        let level = lacking(&raw.features, &LEVEL_FEATURES).map(|lacking| match lacking.first() {
            None => 1,
            Some(&first) if first == LEVEL_FEATURES[0] => -1,
            Some(_) => 0,
        });
        let listed = extension_names(&raw.extensions)?;
        let unlisted = BASELINE_EXTENSIONS.into_iter().filter(|name| !listed.contains(name));
        Some(Self {
            version: version_of(version),
            is_cpu: number(field(&raw.properties, "deviceType")) == Some(DEVICE_TYPE_CPU),
            level,
            extensions: kept(&listed),
            has_sync_fd_semaphores: sync_fd_semaphores(&raw.external_semaphore_properties),
            baseline_gaps: lacking(&raw.features, &BASELINE_FEATURES)
                .map(|features| features.into_iter().chain(unlisted).collect()),
        })
    }
}

/// The major and minor version in Vulkan's packed form.
pub(crate) fn version_of(packed: u32) -> (u32, u32) {
    (packed >> 22 & 0x7f, packed >> 12 & 0x3ff)
}

/// A member by its camelCase name, in either spelling.
fn field<'a>(object: &'a Value, name: &str) -> &'a Value {
    let letters = |key: &str| key.replace('_', "").to_ascii_lowercase();
    let wanted = letters(name);
    let mut members = object.as_object().into_iter().flatten();
    members.find(|(key, _)| letters(key) == wanted).map_or(&Value::Null, |(_, value)| value)
}

fn number(value: &Value) -> Option<u32> {
    let whole = |n: &f64| n.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(n);
    value.as_bool().map(u32::from).or_else(|| value.as_f64().filter(whole).map(|n| n as u32))
}

/// Those of `names` that are off. `None` if one is not shown.
fn lacking(features: &Value, names: &[&'static str]) -> Option<Vec<&'static str>> {
    let mut off = Vec::new();
    for name in names {
        if number(field(features, name))? == 0 {
            off.push(*name);
        }
    }
    Some(off)
}

fn extension_names(list: &Value) -> Option<Vec<&str>> {
    list.as_array()?.iter().map(|entry| field(entry, "extensionName").as_str()).collect()
}

fn kept(extensions: &[&str]) -> Vec<&'static str> {
    KEPT_EXTENSIONS.into_iter().filter(|name| extensions.contains(name)).collect()
}

/// vkjson lists pairs of a handle type and its properties, and CTS objects.
fn sync_fd_semaphores(list: &Value) -> Option<bool> {
    let mut has_both = false;
    for entry in list.as_array()? {
        let (handle_type, properties) = match entry.as_array().map(Vec::as_slice) {
            Some([handle_type, properties]) => (handle_type, properties),
            _ => (field(entry, "handleType"), entry),
        };
        let features = number(field(properties, "externalSemaphoreFeatures"))?;
        has_both |= number(handle_type)? == HANDLE_TYPE_SYNC_FD
            && features & EXPORTABLE_AND_IMPORTABLE == EXPORTABLE_AND_IMPORTABLE;
    }
    Some(has_both)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::facts::scan::damage::{cut, scrambled};
    use crate::testing::seeded;

    const VKJSON: &str = r#"$ adb shell cmd gpu vkjson
{"devices": [{"extensions": [{"extensionName": "VK_KHR_swapchain", "specVersion": 70.0}],
  "externalSemaphoreProperties": [[1.0, {"externalSemaphoreFeatures": 0.0}],
    [16.0, {"externalSemaphoreFeatures": 3.0}]],
  "features": {"textureCompressionETC2": 1.0}, "formats": [[1.0, {}]],
  "properties": {"apiVersion": 4206795.0, "deviceType": 1.0}}],
 "extensions": [{"extensionName": "VK_KHR_surface"}, {"extensionName": "VK_EXT_debug_report"}]}
"#;
    const DEVICE_INFO: &str = r#"{"extensions": [{"extension_name": "VK_KHR_surface"}],
 "devices": [{"properties": {"api_version": 4206795, "device_type": 1},
  "features": {"texture_compression_etc2": true},
  "extensions": [{"extension_name": "VK_KHR_swapchain", "spec_version": 70}],
  "external_semaphore_properties": [{"handle_type": 16, "external_semaphore_features": 3}]}]}"#;

    #[test]
    fn both_spellings_give_one_driver() {
        let device = PhysicalDevice {
            version: (1, 3),
            is_cpu: false,
            level: None,
            extensions: vec!["VK_KHR_swapchain"],
            has_sync_fd_semaphores: Some(true),
            baseline_gaps: None,
        };
        let expected = Vulkan { extensions: vec!["VK_KHR_surface"], devices: vec![device] };
        assert_eq!(
            [VKJSON, DEVICE_INFO].map(Vulkan::from_json),
            [0, 1].map(|_| Some(expected.clone()))
        );
    }

    #[test]
    fn the_level_takes_every_feature_of_its_list() {
        let level = |lacking: &str| {
            let all =
                LEVEL_FEATURES.map(|name| format!(r#""{name}": {}.0"#, u8::from(name != lacking)));
            let text = VKJSON.replace(r#""textureCompressionETC2": 1.0"#, &all.join(","));
            Vulkan::from_json(&text).unwrap().devices[0].level
        };
        assert_eq!(
            ["", "geometryShader", "textureCompressionETC2"].map(level),
            [1, 0, -1].map(Some)
        );
    }

    #[test]
    fn the_baseline_takes_features_and_extensions() {
        let gaps = |lacking: &str| {
            let features = BASELINE_FEATURES
                .map(|name| format!(r#""{name}": {}.0"#, u8::from(name != lacking)));
            let listed = BASELINE_EXTENSIONS.into_iter().filter(|name| *name != lacking);
            let listed = Vec::from_iter(listed).join(r#""}, {"extensionName": ""#);
            let text = VKJSON.replace(r#""textureCompressionETC2": 1.0"#, &features.join(","));
            let vulkan = Vulkan::from_json(&text.replace("VK_KHR_swapchain", &listed)).unwrap();
            vulkan.devices[0].baseline_gaps.as_ref().unwrap().join(" ")
        };
        for lacking in ["", "fullDrawIndexUint32", "VK_KHR_external_fence"] {
            assert_eq!(gaps(lacking), lacking);
        }
    }

    #[test]
    fn a_device_that_is_not_understood_is_not_taken_for_none() {
        assert_eq!(Vulkan::from_json(r#"{"devices": [{}]}"#), None);
        assert_eq!(Vulkan::from_json("{}"), None);
        assert_eq!(Vulkan::from_json(r#"{"devices": []}"#), Some(Vulkan::default()));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_cut_loses_nothing_silently(text in cut(VKJSON)) {
            prop_assert!([None, Vulkan::from_json(VKJSON)].contains(&Vulkan::from_json(text)));
        }

        #[test]
        fn no_text_panics(text in scrambled(VKJSON)) {
            let _ = Vulkan::from_json(&text);
        }
    }
}
