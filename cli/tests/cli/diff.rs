// SPDX-License-Identifier: Apache-2.0

//! `conformance diff`, and the saved reports that it and `audit` read.

use serde_json::{Value, json};

use crate::support::{BAD, GOOD, RULE, Scratch};

/// With the JSON report of the failing capture.
fn scratch() -> (Scratch, String) {
    let scratch = Scratch::new();
    scratch.capture("good", GOOD);
    scratch.capture("bad", BAD);
    let saved = scratch.run(&["audit", "bad", "--format", "json"]).stdout;
    (scratch, saved)
}

#[test]
fn only_a_new_fail_exits_1() {
    let (scratch, _) = scratch();
    let broke = scratch.run(&["diff", "good", "bad"]);
    assert_eq!(broke.status, 1);
    for part in [&format!("BROKE {RULE}"), "before:   pass", "after:    fail", "fix:"] {
        assert!(broke.stdout.contains(part), "{part} in {broke:?}");
    }
    let mended = scratch.run(&["diff", "bad", "good"]);
    assert!(mended.status == 0 && mended.stdout.contains(&format!("MENDED {RULE}")), "{mended:?}");
    let same = scratch.run(&["diff", "bad", "bad"]);
    assert!(same.status == 0 && same.stdout.ends_with("1 still failing\n"), "{same:?}");
}

#[test]
fn a_fail_that_observes_something_else_is_shown() {
    let (scratch, _) = scratch();
    scratch.capture("worse", "never");
    let run = scratch.run(&["diff", "bad", "worse"]);
    assert!(run.status == 0 && run.stdout.contains(&format!("ALTERED {RULE}")), "{run:?}");
}

#[test]
fn lost_evidence_mends_nothing() {
    let (scratch, _) = scratch();
    scratch.properties("thin", &[]);
    let run = scratch.run(&["diff", "bad", "thin", "--format", "json"]);
    let change = &run.json()["changes"][0];
    assert_eq!(
        [&change["rule"], &change["change"], &change["from"], &change["to"]],
        [RULE, "unresolved", "fail", "unknown"]
    );
    assert_eq!(run.status, 0);
}

#[test]
fn a_rule_that_one_report_lacks_is_compared() {
    let (scratch, saved) = scratch();
    let mut older: Value = serde_json::from_str(&saved).unwrap();
    older["findings"].as_array_mut().unwrap().retain(|finding| finding["rule"] != RULE);
    scratch.write("older.json", older.to_string());
    assert_eq!(scratch.run(&["diff", "older.json", "bad"]).status, 1);
    let dropped = scratch.run(&["diff", "bad", "older.json"]);
    assert!(dropped.stdout.contains(&format!("UNRESOLVED {RULE}")), "{dropped:?}");
}

#[test]
fn a_report_is_read_however_it_was_saved() {
    let (scratch, saved) = scratch();
    let windows = format!("\u{feff}{}", saved.replace('\n', "\r\n"));
    let forms: [(&str, Vec<u8>); 9] = [
        ("plain", saved.clone().into()),
        ("bom", windows.clone().into()),
        ("utf-16le", windows.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("utf-16be", windows.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("utf-16 unmarked", saved.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("adb on Windows", saved.replace('\n', "\r\r\n").into()),
        ("prompt", format!("[me@host]$ adb shell dumpsys conformance --json\n{saved}$ ").into()),
        ("sorted on one line", serde_json::from_str::<Value>(&saved).unwrap().to_string().into()),
        ("array of one", format!("[\n{saved}]").into()),
    ];
    for (name, bytes) in forms {
        scratch.write(name, bytes);
        assert_eq!(scratch.run(&["audit", name, "--format", "json"]).stdout, saved, "{name}");
        assert_eq!(scratch.run(&["diff", "good", name]).status, 1, "{name}");
    }
}

#[test]
fn a_report_with_only_the_contracts_members_is_read() {
    let (scratch, _) = scratch();
    let report = json!({
        "schema": 1,
        "device": {"fingerprint": "a/b/c", "release": "11", "sdk": 30, "type": "handheld"},
        "cdd": "11",
        "added later": true,
        "findings": [{
            "rule": RULE, "requirements": ["3.2.2/C-0-1"], "verdict": "fail", "partial": true,
            "observed": "", "expected": "", "evidence": [], "fix": "", "cts": "",
        }],
    });
    scratch.write("least.json", report.to_string());
    assert!(scratch.run(&["diff", "least.json", "good"]).stdout.contains("1 mended"));
}

#[test]
fn an_unusable_report_is_refused_with_the_cause() {
    let (scratch, saved) = scratch();
    let mut twice: Value = serde_json::from_str(&saved).unwrap();
    let findings = twice["findings"].as_array_mut().unwrap();
    findings.push(findings[0].clone());
    let cases = [
        (saved[..saved.len() / 2].to_owned(), "cut off"),
        (saved.replace("\"fail\"", "\"dire\""), "damaged"),
        (saved.replace("\"schema\": 1", "\"schema\": 2"), "has schema 2"),
        (saved.repeat(2), "several reports"),
        (scratch.run(&["audit", "good", "bad", "-f", "json"]).stdout, "several reports"),
        (scratch.run(&["audit", "bad", "-f", "jsonl"]).stdout, "JSON Lines"),
        (twice.to_string(), "two findings"),
        (saved.clone() + &" ".repeat(16 << 20), "limit of 16 MiB"),
    ];
    for (content, cause) in cases {
        scratch.write("saved.json", content);
        let run = scratch.run(&["diff", "good", "saved.json"]);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{cause}");
        assert!(run.stderr.contains("saved.json: ") && run.stderr.contains(cause), "{run:?}");
    }
}

#[test]
fn options_that_cannot_change_a_saved_report_say_so() {
    let (scratch, saved) = scratch();
    scratch.write("saved.json", saved);
    let run = scratch.run(&["audit", "saved.json", "--cdd", "9"]);
    assert!(run.status == 1 && run.stderr.contains("keeps its verdicts"), "{run:?}");
}
