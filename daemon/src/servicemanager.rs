// SPDX-License-Identifier: Apache-2.0
//! Reaches other services without ever looking one up.
//!
//! On Android 15 rsbinder sends every look-up as `getService`, which asks init to start an absent
//! service, and it reports a reply that it cannot read as an absence. A subscription starts nothing,
//! has one form in every release, and tells a refusal from an absence.

use std::sync::Arc;
use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use rsbinder::hub::{self, BnServiceCallback, IServiceCallback, ServiceManager};
use rsbinder::{
    BinderResult, DeathRecipient, ExceptionCode, Interface, ProcessState, SIBinder, StatusCode,
    WIBinder,
};

/// Why a service cannot be called. Each message follows the service's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unreachable {
    #[error("is not running")]
    Absent,
    #[error("is hidden by the SELinux policy")]
    Hidden,
    #[error("is registered, but does not answer")]
    Silent,
    #[error("cannot be reached, because servicemanager's protocol is not understood ({0})")]
    Protocol(StatusCode),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Died,
    /// It registered again, or for the first time.
    Returned,
}

/// A service, followed through its deaths and returns for as long as the process lives.
///
/// This holds the service, which would keep a lazy one running. Follow none of those.
pub struct Followed {
    name: &'static str,
    on_event: Box<dyn Fn(Event) + Send + Sync>,
    is_subscribed: Mutex<bool>,
    seen: Mutex<Seen>,
    changed: Condvar,
}

#[derive(PartialEq)]
enum Seen {
    Absent,
    /// servicemanager is about to announce it to the new subscriber, which is no news.
    Listed,
    Linked(SIBinder),
}

impl Followed {
    /// `on_event` runs on a Binder thread, once there is a subscription.
    pub fn new(name: &'static str, on_event: impl Fn(Event) + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self {
            name,
            on_event: Box::new(on_event),
            is_subscribed: Mutex::new(false),
            seen: Mutex::new(Seen::Absent),
            changed: Condvar::new(),
        })
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Subscribes, unless that is done.
    pub fn subscribe(self: &Arc<Self>) -> Result<(), Unreachable> {
        // A workstation has no servicemanager, and rsbinder panics when asked for one there.
        if !ProcessState::is_initialized() {
            return Err(Unreachable::Absent);
        }
        let mut is_subscribed = self.is_subscribed.lock();
        if *is_subscribed {
            return Ok(());
        }
        let is_listed = || list().map(|names| names.iter().any(|name| name == self.name));
        if is_listed().map_err(Unreachable::Protocol)? {
            *self.seen.lock() = Seen::Listed;
        }
        // servicemanager's reference keeps the callback alive.
        let callback = BnServiceCallback::new_binder(Callback(Arc::clone(self)));
        if let Err(status) = hub::register_for_notifications(self.name, &callback) {
            *self.seen.lock() = Seen::Absent;
            // rsbinder drops the exception of the call above. This one needs the same right.
            let exception = hub::try_is_declared(self.name).err().map(|e| e.exception_code());
            let is_hidden = exception == Some(ExceptionCode::Security);
            return Err(if is_hidden {
                Unreachable::Hidden
            } else {
                Unreachable::Protocol(status)
            });
        }
        *is_subscribed = true;
        // If it died in between, no announcement comes.
        if is_listed() == Ok(false) {
            let mut seen = self.seen.lock();
            if *seen == Seen::Listed {
                *seen = Seen::Absent;
            }
        }
        Ok(())
    }

    /// The service, if it is running. A new subscriber waits up to `patience` to be told of it.
    pub fn get(self: &Arc<Self>, patience: Duration) -> Result<SIBinder, Unreachable> {
        self.subscribe()?;
        let mut seen = self.seen.lock();
        self.changed.wait_while_for(&mut seen, |seen| *seen == Seen::Listed, patience);
        match &*seen {
            Seen::Linked(service) => Ok(service.clone()),
            Seen::Absent => Err(Unreachable::Absent),
            Seen::Listed => Err(Unreachable::Silent),
        }
    }

    fn forget(&self, dead: &WIBinder) {
        let mut seen = self.seen.lock();
        // Its successor may have been announced first.
        if matches!(&*seen, Seen::Linked(service) if SIBinder::downgrade(service) == *dead) {
            *seen = Seen::Absent;
        }
        drop(seen);
        (self.on_event)(Event::Died);
    }
}

struct Callback(Arc<Followed>);

impl Interface for Callback {}

impl IServiceCallback for Callback {
    fn onRegistration(&self, _: &str, service: &SIBinder) -> BinderResult<()> {
        let before = std::mem::replace(&mut *self.0.seen.lock(), Seen::Linked(service.clone()));
        self.0.changed.notify_all();
        if before == Seen::Linked(service.clone()) {
            return Ok(());
        }
        if service.link_to_death_arc(&self.0).is_err() {
            self.0.forget(&SIBinder::downgrade(service));
        } else if before != Seen::Listed {
            (self.0.on_event)(Event::Returned);
        }
        Ok(())
    }
}

impl DeathRecipient for Followed {
    fn binder_died(&self, dead: &WIBinder) {
        self.forget(dead);
    }
}

/// The names of the registered services.
pub fn list() -> Result<Vec<String>, StatusCode> {
    Ok(hub::try_list_services(hub::DUMP_FLAG_PRIORITY_ALL)?)
}

/// Registers a service that `dumpsys` and bug reports leave out unless it is named.
pub fn add_unlisted(name: &str, service: &SIBinder) -> BinderResult<()> {
    /// Every listing asks for the services of some priority.
    const NO_DUMP_PRIORITY: i32 = 0;
    macro_rules! add {
        ($release:ident, $manager:ident) => {
            hub::$release::IServiceManager::addService(
                $manager,
                name,
                service,
                false,
                NO_DUMP_PRIORITY,
            )
        };
    }
    match &*hub::default()? {
        #[cfg(target_os = "android")]
        ServiceManager::Android12(manager) => add!(android_12, manager),
        #[cfg(target_os = "android")]
        ServiceManager::Android13(manager) => add!(android_13, manager),
        #[cfg(target_os = "android")]
        ServiceManager::Android14(manager) => add!(android_14, manager),
        #[cfg(target_os = "android")]
        ServiceManager::Android15(manager) => add!(android_15, manager),
        ServiceManager::Android16(manager) => add!(android_16, manager),
        #[cfg(target_os = "android")]
        older => older.add_service(name, service.clone()),
    }
}
