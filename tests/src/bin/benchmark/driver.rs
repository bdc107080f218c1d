// SPDX-License-Identifier: Apache-2.0
//! The budget on the kernel's Binder driver and the live path, in the tests' guest. Emulation is
//! slow, so there are fewer audits and seconds than on the socket.

use std::path::Path;

use anyhow::Result;
use conformanced_tests::Guest;

use crate::{CLIENTS, Held, IDLE_SECONDS, LISTENERS, Load, Table, total};

const LOAD_SECONDS: u64 = 5;
/// Enough callers at once to start every thread of the daemon's pool, which never shrinks.
const FILL_POOL: &str = "behave input hang; for _ in $(seq 12); do dump --refresh >/dev/null & done; \
                         sleep 3; behave input replay; sleep 3";

pub fn measure(table: &mut Table, daemon: &Path, capture: &Path) -> Result<()> {
    let Some(builder) = Guest::builder_with_daemon(daemon) else { return Ok(()) };
    let guest = &mut builder.file("/sample", capture).memory_mib(512).boot();
    guest.run("setprop sys.boot_completed 1 && start_android && start_daemon");
    guest.run("proc=/proc/$(pid_of conformanced)");

    let mut status_after = |audits| {
        guest.run(&format!("stand-in client audit-repeatedly {audits}; sleep 1"));
        guest.run("cat $proc/status")
    };
    table.memory("driver", [(20, status_after(20)), (100, status_after(80))])?;

    guest.run("start listener stand-in client listen; sleep 1");
    let mut switches_after = |seconds| {
        total(&guest.run(&format!("sleep {seconds}; cat $proc/task/*/status")), "ctxt_switches")
    };
    table.wake_ups("driver", switches_after(0)?.abs_diff(switches_after(IDLE_SECONDS)?));
    guest.run("stop listener");

    table.query("driver, idle", &guest.run("stand-in client time-queries 1000"))?;
    guest.run("start audits stand-in client audit-repeatedly 1000000000; usleep 200000");
    table.query("driver, during audits", &guest.run("stand-in client time-queries 1000"))?;
    guest.run("stop audits");

    table.load("driver", &load(guest)?);

    let heard_after = guest.run("stand-in client time-setenforce selinux-enforcing");
    let is_met = heard_after.parse::<u64>()? <= 1000;
    table.row("From `setenforce 0` to a listener", &format!("{heard_after} ms"), "1000 ms", is_met);
    Ok(())
}

fn load(guest: &mut Guest) -> Result<Load> {
    guest.run(FILL_POOL);
    let before = held(guest)?;
    guest.run(&format!(
        "clients=; for n in $(seq {CLIENTS}); do stand-in client query-for {LOAD_SECONDS} \
         >/run/calls.$n || echo >>/run/errors & clients=\"$clients $!\"; done; : >>/run/errors"
    ));
    let listen = "stand-in client listen >/dev/null 2>>/run/errors & echo $! >/run/listener$n.pid";
    guest.run(&format!("for n in $(seq {LISTENERS}); do {listen}; done"));
    let mut kills = 0;
    while guest.run("cat /run/calls.* /run/errors | wc -l").parse::<usize>()? < CLIENTS {
        let (pause, n) = (fastrand::u32(20_000..200_000), fastrand::usize(1..=LISTENERS));
        guest.run(&format!("usleep {pause}; n={n}; stop listener$n; {listen}"));
        kills += 1;
    }
    guest.run(&format!("wait $clients; for n in $(seq {LISTENERS}); do stop listener$n; done"));
    Ok(Load {
        seconds: LOAD_SECONDS,
        calls: guest
            .run("cat /run/calls.*")
            .lines()
            .map(str::parse::<u64>)
            .sum::<Result<_, _>>()?,
        kills,
        errors: guest.run("wc -l </run/errors").parse()?,
        before,
        after: held(guest)?,
    })
}

fn held(guest: &mut Guest) -> Result<Held> {
    guest.run("sleep 2");
    let mut count = |what| guest.run(&format!("ls $proc/{what} | wc -l")).parse();
    Ok(Held { descriptors: count("fd")?, threads: count("task")? })
}
