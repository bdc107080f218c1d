// SPDX-License-Identifier: Apache-2.0

//! The OEM's configuration file.

mod daemon;

use std::ops::Range;

use serde::Deserialize;
use toml::Spanned;

use crate::{Date, DeviceType, Options, Release, Waiver, WaiverTarget, rules, text};

pub use daemon::{Access, Probes, Schedule};

/// The largest file that is parsed.
pub const MAX_BYTES: usize = 256 << 10;

/// A checked configuration. The default is that of an empty file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// The type to judge by, in place of the one that the device shows.
    pub device_type: Option<DeviceType>,
    /// The fails and warns that the OEM accepts.
    pub waivers: Vec<Waiver>,
    /// When the daemon audits.
    pub schedule: Schedule,
    /// Which probes the daemon may run.
    pub probes: Probes,
    /// Who may call the daemon without holding a permission.
    pub access: Access,
}

/// What is wrong with a file.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct Error {
    /// Counted from 1.
    pub line: usize,
    /// The fault.
    pub message: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    device_type: Option<DeviceType>,
    #[serde(default)]
    waiver: Vec<Spanned<WaiverTable>>,
    #[serde(default)]
    schedule: Schedule,
    #[serde(default)]
    probes: Probes,
    #[serde(default)]
    access: Access,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WaiverTable {
    rule: Option<Spanned<String>>,
    requirement: Option<Spanned<String>>,
    reason: Spanned<String>,
    expires: Option<Spanned<toml::Value>>,
    fingerprint: Option<String>,
}

/// A fault and its place in the file.
type Fault = (Range<usize>, String);

impl Config {
    /// Parses and checks a file as it was saved, in UTF-8 or UTF-16.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self, Error> {
        let bytes = bytes.as_ref();
        if bytes.len() > MAX_BYTES {
            let message = format!("the file is larger than the limit of {} KiB", MAX_BYTES >> 10);
            return Err(Error { line: 1, message });
        }
        let text = text::decode_keeping_lines(bytes);
        Self::check(&text).map_err(|(span, message)| {
            let line = 1 + text.bytes().take(span.start).filter(|byte| *byte == b'\n').count();
            Error { line, message: text::printable(&message).into_owned() }
        })
    }

    /// The options of an audit on the day `today`.
    pub fn options(&self, today: Date) -> Options {
        let (device_type, waivers) = (self.device_type, self.waivers.clone());
        Options { cdd: None, device_type, waivers, today: Some(today) }
    }

    fn check(text: &str) -> Result<Self, Fault> {
        let file: File = toml::from_str(text)
            .map_err(|error| (error.span().unwrap_or_default(), error.message().to_owned()))?;
        let waivers = file.waiver.into_iter().map(check_waiver).collect::<Result<_, _>>()?;
        let File { device_type, schedule, probes, access, .. } = file;
        Ok(Self { device_type, waivers, schedule, probes, access })
    }
}

fn check_waiver(table: Spanned<WaiverTable>) -> Result<Waiver, Fault> {
    let span = table.span();
    let table = table.into_inner();
    let (target, name) = match (table.rule, table.requirement) {
        (Some(name), None) => (WaiverTarget::Rule(name.get_ref().clone()), name),
        (None, Some(id)) => (WaiverTarget::Requirement(id.get_ref().clone()), id),
        _ => return Err((span, "a waiver needs either `rule` or `requirement`".to_owned())),
    };
    let covers = |rule: &rules::Rule| {
        Release::WITH_CDD
            .iter()
            .any(|release| target.covers(rule.name, &rule.requirements(*release)))
    };
    if !rules::all().any(covers) {
        return Err((name.span(), format!("no rule is named or cites {:?}", name.get_ref())));
    }
    if table.reason.get_ref().trim().is_empty() {
        return Err((table.reason.span(), "a waiver needs a reason".to_owned()));
    }
    let expires = table.expires.map(|value| {
        let date = match value.get_ref() {
            toml::Value::String(text) => Date::parse(text),
            toml::Value::Datetime(date) => Date::parse(&date.to_string()),
            _ => None,
        };
        date.ok_or_else(|| (value.span(), "`expires` is a date, such as 2027-03-31".to_owned()))
    });
    let (reason, fingerprint) = (table.reason.into_inner(), table.fingerprint);
    Ok(Waiver { target, reason, expires: expires.transpose()?, fingerprint })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_waiver_is_read_whole() {
        for date in ["2027-03-31", "\"2027-03-31\""] {
            let text = format!(
                "\u{feff}device_type = \"tablet\"\r\n[[waiver]]\r\nrequirement = \"3.2.2\"\r\n\
                 reason = \"agreed\"\r\nexpires = {date}\r\nfingerprint = \"acme/*\"\r\n"
            );
            let config = Config::parse(text).unwrap();
            let waiver = Waiver {
                target: WaiverTarget::Requirement("3.2.2".into()),
                reason: "agreed".into(),
                expires: Date::parse("2027-03-31"),
                fingerprint: Some("acme/*".into()),
            };
            assert_eq!(
                (config.device_type, config.waivers),
                (Some(DeviceType::Tablet), vec![waiver])
            );
        }
    }

    #[test]
    fn an_error_names_its_line() {
        for (text, line, words) in [
            ("# a\n\ncolour = 1\n", 3, "unknown field"),
            ("\ndevice_type = \"fridge\"\n", 2, "fridge"),
            ("[[waiver]]\nreason = \"x\"\nrule = \"no-such\"\n", 3, "no-such"),
            ("\n[[waiver]]\nreason = \"x\"\n", 2, "either"),
            ("[[waiver]]\nrequirement = \"3.2.2\"\nreason = \" \"\n", 3, "reason"),
            ("[[waiver]]\nrequirement = \"3.2.2\"\nreason = \"x\"\nexpires = 3\n", 4, "date"),
        ] {
            let error = Config::parse(text).unwrap_err();
            assert!(error.line == line && error.message.contains(words), "{text}: {error}");
        }
    }
}
