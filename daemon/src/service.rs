// SPDX-License-Identifier: Apache-2.0
//! `IConformanceService`: checks the caller, delegates, and maps errors.

mod findings;
mod status;

use std::fs::File;
use std::io::{self, Seek, Write};
use std::sync::Arc;
use std::time::Duration;

use conformance_aidl::{
    BnConformanceService, ERROR_INTERNAL, ERROR_NO_REPORT, ERROR_NO_SUCH_RULE,
    ERROR_PROBE_DISABLED, ERROR_TOO_MANY_LISTENERS, Finding, FindingFilter, FindingPage,
    HistoryPage, IConformanceListener, IConformanceService, MAX_PAGE_SIZE, Probe, ProbeStatus,
    ReportFormat, RequestResult, RequestStatus, Summary,
};
use conformance_audit::Report;
use nix::fcntl::{FcntlArg, SealFlag, fcntl};
use nix::sys::memfd::{MFdFlags, memfd_create};
use rsbinder::{BinderResult, ParcelFileDescriptor, SIBinder, Strong, TransportCaps};

use crate::access::{Access, Caller, Right};
use crate::convert;
use crate::cost::ReleaseMemory;
use crate::dump::{self, Dump};
use crate::listeners::{self, Listeners};
use crate::probe::{self, Refusal};
use crate::refresh::Refresher;
use crate::snapshot::{Latest, Snapshot};
use status::{error, illegal};

#[derive(Clone)]
pub struct Service {
    pub access: Arc<Access>,
    pub latest: Arc<Latest>,
    pub listeners: Arc<Listeners>,
    pub probes: Arc<probe::Queue>,
    pub refresher: Arc<Refresher>,
    pub dump: Arc<Dump>,
}

impl Service {
    /// A new Binder object that answers as this service does.
    pub fn new_binder(&self) -> SIBinder {
        BnConformanceService::new_binder(self.clone()).as_binder()
    }

    /// The last results, if the caller may read them.
    fn snapshot(&self) -> BinderResult<Arc<Snapshot>> {
        self.access.check(Right::Read)?;
        Ok(self.latest.get())
    }

    /// The app on whose behalf a relay calls.
    fn relayed(&self, uid: i32, right: Right) -> BinderResult<Caller> {
        self.access.check(Right::Relay)?;
        let uid = u32::try_from(uid).map_err(|_| illegal("the uid is negative"))?;
        Ok(self.access.check_relayed(uid, right)?)
    }

    fn request_audit(&self, caller: &Caller) -> BinderResult<RequestResult> {
        Ok(match self.refresher.request(caller) {
            Ok(ticket) => RequestResult {
                auditNumber: convert::long(ticket.number),
                ..accepted(ticket.coalesced)
            },
            Err(wait) => throttled(wait),
        })
    }

    fn start_probe(&self, probe: Probe, caller: &Caller) -> BinderResult<RequestResult> {
        match self.probes.start(probe_kind(probe)?, caller) {
            Ok(coalesced) => Ok(accepted(coalesced)),
            Err(Refusal::Throttled(wait)) => Ok(throttled(wait)),
            Err(cause @ Refusal::Disabled(_)) => Err(error(ERROR_PROBE_DISABLED, cause)),
            Err(cause @ Refusal::NoThread(_)) => Err(error(ERROR_INTERNAL, cause)),
        }
    }
}

impl rsbinder::Interface for Service {
    fn dump(&self, output: &mut dyn Write, args: &[String]) -> rsbinder::Result<()> {
        let _tidy = ReleaseMemory;
        self.dump.run(args, output)
    }
}

impl IConformanceService for Service {
    fn getSummary(&self) -> BinderResult<Summary> {
        Ok(self.snapshot()?.summary.clone())
    }

    fn getFindings(
        &self,
        filter: &FindingFilter,
        offset: i32,
        limit: i32,
    ) -> BinderResult<FindingPage> {
        let snapshot = self.snapshot()?;
        let _tidy = ReleaseMemory;
        let offset = usize::try_from(offset).map_err(|_| illegal("the offset is negative"))?;
        let (limit, filter) = (page_size(limit)?, findings::Filter::new(filter)?);
        let page = findings::page(&report(&snapshot)?.findings, &filter, offset, limit);
        Ok(FindingPage { auditNumber: convert::long(snapshot.audit_number()), ..page })
    }

    fn getFinding(&self, rule: &str) -> BinderResult<Finding> {
        let snapshot = self.snapshot()?;
        let _tidy = ReleaseMemory;
        let finding = report(&snapshot)?.finding(rule).map(convert::finding);
        finding.ok_or_else(|| error(ERROR_NO_SUCH_RULE, "the report has no finding of that name"))
    }

    fn openReport(&self, format: ReportFormat) -> BinderResult<ParcelFileDescriptor> {
        let snapshot = self.snapshot()?;
        let _tidy = ReleaseMemory;
        let text = match format {
            ReportFormat::JSON => dump::json(&report(&snapshot)?),
            ReportFormat::TEXT => match snapshot.error() {
                Some(why) => return Err(error(ERROR_NO_REPORT, why)),
                None => self.dump.text(&snapshot, true),
            },
            _ => return Err(illegal("no such format")),
        };
        let file = sealed_file(text.as_bytes()).map_err(|cause| error(ERROR_INTERNAL, cause))?;
        Ok(ParcelFileDescriptor::new(file))
    }

    fn refresh(&self) -> BinderResult<RequestResult> {
        self.request_audit(&self.access.check(Right::Read)?)
    }

    fn getHistory(&self, after: i64, limit: i32) -> BinderResult<HistoryPage> {
        let snapshot = self.snapshot()?;
        let after = u64::try_from(after).map_err(|_| illegal("the sequence is negative"))?;
        let limit = page_size(limit)?;
        let changes: Vec<_> = snapshot.history.after(after).take(limit + 1).collect();
        let count = limit.min(convert::changes_per_page(&changes));
        Ok(HistoryPage {
            changes: changes.iter().take(count).map(convert::change).collect(),
            more: changes.len() > count,
            oldestSequence: convert::long(snapshot.history.oldest_sequence()),
        })
    }

    fn registerListener(&self, listener: &Strong<dyn IConformanceListener>) -> BinderResult<()> {
        let caller = self.access.check(Right::Read)?;
        if rsbinder::calling_caps().is_some_and(|caps| !caps.contains(TransportCaps::CALLBACKS)) {
            return Err(illegal("this session has no connection for callbacks"));
        }
        self.listeners.add(caller.uid, listener).map_err(|cause| match cause {
            listeners::Error::Unreachable(_) => illegal(&cause.to_string()),
            _ => error(ERROR_TOO_MANY_LISTENERS, cause),
        })
    }

    fn unregisterListener(&self, listener: &Strong<dyn IConformanceListener>) -> BinderResult<()> {
        self.listeners.remove(self.access.check(Right::Read)?.uid, listener);
        Ok(())
    }

    fn startProbe(&self, probe: Probe) -> BinderResult<RequestResult> {
        self.start_probe(probe, &self.access.check(Right::Probe)?)
    }

    fn getProbeStatus(&self, probe: Probe) -> BinderResult<ProbeStatus> {
        self.access.check(Right::Read)?;
        Ok(self.probes.status(probe_kind(probe)?))
    }

    fn refreshFor(&self, uid: i32) -> BinderResult<RequestResult> {
        self.request_audit(&self.relayed(uid, Right::Read)?)
    }

    fn startProbeFor(&self, probe: Probe, uid: i32) -> BinderResult<RequestResult> {
        self.start_probe(probe, &self.relayed(uid, Right::Probe)?)
    }
}

fn report(snapshot: &Snapshot) -> BinderResult<Report> {
    snapshot.report().map_err(|why| error(ERROR_NO_REPORT, why))
}

fn probe_kind(probe: Probe) -> BinderResult<probe::Kind> {
    match probe {
        Probe::SENSORS => Ok(probe::Kind::Sensors),
        Probe::STORAGE => Ok(probe::Kind::Storage),
        _ => Err(illegal("no such probe")),
    }
}

fn page_size(limit: i32) -> BinderResult<usize> {
    let size = if limit == 0 { MAX_PAGE_SIZE } else { limit.min(MAX_PAGE_SIZE) };
    usize::try_from(size).map_err(|_| illegal("the limit is negative"))
}

fn accepted(coalesced: bool) -> RequestResult {
    let status = if coalesced { RequestStatus::COALESCED } else { RequestStatus::ACCEPTED };
    RequestResult { status, ..RequestResult::default() }
}

fn throttled(wait: Duration) -> RequestResult {
    // Rounded up, so that a caller who waits this long is admitted.
    let millis = i64::try_from(wait.as_nanos().div_ceil(1_000_000)).unwrap_or(i64::MAX);
    RequestResult { status: RequestStatus::THROTTLED, retryAfterMillis: millis, auditNumber: 0 }
}

/// A file in memory needs no thread to feed it, as a pipe would, so a slow reader holds nothing.
fn sealed_file(bytes: &[u8]) -> io::Result<File> {
    let flags = MFdFlags::MFD_CLOEXEC | MFdFlags::MFD_ALLOW_SEALING;
    let mut file = File::from(memfd_create("conformance-report", flags)?);
    file.write_all(bytes)?;
    file.rewind()?;
    let seals = SealFlag::F_SEAL_WRITE | SealFlag::F_SEAL_GROW | SealFlag::F_SEAL_SHRINK;
    fcntl(&file, FcntlArg::F_ADD_SEALS(seals | SealFlag::F_SEAL_SEAL))?;
    Ok(file)
}
