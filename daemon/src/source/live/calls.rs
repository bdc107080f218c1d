// SPDX-License-Identifier: Apache-2.0
//! Reads the output of a Binder call, with a deadline and a size cap.
//!
//! A Binder call cannot be cancelled, so it runs on a thread of its own while the caller drains
//! its pipe. The pipe is never closed on a writer: a HAL can die of SIGPIPE. A call that is given
//! up is drained to its end in the background, and its service is not called again until then.

use std::io::{self, BufRead, BufReader, PipeReader, PipeWriter, Read};
use std::mem::ManuallyDrop;
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::{Duration, Instant};

use memchr::memmem;
use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use rsbinder::StatusCode;

use crate::servicemanager::Unreachable;
use crate::threads;

/// Some thirty times the largest dump seen on a real device.
const MAX_OUTPUT_BYTES: usize = 4 << 20;
/// A writer that goes on past this never ends, and draining it would keep two cores busy.
const MAX_DISCARDED_BYTES: u64 = 64 << 20;
/// Some services write under a lock. With room for a whole dump they need not wait for this
/// process, which runs at a low priority. It is Linux's default limit, and pages come only as used.
const PIPE_BYTES: i32 = 1 << 20;
/// How a native and a Java service begin a refusal, which they report as a success.
const REFUSALS: [&[u8]; 3] = [b"Permission Denial", b"Permission denial", b"Security exception"];
/// How `android.os.Binder` and `ShellCommand` go on where an exception has cut the output short.
const EXCEPTION: &[u8] = b"Exception occurred while ";
/// How cameraserver reports a HAL that did not return from its part of the dump: `DEAD_OBJECT`
/// for AIDL, and `INVALID_OPERATION` for any transport error of HIDL.
const HAL_ERROR: &[u8] = b"<Error dumping device ";
const HAL_DEATHS: [&[u8]; 2] = [b"(-32)>", b"(-38)>"];

/// Why a call gave no evidence. Each message follows the service's name.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Unreachable(#[from] Unreachable),
    #[error("would wait for the permission service, which {0}")]
    WouldWait(Unreachable),
    #[error("died during the call")]
    Died,
    #[error("lost its HAL during the call")]
    HalDied,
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

impl Error {
    /// Whether the call may have killed something.
    pub fn is_fatal(&self) -> bool {
        matches!(self, Self::Died | Self::HalDied)
    }

    /// Whether the service never saw the call.
    pub fn is_free(&self) -> bool {
        matches!(self, Self::Unreachable(_) | Self::WouldWait(_) | Self::StillHung)
    }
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

/// Told, on another thread, when a call that was given up has ended.
pub type Notify = Arc<dyn Fn() + Send + Sync>;

type Ending = Receiver<Result<(), Error>>;

/// Makes calls, each on behalf of a `Tag`.
pub struct Calls<Tag> {
    timeout: Duration,
    notify: Notify,
    /// The calls that were given up, with their services.
    overdue: Vec<(Tag, &'static str, Ending)>,
}

impl<Tag: Copy> Calls<Tag> {
    pub fn new(timeout: Duration, notify: Notify) -> Self {
        Self { timeout, notify, overdue: Vec::new() }
    }

    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    pub fn is_overdue(&self, service: &str) -> bool {
        self.overdue.iter().any(|(_, hung, _)| *hung == service)
    }

    /// Forgets the calls that were given up and have since ended, and says how each ended.
    pub fn late_endings(&mut self) -> Vec<(Tag, Result<(), Error>)> {
        let mut endings = Vec::new();
        self.overdue.retain(|(tag, _, ending)| match ending.try_recv() {
            Err(TryRecvError::Empty) => true,
            ended => {
                endings.push((*tag, ended.unwrap_or(Ok(()))));
                false
            }
        });
        endings
    }

    pub fn run(
        &mut self,
        tag: Tag,
        service: &'static str,
        transaction: Transaction,
    ) -> Result<Vec<u8>, Error> {
        if self.is_overdue(service) {
            return Err(Error::StillHung);
        }
        let deadline = Instant::now() + self.timeout;
        let (mut pipe, writer) = io::pipe()?;
        // The usual size only makes the writer wait.
        let _ = fcntl(&pipe, FcntlArg::F_SETPIPE_SZ(PIPE_BYTES));
        let (sender, returned) = channel();
        threads::spawn("call", move || {
            take_normal_priority();
            drop(sender.send(transaction(writer)));
        })?;

        // A service may return first and write afterwards. Only the pipe's end proves it whole.
        let mut output = Vec::new();
        let ended = self.read_until(&mut pipe, &mut output, deadline).and_then(|()| {
            let left = deadline.saturating_duration_since(Instant::now());
            returned.recv_timeout(left).map_err(|_| Error::TimedOut(self.timeout))
        });
        match ended {
            Ok(result) => result.and_then(|()| check(&output)).map(|()| output),
            Err(error) => {
                self.overdue.push((
                    tag,
                    service,
                    drain_in_background(pipe, &output, returned, self.notify.clone()),
                ));
                Err(error)
            }
        }
    }

    fn read_until(
        &self,
        pipe: &mut PipeReader,
        output: &mut Vec<u8>,
        deadline: Instant,
    ) -> Result<(), Error> {
        let mut chunk = [0; 16 * 1024];
        loop {
            let left = deadline.saturating_duration_since(Instant::now());
            let timeout = PollTimeout::try_from(left).unwrap_or(PollTimeout::MAX);
            if left.is_zero() || !wait_for(pipe, PollFlags::POLLIN, timeout)? {
                return Err(Error::TimedOut(self.timeout));
            }
            match pipe.read(&mut chunk)? {
                0 => return Ok(()),
                count if output.len() + count > MAX_OUTPUT_BYTES => return Err(Error::TooLarge),
                count => output.extend(chunk.iter().take(count)),
            }
        }
    }
}

/// Binder runs a call at its caller's priority, and the daemon's is too low for a thread that holds
/// the camera's lock. init's RLIMIT_NICE allows this; where it is refused, the call goes on as it is.
fn take_normal_priority() {
    // SAFETY: setpriority takes no pointer. On Linux, process 0 is the calling thread.
    unsafe { libc::setpriority(libc::PRIO_PROCESS, 0, 0) };
}

/// False if the time runs out. The pipe's end always counts as an event.
fn wait_for(pipe: &PipeReader, events: PollFlags, timeout: PollTimeout) -> io::Result<bool> {
    loop {
        match poll(&mut [PollFd::new(pipe.as_fd(), events)], timeout) {
            Err(Errno::EINTR) => {}
            ready => return Ok(ready? > 0),
        }
    }
}

fn drain_in_background(
    pipe: PipeReader,
    output: &[u8],
    returned: Ending,
    notify: Notify,
) -> Ending {
    let (sender, ending) = channel();
    let had_lost_hal = has_lost_hal(output);
    // If no thread can be had, the pipe must stay open all the same.
    let pipe = ManuallyDrop::new(pipe);
    let drain = move || {
        let has_lost_hal = discard(ManuallyDrop::into_inner(pipe)) || had_lost_hal;
        let result = returned.recv().unwrap_or(Ok(()));
        let _ = sender.send(if has_lost_hal { Err(Error::HalDied) } else { result });
        notify();
    };
    if let Err(error) = threads::spawn("drain", drain) {
        log::error!("cannot drain a late dump: {error}");
    }
    ending
}

/// Returns once the last writer has left. True if the output told of a HAL's death.
fn discard(pipe: PipeReader) -> bool {
    const MAX_LINE_BYTES: u64 = 4096;
    let mut rest = BufReader::new((&pipe).take(MAX_DISCARDED_BYTES));
    let (mut line, mut is_lost) = (Vec::new(), false);
    while let Ok(1..) = (&mut rest).take(MAX_LINE_BYTES).read_until(b'\n', &mut line) {
        is_lost |= is_hal_death(&line);
        line.clear();
    }
    let _ = wait_for(&pipe, PollFlags::empty(), PollTimeout::NONE);
    is_lost
}

fn lines(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split(|&byte| byte == b'\n')
}

fn is_hal_death(line: &[u8]) -> bool {
    let line = line.trim_ascii();
    line.starts_with(HAL_ERROR) && HAL_DEATHS.iter().any(|status| line.ends_with(status))
}

fn has_lost_hal(output: &[u8]) -> bool {
    memmem::find(output, HAL_ERROR).is_some() && lines(output).any(is_hal_death)
}

/// Finds the failures that a service reports as a success.
fn check(output: &[u8]) -> Result<(), Error> {
    // Some services print a heading before they check the caller.
    if lines(output).take(3).any(|line| REFUSALS.iter().any(|refusal| line.starts_with(refusal))) {
        Err(Error::Refused)
    } else if memmem::find(output, EXCEPTION).is_some()
        && lines(output).any(|line| line.starts_with(EXCEPTION))
    {
        Err(Error::Threw)
    } else if has_lost_hal(output) {
        Err(Error::HalDied)
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests;
