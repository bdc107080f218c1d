// SPDX-License-Identifier: Apache-2.0
//! Generates the Rust bindings of the AIDL package.

/// The frozen version that these sources match, and the file that holds its hash.
const VERSION: i32 = 2;
const HASH_FILE: &str = "interface.hash";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={HASH_FILE}");
    let hash = std::fs::read_to_string(HASH_FILE)?;
    let mut builder = rsbinder_aidl::Builder::new().include_dir(".");
    // The types that the interfaces import come with them.
    for interface in ["IConformanceService", "IConformanceListener"] {
        let source = format!("org/conformanced/{interface}.aidl");
        builder = builder.source(source).version(VERSION).hash(hash.trim());
    }
    builder.set_async_support(false).output("conformanced.rs").generate()?;
    Ok(())
}
