// SPDX-License-Identifier: Apache-2.0
//! Measures the daemon against its budget, and prints a table. `scripts/benchmark` runs it.

mod driver;
mod socket;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use conformanced_tests::program;

/// The heap's top moves by some pages from one audit to the next.
const MAX_GROWTH_KIB: u64 = 128;
const MAX_QUERY_RATIO: f64 = 2.0;
const IDLE_SECONDS: u64 = 10;
const CLIENTS: usize = 32;
/// Half the cap per uid, since a killed listener holds its place for a moment.
const LISTENERS: usize = 4;

fn main() -> Result<ExitCode> {
    let capture = std::env::args_os().nth(1).context("usage: benchmark CAPTURE_FOLDER")?;
    let (capture, daemon) = (PathBuf::from(capture), program("conformanced"));
    println!("| What | Measured | Target | Met |\n|---|---|---|---|");
    let mut table = Table::default();
    socket::measure(&mut table, &daemon, &capture)?;
    driver::measure(&mut table, &daemon, &capture)?;
    Ok(if table.missed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// Prints each row as it is measured.
#[derive(Default)]
struct Table {
    missed: bool,
}

/// How many descriptors and threads a process has.
#[derive(Clone, Copy, PartialEq)]
struct Held {
    descriptors: usize,
    threads: usize,
}

/// What came of a time under load.
struct Load {
    seconds: u64,
    calls: u64,
    kills: u64,
    errors: u64,
    before: Held,
    after: Held,
}

impl Table {
    fn row(&mut self, what: &str, measured: &str, target: &str, is_met: bool) {
        self.missed |= !is_met;
        println!("| {what} | {measured} | {target} | {} |", if is_met { "yes" } else { "NO" });
    }

    /// Each sample is a count of audits, and /proc's `status` after them. How much memory the daemon
    /// may have is a matter of Android's libraries, so `scripts/test-android` judges that.
    fn memory(&mut self, transport: &str, samples: [(u64, String); 2]) -> Result<()> {
        let [(few, first), (many, last)] = samples;
        let (early, late) = (total(&first, "RssAnon")?, total(&last, "RssAnon")?);
        let resident = total(&last, "VmRSS")?;
        self.row(
            &format!("Anonymous memory, idle, {transport}"),
            &format!("{early} KiB after {few} audits, {late} after {many}; {resident} resident"),
            "flat",
            late <= early + MAX_GROWTH_KIB,
        );
        Ok(())
    }

    fn wake_ups(&mut self, transport: &str, count: u64) {
        let what = format!("Wake-ups between audits, {transport}");
        self.row(&what, &format!("{count} in {IDLE_SECONDS} s"), "none", count == 0);
    }

    /// `medians` is what the client's `time-queries` printed.
    fn query(&mut self, circumstances: &str, medians: &str) -> Result<()> {
        let (ping, summary) = medians.trim().split_once(' ').context("no two times")?;
        let (ping, summary) = (ping.parse::<f64>()? / 1e3, summary.parse::<f64>()? / 1e3);
        self.row(
            &format!("Summary query, {circumstances}"),
            &format!("{:.2}x ({summary:.0} µs against {ping:.0} µs)", summary / ping),
            "2x a ping",
            summary <= MAX_QUERY_RATIO * ping,
        );
        Ok(())
    }

    fn load(&mut self, transport: &str, load: &Load) {
        let Load { seconds, calls, kills, errors, before, after } = *load;
        self.row(
            &format!("{CLIENTS} clients for {seconds} s, {transport}"),
            &format!(
                "{calls} calls, {kills} listeners killed, {errors} errors; \
                 descriptors {} to {}, threads {} to {}",
                before.descriptors, after.descriptors, before.threads, after.threads
            ),
            "no error, no leak",
            errors == 0 && before == after,
        );
    }
}

/// Adds up the fields of /proc's `status` files whose names end so.
fn total(status: &str, name_end: &str) -> Result<u64> {
    let fields = status.lines().filter_map(|line| line.split_once(':'));
    let values = fields.filter(|(name, _)| name.ends_with(name_end));
    let numbers = values.map(|(_, value)| value.trim().trim_end_matches(" kB").parse::<u64>());
    let numbers: Vec<_> = numbers.collect::<Result<_, _>>()?;
    anyhow::ensure!(!numbers.is_empty(), "/proc shows no {name_end}");
    Ok(numbers.iter().sum())
}
