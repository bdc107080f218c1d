// SPDX-License-Identifier: Apache-2.0

//! Opens an image's packed files, and shows an APEX's content where a flattened one would have it.

use std::collections::BTreeMap;
use std::fs::File;

use anyhow::Result;

use super::Layout;
use crate::input::image::span::{Span, Spool};
use crate::input::limits;

#[derive(Default)]
pub struct Packed {
    /// The files that were taken from APEXes, by device path.
    pub(super) files: BTreeMap<String, Vec<u8>>,
    count: usize,
    spool: Spool,
}

impl Layout<'_> {
    pub fn spool(&self) -> &Spool {
        &self.packed.spool
    }

    /// Opens a binary file. Returns `None` if the input does not hold it.
    pub fn open(&self, path: &str) -> Result<Option<Span>> {
        let Some((_, place)) = self.resolve(path) else { return Ok(None) };
        Ok(Some(match self.tree.path() {
            Some(folder) => Span::whole(File::open(folder.join(place))?)?,
            None => self.tree.stream(&place, limits::STREAM_BYTES, |it| self.spool().copy(it))?,
        }))
    }

    /// Puts `files`, by their device paths, in the place of the packed APEX `apex`.
    pub fn unpack(&mut self, apex: &str, files: Vec<(String, Vec<u8>)>) {
        self.present.remove(apex);
        self.present.extend(files.iter().map(|(path, _)| path.clone()));
        self.packed.files.extend(files);
        self.packed.count += 1;
    }

    /// Whether the image has an APEX in any form.
    pub fn has_apex(&self) -> bool {
        self.packed.count > 0 || self.files().any(|path| path.starts_with("/system/apex/"))
    }
}
