// SPDX-License-Identifier: Apache-2.0

//! The security model (CDD 9).

pub(super) mod encryption;
pub(super) mod integrity;
pub(super) mod isolation;
pub(super) mod kernel;
pub(super) mod keystore;
pub(super) mod selinux;
