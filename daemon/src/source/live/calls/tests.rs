// SPDX-License-Identifier: Apache-2.0
//! Services that write too much, too late, or an error.

use std::io::Write;

use super::*;

const LONG: Duration = Duration::from_secs(60);
const SHORT: Duration = Duration::from_millis(20);
const LOST_HAL: &str = "   <Error dumping device device@1.1/internal/0 state: Broken pipe (-32)>\n";

fn writes(bytes: impl Into<Vec<u8>>) -> Transaction {
    let bytes = bytes.into();
    Box::new(move |mut pipe| Ok(pipe.write_all(&bytes)?))
}

fn with_timeout(timeout: Duration) -> Calls<()> {
    Calls::new(timeout, Arc::new(|| ()))
}

fn run(transaction: Transaction) -> Result<Vec<u8>, Error> {
    with_timeout(LONG).run((), "service", transaction)
}

fn late_ending(calls: &mut Calls<()>) -> Result<(), Error> {
    loop {
        match calls.late_endings().pop() {
            Some(((), ending)) => return ending,
            None => std::thread::sleep(SHORT),
        }
    }
}

/// How a call ends that begins its work only once its deadline has passed.
fn after_the_deadline(transaction: Transaction) -> Result<(), Error> {
    let mut calls = with_timeout(SHORT);
    let (release, released) = channel::<()>();
    let late: Transaction = Box::new(move |pipe| {
        let _ = released.recv();
        transaction(pipe)
    });
    assert!(matches!(calls.run((), "service", late), Err(Error::TimedOut(SHORT))));

    calls.timeout = LONG;
    assert!(matches!(calls.run((), "service", writes("")), Err(Error::StillHung)));
    assert!(calls.run((), "other", writes("")).is_ok());
    drop(release);
    let ending = late_ending(&mut calls);
    assert!(calls.run((), "service", writes("")).is_ok());
    ending
}

#[test]
fn output_up_to_the_cap_arrives_whole() {
    assert_eq!(run(writes(vec![1; MAX_OUTPUT_BYTES])).unwrap().len(), MAX_OUTPUT_BYTES);
    assert!(matches!(run(writes(vec![1; MAX_OUTPUT_BYTES + 1])), Err(Error::TooLarge)));
    assert_eq!(run(writes("")).unwrap(), b"");
}

#[test]
fn a_writer_past_the_cap_or_the_deadline_can_finish() {
    let mut calls = with_timeout(LONG);
    let flood = calls.run((), "service", writes(vec![1; 2 * MAX_OUTPUT_BYTES]));
    assert!(matches!(flood, Err(Error::TooLarge)));
    late_ending(&mut calls).unwrap();

    after_the_deadline(writes(vec![1; MAX_OUTPUT_BYTES])).unwrap();
}

#[test]
fn a_death_is_seen_before_and_after_the_deadline() {
    let dies = || -> Transaction {
        Box::new(|mut pipe| {
            pipe.write_all(b"Sensor List:\n")?;
            Err(StatusCode::DeadObject.into())
        })
    };
    assert!(matches!(run(dies()), Err(Error::Died)));
    assert!(matches!(after_the_deadline(dies()), Err(Error::Died)));
    assert!(matches!(run(writes(LOST_HAL)), Err(Error::HalDied)));
    assert!(matches!(after_the_deadline(writes(LOST_HAL)), Err(Error::HalDied)));
    assert!(run(writes(LOST_HAL.replace("(-32)", "(-22)"))).is_ok());
}

#[test]
fn what_an_exception_cut_short_is_no_evidence() {
    let cut = "feature:a\n\nException occurred while executing 'list':\njava.lang.Error\n";
    assert!(matches!(run(writes(cut)), Err(Error::Threw)));
}

#[test]
fn a_permission_denial_counts_only_at_the_top() {
    let denial = "Permission Denial: can't dump SurfaceFlinger from pid=9, uid=7590\n";
    assert!(matches!(run(writes(denial)), Err(Error::Refused)));
    assert!(run(writes(format!("Dump\n\nEvents:\n{denial}"))).is_ok());
}

#[test]
fn a_service_that_returns_but_keeps_the_pipe_has_not_answered_and_can_still_write() {
    let (keep, kept) = channel();
    let keeps: Transaction = Box::new(move |pipe| keep.send(pipe).or(Err(Error::Died)));
    let mut calls = with_timeout(SHORT);
    assert!(matches!(calls.run((), "service", keeps), Err(Error::TimedOut(_))));
    let mut pipe = kept.recv().unwrap();
    pipe.write_all(b"late").unwrap();
    assert!(calls.late_endings().is_empty());
    drop(pipe);
    late_ending(&mut calls).unwrap();
}
