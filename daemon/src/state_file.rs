// SPDX-License-Identifier: Apache-2.0
//! A small JSON file in the daemon's folder, whose content holds for one build.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const FORMAT_VERSION: u32 = 1;
/// A real file has a few KiB.
const MAX_FILE_BYTES: u64 = 64 * 1024;

pub struct StateFile {
    path: PathBuf,
    header: Header,
}

#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    fingerprint: String,
}

impl StateFile {
    pub fn new(folder: &Path, name: &str, fingerprint: &str) -> Self {
        let header = Header { version: FORMAT_VERSION, fingerprint: fingerprint.to_owned() };
        Self { path: folder.join(name), header }
    }

    /// The content, or the default if the file is another build's. One that cannot be read is
    /// renamed to `NAME.damaged`.
    pub fn load<T: DeserializeOwned + Default>(&self) -> T {
        match self.read() {
            Ok(content) => return content.unwrap_or_default(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => {
                log::warn!("Setting {} aside: {error}", self.path.display());
                if let Err(error) = fs::rename(&self.path, self.beside("damaged")) {
                    log::warn!("Cannot set {} aside: {error}", self.path.display());
                }
            }
        }
        T::default()
    }

    /// Replaces the file in one step, so that a kill leaves the old content or the new. `content`
    /// is a struct. A failure is only logged: the daemon goes on with what it has in memory.
    pub fn save<T: Serialize>(&self, content: &T) {
        #[derive(Serialize)]
        struct Whole<'a, T> {
            #[serde(flatten)]
            header: &'a Header,
            #[serde(flatten)]
            content: &'a T,
        }

        let bytes = serde_json::to_vec(&Whole { header: &self.header, content });
        if let Err(error) = bytes.map_err(io::Error::from).and_then(|bytes| self.write(&bytes)) {
            log::warn!("{} will not outlast a restart: {error}", self.path.display());
        }
    }

    fn read<T: DeserializeOwned>(&self) -> io::Result<Option<T>> {
        let mut bytes = Vec::new();
        File::open(&self.path)?.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
        let header: Header = serde_json::from_slice(&bytes)?;
        if header.version != FORMAT_VERSION {
            return Err(io::Error::other(format!("unknown format version {}", header.version)));
        }
        let is_current = header.fingerprint == self.header.fingerprint;
        Ok(is_current.then(|| serde_json::from_slice(&bytes)).transpose()?)
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let draft = self.beside("new");
        let mut file = File::create(&draft)?;
        file.write_all(bytes)?;
        file.sync_data()?;
        fs::rename(draft, &self.path)
    }

    fn beside(&self, ending: &str) -> PathBuf {
        let mut path = self.path.clone().into_os_string();
        path.extend([".".as_ref(), std::ffi::OsStr::new(ending)]);
        path.into()
    }
}
