// SPDX-License-Identifier: Apache-2.0
//! Puts the daemon together, on a device or on a workstation.

use std::fs::{self, File};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use conformance_audit::capture;
use nix::errno::Errno;
use nix::fcntl::{Flock, FlockArg};
use nix::sys::signal::{SigHandler, SigSet, Signal, signal};
use nix::sys::stat::{Mode as Permissions, umask};

use crate::auditor::Auditor;
use crate::daemon::Daemon;
use crate::options::{Mode, Options};
use crate::source::{Capture, live};
use crate::transport::{kernel, socket};
use crate::{cost, service, watch};

/// Serves until the process is told to stop.
pub fn run(options: &Options) -> Result<()> {
    cost::tune_allocator();
    umask(Permissions::S_IRWXG | Permissions::S_IRWXO);
    // SAFETY: ignoring a signal installs no handler. A write past a size limit then fails as one
    // to a full disk does.
    unsafe { signal(Signal::SIGXFSZ, SigHandler::SigIgn) }?;
    match &options.mode {
        Mode::Device => on_device(options),
        Mode::Workstation { capture, socket } => on_workstation(options, capture, socket),
    }
}

fn on_device(options: &Options) -> Result<()> {
    let binder = kernel::Connection::open()?;
    let _state = claim(&options.state)?;
    let daemon = Arc::new(Daemon::new(options));
    binder.register(|| service::new_binder(&daemon))?;

    // Until then, services are missing for no fault of the build.
    live::wait_for_boot();
    let source = live::Live::new(&daemon.config.schedule);
    watch::start(&daemon, &source.settling());
    Auditor::new(daemon, source).run()
}

fn on_workstation(options: &Options, capture: &Path, socket: &Path) -> Result<()> {
    capture::read(capture).with_context(|| format!("cannot audit {}", capture.display()))?;
    socket::clear(socket)?;
    let _state = claim(&options.state)?;
    // Threads inherit the mask, so these reach only the wait below.
    let stop = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM]);
    stop.thread_block()?;

    let daemon = Arc::new(Daemon::new(options));
    let mut auditor = Auditor::new(Arc::clone(&daemon), Capture::new(capture));
    // Whoever sees the socket gets a report.
    auditor.work_once();
    socket::serve(socket, service::new_binder(&daemon))?;
    log::info!("listening on {}", socket.display());
    crate::spawn("auditor", move || auditor.run())?;

    stop.wait()?;
    // The next start replaces a socket that is left behind.
    let _ = fs::remove_file(socket);
    Ok(())
}

/// Makes the state folder, and keeps a second daemon out of it. A folder that cannot be had costs
/// the history, which says so, but is no reason not to audit.
fn claim(folder: &Path) -> Result<Option<Flock<File>>> {
    let opened = fs::create_dir_all(folder).and_then(|()| File::open(folder));
    let locked = match opened.map(|file| Flock::lock(file, FlockArg::LockExclusiveNonblock)) {
        Ok(Err((_, Errno::EWOULDBLOCK))) => {
            return Err(anyhow!("another conformanced is using {}", folder.display()));
        }
        Ok(locked) => locked.map_err(|(_, errno)| errno.into()),
        Err(error) => Err(error),
    };
    Ok(locked.inspect_err(|error| log::error!("cannot use {}: {error}", folder.display())).ok())
}
