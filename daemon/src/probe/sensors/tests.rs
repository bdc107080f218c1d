// SPDX-License-Identifier: Apache-2.0
//! From the C interface to the verdicts, against `stand_in.c` on a clock that only it advances.

use std::cell::Cell;
use std::process::Command;

use conformance_audit::Verdict::{self, *};
use conformance_audit::facts::Facts;
use conformance_audit::{DeviceType, Options, Release, Report, audit};
use libloading::Library;

use super::*;

const TOP_RATE: &str = "sensor-top-rate";
const FIRST_SAMPLE: &str = "sensor-first-sample";
const LATENCY: &str = "sensor-event-latency";
const CLOCK: &str = "sensor-event-clock";
const GAPS: &str = "sensor-event-gaps";
const ORDER: &str = "sensor-event-order";
const JITTER: &str = "sensor-jitter";

struct VirtualClock {
    now: unsafe extern "C" fn() -> i64,
    /// The device suspends at each of the first so many looks at its sleep.
    suspends: Cell<i64>,
}

impl Clock for VirtualClock {
    fn now(&self) -> i64 {
        // SAFETY: the stand-in is still loaded, and the function takes nothing.
        unsafe { (self.now)() }
    }

    fn slept(&self) -> i64 {
        self.suspends.set((self.suspends.get() - 1).max(0));
        -self.suspends.get() * SECOND_NS
    }
}

fn probe_while_suspending(settings: &[&str], suspends: i64) -> Result<SensorProbe, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(LIBRARY);
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/src/probe/sensors/stand_in.c");
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-DVIRTUAL_CLOCK", source, "-o"]).arg(&path);
    assert!(cc.args(settings.iter().map(|s| format!("-D{s}"))).status().unwrap().success());

    // SAFETY: the library was just built from the source that declares these two functions.
    unsafe {
        let library = Library::new(&path).unwrap();
        let clock =
            VirtualClock { now: *library.get(b"stand_in_now").unwrap(), suspends: suspends.into() };
        let outcome = measure(path.as_os_str(), &clock);
        let is_idle = library.get::<unsafe extern "C" fn() -> i32>(b"stand_in_is_idle").unwrap();
        assert_eq!(is_idle(), 1, "a sensor was left on");
        outcome
    }
}

fn probe(settings: &[&str]) -> Result<SensorProbe, Error> {
    probe_while_suspending(settings, 0)
}

fn report(settings: &[&str]) -> Report {
    let mut facts = Facts::default();
    let stored = serde_json::to_string(&probe(settings).unwrap()).unwrap();
    serde_json::from_str::<SensorProbe>(&stored).unwrap().add_to(&mut facts);
    let (cdd, device_type) = (Some(Release::V12), Some(DeviceType::Handheld));
    audit(&facts, &Options { cdd, device_type, ..Options::default() }).unwrap()
}

/// The rules that do not pass.
fn faults(settings: &[&str]) -> Vec<(&'static str, Verdict)> {
    let report = report(settings);
    let verdicts = [TOP_RATE, FIRST_SAMPLE, LATENCY, CLOCK, GAPS, ORDER, JITTER]
        .map(|rule| (rule, report.finding(rule).unwrap().verdict));
    verdicts.into_iter().filter(|(_, verdict)| *verdict != Pass).collect()
}

#[test]
fn only_continuous_sensors_are_probed_and_sound_ones_pass() {
    let probe = probe(&[]).unwrap();
    let runs: Vec<_> =
        probe.sensors.iter().map(|s| (s.kind.0, s.period_us, s.runs.len())).collect();
    assert_eq!(runs, [(1, 5000, 3), (4, 5000, 3)]);
    assert_eq!(probe.sensors[0].runs[0].events, 201);
    assert_eq!(faults(&[]), []);
}

#[test]
fn each_fault_trips_its_own_rule_and_no_other() {
    for (setting, fault) in [
        ("PERIOD_US=20000", (TOP_RATE, Fail)),
        ("FIRST_MS=450", (FIRST_SAMPLE, Fail)),
        ("LATENCY_MS=130", (LATENCY, Fail)),
        ("LOSE_EVERY=10", (GAPS, Fail)),
        ("JITTER_US=500", (JITTER, Warn)),
    ] {
        assert_eq!(faults(&[setting]), [fault], "{setting}");
    }
}

#[test]
fn the_figures_are_those_that_the_stand_in_was_given() {
    let report = report(&["DECLARED_US=8000", "FIRST_MS=300", "LATENCY_MS=40"]);
    for (rule, figure) in [(TOP_RATE, "125.0 Hz"), (FIRST_SAMPLE, "340 ms"), (LATENCY, "40 ms")] {
        let observed = &report.finding(rule).unwrap().observed;
        assert!(observed.contains(&format!("accelerometer {figure}")), "{observed}");
    }
}

#[test]
fn timestamps_on_another_clock_are_not_taken_for_latency() {
    for setting in ["CLOCK_ERROR_MS=-60000", "CLOCK_ERROR_MS=60000"] {
        assert_eq!(faults(&[setting]), [(LATENCY, Unknown), (CLOCK, Fail)], "{setting}");
    }
}

#[test]
fn a_probe_that_is_kept_waiting_blames_no_sensor() {
    assert_eq!(faults(&["STALL_MS=600"]), [(FIRST_SAMPLE, Unknown), (LATENCY, Unknown)]);
}

#[test]
fn a_sensor_that_never_starts_fails_unless_all_are_silent() {
    assert_eq!(report(&["FIRST_MS=60000"]).finding(FIRST_SAMPLE).unwrap().verdict, Fail);
    assert!(matches!(probe(&["SILENT"]), Err(Error::AllSilent)));
}

#[test]
fn a_refused_subscription_is_unknown_with_its_reason() {
    let report = report(&["REGISTER_STATUS=-EPERM"]);
    let finding = report.finding(TOP_RATE).unwrap();
    assert_eq!(finding.verdict, Unknown);
    assert!(finding.observed.contains("not permitted"), "{}", finding.observed);
}

#[test]
fn runs_across_a_suspend_are_repeated_but_not_for_ever() {
    let probe = probe_while_suspending(&[], 4).unwrap();
    assert!(probe.sensors.iter().all(|sensor| sensor.runs.len() == SensorProbe::RUNS));
    assert!(matches!(probe_while_suspending(&[], 1000), Err(Error::Suspended)));
}

#[test]
fn a_dead_service_and_a_missing_library_are_errors() {
    assert!(matches!(probe(&["HANG_UP"]), Err(Error::Ndk(ndk::Error::Disconnected))));
    let missing = measure(OsStr::new("/nonexistent/libandroid.so"), &BootClock);
    assert!(matches!(missing, Err(Error::Ndk(ndk::Error::Load(_)))));
}
