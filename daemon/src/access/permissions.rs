// SPDX-License-Identifier: Apache-2.0
//! Asks system_server whether a uid holds a permission.
//!
//! No answer is kept, so a revoked permission ends at once. A Binder call cannot be cancelled, so
//! each question has a thread of its own: otherwise a hung system_server would soon hold every
//! Binder thread, just when somebody wants a dump.

use std::sync::mpsc::channel;
use std::sync::{Arc, Weak};
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;
use rsbinder::FromIBinder;
use rsbinder::permission_controller::IPermissionController;

use crate::servicemanager::{Followed, Unreachable};

/// Well inside the 10 s that dumpsys waits.
const TIMEOUT: Duration = Duration::from_secs(3);

/// Why there is no answer. Each message follows "the permission service".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unavailable {
    #[error(transparent)]
    Unreachable(#[from] Unreachable),
    #[error("does not answer")]
    Hung,
    #[error("could not be called")]
    Failed,
}

type Ask = dyn Fn(&'static str, i32, u32) -> Result<bool, Unavailable> + Send + Sync;

pub(super) struct PermissionService {
    ask: Arc<Ask>,
    timeout: Duration,
    /// Alive while a question that passed its deadline is still unanswered.
    overdue: Mutex<Weak<()>>,
}

impl PermissionService {
    pub fn of_system(service: Arc<Followed>) -> Self {
        Self::new(Arc::new(move |name, pid, uid| ask(&service, name, pid, uid)), TIMEOUT)
    }

    pub fn new(ask: Arc<Ask>, timeout: Duration) -> Self {
        Self { ask, timeout, overdue: Mutex::default() }
    }

    pub fn holds(&self, permission: &'static str, pid: i32, uid: u32) -> Result<bool, Unavailable> {
        if self.overdue.lock().strong_count() > 0 {
            return Err(Unavailable::Hung);
        }
        let (ask, token) = (self.ask.clone(), Arc::new(()));
        let unanswered = Arc::downgrade(&token);
        let (sender, answer) = channel();
        let question = move || {
            let _token = token;
            // After the deadline nobody is waiting.
            let _ = sender.send(ask(permission, pid, uid));
        };
        thread::Builder::new()
            .name("permission".into())
            .spawn(question)
            .or(Err(Unavailable::Failed))?;
        answer.recv_timeout(self.timeout).unwrap_or_else(|_| {
            *self.overdue.lock() = unanswered;
            Err(Unavailable::Hung)
        })
    }
}

fn ask(service: &Arc<Followed>, permission: &str, pid: i32, uid: u32) -> Result<bool, Unavailable> {
    let service = <dyn IPermissionController as FromIBinder>::try_from(service.get(TIMEOUT)?)
        .or(Err(Unavailable::Failed))?;
    let uid = i32::try_from(uid).or(Err(Unavailable::Failed))?;
    service.checkPermission(permission, pid, uid).or(Err(Unavailable::Failed))
}
