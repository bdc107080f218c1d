// SPDX-License-Identifier: Apache-2.0
//! A client of the daemon on either transport. An error is printed, with exit code 1.

use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::path::Path;

use anyhow::{Context, Result, bail};
use conformance_aidl::client::{self, Client};
use conformance_aidl::{IConformanceService, Probe, ReportFormat, SERVICE_NAME, Verdict};
use conformanced_tests::{Heard, listener};
use rsbinder::{Strong, hub};

use crate::measure;

pub type Service = Strong<dyn IConformanceService>;

pub fn run(args: &[&str]) -> Result<()> {
    match args {
        ["--socket", path, rest @ ..] => {
            command(Client::connect_with_callbacks(Path::new(path))?.service(), rest)
        }
        ["--name", name, rest @ ..] => command(&look_up(name)?, rest),
        rest => command(&look_up(SERVICE_NAME)?, rest),
    }
}

fn look_up(name: &str) -> Result<Service> {
    crate::open_driver()?;
    rsbinder::ProcessState::start_thread_pool();
    hub::check_interface(name).with_context(|| format!("cannot find {name}"))
}

fn command(service: &Service, args: &[&str]) -> Result<()> {
    match args {
        ["dump", args @ ..] => {
            let args: Vec<_> = args.iter().map(|arg| arg.to_string()).collect();
            client::dump(&service.as_binder(), &args, &mut io::stdout())?;
        }
        ["summary"] => println!("{:?}", service.getSummary()?),
        ["audit-number"] => println!("{}", service.getSummary()?.auditNumber),
        ["verdict", rule] => println!("{}", verdict_name(service.getFinding(rule)?.verdict)),
        ["report"] => {
            let mut report = File::from(OwnedFd::from(service.openReport(ReportFormat::JSON)?));
            io::copy(&mut report, &mut io::stdout())?;
        }
        ["refresh"] => {
            let result = service.refresh()?;
            println!("{:?} retry={}", result.status, result.retryAfterMillis);
        }
        ["refresh-for", uid] => {
            println!("retry={}", service.refreshFor(uid.parse()?)?.retryAfterMillis)
        }
        ["progress"] => {
            let status = service.getProbeStatus(Probe::SENSORS)?;
            println!("{} of {}", status.elapsedMillis, status.limitMillis);
        }
        ["probe", "sensors"] => println!("{:?}", service.startProbe(Probe::SENSORS)?.status),
        ["probe", "storage"] => println!("{:?}", service.startProbe(Probe::STORAGE)?.status),
        ["try-everything"] => crate::permission::try_everything(service)?,
        ["listen"] => listen(service)?,
        ["time-setenforce", rule] => measure::setenforce(service, rule)?,
        ["time-queries", rounds] => measure::queries(service, rounds.parse()?)?,
        ["audit-repeatedly", times] => measure::audits(service, times.parse()?)?,
        ["query-for", seconds] => measure::query_for(service, seconds.parse()?)?,
        _ => bail!("no such client command: {args:?}"),
    }
    Ok(())
}

/// Prints `registered`, then a line for each thing heard, until it is killed.
fn listen(service: &Service) -> Result<()> {
    let (callback, heard) = listener();
    service.registerListener(&callback)?;
    println!("registered");
    for heard in heard {
        match heard {
            Heard::Change(change) => {
                let (from, to) = (verdict_name(change.fromVerdict), verdict_name(change.toVerdict));
                println!("change {} {from}>{to}", change.rule);
            }
            Heard::Audit(summary) => println!("audit {}", summary.auditNumber),
            Heard::Probe(status) => println!("probe {status:?}"),
        }
    }
    Ok(())
}

fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::PASS => "pass",
        Verdict::FAIL => "fail",
        Verdict::WARN => "warn",
        Verdict::NOT_APPLICABLE => "not_applicable",
        Verdict::WAIVED => "waived",
        _ => "unknown",
    }
}
