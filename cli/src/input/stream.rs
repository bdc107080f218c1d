// SPDX-License-Identifier: Apache-2.0

//! Reads text of any length in constant memory, whatever its encoding and line ends.

use std::io::{self, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::GzDecoder;

use super::limits;

/// How much of a file recognition looks at.
pub const HEAD_BYTES: u64 = 64 << 10;
/// A longer line is handed on only this far. No parser reads one so long.
const BUFFER_BYTES: usize = 256 << 10;

/// Returns the start of `source`, and a reader of all of it. The source may be a pipe.
pub fn peek<R: Read>(mut source: R) -> io::Result<(Vec<u8>, impl Read)> {
    let mut head = Vec::new();
    source.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok((head.clone(), Cursor::new(head).chain(source)))
}

/// Expands gzip data.
pub fn gunzip(source: impl Read) -> impl Read {
    Explained { source: GzDecoder::new(source), fault: "the gzip data is cut off or damaged" }
}

/// Puts a decoder's terse errors into the user's words.
pub struct Explained<R> {
    pub source: R,
    pub fault: &'static str,
}

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        self.source.read(buffer).map_err(|error| match error.kind() {
            InvalidData | InvalidInput | UnexpectedEof => {
                io::Error::other(format!("{} ({error})", self.fault))
            }
            _ => error,
        })
    }
}

/// Turns UTF-16, as PowerShell's `>` writes it, into UTF-8, and drops a byte-order mark.
pub fn utf8(source: impl Read) -> io::Result<impl Read> {
    let (head, source) = peek(source)?;
    Ok(DecodeReaderBytesBuilder::new()
        .encoding(unmarked_utf16(&head))
        .utf8_passthru(true)
        .strip_bom(true)
        .build(source))
}

fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Calls `visit` with each line and the CR or LF that ends it, if any. CRLF so gives a second,
/// blank line.
pub fn for_each_line(mut source: impl Read, mut visit: impl FnMut(&[u8])) -> io::Result<()> {
    let mut buffer = vec![0; BUFFER_BYTES];
    let mut held = 0;
    // The length so far of a line that outgrew the buffer, whose rest is skipped.
    let mut overlong = 0;
    loop {
        let count = match source.read(&mut buffer[held..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            result => result?,
        };
        if count == 0 {
            if held > 0 && overlong == 0 {
                visit(&buffer[..held]);
            }
            return Ok(());
        }
        let filled = held + count;
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', &buffer[held..filled]) {
            let end = held + end;
            if overlong > 0 {
                check_line(overlong + end)?;
                (overlong, start) = (0, end);
            }
            visit(&buffer[start..=end]);
            start = end + 1;
        }
        buffer.copy_within(start..filled, 0);
        held = filled - start;
        if held == BUFFER_BYTES {
            if overlong == 0 {
                visit(&buffer);
            }
            overlong += std::mem::take(&mut held);
            check_line(overlong)?;
        }
    }
}

fn check_line(length: usize) -> io::Result<()> {
    if length as u64 > limits::LINE_BYTES {
        let limit = limits::mib(limits::LINE_BYTES);
        return Err(io::Error::other(format!("a line is too long: the limit is {limit}")));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(source: impl Read) -> io::Result<Vec<String>> {
        let mut lines = Vec::new();
        for_each_line(utf8(source)?, |line| lines.push(String::from_utf8_lossy(line).into()))?;
        Ok(lines)
    }

    #[test]
    fn lines_that_straddle_reads_stay_whole() {
        let text: String = (0..100_000).map(|number| format!("line {number}\n")).collect();
        assert_eq!(lines(text.as_bytes()).unwrap(), text.split_inclusive('\n').collect::<Vec<_>>());
    }

    #[test]
    fn utf16_is_read_with_or_without_a_mark() {
        for text in ["\u{feff}ab\r\né", "ab\r\né"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(lines(&bytes[..]).unwrap(), ["ab\r", "\n", "é"]);
            }
        }
    }

    #[test]
    fn a_long_line_is_shortened_and_one_past_the_limit_refused() {
        let text = |length| io::repeat(b'a').take(length).chain(&b"\nnext\n"[..]);
        let read = lines(text(limits::LINE_BYTES)).unwrap();
        assert_eq!(read.iter().map(String::len).collect::<Vec<_>>(), [BUFFER_BYTES, 1, 5]);
        let error = lines(text(limits::LINE_BYTES + 1)).unwrap_err();
        assert_eq!(error.to_string(), "a line is too long: the limit is 16 MiB");
    }
}
