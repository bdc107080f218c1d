// SPDX-License-Identifier: Apache-2.0

//! Several files in one input, in a form that survives mutation: each starts with a form feed and
//! a line that holds its path.

const FORM_FEED: u8 = 0x0c;
const MAX_FILES: usize = 40;

/// The files whose paths stay inside the folder that they are written to.
pub fn files(bytes: &[u8]) -> impl Iterator<Item = (&str, &[u8])> {
    bytes.split(|byte| *byte == FORM_FEED).take(MAX_FILES).filter_map(|file| {
        let (path, content) = file.split_at(file.iter().position(|byte| *byte == b'\n')?);
        let path = str::from_utf8(path).ok()?;
        path.split('/').all(|name| !matches!(name, "" | "." | "..")).then(|| (path, &content[1..]))
    })
}
