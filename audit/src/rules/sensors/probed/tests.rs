// SPDX-License-Identifier: Apache-2.0

//! Each rule at its limits. The daemon's tests cover the way from the NDK's interface to here.

use super::*;
use crate::Release;
use crate::Verdict::*;
use crate::facts::probes::Sample as Event;
use crate::testing::Sample;

const MS: i64 = 1_000_000;
const START: i64 = 3_600_000 * MS;

/// A run of an accelerometer that declares 100 Hz, seen by a probe that is never kept waiting.
#[derive(Clone, Copy)]
struct Run {
    declared_us: u32,
    events: i64,
    period: i64,
    first: i64,
    latency: i64,
    clock_error: i64,
}

const SOUND: Run =
    Run { declared_us: 10_000, events: 50, period: 10 * MS, first: 0, latency: 0, clock_error: 0 };

impl Run {
    fn measured(self) -> SensorRun {
        let exactly = |time| Bounds { least: time, most: time };
        let event = |index| {
            let taken = START + self.first + index * self.period;
            Event { stamped: taken + self.clock_error, arrived: exactly(taken + self.latency) }
        };
        let events: Vec<_> = (0..self.events).map(event).collect();
        SensorRun::new(exactly(START), &events, START + 3000 * MS, self.declared_us)
    }
}

fn probed(release: Release, runs: &[Run]) -> Sample {
    let sensors = runs.first().map(|first| ProbedSensor {
        kind: SensorType::ACCELEROMETER,
        period_us: first.declared_us,
        runs: runs.iter().map(|run| run.measured()).collect(),
        refusal: None,
    });
    let probe = SensorProbe { sensors: sensors.into_iter().collect() };
    Sample::of(release).edit(move |facts| probe.add_to(facts))
}

fn verdict(rule: &str, run: Run) -> Verdict {
    probed(V12, &[run; 3]).verdict(rule)
}

#[test]
fn the_top_rate_lies_between_90_and_220_percent_of_the_declared_one() {
    let at = |period_us: i64| verdict("sensor-top-rate", Run { period: period_us * 1000, ..SOUND });
    assert_eq!([11_112, 11_111, 4546, 4545].map(at), [Fail, Pass, Pass, Fail]);
    assert_eq!(verdict("sensor-top-rate", Run { events: 7, ..SOUND }), Unknown);
}

#[test]
fn the_privacy_cap_of_200_hz_is_not_held_against_a_faster_sensor() {
    let at = |period| verdict("sensor-top-rate", Run { declared_us: 2000, period, ..SOUND });
    assert_eq!([5 * MS, 6 * MS].map(at), [Pass, Fail]);
}

#[test]
fn the_minimum_rate_is_cited_only_when_it_is_missed() {
    let cited = |release, period| {
        let run = Run { declared_us: 5000, period, ..SOUND };
        probed(release, &[run; 3]).finding("sensor-top-rate").requirements
    };
    assert_eq!(cited(V12, 10 * MS), ["7.3/C-1-4"]);
    assert_eq!(cited(V12, 5 * MS), ["7.3/C-1-4", "7.3.1/C-1-1", "7.3.1/H-1-1"]);
    assert_eq!(cited(V12, 15 * MS), ["7.3/C-1-4", "7.3.1/H-1-1"]);
    assert_eq!(cited(V12, 25 * MS), ["7.3/C-1-4", "7.3.1/C-1-1", "7.3.1/H-1-1"]);
    assert_eq!(cited(V8_1, 10 * MS), ["7.3/C-1-7"]);
    assert_eq!(cited(V6_0, 25 * MS), ["7.3", "7.3.1"]);
}

#[test]
fn the_first_sample_has_400_ms_and_two_periods() {
    let after = |first| verdict("sensor-first-sample", Run { first, ..SOUND });
    assert_eq!([420 * MS, 420 * MS + 1].map(after), [Pass, Fail]);
    assert_eq!(verdict("sensor-first-sample", Run { events: 0, ..SOUND }), Fail);
}

#[test]
fn silence_within_the_limit_is_no_pass() {
    let every_two_seconds = Run { declared_us: 2_000_000, events: 0, ..SOUND };
    assert_eq!(verdict("sensor-first-sample", every_two_seconds), Unknown);
}

#[test]
fn an_event_has_100_ms_and_two_periods() {
    let after = |latency| verdict("sensor-event-latency", Run { latency, ..SOUND });
    assert_eq!([120 * MS, 120 * MS + 1].map(after), [Pass, Fail]);
    assert_eq!(verdict("sensor-event-latency", Run { events: 0, ..SOUND }), Unknown);
}

#[test]
fn another_clock_fails_from_android_11() {
    let ahead = |release, ms: i64| {
        probed(release, &[Run { clock_error: ms * MS, ..SOUND }; 3]).verdict("sensor-event-clock")
    };
    assert_eq!([99, 100, 999, 1000].map(|ms| ahead(V11, ms)), [Pass, Warn, Warn, Fail]);
    assert_eq!([ahead(V10, 1000), ahead(V11, -60_000)], [Warn, Fail]);
}

#[test]
fn a_fault_counts_only_if_every_run_shows_it() {
    let bad = Run { period: 20 * MS, first: 500 * MS, latency: 200 * MS, ..SOUND };
    for rule in ["sensor-top-rate", "sensor-first-sample", "sensor-event-latency"] {
        assert_eq!(probed(V12, &[bad, bad, bad]).verdict(rule), Fail, "{rule}");
        assert_eq!(probed(V12, &[bad, SOUND, bad]).verdict(rule), Pass, "{rule}");
        assert_eq!(probed(V12, &[bad, bad]).verdict(rule), Unknown, "{rule}");
    }
}

#[test]
fn no_probe_is_unknown_and_no_sensor_is_not_applicable() {
    for rule in RULES {
        assert_eq!(Sample::of(V12).verdict(rule.name), Unknown);
        assert_eq!(probed(V12, &[]).verdict(rule.name), NotApplicable);
    }
}
