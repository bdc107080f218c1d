// SPDX-License-Identifier: Apache-2.0

//! A series as a bar chart in inline SVG. Positions are percentages, so that the chart fills any
//! width and its text keeps its size.

use std::io::{self, Write};

use conformance_audit::Finding;
use conformance_audit::report::Series;

use super::{filters, label};
use crate::format::Escaped;

/// One long stall would flatten every other bar, so the axis stops at this multiple of the limit.
const MAX_AXIS_IN_LIMITS: f64 = 4.0;
/// Fewer values than this leave room, so that they are not drawn as slabs.
const MIN_SLOTS: usize = 16;
/// A zero is drawn this high, in percent, to tell it from no measurement.
const MIN_HEIGHT: f64 = 1.0;

pub fn write(finding: &Finding, series: &Series, out: &mut dyn Write) -> io::Result<()> {
    let (name, unit) = (Escaped(&series.name), Escaped(&series.unit));
    let mut sorted = series.values.clone();
    sorted.sort_by(f64::total_cmp);
    let (Some(&median), Some(&highest)) = (sorted.get(sorted.len() / 2), sorted.last()) else {
        return Ok(());
    };
    let is_beyond = |value: f64| series.limit.is_some_and(|limit| value > limit);
    let mut summary = format!("Median {}, highest {} {unit}", short(median), short(highest));
    if let Some(limit) = series.limit {
        let beyond = sorted.iter().filter(|value| is_beyond(**value)).count();
        summary += &format!("; {beyond} of {} above the limit of {}", sorted.len(), short(limit));
    }
    writeln!(
        out,
        r#"<figure class="card {}" data-in="{}"><figcaption><span class="badge">{}</span>
<b>{name}</b><span>{summary}</span></figcaption><svg role="img" aria-label="{name}. {summary}">"#,
        finding.verdict,
        filters::tags([finding]),
        label(finding.verdict),
    )?;

    let top = axis_top(highest, series.limit);
    let height = |value: f64| (value / top * 100.0).clamp(0.0, 100.0);
    for tick in [0.0, top / 2.0, top] {
        let (y, more) = (100.0 - height(tick), if tick == top && highest > top { "+" } else { "" });
        writeln!(
            out,
            r#"<line class="grid" x2="100%" y1="{y:.0}%" y2="{y:.0}%"/><text x="-6" y="{y:.0}%" dy="4" text-anchor="end">{}{more}</text>"#,
            short(tick)
        )?;
    }
    let slot = 100.0 / series.values.len().max(MIN_SLOTS) as f64;
    for (index, &value) in series.values.iter().enumerate() {
        let height = height(value).max(MIN_HEIGHT);
        writeln!(
            out,
            r#"<rect class="{}" x="{:.2}%" y="{:.1}%" width="{:.2}%" height="{height:.1}%"><title>{} {unit}</title></rect>"#,
            if is_beyond(value) { "beyond" } else { "within" },
            (index as f64 + 0.1) * slot,
            100.0 - height,
            0.8 * slot,
            short(value),
        )?;
    }
    if let Some(limit) = series.limit {
        let y = 100.0 - height(limit);
        writeln!(out, r#"<line class="limit" x2="100%" y1="{y:.1}%" y2="{y:.1}%"/>"#)?;
    }
    writeln!(out, "</svg></figure>")
}

/// A round number that has the limit in view, and the highest value if it is within reach.
fn axis_top(highest: f64, limit: Option<f64>) -> f64 {
    let needed = match limit.filter(|limit| *limit > 0.0) {
        Some(limit) => highest.clamp(limit * 1.1, limit * MAX_AXIS_IN_LIMITS),
        None => highest,
    };
    let magnitude = 10_f64.powf(needed.log10().floor());
    let steps = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0].map(|step| step * magnitude);
    steps.into_iter().find(|top| *top >= needed && top.is_normal()).unwrap_or(1.0)
}

/// About three significant digits.
fn short(value: f64) -> String {
    let scale = match value.abs() {
        1e9.. => return format!("{value:.1e}"),
        100.0.. => 1.0,
        10.0.. => 10.0,
        _ => 100.0,
    };
    ((value * scale).round() / scale).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axis_shows_the_limit_and_cuts_off_a_stall() {
        assert_eq!(axis_top(17.0, None), 20.0);
        assert_eq!(axis_top(17.0, Some(33.3)), 40.0);
        assert_eq!(axis_top(5000.0, Some(20.0)), 80.0);
    }

    #[test]
    fn the_axis_is_positive_and_finite_for_any_values() {
        let values = [0.0, -5.0, f64::MIN_POSITIVE, f64::MAX, f64::MIN];
        for highest in values {
            for limit in values.map(Some).into_iter().chain([None]) {
                let top = axis_top(highest, limit);
                assert!(top.is_finite() && top > 0.0, "{highest} {limit:?}");
            }
        }
    }
}
