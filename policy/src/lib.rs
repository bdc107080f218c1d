// SPDX-License-Identifier: Apache-2.0

//! Reads SELinux policies, binary or CIL, and checks their neverallows.
//!
//! [`binary::read`] and [`cil::link`] each give a [`Policy`], and [`breaches`] holds one against
//! the neverallows of CIL files. [`android`] adds what init loads and what CTS applies.
//!
//! ```
//! use conformance_policy::{Budget, breaches, cil};
//!
//! let text = "(class file (read write)) (type app) (type key)
//!     (allow app key (file (read write)))
//!     (neverallow app key (file (write)))";
//! let (budget, module) = (Budget::default(), cil::Module::parse("a.cil", text)?);
//! let policy = cil::link(&[&module], &budget)?;
//! assert_eq!(
//!     breaches(&policy, &[&module], &budget)?,
//!     ["`allow app key:file write` (a.cil:2) breaks the neverallow at a.cil:3"]
//! );
//! # Ok::<(), conformance_policy::Error>(())
//! ```

#![forbid(unsafe_code)]

pub mod android;
pub mod binary;
mod bits;
pub mod cil;
mod limits;
mod neverallow;
mod policy;

pub use limits::{Budget, MAX_BYTES, MAX_SYMBOLS};
pub use neverallow::breaches;
pub use policy::Policy;

/// Why a policy could not be read or checked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A binary policy is at fault. The phrase follows the file's name.
    #[error("the binary policy {0}")]
    Binary(&'static str),
    /// A CIL file is at fault.
    #[error("{place}: {fault}")]
    Cil {
        /// The file's name and the line.
        place: String,
        /// What is wrong there.
        fault: String,
    },
    /// A file that init needs is not there.
    #[error("{0} is missing")]
    Missing(String),
    /// The policy is past a limit, which this names.
    #[error("the policy is too large: the limit is {0}")]
    TooLarge(&'static str),
}

type Result<T, E = Error> = std::result::Result<T, E>;
