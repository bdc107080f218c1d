// SPDX-License-Identifier: Apache-2.0
//! Notices when an audited service dies or returns.

use std::sync::Arc;

use parking_lot::Mutex;
use rsbinder::hub::{self, BnServiceCallback, IServiceCallback};
use rsbinder::{BinderResult, DeathRecipient, Interface, SIBinder, WIBinder};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Died,
    /// It registered again, or for the first time.
    Returned,
}

/// Calls `handle` on a Binder thread for each event, for as long as the process lives.
pub fn watch(name: &str, handle: impl Fn(Event) + Send + Sync + 'static) -> rsbinder::Result<()> {
    // Asking for the service itself would call it, and it may be hung.
    let is_running = hub::try_list_services(hub::DUMP_FLAG_PRIORITY_ALL)
        .is_ok_and(|names| names.iter().any(|listed| listed == name));
    let seen = if is_running { Seen::Listed } else { Seen::Absent };
    let watcher = Arc::new(Watcher { handle: Box::new(handle), seen: Mutex::new(seen) });
    // servicemanager's reference keeps the callback alive.
    hub::register_for_notifications(name, &BnServiceCallback::new_binder(Callback(watcher)))
}

struct Watcher {
    handle: Box<dyn Fn(Event) + Send + Sync>,
    seen: Mutex<Seen>,
}

#[derive(PartialEq)]
enum Seen {
    Absent,
    /// servicemanager announces a running service to a new watcher, which is no news.
    Listed,
    /// A death is reported only while the proxy is held.
    Linked(SIBinder),
}

struct Callback(Arc<Watcher>);

impl Interface for Callback {}

impl IServiceCallback for Callback {
    fn onRegistration(&self, _: &str, service: &SIBinder) -> BinderResult<()> {
        let before = std::mem::replace(&mut *self.0.seen.lock(), Seen::Linked(service.clone()));
        if before == Seen::Linked(service.clone()) {
            return Ok(());
        }
        if service.link_to_death_arc(&self.0).is_err() {
            (self.0.handle)(Event::Died);
        } else if before != Seen::Listed {
            (self.0.handle)(Event::Returned);
        }
        Ok(())
    }
}

impl DeathRecipient for Watcher {
    fn binder_died(&self, _: &WIBinder) {
        (self.handle)(Event::Died);
    }
}
