// SPDX-License-Identifier: Apache-2.0

//! What continuous sensors deliver: rate, gaps, order and jitter (CDD 7.3).

use super::high_fidelity::HIFI;
use crate::Verdict;
use crate::facts::quantile;
use crate::facts::sensors::{Stream, Window};
use crate::rules::Citation;
use crate::rules::prelude::*;
use crate::series::Series;

/// The dump has shown a run of events since Android 6. CTS for Android 15 still runs all four
/// verifications (`TestSensorOperation.addDefaultVerifications`).
const PERIODIC: &[Citation] = &[
    cite(V6_0..=V7_1, &["7.3"]),
    cite(V8_0..=V8_0, &["7.3/C-1-4"]),
    cite(V8_1..=V8_1, &["7.3/C-1-7"]),
    cite(V9..=LATEST, &["7.3/C-1-4"]),
];

pub(in crate::rules) const RULES: &[Rule] = &[
    Rule {
        name: "sensor-delivered-rate",
        title: "Continuous sensors deliver the rate that was asked for",
        cites: PERIODIC,
        partial: true,
        cts: "android.hardware.cts.SingleSensorTests (FrequencyVerification)",
        fix: "Make the driver pick the nearest hardware rate at or above the request.",
        check: delivered_rate,
        ..Rule::BASE
    },
    Rule {
        name: "sensor-event-gaps",
        title: "Continuous sensors drop no events",
        cites: PERIODIC,
        partial: true,
        cts: "android.hardware.cts.SingleSensorTests (EventGapVerification)",
        fix: "Look for FIFO overruns and missed interrupts in the driver or the sensor hub.",
        check: gaps,
        ..Rule::BASE
    },
    Rule {
        name: "sensor-event-order",
        title: "Continuous sensors' timestamps rise",
        cites: &[cite(V6_0..=LATEST, &["7.3"]).by(Cts)],
        partial: true,
        cts: "android.hardware.cts.SingleSensorTests (EventOrderingVerification)",
        fix: "Stamp each event at its interrupt, and interpolate the times within a FIFO batch.",
        check: order,
        ..Rule::BASE
    },
    Rule {
        name: "sensor-jitter",
        title: "Continuous sensors keep a steady beat",
        cites: PERIODIC,
        partial: true,
        cts: "android.hardware.cts.SingleSensorTests (JitterVerification)",
        fix: "Stamp each event at its interrupt, not when the HAL reads it.",
        check: jitter,
        ..Rule::BASE
    },
];

/// The CDD's recommendation, as the intervals' standard deviation.
const MAX_JITTER: f64 = 0.03;
/// JitterVerification's limit on the spread, which only high-fidelity sensors can fail.
const MAX_HIFI_SPREAD: f64 = 0.04;
/// CTS leaves out the outer 2.5% of the intervals. Among fewer events, one late one would decide.
const EVENTS_TO_PROVE_SPREAD: usize = 100;

/// A verdict on one window, with the figure behind it; `None` if the window cannot tell.
type Reading = Option<(Verdict, f64)>;

/// The verdict of the newest run of agreeing windows. Until there is such a run, passes stand alone
/// and a fault waits for confirmation.
fn settle(verdicts: &[Verdict], confirmations: usize) -> Option<Verdict> {
    let agrees = |run: &&[Verdict]| {
        run.iter().all(|verdict| (*verdict == Verdict::Pass) == (run[0] == Verdict::Pass))
    };
    let run = verdicts.windows(confirmations.max(1)).rfind(agrees);
    run.and_then(|run| run.iter().max().copied())
        .or(verdicts.iter().copied().find(|v| *v == Verdict::Pass))
}

/// Judges every stream by `read`; the worst decides. `show` words a figure.
fn judge(
    device: &Device,
    expected: &str,
    read: impl Fn(&Window) -> Reading,
    show: impl Fn(f64) -> String,
) -> Check {
    let streams = device.fact(&device.facts.sensor_streams)?;
    let mut judged: Vec<(Verdict, String)> = Vec::new();
    for stream in &streams.streams {
        let (verdicts, figures): (Vec<Verdict>, Vec<f64>) =
            stream.windows.iter().filter_map(&read).unzip();
        let (Some(verdict), Some(typical)) =
            (settle(&verdicts, streams.confirmations), quantile(&figures, 0.5))
        else {
            continue;
        };
        let mut text = format!("{}: {}", stream.kind, show(typical));
        if let (2.., Some(low), Some(high)) =
            (figures.len(), quantile(&figures, 0.0), quantile(&figures, 1.0))
        {
            text += &format!(
                " in the typical of {} windows ({} to {})",
                figures.len(),
                show(low),
                show(high)
            );
        }
        judged.push((verdict, text));
    }
    judged.sort_by_key(|(verdict, _)| *verdict);
    let thin = "the events cannot show this: the request, the other clients or the slowest rate is \
                unknown, a suspend could explain them, or a fault awaits confirmation";
    let worst = judged.first().ok_or(unknown(thin))?.0;
    let texts: Vec<String> =
        judged.into_iter().filter(|(verdict, _)| *verdict == worst).map(|(_, text)| text).collect();
    let events =
        streams.streams.iter().flat_map(|s| &s.windows).map(|w| w.statistics.events).sum::<usize>();
    device.note(format!("{events} event timestamps"));
    let outcome = Outcome::new(worst, texts.join("; "), expected);
    // The CDD asks only for periodic samples. Each figure that can fail is CTS's.
    Ok(if worst == Verdict::Fail { outcome.by(Cts) } else { outcome })
}

fn verdict(met: bool) -> Verdict {
    if met { Verdict::Pass } else { Verdict::Fail }
}

fn delivered_rate(device: &Device) -> Check {
    let read = |window: &Window| {
        let (statistics, requested) = (window.statistics, window.requested_hz?);
        let is_fast = statistics.is_faster_than(requested);
        // Without a rate, every timestamp was out of order, which is another rule's fault.
        let can_tell = (!is_fast || window.has_ceiling) && statistics.rate_hz > 0.0;
        can_tell.then(|| {
            (
                verdict(!is_fast && !statistics.is_slower_than(requested)),
                statistics.rate_hz / requested,
            )
        })
    };
    let show = |share: f64| format!("{:.0}% of the request", share * 100.0);
    let series = |stream: &Stream| {
        let period_ms =
            stream.windows.last().and_then(|window| window.requested_hz).map(|hz| 1000.0 / hz);
        let name = format!("Time between {} events", stream.kind);
        Series::new(&name, "ms", period_ms.map(|ms| 1.8 * ms), &stream.intervals_ms)
    };
    let streams = device.fact(&device.facts.sensor_streams)?.streams.iter();
    let streams = streams.filter(|stream| !stream.intervals_ms.is_empty());
    Ok(judge(device, "over 90% and under 220% of the request", read, show)?
        .with_series(streams.map(series).collect()))
}

fn gaps(device: &Device) -> Check {
    let read = |window: &Window| {
        let statistics = window.statistics;
        let met = statistics.gaps <= statistics.allowed_gaps();
        // A suspend, or a change of clients that the dump does not show, would look like gaps.
        let is_proven = window.is_steady
            && statistics.gaps.saturating_sub(window.possible_suspends) > statistics.allowed_gaps();
        (met || is_proven).then_some((verdict(met), statistics.gaps as f64))
    };
    judge(device, "gaps of over 1.8 periods in at most 2% of the events", read, |count| {
        format!("{count} gaps")
    })
}

fn order(device: &Device) -> Check {
    let read = |window: &Window| {
        let count = window.statistics.out_of_order;
        Some((verdict(count == 0), count as f64))
    };
    judge(device, "each timestamp later than the one before", read, |count| {
        format!("{count} out of order")
    })
}

fn jitter(device: &Device) -> Check {
    device.fact(&device.facts.sensor_streams)?;
    let is_hifi = device.has(HIFI) == Ok(true);
    let read = |window: &Window| {
        let statistics = window.statistics;
        let is_spread = is_hifi && statistics.spread > MAX_HIFI_SPREAD;
        let verdict = match statistics {
            _ if is_spread && statistics.events >= EVENTS_TO_PROVE_SPREAD => Verdict::Fail,
            _ if is_spread || statistics.jitter >= MAX_JITTER => Verdict::Warn,
            _ => Verdict::Pass,
        };
        let figure = if is_hifi { statistics.spread } else { statistics.jitter };
        (statistics.rate_hz > 0.0 && (verdict == Verdict::Pass || window.is_steady))
            .then_some((verdict, figure))
    };
    let (expected, noun) = if is_hifi {
        ("intervals within a spread of 4%, and a deviation under 3%", "spread")
    } else {
        ("a deviation under 3%", "deviation")
    };
    judge(device, expected, read, |share| format!("{:.1}% {noun}", share * 100.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::facts::sensors::SensorWindows;
    use crate::testing::Sample;
    use crate::testing::sensors::{SensorDump, every};

    /// The verdicts on rate, gaps, order and jitter, of an accelerometer selected at 20 ms.
    fn verdicts(sample: Sample, intervals_ms: &[f64]) -> Vec<Verdict> {
        let sample =
            sample.output(Kind::SensorService, SensorDump::running(20.0, intervals_ms).text());
        RULES.iter().map(|rule| sample.verdict(rule.name)).collect()
    }

    #[test]
    fn the_rate_lies_between_90_and_220_percent() {
        let rate = |ms| verdicts(Sample::of(V11), &every(ms, 40));
        assert_eq!([rate(22.2), rate(9.1)], [[Pass; 4]; 2]);
        assert_eq!([rate(22.3), rate(9.0), rate(80.0)], [[Fail, Pass, Pass, Pass]; 3]);
    }

    #[test]
    fn a_request_is_held_to_the_declared_rates() {
        let verdict = |selected_ms, ms| {
            let dump = SensorDump::running(selected_ms, &every(ms, 20)).text();
            Sample::of(V11).output(Kind::SensorService, dump).verdict("sensor-delivered-rate")
        };
        assert_eq!([verdict(1.0, 5.0), verdict(1000.0, 200.0)], [Pass; 2]);
    }

    #[test]
    fn two_percent_of_the_events_may_be_gaps() {
        let with = |gaps: &[f64]| {
            verdicts(Sample::of(V11), &[&every(20.0, 20), gaps, &every(20.0, 20)].concat())
        };
        assert_eq!(with(&[40.0]), [Pass; 4]);
        assert_eq!(with(&[40.0, 36.1]), [Pass, Fail, Pass, Pass]);
    }

    #[test]
    fn silences_that_could_be_suspends_fail_only_a_sensor_that_outlasts_one() {
        let intervals = [&every(20.0, 15)[..], &[420.0]].concat().repeat(2);
        let verdict = |from, to| {
            let dump = SensorDump::running(20.0, &intervals).text().replace(from, to);
            Sample::of(V14).output(Kind::SensorService, dump).verdict("sensor-event-gaps")
        };
        let fifo = verdict("no batching", "FIFO (max,reserved) = (300, 300) events");
        assert_eq!([verdict("", ""), verdict("non-wakeUp", "wakeUp"), fifo], [Unknown, Fail, Fail]);
    }

    #[test]
    fn one_tie_breaks_the_order() {
        let intervals = [every(20.0, 10), vec![0.0, 40.0], every(20.0, 10)].concat();
        assert_eq!(verdicts(Sample::of(V11), &intervals), [Pass, Pass, Fail, Pass]);
    }

    #[test]
    fn jitter_fails_only_high_fidelity_sensors() {
        let wobble = |features, ms: f64| {
            verdicts(Sample::of(V11).features(features), &[20.0 - ms, 20.0 + ms].repeat(50))[3]
        };
        assert_eq!([wobble(&[], 0.59), wobble(&[], 0.61)], [Pass, Warn]);
        assert_eq!([wobble(&[HIFI], 0.39), wobble(&[HIFI], 0.41)], [Pass, Fail]);
    }

    #[test]
    fn a_spread_among_few_events_is_only_warned() {
        let hifi = |count| {
            let intervals = &[19.4, 20.6].repeat(50)[..count];
            verdicts(Sample::of(V11).features(&[HIFI]), intervals)[3]
        };
        assert_eq!([9, 98, 99].map(hifi), [Warn, Warn, Fail]);
    }

    #[test]
    fn a_makers_private_sensor_is_not_judged() {
        let dump = SensorDump::running(20.0, &every(80.0, 20)).text().replace("x(1)", "x(65536)");
        let sample = Sample::of(V11).output(Kind::SensorService, dump);
        assert_eq!(sample.verdict("sensor-delivered-rate"), Unknown);
    }

    #[test]
    fn too_few_events_show_nothing() {
        assert_eq!(verdicts(Sample::of(V11), &every(80.0, 6)), [Unknown; 4]);
    }

    #[test]
    fn sampled_windows_change_the_verdict_only_three_in_a_row() {
        let mut windows = SensorWindows::default();
        let steps = [40.0, 20.0, 40.0, 40.0, 40.0, 20.0, 20.0, 40.0, 20.0, 20.0, 20.0];
        let seen = (0..).zip(steps).map(|(step, ms)| {
            windows.add(
                SensorDump::running(20.0, &every(ms, 20)).later_by(step * 5).text().as_bytes(),
            );
            let fact = windows.fact();
            Sample::of(V12)
                .edit(move |facts| facts.sensor_streams = fact.clone())
                .verdict("sensor-delivered-rate")
        });
        assert_eq!(
            seen.collect::<Vec<_>>(),
            [Unknown, Pass, Pass, Pass, Fail, Fail, Fail, Fail, Fail, Fail, Pass]
        );
    }
}
