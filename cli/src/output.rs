// SPDX-License-Identifier: Apache-2.0

//! Where results and messages go, and what happens when their reader leaves.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use conformance_audit::text::printable;

use crate::args::{Colour, Destination};

const BUFFER_BYTES: usize = 64 << 10;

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

    /// Refuses to go on if the result would overwrite one of the files that are read.
    pub fn spare<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> anyhow::Result<()> {
        let identity = |path: &Path| {
            path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
        };
        let Some(target) = self.path.as_deref().and_then(identity) else { return Ok(()) };
        match inputs.into_iter().find(|input| identity(input) == Some(target)) {
            Some(input) => {
                anyhow::bail!("{} is an input; choose another --output", input.display())
            }
            None => Ok(()),
        }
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
