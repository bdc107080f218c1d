// SPDX-License-Identifier: Apache-2.0

//! Picks the device to read from the output of `adb devices`, or says why there is none.

use anyhow::{Result, bail};

use crate::output::complain;

/// Returns the serial of the one device that is ready, or of the `wanted` one.
pub fn choose(listing: &str, wanted: Option<&str>) -> Result<String> {
    let devices: Vec<(&str, &str)> = (listing.lines())
        .skip_while(|line| !line.starts_with("List of devices"))
        .skip(1)
        .filter(|line| !line.starts_with('*'))
        .filter_map(|line| line.split_once('\t').or_else(|| line.split_once(' ')))
        .map(|(serial, state)| (serial, state.trim()))
        .collect();
    // An error can end up in a report, and reports hold no serial number.
    let list_them = || {
        for (serial, state) in &devices {
            complain(format_args!("connected: {serial} ({state})"));
        }
    };
    let (serial, state) = match (wanted, &devices[..]) {
        (_, []) => bail!("no device is connected; plug one in and turn on USB debugging"),
        (Some(wanted), _) => match devices.iter().find(|(serial, _)| *serial == wanted) {
            Some(device) => *device,
            None => {
                list_them();
                bail!("no device has the serial that was asked for")
            }
        },
        (None, [only]) => *only,
        (None, _) => {
            list_them();
            bail!("several devices are connected; name one with --adb SERIAL")
        }
    };
    match state.split(' ').next().unwrap_or(state) {
        "device" => Ok(serial.to_owned()),
        "unauthorized" | "authorizing" => {
            bail!("the device is unauthorized; unlock it and accept the USB debugging prompt")
        }
        "offline" | "connecting" => bail!("the device is offline; reconnect it, or restart adb"),
        "no" => bail!("no permissions for the device's USB port; add a udev rule for it"),
        _ => bail!("the device is in {state} mode; boot it into Android"),
    }
}
