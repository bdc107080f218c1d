// SPDX-License-Identifier: Apache-2.0

//! Judges evidence from an Android device against the Compatibility Definition (CDD).
//!
//! Data flows one way: [`evidence`] is parsed into [`facts`], and [`audit`] applies the [`rules`]
//! to give a [`Report`]. The library uses no Binder, threads or clock.
//!
//! ```
//! use conformance_audit::evidence::{Evidence, Item, Kind};
//! use conformance_audit::{Options, audit, facts::Facts};
//!
//! let mut evidence = Evidence::default();
//! evidence.insert(Kind::Properties, Item::new("getprop", "[ro.build.version.sdk]: [31]\n"));
//! let report = audit(&Facts::from_evidence(&evidence), &Options::default())?;
//! assert_eq!(report.cdd.to_string(), "12");
//! # Ok::<(), conformance_audit::Error>(())
//! ```

mod advice;
pub mod capture;
pub mod config;
pub mod coverage;
mod date;
mod device_type;
mod engine;
pub mod evidence;
pub mod facts;
mod release;
pub mod report;
mod route;
pub mod rules;
mod series;
#[cfg(test)]
mod testing;
pub mod text;
mod verdict;
mod waiver;

pub use date::Date;
pub use device_type::DeviceType;
pub use engine::{Error, Options, audit};
pub use release::{Release, UnknownRelease};
pub use report::{Finding, Report};
pub use route::Route;
pub use verdict::{Authority, Verdict};
pub use waiver::{Waiver, WaiverTarget};
