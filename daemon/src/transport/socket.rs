// SPDX-License-Identifier: Apache-2.0
//! Serves Binder's socket transport to the socket's owner.

use std::fs;
use std::io::ErrorKind;
use std::os::unix::fs::FileTypeExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use conformance_aidl::RPC_PROTOCOL_VERSION;
use rsbinder::SIBinder;
use rsbinder::rpc::transport::UnixTransport;
use rsbinder::rpc::{FileDescriptorTransportMode, PeerIdentity, RpcServer};

/// A client that reads nothing for this long is disconnected.
const SEND_TIMEOUT: Duration = Duration::from_secs(30);
/// The pause after a failed accept, which means that descriptors or memory have run out.
const ACCEPT_BACKOFF: Duration = Duration::from_millis(100);

/// Makes sure that the path is free, by removing a socket that a dead daemon left there.
pub fn clear(path: &Path) -> Result<()> {
    let Ok(found) = fs::symlink_metadata(path) else { return Ok(()) };
    if !found.file_type().is_socket() {
        bail!("{} exists and is not a socket", path.display());
    }
    match UnixStream::connect(path) {
        Ok(_) => bail!("another program is listening on {}", path.display()),
        Err(error) if error.kind() == ErrorKind::ConnectionRefused => fs::remove_file(path),
        Err(error) => Err(error),
    }
    .with_context(|| format!("cannot replace the socket {}", path.display()))
}

/// Listens, and serves on threads of its own.
pub fn serve(path: &Path, service: SIBinder) -> Result<()> {
    let server = server(service).context("cannot set up Binder's socket transport")?;
    let listener =
        UnixListener::bind(path).with_context(|| format!("cannot listen on {}", path.display()))?;
    Ok(crate::threads::spawn("accept", move || accept(&listener, &server))?)
}

/// `RpcServer::run` polls its listener 200 times a second. So the server gets a listener that is
/// never accepted on, and its connections from [`accept`], which sleeps.
fn server(service: SIBinder) -> rsbinder::Result<Arc<RpcServer>> {
    let unused = format!("conformanced-unused-{}-{:x}", std::process::id(), fastrand::u64(..));
    let server = RpcServer::setup_unix_server_abstract(unused.as_bytes())?;
    server.set_android13plus(RPC_PROTOCOL_VERSION);
    server.set_supported_fd_modes(&[FileDescriptorTransportMode::Unix]);
    server.set_reply_timeout(Some(SEND_TIMEOUT));
    // The socket's mode keeps other users out already, but root passes that, and modes get changed.
    let owner = nix::unistd::geteuid().as_raw();
    server.set_authorizer(
        move |peer| matches!(peer, PeerIdentity::Local { uid, .. } if *uid == owner),
    );
    server.set_root(service)?;
    Ok(server)
}

fn accept(listener: &UnixListener, server: &Arc<RpcServer>) {
    for stream in listener.incoming() {
        match stream.map(UnixTransport::from_stream) {
            Ok(Ok(transport)) => server.serve_connection(Box::new(transport)),
            Ok(Err(error)) => log::warn!("cannot serve a connection: {error}"),
            Err(error) => {
                log::warn!("cannot accept a connection: {error}");
                std::thread::sleep(ACCEPT_BACKOFF);
            }
        }
    }
}
