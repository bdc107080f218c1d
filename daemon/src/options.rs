// SPDX-License-Identifier: Apache-2.0
//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use lexopt::Arg::{Long, Short};

const DEVICE_STATE: &str = "/data/misc/conformanced";
const DEVICE_CONFIG: &str = "/system_ext/etc/conformanced.toml";

pub const USAGE: &str = "\
Audits an Android device against the Compatibility Definition, and serves the results over Binder.

Usage:
  conformanced [--state DIR] [--config FILE]
      On a device: reads the live system and registers as \"conformance\".
  conformanced --capture DIR --socket PATH --state DIR [--config FILE]
      On a workstation: rereads a capture at each audit and serves a Unix socket.

Options:
  --capture DIR   A capture folder, or one file of it
  --socket PATH   Where to listen, for `conformance dump --socket PATH`
  --state DIR     Where the history is kept [on a device: /data/misc/conformanced]
  --config FILE   The OEM's configuration [on a device: /system_ext/etc/conformanced.toml]
  -h, --help      Print this help
  -V, --version   Print the version
";

/// What the command line asks for.
#[derive(Debug, PartialEq)]
pub enum Command {
    Serve(Options),
    Help,
    Version,
}

#[derive(Debug, PartialEq)]
pub struct Options {
    pub mode: Mode,
    pub state: PathBuf,
    pub config: Option<PathBuf>,
}

#[derive(Debug, PartialEq)]
pub enum Mode {
    Device,
    Workstation { capture: PathBuf, socket: PathBuf },
}

/// Parses the arguments that follow the program's name.
pub fn parse(args: impl IntoIterator<Item = OsString>) -> Result<Command, lexopt::Error> {
    let (mut capture, mut socket, mut state, mut config) = (None, None, None, None);
    let mut parser = lexopt::Parser::from_args(args);
    while let Some(arg) = parser.next()? {
        let option = match arg {
            Long("capture") => &mut capture,
            Long("socket") => &mut socket,
            Long("state") => &mut state,
            Long("config") => &mut config,
            Short('h') | Long("help") => return Ok(Command::Help),
            Short('V') | Long("version") => return Ok(Command::Version),
            _ => return Err(arg.unexpected()),
        };
        *option = Some(PathBuf::from(parser.value()?));
    }
    let options = match (capture, socket) {
        (None, None) => Options {
            mode: Mode::Device,
            state: state.unwrap_or_else(|| DEVICE_STATE.into()),
            config: config.or_else(installed_config),
        },
        (Some(capture), Some(socket)) => Options {
            mode: Mode::Workstation { capture, socket },
            state: state.ok_or("--capture needs --state DIR")?,
            config,
        },
        (Some(_), None) => return Err("--capture needs --socket PATH".into()),
        (None, Some(_)) => return Err("--socket needs --capture DIR".into()),
    };
    Ok(Command::Serve(options))
}

/// An image need not have a configuration. One that cannot be examined is reported when it is read.
fn installed_config() -> Option<PathBuf> {
    let path = PathBuf::from(DEVICE_CONFIG);
    path.try_exists().unwrap_or(true).then_some(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(line: &str) -> Result<Command, String> {
        parse(line.split_whitespace().map(OsString::from)).map_err(|error| error.to_string())
    }

    #[test]
    fn no_arguments_mean_the_live_device() {
        let options = Options { mode: Mode::Device, state: DEVICE_STATE.into(), config: None };
        assert_eq!(parsed(""), Ok(Command::Serve(options)));
    }

    #[test]
    fn values_follow_a_space_or_an_equals_sign() {
        let mode = Mode::Workstation { capture: "c".into(), socket: "s".into() };
        let options = Options { mode, state: "d".into(), config: Some("f".into()) };
        assert_eq!(
            parsed("--capture c --socket=s --state d --config=f"),
            Ok(Command::Serve(options))
        );
    }

    #[test]
    fn an_error_names_what_is_missing_or_wrong() {
        for (line, named) in [
            ("--capture c --state d", "--socket"),
            ("--capture c --socket s", "--state"),
            ("--socket s", "--capture"),
            ("--state", "--state"),
            ("--verbose", "--verbose"),
        ] {
            assert!(parsed(line).unwrap_err().contains(named), "{line}");
        }
    }
}
