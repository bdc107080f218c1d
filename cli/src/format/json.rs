// SPDX-License-Identifier: Apache-2.0

//! JSON as in schema/report.schema.json: one report, or an array for a fleet.

use std::io::{self, Write};

use conformance_audit::Report;
use conformance_audit::report::SCHEMA;
use serde::Serialize;

use super::{Audited, ReportWriter};

#[derive(Serialize)]
#[serde(untagged)]
enum Entry<'a> {
    Audited {
        input: &'a str,
        #[serde(flatten)]
        report: &'a Report,
    },
    NotAudited {
        input: &'a str,
        schema: u32,
        error: &'a str,
    },
}

pub struct Json {
    is_fleet: bool,
    is_open: bool,
}

impl Json {
    pub fn new(is_fleet: bool) -> Self {
        Self { is_fleet, is_open: false }
    }
}

impl ReportWriter for Json {
    fn add(&mut self, audited: Audited, out: &mut dyn Write) -> io::Result<()> {
        let input = &audited.input;
        let entry = match &audited.report {
            Ok(report) if !self.is_fleet => return write_pretty(out, report).and(writeln!(out)),
            Err(_) if !self.is_fleet => return Ok(()),
            Ok(report) => Entry::Audited { input, report },
            Err(error) => Entry::NotAudited { input, schema: SCHEMA, error },
        };
        writeln!(out, "{}", if self.is_open { ',' } else { '[' })?;
        self.is_open = true;
        write_pretty(out, &entry)
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.is_open { writeln!(out, "\n]") } else { Ok(()) }
    }
}

/// Writes indented JSON, without a final line end.
pub fn write_pretty(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    write_ascii(out, &serde_json::to_string_pretty(value)?)
}

/// Writes JSON as one whole line.
pub fn write_line(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    write_ascii(out, &serde_json::to_string(value)?)?;
    writeln!(out)
}

/// serde_json leaves DEL, C1 controls, line separators and direction marks as they are, and a
/// terminal or a line splitter acts on them. They occur only in strings, where `\uXXXX` is equal.
fn write_ascii(out: &mut dyn Write, mut json: &str) -> io::Result<()> {
    while let Some(end) = json.bytes().position(|byte| byte > b'~') {
        let (plain, rest) = json.split_at(end);
        out.write_all(plain.as_bytes())?;
        let mut characters = rest.chars();
        for unit in characters.next().unwrap_or_default().encode_utf16(&mut [0; 2]) {
            write!(out, "\\u{unit:04x}")?;
        }
        json = characters.as_str();
    }
    out.write_all(json.as_bytes())
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_character_survives_as_ascii() {
        let text = "a\x7f\u{9b}\u{2028}\u{202e}é🤖\n";
        let mut line = Vec::new();
        super::write_line(&mut line, &text).unwrap();
        assert!(line.trim_ascii_end().iter().all(u8::is_ascii_graphic));
        assert_eq!(serde_json::from_slice::<String>(&line).unwrap(), text);
    }
}
