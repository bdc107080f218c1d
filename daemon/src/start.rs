// SPDX-License-Identifier: Apache-2.0
//! Puts the daemon together, on a device or on a workstation.

use std::fs::{self, File};
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result, anyhow};
use conformance_audit::capture;
use nix::errno::Errno;
use nix::fcntl::{Flock, FlockArg};
use nix::sys::signal::{SigHandler, SigSet, Signal, signal};
use nix::sys::stat::{Mode as Permissions, umask};
use rsbinder::permission_controller;

use crate::access::Access;
use crate::auditor::Auditor;
use crate::dump::{Dump, InFlight};
use crate::history::History;
use crate::judge::Judge;
use crate::listeners::Listeners;
use crate::options::{Mode, Options};
use crate::refresh::Refresher;
use crate::schedule::{Schedule, Trigger};
use crate::service::Service;
use crate::servicemanager::Followed;
use crate::settings::Settings;
use crate::source::{Capture, Source, live};
use crate::transport::{kernel, socket};
use crate::{cost, probe, watch};

/// The parts that do not depend on the source.
struct Parts {
    schedule: Arc<Schedule>,
    judge: Arc<Judge>,
    permission: Arc<Followed>,
    service: Service,
}

impl Parts {
    fn new(options: &Options, settings: Settings) -> Self {
        let config = &settings.config;
        let (schedule, switches) = (Arc::new(Schedule::new(config.schedule)), config.probes);
        let permission = watch::prerequisite(permission_controller::SERVICE_NAME, schedule.clone());
        let access = Arc::new(Access::new(&config.access, permission.clone()));
        let listeners = Arc::new(Listeners::default());
        let history = History::open(&options.state);
        let judge = Arc::new(Judge::new(settings, history, listeners.clone()));
        let refresher = Arc::new(Refresher::new(schedule.clone()));
        let probes = Arc::new(probe::Queue::new(
            (options.mode == Mode::Device).then(|| options.state.clone()),
            switches,
            schedule.clone(),
            judge.latest(),
            listeners.clone(),
        ));
        let dump = Arc::new(Dump {
            access: access.clone(),
            latest: judge.latest(),
            listeners: listeners.clone(),
            probes: probes.clone(),
            refresher: refresher.clone(),
            started: Instant::now(),
            in_flight: InFlight::default(),
        });
        let service =
            Service { access, latest: judge.latest(), listeners, probes, refresher, dump };
        Self { schedule, judge, permission, service }
    }

    fn auditor<S: Source>(&self, source: S) -> Auditor<S> {
        Auditor::new(source, self.schedule.clone(), self.judge.clone(), self.service.probes.clone())
    }
}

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
    let settings = Settings::load(options.config.as_deref());
    let timing = settings.config.schedule;
    let parts = Parts::new(options, settings);
    binder.register(|| parts.service.new_binder())?;

    // Until then, services are missing for no fault of the build.
    live::wait_for_boot();
    let events = Arc::new(live::Events::new(timing.settling));
    watch::selinux(parts.judge.clone(), parts.schedule.clone(), events.clone());
    let services = watch::services(&parts.schedule, &events);
    let permission = parts.permission.clone();
    let schedule = parts.schedule.clone();
    let on_late_answer = move || _ = schedule.request(Trigger::LateAnswer);
    let source =
        live::Live::new(&timing, &options.state, events, services, permission, on_late_answer);
    parts.auditor(source).run()
}

fn on_workstation(options: &Options, capture: &Path, socket: &Path) -> Result<()> {
    capture::read(capture).with_context(|| format!("cannot audit {}", capture.display()))?;
    socket::clear(socket)?;
    let _state = claim(&options.state)?;
    // Threads inherit the mask, so these reach only the wait below.
    let stop = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM]);
    stop.thread_block()?;

    let parts = Parts::new(options, Settings::load(options.config.as_deref()));
    let mut auditor = parts.auditor(Capture::new(capture));
    // Whoever sees the socket gets a report.
    auditor.work_once();
    socket::serve(socket, parts.service.new_binder())?;
    log::info!("listening on {}", socket.display());
    crate::threads::spawn("auditor", move || auditor.run())?;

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
