// SPDX-License-Identifier: Apache-2.0
//! The `conformanced` program.

fn main() -> std::process::ExitCode {
    conformanced::main()
}
