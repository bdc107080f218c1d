// SPDX-License-Identifier: Apache-2.0
//! Writes the dump's JSON.

use conformance_audit::text::printable;
use serde::Serialize;

/// JSON that is safe on a terminal: serde leaves C1 controls and direction marks as they are.
pub fn json(value: &impl Serialize) -> String {
    // Only a map with keys that are not strings can fail, and no type here has one.
    let plain = serde_json::to_string_pretty(value).unwrap_or_default();
    let mut text = String::with_capacity(plain.len() + 1);
    for character in plain.chars() {
        let mut bytes = [0; 4];
        let alone = &*character.encode_utf8(&mut bytes);
        if character < '\x7f' || printable(alone) == alone {
            text.push(character);
        } else {
            text.extend(alone.encode_utf16().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    text + "\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn json_spells_out_what_a_terminal_would_act_on() {
        let hostile = "é\u{1b}\u{9b}\u{202e}";
        let json = super::json(&hostile);
        assert_eq!(json, "\"é\\u001b\\u009b\\u202e\"\n");
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), hostile);
    }
}
