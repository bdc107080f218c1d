// SPDX-License-Identifier: Apache-2.0
//! Starts the daemon on the sample device, and prints its dump. Arguments go to the dump, as in
//! `cargo run -- --all`.

use std::io::{self, BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitCode, Stdio};

use anyhow::{Result, bail};
use conformance_aidl::client::{self, Client};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/sample");
/// `cargo run` builds one program. Started under this name, this one is the daemon.
const DAEMON: &str = "conformanced";

fn main() -> Result<ExitCode> {
    let mut args = std::env::args_os().map(|arg| arg.to_string_lossy().into_owned());
    if args.next().as_deref() == Some(DAEMON) {
        return Ok(conformanced::main());
    }

    let folder = tempfile::tempdir()?;
    let socket = folder.path().join("socket");
    let mut daemon = Daemon::spawn(&socket, &folder.path().join("state"))?;
    daemon.wait_until_listening()?;
    eprintln!("conformanced is auditing the synthetic phone in {SAMPLE}.");
    eprintln!("Its answer over Binder's socket transport, as `dumpsys conformance` prints it:\n");
    match Client::connect(&socket)?.dump(&args.collect::<Vec<_>>(), &mut io::stdout()) {
        Err(client::Error::BadArguments) => Ok(ExitCode::from(2)),
        Err(client::Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            Ok(ExitCode::SUCCESS)
        }
        other => Ok(other.map(|()| ExitCode::SUCCESS)?),
    }
}

/// The daemon's process, which ends with this value.
struct Daemon(Child);

impl Daemon {
    fn spawn(socket: &Path, state: &Path) -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg0(DAEMON).args(["--capture", SAMPLE]);
        command.arg("--socket").arg(socket).arg("--state").arg(state);
        command.stderr(Stdio::piped()).spawn().map(Self)
    }

    fn wait_until_listening(&mut self) -> Result<()> {
        let mut log = String::new();
        for line in self.0.stderr.take().into_iter().flat_map(|pipe| BufReader::new(pipe).lines()) {
            let line = line?;
            if line.contains("listening on") {
                return Ok(());
            }
            log = format!("{log}\n{line}");
        }
        bail!("the daemon did not start:{log}")
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
