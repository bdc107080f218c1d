// SPDX-License-Identifier: Apache-2.0
//! Reads the system properties that the SELinux policy lets the daemon see.

pub use system::{list, wait_for_boot};

/// One property's value, if it is set.
pub fn get(name: &str) -> Option<String> {
    let text = String::from_utf8_lossy(&system::lines_with(name)).into_owned();
    let start = format!("[{name}]: [");
    let value = text.lines().find_map(|line| line.strip_prefix(&start)?.strip_suffix(']'))?;
    (!value.is_empty()).then(|| value.to_owned())
}

fn has_booted() -> bool {
    get("sys.boot_completed").as_deref() == Some("1")
}

#[cfg(target_os = "android")]
mod system {
    use std::ffi::{CStr, CString, c_char, c_int, c_void};
    use std::{io, ptr};

    type Info = c_void;
    type Reader = extern "C" fn(*mut c_void, *const c_char, *const c_char, u32);

    // bionic's <sys/system_properties.h>, from API level 26.
    unsafe extern "C" {
        fn __system_property_find(name: *const c_char) -> *const Info;
        fn __system_property_foreach(
            visit: extern "C" fn(*const Info, *mut c_void),
            cookie: *mut c_void,
        ) -> c_int;
        fn __system_property_read_callback(info: *const Info, read: Reader, cookie: *mut c_void);
        fn __system_property_wait(
            info: *const Info,
            old_serial: u32,
            new_serial: *mut u32,
            timeout: *const libc::timespec,
        ) -> bool;
    }

    /// Appends a line to the `Vec<u8>` at `text`.
    extern "C" fn append(text: *mut c_void, name: *const c_char, value: *const c_char, _: u32) {
        // SAFETY: bionic passes two C strings that last for the call, and the cookie, which every
        // caller makes from a `Vec<u8>` that it does not touch meanwhile.
        let (text, name, value) =
            unsafe { (&mut *text.cast::<Vec<u8>>(), CStr::from_ptr(name), CStr::from_ptr(value)) };
        text.extend([b"[", name.to_bytes(), b"]: [", value.to_bytes(), b"]\n"].concat());
    }

    extern "C" fn visit(info: *const Info, text: *mut c_void) {
        // SAFETY: `info` is from bionic, which never frees one, and `text` is what `append` needs.
        unsafe { __system_property_read_callback(info, append, text) }
    }

    /// The properties as `getprop` prints them.
    pub fn list() -> io::Result<Vec<u8>> {
        let mut text = Vec::<u8>::new();
        // SAFETY: the cookie is what `visit` needs, and is used only during the call.
        match unsafe { __system_property_foreach(visit, (&raw mut text).cast()) } {
            0 => Ok(text),
            _ => Err(io::Error::other("the property area is not mapped")),
        }
    }

    /// Sleeps until the boot has completed.
    pub fn wait_for_boot() {
        let mut serial = 0;
        while !super::has_booted() {
            // SAFETY: null means any property and no timeout, and `serial` is valid for a write.
            unsafe { __system_property_wait(ptr::null(), serial, &raw mut serial, ptr::null()) };
        }
    }

    /// The property's line.
    pub fn lines_with(name: &str) -> Vec<u8> {
        let (mut line, name) = (Vec::<u8>::new(), CString::new(name).unwrap_or_default());
        // SAFETY: the name is a C string.
        let info = unsafe { __system_property_find(name.as_ptr()) };
        if !info.is_null() {
            visit(info, (&raw mut line).cast());
        }
        line
    }
}

/// Linux has no property service. Where the live path runs on it, as in the tests' guest, a file
/// in `getprop`'s form takes its place.
#[cfg(not(target_os = "android"))]
mod system {
    use std::time::Duration;
    use std::{fs, io, thread};

    const FILE: &str = "/dev/__properties__/getprop.txt";

    pub fn list() -> io::Result<Vec<u8>> {
        fs::read(FILE)
    }

    pub fn lines_with(_name: &str) -> Vec<u8> {
        list().unwrap_or_default()
    }

    pub fn wait_for_boot() {
        while !super::has_booted() {
            thread::sleep(Duration::from_millis(200));
        }
    }
}
