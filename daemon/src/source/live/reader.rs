// SPDX-License-Identifier: Apache-2.0
//! Reads one source at a time, and switches off one that does harm.

use std::sync::Arc;
use std::time::Duration;

use conformance_audit::evidence::Item;
use conformance_audit::facts::intents;

use super::agenda::Outcome;
use super::calls::{Calls, Error, Notify};
use super::files;
use super::query::{Query, Request};
use super::restraint::Restraint;
use super::table::{Origin, PACKAGE, Price, Row};
use crate::policy::Checker;
use crate::servicemanager::{self, Followed, Unreachable};

/// Stands in the record for as long as a call can reach a HAL. The daemon's own death closes the
/// pipe, and nobody would be left to see what came of that.
const CUT_SHORT: &str = "the daemon or the device went down during the call";

/// Why a source gave nothing.
pub struct Failure {
    pub outcome: Outcome,
    pub reason: String,
}

pub struct Reader {
    calls: Calls<&'static Row>,
    services: Vec<Arc<Followed>>,
    permission: Arc<Followed>,
    restraint: Restraint,
    policy: Checker,
}

impl Reader {
    pub fn new(
        timeout: Duration,
        on_late_answer: Notify,
        services: Vec<Arc<Followed>>,
        permission: Arc<Followed>,
        restraint: Restraint,
        policy: Checker,
    ) -> Self {
        Self { calls: Calls::new(timeout, on_late_answer), services, permission, restraint, policy }
    }

    pub fn read(&mut self, row: &'static Row) -> Result<Item, Failure> {
        let name = row.name();
        let failed = |outcome, why| Failure { outcome, reason: format!("`{name}`{why}") };
        let unread = |error| failed(Outcome::Failed, format!(" cannot be read: {error}"));
        let bytes = match row.from {
            Origin::File(path) => files::read(path).map_err(unread)?,
            Origin::RootStores => files::list_root_stores().map_err(unread)?,
            Origin::Fstabs => files::read_fstabs().map_err(unread)?,
            Origin::Policy => self.policy.check().map_err(std::io::Error::other).map_err(unread)?,
            Origin::SystemFolders => files::list_system_folders().map_err(unread)?,
            Origin::Manifests => files::read_manifests().map_err(unread)?,
            Origin::ServiceList => list_services()
                .map_err(|error| failed(Outcome::NotReached, format!(": the list {error}")))?,
            Origin::Intents => {
                self.ask_for_handlers(row).map_err(|(outcome, why)| failed(outcome, why))?
            }
            Origin::Service(query) => {
                self.call(row, query).map_err(|(outcome, why)| failed(outcome, why))?
            }
        };
        Ok(Item::new(&name, bytes).whole())
    }

    /// Takes note of how the calls that were given up have ended, and returns their sources.
    pub fn collect_late_endings(&mut self) -> Vec<&'static Row> {
        let endings = self.calls.late_endings();
        for (row, ending) in &endings {
            // A call hangs in a service that is stuck for any reason, until a watchdog kills that.
            let is_excused =
                matches!(ending, Err(Error::Died)) && !self.restraint.suspect(row.name());
            self.conclude(row, ending.as_ref().err().filter(|_| !is_excused));
        }
        endings.into_iter().map(|(row, _)| row).collect()
    }

    /// Why the source is off, if it is.
    pub fn suspension(&self, row: &Row) -> Option<String> {
        let service = row.service()?;
        let cause =
            self.restraint.suspension(&row.name()).filter(|_| !self.calls.is_overdue(service))?;
        Some(format!(
            " is off for this build, because {cause}; `dumpsys conformance --retry` tries again"
        ))
    }

    pub fn resume(&mut self, row: &Row) {
        if row.service().is_some_and(|service| !self.calls.is_overdue(service)) {
            self.restraint.resume(&row.name());
        }
    }

    /// The replies name apps, and are dropped here.
    fn ask_for_handlers(&mut self, row: &'static Row) -> Result<Vec<u8>, (Outcome, String)> {
        let lines = intents::collect(|args| {
            let query = Query { service: PACKAGE, request: Request::Command, args: &args };
            self.call(row, query).map(|reply| String::from_utf8_lossy(&reply).into_owned())
        })?;
        if lines.is_empty() {
            return Err((Outcome::Failed, ": the service's reply is not understood".into()));
        }
        Ok(lines.into())
    }

    fn call(&mut self, row: &'static Row, query: Query) -> Result<Vec<u8>, (Outcome, String)> {
        if let Some(why) = self.suspension(row) {
            return Err((Outcome::NotReached, why));
        }
        self.transact(row, query).map_err(|error| {
            let outcome = if error.is_free() || error.is_fatal() {
                Outcome::NotReached
            } else {
                Outcome::Failed
            };
            (outcome, self.suspension(row).unwrap_or_else(|| format!(": the service {error}")))
        })
    }

    fn transact(&mut self, row: &'static Row, query: Query) -> Result<Vec<u8>, Error> {
        if self.calls.is_overdue(query.service) {
            return Err(Error::StillHung);
        }
        let followed = self.services.iter().find(|service| service.name() == query.service);
        let service = followed.ok_or(Unreachable::Absent)?.get(self.calls.timeout())?;
        // libbinder checks DUMP with that service, and sleeps until it is there.
        if query.request == Request::Dump {
            self.permission.get(self.calls.timeout()).map_err(Error::WouldWait)?;
        }
        if row.price == Price::ReachesHal {
            self.restraint.suspend(row.name(), CUT_SHORT.into());
        }
        let output = self.calls.run(row, query.service, query.transaction(service));
        if !self.calls.is_overdue(query.service) {
            self.conclude(row, output.as_ref().err());
        }
        output
    }

    fn conclude(&mut self, row: &Row, error: Option<&Error>) {
        match error.filter(|error| error.is_fatal()) {
            Some(error) => {
                log::error!("`{}` is off for this build: the service {error}", row.name());
                self.restraint.suspend(row.name(), format!("the service {error}"));
            }
            None => self.restraint.resume(&row.name()),
        }
    }
}

/// The names as `dumpsys -l` prints them.
fn list_services() -> Result<Vec<u8>, Unreachable> {
    let names = servicemanager::list().map_err(Unreachable::Protocol)?;
    let lines = names.iter().flat_map(|name| ["  ", name, "\n"]);
    Ok(String::from_iter(std::iter::once("Currently running services:\n").chain(lines)).into())
}
