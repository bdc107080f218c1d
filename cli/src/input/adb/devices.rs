// SPDX-License-Identifier: Apache-2.0

//! Picks the device to read from the output of `adb devices`, or says why there is none.

use anyhow::{Result, bail};

/// Returns the serial of the one device that is ready, or of the `wanted` one.
pub fn choose(listing: &str, wanted: Option<&str>) -> Result<String> {
    let devices: Vec<(&str, &str)> = (listing.lines())
        .skip_while(|line| !line.starts_with("List of devices"))
        .skip(1)
        .filter(|line| !line.starts_with('*'))
        .filter_map(|line| line.split_once('\t').or_else(|| line.split_once(' ')))
        .map(|(serial, state)| (serial, state.trim()))
        .collect();
    let all = || {
        let named: Vec<_> =
            devices.iter().map(|(name, state)| format!("{name} ({state})")).collect();
        named.join(", ")
    };
    let (serial, state) = match (wanted, &devices[..]) {
        (_, []) => bail!("no device is connected; plug one in and turn on USB debugging"),
        (Some(wanted), _) => match devices.iter().find(|(serial, _)| *serial == wanted) {
            Some(device) => *device,
            None => bail!("no device has the serial {wanted}; connected: {}", all()),
        },
        (None, [only]) => *only,
        (None, _) => bail!("several devices are connected; name one with --adb SERIAL: {}", all()),
    };
    match state.split(' ').next().unwrap_or(state) {
        "device" => Ok(serial.to_owned()),
        "unauthorized" | "authorizing" => {
            bail!("{serial} is unauthorized; unlock it and accept the USB debugging prompt")
        }
        "offline" | "connecting" => bail!("{serial} is offline; reconnect it, or restart adb"),
        "no" => bail!("{serial}: no permissions for its USB port; add a udev rule for the device"),
        _ => bail!("{serial} is in {state} mode; boot it into Android"),
    }
}
