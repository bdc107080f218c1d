// SPDX-License-Identifier: Apache-2.0

//! Intents that some activity or service must handle (CDD 3.2.3, and the device types' lists).
//!
//! As in CTS, a stub counts. That there is a handler never shows that it works.

pub(super) mod apps;
pub(super) mod settings;
#[cfg(test)]
mod tests;

use super::demands::failing;
use super::prelude::*;
use crate::facts::{Lookup, intents};

/// Whether the intent of this name in the table has a handler.
fn is_handled(device: &Device, name: &str) -> Result<bool, Stop> {
    match device.fact(&device.facts.handlers)?.handled.get(name) {
        Lookup::Present(is_handled) => Ok(*is_handled),
        Lookup::Unknown(reason) => Err(unknown(format!("{}: {reason}", described([name])))),
        Lookup::Absent => Err(unknown(format!("{} was not asked for", described([name])))),
    }
}

fn described<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    list(names.into_iter().filter_map(|name| intents::all().find(|intent| intent.name == name)))
}

/// Each intent of `names`, which stand between spaces, must have a handler.
fn handled(device: &Device, names: &str) -> Check {
    let missing = failing(names.split(' '), |name| is_handled(device, name))?;
    let observed = match missing.is_empty() {
        true => "handled".to_owned(),
        false => format!("no handler for {}", described(missing.iter().copied())),
    };
    Ok(must(missing.is_empty(), observed, format!("a handler for {}", described(names.split(' ')))))
}

/// One intent of `names` must have a handler.
fn one_handled(device: &Device, names: &str) -> Check {
    let found = failing(names.split(' '), |name| is_handled(device, name).map(|it| !it))?;
    let observed = if found.is_empty() { "no handler" } else { "handled" };
    let expected = format!("a handler for one of {}", described(names.split(' ')));
    Ok(must(!found.is_empty(), observed, expected))
}

/// For a handler that belongs in an ordinary app, which an image need not show.
fn in_an_app(device: &Device, outcome: Outcome) -> Outcome {
    let sees_all = device.facts.handlers.value().is_some_and(|handlers| handlers.sees_every_app);
    outcome.warn_if(!sees_all, "unless a maker's own partition or /data brings the app")
}

/// For a demand on all device types that AOSP's own builds meet only on handhelds.
fn firm_on_handhelds(device: &Device, outcome: Outcome) -> Outcome {
    outcome.warn_if(!device.is_handheld(), "AOSP's televisions leave such handlers out too")
}

/// Android 13 split calling from telephony. A television emulator declares the part alone.
fn only_with_calling(device: &Device) -> Result<(), Stop> {
    device.only_with("android.hardware.telephony")?;
    if device.release >= V13 {
        device.only_with("android.hardware.telephony.calling")?;
    }
    Ok(())
}
