// SPDX-License-Identifier: Apache-2.0
//! A listener that passes on what it hears.

use std::sync::mpsc::{Receiver, Sender, channel};

use conformance_aidl::{BnConformanceListener, Change, IConformanceListener, ProbeStatus, Summary};
use rsbinder::{BinderResult, Strong};

/// One call to a listener, or one change of such a call.
#[derive(Debug)]
pub enum Heard {
    /// From `onVerdictsChanged`.
    Change(Change),
    /// From `onAuditCompleted`.
    Audit(Summary),
    /// From `onProbeFinished`.
    Probe(ProbeStatus),
}

/// A listener to register, and what it hears.
pub fn listener() -> (Strong<dyn IConformanceListener>, Receiver<Heard>) {
    let (sender, receiver) = channel();
    (BnConformanceListener::new_binder(Relay(sender)), receiver)
}

struct Relay(Sender<Heard>);

impl Relay {
    fn pass_on(&self, heard: Heard) -> BinderResult<()> {
        // The test may have heard enough.
        let _ = self.0.send(heard);
        Ok(())
    }
}

impl rsbinder::Interface for Relay {}

impl IConformanceListener for Relay {
    fn onVerdictsChanged(&self, changes: &[Change]) -> BinderResult<()> {
        changes.iter().try_for_each(|change| self.pass_on(Heard::Change(change.clone())))
    }

    fn onAuditCompleted(&self, summary: &Summary) -> BinderResult<()> {
        self.pass_on(Heard::Audit(summary.clone()))
    }

    fn onProbeFinished(&self, status: &ProbeStatus) -> BinderResult<()> {
        self.pass_on(Heard::Probe(status.clone()))
    }
}
