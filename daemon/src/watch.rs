// SPDX-License-Identifier: Apache-2.0
//! Hears of the events that change what an audit would find. Nothing here polls.

mod selinux;

use std::sync::Arc;

use crate::judge::Judge;
use crate::schedule::{Schedule, Trigger};
use crate::servicemanager::{Event, Followed};
use crate::source::live::{Events, audited_services};

/// Subscribes to the kernel's notices. Where that fails, the timer still finds a change of mode.
pub fn selinux(judge: Arc<Judge>, schedule: Arc<Schedule>, events: Arc<Events>) {
    let watched = selinux::watch(move |event| {
        match event {
            selinux::Event::Mode(mode) => judge.amend(mode),
            selinux::Event::PolicyLoad | selinux::Event::Overflow => events.note_policy_load(),
        }
        let is_load = event == selinux::Event::PolicyLoad;
        schedule.event(if is_load { Trigger::PolicyLoad } else { Trigger::SelinuxMode });
    });
    if let Err(error) = watched {
        log::error!("cannot watch SELinux: {error}");
    }
}

/// Follows the services that evidence comes from.
pub fn services(schedule: &Arc<Schedule>, events: &Arc<Events>) -> Vec<Arc<Followed>> {
    let follow = |name| {
        let (schedule, events) = (Arc::clone(schedule), Arc::clone(events));
        let service = Followed::new(name, move |event| {
            events.note_restart(name);
            schedule.event(trigger(name, event));
        });
        if let Err(why) = service.subscribe() {
            log::error!("the service {name} {why}");
        }
        service
    };
    audited_services().into_iter().map(follow).collect()
}

/// Follows a service that gives no evidence, but whose return lets others give theirs.
pub fn prerequisite(name: &'static str, schedule: Arc<Schedule>) -> Arc<Followed> {
    Followed::new(name, move |event| {
        if event == Event::Returned {
            schedule.event(trigger(name, event));
        }
    })
}

fn trigger(service: &'static str, event: Event) -> Trigger {
    match event {
        Event::Died => Trigger::ServiceDied(service),
        Event::Returned => Trigger::ServiceReturned(service),
    }
}
