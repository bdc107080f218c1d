// SPDX-License-Identifier: Apache-2.0

//! Splits CIL's lists into their items, without copying or building a tree.

/// A word, or the text between a pair of parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item<'a> {
    Word(&'a str),
    List(&'a str),
}

/// Each level of a list is scanned again when it is opened, and evaluated by recursion.
const MAX_DEPTH: usize = 32;

/// The items of a list's text. It ends early at a fault, and leaves the reason in `fault`.
#[derive(Clone)]
pub struct Items<'a> {
    pub rest: &'a str,
    pub fault: Option<&'static str>,
}

pub fn items(text: &str) -> Items<'_> {
    Items { rest: text, fault: None }
}

/// The items of a list that has exactly `N`.
pub fn exactly<const N: usize>(mut items: Items<'_>) -> Option<[Item<'_>; N]> {
    let mut found = [Item::Word(""); N];
    for item in &mut found {
        *item = items.next()?;
    }
    items.next().is_none().then_some(found)
}

impl<'a> Iterator for Items<'a> {
    type Item = Item<'a>;

    fn next(&mut self) -> Option<Item<'a>> {
        let bytes = self.rest.as_bytes();
        let mut start = 0;
        loop {
            match *bytes.get(start)? {
                b';' => start = find(bytes, start, b'\n'),
                byte if byte.is_ascii_whitespace() => start += 1,
                _ => break,
            }
        }
        self.rest = &self.rest[start..];
        let bytes = self.rest.as_bytes();
        let end = match bytes[0] {
            b'(' => list_end(bytes),
            b')' => Err("a parenthesis closes nothing"),
            b'"' => Ok((find(bytes, 1, b'"') + 1).min(bytes.len())),
            _ => Ok(bytes.iter().position(|byte| ends_word(*byte)).unwrap_or(bytes.len())),
        };
        let end = end.inspect_err(|fault| self.fault = Some(fault)).ok()?;
        let (item, rest) = self.rest.split_at(end);
        self.rest = rest;
        Some(if bytes[0] == b'(' { Item::List(&item[1..end - 1]) } else { Item::Word(item) })
    }
}

fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b';' | b'"')
}

fn find(bytes: &[u8], from: usize, wanted: u8) -> usize {
    bytes[from..].iter().position(|byte| *byte == wanted).map_or(bytes.len(), |at| from + at)
}

fn list_end(bytes: &[u8]) -> Result<usize, &'static str> {
    let (mut at, mut depth) = (0, 0);
    while let Some(byte) = bytes.get(at) {
        match byte {
            b'(' if depth == MAX_DEPTH => return Err("lists nest too deeply: the limit is 32"),
            b'(' => depth += 1,
            b')' if depth == 1 => return Ok(at + 1),
            b')' => depth -= 1,
            b';' => at = find(bytes, at, b'\n'),
            b'"' => at = find(bytes, at + 1, b'"'),
            _ => {}
        }
        at += 1;
    }
    Err("the file is cut off inside a statement")
}

#[cfg(test)]
mod tests {
    use super::Item::*;
    use super::*;

    #[test]
    fn parentheses_in_comments_and_strings_do_not_count() {
        let found: Vec<Item> = items("; (\r\n(a \")\" ; )\n (b))c\"é;\"").collect();
        assert_eq!(found, [List("a \")\" ; )\n (b)"), Word("c"), Word("\"é;\"")]);
    }
}
