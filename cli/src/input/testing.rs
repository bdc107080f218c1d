// SPDX-License-Identifier: Apache-2.0

//! Builds small inputs, and reads them as `load` does.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use conformance_audit::facts::{Facts, Lookup};
use proptest::prelude::{Strategy, any};
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use zip::write::SimpleFileOptions;

use super::{InputOptions, Notes, read_path};

#[derive(Clone, Default)]
pub struct Files {
    files: BTreeMap<String, Vec<u8>>,
    links: BTreeMap<String, String>,
    sku: Option<String>,
}

/// What was read, or the message that the user would see.
pub type Outcome = Result<Read, String>;

#[derive(Debug)]
pub struct Read {
    pub facts: Facts,
    pub notes: Notes,
}

impl Files {
    pub fn file(mut self, path: &str, content: impl AsRef<[u8]>) -> Self {
        self.files.insert(path.to_owned(), content.as_ref().to_owned());
        self
    }

    pub fn link(mut self, path: &str, target: &str) -> Self {
        self.links.insert(path.to_owned(), target.to_owned());
        self
    }

    pub fn sku(self, sku: &str) -> Self {
        Self { sku: Some(sku.to_owned()), ..self }
    }

    pub fn renamed(self, rename: impl Fn(&str) -> String) -> Self {
        let files = self.files.into_iter().map(|(path, content)| (rename(&path), content));
        Self { files: files.collect(), ..self }
    }

    pub fn zipped(&self) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (path, content) in &self.files {
            zip.start_file(path, SimpleFileOptions::default()).unwrap();
            zip.write_all(content).unwrap();
        }
        for (path, target) in &self.links {
            zip.add_symlink(path, target, SimpleFileOptions::default()).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    pub fn write(&self, folder: &Path) {
        let place = |path: &str| {
            fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
            folder.join(path)
        };
        for (path, content) in &self.files {
            fs::write(place(path), content).unwrap();
        }
        for (path, target) in &self.links {
            std::os::unix::fs::symlink(target, place(path)).unwrap();
        }
    }

    /// Reads the files as a folder and as a zip, which must come to the same.
    pub fn read(&self) -> Outcome {
        let scratch = tempfile::tempdir().unwrap();
        let (folder, zip) = (scratch.path().join("a"), scratch.path().join("b"));
        fs::create_dir(&folder).unwrap();
        self.write(&folder);
        fs::write(&zip, self.zipped()).unwrap();
        let outcome = read(&folder, self.sku.clone());
        assert_eq!(format!("{outcome:?}"), format!("{:?}", read(&zip, self.sku.clone())));
        outcome
    }
}

pub fn read(path: &Path, sku: Option<String>) -> Outcome {
    let mut notes = Notes::new();
    let facts = read_path(path, &InputOptions { sku }, &mut notes);
    facts.map(|facts| Read { facts, notes }).map_err(|error| format!("{error:#}"))
}

/// Reads one file, under a name that says nothing.
pub fn read_file(content: impl AsRef<[u8]>) -> Outcome {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(content.as_ref()).unwrap();
    read(file.path(), None)
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// The text as editors, terminals and Windows save it.
pub fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    vec![
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("CR CR LF", text.replace('\n', "\r\r\n").into()),
        ("doubled line ends", text.replace('\n', "\n\n").into()),
        ("PowerShell", utf16(format!("\u{feff}{}", text.replace('\n', "\r\n")))),
        ("unmarked UTF-16", utf16(text.to_owned())),
        ("a note above", format!("From the lab's second unit:\n\n{text}").into()),
        ("a prompt", format!("me@host:~$ adb shell\nacme:/ $ run\n{text}acme:/ $ ").into()),
    ]
}

pub fn seeded() -> Config {
    Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(7590),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The text with some of its characters replaced by what means something to a parser.
pub fn damaged(text: &str) -> impl Strategy<Value = String> + use<> {
    const SPLINTERS: [&str; 14] = [
        "",
        "\n",
        "\r",
        " ",
        "é",
        "${",
        "}",
        "/..",
        "<",
        ">",
        "=",
        "]: [",
        "-",
        "99999999999999999999",
    ];
    let pieces: Vec<String> = text.chars().map(String::from).collect();
    proptest::collection::vec(any::<(Index, Index)>(), 1..12).prop_map(move |edits| {
        let mut pieces = pieces.clone();
        for (place, splinter) in edits {
            *place.get_mut(&mut pieces) = (*splinter.get(&SPLINTERS)).to_owned();
        }
        pieces.concat()
    })
}

impl Read {
    /// The value, `absent` or `unknown`.
    pub fn property(&self, name: &str) -> String {
        describe(self.facts.properties.value().map(|list| list.get(name)))
    }

    /// The version, `absent` or `unknown`.
    pub fn feature(&self, name: &str) -> String {
        describe(self.facts.features.value().map(|list| list.get(name)))
    }

    pub fn has_note(&self, text: &str) -> bool {
        self.notes.iter().any(|note| note.contains(text))
    }
}

fn describe<V: ToString>(lookup: Option<Lookup<V>>) -> String {
    match lookup {
        Some(Lookup::Present(value)) => value.to_string(),
        Some(Lookup::Absent) => "absent".to_owned(),
        _ => "unknown".to_owned(),
    }
}
