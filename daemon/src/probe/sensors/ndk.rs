// SPDX-License-Identifier: Apache-2.0
//! A safe wrapper of the few calls in the NDK's `android/sensor.h` and `android/looper.h` that the
//! probe needs, loaded at run time.

use std::ffi::{OsStr, c_char, c_int, c_void};
use std::io;
use std::ptr::{self, NonNull};
use std::time::Duration;

use libloading::Library;

const ALOOPER_PREPARE_ALLOW_NON_CALLBACKS: c_int = 1;
const ALOOPER_POLL_ERROR: c_int = -4;
const ALOOPER_EVENT_HANGUP: c_int = 1 << 3;
const AREPORTING_MODE_CONTINUOUS: c_int = 0;
/// Any value from 0 names the queue to the looper.
const QUEUE_IDENT: c_int = 1;
const EVENTS_PER_READ: usize = 64;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot load the NDK's sensor interface: {0}")]
    Load(#[from] libloading::Error),
    #[error("{0} returned null")]
    Null(&'static str),
    #[error("{call} failed: {source}")]
    Call { call: &'static str, source: io::Error },
    #[error("sensorservice closed the connection")]
    Disconnected,
}

/// `ASensorEvent`. The reading is never looked at.
#[repr(C)]
#[derive(Clone, Copy, Default)]
struct Event {
    version: i32,
    sensor: i32,
    sensor_type: i32,
    reserved0: i32,
    timestamp: i64,
    reading: [u64; 8],
    flags: u32,
    reserved1: [i32; 3],
}

const _: () = assert!(size_of::<Event>() == 104 && std::mem::offset_of!(Event, timestamp) == 16);

type Handle = *mut c_void;

struct Functions {
    prepare_looper: unsafe extern "C" fn(c_int) -> Handle,
    poll_once: unsafe extern "C" fn(c_int, *mut c_int, *mut c_int, *mut Handle) -> c_int,
    manager_for_package: unsafe extern "C" fn(*const c_char) -> Handle,
    default_sensor: unsafe extern "C" fn(Handle, c_int) -> Handle,
    create_queue: unsafe extern "C" fn(Handle, Handle, c_int, Handle, Handle) -> Handle,
    destroy_queue: unsafe extern "C" fn(Handle, Handle) -> c_int,
    register_sensor: unsafe extern "C" fn(Handle, Handle, i32, i64) -> c_int,
    disable_sensor: unsafe extern "C" fn(Handle, Handle) -> c_int,
    get_events: unsafe extern "C" fn(Handle, *mut Event, usize) -> isize,
    min_delay: unsafe extern "C" fn(Handle) -> c_int,
    reporting_mode: unsafe extern "C" fn(Handle) -> c_int,
}

impl Functions {
    fn load(name: &OsStr) -> Result<Self, libloading::Error> {
        // SAFETY: the library is the platform's own, and each field has the type that the NDK's
        // headers give its symbol. The library is never unloaded, so the pointers stay valid.
        unsafe {
            let library = Box::leak(Box::new(Library::new(name)?));
            Ok(Self {
                prepare_looper: *library.get(b"ALooper_prepare\0")?,
                poll_once: *library.get(b"ALooper_pollOnce\0")?,
                manager_for_package: *library.get(b"ASensorManager_getInstanceForPackage\0")?,
                default_sensor: *library.get(b"ASensorManager_getDefaultSensor\0")?,
                create_queue: *library.get(b"ASensorManager_createEventQueue\0")?,
                destroy_queue: *library.get(b"ASensorManager_destroyEventQueue\0")?,
                register_sensor: *library.get(b"ASensorEventQueue_registerSensor\0")?,
                disable_sensor: *library.get(b"ASensorEventQueue_disableSensor\0")?,
                get_events: *library.get(b"ASensorEventQueue_getEvents\0")?,
                min_delay: *library.get(b"ASensor_getMinDelay\0")?,
                reporting_mode: *library.get(b"ASensor_getReportingMode\0")?,
            })
        }
    }
}

/// `ASensorManager`, with the calling thread's looper. Its pointers keep it on that thread.
pub struct Manager {
    functions: Functions,
    manager: NonNull<c_void>,
    looper: NonNull<c_void>,
}

/// A continuous sensor. The manager owns it.
#[derive(Clone, Copy)]
pub struct Sensor<'a> {
    owner: &'a Manager,
    sensor: NonNull<c_void>,
    sensor_type: i32,
    /// The shortest period that it declares.
    pub min_delay_us: u32,
}

/// A queue of its own for one sensor, so that no event of an earlier subscription is in it.
pub struct Queue<'a> {
    sensor: Sensor<'a>,
    queue: NonNull<c_void>,
}

impl Manager {
    /// Connects to sensorservice. While that is absent, this blocks for minutes.
    pub fn connect(library: &OsStr) -> Result<Self, Error> {
        let functions = Functions::load(library)?;
        // SAFETY: the first call takes flags, and the second a C string, which it copies.
        let (looper, manager) = unsafe {
            (
                (functions.prepare_looper)(ALOOPER_PREPARE_ALLOW_NON_CALLBACKS),
                // No package has this name, so the 200 Hz cap on apps does not apply.
                (functions.manager_for_package)(c"conformanced".as_ptr()),
            )
        };
        Ok(Self {
            functions,
            looper: NonNull::new(looper).ok_or(Error::Null("ALooper_prepare"))?,
            manager: NonNull::new(manager)
                .ok_or(Error::Null("ASensorManager_getInstanceForPackage"))?,
        })
    }

    /// The default sensor of a type, if there is one and it streams at a declared rate.
    pub fn continuous_sensor(&self, sensor_type: i32) -> Option<Sensor<'_>> {
        let functions = &self.functions;
        // SAFETY: the manager is a singleton that lives as long as the process, and the sensor is
        // one that it has just returned.
        let (sensor, mode, min_delay_us) = unsafe {
            let found = (functions.default_sensor)(self.manager.as_ptr(), sensor_type);
            (NonNull::new(found)?, (functions.reporting_mode)(found), (functions.min_delay)(found))
        };
        let min_delay_us = u32::try_from(min_delay_us).ok().filter(|&delay| delay > 0)?;
        let sensor = Sensor { owner: self, sensor, sensor_type, min_delay_us };
        (mode == AREPORTING_MODE_CONTINUOUS).then_some(sensor)
    }
}

impl<'a> Sensor<'a> {
    /// Opens a connection, with the sensor still off.
    pub fn queue(self) -> Result<Queue<'a>, Error> {
        let Manager { functions, manager, looper } = self.owner;
        let none = ptr::null_mut();
        // SAFETY: manager and looper are live, and this looper accepts a null callback.
        let queue = unsafe {
            (functions.create_queue)(manager.as_ptr(), looper.as_ptr(), QUEUE_IDENT, none, none)
        };
        let queue = NonNull::new(queue).ok_or(Error::Null("ASensorManager_createEventQueue"))?;
        Ok(Queue { sensor: self, queue })
    }
}

impl Queue<'_> {
    /// Switches the sensor on at its top rate, without batching.
    pub fn subscribe(&self) -> Result<(), Error> {
        let Sensor { owner, sensor, min_delay_us, .. } = self.sensor;
        let period_us = i32::try_from(min_delay_us).unwrap_or(i32::MAX);
        // SAFETY: queue and sensor are live.
        let status = unsafe {
            (owner.functions.register_sensor)(self.queue.as_ptr(), sensor.as_ptr(), period_us, 0)
        };
        check("ASensorEventQueue_registerSensor", status as isize).map(drop)
    }

    /// Sleeps until there are events, or for `timeout`.
    pub fn wait(&self, timeout: Duration) -> Result<(), Error> {
        let millis = c_int::try_from(timeout.as_millis()).unwrap_or(c_int::MAX);
        let poll_once = self.sensor.owner.functions.poll_once;
        let mut events = 0;
        // SAFETY: this thread has a looper, and each of the outputs may be null.
        let ident = unsafe { poll_once(millis, ptr::null_mut(), &mut events, ptr::null_mut()) };
        if ident == ALOOPER_POLL_ERROR || events & ALOOPER_EVENT_HANGUP != 0 {
            return Err(Error::Disconnected);
        }
        Ok(())
    }

    /// The timestamps of some waiting events, or `None` if the queue is empty.
    pub fn read(&self) -> Result<Option<Vec<i64>>, Error> {
        let mut events = [Event::default(); EVENTS_PER_READ];
        let get_events = self.sensor.owner.functions.get_events;
        // SAFETY: the queue is live, and the buffer has room for the count given.
        let status = unsafe { get_events(self.queue.as_ptr(), events.as_mut_ptr(), events.len()) };
        let count = check("ASensorEventQueue_getEvents", status)?;
        // The queue also carries notices, such as the end of a flush.
        let samples =
            events.iter().take(count).filter(|e| e.sensor_type == self.sensor.sensor_type);
        Ok((count > 0).then(|| samples.map(|event| event.timestamp).collect()))
    }
}

impl Drop for Queue<'_> {
    fn drop(&mut self) {
        let Sensor { owner, sensor, .. } = self.sensor;
        // SAFETY: all three are live, and nothing uses the queue afterwards.
        unsafe {
            (owner.functions.disable_sensor)(self.queue.as_ptr(), sensor.as_ptr());
            (owner.functions.destroy_queue)(owner.manager.as_ptr(), self.queue.as_ptr());
        }
    }
}

/// These calls return a count, or an errno negated.
fn check(call: &'static str, status: isize) -> Result<usize, Error> {
    usize::try_from(status).map_err(|_| {
        let errno = i32::try_from(status.unsigned_abs()).unwrap_or(libc::EINVAL);
        Error::Call { call, source: io::Error::from_raw_os_error(errno) }
    })
}
