// SPDX-License-Identifier: Apache-2.0
//! Runs the schedule on a clock that the test moves.

use super::*;

const SECOND: Duration = Duration::from_secs(1);
const HOUR: Duration = Duration::from_secs(3600);

fn hourly(windows: u32) -> Params {
    let mut params = Params::default();
    (params.interval, params.windows, params.window) = (HOUR, windows, SECOND);
    params
}

/// A plan whose first audit has started, and the time.
fn started(windows: u32) -> (Plan, Instant) {
    let now = Instant::now();
    let params = hourly(windows);
    let mut plan = Plan::new(params, fastrand::Rng::with_seed(1), now);
    assert_eq!(plan.next(now), Ok(Job::Audit { number: 1, trigger: Trigger::Start }));
    (plan, now)
}

/// Moves the clock to the next job. One sleep must reach it.
fn advance(plan: &mut Plan, now: &mut Instant) -> Job {
    plan.next(*now).unwrap_or_else(|due| {
        *now = due;
        plan.next(due).expect("woke with nothing to do")
    })
}

#[test]
fn timed_audits_spread_over_a_tenth_of_the_interval_either_way() {
    let (mut plan, mut now) = started(0);
    let start = now;
    advance(&mut plan, &mut now);
    assert!((270..=330).contains(&(now - start).as_secs()));

    let mut gaps = Vec::new();
    for number in 3..500 {
        let before = now;
        assert_eq!(advance(&mut plan, &mut now), Job::Audit { number, trigger: Trigger::Timer });
        gaps.push((now - before).as_secs());
    }
    assert!((3240..3270).contains(gaps.iter().min().unwrap()));
    assert!((3930..3960).contains(gaps.iter().max().unwrap()));
}

#[test]
fn the_timer_counts_from_the_first_audit_however_long_the_boot_took() {
    let now = Instant::now();
    let params = hourly(0);
    let mut plan = Plan::new(params, fastrand::Rng::with_seed(1), now);
    plan.next(now + HOUR).unwrap();
    assert!(plan.next(now + HOUR).is_err());
}

#[test]
fn requests_share_an_audit_that_has_not_started() {
    let (mut plan, now) = started(0);
    assert_eq!(
        plan.request(Trigger::Request(Depth::Everything)),
        Ticket { number: 2, coalesced: false }
    );
    assert_eq!(
        plan.request(Trigger::Request(Depth::Everything)),
        Ticket { number: 2, coalesced: true }
    );
    assert_eq!(
        plan.next(now),
        Ok(Job::Audit { number: 2, trigger: Trigger::Request(Depth::Everything) })
    );
    assert!(plan.next(now).is_err());
    // The audit that is running may have read its evidence already.
    assert_eq!(
        plan.request(Trigger::Request(Depth::Everything)),
        Ticket { number: 3, coalesced: false }
    );
}

#[test]
fn frequent_requests_do_not_put_the_timed_audit_off() {
    let (mut plan, now) = started(2);
    let due = plan.next(now).unwrap_err();
    plan.request(Trigger::Request(Depth::Everything));
    plan.next(now + SECOND).unwrap();
    assert_eq!(plan.next(now + SECOND), Err(due));
}

#[test]
fn events_that_come_together_get_one_audit() {
    let (mut plan, start) = started(0);
    let mut now = start;
    let trigger = Trigger::ServiceDied("package");
    plan.event(trigger, now);
    plan.event(Trigger::ServiceDied("input"), now + EVENT_DELAY / 2);
    assert_eq!(advance(&mut plan, &mut now), Job::Audit { number: 2, trigger });
    assert_eq!(now, start + EVENT_DELAY);
    assert_eq!(advance(&mut plan, &mut now), Job::Audit { number: 3, trigger: Trigger::Timer });
}

#[test]
fn a_follow_up_runs_once_at_its_time() {
    let (mut plan, start) = started(0);
    let mut now = start;
    plan.follow_up = Some(start + 120 * SECOND);
    assert_eq!(advance(&mut plan, &mut now), Job::Audit { number: 2, trigger: Trigger::Settled });
    assert_eq!(now, start + 120 * SECOND);
    assert_eq!(advance(&mut plan, &mut now), Job::Audit { number: 3, trigger: Trigger::Timer });
}

#[test]
fn a_crash_loop_costs_one_audit_a_minute_after_a_burst() {
    let (mut plan, start) = started(0);
    let (mut now, mut audits) = (start, 0);
    while now < start + HOUR {
        plan.event(Trigger::ServiceDied("media.camera"), now);
        advance(&mut plan, &mut now);
        audits += 1;
    }
    assert!((60..=73).contains(&audits), "{audits}");
}

#[test]
fn a_timed_audit_opens_with_its_windows_and_lets_a_request_through() {
    let (mut plan, mut now) = started(2);
    assert_eq!(advance(&mut plan, &mut now), Job::Sample { first: true });
    let opened = now;
    plan.request(Trigger::Request(Depth::Everything));
    assert_eq!(
        plan.next(now),
        Ok(Job::Audit { number: 2, trigger: Trigger::Request(Depth::Everything) })
    );
    assert_eq!(advance(&mut plan, &mut now), Job::Sample { first: false });
    assert_eq!(advance(&mut plan, &mut now), Job::Sample { first: false });
    assert_eq!(advance(&mut plan, &mut now), Job::Audit { number: 3, trigger: Trigger::Timer });
    assert_eq!(now, opened + 2 * SECOND);
    assert_eq!(advance(&mut plan, &mut now), Job::Sample { first: true });
    assert!(now > opened + HOUR / 2);
}

#[test]
fn ending_the_sampling_goes_straight_to_the_audit() {
    let (mut plan, mut now) = started(10);
    advance(&mut plan, &mut now);
    plan.end_sampling(now);
    assert_eq!(plan.next(now), Ok(Job::Audit { number: 2, trigger: Trigger::Timer }));
}

#[test]
fn the_deepest_request_stands_and_a_shallow_one_leaves_an_event_its_audit() {
    let (mut plan, mut now) = started(0);
    let [changed, everything] = [Depth::Changed, Depth::Everything].map(Trigger::Request);
    for trigger in [changed, everything, Trigger::Probe, changed] {
        plan.request(trigger);
    }
    assert_eq!(plan.next(now), Ok(Job::Audit { number: 2, trigger: everything }));

    let trigger = Trigger::ServiceReturned("input");
    plan.event(trigger, now);
    plan.request(changed);
    assert_eq!(plan.next(now), Ok(Job::Audit { number: 3, trigger: changed }));
    assert_eq!(advance(&mut plan, &mut now), Job::Audit { number: 4, trigger });
}

#[test]
fn looks_for_the_first_frames_come_within_a_minute_and_end_with_the_first_timed_audit() {
    let (mut plan, start) = started(1);
    let (mut now, mut seconds) = (start, Vec::new());
    loop {
        plan.look_for_frames(now);
        match advance(&mut plan, &mut now) {
            Job::Audit { trigger: Trigger::FirstFrames, .. } => {
                seconds.push((now - start).as_secs())
            }
            _ => break,
        }
    }
    assert!(seconds.starts_with(&[45, 90]) && seconds.len() <= 7, "{seconds:?}");
}
