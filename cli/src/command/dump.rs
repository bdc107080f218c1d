// SPDX-License-Identifier: Apache-2.0

//! `conformance dump`: what `dumpsys conformance` prints, over the daemon's socket.

use anyhow::Result;
use conformance_aidl::client::Client;

use crate::args;
use crate::output::Output;

pub fn run(args: &args::Dump, out: &mut Output) -> Result<()> {
    Ok(Client::connect(&args.socket)?.dump(&args.arguments, out)?)
}
