// SPDX-License-Identifier: Apache-2.0
//! Audits that callers ask for.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::access::Caller;
use crate::schedule::{Depth, Schedule, Ticket, Trigger};
use crate::throttle::{Rate, Throttle};

const RATE: Rate = Rate { burst: 3, period: Duration::from_secs(30) };

pub struct Refresher {
    schedule: Arc<Schedule>,
    throttle: Mutex<Throttle>,
}

impl Refresher {
    pub fn new(schedule: Arc<Schedule>) -> Self {
        Self { schedule, throttle: Mutex::new(Throttle::new(RATE)) }
    }

    /// Asks for an audit on a caller's behalf, or says how long the caller has to wait.
    /// Only a person at a terminal gets the sources that the user could feel.
    pub fn request(&self, caller: &Caller) -> Result<Ticket, Duration> {
        self.admit(caller, if caller.unthrottled { Depth::Everything } else { Depth::Changed })
    }

    /// As [`Self::request`], with every source, and with those that were switched off.
    pub fn retry(&self, caller: &Caller) -> Result<Ticket, Duration> {
        self.admit(caller, Depth::Suspended)
    }

    fn admit(&self, caller: &Caller, depth: Depth) -> Result<Ticket, Duration> {
        if !caller.unthrottled {
            self.throttle.lock().admit(caller.uid, Instant::now())?;
        }
        Ok(self.schedule.request(Trigger::Request(depth)))
    }
}
