// SPDX-License-Identifier: Apache-2.0
//! Runs the real table of sources on a clock that the test moves.

use Kind::*;

use super::*;
use crate::source::live::table::ROWS;

const EVERY_TIME: [Kind; 4] = [MountInfo, Getenforce, ServiceList, SensorService];

struct Device {
    agenda: Agenda,
    start: Instant,
    is_dark: bool,
    /// The source that has had an event, and the minute.
    event: Option<(Kind, u64)>,
    failing: Option<Kind>,
}

impl Device {
    /// One whose system settled at minute 2, after its first audit.
    fn booted(failing: Option<Kind>) -> Self {
        let (agenda, start) = (Agenda::default(), Instant::now());
        let mut device = Self { agenda, start, is_dark: false, event: None, failing };
        assert!(device.audit(0, Trigger::Start).contains(&Input));
        device
    }

    /// What an audit reads beyond [`EVERY_TIME`].
    fn audit(&mut self, minute: u64, trigger: Trigger) -> Vec<Kind> {
        let at = |minute| self.start + Duration::from_secs(60 * minute);
        let occasion = Occasion { trigger, now: at(minute), settled: at(2), is_dark: self.is_dark };
        let event = |kind| self.event.filter(|(of, _)| *of == kind).map(|(_, minute)| at(minute));
        let due = ROWS.iter().filter(|row| self.agenda.is_due(row, event(row.kind), occasion));
        let mut read = Vec::from_iter(due.map(|row| row.kind));
        for &kind in &read {
            let outcome = if self.failing == Some(kind) { Outcome::Failed } else { Outcome::Read };
            self.agenda.record(kind, outcome, occasion.now);
        }
        assert!(EVERY_TIME.iter().all(|kind| read.contains(kind)));
        read.retain(|kind| !EVERY_TIME.contains(kind));
        read
    }
}

#[test]
fn a_source_is_read_again_only_with_cause() {
    let mut device = Device::booted(None);
    assert_eq!(device.audit(1, Trigger::SelinuxMode), []);
    assert_eq!(device.audit(2, Trigger::Settled), [MemInfo, Display, Camera]);
    assert_eq!(device.audit(5, Trigger::Timer), []);
    assert_eq!(device.audit(6, Trigger::Request(Depth::Changed)), [MemInfo, Display]);

    device.event = Some((SelinuxPolicy, 7));
    assert_eq!(device.audit(8, Trigger::PolicyLoad), [SelinuxPolicy]);
    device.event = Some((Input, 9));
    assert_eq!(device.audit(10, Trigger::ServiceReturned("input")), [Input]);
    device.event = Some((Features, 11));
    assert_eq!(device.audit(12, Trigger::ServiceDied("package")), []);

    let everything = device.audit(13, Trigger::Request(Depth::Everything));
    assert!([Features, FileList, Input, Camera].iter().all(|kind| everything.contains(kind)));
}

#[test]
fn a_timed_audit_takes_what_can_be_felt_only_in_the_dark() {
    let mut device = Device::booted(None);
    device.audit(2, Trigger::Settled);
    assert_eq!(device.audit(362, Trigger::Timer), []);
    assert_eq!(device.audit(363, Trigger::Timer), [MemInfo, Display]);
    assert_eq!(device.audit(363, Trigger::ServiceDied("media.player")), []);
    device.is_dark = true;
    assert_eq!(device.audit(364, Trigger::Timer), [Camera]);
}

#[test]
fn neither_the_timer_nor_an_app_can_cause_the_input_dump() {
    let mut device = Device::booted(Some(Input));
    (device.is_dark, device.event) = (true, Some((Input, 1)));
    for minute in (30..6000).step_by(30) {
        for trigger in [Trigger::Timer, Trigger::Probe, Trigger::Request(Depth::Changed)] {
            assert!(!device.audit(minute, trigger).contains(&Input));
        }
    }
}

#[test]
fn a_failing_source_waits_longer_each_time_up_to_a_day() {
    let mut device = Device::booted(Some(Display));
    let tried = (1..4300).filter(|&minute| device.audit(minute, Trigger::Timer).contains(&Display));
    assert_eq!(Vec::from_iter(tried), [1, 5, 21, 85, 341, 1365, 2805, 4245]);

    // A new process gets a new chance.
    device.event = Some((Display, 4300));
    assert!(device.audit(4301, Trigger::ServiceReturned("display")).contains(&Display));
    assert!(!device.audit(4302, Trigger::Timer).contains(&Display));
}
