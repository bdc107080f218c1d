// SPDX-License-Identifier: Apache-2.0
//! The Binder interface of `conformanced`: the bindings of the AIDL package `org.conformanced`,
//! and a [`client`] for the socket that the daemon serves on a workstation.
//!
//! The `.aidl` files document each type and method.

pub mod client;
pub mod parcel;

#[allow(missing_docs, clippy::all, clippy::restriction, reason = "generated from the AIDL")]
mod generated {
    rsbinder::include_aidl!("conformanced");
}

use generated::org::conformanced as aidl;

pub use aidl::Change::Change;
pub use aidl::Finding::Finding;
pub use aidl::FindingFilter::FindingFilter;
pub use aidl::FindingPage::FindingPage;
pub use aidl::HistoryPage::HistoryPage;
pub use aidl::IConformanceListener::{BnConformanceListener, IConformanceListener};
pub use aidl::IConformanceService::{
    BnConformanceService, ERROR_INTERNAL, ERROR_NO_REPORT, ERROR_NO_SUCH_RULE,
    ERROR_PROBE_DISABLED, ERROR_TOO_MANY_LISTENERS, IConformanceService, MAX_LISTENERS_PER_UID,
    MAX_PAGE_SIZE,
};
pub use aidl::Probe::Probe;
pub use aidl::ProbeState::ProbeState;
pub use aidl::ProbeStatus::ProbeStatus;
pub use aidl::ReportFormat::ReportFormat;
pub use aidl::RequestResult::RequestResult;
pub use aidl::RequestStatus::RequestStatus;
pub use aidl::Summary::Summary;
pub use aidl::Verdict::Verdict;
pub use rsbinder;

/// The name that `dumpsys` and framework clients look up.
pub const SERVICE_NAME: &str = "conformance";

/// The name that vendor processes look up, registered where the VINTF manifest declares it.
pub const VINTF_INSTANCE_NAME: &str = "org.conformanced.IConformanceService/default";

/// The version of Binder's socket protocol that both ends speak: the first with descriptors.
pub const RPC_PROTOCOL_VERSION: u32 = 1;
