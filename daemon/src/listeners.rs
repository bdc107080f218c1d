// SPDX-License-Identifier: Apache-2.0
//! Tells listeners of new results.
//!
//! A one-way call still blocks on a socket that its peer does not read. So each listener has a
//! bounded queue of its own, drained by a thread that lives only while the queue holds something.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use conformance_aidl::{Change, IConformanceListener, MAX_LISTENERS_PER_UID, ProbeStatus, Summary};
use parking_lot::Mutex;
use rsbinder::{DeathRecipient, StatusCode, Strong, WIBinder};

const MAX_LISTENERS: usize = 64;
/// Past this, the oldest notice gives way, and the listener catches up from the history.
const MAX_QUEUED_NOTICES: usize = 64;

/// One call to make on every listener.
pub enum Notice {
    VerdictsChanged(Vec<Change>),
    AuditCompleted(Summary),
    ProbeFinished(ProbeStatus),
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("this uid has {MAX_LISTENERS_PER_UID} listeners already")]
    UidFull,
    #[error("the daemon has {MAX_LISTENERS} listeners already")]
    Full,
    #[error("the listener cannot be called back: {0}")]
    Unreachable(StatusCode),
}

type Registry = Mutex<Vec<Arc<Listener>>>;

#[derive(Default)]
pub struct Listeners {
    registry: Arc<Registry>,
}

impl Listeners {
    pub fn add(&self, uid: u32, callback: &Strong<dyn IConformanceListener>) -> Result<(), Error> {
        let binder = callback.as_binder();
        let mut registry = self.registry.lock();
        if registry.iter().any(|known| known.uid == uid && known.callback.as_binder() == binder) {
            return Ok(());
        }
        let of_uid = registry.iter().filter(|known| known.uid == uid).count();
        if of_uid >= MAX_LISTENERS_PER_UID as usize {
            return Err(Error::UidFull);
        }
        if registry.len() >= MAX_LISTENERS {
            return Err(Error::Full);
        }
        let listener = Arc::new(Listener {
            uid,
            callback: callback.clone(),
            queue: Mutex::default(),
            registry: Arc::downgrade(&self.registry),
        });
        registry.push(Arc::clone(&listener));
        // Linking can deliver a death at once, and that takes the lock.
        drop(registry);
        if binder.is_remote() {
            binder.link_to_death_arc(&listener).map_err(|status| {
                listener.retire();
                Error::Unreachable(status)
            })?;
        }
        Ok(())
    }

    pub fn remove(&self, uid: u32, callback: &Strong<dyn IConformanceListener>) {
        let binder = callback.as_binder();
        let is_it =
            |known: &&Arc<Listener>| known.uid == uid && known.callback.as_binder() == binder;
        let Some(listener) = self.registry.lock().iter().find(is_it).cloned() else { return };
        listener.retire();
        if binder.is_remote() {
            // This fails only for a listener that has just died.
            let _ = binder.unlink_to_death_arc(&listener);
        }
    }

    /// Queues a notice for every listener, and waits for none.
    pub fn notify(&self, notice: Notice) {
        let notice = Arc::new(notice);
        let listeners = self.registry.lock().clone();
        for listener in listeners {
            listener.enqueue(Arc::clone(&notice));
        }
    }

    pub fn count(&self) -> usize {
        self.registry.lock().len()
    }
}

struct Listener {
    uid: u32,
    callback: Strong<dyn IConformanceListener>,
    queue: Mutex<Queue>,
    registry: Weak<Registry>,
}

#[derive(Default)]
struct Queue {
    notices: VecDeque<Arc<Notice>>,
    draining: bool,
}

impl Listener {
    fn enqueue(self: Arc<Self>, notice: Arc<Notice>) {
        let mut queue = self.queue.lock();
        if queue.notices.len() >= MAX_QUEUED_NOTICES {
            queue.notices.pop_front();
        }
        queue.notices.push_back(notice);
        if !queue.draining {
            let listener = Arc::clone(&self);
            queue.draining = crate::threads::spawn("listener", move || listener.drain())
                .inspect_err(|error| log::warn!("cannot call a listener: {error}"))
                .is_ok();
        }
    }

    fn drain(&self) {
        while let Some(notice) = self.dequeue() {
            let sent = match &*notice {
                Notice::VerdictsChanged(changes) => self.callback.onVerdictsChanged(changes),
                Notice::AuditCompleted(summary) => self.callback.onAuditCompleted(summary),
                Notice::ProbeFinished(status) => self.callback.onProbeFinished(status),
            };
            // Any other failure, such as a frozen app's full buffer, costs it this notice alone.
            if sent.is_err_and(|status| status.transaction_error() == StatusCode::DeadObject) {
                self.retire();
            }
        }
    }

    fn dequeue(&self) -> Option<Arc<Notice>> {
        let mut queue = self.queue.lock();
        let notice = queue.notices.pop_front();
        queue.draining = notice.is_some();
        notice
    }

    /// Takes the listener out of the registry. Every caller holds a reference, so its proxy, whose
    /// release is a call to the peer, is never dropped under the registry's lock.
    fn retire(&self) {
        if let Some(registry) = self.registry.upgrade() {
            registry.lock().retain(|known| !std::ptr::eq(Arc::as_ptr(known), self));
        }
        self.queue.lock().notices.clear();
    }
}

impl DeathRecipient for Listener {
    fn binder_died(&self, _: &WIBinder) {
        self.retire();
    }
}

#[cfg(test)]
mod tests;
