// SPDX-License-Identifier: Apache-2.0

//! Runs the fuzz target that `FUZZ_TARGET` names: under libFuzzer with the feature of that name,
//! and otherwise once on each file given. `scripts/fuzz` builds, seeds and starts it.

#![cfg_attr(feature = "libfuzzer", no_main)]
#![allow(clippy::expect_used, reason = "a panic is how a target reports a fault")]

mod bundle;
mod daemon;
mod inputs;
mod packed;
mod policy;

use std::sync::LazyLock;

type Target = fn(&[u8]);

const TARGETS: &[(&str, Target)] = &[
    ("binary", policy::binary),
    ("cil", policy::cil),
    ("config", inputs::config),
    ("dumps", inputs::dumps),
    ("file", inputs::file),
    ("history", daemon::history),
    ("image", inputs::image),
    ("packed", packed::packed),
    ("parcels", daemon::parcels),
];

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let name = std::env::var("FUZZ_TARGET").unwrap_or_default();
    TARGETS.iter().find(|(it, _)| *it == name).expect("FUZZ_TARGET names no target").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));

#[cfg(not(feature = "libfuzzer"))]
fn main() -> std::io::Result<()> {
    for path in std::env::args_os().skip(1) {
        TARGET(&std::fs::read(path)?);
    }
    Ok(())
}
