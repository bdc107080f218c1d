// SPDX-License-Identifier: Apache-2.0
//! The parts of servicemanager that the daemon and its clients use. It checks no SELinux rule.
//!
//! /run/look-ups gets the pid of each caller that looks a service up.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Write;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use parking_lot::Mutex;
use rsbinder::hub::android_16::android::os::Service::Service;
use rsbinder::hub::android_16::android::os::ServiceWithMetadata::ServiceWithMetadata;
use rsbinder::hub::android_16::{BnServiceManager, IServiceManager};
use rsbinder::hub::{ConnectionInfo, IClientCallback, IServiceCallback, ServiceDebugInfo};
use rsbinder::{
    BinderResult, DeathRecipient, ExceptionCode, Interface, ProcessState, SIBinder, Stability,
    Strong, WIBinder,
};

/// Serves as the context manager. `declared` are the names in the VINTF manifest.
pub fn run(declared: &[&str]) -> Result<()> {
    let declared = declared.iter().map(|name| name.to_string()).collect();
    let manager = Manager { declared, services: Arc::default(), watchers: Mutex::default() };
    crate::open_driver()?
        .become_context_manager(BnServiceManager::new_binder(manager).as_binder())
        .map_err(|error| anyhow!("{error}"))?;
    Ok(ProcessState::join_thread_pool()?)
}

struct Manager {
    declared: Vec<String>,
    services: Arc<Services>,
    watchers: Mutex<Vec<(String, Strong<dyn IServiceCallback>)>>,
}

#[derive(Default)]
struct Services(Mutex<BTreeMap<String, Registered>>);

struct Registered {
    service: SIBinder,
    dump_priority: i32,
}

impl Services {
    fn get(&self, name: &str) -> Option<SIBinder> {
        self.0.lock().get(name).map(|entry| entry.service.clone())
    }
}

impl DeathRecipient for Services {
    fn binder_died(&self, dead: &WIBinder) {
        self.0.lock().retain(|_, entry| SIBinder::downgrade(&entry.service) != *dead);
    }
}

fn unsupported<T>() -> BinderResult<T> {
    Err(ExceptionCode::UnsupportedOperation.into())
}

impl Interface for Manager {}

impl IServiceManager for Manager {
    fn checkService(&self, name: &str) -> BinderResult<Option<SIBinder>> {
        let log = File::options().create(true).append(true).open("/run/look-ups");
        let line = format!("{}\n", rsbinder::get_calling_pid());
        let _ = log.and_then(|mut log| log.write_all(line.as_bytes()));
        Ok(self.services.get(name))
    }

    fn checkService2(&self, name: &str) -> BinderResult<Service> {
        let service = self.checkService(name)?;
        Ok(Service::ServiceWithMetadata(ServiceWithMetadata { service, isLazyService: false }))
    }

    fn getService(&self, name: &str) -> BinderResult<Option<SIBinder>> {
        self.checkService(name)
    }

    fn getService2(&self, name: &str) -> BinderResult<Service> {
        self.checkService2(name)
    }

    fn addService(
        &self,
        name: &str,
        service: &SIBinder,
        _: bool,
        dump_priority: i32,
    ) -> BinderResult<()> {
        // As meetsDeclarationRequirements in AOSP's cmds/servicemanager/ServiceManager.cpp.
        if service.stability() == Stability::Vintf && !self.isDeclared(name)? {
            return Err((ExceptionCode::IllegalArgument, "VINTF declaration error").into());
        }
        service.link_to_death_arc(&self.services)?;
        self.services
            .0
            .lock()
            .insert(name.into(), Registered { service: service.clone(), dump_priority });
        let mut watchers = self.watchers.lock();
        watchers
            .retain(|(of, watcher)| of != name || watcher.onRegistration(name, service).is_ok());
        Ok(())
    }

    fn listServices(&self, priorities: i32) -> BinderResult<Vec<String>> {
        let services = self.services.0.lock();
        let listed = services.iter().filter(|(_, entry)| entry.dump_priority & priorities != 0);
        Ok(listed.map(|(name, _)| name.clone()).collect())
    }

    fn registerForNotifications(
        &self,
        name: &str,
        watcher: &Strong<dyn IServiceCallback>,
    ) -> BinderResult<()> {
        // A file of the service's name in this folder makes the call fail.
        match std::fs::read_to_string(format!("/run/servicemanager/{name}")).as_deref() {
            Ok("deny\n") => return Err(ExceptionCode::Security.into()),
            Ok(_) => return Err(rsbinder::StatusCode::BadType.into()),
            Err(_) => {}
        }
        self.watchers.lock().push((name.into(), watcher.clone()));
        self.services.get(name).map_or(Ok(()), |service| watcher.onRegistration(name, &service))
    }

    fn isDeclared(&self, name: &str) -> BinderResult<bool> {
        if std::fs::read(format!("/run/servicemanager/{name}")).is_ok_and(|word| word == b"deny\n")
        {
            return Err(ExceptionCode::Security.into());
        }
        Ok(self.declared.iter().any(|declared| declared == name))
    }

    fn unregisterForNotifications(
        &self,
        _: &str,
        _: &Strong<dyn IServiceCallback>,
    ) -> BinderResult<()> {
        unsupported()
    }

    fn getDeclaredInstances(&self, _: &str) -> BinderResult<Vec<String>> {
        unsupported()
    }

    fn updatableViaApex(&self, _: &str) -> BinderResult<Option<String>> {
        unsupported()
    }

    fn getUpdatableNames(&self, _: &str) -> BinderResult<Vec<String>> {
        unsupported()
    }

    fn getConnectionInfo(&self, _: &str) -> BinderResult<Option<ConnectionInfo>> {
        unsupported()
    }

    fn registerClientCallback(
        &self,
        _: &str,
        _: &SIBinder,
        _: &Strong<dyn IClientCallback>,
    ) -> BinderResult<()> {
        unsupported()
    }

    fn tryUnregisterService(&self, _: &str, _: &SIBinder) -> BinderResult<()> {
        unsupported()
    }

    fn getServiceDebugInfo(&self) -> BinderResult<Vec<ServiceDebugInfo>> {
        unsupported()
    }
}
