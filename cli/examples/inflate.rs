// SPDX-License-Identifier: Apache-2.0

//! Inflates a zip's largest entry with the tool's own library, and discards it. No audit of a
//! zipped bug report can be faster, so scripts/bench-bugreport times this beside one.

use std::fs::File;
use std::io::{BufReader, Read};

use anyhow::{Context, Result};

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).context("usage: inflate FILE.zip")?;
    let mut zip = zip::ZipArchive::new(BufReader::new(File::open(path)?))?;
    let mut buffer = vec![0; 256 << 10];
    let largest =
        (0..zip.len()).max_by_key(|&index| zip.by_index_raw(index).map_or(0, |it| it.size()));
    let mut entry = zip.by_index(largest.context("the zip is empty")?)?;
    while entry.read(&mut buffer)? > 0 {}
    Ok(())
}
