// SPDX-License-Identifier: Apache-2.0

//! The forms of `conformance audit`'s output.

mod html;
pub mod json;
mod jsonl;
mod junit;
mod text;

use std::fmt;
use std::io::{self, Write};

use conformance_audit::report::text::TextOptions;
use conformance_audit::text::printable;
use conformance_audit::{Finding, Report, coverage};

use crate::args::ReportFormat;

/// One input's report, or why it has none.
pub struct Audited {
    /// The input as the command line named it.
    pub input: String,
    pub report: Result<Report, String>,
}

/// Writes reports as they arrive, so that a fleet is not held in memory unless the form needs it.
pub trait ReportWriter {
    fn add(&mut self, audited: Audited, out: &mut dyn Write) -> io::Result<()>;

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()>;
}

/// The writer of a format. A fleet is more than one input.
pub fn writer(format: ReportFormat, is_fleet: bool, options: TextOptions) -> Box<dyn ReportWriter> {
    match format {
        ReportFormat::Text => Box::new(text::Text::new(is_fleet, options)),
        ReportFormat::Json => Box::new(json::Json::new(is_fleet)),
        ReportFormat::Jsonl => Box::new(jsonl::JsonLines),
        ReportFormat::Junit => Box::new(junit::Junit::new(is_fleet)),
        ReportFormat::Html => Box::new(html::Html::default()),
    }
}

/// Displays a string as the text or quoted attribute of an XML or HTML element. Control
/// characters, which XML 1.0 cannot carry even as references, are spelled out.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text = printable(self.0);
        let mut written = 0;
        for (start, markup) in text.match_indices(['&', '<', '>', '"', '\'']) {
            out.write_str(&text[written..start])?;
            out.write_str(match markup {
                "&" => "&amp;",
                "<" => "&lt;",
                ">" => "&gt;",
                "\"" => "&quot;",
                _ => "&#39;",
            })?;
            written = start + markup.len();
        }
        out.write_str(&text[written..])
    }
}

/// What the coverage counts are of, unless the report was saved without them.
fn coverage_title(report: &Report) -> Option<String> {
    (report.coverage.total() > 0).then(|| coverage::title(report.cdd, report.coverage))
}

/// A waiver's terms in a sentence, if the finding has one.
fn waiver_terms(finding: &Finding) -> Option<String> {
    let waiver = finding.waiver.as_ref()?;
    let until = waiver.expires.as_ref().map(|last| format!(" until {last}")).unwrap_or_default();
    Some(format!("{} (a {}, accepted{until})", waiver.reason, waiver.verdict))
}

#[cfg(test)]
mod tests {
    #[test]
    fn markup_and_control_characters_become_text() {
        let escaped = super::Escaped("é<a b='c'>\"&\0\u{ffff}").to_string();
        assert_eq!(escaped, "é&lt;a b=&#39;c&#39;&gt;&quot;&amp;\\u{0}\\u{ffff}");
    }
}
