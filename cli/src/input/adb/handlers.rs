// SPDX-License-Identifier: Apache-2.0

//! Asks a device's package manager about each intent of the table.

use conformance_audit::evidence::{Item, Kind};
use conformance_audit::facts::intents;

use super::{Device, Reply};

impl Device {
    /// The replies name apps, and are dropped here.
    pub(super) fn handlers(&mut self) -> Reply<Item> {
        let command = Kind::IntentHandlers.command();
        let lines = intents::collect(|query| {
            // The device's shell would expand `*/*`.
            let words = query
                .iter()
                .map(|it| if it.contains('*') { format!("'{it}'") } else { it.to_string() });
            let reply = self.shell(&format!("cmd package {}", Vec::from_iter(words).join(" ")))?;
            anyhow::Ok(reply.map(|(text, _)| text).unwrap_or_default())
        })?;
        if lines.is_empty() {
            return Ok(Err(format!("`{command}` gave no answer")));
        }
        Ok(Ok(Item::new(command, lines).whole()))
    }
}
