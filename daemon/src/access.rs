// SPDX-License-Identifier: Apache-2.0
//! Decides who may call.

use rsbinder::{ExceptionCode, Status, permission_controller};

#[derive(Clone, Copy, PartialEq)]
pub enum Right {
    Read,
    Probe,
}

pub struct Caller {
    pub uid: u32,
    pub unthrottled: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("uid {0} lacks the permission")]
pub struct Refusal(u32);

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Self {
        (ExceptionCode::Security, refusal.to_string().as_str()).into()
    }
}

pub struct Access {
    read_uids: Vec<u32>,
    probe_uids: Vec<u32>,
}

impl Access {
    pub fn new(read_uids: &[u32], probe_uids: &[u32]) -> Self {
        Self { read_uids: read_uids.to_vec(), probe_uids: probe_uids.to_vec() }
    }

    /// Admits root, system, shell, listed uids and, to read, holders of DUMP.
    pub fn check(&self, right: Right) -> Result<Caller, Refusal> {
        let (uid, pid) = (rsbinder::get_calling_uid(), rsbinder::get_calling_pid());
        // The socket has admitted only its owner.
        let is_owner = matches!(rsbinder::calling_caller(), Some(rsbinder::Caller::Rpc(_)));
        let holds_dump = || {
            permission_controller::default().is_ok_and(|service| {
                let dump = "android.permission.DUMP";
                service.checkPermission(dump, pid, uid.cast_signed()).unwrap_or(false)
            })
        };
        let unthrottled = is_owner || matches!(uid, 0 | 2000);
        let admitted = (unthrottled || uid == 1000 || self.probe_uids.contains(&uid))
            || (right == Right::Read && (self.read_uids.contains(&uid) || holds_dump()));
        admitted.then_some(Caller { uid, unthrottled }).ok_or(Refusal(uid))
    }
}
