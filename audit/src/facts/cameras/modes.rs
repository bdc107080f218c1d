// SPDX-License-Identifier: Apache-2.0

//! The optional modes of each camera, and of the physical cameras behind a logical one.

use super::metadata::entry_values;
use super::{ends_static_information, header};
use crate::facts::scan::filled_lines;
use crate::facts::{Output, Parsed};

/// The modes of the cameras that a source describes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CameraModes(Vec<Modes>);

/// One camera's modes, by their values in `CameraMetadata`. An absent entry lists none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Modes {
    pub id: String,
    /// For a physical camera, the id of the logical one.
    pub part_of: Option<String>,
    pub is_backward_compatible: bool,
    /// The `DynamicRangeProfiles` other than the standard one, a bit each.
    pub hdr_profiles: u64,
    pub stabilization: Vec<u64>,
    pub scenes: Vec<u64>,
    pub face_detection: Vec<u64>,
    /// The top rate of high-speed video at 720p or 1080p.
    pub high_speed_fps: u64,
}

const STANDARD_PROFILE: u64 = 1;

impl CameraModes {
    /// A camera counts only once another heading follows it, so that a cut one lacks nothing.
    pub(in crate::facts) fn parse(output: Output) -> Parsed<Self> {
        let mut all = Vec::new();
        let (mut open, mut logical): (Option<Modes>, Option<&str>) = (None, None);
        let mut lines = filled_lines(output);
        while let Some(line) = lines.next() {
            if let Some((id, _)) = header(line) {
                logical = Some(id);
                all.extend(open.replace(Modes { id: id.to_owned(), ..Modes::default() }));
            } else if let Some((id, logical)) = physical_id(line).zip(logical) {
                let (id, part_of) = (id.to_owned(), Some(logical.to_owned()));
                all.extend(open.replace(Modes { id, part_of, ..Modes::default() }));
            } else if line.starts_with("== Vendor tags") {
                all.extend(open.take());
                break;
            } else if ends_static_information(line) {
                all.extend(open.take());
            } else if let Some(modes) = &mut open
                && let Some((tag, rest)) = line.split_once(' ')
                && let Some(read) = reader(tag)
            {
                match entry_values(rest, &mut lines) {
                    Some(values) => read(modes, &values),
                    None => open = None,
                }
            }
        }
        all.extend(open.filter(|_| output.whole));
        (!all.is_empty()).then_some(Self(all)).ok_or("describes no camera to its end")
    }

    /// The modes of the camera that apps open by `id`. A provider that lists it once per HAL
    /// version lists the newest last.
    pub(crate) fn of(&self, id: &str) -> Option<&Modes> {
        self.0.iter().rfind(|modes| modes.id == id && modes.part_of.is_none())
    }

    /// The physical cameras that the source shows behind a logical one.
    pub(crate) fn parts_of(&self, id: &str) -> impl Iterator<Item = &Modes> {
        self.0.iter().filter(move |modes| modes.part_of.as_deref() == Some(id))
    }
}

fn physical_id(line: &str) -> Option<&str> {
    line.strip_prefix("Physical camera ")?.strip_suffix(" characteristics:")
}

fn reader(tag: &str) -> Option<fn(&mut Modes, &[&str])> {
    Some(match tag.strip_prefix("android.")? {
        "request.availableCapabilities" => |modes, values| {
            modes.is_backward_compatible = values.contains(&"BACKWARD_COMPATIBLE");
        },
        // Each profile comes with those that it can be mixed with, and its latency.
        "request.availableDynamicRangeProfilesMap" => |modes, values| {
            let profiles = numbers(values).into_iter().step_by(3);
            modes.hdr_profiles = profiles.fold(0, |all, bit| all | bit) & !STANDARD_PROFILE;
        },
        "control.availableVideoStabilizationModes" => {
            |modes, values| modes.stabilization = numbers(values)
        }
        "control.availableSceneModes" => |modes, values| modes.scenes = numbers(values),
        "statistics.info.availableFaceDetectModes" => {
            |modes, values| modes.face_detection = numbers(values)
        }
        // Each is a width, a height, the lowest and highest rate, and a batch size.
        "control.availableHighSpeedVideoConfigurations" => |modes, values| {
            let values = numbers(values);
            let rates = values.chunks(5).filter_map(|configuration| match *configuration {
                [1280, 720, _, rate, _] | [1920, 1080, _, rate, _] => Some(rate),
                _ => None,
            });
            modes.high_speed_fps = rates.max().unwrap_or(0);
        },
        _ => return None,
    })
}

/// A value that is no number keeps its place, as zero.
fn numbers(values: &[&str]) -> Vec<u64> {
    values.iter().map(|value| value.parse().unwrap_or(0)).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::facts::scan::damage::scrambled;
    use crate::testing::{saved, seeded};

    const DUMP: &str = "\
== Camera HAL device device@1.1/internal/0 (v1.1) static information: ==
      android.control.availableHighSpeedVideoConfigurations (10023): int32[10]
        [640 480 30 480 ]
        [8 1280 720 30 ]
        [240 8 ]
      android.request.availableDynamicRangeProfilesMap (c0013): int64[6]
        [2 7 ]
        [0 4 ]
        [7 0 ]
  Physical camera 4 characteristics:
      android.request.availableCapabilities (c000c): byte[1]
        [BACKWARD_COMPATIBLE ]
== Camera HAL device device@1.1/internal/1 (v1.1) static information: ==
      android.control.availableSceneModes (10019): byte[2]
        [0 1 ]
";

    #[test]
    fn rows_are_joined_and_a_physical_camera_keeps_its_own_entries() {
        let all = CameraModes::parse(saved(DUMP)).unwrap();
        let logical = all.of("0").unwrap();
        assert_eq!((logical.hdr_profiles, logical.high_speed_fps), (2 | 4, 240));
        let parts: Vec<_> = all.parts_of("0").collect();
        assert!(matches!(parts[..], [Modes { hdr_profiles: 0, is_backward_compatible: true, .. }]));
        assert_eq!(all.of("4"), None);
    }

    #[test]
    fn the_last_camera_counts_only_if_the_dump_goes_on() {
        let scenes =
            |text: &str| Some(CameraModes::parse(saved(text)).ok()?.of("1")?.scenes.clone());
        assert_eq!(scenes(DUMP), None);
        assert_eq!(scenes(&format!("{DUMP}== Vendor tags: ==\n")), Some(vec![0, 1]));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn damage_never_yields_the_standard_profile_as_hdr(text in scrambled(DUMP)) {
            let all = CameraModes::parse(saved(&text)).unwrap_or_default();
            prop_assert!(all.0.iter().all(|modes| modes.hdr_profiles & STANDARD_PROFILE == 0));
        }
    }
}
