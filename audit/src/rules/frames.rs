// SPDX-License-Identifier: Apache-2.0

//! Frame latency (CDD 8.1).

use super::prelude::*;
use crate::facts::frames::{MAX_LATE_PER_SECOND, Window};
use crate::facts::quantile;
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

/// At most a warning: no CTS test asserts this requirement.
fn frame_latency(device: &Device) -> Check {
    let timing = device.fact(&device.facts.frames)?;
    let rates: Vec<f64> = timing.windows.iter().map(Window::late_per_second).collect();
    let at = |share| quantile(&rates, share).unwrap_or(0.0);
    let (total, typical, worst) = (timing.total(), at(0.5), at(1.0));
    let met = match timing.is_sustained {
        Some(is_sustained) => !is_sustained,
        None => {
            worst <= MAX_LATE_PER_SECOND && total.late_per_second() < RECOMMENDED_LATE_PER_SECOND
        }
    };
    let seen = format!("{} of {} frames late in {:.0} s", total.late, total.frames, total.seconds);
    let observed = match rates.len() {
        1 => format!("{seen}: {worst:.1} a second"),
        count => format!(
            "{seen}: {typical:.1} a second in the typical of {count} windows, {worst:.1} in the worst"
        ),
    };
    let mut series =
        vec![Series::new("Late frames", "per second", Some(MAX_LATE_PER_SECOND), &rates)];
    if !timing.intervals_ms.is_empty() {
        series.push(Series::new("Time between frames", "ms", None, &timing.intervals_ms));
    }
    let expected = "at most 5 late frames in any second, and preferably under 1 a second";
    Ok(should(met, observed, expected).with_series(series))
}

#[cfg(test)]
mod tests {
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::evidence::Kind;
    use crate::facts::frames::FrameWindows;
    use crate::testing::{Sample, timestats};

    #[test]
    fn one_late_frame_a_second_is_too_many_and_an_idle_screen_shows_nothing() {
        let verdict = |frames, missed| {
            Sample::of(V14)
                .output(Kind::TimeStats, timestats(1, frames, missed, 15_000))
                .verdict("frame-latency")
        };
        assert_eq!([verdict(900, 14), verdict(900, 15), verdict(900, 100)], [Pass, Warn, Warn]);
        assert_eq!([verdict(30, 0), verdict(29, 0)], [Pass, Unknown]);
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
}
