// SPDX-License-Identifier: Apache-2.0

//! `conformance capture`: saves a device's evidence as a capture folder.

use std::fs;
use std::io::{ErrorKind, Write};

use anyhow::{Context, Result, ensure};

use conformance_audit::evidence::{END_MARK, Item, Kind};

use super::Target;
use crate::args;

/// Nothing is written unless the device was read to the end.
pub fn capture(args: &args::Capture, out: &mut impl Write) -> Result<()> {
    let folder = &args.folder;
    // Files left from another device would be audited as this one's.
    let is_free = match fs::read_dir(folder) {
        Ok(mut entries) => entries.next().is_none(),
        Err(error) if error.kind() == ErrorKind::NotFound => true,
        Err(error) => {
            return Err(error).with_context(|| format!("cannot use {}", folder.display()));
        }
    };
    ensure!(is_free, "{} is not empty; name a new folder", folder.display());
    let evidence = super::read(&Target::new(&args.device))?;
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let mut count = 0;
    for (kind, item) in evidence.iter().filter(|(_, item)| !item.bytes().is_empty()) {
        let path = folder.join(kind.file_name());
        fs::write(&path, content(kind, item))
            .with_context(|| format!("cannot write {}", path.display()))?;
        count += 1;
    }
    Ok(writeln!(out, "Saved {count} files in {}", folder.display())?)
}

/// Text that ran to its end says so, and then proves as much absent as the device's own output.
fn content(kind: Kind, item: &Item) -> Vec<u8> {
    let mut bytes = item.bytes().to_vec();
    let is_marked = bytes.trim_ascii_end().ends_with(END_MARK.as_bytes());
    if item.is_whole() && !kind.is_binary() && !is_marked {
        let line_end = if bytes.ends_with(b"\n") { "" } else { "\n" };
        bytes.extend(format!("{line_end}{END_MARK}\n").bytes());
    }
    bytes
}
