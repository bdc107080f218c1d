// SPDX-License-Identifier: Apache-2.0
//! Hears of the events that change what an audit would find. Nothing here polls.

mod selinux;
mod services;

use std::sync::Arc;

use crate::daemon::Daemon;
use crate::schedule::Trigger;
use crate::source::live::{AUDITED_SERVICES, Settling};

/// Subscribes to every event. Where that fails, the timer alone finds the change.
pub fn start(daemon: &Arc<Daemon>, settling: &Arc<Settling>) {
    let shared = Arc::clone(daemon);
    if let Err(error) = selinux::watch(move |event| on_selinux(&shared, event)) {
        log::error!("cannot watch SELinux: {error}");
    }
    for name in AUDITED_SERVICES {
        let (daemon, settling) = (Arc::clone(daemon), Arc::clone(settling));
        let watched = services::watch(name, move |event| {
            settling.note_restart();
            daemon.schedule.event(match event {
                services::Event::Died => Trigger::ServiceDied(name),
                services::Event::Returned => Trigger::ServiceReturned(name),
            });
        });
        if let Err(status) = watched {
            log::error!("cannot watch {name}: {status}");
        }
    }
}

fn on_selinux(daemon: &Daemon, event: selinux::Event) {
    let trigger = match event {
        selinux::Event::Mode(mode) => {
            daemon.judge.amend(daemon, mode);
            Trigger::SelinuxMode
        }
        selinux::Event::Overflow => Trigger::SelinuxMode,
        selinux::Event::PolicyLoad => Trigger::PolicyLoad,
    };
    daemon.schedule.event(trigger);
}
