// SPDX-License-Identifier: Apache-2.0

//! Masks what identifies one device or its owner. Digits become `0` and letters `x` or `X`, so
//! that lengths and formats, which rules judge, stay as they were.

use std::collections::BTreeSet;

/// A property is an identifier if its name holds one of these anywhere.
const NAME_PARTS: [&str; 27] = [
    "serial",
    "imei",
    "meid",
    "iccid",
    "imsi",
    "msisdn",
    "uuid",
    "udid",
    "guid",
    "addr",
    "wifimac",
    "btmac",
    "ethmac",
    "ssid",
    "cpuid",
    "chipid",
    "chipecid",
    "fuseid",
    "barcode",
    "hostname",
    "device_name",
    "devicename",
    "android_id",
    "deviceid",
    "device_id",
    "pubkey",
    "secret",
];
/// Or if one of these is a word of its name, with any number after it.
const NAME_WORDS: [&str; 22] = [
    "sn", "sno", "psn", "psno", "sncode", "esn", "eid", "mac", "ip", "dns", "gateway", "token",
    "utag", "oaid", "email", "account", "owner", "pcba", "password", "passwd", "psk", "line",
];
/// Lines of dumps whose value is an identifier.
const LABELS: [&str; 6] =
    ["Serial", "UniqueId", "Descriptor", "IP Address", "serial", "Serial number"];
/// A shorter value, searched for in every file, would match innocent text.
const MIN_SEARCHED_LENGTH: usize = 6;
/// A value this long is unmistakable, even as a plain number or inside a word.
const UNMISTAKABLE_LENGTH: usize = 12;
/// Real devices have a few dozen.
const MAX_SEARCHED: usize = 1024;

/// Knows the identifiers of one device.
pub struct Mask {
    values: BTreeSet<String>,
}

impl Mask {
    /// Learns identifiers from the output of getprop, to find them wherever else they appear.
    pub fn new(adb_serial: &str, properties: &str) -> Self {
        let all: Vec<_> = properties.lines().filter_map(property).collect();
        // A host is often named after the model.
        let is_public = |word: &str| all.iter().any(|it| is_of_the_build(it.0) && it.1 == word);
        let named = all.iter().filter(|(name, _)| is_identifier(name));
        let words = named.flat_map(|(_, value)| value.split([',', ';', ' ']));
        let distinct = words.filter(|word| is_distinct(word) && !is_public(word));
        let serials = all.iter().filter(|it| it.0 == "ro.serialno").map(|it| it.1);
        let serials = serials.filter(|serial| *serial != "unknown").chain([adb_serial]);
        let values = serials.chain(distinct).filter(|value| value.len() >= MIN_SEARCHED_LENGTH);
        Self { values: values.take(MAX_SEARCHED).map(str::to_owned).collect() }
    }

    pub fn apply(&self, text: &str) -> String {
        let mut masked = String::with_capacity(text.len());
        let mut in_value = false;
        for line in text.split_inclusive('\n') {
            let start = match property(line) {
                // These describe the build, which is the same on every unit.
                Some((name, _)) if is_of_the_build(name) => {
                    in_value = false;
                    masked.push_str(line);
                    continue;
                }
                Some((name, _)) => {
                    in_value = is_identifier(name);
                    in_value.then_some(name.len() + "[]: [".len())
                }
                None if in_value => Some(0),
                None => labelled_value(line),
            };
            in_value &= !line.trim_end().ends_with(']');
            let (open, hidden) = line.split_at(start.unwrap_or(line.len()));
            masked.push_str(&self.mask_within(open));
            masked.push_str(&blank(hidden));
        }
        masked
    }

    fn mask_within(&self, line: &str) -> String {
        let mut line = line.to_owned();
        for value in &self.values {
            let is_word = |at: &usize| {
                let (before, after) = (&line[..*at], &line[at + value.len()..]);
                !before.ends_with(char::is_alphanumeric)
                    && !after.starts_with(char::is_alphanumeric)
            };
            // A long value is unmistakable even inside a word.
            let places = line.match_indices(value.as_str()).map(|(at, _)| at);
            let places: Vec<usize> =
                places.filter(|at| value.len() >= UNMISTAKABLE_LENGTH || is_word(at)).collect();
            for at in places.into_iter().rev() {
                line.replace_range(at..at + value.len(), &blank(value));
            }
        }
        line.split_inclusive(|c: char| !c.is_ascii_hexdigit() && c != ':')
            .map(|run| if holds_mac_address(run) { blank_hex(run) } else { run.to_owned() })
            .collect()
    }
}

/// The name and the first line of the value in `[name]: [value]`.
fn property(line: &str) -> Option<(&str, &str)> {
    let (name, value) = line.strip_prefix('[')?.split_once("]: [")?;
    Some((name, value.trim_end().trim_end_matches(']')))
}

/// Whether a word could not also be a measurement or an ordinary word of some dump.
fn is_distinct(word: &str) -> bool {
    let is_number = word.parse::<f64>().is_ok() || word.starts_with("0x");
    word.contains(|c| matches!(c, '1'..='9')) && (!is_number || word.len() >= UNMISTAKABLE_LENGTH)
}

fn is_of_the_build(name: &str) -> bool {
    (name.starts_with("ro.product.") || name.starts_with("ro.") && name.contains(".build."))
        && !is_identifier(name)
}

fn is_identifier(name: &str) -> bool {
    // The states of services, such as `init.svc.serial_console`.
    if name.starts_with("init.svc") {
        return false;
    }
    let name = name.to_ascii_lowercase();
    let words = name.split(['.', '_', '-']);
    NAME_PARTS.iter().any(|part| name.contains(part))
        || words
            .map(|word| word.trim_end_matches(char::is_numeric))
            .any(|it| NAME_WORDS.contains(&it))
        || name == "net.bt.name"
}

/// Where the value starts in a line such as `Serial\t: 0123`.
fn labelled_value(line: &str) -> Option<usize> {
    let (label, value) = line.split_once(':')?;
    let is_placeholder = value.trim_start().starts_with('<');
    (LABELS.contains(&label.trim()) && !is_placeholder).then_some(label.len() + 1)
}

fn holds_mac_address(run: &str) -> bool {
    if run.len() < "00:00:00:00:00:00".len() {
        return false;
    }
    let run = run.trim_end_matches(|c: char| !c.is_ascii_hexdigit());
    let groups: Vec<&str> = run.split(':').collect();
    groups.windows(6).any(|six| six.iter().all(|group| group.len() == 2))
}

fn blank_hex(text: &str) -> String {
    text.chars().map(|c| if c.is_ascii_hexdigit() { '0' } else { c }).collect()
}

fn blank(text: &str) -> String {
    let blank = |c: char| match c {
        _ if c.is_numeric() => '0',
        _ if c.is_uppercase() => 'X',
        _ if c.is_alphabetic() => 'x',
        _ => c,
    };
    text.chars().map(blank).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::testing::{damaged, seeded};

    #[test]
    fn masks_identifiers_and_keeps_the_rest() {
        let cases = [
            ("[ro.serialno]: [R58M12abc]\n", "[ro.serialno]: [X00X00xxx]\n"),
            (
                "[persist.radio.imei2]: [490154203237518]\n",
                "[persist.radio.imei2]: [000000000000000]\n",
            ),
            ("[net.dns1]: [192.0.2.53]\n", "[net.dns1]: [000.0.0.00]\n"),
            (
                "[persist.sys.device_name]: [Zoë's\nphone]\n",
                "[persist.sys.device_name]: [Xxx'x\nxxxxx]\n",
            ),
            ("[sys.usb.label]: [Acme-R58M12abc]\n", "[sys.usb.label]: [Acme-X00X00xxx]\n"),
            ("[vendor.wlan.hw]: [02:1b:44:11:3A:b7]\n", "[vendor.wlan.hw]: [00:00:00:00:00:00]\n"),
            ("[ro.boot.serial.baud]: [115200]\n", "[ro.boot.serial.baud]: [000000]\n"),
            ("minDelay=115200 us\n", "minDelay=115200 us\n"),
            ("Serial\t\t: 00ab12\n", "Serial\t\t: 00xx00\n"),
            ("  Location: usb-emulator-5554\n", "  Location: usb-xxxxxxxx-0000\n"),
        ];
        let kept = "[ro.build.id]: [R58M12abc]\n[ro.soc.model]: [SM8550]\n[dalvik.vm.heapsize]: [512m]\n\
                    [init.svc.serial_console]: [stopped]\n 1 (ts=12.5, wall=10:11:12.130)\n";
        let (text, expected): (String, String) = cases.into_iter().unzip();
        let text = text + kept;
        assert_eq!(Mask::new("emulator-5554", &text).apply(&text), expected + kept);
    }

    proptest::proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn masking_keeps_the_length_of_any_text(
            text in damaged("[ro.serialno]: [Aé12345]\n[a]: [Aé12345 02:1b:44:11:3a:b7]\nSerial: 1\n"),
        ) {
            assert_eq!(Mask::new("A", &text).apply(&text).chars().count(), text.chars().count());
        }
    }
}
