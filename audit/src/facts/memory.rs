// SPDX-License-Identifier: Apache-2.0

//! Parses /proc/meminfo.

use super::{Output, Parsed};
use crate::text::after;

/// The memory that the kernel and user space can use, in bytes.
pub(super) fn parse(output: Output) -> Parsed<u64> {
    let total = || {
        let line = after(output.text, "MemTotal:")?.lines().next()?;
        line.trim().strip_suffix("kB")?.trim().parse::<u64>().ok()?.checked_mul(1024)
    };
    total().filter(|bytes| *bytes > 0).ok_or("shows no MemTotal")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::saved;

    #[test]
    fn the_total_needs_its_unit() {
        assert_eq!(parse(saved("MemTotal:        2048 kB\nMemFree: 1 kB\n")), Ok(2 << 20));
        assert!(parse(saved("MemTotal:        20")).is_err());
    }
}
