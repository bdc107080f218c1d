// SPDX-License-Identifier: Apache-2.0
//! Stands in for the parts of Android that the daemon deals with, and for its clients.

mod client;
mod measure;
mod permission;
mod selinux;
mod servicemanager;
mod services;

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail, ensure};
use conformanced_tests::PATIENCE;
use rsbinder::{ProcessState, hub};

const USAGE: &str = "\
usage: stand-in servicemanager [DECLARED_NAME...]
       stand-in services NAME...
       stand-in permission
       stand-in label TYPE PATH...
       stand-in may DOMAIN add|find|list CONTEXT
       stand-in await NAME...
       stand-in list
       stand-in as UID[:SELINUX_CONTEXT] PROGRAM [ARG...]
       stand-in client [--socket PATH | --name NAME] COMMAND [ARG...]";

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
        ["servicemanager", declared @ ..] => servicemanager::run(declared),
        ["services", names @ ..] => services::run(names),
        ["permission"] => permission::run(),
        ["label", file_type, paths @ ..] => selinux::label(file_type, paths),
        ["may", domain, permission, target] => {
            selinux::check_service_access(domain, permission, target)
        }
        ["await", names @ ..] => await_services(names),
        ["list"] => list_services(),
        ["as", identity, program, args @ ..] => run_as(identity, program, args),
        ["client", args @ ..] => client::run(args),
        _ => bail!(USAGE),
    }
}

fn open_driver() -> Result<&'static ProcessState> {
    ProcessState::init("/dev/binder", 4).map_err(|error| anyhow!("/dev/binder: {error}"))
}

/// Opens the driver, serves incoming calls, and waits until the services are registered.
fn await_services(names: &[&str]) -> Result<()> {
    open_driver()?;
    ProcessState::start_thread_pool();
    let deadline = Instant::now() + PATIENCE;
    let are_listed =
        |listed: Vec<String>| names.iter().all(|&name| listed.iter().any(|n| n == name));
    while !hub::try_list_services(hub::DUMP_FLAG_PRIORITY_ALL).is_ok_and(are_listed) {
        ensure!(Instant::now() < deadline, "not all of {names:?} were registered");
        std::thread::sleep(Duration::from_millis(50));
    }
    Ok(())
}

fn list_services() -> Result<()> {
    open_driver()?;
    println!("{}", hub::try_list_services(hub::DUMP_FLAG_PRIORITY_ALL)?.join("\n"));
    Ok(())
}

/// Becomes the program, with that uid and group and no capability, in that SELinux context.
fn run_as(identity: &str, program: &str, args: &[&str]) -> Result<()> {
    let (uid, context) = identity.split_once(':').unwrap_or((identity, ""));
    if !context.is_empty() {
        std::fs::write("/proc/thread-self/attr/exec", context)?;
    }
    let uid = uid.parse()?;
    Err(Command::new(program).args(args).uid(uid).gid(uid).exec().into())
}
