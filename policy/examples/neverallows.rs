// SPDX-License-Identifier: Apache-2.0

//! Lists every breach of every neverallow in some CIL files, as `secilc` does when it compiles
//! them, and exits with 1 if there is one.
//!
//!     cargo run --release -p conformance-policy --example neverallows -- [--binary POLICY] FILE...
//!
//! With `--binary` it checks that policy in place of what the files allow.

use std::error::Error;
use std::fs;
use std::process::ExitCode;

use conformance_policy::{Budget, binary, breaches, cil};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (compiled, paths) = match &arguments[..] {
        [] => return Err("usage: neverallows [--binary POLICY] FILE...".into()),
        [flag, policy, paths @ ..] if flag == "--binary" => (Some(fs::read(policy)?), paths),
        paths => (None, paths),
    };
    let texts = paths.iter().map(fs::read_to_string).collect::<Result<Vec<_>, _>>()?;
    let parsed = paths.iter().zip(&texts).map(|(path, text)| cil::Module::parse(path, text));
    let parsed = parsed.collect::<Result<Vec<_>, _>>()?;
    let (modules, budget) = (Vec::from_iter(&parsed), Budget::default());
    let policy = match &compiled {
        Some(bytes) => binary::read(bytes, &budget)?,
        None => cil::link(&modules, &budget)?,
    };
    let found = breaches(&policy, &modules, &budget)?;
    found.iter().for_each(|sentence| println!("{sentence}"));
    Ok(ExitCode::from(u8::from(!found.is_empty())))
}
