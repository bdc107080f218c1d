// SPDX-License-Identifier: Apache-2.0
//! Runs the README's first command.

use std::process::Command;

#[test]
fn the_sample_shows_exactly_the_faults_that_its_readme_explains() {
    let output = Command::new(env!("CARGO_BIN_EXE_conformanced-demo")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let report = String::from_utf8(output.stdout).unwrap();
    let mut shown: Vec<_> = report
        .lines()
        .filter_map(|line| line.strip_prefix("FAIL ").or(line.strip_prefix("WARN ")))
        .filter_map(|rest| rest.split(' ').next())
        .collect();
    let mut explained: Vec<_> = include_str!("../sample/README.md")
        .lines()
        .filter_map(|row| row.strip_prefix("| `")?.split('`').next())
        .collect();
    shown.sort_unstable();
    explained.sort_unstable();
    assert!(!shown.is_empty());
    assert_eq!(shown, explained, "{report}");
}
