// SPDX-License-Identifier: Apache-2.0
//! The two Binder calls that make a service print: a dump, and a shell command.

use std::fs::File;
use std::io::PipeWriter;

use conformance_aidl::parcel::write_bare_fd;
use rsbinder::{SHELL_COMMAND_TRANSACTION, SIBinder, StatusCode};

use super::calls::{Error, Transaction};
use crate::servicemanager::Unreachable;

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub service: &'static str,
    pub request: Request,
    pub args: &'a [&'static str],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Request {
    Dump,
    Command,
}

impl Query<'_> {
    /// The shell command that prints the same.
    pub fn as_command(&self) -> String {
        let program = if self.request == Request::Dump { "dumpsys" } else { "cmd" };
        [&[program, self.service], self.args].concat().join(" ")
    }

    pub fn transaction(self, service: SIBinder) -> Transaction {
        let (request, args) = (self.request, Vec::from_iter(self.args.iter().map(|&it| it.into())));
        Box::new(move |pipe| {
            // Its death notice may be on the way. Only a death after this is the call's doing.
            service.ping_binder().map_err(|status| match status {
                StatusCode::DeadObject => Unreachable::Absent.into(),
                other => Error::Failed(other),
            })?;
            match request {
                Request::Dump => {
                    Ok(service.as_proxy().ok_or(StatusCode::BadType)?.dump(pipe, &args)?)
                }
                Request::Command => shell_command(&service, &args, pipe),
            }
        })
    }
}

/// Sends what libbinder's `IBinder::shellCommand` sends.
fn shell_command(service: &SIBinder, args: &[String], pipe: PipeWriter) -> Result<(), Error> {
    let proxy = service.as_proxy().ok_or(StatusCode::BadType)?;
    let mut request = proxy.prepare_transact(false)?;
    let (input, errors) = (File::open("/dev/null")?, pipe.try_clone()?);
    for fd in [input.into(), pipe.into(), errors.into()] {
        write_bare_fd(&mut request, fd)?;
    }
    request.write(args)?;
    // The callback, through which the service would open files, and the exit code's receiver.
    request.write(&None::<SIBinder>)?;
    request.write(&None::<SIBinder>)?;
    proxy.submit_transact(SHELL_COMMAND_TRANSACTION, &request, 0)?;
    Ok(())
}
