// SPDX-License-Identifier: Apache-2.0
//! The budget on the workstation socket.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use conformanced_tests::{Workstation, program};

use crate::{CLIENTS, Held, IDLE_SECONDS, LISTENERS, Load, Table, total};

const LOAD_SECONDS: u64 = 60;
/// Time for the threads of closed sessions to end.
const SETTLE: Duration = Duration::from_secs(1);

pub fn measure(table: &mut Table, program: &Path, capture: &Path) -> Result<()> {
    let mut daemon = Workstation::prepare(capture);
    daemon.use_program(program.to_owned());
    daemon.start();
    let daemon = &daemon;

    let status_after = |audits: &str| -> Result<String> {
        Client::start(daemon, &["audit-repeatedly", audits])?.finish()?;
        sleep(SETTLE);
        Ok(fs::read_to_string(format!("/proc/{}/status", daemon.pid()))?)
    };
    table.memory("socket", [(100, status_after("100")?), (1000, status_after("900")?)])?;

    let listener = Client::start(daemon, &["listen"])?;
    sleep(SETTLE);
    let before = context_switches(daemon)?;
    sleep(Duration::from_secs(IDLE_SECONDS));
    table.wake_ups("socket", context_switches(daemon)?.abs_diff(before));
    drop(listener);

    let time_queries = || Client::start(daemon, &["time-queries", "20000"])?.finish();
    table.query("socket, idle", &time_queries()?)?;
    let audits = Client::start(daemon, &["audit-repeatedly", "1000000000"])?;
    table.query("socket, during audits", &time_queries()?)?;
    drop(audits);

    table.load("socket", &load(daemon)?);
    Ok(())
}

fn load(daemon: &Workstation) -> Result<Load> {
    let before = held(daemon)?;
    let deadline = Instant::now() + Duration::from_secs(LOAD_SECONDS);
    let start_many = |count, args: &[&str]| -> Result<Vec<_>> {
        (0..count).map(|_| Client::start(daemon, args)).collect()
    };
    let clients = start_many(CLIENTS, &["query-for", &LOAD_SECONDS.to_string()])?;
    let mut listeners = start_many(LISTENERS, &["listen"])?;
    let (mut calls, mut kills, mut errors) = (0, 0, 0);
    while Instant::now() < deadline {
        sleep(Duration::from_millis(fastrand::u64(20..200)));
        let mut victim = listeners.swap_remove(fastrand::usize(..LISTENERS));
        errors += u64::from(victim.0.try_wait()?.is_some());
        drop(victim);
        kills += 1;
        listeners.push(Client::start(daemon, &["listen"])?);
    }
    for client in clients {
        match client.finish() {
            Ok(count) => calls += count.trim().parse::<u64>()?,
            Err(_) => errors += 1,
        }
    }
    drop(listeners);
    Ok(Load { seconds: LOAD_SECONDS, calls, kills, errors, before, after: held(daemon)? })
}

fn held(daemon: &Workstation) -> Result<Held> {
    sleep(SETTLE);
    let count = |what| fs::read_dir(format!("/proc/{}/{what}", daemon.pid())).map(Iterator::count);
    Ok(Held { descriptors: count("fd")?, threads: count("task")? })
}

/// A thread that wakes adds to these when it sleeps again.
fn context_switches(daemon: &Workstation) -> Result<u64> {
    let threads = fs::read_dir(format!("/proc/{}/task", daemon.pid()))?;
    threads
        .map(|thread| total(&fs::read_to_string(thread?.path().join("status"))?, "ctxt_switches"))
        .sum()
}

/// A client's process. Dropping it is a `kill -9`.
struct Client(Child);

impl Client {
    fn start(daemon: &Workstation, args: &[&str]) -> Result<Self> {
        let mut command = Command::new(program("stand-in"));
        command.args(["client", "--socket"]).arg(daemon.path("socket")).args(args);
        Ok(Self(command.stdout(Stdio::piped()).spawn()?))
    }

    fn finish(mut self) -> Result<String> {
        let output = self.0.stdout.take().map(std::io::read_to_string).transpose()?;
        ensure!(self.0.wait()?.success(), "a client failed");
        Ok(output.unwrap_or_default())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
