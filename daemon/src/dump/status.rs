// SPDX-License-Identifier: Apache-2.0
//! Prints the daemon's own state: its last audit, its sources, its probes and its cost.

use std::time::Instant;

use conformance_aidl::ProbeState;

use crate::cost::Cost;
use crate::snapshot::Snapshot;
use crate::source::Health;
use crate::{clock, probe};

/// Unless `all` is set, sources and probes get a line only where something is wrong or under way.
pub fn text(snapshot: &Snapshot, queue: &probe::Queue, cost: &str, all: bool) -> String {
    let mut lines = Vec::new();
    if let Some(run) = &snapshot.run {
        let (time, took) = (clock::format(snapshot.time_millis), run.took.as_millis());
        lines.push(format!(
            "Audit {} ran {} at {time}, and read for {took} ms.",
            run.number, run.trigger
        ));
        lines.extend(sources(&run.health, all));
    }
    lines.extend(probes(queue, all));
    lines.extend(snapshot.history.notes.iter().cloned());
    lines.push(cost.to_owned());
    super::history::join(&lines)
}

fn sources(health: &Health, all: bool) -> Vec<String> {
    let read = health.sources.iter().filter(|source| source.last.is_ok()).count();
    let mut lines = vec![format!("Sources: {read} of {} read.", health.sources.len())];
    for source in health.sources.iter().filter(|source| all || source.last.is_err()) {
        let record = format!("failed in {} of {} audits", source.failures, source.audits);
        lines.push(match &source.last {
            Ok(bytes) if source.failures == 0 => format!("  `{}`: {bytes} bytes", source.origin),
            Ok(bytes) => format!("  `{}`: {bytes} bytes ({record})", source.origin),
            Err(reason) => format!("  {reason} ({record})"),
        });
    }
    lines
}

fn probes(queue: &probe::Queue, all: bool) -> impl Iterator<Item = String> {
    probe::Kind::ALL.into_iter().filter_map(move |kind| {
        let status = queue.status(kind);
        let time = clock::format(status.timeMillis);
        let state = match status.state {
            ProbeState::RUNNING => "running".to_owned(),
            ProbeState::FAILED => format!("failed at {time}: {}", status.error),
            _ if !all => return None,
            ProbeState::SUCCEEDED => format!("measured at {time}"),
            ProbeState::DISABLED => format!("off: {}", status.error),
            _ => "not run on this build".to_owned(),
        };
        Some(format!("Probe of {}: {state}.", kind.name()))
    })
}

pub fn cost(started: Instant, listeners: usize) -> String {
    match Cost::measure() {
        Ok(Cost { resident_bytes, threads, cpu_time }) => format!(
            "Cost: {} KiB resident, {} ms of CPU in {} s awake; threads: {threads}, listeners: {listeners}.",
            resident_bytes / 1024,
            cpu_time.as_millis(),
            started.elapsed().as_secs(),
        ),
        Err(error) => format!("Cost: unknown ({error})."),
    }
}
