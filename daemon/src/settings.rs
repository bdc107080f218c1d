// SPDX-License-Identifier: Apache-2.0
//! The OEM's configuration, as the daemon loaded it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use conformance_audit::config::{self, Config};

#[derive(Default)]
pub struct Settings {
    pub config: Config,
    /// Why the configuration file was refused, as a sentence.
    pub error: Option<String>,
}

impl Settings {
    /// A file that cannot be used is no reason not to audit: the defaults apply.
    pub fn load(path: Option<&Path>) -> Self {
        let Some(path) = path else { return Self::default() };
        read(path).map_or_else(
            |cause| {
                let path = path.display();
                let error = format!(
                    "The configuration is ignored, and the defaults apply. {path}: {cause}"
                );
                log::error!("{error}");
                Self { config: Config::default(), error: Some(error) }
            },
            |config| Self { config, error: None },
        )
    }
}

fn read(path: &Path) -> anyhow::Result<Config> {
    let mut bytes = Vec::new();
    File::open(path)?.take(config::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Config::parse(bytes)?)
}
