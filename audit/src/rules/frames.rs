// SPDX-License-Identifier: Apache-2.0

//! Frame latency (CDD 8.1).

use super::prelude::*;
use crate::evidence::Kind;
use crate::facts::frames::{Cause, FrameTiming, MAX_LATE_PER_SECOND, MIN_LATE_FOR_A_RATE, Window};
use crate::facts::{Fact, quantile};
use crate::series::Series;

pub(super) const RULES: &[Rule] = &[Rule {
    name: "frame-latency",
    title: "The device shows few frames late",
    cites: &[cite(V5_0..=V7_1, &["8.1"]), cite(V8_0..=LATEST, &["8.1/H-0-1", "8.1/T-0-1"])],
    partial: true,
    cts: "",
    fix: "Trace SurfaceFlinger with Perfetto's frame timeline, and check the composer HAL, GPU \
          composition and the CPU and GPU governors.",
    check: frame_latency,
    ..Rule::BASE
}];

/// The CDD's recommendation.
const RECOMMENDED_LATE_PER_SECOND: f64 = 1.0;

/// What one source shows, the weightiest last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// Totals that are low on average, but in which a bad second could hide.
    Undecided,
    Met,
    Missed,
}

fn standing(timing: &FrameTiming) -> Standing {
    if let Some(is_sustained) = timing.is_sustained {
        return if is_sustained { Standing::Missed } else { Standing::Met };
    }
    let total = timing.total();
    let is_often =
        total.late >= MIN_LATE_FOR_A_RATE && total.late_per_second() >= RECOMMENDED_LATE_PER_SECOND;
    if is_often || timing.windows.iter().any(|it| it.late_per_second() > MAX_LATE_PER_SECOND) {
        Standing::Missed
    } else if timing.windows.iter().any(|it| it.late as f64 > MAX_LATE_PER_SECOND) {
        Standing::Undecided
    } else {
        Standing::Met
    }
}

fn rates(timing: &FrameTiming) -> Vec<f64> {
    timing.windows.iter().map(Window::late_per_second).collect()
}

fn describe(timing: &FrameTiming) -> String {
    let (total, rates) = (timing.total(), rates(timing));
    let [typical, worst] = [0.5, 1.0].map(|share| quantile(&rates, share).unwrap_or(0.0));
    let seen = format!("{} of {} frames late in {:.0} s", total.late, total.frames, total.seconds);
    match rates.len() {
        1 => format!("{seen} of drawing: {worst:.1} a second"),
        count => format!(
            "{seen}: {typical:.1} a second in the typical of {count} windows, {worst:.1} in the worst"
        ),
    }
}

/// A cause in SurfaceFlinger's terms, and its remedy.
fn explained(cause: Cause) -> (&'static str, &'static str) {
    match cause {
        Cause::Cpu => (
            "SurfaceFlinger's CPU",
            "Give SurfaceFlinger's main thread a faster core (its task profile, uclamp and the \
             power HAL's hint session), and time the composer HAL's validate and present calls, \
             which run on it.",
        ),
        Cause::Gpu => (
            "SurfaceFlinger's GPU composition",
            "Find why the composer hands layers to the GPU, and raise the GPU's clock for the \
             power HAL's EXPENSIVE_RENDERING mode, or turn background blur off.",
        ),
        Cause::DisplayHal => (
            "the display HAL",
            "SurfaceFlinger finished in time, so check the composer HAL and the display driver: \
             the commit's duration, the panel's exit from idle, and when present fences signal.",
        ),
        Cause::Scheduler => (
            "SurfaceFlinger's scheduler",
            "Check that the composer's vsync timestamps and period match the panel, also across \
             changes of refresh rate, and then the debug.sf.*.duration properties.",
        ),
        Cause::Unattributed => ("no named cause", RULES[0].fix),
    }
}

/// The causes that any source names, the most frequent first.
fn causes<'a>(sources: impl Iterator<Item = &'a FrameTiming>) -> Vec<(Cause, u64)> {
    let named = sources.flat_map(|timing| &timing.causes);
    let mut causes: Vec<_> = named.map(|(cause, count)| (*cause, *count)).collect();
    causes.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    causes
}

/// At most a warning: no CTS test asserts this requirement. The worst source decides.
fn frame_latency(device: &Device) -> Check {
    let first = device.fact(&device.facts.frames)?;
    let sources = || std::iter::once(first).chain(first.other_sources.iter().map(|(_, it)| it));
    let weightiest = sources().map(standing).max();
    let deciding = sources().find(|it| Some(standing(it)) == weightiest).unwrap_or(first);
    if let (Fact::Known { origin, .. }, [_, ..]) = (&device.facts.frames, &first.other_sources[..])
    {
        device.note(format!("{origin}: {}", describe(first)));
    }
    for (origin, other) in &first.other_sources {
        device.note(format!("{origin}: {}", describe(other)));
    }
    first.unused_sources.iter().for_each(|reason| device.note(reason.clone()));
    let mut observed = describe(deciding);
    if weightiest == Some(Standing::Undecided) {
        return Err(unknown(format!(
            "{observed}, but totals do not show the worst second; needs `{}` right after scrolling",
            Kind::FrameTimeline.command()
        )));
    }
    let causes = causes(sources());
    if !causes.is_empty() {
        let counted = causes.iter().map(|(cause, n)| format!("{n} to {}", explained(*cause).0));
        observed += &format!("; the frame timeline puts {}", list(counted));
    }
    let limit = Some(MAX_LATE_PER_SECOND);
    let mut series = vec![Series::new("Late frames", "per second", limit, &rates(deciding))];
    if let Some(timed) = [deciding, first].into_iter().find(|it| !it.intervals_ms.is_empty()) {
        series.push(Series::new("Time between frames", "ms", None, &timed.intervals_ms));
    }
    let expected = "at most 5 late frames in any second, and preferably under 1 a second";
    let outcome = should(weightiest == Some(Standing::Met), observed, expected).with_series(series);
    let fixes: Vec<&str> = causes.iter().map(|(cause, _)| explained(*cause).1).collect();
    Ok(if fixes.is_empty() { outcome } else { outcome.with_fix(fixes.join(" ")) })
}

#[cfg(test)]
mod tests {
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::facts::frames::FrameWindows;
    use crate::testing::frames::{CPU, Timeline};
    use crate::testing::{Sample, timestats};

    #[test]
    fn one_late_frame_a_second_is_too_many_and_an_idle_screen_shows_nothing() {
        let verdict = |frames, missed| {
            Sample::of(V14)
                .output(Kind::TimeStats, timestats(1, frames, missed, 15_000))
                .verdict("frame-latency")
        };
        assert_eq!([verdict(900, 5), verdict(900, 15), verdict(900, 100)], [Pass, Warn, Warn]);
        assert_eq!([verdict(30, 0), verdict(29, 0)], [Pass, Unknown]);
    }

    #[test]
    fn totals_neither_hide_misses_in_idle_time_nor_vouch_for_every_second() {
        let hour = |frames, missed| {
            Sample::of(V14).output(Kind::TimeStats, timestats(1, frames, missed, 3_600_000))
        };
        assert_eq!(hour(4000, 2000).verdict("frame-latency"), Warn);
        assert_eq!(hour(90_000, 6).verdict("frame-latency"), Unknown);
        let smooth = Timeline::default().smooth(60).text();
        let both = hour(90_000, 6).output(Kind::FrameTimeline, smooth).finding("frame-latency");
        assert_eq!(both.verdict, Pass);
        assert!(both.evidence.iter().any(|line| line.contains("6 of 90000")), "{both:?}");
    }

    #[test]
    fn a_bad_second_in_any_source_warns_with_the_fix_for_each_cause() {
        let finding = |timeline: Timeline| {
            Sample::of(V15)
                .output(Kind::TimeStats, timestats(1, 1800, 0, 30_000))
                .output(Kind::FrameTimeline, timeline.text())
                .finding("frame-latency")
        };
        assert_eq!(finding(Timeline::default().smooth(50).missed(CPU, 2)).verdict, Pass);
        let bad = finding(Timeline::default().smooth(50).missed(CPU, 2).missed("Display HAL", 4));
        assert_eq!(bad.verdict, Warn);
        assert!(bad.observed.ends_with("4 to the display HAL, 2 to SurfaceFlinger's CPU"));
        assert!(bad.fix.starts_with("SurfaceFlinger finished") && bad.fix.contains("uclamp"));
        assert!(!format!("{bad:?}").contains("example"));
    }

    #[test]
    fn a_noisy_window_is_reported_but_only_repeats_change_the_verdict() {
        let finding = |late: &[u64]| {
            let (mut windows, mut missed) = (FrameWindows::default(), 0);
            for (second, late) in (0..).zip([0].iter().chain(late)) {
                missed += late;
                windows.add(timestats(1, 60 * second, missed, 1000 * second).as_bytes());
            }
            Sample::of(V12)
                .edit(move |facts| facts.frames = windows.fact())
                .finding("frame-latency")
        };
        let noisy = finding(&[0, 40, 0]);
        assert_eq!(noisy.verdict, Pass);
        assert!(
            noisy.observed.ends_with("0.0 a second in the typical of 3 windows, 40.0 in the worst")
        );
        assert_eq!(noisy.series[0].values, [0.0, 40.0, 0.0]);
        assert_eq!(finding(&[0, 6, 0, 0, 6, 0, 0, 6, 0]).verdict, Warn);
    }

    #[test]
    fn the_worst_timelines_are_not_taken_for_an_idle_screen() {
        let finding = |timeline: String| {
            Sample::of(V15)
                .output(Kind::TimeStats, timestats(1, 1800, 0, 30_000))
                .output(Kind::FrameTimeline, timeline)
                .finding("frame-latency")
        };
        let each =
            |frame: fn(Timeline) -> Timeline| (0..44).fold(Timeline::default(), |it, _| frame(it));
        let blinking = each(|it| it.missed("Display HAL", 1).idle(500.0));
        let crawling = each(|it| it.off_by("Display HAL", 240.0, 1).idle(240.0));
        let timelines = [blinking.clone(), blinking.missed(CPU, 20), crawling];
        assert_eq!(timelines.map(|it| finding(it.text()).verdict), [Pass, Warn, Warn]);

        let unread = finding(Timeline::default().smooth(50).text().replace("Jank Type", "Kind"));
        assert!(unread.evidence.iter().any(|line| line.contains("not understood")), "{unread:?}");
    }
}
