// SPDX-License-Identifier: Apache-2.0
//! Generates the Rust bindings of the AIDL package.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rsbinder_aidl::Builder::new()
        .source("org/conformanced")
        .set_async_support(false)
        .output("conformanced.rs")
        .generate()?;
    Ok(())
}
