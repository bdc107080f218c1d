// SPDX-License-Identifier: Apache-2.0

//! Reads XML into a small tree, keeping what came before an error as Android's parsers do.
//!
//! Declared entities are never expanded, so a document cannot grow or name another file.

use std::io::{BufReader, Read};

use anyhow::{Result, bail, ensure};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::limits;

#[derive(Debug, Default)]
pub struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Element>,
}

pub struct Document {
    pub root: Element,
    /// Why the document could not be read to its end.
    pub fault: Option<String>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.name == name)
    }
}

/// Reads a whole document.
pub fn parse(text: &str) -> Result<Document> {
    parse_until(text.as_bytes(), &[])
}

/// Reads up to the first element that has one of the names in `stop`.
pub fn parse_until(source: impl Read, stop: &[&str]) -> Result<Document> {
    let mut reader = Reader::from_reader(BufReader::new(source));
    let mut open = vec![Element::default()];
    let mut buffer = Vec::new();
    let mut elements = 0;
    let fault = loop {
        buffer.clear();
        let event = match reader.read_event_into(&mut buffer) {
            Ok(event) => event,
            Err(quick_xml::Error::Io(error)) => bail!("{error}"),
            Err(quick_xml::Error::Syntax(error)) => {
                break Some(format!("the XML is cut off or malformed ({error})"));
            }
            Err(error) => break Some(format!("the XML is malformed ({error})")),
        };
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                let element = match element_of(tag) {
                    Ok(element) => element,
                    Err(error) => break Some(format!("the XML is malformed ({error})")),
                };
                if stop.contains(&element.name.as_str()) {
                    break None;
                }
                elements += 1;
                let (depth, count) = (limits::NESTING, limits::ENTRIES);
                ensure!(open.len() <= depth, "XML elements nest too deeply: the limit is {depth}");
                ensure!(elements <= count, "too many XML elements: the limit is {count}");
                open.push(element);
                if matches!(event, Event::Empty(_)) {
                    close(&mut open);
                }
            }
            Event::End(_) => close(&mut open),
            Event::Text(text) => {
                if let Some(element) = open.last_mut() {
                    element.text.push_str(String::from_utf8_lossy(text).trim());
                }
            }
            Event::Eof if open.len() > 1 => break Some("the XML is cut off".to_owned()),
            Event::Eof if elements == 0 => break Some("it holds no XML".to_owned()),
            Event::Eof => break None,
            _ => {}
        }
    };
    while open.len() > 1 {
        close(&mut open);
    }
    let root = open.pop().and_then(|top| top.children.into_iter().next()).unwrap_or_default();
    Ok(Document { root, fault })
}

fn close(open: &mut Vec<Element>) {
    if let [.., parent, last] = open.as_mut_slice() {
        parent.children.push(std::mem::take(last));
        open.pop();
    }
}

fn element_of(tag: &BytesStart) -> Result<Element> {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let mut element = Element { name: text(tag.name().as_ref()), ..Element::default() };
    // The check for duplicates takes quadratic time.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute?;
        let raw = text(&attribute.value);
        let value = quick_xml::escape::unescape(&raw).map_or(raw.clone(), |it| it.into_owned());
        element.attributes.push((text(attribute.key.as_ref()), value));
    }
    Ok(element)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_are_skipped_and_what_precedes_a_cut_is_kept() {
        let document = parse("<a><!-- <b n='0'/> --><b n='1 &amp; 2'/><b n='3").unwrap();
        let values: Vec<_> = document.root.all("b").map(|b| b.attribute("n")).collect();
        assert_eq!(values, [Some("1 & 2")]);
        assert!(document.fault.unwrap().contains("cut off"));
    }

    #[test]
    fn declared_entities_stay_text() {
        let document = parse("<!DOCTYPE a [<!ENTITY e SYSTEM 'other.txt'>]><a n='&e;'/>").unwrap();
        assert_eq!(document.root.attribute("n"), Some("&e;"));
    }

    #[test]
    fn nesting_is_limited() {
        assert!(parse(&"<a>".repeat(limits::NESTING)).is_ok());
        let error = parse(&"<a>".repeat(limits::NESTING + 1)).err().unwrap();
        assert_eq!(error.to_string(), "XML elements nest too deeply: the limit is 64");
    }
}
