// SPDX-License-Identifier: Apache-2.0

//! The subcommands, one to a module.

pub mod audit;
pub mod completions;
pub mod coverage;
pub mod diff;
pub mod doctor;
pub mod dump;
pub mod explain;
pub mod rules;
