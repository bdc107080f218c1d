// SPDX-License-Identifier: Apache-2.0

//! Tests of the frame parsers and windows.

use proptest::prelude::*;

use super::presents::{parse_framestats, parse_latency};
use super::timeline::parse as parse_timeline;
use super::timestats::parse as parse_timestats;
use super::*;
use crate::facts::scan::damage::scrambled;
use crate::testing::frames::{CPU, Timeline};
use crate::testing::{saved, seeded, timestats};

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
fn another_layout_is_not_taken_for_an_idle_screen() {
    let wider = latency(&held_up(false)).replace('\t', "\t7\t");
    let renamed = timestats(1, 900, 5, 15_000).replace("missedFrames", "lost");
    let errors = [parse_latency(saved(&wider)), parse_timestats(saved(&renamed))];
    assert_eq!(errors, [Err(NOT_UNDERSTOOD), Err(NOT_UNDERSTOOD)]);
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

#[test]
fn idle_time_does_not_count_towards_the_length_of_the_totals() {
    let seconds = |text: &str| parse_timestats(saved(text)).unwrap().total().seconds;
    let hour = timestats(1, 570, 30, 3_600_000);
    let histogram = "presentToPresent histogram is as below:\n16ms=0 39ms=500 1000ms=70\n";
    assert_eq!([seconds(&hour), seconds(&(hour.clone() + histogram))], [10.0, 20.0]);
}

fn timing(timeline: &Timeline) -> FrameTiming {
    parse_timeline(saved(&timeline.text())).unwrap()
}

#[test]
fn each_release_names_a_cause_in_its_own_words() {
    for (jank, cause) in [
        ("SurfaceFlinger CPU Deadline Missed", Cause::Cpu),
        ("SurfaceFlinger deadline missed (while in HWC)", Cause::Cpu),
        ("SurfaceFlinger GPU Deadline Missed", Cause::Gpu),
        ("SurfaceFlinger deadline missed (while in GPU comp)", Cause::Gpu),
        ("Display HAL", Cause::DisplayHal),
        ("Prediction Error", Cause::Scheduler),
        ("Unknown jank", Cause::Unattributed),
        ("A Later Release's Reason", Cause::Unattributed),
    ] {
        let timing = timing(&Timeline::default().smooth(30).missed(jank, 2).smooth(20));
        assert_eq!(timing.causes, [(cause, 2)].into(), "{jank}");
        assert_eq!((timing.total().frames, timing.total().late), (52, 2));
    }
}

#[test]
fn frames_that_queue_behind_a_miss_or_drift_a_little_are_not_late() {
    let stuffed = Timeline::default().smooth(10).missed(CPU, 1).stuffed(30);
    assert_eq!(timing(&stuffed).total().late, 1);
    let drifting = Timeline::default().smooth(10).off_by("Prediction Error", 3.0, 30);
    assert_eq!(timing(&drifting).total().late, 0);
}

#[test]
fn a_run_of_early_frames_is_one_break_in_the_cadence() {
    let early = Timeline::default().smooth(10).idle(16.7);
    let early = early.off_by("SurfaceFlinger Scheduling", -16.67, 30);
    assert_eq!(timing(&early).causes, [(Cause::Scheduler, 1)].into());
}

#[test]
fn a_frame_that_waited_for_an_apps_buffer_is_the_apps() {
    let timeline = Timeline::default().smooth(30).held_by_app(10);
    assert_eq!(timing(&timeline).total().late, 0);
}

#[test]
fn a_burst_is_never_cut_in_two_by_the_clock() {
    let timing = timing(&Timeline::default().smooth(52).missed(CPU, 8));
    assert_eq!(timing.windows.iter().map(|window| window.late).max(), Some(8));
}

#[test]
fn a_timeline_that_cannot_be_judged_says_why() {
    let whole = Timeline::default().smooth(40).text();
    let ticking = (0..40).fold(Timeline::default(), |it, _| it.smooth(1).idle(1000.0));
    for (text, why) in [
        ("Number of display frames : 0\n".to_owned(), "too few frames"),
        (ticking.text(), "too few frames"),
        (whole.split_once('\n').unwrap().1.to_owned(), "-all"),
        (whole.replace("Actual  ", "Seen"), "layout"),
        (whole.replace("Display Frame", "Frame"), "layout"),
        (whole.replace("Vsync Period:  16.666667", "Vsync Period:   0.000000"), "layout"),
        (whole.replace("On Time Present", "Unknown Present"), "present time"),
        (whole.replace("Main#87", "x\nDisplay Frame 1\n"), "numbered"),
    ] {
        let error = parse_timeline(saved(&text)).unwrap_err();
        assert!(error.contains(why), "{error}");
    }
}

#[test]
fn a_pasted_timeline_reads_without_its_indents_and_tabs() {
    let timeline = Timeline::default().smooth(30).missed(CPU, 3).held_by_app(2);
    let flat = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
    let pasted: String = timeline.text().lines().map(flat).collect();
    assert_eq!(parse_timeline(saved(&pasted)).unwrap(), timing(&timeline));
}

#[test]
fn frames_that_successive_dumps_share_count_once() {
    let first = Timeline::default().smooth(50).missed(CPU, 2).smooth(11);
    let second = first.clone().smooth(20);
    let third = second.clone().smooth(500);
    let mut windows = FrameWindows::default();
    let mut add = |timeline: &Timeline| {
        windows.add_timeline(timeline.text().as_bytes());
        windows.fact().value().map(|timing| (timing.total().frames, timing.total().late))
    };
    let seen = [&first, &first, &second, &third].map(&mut add);
    assert_eq!(seen, [(63, 2), (63, 2), (83, 2), (144, 2)].map(Some));
    let saved_twice = parse_timeline(saved(&(first.text() + &second.text()))).unwrap();
    assert_eq!((saved_twice.total().frames, saved_twice.total().late), (83, 2));
}

#[test]
fn a_first_bad_timeline_counts_until_good_ones_outweigh_it() {
    let (mut windows, mut timeline) = (FrameWindows::default(), Timeline::default());
    let mut add = |late: usize| {
        timeline = timeline.clone().idle(5000.0).smooth(20).missed(CPU, late).smooth(43 - late);
        windows.add_timeline(timeline.text().as_bytes());
        windows.fact().value().unwrap().is_sustained.unwrap()
    };
    assert_eq!(
        [12, 0, 0, 0, 0, 6, 6].map(&mut add),
        [true, true, false, false, false, false, true]
    );
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn no_timeline_panics(
        text in scrambled(Timeline::default().smooth(2).missed(CPU, 2).text().leak()),
    ) {
        let mut windows = FrameWindows::default();
        windows.add_timeline(text.as_bytes());
        prop_assert!(parse_timeline(saved(&text)).is_err() && windows.fact().value().is_none());
    }
}
