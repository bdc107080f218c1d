// SPDX-License-Identifier: Apache-2.0

//! `conformance audit`: audits each input and writes the reports in the order given.

use anyhow::Result;
use conformance_audit::Verdict;
use conformance_audit::report::text::TextOptions;

use crate::format::{self, Audited};
use crate::input::adb::Target;
use crate::output::{Output, complain};
use crate::source::{Auditor, Source};
use crate::status::Status;
use crate::{args, parallel};

pub fn run(args: &args::Audit, out: &mut Output) -> Result<Status> {
    out.spare(args.inputs.iter().chain(&args.judging.config))?;
    let auditor = Auditor::new(&args.judging)?;
    let device = args.device.adb.is_some().then(|| Source::Adb(Target::new(&args.device)));
    let sources: Vec<_> = args.inputs.iter().cloned().map(Source::Path).chain(device).collect();
    let is_fleet = sources.len() > 1;
    let text = TextOptions { all: args.all, colour: out.colour() };
    let mut writer = format::writer(args.format, is_fleet, text);

    let audit = |source: &Source| Audited {
        input: source.name(),
        report: auditor.report(source).map_err(|error| format!("{error:#}")),
    };
    parallel::map_in_order(&sources, args.jobs, audit, |results| {
        let (mut status, mut left) = (Status::NoFail, sources.len());
        for audited in results {
            left -= 1;
            status = status.max(match &audited.report {
                Ok(report) if report.count(Verdict::Fail) > 0 => Status::Fail,
                Ok(_) => Status::NoFail,
                Err(error) => {
                    complain(format_args!("{}: {error}", audited.input));
                    Status::CouldNotAudit
                }
            });
            writer.add(audited, out)?;
            if out.is_closed() && left > 0 {
                // Nobody is reading, and the inputs that are left have no verdict.
                return Ok(Status::CouldNotAudit);
            }
        }
        writer.finish(out)?;
        Ok(status)
    })
}
