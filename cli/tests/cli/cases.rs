// SPDX-License-Identifier: Apache-2.0

//! Small inputs that once got a wrong verdict, where ../shared/cases is present. The right verdicts
//! are model-labelled.

use std::fs;

use serde_json::Value;

use crate::corpus::corpus;
use crate::support::Scratch;

/// The verdicts of a rule, or of each rule that cites a section.
fn verdicts<'a>(report: &'a Value, subject: &str) -> Vec<&'a str> {
    let in_section = |id: &Value| id.as_str().unwrap().split('/').next() == Some(subject);
    let findings = report["findings"].as_array().unwrap().iter().filter(|finding| {
        finding["rule"] == subject
            || finding["requirements"].as_array().unwrap().iter().any(in_section)
    });
    findings.map(|finding| finding["verdict"].as_str().unwrap()).collect()
}

#[test]
fn every_case_has_one_of_its_right_verdicts() {
    let Some(cases) = corpus().map(|corpus| corpus.with_file_name("cases")) else { return };
    let table = fs::read_to_string(cases.join("expected.tsv")).unwrap();
    let mut wrong = Vec::new();
    for row in table.lines().skip(1) {
        let [case, subject, right, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let path = cases.join(case);
        let report =
            Scratch::new().run(&["audit", path.to_str().unwrap(), "--format", "json"]).json();
        let given = verdicts(&report, subject);
        if !right.split(' ').any(|verdict| given.contains(&verdict)) {
            wrong.push(format!("{case}: {subject} is {given:?}, not {right}"));
        }
    }
    assert!(table.lines().count() > 1 && wrong.is_empty(), "{wrong:#?}");
}
