// SPDX-License-Identifier: Apache-2.0

//! Where results and messages go, and what happens when their reader leaves.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use conformance_audit::text::printable;

use crate::args::{Colour, Destination};

const BUFFER_BYTES: usize = 64 << 10;
/// Every report has its coverage counts, and every comparison its count of lasting fails.
const RESULT_MARKS: [&str; 4] =
    ["not checked yet", "not_checked_yet", "still failing", "still_failing"];
/// The first report in a file ends well within this.
const RESULT_SEARCH_BYTES: u64 = 16 << 20;

/// Standard output or a file. A closed pipe is no error: what follows it is dropped.
pub struct Output {
    path: Option<PathBuf>,
    /// Opened at the first write, so that a run with no result leaves an earlier file alone.
    writer: Option<BufWriter<Box<dyn Write>>>,
    colour: bool,
    closed: bool,
}

impl Output {
    /// The output that the command line asks for.
    pub fn new(destination: &Destination) -> Self {
        let path = destination.output.clone().filter(|path| path != Path::new("-"));
        let colour = match destination.color {
            Colour::Always => true,
            Colour::Never => false,
            Colour::Auto => path.is_none() && terminal_shows_colour(),
        };
        Self { path, writer: None, colour, closed: false }
    }

    /// Whether it is standard output.
    pub fn is_standard(&self) -> bool {
        self.path.is_none()
    }

    /// Refuses to go on if the result would overwrite one of the files that are read.
    pub fn spare<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> anyhow::Result<()> {
        let identity = |path: &Path| {
            path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
        };
        let Some(path) = &self.path else { return Ok(()) };
        let Some(target) = identity(path) else { return Ok(()) };
        for input in inputs {
            let name = input.display();
            ensure!(identity(input) != Some(target), "{name} is an input; choose another --output");
            ensure!(
                !is_inside(path, input) || is_earlier_result(path),
                "{} is part of the input {name}; choose another --output",
                path.display()
            );
        }
        Ok(())
    }

    /// Whether text may carry ANSI colours.
    pub fn colour(&self) -> bool {
        self.colour
    }

    /// Whether the reader has gone, as `head` does.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Writes `value` as indented JSON and ends the line.
    pub fn json(&mut self, value: &impl serde::Serialize) -> io::Result<()> {
        crate::format::json::write_pretty(self, value)?;
        writeln!(self)
    }

    fn attempt(&mut self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if self.closed {
            return Ok(());
        }
        match self.writer().and_then(|writer| action(writer)) {
            Ok(()) => Ok(()),
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                self.closed = true;
                Ok(())
            }
            Err(error) => {
                let name = self.path.as_deref().unwrap_or(Path::new("the output")).display();
                Err(io::Error::new(error.kind(), format!("cannot write {name}: {error}")))
            }
        }
    }

    fn writer(&mut self) -> io::Result<&mut BufWriter<Box<dyn Write>>> {
        match &mut self.writer {
            Some(writer) => Ok(writer),
            unopened => {
                let target: Box<dyn Write> = match &self.path {
                    Some(path) => Box::new(File::create(path)?),
                    None => Box::new(io::stdout()),
                };
                Ok(unopened.insert(BufWriter::with_capacity(BUFFER_BYTES, target)))
            }
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|writer| writer.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.writer.is_none() {
            return Ok(());
        }
        self.attempt(|writer| writer.flush())
    }
}

fn is_inside(file: &Path, folder: &Path) -> bool {
    let (Ok(file), Ok(folder)) = (file.canonicalize(), folder.canonicalize()) else { return false };
    file.starts_with(folder)
}

/// A build may keep its report in the folder that it audits, and write it anew each time.
fn is_earlier_result(path: &Path) -> bool {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(RESULT_SEARCH_BYTES).read_to_end(&mut bytes));
    let text = String::from_utf8_lossy(&bytes);
    read.is_ok() && (text.is_empty() || RESULT_MARKS.iter().any(|mark| text.contains(mark)))
}

/// Follows no-color.org.
fn terminal_shows_colour() -> bool {
    io::stdout().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Prints a message on standard error. It may quote an input, so it is made printable.
pub fn complain(message: impl Display) {
    let message = message.to_string();
    let lines: Vec<_> = message.lines().map(printable).collect();
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "conformance: {}", lines.join("\n  "));
}
