// SPDX-License-Identifier: Apache-2.0
//! Reads the output of Binder calls, each with a deadline and a size cap.
//!
//! A Binder call cannot be cancelled, and even looking a service up calls it. So each call has a
//! thread of its own, while the caller drains their pipes. A service that hangs keeps one thread,
//! and is not called again until that returns.

use std::io::{self, PipeReader, PipeWriter, Read};
use std::os::fd::AsFd;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use rsbinder::StatusCode;

/// Some thirty times the largest dump seen on a real device.
const MAX_OUTPUT_BYTES: usize = 4 << 20;
/// How a native and a Java service begin a refusal, which they report as a success.
const REFUSALS: [&[u8]; 3] = [b"Permission Denial", b"Permission denial", b"Security exception"];
/// How `android.os.Binder` and `ShellCommand` go on where an exception has cut the output short.
const EXCEPTION: &[u8] = b"Exception occurred while ";

/// Why a call gave no evidence. Each message follows the service's name.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("is not running, or the SELinux policy hides it")]
    Absent,
    #[error("died during the call")]
    Died,
    #[error("died during this call twice, so it is not made again until the daemon restarts")]
    Spared,
    #[error("did not answer within {} ms", .0.as_millis())]
    TimedOut(Duration),
    #[error("has not answered an earlier call")]
    StillHung,
    #[error("refused the call: the daemon's uid needs android.permission.DUMP")]
    Refused,
    #[error("threw an exception part of the way through")]
    Threw,
    #[error("wrote more than {} MiB", MAX_OUTPUT_BYTES >> 20)]
    TooLarge,
    #[error("failed the call: {0}")]
    Failed(StatusCode),
    #[error("could not be called: {0}")]
    Local(#[from] io::Error),
}

impl From<StatusCode> for Error {
    fn from(status: StatusCode) -> Self {
        match status {
            StatusCode::DeadObject => Self::Died,
            other => Self::Failed(other),
        }
    }
}

/// Makes a call that writes to the pipe.
pub type Transaction = Box<dyn FnOnce(PipeWriter) -> Result<(), Error> + Send>;

pub struct Calls {
    timeout: Duration,
    /// The calls that passed their deadline, by service. The token lives while the call does.
    overdue: Vec<(&'static str, Weak<()>)>,
}

impl Calls {
    pub fn new(timeout: Duration) -> Self {
        Self { timeout, overdue: Vec::new() }
    }

    /// Makes the calls side by side, under one deadline, and returns their outputs in order.
    pub fn run(&mut self, calls: Vec<(&'static str, Transaction)>) -> Vec<Result<Vec<u8>, Error>> {
        self.overdue.retain(|(_, token)| token.strong_count() > 0);
        let deadline = Instant::now() + self.timeout;
        let mut running: Vec<_> =
            calls.into_iter().map(|(service, call)| self.start(service, call)).collect();
        while drain(running.iter_mut().flatten().collect(), deadline) {}
        running.into_iter().map(|call| self.finish(call?, deadline)).collect()
    }

    fn start(&self, service: &'static str, transaction: Transaction) -> Result<Running, Error> {
        if self.overdue.iter().any(|&(hung, _)| hung == service) {
            return Err(Error::StillHung);
        }
        let (reader, writer) = io::pipe()?;
        let (sender, returned) = channel();
        let token = Arc::new(());
        let watched = Arc::downgrade(&token);
        crate::threads::spawn("call", move || {
            let result = transaction(writer);
            drop(token);
            // After the deadline nobody is waiting.
            let _ = sender.send(result);
        })?;
        Ok(Running {
            service,
            pipe: Some(reader),
            output: Ok(Vec::new()),
            returned,
            token: watched,
        })
    }

    fn finish(&mut self, call: Running, deadline: Instant) -> Result<Vec<u8>, Error> {
        let returned =
            call.returned.recv_timeout(deadline.saturating_duration_since(Instant::now()));
        if matches!(returned, Err(RecvTimeoutError::Timeout)) {
            self.overdue.push((call.service, call.token));
        }
        let output = call.output?;
        returned.map_err(|_| Error::TimedOut(self.timeout))??;
        // A service may return first and write afterwards. Only the pipe's end proves it whole.
        if call.pipe.is_some() {
            return Err(Error::TimedOut(self.timeout));
        }
        if is_refusal(&output) {
            return Err(Error::Refused);
        }
        if output.split(|&byte| byte == b'\n').any(|line| line.starts_with(EXCEPTION)) {
            return Err(Error::Threw);
        }
        Ok(output)
    }
}

/// Some services print a heading before they check the caller.
fn is_refusal(output: &[u8]) -> bool {
    let mut opening = output.split(|&byte| byte == b'\n').take(3);
    opening.any(|line| REFUSALS.iter().any(|refusal| line.starts_with(refusal)))
}

struct Running {
    service: &'static str,
    /// Gone once it has ended, or been given up.
    pipe: Option<PipeReader>,
    output: Result<Vec<u8>, Error>,
    returned: Receiver<Result<(), Error>>,
    token: Weak<()>,
}

impl Running {
    fn read(&mut self) {
        let (Some(pipe), Ok(output)) = (&mut self.pipe, &mut self.output) else { return };
        let mut chunk = [0; 16 * 1024];
        match pipe.read(&mut chunk) {
            Ok(0) => self.pipe = None,
            Ok(count) if output.len() + count > MAX_OUTPUT_BYTES => self.give_up(Error::TooLarge),
            Ok(count) => output.extend(chunk.iter().take(count)),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => self.give_up(error.into()),
        }
    }

    /// Closing the pipe fails the service's next write, as `dumpsys` does at its own deadline.
    fn give_up(&mut self, error: Error) {
        (self.pipe, self.output) = (None, Err(error));
    }
}

/// Waits for any open pipe and reads those that are ready. False once there is no more to wait for.
fn drain(mut calls: Vec<&mut Running>, deadline: Instant) -> bool {
    calls.retain(|call| call.pipe.is_some());
    let left = deadline.saturating_duration_since(Instant::now());
    if calls.is_empty() || left.is_zero() {
        return false;
    }
    let pipes = calls.iter().flat_map(|call| &call.pipe);
    let mut polled: Vec<_> = pipes.map(|p| PollFd::new(p.as_fd(), PollFlags::POLLIN)).collect();
    // poll() rounds down to milliseconds, which would spin through the last one.
    let timeout = PollTimeout::try_from(left + Duration::from_millis(1));
    if let Err(errno) = poll(&mut polled, timeout.unwrap_or(PollTimeout::MAX)) {
        return errno == Errno::EINTR;
    }
    let ready: Vec<_> = polled.iter().map(|pipe| pipe.any().unwrap_or(true)).collect();
    calls.into_iter().zip(ready).filter(|(_, ready)| *ready).for_each(|(call, _)| call.read());
    true
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    const LONG: Duration = Duration::from_secs(60);
    const SHORT: Duration = Duration::from_millis(20);

    fn writes(bytes: Vec<u8>) -> Transaction {
        Box::new(move |mut pipe| Ok(pipe.write_all(&bytes)?))
    }

    fn run_one(calls: &mut Calls, transaction: Transaction) -> Result<Vec<u8>, Error> {
        calls.run(vec![("service", transaction)]).remove(0)
    }

    #[test]
    fn output_up_to_the_cap_arrives_whole_and_a_byte_more_is_refused() {
        let outputs = Calls::new(LONG).run(vec![
            ("full", writes(vec![1; MAX_OUTPUT_BYTES])),
            ("over", writes(vec![1; MAX_OUTPUT_BYTES + 1])),
            ("empty", writes(vec![])),
        ]);
        let sizes: Vec<_> = outputs.into_iter().map(|output| output.map(|o| o.len())).collect();
        assert!(matches!(sizes[..], [Ok(MAX_OUTPUT_BYTES), Err(Error::TooLarge), Ok(0)]));
    }

    #[test]
    fn what_a_dying_service_wrote_is_no_evidence() {
        let dies: Transaction = Box::new(|mut pipe| {
            pipe.write_all(b"Sensor List:\n")?;
            Err(StatusCode::DeadObject.into())
        });
        assert!(matches!(run_one(&mut Calls::new(LONG), dies), Err(Error::Died)));
    }

    #[test]
    fn what_an_exception_cut_short_is_no_evidence() {
        let cut = "feature:a\n\nException occurred while executing 'list':\njava.lang.Error\n";
        assert!(matches!(run_one(&mut Calls::new(LONG), writes(cut.into())), Err(Error::Threw)));
    }

    #[test]
    fn a_permission_denial_counts_only_at_the_top() {
        let denial = "Permission Denial: can't dump SurfaceFlinger from pid=9, uid=7590\n";
        let refused = run_one(&mut Calls::new(LONG), writes(denial.into()));
        assert!(matches!(refused, Err(Error::Refused)));
        let quoted = format!("Dump\n\nEvents:\n{denial}");
        assert!(run_one(&mut Calls::new(LONG), writes(quoted.into())).is_ok());
    }

    #[test]
    fn a_hung_service_is_left_alone_until_it_returns() {
        let mut calls = Calls::new(SHORT);
        let (release, released) = channel::<()>();
        let hangs: Transaction = Box::new(move |_pipe| released.recv().or(Err(Error::Died)));
        assert!(matches!(run_one(&mut calls, hangs), Err(Error::TimedOut(SHORT))));

        calls.timeout = LONG;
        let outputs = calls.run(vec![("service", writes(vec![])), ("other", writes(vec![]))]);
        assert!(matches!(outputs[..], [Err(Error::StillHung), Ok(_)]));

        drop(release);
        while calls.overdue[0].1.strong_count() > 0 {
            std::thread::sleep(SHORT);
        }
        assert!(run_one(&mut calls, writes(vec![])).is_ok());
    }

    #[test]
    fn a_service_that_returns_but_keeps_the_pipe_has_not_answered() {
        let (keep, _kept) = channel();
        let keeps: Transaction = Box::new(move |pipe| keep.send(pipe).or(Err(Error::Died)));
        assert!(matches!(run_one(&mut Calls::new(SHORT), keeps), Err(Error::TimedOut(_))));
    }
}
