// SPDX-License-Identifier: Apache-2.0
//! Active measurements. Each runs in a short-lived child with a deadline, so that a stuck HAL or
//! disk cannot take the daemon with it, and so that the daemon never maps the NDK's libraries.

mod child;
mod kind;
mod queue;
mod runner;
mod sensors;
mod storage;
mod store;

pub use child::run_if_child;
pub use kind::Kind;
pub use queue::{Queue, Refusal};
