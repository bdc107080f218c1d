// SPDX-License-Identifier: Apache-2.0

//! Power accounting in the kernel (CDD 8.4).

use super::demands::kernel_driver;
use super::prelude::*;

pub(super) const RULES: &[Rule] = &[Rule {
    name: "uid-cpu-accounting",
    title: "The kernel counts processor time for each uid",
    cites: &[
        cite(V6_0..=V7_1, &["8.4"]),
        cite(V8_0..=LATEST, &["8.4/H-0-3", "8.4/T-0-3", "8.4/A-0-3"]),
        cite(V9..=LATEST, &["8.4/W-0-3"]),
    ],
    partial: true,
    cts: "",
    fix: "Enable CONFIG_UID_SYS_STATS, which older kernels call CONFIG_UID_CPUTIME.",
    check: |device| kernel_driver(device, &["UID_SYS_STATS", "UID_CPUTIME"]),
    ..Rule::BASE
}];

#[cfg(test)]
mod tests {
    use crate::Release::*;
    use crate::Verdict::*;
    use crate::rules::samples::verdicts;
    use crate::testing::Sample;

    #[test]
    fn either_driver_counts() {
        let kernel = |options| Sample::of(V9).with_kernel_options(options);
        let samples =
            [kernel("UID_CPUTIME=y"), kernel("UID_SYS_STATS=m"), kernel("IPV6=y"), Sample::of(V9)];
        assert_eq!(verdicts("uid-cpu-accounting", samples), [Pass, Pass, Warn, Unknown]);
    }
}
