// SPDX-License-Identifier: Apache-2.0
//! What the daemon's threads share, and the requests that callers can make of it.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::{Duration, Instant};

use conformance_audit::config::{self, Config};
use parking_lot::Mutex;

use crate::access::{Access, Caller};
use crate::dump::InFlight;
use crate::history::History;
use crate::judge::Judge;
use crate::listeners::Listeners;
use crate::options::{Mode, Options};
use crate::probing::Probing;
use crate::schedule::{Schedule, Ticket, Trigger};
use crate::snapshot::{Latest, Snapshot};
use crate::throttle::{Rate, Throttle};

const REFRESH_RATE: Rate = Rate { burst: 3, period: Duration::from_secs(30) };

pub struct Daemon {
    pub config: Config,
    /// Why the configuration file was refused, as a sentence.
    pub config_error: Option<String>,
    pub access: Access,
    pub schedule: Schedule,
    pub judge: Judge,
    pub latest: Latest,
    pub listeners: Listeners,
    pub probing: Probing,
    pub dumps: InFlight,
    pub started: Instant,
    refreshes: Mutex<Throttle>,
}

impl Daemon {
    pub fn new(options: &Options) -> Self {
        let (config, config_error) = match options.config.as_deref().map(load_config).transpose() {
            Ok(config) => (config.unwrap_or_default(), None),
            Err(error) => {
                log::error!("{error}");
                (Config::default(), Some(error))
            }
        };
        let history = History::open(&options.state);
        Self {
            access: Access::new(&config.access.read_uids, &config.access.probe_uids),
            schedule: Schedule::new(config.schedule),
            latest: Latest::new(Snapshot::before_first_audit(
                history.view(),
                config_error.as_deref(),
            )),
            judge: Judge::new(history, options.mode == Mode::Device),
            listeners: Listeners::default(),
            probing: Probing::new(options, config.probes),
            dumps: InFlight::default(),
            started: Instant::now(),
            refreshes: Mutex::new(Throttle::new(REFRESH_RATE)),
            config,
            config_error,
        }
    }

    /// Asks for an audit on a caller's behalf, or says how long the caller has to wait.
    pub fn refresh(&self, caller: &Caller) -> Result<Ticket, Duration> {
        if !caller.unthrottled {
            self.refreshes.lock().admit(caller.uid, Instant::now())?;
        }
        Ok(self.schedule.request(Trigger::Request))
    }
}

fn load_config(path: &Path) -> Result<Config, String> {
    let read = || -> anyhow::Result<Config> {
        let mut bytes = Vec::new();
        File::open(path)?.take(config::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Config::parse(bytes)?)
    };
    read().map_err(|error| {
        format!("The configuration is ignored, and the defaults apply. {}: {error}", path.display())
    })
}
