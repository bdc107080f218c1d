// SPDX-License-Identifier: Apache-2.0

//! The `conformance` program.

fn main() -> std::process::ExitCode {
    conformance::main()
}
