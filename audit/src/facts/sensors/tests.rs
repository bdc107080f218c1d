// SPDX-License-Identifier: Apache-2.0

//! Tests of the sensor parsers and statistics.

use super::*;
use crate::testing::saved;
use crate::testing::sensors::{SensorDump, every};

const FROM_7: &str = "Sensor List:
0000000000) Accel (main)  | Acme | ver: 1 | type: android.sensor.accelerometer(1) | perm: n/a | flags: 0x00000d00
\tcontinuous | minRate=6.25Hz | maxRate=400.00Hz | FIFO (max,reserved) = (5000, 3000) events | non-wakeUp | 
\thighest rate level = 2, support shared mem: gralloc, 
0x5f676273) Gyroscope Bias (debug) | AOSP | ver: 1 | type: android.sensor.accelerometer(1) | perm: n/a | flags: 0x00000000
\tcontinuous | maxDelay=0us | maxRate=100.00Hz | no batching | non-wakeUp | 
0x00010001) Headset | Acme | ver: 1 | type: android.sensor.gyroscope(4) | perm: n/a | flags: 0x00000020
\tcontinuous | maxDelay=0us | maxRate=50.00Hz | no batching | non-wakeUp | dynamic, 
Fusion States:
";

#[test]
fn the_layout_from_android_7_is_read_without_debug_and_dynamic_sensors() {
    let expected = Sensor {
        kind: Some(SensorType::ACCELEROMETER),
        mode: Some(ReportingMode::Continuous),
        max_rate_hz: Some(400.0),
        min_rate_hz: Some(6.25),
        fifo_reserved: Some(3000),
        is_wake_up: Some(false),
        direct_channel: Some(DirectChannel {
            rate_level: 2,
            memory_file: false,
            hardware_buffer: true,
        }),
        ..Sensor::default()
    };
    assert_eq!(parse_list(saved(FROM_7)), Ok(Sensors { sensors: vec![expected], complete: true }));
}

#[test]
fn the_layout_of_android_4_has_no_types() {
    let text = "Sensor List:\nAccel | Acme | 0x00000000 | maxRate= 100.00Hz | last=< 0.0, 0.0, 9.8>\n\
                9-axis fusion disabled (0 clients)\n";
    let list = parse_list(saved(text)).unwrap();
    assert_eq!(list.sensors[0].max_rate_hz, Some(100.0));
    assert!(list.complete && !list.proves_absence());
}

#[test]
fn the_layout_of_android_6_has_its_events_in_the_list() {
    let events: String =
        (1..=9).map(|n| format!("{n})   0.1,  9.8,  0.2,{} 10:00:05 ", n * 20_000_000)).collect();
    let text = format!(
        "Sensor List:\nAccel | Acme | version=1 |android.sensor.accelerometer| 0x00000001 | \"\" | type=1 | \
         continuous | minRate=5.00Hz | maxRate=100.00Hz | no batching | non-wakeUp | \
         last 50 events = < {events}>\n\n9-axis fusion disabled\n\
         handle=0x00000001, active-count=1, batch_period(ms)={{ 20.0 }}, selected=20.0 ms\n\
         handle=0x00000001, active-count=1, batch_timeout(ms)={{  0.0 }}, selected= 0.0 ms\n"
    );
    assert!(parse_list(saved(&text)).unwrap().default_of(SensorType::ACCELEROMETER).is_some());
    let window = parse_streams(saved(&text)).unwrap().streams[0].windows[0];
    assert_eq!((window.requested_hz, window.statistics.rate_hz), (Some(50.0), 50.0));
}

#[test]
fn a_cut_list_never_proves_absence() {
    for end in 0..FROM_7.len() {
        assert!(
            !parse_list(saved(&FROM_7[..end])).is_ok_and(|list| list.proves_absence()),
            "{end}"
        );
    }
}

fn window(dump: &SensorDump) -> Option<Window> {
    Some(parse_streams(saved(&dump.text())).ok()?.streams[0].windows[0])
}

#[test]
fn events_from_before_a_change_of_clients_are_left_out() {
    let intervals = [every(200.0, 20), every(20.0, 100)].concat();
    let dump =
        SensorDump::running(20.0, &intervals).registration("10:00:04 + 0x00000001", "a", 20_000);
    let window = window(&dump).unwrap();
    assert_eq!((window.statistics.rate_hz, window.statistics.gaps), (50.0, 0));
}

#[test]
fn a_stopped_sensor_ran_for_the_clients_that_stopped_it() {
    let dump = SensorDump::stopped(&every(100.0, 35))
        .registration("10:00:03 - 0x00000001", "a", 0)
        .registration("09:59:50 + 0x00000001", "a", 100_000)
        .registration("09:00:00 + 0x00000001", "died", 5_000);
    let window = window(&dump).unwrap();
    assert_eq!((window.requested_hz, window.has_ceiling), (Some(10.0), false));
}

#[test]
fn a_suspend_is_no_gap() {
    let intervals = [every(20.0, 10), vec![60_000.0], every(20.0, 10)].concat();
    let statistics = window(&SensorDump::running(20.0, &intervals)).unwrap().statistics;
    assert_eq!((statistics.events, statistics.gaps), (11, 0));
}

#[test]
fn events_under_a_shared_name_are_not_attributed() {
    let dump = SensorDump::running(20.0, &every(20.0, 20));
    let twin =
        dump.clone().sensor(4, "continuous | maxRate=200.00Hz").text().replace("Part 2", "Part 1");
    assert!(window(&dump).is_some() && parse_streams(saved(&twin)).is_err());
}

#[test]
fn each_fault_shows_in_one_measure() {
    let measure = |ms: &[i64]| {
        let ns: Vec<i64> = ms.iter().map(|ms| ms * 1_000_000).collect();
        let s = Statistics::of(&ns, 10.0).unwrap();
        (s.rate_hz, s.gaps, s.out_of_order, s.jitter)
    };
    assert_eq!(measure(&[0, 40, 80, 120, 160]), (25.0, 0, 0, 0.0));
    assert_eq!(measure(&[0, 10, 20, 50, 60, 70]), (100.0, 1, 0, 0.0));
    assert_eq!(measure(&[0, 10, 20, 40, 30, 50, 60, 70]), (100.0, 0, 1, 0.0));
}

#[test]
fn a_dump_that_is_added_twice_counts_once() {
    let dump = SensorDump::running(20.0, &every(20.0, 20));
    let mut windows = SensorWindows::default();
    for text in [dump.text(), dump.text(), dump.clone().later_by(5).text()] {
        windows.add(text.as_bytes());
    }
    assert_eq!(windows.fact().value().unwrap().streams[0].windows.len(), 2);
    (10..99).for_each(|seconds| windows.add(dump.clone().later_by(seconds).text().as_bytes()));
    assert_eq!(windows.fact().value().unwrap().streams[0].windows.len(), 32);
}
