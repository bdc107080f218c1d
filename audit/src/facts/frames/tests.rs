// SPDX-License-Identifier: Apache-2.0

//! Tests of the frame parsers and windows.

use super::*;
use crate::testing::{saved, timestats};

const PERIOD: i64 = 16_666_667;

/// Sixty frames, of which each tenth is held up for two periods by the app or by the device.
fn held_up(by_device: bool) -> Vec<(i64, i64)> {
    let mut shown = 9_000_000_000;
    let frames = (1..=60).map(|number| {
        let delay = if number % 10 == 0 { 2 * PERIOD } else { 0 };
        shown += PERIOD + delay;
        (shown - PERIOD - if by_device { delay } else { 0 }, shown)
    });
    frames.collect()
}

fn latency(frames: &[(i64, i64)]) -> String {
    let rows: String =
        frames.iter().map(|(ready, shown)| format!("{}\t{shown}\t{ready}\n", ready - 5)).collect();
    format!("{PERIOD}\n0\t0\t0\n{rows}7\t{}\t9\n\n", i64::MAX)
}

#[test]
fn a_ready_frame_that_is_shown_late_is_the_devices_fault() {
    assert_eq!(parse_latency(saved(&latency(&held_up(true)))).unwrap().total().late, 6);
}

#[test]
fn a_slow_app_is_not_the_devices_fault() {
    assert_eq!(parse_latency(saved(&latency(&held_up(false)))).unwrap().total().late, 0);
}

#[test]
fn an_idle_screen_has_no_window() {
    let mut frames = held_up(false);
    frames.extend(
        held_up(false)
            .iter()
            .map(|(ready, shown)| (ready + 60_000_000_000, shown + 60_000_000_000)),
    );
    let total = parse_latency(saved(&latency(&frames))).unwrap().total();
    assert!(total.late == 0 && total.seconds < 6.0, "{total:?}");
    assert!(parse_latency(saved("16666667\n")).is_err());
}

#[test]
fn framestats_with_present_times_are_judged_by_them() {
    let late = |by_device| {
        let row = |(ready, shown): &(i64, i64)| {
            format!("0,{},{},{PERIOD},{ready},{shown},\n", ready - 9, ready - 8)
        };
        let rows: String = held_up(by_device).iter().map(row).collect();
        let heading =
            "Flags,IntendedVsync,FrameInterval,FrameStartTime,FrameCompleted,DisplayPresentTime,";
        let block = format!("---PROFILEDATA---\n{heading}\n{rows}---PROFILEDATA---\n");
        parse_framestats(saved(&block.repeat(2))).unwrap().total().late
    };
    assert_eq!((late(true), late(false)), (12, 0));
}

#[test]
fn framestats_without_them_blame_the_device_only_for_a_starved_app() {
    let late = |dequeue: i64| {
        let row = |n: i64| format!("0,{},{},{dequeue},\n", n * 4 * PERIOD, (n * 4 + 3) * PERIOD);
        let rows: String = (1..=40).map(row).collect();
        let text = format!("Flags,IntendedVsync,FrameCompleted,DequeueBufferDuration,\n{rows}");
        parse_framestats(saved(&text)).unwrap().total().late
    };
    assert_eq!((late(PERIOD * 5 / 2), late(1000)), (40, 0));
}

#[test]
fn a_layers_counters_are_not_the_displays() {
    assert!(
        parse_timestats(saved("layerName = a\ntotalFrames = 900\nmissedFrames = 1\n")).is_err()
    );
}

#[test]
fn windows_are_differences_and_survive_a_reset() {
    let mut windows = FrameWindows::default();
    for dump in [
        timestats(100, 9000, 500, 90_000),
        timestats(100, 9060, 502, 91_000),
        timestats(100, 9060, 502, 92_000),
        timestats(192, 40, 1, 700),
        timestats(192, 10, 0, 200),
    ] {
        windows.add(dump.as_bytes());
    }
    windows.begin_burst();
    windows.add(timestats(192, 90_000, 900, 900_000).as_bytes());
    let fact = windows.fact();
    let seen: Vec<_> = fact.value().unwrap().windows.iter().map(|w| (w.frames, w.late)).collect();
    assert_eq!(seen, [(60, 2), (40, 1), (10, 0)]);
}

#[test]
fn lateness_is_sustained_from_the_third_bad_window_until_the_last_is_gone() {
    let (mut windows, mut second, mut missed) = (FrameWindows::default(), 0, 0);
    let mut add = |late| {
        (second, missed) = (second + 1, missed + late);
        windows.add(timestats(1, 60 * second, missed, 1000 * second).as_bytes());
        windows.fact().value().is_some_and(|timing| timing.is_sustained == Some(true))
    };
    assert_eq!([0, 6, 5, 6, 6].map(&mut add), [false, false, false, false, true]);
    assert!((1..FrameWindows::CAPACITY).all(|_| add(0)));
    assert!(!add(0));
}
