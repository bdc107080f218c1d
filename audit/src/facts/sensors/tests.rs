// SPDX-License-Identifier: Apache-2.0

//! Tests of the sensor parsers and statistics.

use super::*;
use crate::testing::saved;
use crate::testing::sensors::{SensorDump, every};

fn parse_list(output: crate::facts::Output) -> Result<Sensors, &'static str> {
    list::parse(output, &[])
}

const FROM_7: &str = "Sensor List:
0000000000) Accel (main)  | Acme | ver: 1 | type: android.sensor.accelerometer(1) | perm: n/a | flags: 0x00000d00
\tcontinuous | minRate=6.25Hz | maxRate=400.00Hz | FIFO (max,reserved) = (5000, 3000) events | non-wakeUp | 
\thighest rate level = 2, support shared mem: gralloc, 
0x5f676273) Gyroscope Bias (debug) | AOSP | ver: 1 | type: android.sensor.accelerometer(1) | perm: n/a | flags: 0x00000000
\tcontinuous | maxDelay=0us | maxRate=100.00Hz | no batching | non-wakeUp | 
0x00010001) Headset | Acme | ver: 1 | type: android.sensor.gyroscope(4) | perm: n/a | flags: 0x00000020
\tcontinuous | maxDelay=0us | maxRate=50.00Hz | no batching | non-wakeUp | dynamic, 
0x5f000000) Remote | Acme | ver: 104 | type: android.sensor.gyroscope(4) | perm: n/a | flags: 0x00000000
\tcontinuous | maxDelay=0us | minDelay=0us | no batching | non-wakeUp | 
Fusion States:
";

#[test]
fn the_layout_from_android_7_is_read_without_debug_dynamic_and_virtual_sensors() {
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
fn a_client_that_dies_idles_or_wakes_leaves_no_trace_in_the_log() {
    let (fast, slow) = (every(20.0, 30), every(200.0, 12));
    let judged = |text: String| {
        let window = parse_streams(saved(&text)).unwrap().streams[0].windows[0];
        (window.statistics.rate_hz.round(), window.has_ceiling)
    };
    let slowed = SensorDump::running(200.0, &[&fast[..], &slow].concat());
    let start = |dump: SensorDump| dump.registration("09:00:00 + 0x00000001", "a", 20_000).text();
    assert_eq!(judged(start(slowed.clone())), (5.0, true));
    assert_eq!(judged(slowed.text().replace("{200.0}", "{200.0, 20.0(disabled)}")), (5.0, true));
    let woken = SensorDump::running(20.0, &[&slow[..], &fast].concat()).text();
    assert_eq!(judged(woken.replace("{20.0}", "{200.0, 20.0}")), (50.0, true));

    let too_fast = SensorDump::running(200.0, &fast);
    assert_eq!(judged(start(too_fast.clone())), (50.0, false));
    assert_eq!(judged(start(too_fast.registration("09:30:00 - 0x00000001", "a", 0))), (50.0, true));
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

#[test]
fn a_list_in_an_unknown_layout_is_not_an_empty_one() {
    let list = |rows: &str| parse_list(saved(&format!("Sensor List:\n{rows}Fusion States:\n")));
    assert!(list("#1 Accel, Acme, accelerometer\n").unwrap_err().contains("not understood"));
    let known = FROM_7.lines().nth(1).unwrap();
    assert!(!list(&format!("{known}\n0x00000002: Gyro, Acme\n")).unwrap().proves_absence());
    assert!(list("").unwrap().proves_absence());
}

#[test]
fn the_layout_from_android_15_tells_listeners_apart_and_skips_refused_calls() {
    let requested = |lines: &[(&str, &str, &str, &str)]| {
        let line = |(head, period, result, listener): &(&str, &str, &str, &str)| {
            format!(
                "{head} 0x00000001 pid=  800 uid=10100 samplingPeriod={period:>8}us batchingPeriod=       0us \
                 result={result} (sensor, package): (Part, the first            , {listener})\n"
            )
        };
        let log: String = lines.iter().map(line).collect();
        let dump = SensorDump::stopped(&every(100.0, 35)).text() + &log;
        parse_streams(saved(&dump)).unwrap().streams[0].windows[0].requested_hz
    };
    let (stop, start) =
        (("10:00:03 -", "N/A  ", "OK", "a.A"), ("09:59:40 +", "100000", "OK", "a.A"));
    for between in
        [("09:59:50 +", "5000", "OK", "a.B"), ("09:59:50 +", "5000", "-5 (I/O error)", "a.A")]
    {
        assert_eq!(requested(&[stop, between, start]), Some(10.0));
    }
}

#[test]
fn samsungs_dates_and_names_change_nothing() {
    let dump = SensorDump::running(20.0, &[every(200.0, 20), every(20.0, 100)].concat())
        .registration("10:00:04 + 0x00000001", "a", 20_000);
    let samsung = (dump.text().replace("wall=", "wall=12-31 "))
        .replace("10:00:04 +", "12-31 10:00:04.000 +")
        .replace("0x00000001) active", "Part 1 (x)   (handle=0x00000001)  active");
    assert_eq!(parse_streams(saved(&samsung)), parse_streams(saved(&dump.text())));
}

#[test]
fn what_is_not_understood_or_not_the_hals_is_not_judged() {
    let dump = SensorDump::running(20.0, &every(20.0, 20)).text();
    let read = |text: String| parse_streams(saved(&text));
    for (from, to) in [
        ("wall=", "at "),
        ("00000000, wall=", "00000000, at "),
        ("(ts=", "(t="),
        ("continuous", "c"),
    ] {
        assert!(read(dump.replace(from, to)).unwrap_err().contains("not understood"), "{from}");
    }
    assert!(read(format!("{dump}Mode : DATA_INJECTION : a\n")).unwrap_err().contains("test mode"));
    let unread = read(format!("{dump}Thu 10:00:00 on 0x1 samplingPeriod=5us\n")).unwrap();
    assert_eq!(unread.streams[0].windows[0].requested_hz, None);
}

#[test]
fn the_probes_events_are_no_clients() {
    const CONNECTION: &str = "\t unknown_package_pid_800 | WakeLockRefCount 0 | uid 1000 | cache\n";
    let by_probe =
        |dump: SensorDump, head| dump.registration(head, "unknown_package_pid_800", 5000);
    let seen = |uid, dump: &str| {
        let mut windows = SensorWindows::with_probe_uid(uid);
        windows.add(dump.as_bytes());
        (windows.is_any_running(), windows.fact().value().is_some())
    };
    let stopped = by_probe(SensorDump::stopped(&every(100.0, 35)), "10:00:03 - 0x00000001");
    let stopped = by_probe(stopped, "09:59:58 + 0x00000001").text();
    assert_eq!([seen(1000, &stopped), seen(7590, &stopped)], [(false, false), (false, true)]);

    let running =
        by_probe(SensorDump::running(5.0, &every(5.0, 40)), "09:59:00 + 0x00000001").text();
    assert_eq!(seen(1000, &format!("{running}{CONNECTION}")), (false, false));
    // A probe that was killed logs no stop.
    assert_eq!(seen(1000, &running), (true, true));
}

#[test]
fn range_and_resolution_come_from_the_protobuf() {
    use crate::evidence::Item;
    let dump = crate::testing::sensors::proto(&[(0, 1, 78.5, 0.25), (7, 4, f32::NAN, 1.0)]);
    let first = |bytes: &[u8]| {
        let mut evidence = Evidence::default();
        evidence.insert(Kind::SensorService, Item::new("text", FROM_7));
        evidence.insert(Kind::SensorProto, Item::new("proto", bytes));
        from_evidence(&evidence).value().map(|it| (it.sensors[0].range, it.sensors[0].resolution))
    };
    let list = list_only(&dump).unwrap();
    assert!(!list.windows(7).any(|bytes| bytes == b"private") && list.len() < dump.len());
    assert_eq!([first(&dump), first(list)], [Some((Some(78.5), Some(0.25))); 2]);
    assert_eq!(proto::scales(&dump).unwrap()[1].range, None);
    for end in 0..list.len() {
        assert_eq!(first(&list[..end]), Some((None, None)));
    }
    assert_eq!(list_only(FROM_7.as_bytes()), None);
}
