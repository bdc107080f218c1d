// SPDX-License-Identifier: Apache-2.0

//! Reads the binary XML of an APK (frameworks/base/libs/androidfw/include/androidfw/ResourceTypes.h).
//!
//! The crates for it either panic on damaged input or turn typed values into names.

use anyhow::{Context, Result, ensure};

use crate::input::limits;
use crate::input::xml::Element;

const DOCUMENT: u16 = 0x0003;
const STRING_POOL: u16 = 0x0001;
const RESOURCE_MAP: u16 = 0x0180;
const START: u16 = 0x0102;
const END: u16 = 0x0103;
const TEXT: u16 = 0x0104;

const UTF8_FLAG: usize = 0x100;
const ATTRIBUTE_BYTES: usize = 20;

/// Stands for a value that only the app's resources hold.
pub const RESOURCE: &str = "@";

/// Android goes by an attribute's id, so tools that shrink an app may drop its name.
const ATTRIBUTES: [(usize, &str); 7] = [
    (0x0101_0003, "name"),
    (0x0101_0009, "protectionLevel"),
    (0x0101_0026, "mimeType"),
    (0x0101_0027, "scheme"),
    (0x0101_0028, "host"),
    (0x0101_020c, "minSdkVersion"),
    (0x0101_0271, "maxSdkVersion"),
];

const DAMAGED: &str = "its binary XML is cut off or damaged";

/// Returns the root element. Attributes lose their namespace, and numbers are in decimal.
pub fn parse(bytes: &[u8]) -> Result<Element> {
    let (document, _) = Chunk::split(bytes).filter(|it| it.0.kind == DOCUMENT).context(DAMAGED)?;
    let mut reader = Reader { pool: None, ids: &[], room: 2 * limits::MANIFEST_BYTES as usize };
    let mut open: Vec<Element> = Vec::new();
    let mut rest = document.body();
    loop {
        let chunk;
        (chunk, rest) = Chunk::split(rest).context(DAMAGED)?;
        match chunk.kind {
            STRING_POOL => reader.pool = Some(chunk),
            RESOURCE_MAP => reader.ids = chunk.body(),
            START => {
                let limit = limits::NESTING;
                ensure!(open.len() < limit, "elements nest too deeply: the limit is {limit}");
                open.push(reader.element(chunk.body()).context(DAMAGED)?);
            }
            TEXT => {
                let text = word(chunk.body(), 0).and_then(|index| reader.string(index));
                open.last_mut().context(DAMAGED)?.text += text.context(DAMAGED)?.trim();
            }
            END => {
                let element = open.pop().context(DAMAGED)?;
                match open.last_mut() {
                    Some(parent) => parent.children.push(element),
                    None => return Ok(element),
                }
            }
            _ => {}
        }
    }
}

#[derive(Clone, Copy)]
struct Chunk<'a> {
    kind: u16,
    header_size: usize,
    bytes: &'a [u8],
}

impl<'a> Chunk<'a> {
    /// The first chunk, and what follows it.
    fn split(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (kind, header_size) = (half(bytes, 0)?, usize::from(half(bytes, 2)?));
        let (bytes, rest) = bytes.split_at_checked(word(bytes, 4)?)?;
        (8..=bytes.len())
            .contains(&header_size)
            .then_some((Self { kind, header_size, bytes }, rest))
    }

    fn body(&self) -> &'a [u8] {
        &self.bytes[self.header_size..]
    }
}

struct Reader<'a> {
    pool: Option<Chunk<'a>>,
    /// The resource id of each of the pool's first strings.
    ids: &'a [u8],
    /// How much more text may be made. Any number of attributes can name one long string.
    room: usize,
}

impl Reader<'_> {
    fn element(&mut self, body: &[u8]) -> Option<Element> {
        let mut element = Element { name: self.string(word(body, 4)?)?, ..Element::default() };
        let [start, size, count] = [half(body, 8)?, half(body, 10)?, half(body, 12)?];
        for index in 0..usize::from(count) {
            let size = usize::from(size).max(ATTRIBUTE_BYTES);
            let attribute = body.get(usize::from(start) + index * size..)?;
            element.attributes.push(self.attribute(attribute)?);
        }
        Some(element)
    }

    fn attribute(&mut self, bytes: &[u8]) -> Option<(String, String)> {
        let index = word(bytes, 4)?;
        let id = word(self.ids, index.checked_mul(4)?);
        let name = match ATTRIBUTES.iter().find(|(known, _)| Some(*known) == id) {
            Some((_, name)) => (*name).to_owned(),
            None => self.string(index)?,
        };
        let data = word(bytes, 16)?;
        let value = match bytes.get(15)? {
            0x03 => self.string(data)?,
            0x10..=0x1f => data.to_string(),
            _ => RESOURCE.to_owned(),
        };
        Some((name, value))
    }

    fn string(&mut self, index: usize) -> Option<String> {
        let pool = self.pool?;
        let offset = word(pool.body(), index.checked_mul(4)?)
            .filter(|_| Some(index) < word(pool.bytes, 8))?;
        let bytes = pool.bytes.get(word(pool.bytes, 20)?.checked_add(offset)?..)?;
        let text = if word(pool.bytes, 16)? & UTF8_FLAG != 0 { utf8(bytes) } else { utf16(bytes) }?;
        self.room = self.room.checked_sub(text.len())?;
        Some(text)
    }
}

/// After the length in UTF-16 units and the length in bytes, each in one byte or two.
fn utf8(bytes: &[u8]) -> Option<String> {
    fn length(bytes: &[u8]) -> Option<(usize, &[u8])> {
        match bytes {
            [short @ ..0x80, rest @ ..] => Some((usize::from(*short), rest)),
            [high, low, rest @ ..] => {
                Some((usize::from(high & 0x7f) << 8 | usize::from(*low), rest))
            }
            _ => None,
        }
    }
    let (length, text) = length(length(bytes)?.1)?;
    Some(String::from_utf8_lossy(text.get(..length)?).into_owned())
}

/// After the length, in one unit or two.
fn utf16(bytes: &[u8]) -> Option<String> {
    let (length, start) = match usize::from(half(bytes, 0)?) {
        short @ ..0x8000 => (short, 2),
        high => ((high & 0x7fff) << 16 | usize::from(half(bytes, 2)?), 4),
    };
    let (units, _) = bytes.get(start..)?.get(..length.checked_mul(2)?)?.as_chunks();
    let units = units.iter().map(|unit| u16::from_le_bytes(*unit));
    Some(char::decode_utf16(units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

fn half(bytes: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

fn word(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?) as usize)
}
