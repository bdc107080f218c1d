// SPDX-License-Identifier: Apache-2.0
//! Hears of the events that change what an audit would find. Nothing here polls.

mod selinux;
mod services;

use std::sync::Arc;

use crate::judge::Judge;
use crate::schedule::{Schedule, Trigger};
use crate::source::live::{AUDITED_SERVICES, Settling};

/// Subscribes to every event. Where that fails, the timer alone finds the change.
pub fn start(judge: Arc<Judge>, schedule: &Arc<Schedule>, settling: &Arc<Settling>) {
    let shared = Arc::clone(schedule);
    if let Err(error) = selinux::watch(move |event| on_selinux(&judge, &shared, event)) {
        log::error!("cannot watch SELinux: {error}");
    }
    for name in AUDITED_SERVICES {
        let (schedule, settling) = (Arc::clone(schedule), Arc::clone(settling));
        let watched = services::watch(name, move |event| {
            settling.note_restart();
            schedule.event(match event {
                services::Event::Died => Trigger::ServiceDied(name),
                services::Event::Returned => Trigger::ServiceReturned(name),
            });
        });
        if let Err(status) = watched {
            log::error!("cannot watch {name}: {status}");
        }
    }
}

fn on_selinux(judge: &Judge, schedule: &Schedule, event: selinux::Event) {
    let trigger = match event {
        selinux::Event::Mode(mode) => {
            judge.amend(mode);
            Trigger::SelinuxMode
        }
        selinux::Event::Overflow => Trigger::SelinuxMode,
        selinux::Event::PolicyLoad => Trigger::PolicyLoad,
    };
    schedule.event(trigger);
}
