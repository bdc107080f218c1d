// SPDX-License-Identifier: Apache-2.0
//! Decides who may call. Every method and `dump` starts with [`Access::check`].

mod permissions;

use std::sync::Arc;

use conformance_audit::config;
use nix::unistd::geteuid;
use rsbinder::rpc::PeerIdentity;
use rsbinder::{ExceptionCode, Status};

use permissions::{PermissionService, Unavailable};

use crate::servicemanager::Followed;

const AID_ROOT: u32 = 0;
const AID_SYSTEM: u32 = 1000;
const AID_SHELL: u32 = 2000;

const DUMP: &str = "android.permission.DUMP";
const READ_REPORT: &str = "org.conformanced.permission.READ_REPORT";
const RUN_PROBE: &str = "org.conformanced.permission.RUN_PROBE";
const RELAY: &str = "org.conformanced.permission.RELAY";
/// For a permission check that goes by the uid alone.
const NO_PID: i32 = -1;

/// What a call needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Right {
    /// To query, listen and ask for an audit.
    Read,
    /// To start a probe. It includes the right to read.
    Probe,
    /// To ask on another uid's behalf.
    Relay,
}

/// A caller that was let in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Caller {
    pub uid: u32,
    /// Root, shell and the socket's owner: a person at a terminal, or their script.
    pub unthrottled: bool,
}

/// Why a caller was not let in.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("uid {0} needs {READ_REPORT} or {DUMP}")]
    MayNotRead(u32),
    #[error("uid {0} needs {RUN_PROBE}")]
    MayNotProbe(u32),
    #[error("uid {0} needs {RELAY}")]
    MayNotRelay(u32),
    #[error("the permissions of uid {0} cannot be checked: the permission service {1}")]
    CannotCheck(u32, Unavailable),
    #[error("this socket serves only its owner")]
    NotTheOwner,
}

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Self {
        (ExceptionCode::Security, refusal.to_string().as_str()).into()
    }
}

/// The access rules.
pub struct Access {
    read_uids: Vec<u32>,
    probe_uids: Vec<u32>,
    permissions: PermissionService,
}

impl Access {
    /// The uids are those that the configuration lists: vendor processes hold no permissions.
    pub fn new(listed: &config::Access, permission: Arc<Followed>) -> Self {
        Self {
            read_uids: listed.read_uids.clone(),
            probe_uids: listed.probe_uids.clone(),
            permissions: PermissionService::of_system(permission),
        }
    }

    /// Checks the caller of the transaction that this thread is serving.
    pub fn check(&self, right: Right) -> Result<Caller, Refusal> {
        self.decide(rsbinder::calling_caller(), right)
    }

    /// Checks the uid that a relay names, once the relay has passed [`Right::Relay`]. The request
    /// counts against that uid, and nobody is unthrottled through a relay.
    pub fn check_relayed(&self, uid: u32, right: Right) -> Result<Caller, Refusal> {
        self.authorize(uid, NO_PID, right).map(|()| Caller { uid, unthrottled: false })
    }

    fn decide(&self, caller: Option<rsbinder::Caller>, right: Right) -> Result<Caller, Refusal> {
        match caller {
            Some(rsbinder::Caller::Kernel { uid, pid, .. }) => {
                self.authorize(uid, pid, right)?;
                Ok(Caller { uid, unthrottled: matches!(uid, AID_ROOT | AID_SHELL) })
            }
            Some(rsbinder::Caller::Rpc(PeerIdentity::Local { uid, .. }))
                if uid == geteuid().as_raw() =>
            {
                Ok(Caller { uid, unthrottled: true })
            }
            _ => Err(Refusal::NotTheOwner),
        }
    }

    /// The uids that are known here come first, so that they are served while system_server is down.
    fn authorize(&self, uid: u32, pid: i32, right: Right) -> Result<(), Refusal> {
        if matches!(uid, AID_ROOT | AID_SYSTEM | AID_SHELL)
            || (right != Right::Relay && self.probe_uids.contains(&uid))
        {
            return Ok(());
        }
        let holds = |permission| {
            let answer = self.permissions.holds(permission, pid, uid);
            answer.map_err(|why| Refusal::CannotCheck(uid, why))
        };
        if right == Right::Relay {
            return holds(RELAY)?.then_some(()).ok_or(Refusal::MayNotRelay(uid));
        }
        if !(self.read_uids.contains(&uid) || holds(READ_REPORT)? || holds(DUMP)?) {
            return Err(Refusal::MayNotRead(uid));
        }
        if right == Right::Probe && !holds(RUN_PROBE)? {
            return Err(Refusal::MayNotProbe(uid));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
