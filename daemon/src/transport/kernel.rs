// SPDX-License-Identifier: Apache-2.0
//! Registers the service with servicemanager.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use conformance_aidl::{SERVICE_NAME, VINTF_INSTANCE_NAME};
use rsbinder::{DeathRecipient, ProcessState, SIBinder, WIBinder, hub};

use crate::servicemanager;

const DRIVER: &str = "/dev/binder";
/// The kernel starts these only as they are needed. A dump can hold one for seconds.
const MAX_EXTRA_THREADS: u32 = 7;

/// The process's link to servicemanager. While it is held, servicemanager's death ends the process,
/// so that init starts it again and it registers anew.
pub struct Connection {
    _servicemanager: SIBinder,
    _recipient: Arc<ExitOnDeath>,
}

struct ExitOnDeath;

impl DeathRecipient for ExitOnDeath {
    fn binder_died(&self, _: &WIBinder) {
        log::error!("servicemanager died; exiting");
        std::process::exit(1);
    }
}

impl Connection {
    /// Opens the driver and starts serving calls.
    pub fn open() -> Result<Self> {
        let process = ProcessState::init(DRIVER, MAX_EXTRA_THREADS).map_err(|error| {
            anyhow!("cannot open {DRIVER}: {error}. Off a device, give --capture; see --help")
        })?;
        ProcessState::start_thread_pool();
        let servicemanager = process.context_object().context("cannot reach servicemanager")?;
        let recipient = Arc::new(ExitOnDeath);
        servicemanager.link_to_death_arc(&recipient).context("cannot watch servicemanager")?;
        Ok(Self { _servicemanager: servicemanager, _recipient: recipient })
    }

    /// Registers both names. They need an object each: vendor processes can call only one of VINTF
    /// stability, which servicemanager accepts only under a name that a manifest declares. That
    /// one is unlisted, or a dump of all services would hold the report twice.
    pub fn register(&self, new_service: impl Fn() -> SIBinder) -> Result<()> {
        if hub::is_declared(VINTF_INSTANCE_NAME)
            && let Err(status) = servicemanager::add_unlisted(VINTF_INSTANCE_NAME, &new_service())
        {
            log::error!("cannot register {VINTF_INSTANCE_NAME}: {status}");
        }
        let service = new_service();
        service.force_downgrade_to_system_stability()?;
        hub::add_service(SERVICE_NAME, service)
            .with_context(|| format!("cannot register {SERVICE_NAME}; is sepolicy/ in the build?"))
    }
}
