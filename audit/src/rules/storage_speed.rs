// SPDX-License-Identifier: Apache-2.0

//! File I/O speed (CDD 8.2) and its performance classes, from the storage probe.

use super::prelude::*;
use crate::Verdict;
use crate::facts::probes::{StorageProbe, Transfer};

const FIX: &str = "Repeat the probe on an idle, cool device. If it stays slow, check the flash \
    part, its bus mode, inline encryption and the mount options of /data.";

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "storage-sequential-write",
        title: "Storage writes a large file fast enough",
        cites: &[
            cite(V5_0..=V7_1, &["8.2"]),
            cite(V8_0..=LATEST, &["8.2/H-0-1", "8.2/T-0-1"]),
            cite(V11..=LATEST, &["8.2/H-1-1"]),
            cite(V12..=V12, &["8.2/H-2-1"]),
        ],
        partial: true,
        cts: "android.filesystem.cts.SequentialRWTest#testSingleSequentialWrite",
        fix: FIX,
        check: |device| speed(device, &SEQUENTIAL_WRITE),
        ..Rule::BASE
    },
    Rule {
        name: "storage-random-write",
        title: "Storage writes scattered blocks fast enough",
        cites: &[
            cite(V5_0..=V7_1, &["8.2"]),
            cite(V8_0..=LATEST, &["8.2/H-0-2", "8.2/T-0-2"]),
            cite(V11..=LATEST, &["8.2/H-1-2"]),
            cite(V12..=V12, &["8.2/H-2-2"]),
        ],
        partial: true,
        cts: "android.filesystem.cts.RandomRWTest#testRandomUpdate",
        fix: FIX,
        check: |device| speed(device, &RANDOM_WRITE),
        ..Rule::BASE
    },
    Rule {
        name: "storage-sequential-read",
        title: "Storage reads a large file fast enough",
        cites: &[
            cite(V5_0..=V7_1, &["8.2"]),
            cite(V8_0..=LATEST, &["8.2/H-0-3", "8.2/T-0-3"]),
            cite(V11..=LATEST, &["8.2/H-1-3"]),
            cite(V12..=V12, &["8.2/H-2-3"]),
        ],
        partial: true,
        cts: "android.filesystem.cts.SequentialRWTest#testSingleSequentialRead",
        fix: FIX,
        check: |device| speed(device, &SEQUENTIAL_READ),
        ..Rule::BASE
    },
    Rule {
        name: "storage-random-read",
        title: "Storage reads scattered blocks fast enough",
        cites: &[
            cite(V5_0..=V7_1, &["8.2"]),
            cite(V8_0..=LATEST, &["8.2/H-0-4", "8.2/T-0-4"]),
            cite(V11..=LATEST, &["8.2/H-1-4"]),
            cite(V12..=V12, &["8.2/H-2-4"]),
        ],
        partial: true,
        cts: "android.filesystem.cts.RandomRWTest#testRandomRead",
        fix: FIX,
        check: |device| speed(device, &RANDOM_READ),
        ..Rule::BASE
    },
];

/// One of the four measurements. Speeds are in MiB/s, which is how CTS reads the CDD's MB/s.
struct Measure {
    transfer: fn(&StorageProbe) -> Transfer,
    floor: f64,
    /// For the classes 30, 31 to 33, and 34 on (CTS's `requirements.txtpb`).
    by_class: [f64; 3],
    /// For Android 17's classes, where a figure is known.
    unverified: &'static [(u32, f64)],
    /// Of a handheld, of a television, of a class, and in Android 12 of class 31.
    ids: [&'static str; 4],
    /// Why CTS's figure can be any amount above the probe's, if it can.
    doubt: Option<&'static str>,
}

const SEQUENTIAL_WRITE: Measure = Measure {
    transfer: |probe| probe.sequential_write,
    floor: 5.0,
    by_class: [100.0, 125.0, 150.0],
    unverified: &[(1, 35.0), (10, 50.0), (20, 100.0), (37, 250.0)],
    ids: ["8.2/H-0-1", "8.2/T-0-1", "8.2/H-1-1", "8.2/H-2-1"],
    doubt: None,
};
const RANDOM_WRITE: Measure = Measure {
    transfer: |probe| probe.random_write,
    floor: 0.5,
    by_class: [10.0, 10.0, 10.0],
    unverified: &[],
    ids: ["8.2/H-0-2", "8.2/T-0-2", "8.2/H-1-2", "8.2/H-2-2"],
    doubt: Some("f2fs may sync the probe's nameless file more slowly than CTS's"),
};
const SEQUENTIAL_READ: Measure = Measure {
    transfer: |probe| probe.sequential_read,
    floor: 15.0,
    by_class: [200.0, 250.0, 250.0],
    unverified: &[(1, 125.0), (10, 200.0), (20, 200.0), (37, 700.0)],
    ids: ["8.2/H-0-3", "8.2/T-0-3", "8.2/H-1-3", "8.2/H-2-3"],
    doubt: None,
};
const RANDOM_READ: Measure = Measure {
    transfer: |probe| probe.random_read,
    floor: 3.5,
    by_class: [25.0, 40.0, 100.0],
    unverified: &[],
    ids: ["8.2/H-0-4", "8.2/T-0-4", "8.2/H-1-4", "8.2/H-2-4"],
    doubt: Some("CTS also counts reads from the page cache, and may pass"),
};

/// The probe is short, and runs in the background of a device in use; CTS runs long, in the
/// foreground of an idle one. Only a speed below this share of the class's is beyond that doubt.
const SHARE_BEYOND_DOUBT: f64 = 0.5;

fn speed(device: &Device, measure: &Measure) -> Check {
    let transfer = (measure.transfer)(device.fact(&device.facts.storage_probe)?);
    let speed = transfer.mib_per_second().ok_or_else(|| unknown("the probe timed nothing"))?;
    // Rounded down, so that a miss never prints as the figure that it missed.
    let observed = format!("{:.2} MiB/s", (speed * 100.0).floor() / 100.0);

    let [handheld, television, ..] = measure.ids;
    let by_class =
        declared_class(device)?.and_then(|class| Some((class, measure.of_class(class)?)));
    let Some((class, minimum)) = by_class else {
        let expected = format!("at least {} MiB/s", measure.floor);
        return Ok(must(speed >= measure.floor, observed, expected)
            .warn_if(true, "CTS asserts a speed only where a performance class is declared")
            .citing(&[handheld, television]));
    };
    let expected = format!("at least {minimum} MiB/s in performance class {class}");
    let outcome = must(speed >= minimum, observed, expected)
        .warn_if(measure.doubt.is_some(), measure.doubt.unwrap_or_default())
        .warn_if(speed >= minimum * SHARE_BEYOND_DOUBT, "CTS, in the foreground, may pass");
    let id = measure.ids[if device.release == V12 && class > 30 { 3 } else { 2 }];
    let misses_only_its_class = outcome.verdict != Verdict::Pass && speed >= measure.floor;
    let ids = if misses_only_its_class { &[id][..] } else { &[handheld, id] };
    super::class::by_class(device, |_| Ok(outcome.citing(ids)))
}

impl Measure {
    fn of_class(&self, class: u32) -> Option<f64> {
        let own = self.unverified.iter().find(|(known, _)| *known == class);
        own.map(|(_, speed)| *speed).or(match class {
            ..30 => None,
            30 => Some(self.by_class[0]),
            31..=33 => Some(self.by_class[1]),
            34.. => Some(self.by_class[2]),
        })
    }
}

fn declared_class(device: &Device) -> Result<Option<u32>, Stop> {
    if device.release < V11 || !device.is_handheld() {
        return Ok(None);
    }
    match device.performance_class() {
        Err(Stop::NotApplicable(_)) => Ok(None),
        class => class.map(Some),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::Release;
    use crate::Verdict::*;
    use crate::facts::Fact;
    use crate::testing::Sample;

    const NAMES: [&str; 4] = [
        "storage-sequential-write",
        "storage-random-write",
        "storage-sequential-read",
        "storage-random-read",
    ];

    fn measured(release: Release, speeds: [f64; 4]) -> Sample {
        let [sequential_write, random_write, sequential_read, random_read] =
            speeds.map(|speed| Transfer::new((speed * 1_048_576.0) as u64, Duration::from_secs(1)));
        let probe = StorageProbe { sequential_write, random_write, sequential_read, random_read };
        Sample::of(release).edit(move |facts| facts.storage_probe = Fact::known(probe, "the probe"))
    }

    fn in_class(class: &str, speeds: [f64; 4]) -> Sample {
        measured(V15, speeds).property("ro.odm.build.media_performance_class", class)
    }

    fn verdicts(sample: &Sample) -> [Verdict; 4] {
        NAMES.map(|name| sample.verdict(name))
    }

    fn just_under(speeds: [f64; 4]) -> [f64; 4] {
        speeds.map(|speed| speed - 0.001)
    }

    #[test]
    fn without_a_class_a_missed_floor_only_warns() {
        let floors = [5.0, 0.5, 15.0, 3.5];
        for release in [V5_0, V8_1, V12, V15] {
            assert_eq!(verdicts(&measured(release, floors)), [Pass; 4]);
            assert_eq!(verdicts(&measured(release, just_under(floors))), [Warn; 4]);
        }
        let finding = measured(V12, just_under(floors)).finding(NAMES[0]);
        assert!(finding.observed.starts_with("4.99 MiB/s"), "{}", finding.observed);
        assert_eq!(finding.requirements, ["8.2/H-0-1"]);
    }

    #[test]
    fn each_class_has_its_speeds_and_a_sequential_one_fails_below_half() {
        for (class, speeds) in [
            ("30", [100.0, 10.0, 200.0, 25.0]),
            ("31", [125.0, 10.0, 250.0, 40.0]),
            ("33", [125.0, 10.0, 250.0, 40.0]),
            ("34", [150.0, 10.0, 250.0, 100.0]),
            ("35", [150.0, 10.0, 250.0, 100.0]),
        ] {
            let half = speeds.map(|speed| speed / 2.0);
            assert_eq!(verdicts(&in_class(class, speeds)), [Pass; 4]);
            assert_eq!(verdicts(&in_class(class, just_under(speeds))), [Warn; 4]);
            assert_eq!(verdicts(&in_class(class, half)), [Warn; 4]);
            assert_eq!(verdicts(&in_class(class, just_under(half))), [Fail, Warn, Fail, Warn]);
        }
    }

    #[test]
    fn a_miss_cites_only_what_was_missed() {
        let cited = |speed| in_class("34", [speed; 4]).finding(NAMES[0]).requirements;
        assert_eq!(cited(50.0), ["8.2/H-1-1"]);
        assert_eq!(cited(1.0), ["8.2/H-0-1", "8.2/H-1-1"]);
    }

    #[test]
    fn a_television_has_only_the_floors_and_a_watch_none() {
        let slow = in_class("34", [20.0; 4]);
        assert_eq!(verdicts(&slow.clone().kind(Television)), [Pass; 4]);
        assert_eq!(verdicts(&slow.kind(Watch)), [NotApplicable; 4]);
    }

    #[test]
    fn without_a_measurement_the_speed_is_unknown() {
        assert_eq!(verdicts(&Sample::of(V12)), [Unknown; 4]);
        assert_eq!(verdicts(&measured(V12, [0.0; 4])), [Unknown; 4]);
    }

    #[test]
    fn class_31_has_its_own_ids_in_12() {
        let finding = measured(V12, [50.0; 4]).in_class(31).finding(NAMES[0]);
        assert_eq!(finding.requirements, ["8.2/H-2-1"]);
    }

    #[test]
    fn the_classes_of_17_only_warn_and_keep_the_floors_for_random_access() {
        let class_10 = |speeds| verdicts(&measured(V17, speeds).in_class(10));
        assert_eq!(class_10([50.0, 0.5, 200.0, 3.5]), [Pass; 4]);
        assert_eq!(class_10([6.0, 0.4, 16.0, 3.4]), [Warn; 4]);
    }
}
