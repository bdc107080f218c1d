// SPDX-License-Identifier: Apache-2.0
//! Connects to a daemon over Binder's Unix-socket transport.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rsbinder::rpc::{FileDescriptorTransportMode, RpcClientConfig, RpcSession};
use rsbinder::{DUMP_TRANSACTION, SIBinder, StatusCode, Strong};

use crate::parcel::write_bare_fd;
use crate::{IConformanceService, RPC_PROTOCOL_VERSION};

/// Longer than the daemon lets `dump --refresh` wait for its audit.
const REPLY_TIMEOUT: Duration = Duration::from_secs(60);

/// Why the daemon could not be reached or dumped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Nothing answered on the socket, or it refused this user.
    #[error("cannot connect to conformanced at {}: {}", path.display(), explain(*status))]
    Connect {
        /// The socket.
        path: PathBuf,
        /// Binder's code for the failure.
        status: StatusCode,
    },
    /// The daemon refused the dump's arguments, and wrote why to the output.
    #[error("conformanced refused the arguments")]
    BadArguments,
    /// The call failed.
    #[error("conformanced did not complete the dump: {0}")]
    Dump(#[from] StatusCode),
    /// The dump could not be copied to the output.
    #[error("cannot write the dump: {0}")]
    Output(#[from] io::Error),
}

fn explain(status: StatusCode) -> String {
    match status {
        StatusCode::NameNotFound => "no such socket; is the daemon running?".into(),
        StatusCode::DeadObject => "it hung up; the socket admits only its owner".into(),
        StatusCode::Errno(code) => io::Error::from_raw_os_error(code.saturating_abs()).to_string(),
        other => other.to_string(),
    }
}

/// A session with the daemon. Dropping it ends the session and its listeners.
pub struct Client {
    session: RpcSession,
    service: Strong<dyn IConformanceService>,
}

impl Client {
    /// Connects for queries and dumps.
    pub fn connect(socket: &Path) -> Result<Self, Error> {
        Self::open(socket, 0)
    }

    /// Connects with a thread that serves the listeners registered through this client.
    pub fn connect_with_callbacks(socket: &Path) -> Result<Self, Error> {
        Self::open(socket, 1)
    }

    fn open(socket: &Path, callback_threads: u32) -> Result<Self, Error> {
        let failed = |status| Error::Connect { path: socket.to_owned(), status };
        let config = RpcClientConfig::unix(socket, RPC_PROTOCOL_VERSION)
            .fd_mode(FileDescriptorTransportMode::Unix)
            .incoming_connections(callback_threads)
            .timeout(REPLY_TIMEOUT);
        let session = RpcSession::setup_client_android13plus_with_config(config).map_err(failed)?;
        match session.get_root().and_then(SIBinder::into_interface) {
            Ok(service) => Ok(Self { session, service }),
            Err(status) => {
                session.close_session();
                Err(failed(status))
            }
        }
    }

    /// The AIDL interface.
    pub fn service(&self) -> &Strong<dyn IConformanceService> {
        &self.service
    }

    /// Writes what `dumpsys conformance ARGS...` prints.
    pub fn dump(&self, args: &[String], output: &mut dyn Write) -> Result<(), Error> {
        dump(&self.service.as_binder(), args, output)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.session.close_session();
    }
}

/// Dumps a remote service on either transport, as `dumpsys` does.
pub fn dump(service: &SIBinder, args: &[String], output: &mut dyn Write) -> Result<(), Error> {
    let (mut reader, writer) = io::pipe()?;
    std::thread::scope(|scope| {
        // The call returns only once the pipe has been drained.
        let call = scope.spawn(move || send_dump(service, args, writer));
        let copied = io::copy(&mut reader, output);
        drop(reader);
        let called = call.join().unwrap_or(Err(StatusCode::Unknown));
        copied?;
        match called {
            Err(StatusCode::BadValue) => Err(Error::BadArguments),
            other => Ok(other?),
        }
    })
}

fn send_dump(service: &SIBinder, args: &[String], pipe: io::PipeWriter) -> rsbinder::Result<()> {
    let remote = service.as_remote().ok_or(StatusCode::BadType)?;
    // A dump has no interface token, but on a socket rsbinder expects one before every call.
    let mut request = remote.prepare_transact(service.as_proxy().is_none())?;
    write_bare_fd(&mut request, pipe.into())?;
    // An array of strings has the layout of dump's count and arguments.
    request.write(args)?;
    remote.submit_transact(DUMP_TRANSACTION, &request, 0).map(drop)
}
