// SPDX-License-Identifier: Apache-2.0

//! Reads a report that `--format json` or `dumpsys conformance --json` wrote.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use conformance_audit::report::SCHEMA;
use conformance_audit::{Report, text};
use serde::Deserialize;
use serde::de::IgnoredAny;
use tempfile::NamedTempFile;

/// A real report holds about 150 KiB.
const MAX_REPORT_BYTES: u64 = 16 << 20;
/// Above the largest bug report.
const MAX_PIPED_BYTES: u64 = 1 << 30;
/// Room for a shell prompt or a note above the report, and for its first members.
const HEAD_BYTES: u64 = 4096;
/// One of these comes early, in whatever order another tool has rewritten the members.
const TELLING_KEYS: [&str; 3] = ["\"schema\"", "\"cdd\"", "\"findings\""];

/// What a path holds.
pub enum Found {
    Report(Box<Report>),
    /// Something for the input readers, untouched.
    Other,
    /// The same from a pipe, which can be read only once, in a temporary file.
    Piped(NamedTempFile),
}

/// Reads the report at `path`, if that is what it holds. `-` is standard input.
pub fn look(path: &Path) -> Result<Found> {
    let (mut file, is_piped) = if path == Path::new("-") {
        (File::from(io::stdin().as_fd().try_clone_to_owned()?), true)
    } else {
        match path.metadata()?.file_type() {
            kind if kind.is_dir() => return Ok(Found::Other),
            kind => (File::open(path)?, kind.is_fifo()),
        }
    };
    let mut bytes = Vec::new();
    (&mut file).take(HEAD_BYTES).read_to_end(&mut bytes)?;
    if json_in(&text::decode(&bytes)).is_some() {
        file.take(MAX_REPORT_BYTES).read_to_end(&mut bytes)?;
        ensure!(
            bytes.len() as u64 <= MAX_REPORT_BYTES,
            "the saved report is larger than the limit of {} MiB",
            MAX_REPORT_BYTES >> 20
        );
        let text = text::decode(&bytes);
        return Ok(Found::Report(Box::new(parse(json_in(&text).unwrap_or(&text))?)));
    }
    if is_piped { spool(&bytes, file).map(Found::Piped) } else { Ok(Found::Other) }
}

fn spool(head: &[u8], rest: File) -> Result<NamedTempFile> {
    let mut copy = NamedTempFile::new().context("cannot keep the piped input")?;
    copy.write_all(head)?;
    ensure!(
        io::copy(&mut rest.take(MAX_PIPED_BYTES), &mut copy)? < MAX_PIPED_BYTES,
        "the piped input is larger than the limit of {} MiB",
        MAX_PIPED_BYTES >> 20
    );
    Ok(copy)
}

/// The text from the first line that opens an object, if that looks like a report.
fn json_in(text: &str) -> Option<&str> {
    let opens_object =
        |tail: &&str| tail.strip_prefix('[').map_or(*tail, str::trim_start).starts_with('{');
    let mut start = 0;
    let mut tails = text.split_inclusive('\n').filter_map(|line| {
        let (content, end) = (line.trim_start(), start + line.len());
        start = end;
        text.get(end - content.len()..)
    });
    let json = tails.find(opens_object)?;
    TELLING_KEYS.iter().any(|key| json.contains(key)).then_some(json)
}

/// What tells a report that this version can read from its relatives.
#[derive(Deserialize)]
struct Outline {
    schema: Option<u32>,
    error: Option<String>,
    rule: Option<IgnoredAny>,
}

fn parse(json: &str) -> Result<Report> {
    let outline: Outline = only_object(json)?;
    if let Some(schema) = outline.schema.filter(|schema| *schema != SCHEMA) {
        bail!("the saved report has schema {schema}, and this version reads schema {SCHEMA}");
    }
    ensure!(outline.rule.is_none(), "this is JSON Lines; save a report with --format json");
    if let Some(error) = outline.error {
        bail!("the file records an input that was not audited: {error}");
    }
    let report: Report = only_object(json)?;
    let mut rules = HashSet::new();
    if let Some(repeated) = report.findings.iter().find(|finding| !rules.insert(&finding.rule)) {
        bail!("the saved report has two findings of the rule {}", repeated.rule);
    }
    ensure!(!is_followed_by_json(json), SEVERAL);
    Ok(report)
}

const SEVERAL: &str = "the file holds several reports; save one input's report on its own";

/// Text after the report, such as the next prompt, is ignored, but a second report is not.
fn is_followed_by_json(json: &str) -> bool {
    serde_json::Deserializer::from_str(json)
        .into_iter::<IgnoredAny>()
        .nth(1)
        .is_some_and(|next| next.is_ok())
}

/// The object that `json` starts with, alone or as an array of one.
fn only_object<'a, T: Deserialize<'a>>(json: &'a str) -> Result<T> {
    let mut reader = serde_json::Deserializer::from_str(json);
    let objects = if json.starts_with('[') {
        Vec::deserialize(&mut reader)
    } else {
        T::deserialize(&mut reader).map(|object| vec![object])
    };
    match objects.map(<[T; 1]>::try_from) {
        Ok(Ok([object])) => Ok(object),
        Ok(Err(_)) => bail!(SEVERAL),
        Err(error) if error.is_eof() => bail!("the saved report is cut off"),
        Err(error) => bail!("the saved report is damaged: {error}"),
    }
}
