// SPDX-License-Identifier: Apache-2.0

//! The commands that describe the rules: `rules`, `explain`, `coverage` and `completions`.

use std::process::Command;

use serde_json::Value;

use crate::support::{GOOD, RULE, Run, Scratch};

fn run(args: &[&str]) -> Run {
    Scratch::new().run(args)
}

fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

#[test]
fn rules_lists_what_an_audit_of_that_release_reports() {
    let scratch = Scratch::new();
    scratch.capture("phone", GOOD);
    for cdd in ["4.2", "8.1", "12", "13", "17"] {
        let rules = scratch.run(&["rules", "--cdd", cdd, "--format", "json"]).json();
        let report = scratch.run(&["audit", "phone", "--cdd", cdd, "--format", "json"]).json();
        assert_eq!(items(&rules).len(), items(&report["findings"]).len(), "{cdd}");
        for (rule, finding) in items(&rules).iter().zip(items(&report["findings"])) {
            assert_eq!((&rule["rule"], &rule["partial"]), (&finding["rule"], &finding["partial"]));
            let cited = items(&rule["requirements"]);
            assert!(items(&finding["requirements"]).iter().all(|id| cited.contains(id)), "{rule}");
        }
    }
}

#[test]
fn the_manual_has_one_entry_for_each_rule() {
    let manual = run(&["rules", "--format", "markdown"]).stdout;
    let rules = run(&["rules", "--format", "json"]).json();
    assert_eq!(manual.matches("\n### ").count(), items(&rules).len());
    assert!(manual.contains(&format!("\n### {RULE}\n")));
    let could_break = |line: &&str| line.len() > 100 && line.trim_start().contains(' ');
    assert_eq!(manual.lines().find(could_break), None);
}

#[test]
fn explain_finds_a_rule_by_name_requirement_section_or_test() {
    for subject in [RULE, "3.2.2/C-0-1", "[3.2.2/c-0-1]", "3.2", "SecurityPatchTest"] {
        let run = run(&["explain", subject]);
        assert_eq!(run.status, 0, "{run:?}");
        assert!(run.stdout.contains(&format!("{RULE}: ")), "{subject}: {run:?}");
        assert!(run.stdout.contains("Fix:") && run.stdout.contains("3.2.2/C-0-1"), "{run:?}");
    }
}

#[test]
fn explain_says_why_a_requirement_has_no_rule() {
    let coverage = run(&["coverage", "--cdd", "9", "--format", "json"]).json();
    let entry = items(&coverage["entries"]).iter().find(|entry| entry["need"] == "lab").unwrap();
    let run = run(&["explain", "--cdd", "9", entry["requirement"].as_str().unwrap()]);
    assert!(run.status == 0 && run.stdout.contains("needs a lab"), "{run:?}");
}

#[test]
fn explain_helps_with_what_it_cannot_find() {
    let typo = run(&["explain", "security-pacth-level"]);
    assert!(typo.status == 2 && typo.stderr.contains(&format!("did you mean {RULE}")), "{typo:?}");
    let early = run(&["explain", RULE, "--cdd", "4.2"]);
    assert!(early.status == 2 && early.stderr.contains("no rule in Android 4.2"), "{early:?}");
    assert_eq!(run(&["explain", ""]).status, 2);
}

#[test]
fn coverage_sorts_every_entry_into_the_counts_that_a_report_ends_with() {
    let scratch = Scratch::new();
    scratch.capture("phone", GOOD);
    for cdd in ["5.1", "12", "14", "17"] {
        let coverage = scratch.run(&["coverage", "--cdd", cdd, "-f", "json"]).json();
        let report = scratch.run(&["audit", "phone", "--cdd", cdd, "-f", "json"]).json();
        assert_eq!(coverage["counts"], report["coverage"]);
        let entries = items(&coverage["entries"]);
        for (class, count) in coverage["counts"].as_object().unwrap() {
            assert_eq!(*count, entries.iter().filter(|entry| entry["class"] == **class).count());
        }
        let text = scratch.run(&["coverage", "--cdd", cdd]).stdout;
        assert_eq!(text.lines().filter(|line| line.starts_with("  ")).count(), entries.len() + 1);
    }
    let table = run(&["coverage"]).stdout;
    assert!(table.contains("\n4.2 ") && table.contains("\n12 "), "{table}");
}

#[test]
fn every_shell_gets_a_script() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let run = run(&["completions", shell]);
        assert!(run.status == 0 && run.stdout.contains("explain"), "{shell}");
    }
}

#[test]
fn bash_completes_commands_releases_and_rules() {
    let scratch = Scratch::new();
    scratch.write("completions.bash", scratch.run(&["completions", "bash"]).stdout);
    let complete = |line: &str| {
        let script = r#"source "$1"; shift; COMP_WORDS=(conformance "$@") COMP_CWORD=$#
            _conformance conformance "${COMP_WORDS[$#]}" "${COMP_WORDS[$# - 1]}"
            echo "${COMPREPLY[@]}""#;
        let mut bash = Command::new("bash");
        bash.args(["-c", script, "bash"]).arg(scratch.path("completions.bash"));
        Run::of(bash.args(line.split(' '))).stdout
    };
    assert_eq!(complete("expl"), "explain\n");
    assert_eq!(complete("audit --cdd 8"), "8.0 8.1\n");
    assert_eq!(complete("explain security-patch-l"), format!("{RULE}\n"));
}
