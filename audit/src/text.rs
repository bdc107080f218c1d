// SPDX-License-Identifier: Apache-2.0

//! Reads text however it was saved, and makes a device's text safe to print.

use std::borrow::Cow;

/// How much of a file tells UTF-16 without a byte-order mark from other text.
const SNIFFED_BYTES: usize = 64;

/// Decodes UTF-8 or UTF-16 and leaves one `\n` for each line end, whether it was saved as CRLF, CR
/// alone, CR CR LF (adb on Windows) or doubled. Invalid bytes become U+FFFD, and no-break spaces
/// (from web pages) plain ones.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode_keeping_lines(bytes);
    if has_doubled_line_ends(&text) { text.replace("\n\n", "\n").into() } else { text }
}

/// As [`decode`], but leaves doubled line ends, so that line numbers stay those of an editor.
pub(crate) fn decode_keeping_lines(bytes: &[u8]) -> Cow<'_, str> {
    let mut text = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if has_zero_in_each_pair(bytes, 1) => utf16(bytes, u16::from_le_bytes),
        _ if has_zero_in_each_pair(bytes, 0) => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if !text.is_ascii() && text.contains(['\u{a0}', '\u{feff}']) {
        text = text.replace('\u{a0}', " ").replace('\u{feff}', "").into();
    }
    text
}

fn utf8(bytes: &[u8]) -> Cow<'_, str> {
    // Validation alone is several times faster than the lossy conversion.
    str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units = bytes.as_chunks().0.iter().map(|pair| unit(*pair));
    char::decode_utf16(units).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn has_zero_in_each_pair(bytes: &[u8], position: usize) -> bool {
    let pairs = bytes[..bytes.len().min(SNIFFED_BYTES)].as_chunks::<2>().0;
    pairs.len() >= 2 && pairs.iter().all(|pair| pair[position] == 0 && pair[1 - position] != 0)
}

fn has_doubled_line_ends(text: &str) -> bool {
    let body = text.trim_matches('\n');
    body.contains('\n') && body.split('\n').skip(1).step_by(2).all(str::is_empty)
}

/// Whether a character can move the cursor, start an escape sequence or reorder a line.
fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(character, '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// Spells out control and direction characters (`\u{1b}`), so that text stays text on one line.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unsafe(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe.into()
}

/// The text after the first `marker`.
pub(crate) fn after<'a>(text: &'a str, marker: &str) -> Option<&'a str> {
    let start = memchr::memmem::find(text.as_bytes(), marker.as_bytes())?;
    text.get(start + marker.len()..)
}

/// The decimal number that `text` starts with, past any spaces, with any exponent: Java prints
/// 0.0007 as `7.0E-4`. A hexadecimal number is none, and not its leading zero.
pub(crate) fn leading_number<T: std::str::FromStr>(text: &str) -> Option<T> {
    let text = text.trim_start();
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '-');
    let exponent =
        rest.strip_prefix(['e', 'E']).map(|it| it.strip_prefix(['+', '-']).unwrap_or(it));
    let exponent = exponent.filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
    let rest = exponent.map_or(rest, |it| it.trim_start_matches(|c: char| c.is_ascii_digit()));
    let number = &text[..text.len() - rest.len()];
    let is_finite = exponent.is_none() || number.parse().is_ok_and(f32::is_finite);
    (is_finite && !text.starts_with("0x")).then(|| number.parse().ok())?
}

/// The decimal number after the first `marker`.
pub(crate) fn number_after<T: std::str::FromStr>(text: &str, marker: &str) -> Option<T> {
    leading_number(after(text, marker)?)
}

/// As `str::lines` for decoded text, which has no CR, and several times as fast.
pub(crate) fn lines(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::from_fn(move || {
        let end = memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len());
        let line = text.get(..end).filter(|_| !text.is_empty())?;
        text = text.get(end + 1..).unwrap_or("");
        Some(line)
    })
}

/// The text up to its last line end: what follows may have been cut.
pub(crate) fn whole_lines(text: &str) -> &str {
    text.rfind('\n').map_or("", |end| &text[..=end])
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "one: é\ntwo\n\nthree\n";

    #[test]
    fn every_line_end_reads_as_the_clean_file() {
        for end in ["\r\n", "\r", "\r\r\n", "\n\n", "\r\n\r\n"] {
            assert_eq!(decode(CLEAN.replace('\n', end).as_bytes()), CLEAN, "{end:?}");
        }
    }

    #[test]
    fn lines_are_those_of_the_standard_library() {
        for text in ["", "\n", "\n\né", "no end", CLEAN] {
            assert!(lines(text).eq(text.lines()), "{text:?}");
        }
    }

    #[test]
    fn every_encoding_reads_as_the_clean_file() {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{CLEAN}");
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes), CLEAN);
            }
        }
    }

    #[test]
    fn a_number_is_read_in_its_whole_notation_or_not_at_all() {
        let read = leading_number::<f64>;
        let cases = [" 7.0E-4,", "1.5e+2Hz", "10 events", "10events", "-2", "0x10", "1e999", "NaN"];
        let expected = [Some(0.0007), Some(150.0), Some(10.0), Some(10.0), Some(-2.0)];
        assert!(cases.map(read).into_iter().eq(expected.into_iter().chain([None; 3])));
        assert_eq!(leading_number::<u32>("1e3"), None);
    }

    #[test]
    fn clean_text_is_not_copied() {
        assert!(matches!(decode(CLEAN.as_bytes()), Cow::Borrowed(CLEAN)));
    }

    #[test]
    fn escapes_and_direction_marks_are_spelled_out() {
        assert_eq!(printable("a\x1b[2J\n\u{202e}é"), r"a\u{1b}[2J\n\u{202e}é");
    }
}
