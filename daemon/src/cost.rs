// SPDX-License-Identifier: Apache-2.0
//! What the daemon costs the device, and keeping its memory small.

use std::time::Duration;

use procfs::FromRead;
use procfs::process::{Stat, StatM};

/// The process's use of the system so far.
pub struct Cost {
    pub resident_bytes: u64,
    pub threads: i64,
    pub cpu_time: Duration,
}

impl Cost {
    pub fn measure() -> procfs::ProcResult<Self> {
        // procfs's `Process` reads /proc/sys/kernel/osrelease, which the SELinux policy bars.
        let stat = Stat::from_file("/proc/self/stat")?;
        let cpu_millis = (stat.utime + stat.stime) * 1000 / procfs::ticks_per_second().max(1);
        Ok(Self {
            resident_bytes: StatM::from_file("/proc/self/statm")?.resident * procfs::page_size(),
            threads: stat.num_threads,
            cpu_time: Duration::from_millis(cpu_millis),
        })
    }
}

/// Keeps glibc from giving each short-lived thread a heap of its own.
pub fn tune_allocator() {
    #[cfg(target_env = "gnu")]
    // SAFETY: mallopt takes no pointer, and refuses a value that it does not know.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// Calls [`release_memory`] when it is dropped, which is after whatever was declared later.
pub struct ReleaseMemory;

impl Drop for ReleaseMemory {
    fn drop(&mut self) {
        release_memory();
    }
}

/// Returns working memory to the system, which the allocator would otherwise keep through the
/// long sleep that follows.
pub fn release_memory() {
    #[cfg(target_env = "gnu")]
    // SAFETY: malloc_trim takes no pointer, and releases only free memory.
    unsafe {
        libc::malloc_trim(0);
    }
    #[cfg(target_os = "android")]
    {
        // bionic's <malloc.h>. The thorough one is from API level 34, and returns 0 before that.
        const M_PURGE: libc::c_int = -101;
        const M_PURGE_ALL: libc::c_int = -104;
        unsafe extern "C" {
            safe fn mallopt(option: libc::c_int, value: libc::c_int) -> libc::c_int;
        }
        if mallopt(M_PURGE_ALL, 0) == 0 {
            mallopt(M_PURGE, 0);
        }
    }
    unmap_code();
}

/// Unmaps the daemon's code and constants, which come back from the page cache as they are needed.
/// The kernel is slow to reclaim code that is mapped, and would take an app's pages first.
fn unmap_code() {
    unsafe extern "C" {
        // The linker's marks around the segments that are never written.
        static __executable_start: u8;
        static etext: u8;
    }
    let (start, end) = (&raw const __executable_start, &raw const etext);
    let length = end.addr().saturating_sub(start.addr());
    let whole_pages = length - length % procfs::page_size() as usize;
    // SAFETY: these pages are a read-only view of the executable, so they come back unchanged.
    unsafe {
        libc::madvise(start.cast_mut().cast(), whole_pages, libc::MADV_DONTNEED);
    }
}
