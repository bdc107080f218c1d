// SPDX-License-Identifier: Apache-2.0

//! `conformance audit`: audits each input and writes the reports in the order given.

use anyhow::Result;
use conformance_audit::report::text::TextOptions;
use conformance_audit::{Options, Report, Verdict};

use crate::args::{FailOn, ReportFormat};
use crate::format::{self, Audited};
use crate::input::adb::Target;
use crate::output::{Output, complain};
use crate::source::{Auditor, Source};
use crate::status::Status;
use crate::{args, parallel};

pub fn run(args: &args::Audit, out: &mut Output) -> Result<Status> {
    out.spare(args.inputs.iter().chain(&args.judging.config).chain(&args.judging.upstream_policy))?;
    let shows_notes = out.is_standard() && !matches!(args.format, ReportFormat::Jsonl);
    let auditor = Auditor::new(&args.judging)?.with_quiet_notes(shows_notes);
    let device = args.device.adb.is_some().then(|| Source::Adb(Target::new(&args.device)));
    let sources: Vec<_> = args.inputs.iter().cloned().map(Source::Path).chain(device).collect();
    let groups: Vec<_> =
        sources.chunks(if args.merge { sources.len().max(1) } else { 1 }).collect();
    let is_fleet = groups.len() > 1;
    let text = TextOptions { all: args.all, colour: out.colour() };
    let mut writer = format::writer(args.format, is_fleet, text);

    let audit = |group: &&[Source]| Audited {
        input: Vec::from_iter(group.iter().map(Source::name)).join(" + "),
        report: match group {
            [source] => auditor.report(source),
            _ => auditor.merged_report(group),
        }
        .map_err(|error| format!("{error:#}")),
    };
    parallel::map_in_order(&groups, args.jobs, audit, |results| {
        let (mut status, mut left) = (Status::NoFail, groups.len());
        for audited in results {
            left -= 1;
            status = status.max(match &audited.report {
                Ok(report) if is_failing(report, args.fail_on, auditor.options()) => Status::Fail,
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

/// No input decides every rule, so a waiver excuses an unknown here too.
fn is_failing(report: &Report, threshold: FailOn, options: &Options) -> bool {
    report.findings.iter().any(|finding| match finding.verdict {
        Verdict::Fail => true,
        Verdict::Warn => threshold >= FailOn::Warn,
        Verdict::Unknown => {
            threshold >= FailOn::Unknown && !options.has_waiver_for(report, finding)
        }
        _ => false,
    })
}
