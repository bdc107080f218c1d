// SPDX-License-Identifier: Apache-2.0
//! The client commands that time the daemon, or put it under load.

use std::fs::{self, File};
use std::io;
use std::os::fd::OwnedFd;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use conformance_aidl::{FindingFilter, ReportFormat, Verdict, client};
use conformanced_tests::{Heard, PATIENCE, listener};

use crate::client::Service;

/// Switches SELinux to permissive, and prints the milliseconds until a listener hears `rule` fail.
pub fn setenforce(service: &Service, rule: &str) -> Result<()> {
    let (callback, heard) = listener();
    service.registerListener(&callback)?;
    let began = Instant::now();
    fs::write("/sys/fs/selinux/enforce", "0")?;
    loop {
        if let Heard::Change(change) = heard.recv_timeout(PATIENCE)?
            && (change.rule.as_str(), change.toVerdict) == (rule, Verdict::FAIL)
        {
            println!("{}", began.elapsed().as_millis());
            return Ok(());
        }
    }
}

/// Prints the median nanoseconds of a ping and of a summary query, which take turns.
pub fn queries(service: &Service, rounds: usize) -> Result<()> {
    let binder = service.as_binder();
    let (mut pings, mut summaries) = (Vec::new(), Vec::new());
    for _ in 0..rounds {
        let began = Instant::now();
        binder.ping_binder()?;
        let between = Instant::now();
        service.getSummary()?;
        summaries.push(between.elapsed());
        pings.push(between - began);
    }
    println!("{} {}", median(pings).as_nanos(), median(summaries).as_nanos());
    Ok(())
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    times.get(times.len() / 2).copied().unwrap_or_default()
}

/// Has the daemon audit so many times, one after the other.
pub fn audits(service: &Service, times: u64) -> Result<()> {
    let (callback, heard) = listener();
    service.registerListener(&callback)?;
    (0..times).try_for_each(|_| await_audit(&heard, service.refresh()?.auditNumber))
}

fn await_audit(heard: &Receiver<Heard>, number: i64) -> Result<()> {
    while !matches!(heard.recv_timeout(PATIENCE)?, Heard::Audit(s) if s.auditNumber >= number) {}
    Ok(())
}

/// Makes calls of every kind at random, checks the answers, and prints how many it made.
pub fn query_for(service: &Service, seconds: u64) -> Result<()> {
    let deadline = Instant::now() + Duration::from_secs(seconds);
    let mut calls = 0_u64;
    while calls == 0 || Instant::now() < deadline {
        let is_sound = match fastrand::u8(..20) {
            0 => service.refresh()?.auditNumber > 0,
            1 => !service.getHistory(0, 0)?.changes.is_empty(),
            2 => !service.getFindings(&FindingFilter::default(), 0, 0)?.findings.is_empty(),
            3 => {
                let report = File::from(OwnedFd::from(service.openReport(ReportFormat::JSON)?));
                io::read_to_string(report)?.ends_with("}\n")
            }
            4 => {
                let mut dump = Vec::new();
                client::dump(&service.as_binder(), &[], &mut dump)?;
                String::from_utf8(dump)?.contains("Cost:")
            }
            _ => service.getSummary()?.passCount > 0,
        };
        ensure!(is_sound, "call {calls} got a wrong answer");
        calls += 1;
    }
    println!("{calls}");
    Ok(())
}
