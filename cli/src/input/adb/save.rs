// SPDX-License-Identifier: Apache-2.0

//! `conformance capture`: saves a device's evidence as a capture folder.

use std::fs;
use std::io::{ErrorKind, Write};

use anyhow::{Context, Result, ensure};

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
        fs::write(&path, item.bytes())
            .with_context(|| format!("cannot write {}", path.display()))?;
        count += 1;
    }
    Ok(writeln!(out, "Saved {count} files in {}", folder.display())?)
}
