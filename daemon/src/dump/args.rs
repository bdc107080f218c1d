// SPDX-License-Identifier: Apache-2.0
//! The arguments of a dump.

use conformance_audit::text::printable;
use lexopt::Arg::{Long, Short};

use crate::probe;

pub const USAGE: &str = "\
Usage: dumpsys conformance [--all] [--json] [--refresh|--retry] [--history]
       dumpsys conformance --probe sensors|storage

With no argument: the summary, then the fails, warns and waived findings.

  -a, --all     Every finding with its evidence, and every source
  --json        The whole report as JSON; with --history, an array of changes
  --refresh     Audit first
  --retry       Audit first, with the sources too that were switched off for doing harm
  --history     Every change of verdict, oldest first
  --probe NAME  Start an active probe, and return at once
  -h, --help    Print this help
";

#[derive(Debug, Default, PartialEq)]
pub struct Args {
    pub all: bool,
    pub json: bool,
    pub refresh: bool,
    pub retry: bool,
    pub history: bool,
    pub help: bool,
    pub probe: Option<probe::Kind>,
}

impl Args {
    pub fn parse(args: &[String]) -> Result<Self, String> {
        Self::read(lexopt::Parser::from_args(args))
            .map_err(|error| printable(&error.to_string()).into_owned())
    }

    fn read(mut parser: lexopt::Parser) -> Result<Self, lexopt::Error> {
        let mut args = Self::default();
        while let Some(arg) = parser.next()? {
            match arg {
                // A bug report passes -a to every service.
                Short('a') | Long("all") => args.all = true,
                Long("json") => args.json = true,
                Long("refresh") => args.refresh = true,
                Long("retry") => (args.refresh, args.retry) = (true, true),
                Long("history") => args.history = true,
                Short('h') | Long("help") => args.help = true,
                Long("probe") => {
                    let kind = parser.value()?.to_str().and_then(probe::Kind::from_name);
                    args.probe = Some(kind.ok_or("--probe takes sensors or storage")?);
                }
                _ => return Err(arg.unexpected()),
            }
        }
        if args.probe.is_some() && (args.all || args.json || args.refresh || args.history) {
            return Err("--probe takes no other argument".into());
        }
        Ok(args)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(line: &str) -> Result<Args, String> {
        Args::parse(&Vec::from_iter(line.split(' ').map(String::from)))
    }

    #[test]
    fn a_bug_reports_argument_asks_for_everything() {
        assert_eq!(parsed("-a"), Ok(Args { all: true, ..Args::default() }));
    }

    #[test]
    fn a_bad_argument_is_named_without_its_escapes() {
        assert!(parsed("--probe fan").unwrap_err().contains("sensors or storage"));
        assert!(parsed("--probe storage --json").unwrap_err().contains("no other"));
        let error = parsed("--clear\x1b[2J").unwrap_err();
        assert!(error.contains("--clear") && !error.contains('\x1b'), "{error}");
    }
}
