// SPDX-License-Identifier: Apache-2.0
//! system_server's `permission` service, and a caller that tries everything that it guards.
//!
//! /run/stand-in/grants has a line `UID PERMISSION` for each grant. `permission.behaviour` may say
//! `hang`.

use std::fs;
use std::time::Duration;

use anyhow::Result;
use conformance_aidl::{FindingFilter, Probe, ReportFormat, client};
use conformanced_tests::listener;
use rsbinder::permission_controller::{
    BnPermissionController, IPermissionController, SERVICE_NAME,
};
use rsbinder::{BinderResult, ExceptionCode, Interface, ProcessState, hub};

use crate::client::Service;

/// It has every right, so a relayed call for it turns on the relay's own.
const SHELL_UID: i32 = 2000;

pub fn run() -> Result<()> {
    crate::await_services(&[])?;
    hub::add_service(SERVICE_NAME, BnPermissionController::new_binder(Controller).as_binder())?;
    Ok(ProcessState::join_thread_pool()?)
}

struct Controller;

impl Interface for Controller {}

impl IPermissionController for Controller {
    fn checkPermission(&self, permission: &str, _pid: i32, uid: i32) -> BinderResult<bool> {
        let read = |name| fs::read_to_string(format!("/run/stand-in/{name}")).unwrap_or_default();
        while read("permission.behaviour").trim() == "hang" {
            std::thread::sleep(Duration::from_millis(200));
        }
        Ok(read("grants").lines().any(|line| line == format!("{uid} {permission}")))
    }

    fn noteOp(&self, _: &str, _: i32, _: &str) -> BinderResult<i32> {
        Err(ExceptionCode::UnsupportedOperation.into())
    }

    fn getPackagesForUid(&self, _: i32) -> BinderResult<Vec<String>> {
        Err(ExceptionCode::UnsupportedOperation.into())
    }

    fn isRuntimePermission(&self, _: &str) -> BinderResult<bool> {
        Err(ExceptionCode::UnsupportedOperation.into())
    }

    fn getPackageUid(&self, _: &str, _: i32) -> BinderResult<i32> {
        Err(ExceptionCode::UnsupportedOperation.into())
    }
}

/// Calls every method and `dump`, and prints the names of those that did not refuse the caller.
pub fn try_everything(service: &Service) -> Result<()> {
    let (callback, _heard) = listener();
    let methods = [
        ("getSummary", service.getSummary().err()),
        ("getFindings", service.getFindings(&FindingFilter::default(), 0, 1).err()),
        ("getFinding", service.getFinding("no-such-rule").err()),
        ("openReport", service.openReport(ReportFormat::JSON).err()),
        ("getHistory", service.getHistory(0, 1).err()),
        ("registerListener", service.registerListener(&callback).err()),
        ("unregisterListener", service.unregisterListener(&callback).err()),
        ("getProbeStatus", service.getProbeStatus(Probe::STORAGE).err()),
        ("refresh", service.refresh().err()),
        ("startProbe", service.startProbe(Probe::STORAGE).err()),
        ("refreshFor", service.refreshFor(SHELL_UID).err()),
        ("startProbeFor", service.startProbeFor(Probe::STORAGE, SHELL_UID).err()),
    ];
    for (name, error) in methods {
        match error.map(|status| (status.exception_code(), status)) {
            Some((ExceptionCode::Security, _)) => {}
            None | Some((ExceptionCode::ServiceSpecific, _)) => println!("{name}"),
            Some((_, status)) => return Err(status.into()),
        }
    }
    for args in ["--help", "--history", "--probe storage"] {
        let mut output = Vec::new();
        let words: Vec<String> = args.split(' ').map(Into::into).collect();
        client::dump(&service.as_binder(), &words, &mut output)?;
        let is_one_line = output.iter().filter(|&&byte| byte == b'\n').count() == 1;
        if !(output.starts_with(b"Permission Denial") && is_one_line) {
            println!("dump {args}");
        }
    }
    Ok(())
}
