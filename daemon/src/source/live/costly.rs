// SPDX-License-Identifier: Apache-2.0
//! Keeps the facts whose dumps cost the device something, and that seldom change. SurfaceFlinger's
//! holds up a frame; the camera service's takes its lock and calls the HAL; the media player's
//! stops at each player.

use std::time::{Duration, Instant};

use conformance_audit::facts::cameras::Cameras;
use conformance_audit::facts::codecs::Codecs;
use conformance_audit::facts::graphics::Graphics;
use conformance_audit::facts::{Fact, Facts};

use super::services::{CAMERAS, CODECS, GRAPHICS, Query};
use crate::schedule::Trigger;

/// A HAL can lose a camera without any service dying.
const MAX_AGE: Duration = Duration::from_secs(6 * 3600);

#[derive(Default)]
pub struct CostlyFacts {
    read_at: Option<Instant>,
    cameras: Option<Fact<Cameras>>,
    codecs: Option<Fact<Codecs>>,
    graphics: Option<Fact<Graphics>>,
}

impl CostlyFacts {
    /// The calls that this audit has to make. What was read before `outdated_by` is read again.
    pub fn due(
        &mut self,
        trigger: Trigger,
        outdated_by: Option<Instant>,
        now: Instant,
    ) -> Vec<Query> {
        let is_current = |then| outdated_by <= Some(then) && now.duration_since(then) <= MAX_AGE;
        if trigger == Trigger::Request || !self.read_at.is_some_and(is_current) {
            *self = Self { read_at: Some(now), ..Self::default() };
        }
        let wanted = [
            self.cameras.is_none().then_some(CAMERAS),
            self.codecs.is_none().then_some(CODECS),
            self.graphics.is_none().then_some(GRAPHICS),
        ];
        wanted.into_iter().flatten().collect()
    }

    /// Gives the audit what was kept, and keeps what the audit has learnt.
    pub fn exchange(&mut self, facts: &mut Facts) {
        exchange(&mut self.cameras, &mut facts.cameras);
        exchange(&mut self.codecs, &mut facts.codecs);
        exchange(&mut self.graphics, &mut facts.graphics);
    }
}

fn exchange<T: Clone>(kept: &mut Option<Fact<T>>, new: &mut Fact<T>) {
    match kept {
        Some(kept) => *new = kept.clone(),
        None => *kept = new.value().is_some().then(|| new.clone()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An audit on a device whose only costly source that works is the camera service. True if it
    /// was called.
    fn audit(
        kept: &mut CostlyFacts,
        trigger: Trigger,
        outdated_by: Option<Instant>,
        now: Instant,
    ) -> bool {
        let due: Vec<_> = kept.due(trigger, outdated_by, now).iter().map(|q| q.service).collect();
        assert!(due.contains(&CODECS.service), "what is unknown is asked for again");
        let (mut facts, is_called) = (Facts::default(), due.contains(&CAMERAS.service));
        if is_called {
            facts.cameras = Fact::known(Cameras::default(), "a dump");
        }
        kept.exchange(&mut facts);
        assert!(facts.cameras.value().is_some());
        is_called
    }

    #[test]
    fn a_dump_is_repeated_only_with_cause() {
        let (start, mut kept) = (Instant::now(), CostlyFacts::default());
        let at = |minutes: u64| start + Duration::from_secs(60 * minutes);
        for (minute, trigger, outdated_by, is_called) in [
            (0, Trigger::Start, None, true),
            (1, Trigger::PolicyLoad, None, false),
            (2, Trigger::Settled, Some(2), true),
            (5, Trigger::Timer, Some(2), false),
            (362, Trigger::Timer, Some(2), false),
            (363, Trigger::Timer, Some(2), true),
            (367, Trigger::Request, Some(2), true),
            (369, Trigger::ServiceReturned("media.camera"), Some(368), true),
            (370, Trigger::Probe, Some(368), false),
        ] {
            let called = audit(&mut kept, trigger, outdated_by.map(at), at(minute));
            assert_eq!(called, is_called, "minute {minute}");
        }
    }
}
