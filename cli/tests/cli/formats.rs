// SPDX-License-Identifier: Apache-2.0

//! What each format holds, and that a device's strings stay text in all of them.

use std::collections::BTreeSet;

use roxmltree::{Document, Node, ParsingOptions};
use serde_json::{Value, json};

use crate::support::{BAD, RULE, Scratch};

/// Markup, ends of quoting, terminal escapes, a forged line, and characters that XML forbids.
const HOSTILE: &str = "</style></title>\"'><script>alert(1)</script><![CDATA[&amp;]]>-->\
    \x1b[2J\x1b]0;x\x07\u{9b}31m\x08\x7f\0\u{202e}\u{2028}\u{ffff}\r\nFAIL forged";

fn finding(rule: &str, requirement: &str, verdict: &str) -> Value {
    json!({
        "rule": rule, "title": format!("Title of {rule}"), "requirements": [requirement],
        "verdict": verdict, "partial": false, "observed": "seen", "expected": "wanted",
        "evidence": ["one", "two"], "fix": format!("Mend {rule}."), "cts": "SomeTest",
    })
}

/// A report with every verdict, the least urgent first, a waiver and a series.
fn report() -> Value {
    let verdicts = ["not_applicable", "pass", "unknown", "waived", "warn", "fail"];
    let sections = ["3.7", "7.3.1/C-1-1"].into_iter().cycle();
    let mut findings: Vec<_> =
        verdicts.iter().zip(sections).map(|(verdict, id)| finding(verdict, id, verdict)).collect();
    findings[3]["waiver"] = json!({"verdict": "fail", "reason": "Agreed", "expires": "2030-01-01"});
    findings[5]["series"] =
        json!([{"name": "Intervals", "unit": "ms", "limit": 30.0, "values": [20.0, 30.0, 40.0]}]);
    json!({
        "schema": 1, "cdd": "11", "notes": ["A note."], "findings": findings,
        "device": {
            "fingerprint": "acme/one", "release": "11", "sdk": 30, "type": "handheld",
            "manufacturer": "Acme", "model": "One", "build_type": "user",
        },
        "coverage": {"checked": 1, "partly_checked": 2, "not_checked_yet": 3, "out_of_reach": 4},
    })
}

/// Appends [`HOSTILE`] to every string that is free text.
fn taint(value: &mut Value) {
    match value {
        Value::String(text) => *text += HOSTILE,
        Value::Array(items) => items.iter_mut().for_each(taint),
        Value::Object(members) => members
            .iter_mut()
            .filter(|(name, _)| !["verdict", "type", "cdd"].contains(&name.as_str()))
            .for_each(|(_, member)| taint(member)),
        _ => {}
    }
}

fn render(report: &Value, format: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("saved.json", report.to_string());
    scratch.run(&["audit", "saved.json", "--all", "--format", format]).stdout
}

/// The page is also well-formed XML, so a strict parser can check it.
fn parse(markup: &str) -> Document<'_> {
    Document::parse_with_options(markup, ParsingOptions { allow_dtd: true, ..Default::default() })
        .unwrap()
}

fn elements<'a>(document: &'a Document, name: &str) -> Vec<Node<'a, 'a>> {
    document.descendants().filter(|node| node.has_tag_name(name)).collect()
}

fn text(node: Node) -> String {
    node.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

fn assert_safe_for_a_terminal(output: &str) {
    let acts = |c: char| c != '\n' && c.is_control() || "\u{202e}\u{2028}\u{ffff}".contains(c);
    assert!(!output.contains(acts) && !output.contains("\nFAIL forged"), "{output:?}");
    assert!(output.contains("alert(1)"), "{output}");
}

#[test]
fn hostile_strings_add_no_markup_and_no_control_character() {
    let mut hostile = report();
    taint(&mut hostile);
    for format in ["text", "json", "jsonl", "junit", "html"] {
        assert_safe_for_a_terminal(&render(&hostile, format));
    }
    let shape = |markup: &str| {
        let document = parse(markup);
        let tags = document.descendants().filter(Node::is_element);
        tags.map(|tag| format!("{:?} {}", tag.tag_name(), tag.attributes().len()))
            .collect::<Vec<_>>()
    };
    for format in ["junit", "html"] {
        let markup = render(&hostile, format);
        assert_eq!(shape(&markup), shape(&render(&report(), format)));
        assert!(text(parse(&markup).root()).contains("\"'><script>alert(1)</script>"));
    }
    let json: Value = serde_json::from_str(&render(&hostile, "json")).unwrap();
    assert_eq!(json["device"]["model"], hostile["device"]["model"]);
}

#[test]
fn hostile_properties_and_file_names_stay_text() {
    let scratch = Scratch::new();
    let value = HOSTILE.replace(['\0', '\r', '\n'], "");
    let name = HOSTILE.replace(['\0', '/'], "");
    let keys = ["ro.build.fingerprint", "ro.build.version.security_patch", "ro.product.model"];
    scratch.properties(&name, &keys.map(|key| (key, value.as_str())));
    scratch.properties("plain", &[]);
    let absent = format!("absent{name}");
    for format in ["text", "json", "jsonl", "junit", "html"] {
        let run = scratch.run(&["audit", "--format", format, &name, &absent]);
        assert_safe_for_a_terminal(&run.stdout);
        assert_safe_for_a_terminal(&run.stderr);
        if matches!(format, "junit" | "html") {
            assert_eq!(elements(&parse(&run.stdout), "script"), []);
        }
    }
    for format in ["text", "json"] {
        assert_safe_for_a_terminal(&scratch.run(&["diff", "-f", format, "plain", &name]).stdout);
    }
}

#[test]
fn every_format_ends_with_the_coverage_counts() {
    for (format, counts) in [
        ("text", "1 checked, 2 partly checked, 3 observable"),
        ("json", "\"out_of_reach\": 4"),
        ("jsonl", "\"coverage_out_of_reach\":4"),
        ("junit", "1 checked, 2 partly checked, 3 observable"),
        ("html", "<b>4</b> needs an app, a lab or a person"),
    ] {
        let output = render(&report(), format);
        assert!(output.rfind(counts) > output.rfind("Mend "), "{format}: {output}");
    }
}

#[test]
fn json_lines_has_one_flat_row_for_each_finding() {
    let lines = render(&report(), "jsonl");
    let rows: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(rows.len(), 6);
    for row in &rows {
        assert!(
            row.as_object().unwrap().values().all(|cell| !cell.is_array() && !cell.is_object())
        );
        assert_eq!([&row["input"], &row["model"]], ["saved.json", "One"]);
    }
    assert_eq!([&rows[3]["verdict"], &rows[3]["waiver"]], ["waived", "Agreed"]);
    assert_eq!(rows[3]["evidence"], "one\ntwo");
}

#[test]
fn junit_fails_only_a_fail_and_passes_nothing_undecided() {
    let xml = render(&report(), "junit");
    let document = parse(&xml);
    let cases = elements(&document, "testcase");
    let outcomes: Vec<_> =
        cases.iter().map(|case| case.first_element_child().unwrap().tag_name().name()).collect();
    assert_eq!(outcomes, ["skipped", "system-out", "skipped", "skipped", "system-out", "failure"]);
    assert!(text(cases[5]).contains("fix: Mend fail."));
    let suite = elements(&document, "testsuite")[0];
    let counts = ["tests", "failures", "errors", "skipped"].map(|name| suite.attribute(name));
    assert_eq!(counts, ["6", "1", "0", "3"].map(Some));
}

#[test]
fn junit_keeps_a_fleets_cases_apart_and_reports_a_bad_input() {
    let scratch = Scratch::new();
    scratch.capture("a", BAD);
    scratch.capture("b", BAD);
    let xml = scratch.run(&["audit", "a", "b", "absent", "--format", "junit"]).stdout;
    let document = parse(&xml);
    let cases = elements(&document, "testcase");
    let names: BTreeSet<_> =
        cases.iter().map(|case| (case.attribute("classname"), case.attribute("name"))).collect();
    assert_eq!(names.len(), cases.len());
    assert!(names.contains(&(Some("b.chapter3"), Some(RULE))));
    let totals =
        ["tests", "failures", "errors"].map(|name| document.root_element().attribute(name));
    assert_eq!(totals, [&*cases.len().to_string(), "2", "1"].map(Some));
}

#[test]
fn the_page_leads_with_the_verdict_then_the_fails_and_their_fixes() {
    let html = render(&report(), "html");
    let page = parse(&html);
    assert!(text(elements(&page, "section")[0]).contains("1 check fails, of 4 decided"));
    let first = elements(&page, "details")[0];
    assert!(first.has_attribute("open") && text(first).contains("Mend fail."));
    assert_eq!(first.attribute("data-in"), Some("all-all all-7 fail-all fail-7"));
}

#[test]
fn the_page_is_not_green_when_nothing_was_decided() {
    let mut report = report();
    report["findings"] = json!([finding("a", "3.7", "unknown")]);
    let html = render(&report, "html");
    assert!(html.contains("card glance unknown") && html.contains("decides no check"));
}

#[test]
fn the_page_plots_a_series_and_marks_what_is_past_the_limit() {
    let html = render(&report(), "html");
    let page = parse(&html);
    let bars = elements(&page, "rect");
    let drawn = |name| bars.iter().map(|bar| bar.attribute(name).unwrap()).collect::<Vec<_>>();
    assert_eq!(drawn("class"), ["within", "within", "beyond"]);
    assert_eq!(drawn("height"), ["50.0%", "75.0%", "100.0%"]);
}

#[test]
fn the_page_needs_no_other_file_and_no_script() {
    let html = render(&report(), "html");
    for fetch in ["<script", "<link", "src=", "href=", "url(", "@import"] {
        assert!(!html.contains(fetch), "{fetch}");
    }
    assert!(html.contains("default-src 'none'"));
}

#[test]
fn every_format_tells_a_vendor_requirement_from_the_cdds() {
    let mut saved = report();
    saved["cdd"] = json!("15");
    saved["findings"][4]["authority"] = json!("vsr");
    saved["findings"][4]["requirements"] = json!(["3.2/VSR-014"]);
    let (basis, caveat) = ("CDD 14 and the changes known up to Android 15", "(VSR), not the CDD");
    for (format, marks) in [
        ("text", [basis, caveat]),
        ("html", [basis, "Vendor requirements"]),
        ("junit", [caveat, r#"classname="conformance.vendor""#]),
        ("jsonl", [r#""cdd":"15""#, r#""authority":"vsr""#]),
    ] {
        let output = render(&saved, format);
        assert!(marks.iter().all(|mark| output.contains(mark)), "{format}: {output}");
    }
}
