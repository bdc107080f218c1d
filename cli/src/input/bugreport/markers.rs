// SPDX-License-Identifier: Apache-2.0

//! The lines with which dumpstate and dumpsys divide their output
//! (frameworks/native/cmds/dumpstate and cmds/dumpsys, Android 2.2 to 15).

const BANNER: &[u8] = &[b'='; 56];
const SERVICE_RULE: &[u8] = &[b'-'; 79];

#[derive(Debug, PartialEq, Eq)]
pub enum Marker<'a> {
    /// `== dumpstate: 2020-01-08 15:30:07`
    Start,
    /// `== dumpstate: done (id 1)`
    Done,
    /// The row of `=` around a heading.
    Banner,
    /// `------ MEMORY INFO (/proc/meminfo) ------`, with the title alone.
    Section(&'a str),
    /// `DUMP OF SERVICE CRITICAL input:`, with the name alone.
    Service(&'a str),
    /// The row of `-` above a service.
    Rule,
    /// The time that a section took, from Android 7.0, even if its command was stopped.
    SectionEnd,
    /// The time that a service took, or up to Android 6.0 a command that ran to its end.
    Finished,
    /// dumpstate or dumpsys gave up, so the output above may stop anywhere.
    Interrupted,
}

/// Classifies one line, without its line end.
pub fn marker(line: &[u8]) -> Option<Marker<'_>> {
    // Most lines of a report leave here.
    if !matches!(line, [b'-', b'-', ..] | [b'=', b'=', ..] | [b'D', b'U', ..] | [b'*' | b'[', ..]) {
        return None;
    }
    match line {
        BANNER => return Some(Marker::Banner),
        SERVICE_RULE => return Some(Marker::Rule),
        _ => {}
    }
    let line = str::from_utf8(line).ok()?;
    if let Some(rest) = line.strip_prefix("== dumpstate: ") {
        let start = rest.starts_with(char::is_numeric).then_some(Marker::Start);
        return if rest.starts_with("done") { Some(Marker::Done) } else { start };
    }
    if let Some(rest) = line.strip_prefix("DUMP OF SERVICE ") {
        return rest.strip_suffix(':')?.rsplit(' ').next().map(Marker::Service);
    }
    if line.starts_with("------ ") && line.contains("s was the duration of ") {
        return Some(Marker::SectionEnd);
    }
    if line.starts_with("--------- ") && line.contains("s was the duration of ")
        || line.starts_with('[') && line.ends_with("s elapsed]")
    {
        return Some(Marker::Finished);
    }
    if line.starts_with("*** ") {
        let signs = ["DUMP TIMEOUT", "imed out after", "illed by signal", "Error after"];
        return signs.iter().any(|sign| line.contains(sign)).then_some(Marker::Interrupted);
    }
    let heading = line.strip_prefix("------ ")?.strip_suffix(" ------")?;
    let title = heading.split(" (").next()?;
    // Services draw headings of their own, but not in capitals.
    let first_word = title.split(' ').next()?;
    (!first_word.contains(char::is_lowercase)).then_some(Marker::Section(title))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classifies_lines() {
        let cases = [
            ("------ SYSTEM PROPERTIES ------", Some(Marker::Section("SYSTEM PROPERTIES"))),
            ("------ KERNEL LOG (dmesg) ------", Some(Marker::Section("KERNEL LOG"))),
            ("------ 0.006s was the duration of 'UPTIME' ------", Some(Marker::SectionEnd)),
            ("--------- 0.001s was the duration of dumpsys input", Some(Marker::Finished)),
            ("[df: 0.6s elapsed]", Some(Marker::Finished)),
            ("DUMP OF SERVICE CRITICAL input:", Some(Marker::Service("input"))),
            ("DUMP OF SERVICE media.camera:", Some(Marker::Service("media.camera"))),
            ("*** SERVICE 'input' DUMP TIMEOUT (10000ms) EXPIRED ***", Some(Marker::Interrupted)),
            ("*** df: Exit code 1", None),
            ("-------- Acme Display Manager --------", None),
            ("------ Layer stack ------", None),
            ("== Camera error traces (0): ==", None),
            ("[ro.secure]: [1]", None),
        ];
        for (line, expected) in cases {
            assert_eq!(marker(line.as_bytes()), expected, "{line}");
        }
    }
}
