// SPDX-License-Identifier: Apache-2.0

//! Recognises an input by its content and reads its facts.

use std::path::Path;

use anyhow::Result;
use conformance_audit::capture;
use conformance_audit::facts::Facts;

/// What an input cannot tell of itself.
#[derive(Default)]
pub struct InputOptions {
    /// The hardware SKU to judge an image as.
    #[expect(dead_code, reason = "only an image has SKUs")]
    pub sku: Option<String>,
}

/// Reads a capture folder or one file of it. The caller adds the path to an error.
pub fn load(path: &Path, _options: &InputOptions) -> Result<Facts> {
    Ok(Facts::from_evidence(&capture::read(path)?))
}
