// SPDX-License-Identifier: Apache-2.0
//! The daemon, built again here because Cargo gives a test only its own package's programs.

fn main() -> std::process::ExitCode {
    conformanced::main()
}
