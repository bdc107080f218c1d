// SPDX-License-Identifier: Apache-2.0
//! A client in brief: listens, asks for an audit, waits for it, and prints each fail with its fix.
//!
//!     cargo run -p conformance-aidl --example query -- SOCKET

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use conformance_aidl::client::Client;
use conformance_aidl::rsbinder::{BinderResult, Interface};
use conformance_aidl::{
    BnConformanceListener, Change, FindingFilter, IConformanceListener, ProbeStatus, Summary,
    Verdict,
};

const AUDIT_TIMEOUT: Duration = Duration::from_secs(60);

/// Hands each summary from Binder's thread to the main one.
struct Listener(Sender<Summary>);

impl Interface for Listener {}

impl IConformanceListener for Listener {
    fn onAuditCompleted(&self, summary: &Summary) -> BinderResult<()> {
        // Once the main thread has its audit, nobody wants another.
        let _ = self.0.send(summary.clone());
        Ok(())
    }

    fn onVerdictsChanged(&self, _: &[Change]) -> BinderResult<()> {
        Ok(())
    }

    fn onProbeFinished(&self, _: &ProbeStatus) -> BinderResult<()> {
        Ok(())
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let socket = std::env::args_os().nth(1).ok_or("usage: query SOCKET")?;
    let client = Client::connect_with_callbacks(Path::new(&socket))?;
    let service = client.service();

    let (sender, summaries) = mpsc::channel();
    let listener = BnConformanceListener::new_binder(Listener(sender));
    service.registerListener(&listener)?;
    // The socket's owner is never throttled. On a device, look at the result's status.
    let wanted = service.refresh()?.auditNumber;
    let summary = loop {
        let summary = summaries.recv_timeout(AUDIT_TIMEOUT)?;
        if summary.auditNumber >= wanted {
            break summary;
        }
    };
    println!("{}: {} fail, {} pass", summary.fingerprint, summary.failCount, summary.passCount);

    let fails = FindingFilter { verdicts: vec![Verdict::FAIL], ..FindingFilter::default() };
    let mut offset = 0;
    while offset >= 0 {
        let page = service.getFindings(&fails, offset, 0)?;
        for finding in &page.findings {
            println!("{}: {}\n  fix: {}", finding.rule, finding.observed, finding.fix);
        }
        offset = page.nextOffset;
    }
    Ok(())
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("query: {error}");
            ExitCode::FAILURE
        }
    }
}
