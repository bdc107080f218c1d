// SPDX-License-Identifier: Apache-2.0

//! The names that init/, sepolicy/ and client/ give to the daemon's parts, and the mends that
//! several checks share.

pub const USER: &str = "system_ext_conformanced";
pub const DOMAIN: &str = "conformanced";
pub const SWITCH: &str = "persist.conformanced.disabled";
pub const RC_FILE: &str = "/system_ext/etc/init/conformanced.rc";
pub const PACKAGE: &str = "org.conformanced.settings";
pub const PERMISSIONS: [&str; 3] = [
    "org.conformanced.permission.READ_REPORT",
    "org.conformanced.permission.RUN_PROBE",
    "org.conformanced.permission.RELAY",
];

pub const INHERIT_PRODUCT: &str =
    "Add `$(call inherit-product, vendor/conformanced/product.mk)` to device.mk.";
pub const INCLUDE_BOARD: &str = "Make `include vendor/conformanced/board.mk` the last line of \
    BoardConfig.mk, so that no later `:=` discards what it adds.";
pub const MEND_CONFIG: &str = "Mend the file that CONFORMANCED_CONFIG names.";
