// SPDX-License-Identifier: Apache-2.0
//! Rate limits: a burst at once, then one per period.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub struct Rate {
    pub burst: u32,
    pub period: Duration,
}

/// What one party has used, as the time at which its whole burst is back.
#[derive(Clone, Copy, Debug, Default)]
pub struct Allowance {
    restored_at: Option<Instant>,
}

impl Allowance {
    /// How long until the next use is allowed.
    pub fn wait(&self, rate: Rate, now: Instant) -> Duration {
        self.debt(now).saturating_sub(rate.period * rate.burst.saturating_sub(1))
    }

    pub fn spend(&mut self, rate: Rate, now: Instant) {
        self.restored_at = Some(now + self.debt(now) + rate.period);
    }

    fn debt(&self, now: Instant) -> Duration {
        self.restored_at.map_or(Duration::ZERO, |at| at.saturating_duration_since(now))
    }
}

/// One allowance per uid.
#[derive(Debug)]
pub struct Throttle {
    rate: Rate,
    used: BTreeMap<u32, Allowance>,
}

impl Throttle {
    pub fn new(rate: Rate) -> Self {
        Self { rate, used: BTreeMap::new() }
    }

    /// Counts a request, or says how long the caller has to wait. A refusal costs it nothing.
    pub fn admit(&mut self, uid: u32, now: Instant) -> Result<(), Duration> {
        self.used.retain(|_, allowance| !allowance.debt(now).is_zero());
        let allowance = self.used.entry(uid).or_default();
        let wait = allowance.wait(self.rate, now);
        if !wait.is_zero() {
            return Err(wait);
        }
        allowance.spend(self.rate, now);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: Duration = Duration::from_secs(1);

    fn throttle() -> Throttle {
        Throttle::new(Rate { burst: 2, period: 10 * SECOND })
    }

    #[test]
    fn after_its_burst_a_caller_is_told_exactly_how_long_to_wait() {
        let (mut throttle, start) = (throttle(), Instant::now());
        assert_eq!(throttle.admit(1, start), Ok(()));
        assert_eq!(throttle.admit(1, start), Ok(()));
        assert_eq!(throttle.admit(1, start), Err(10 * SECOND));
        assert_eq!(throttle.admit(1, start + 9 * SECOND), Err(SECOND));
        assert_eq!(throttle.admit(1, start + 10 * SECOND), Ok(()));
        assert_eq!(throttle.admit(1, start + 10 * SECOND), Err(10 * SECOND));
    }

    #[test]
    fn one_caller_cannot_use_up_anothers_share() {
        let (mut throttle, start) = (throttle(), Instant::now());
        while throttle.admit(1, start).is_ok() {}
        assert_eq!(throttle.admit(2, start), Ok(()));
    }

    #[test]
    fn a_long_silence_earns_no_more_than_the_burst_and_leaves_no_record() {
        let (mut throttle, start) = (throttle(), Instant::now());
        (0..100).for_each(|uid| throttle.admit(uid, start).unwrap());
        let later = start + 1000 * SECOND;
        assert_eq!((0..5).filter(|_| throttle.admit(1, later).is_ok()).count(), 2);
        assert_eq!(throttle.used.len(), 1);
    }
}
