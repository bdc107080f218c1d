// SPDX-License-Identifier: Apache-2.0
//! What is kept of the probes' runs, and for how long.

use std::fs;

use tempfile::{TempDir, tempdir};

use super::*;

const BUILD: &str = "acme/one/one:12/SP1A/1:user/release-keys";
const NO_SENSORS: &str = r#"{"Ok":{"sensors":[]}}"#;

fn answer(probes: &Probes, output: &str) {
    probes.record(|results| &mut results.sensors, || Ok(output.into()));
}

fn measured_once() -> TempDir {
    let folder = tempdir().unwrap();
    answer(&Probes::open(folder.path(), BUILD), NO_SENSORS);
    folder
}

/// The reason why the sensor probe's fact is unknown, if it is.
fn reason(probes: &Probes) -> Option<String> {
    let mut facts = Facts::default();
    probes.fill(&mut facts);
    match facts.sensor_probe {
        Fact::Known { .. } => None,
        Fact::Unknown { reason } => Some(reason),
    }
}

#[test]
fn sensors_are_probed_once_per_build_and_storage_only_on_request() {
    let folder = measured_once();
    let same = Probes::open(folder.path(), BUILD);
    assert_eq!(Kind::ALL.map(|kind| same.is_due(kind)), [false, false]);
    assert_eq!(reason(&same), None);

    let updated = Probes::open(folder.path(), "another build");
    assert_eq!(Kind::ALL.map(|kind| updated.is_due(kind)), [true, false]);
    assert!(reason(&updated).unwrap().contains("--probe sensors"));
    assert_eq!(updated.last(Kind::Sensors), None);
}

#[test]
fn a_failing_probe_says_why_and_is_given_up() {
    let folder = tempdir().unwrap();
    for _ in 0..MAX_UNASKED_ATTEMPTS {
        let probes = Probes::open(folder.path(), BUILD);
        assert!(probes.is_due(Kind::Sensors));
        answer(&probes, r#"{"Err":"no HAL"}"#);
    }
    let probes = Probes::open(folder.path(), BUILD);
    assert!(!probes.is_due(Kind::Sensors));
    assert_eq!(reason(&probes).unwrap(), "the sensors probe failed: no HAL");
}

#[test]
fn an_attempt_is_on_disk_before_it_starts() {
    let folder = tempdir().unwrap();
    Probes::open(folder.path(), BUILD).record(
        |results| &mut results.sensors,
        || {
            assert_eq!(Probes::open(folder.path(), BUILD).results.lock().sensors.attempts, 1);
            Err(crate::child::Error::Flood)
        },
    );
}

#[test]
fn a_failed_run_keeps_the_measurement_before_it() {
    let folder = measured_once();
    let probes = Probes::open(folder.path(), BUILD);
    answer(&probes, "");
    assert!(probes.last(Kind::Sensors).unwrap().error.unwrap().contains("unreadable"));
    assert_eq!(reason(&probes), None);
}

#[test]
fn what_a_library_prints_before_the_answer_is_ignored() {
    let folder = tempdir().unwrap();
    let probes = Probes::open(folder.path(), BUILD);
    answer(&probes, &format!("WARNING: linker\n{{\n{NO_SENSORS}\n"));
    assert_eq!(reason(&probes), None);
}

#[test]
fn a_damaged_or_newer_file_is_set_aside() {
    let whole = fs::read_to_string(measured_once().path().join(FILE_NAME)).unwrap();
    for content in [&whole[..whole.len() / 2], &whole.replace(r#""version":1"#, r#""version":2"#)] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join(FILE_NAME), content).unwrap();
        assert!(Probes::open(folder.path(), BUILD).is_due(Kind::Sensors));
        assert_eq!(fs::read_to_string(folder.path().join("probes.json.damaged")).unwrap(), content);
    }
}

#[test]
fn a_result_that_cannot_be_saved_still_counts() {
    let probes = Probes::open(Path::new("/nonexistent"), BUILD);
    answer(&probes, NO_SENSORS);
    assert_eq!(reason(&probes), None);
}

#[test]
fn a_file_of_format_1_opens_whole() {
    let folder = tempdir().unwrap();
    let saved = format!(
        r#"{{"version":1,"fingerprint":"{BUILD}","sensors":{{"attempts":2,"last":{{"time_millis":7,"error":null}},"measured":{{"sensors":[]}}}},"storage":{{"attempts":0,"last":null,"measured":null}}}}"#
    );
    fs::write(folder.path().join(FILE_NAME), saved).unwrap();
    let probes = Probes::open(folder.path(), BUILD);
    assert_eq!(probes.last(Kind::Sensors), Some(LastRun { time_millis: 7, error: None }));
    assert_eq!(reason(&probes), None);
}
