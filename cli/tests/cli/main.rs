// SPDX-License-Identifier: Apache-2.0

//! The `conformance` program, run as its users run it.

#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, reason = "test helpers")]

mod adb;
mod audit;
mod cases;
mod catalogue;
mod corpus;
mod diff;
mod doctor;
mod formats;
mod merge;
mod reviewed;
mod selinux;
mod support;
