// SPDX-License-Identifier: Apache-2.0

//! CIL that is saved oddly, damaged, or past a limit.

use conformance_policy::{Budget, MAX_BYTES, breaches, cil};

use crate::support::PLATFORM;

fn check(text: &str) -> Result<Vec<String>, String> {
    let budget = Budget::default();
    let found = cil::Module::parse("a.cil", text)
        .and_then(|module| breaches(&cil::link(&[&module], &budget)?, &[&module], &budget));
    found.map_err(|error| error.to_string())
}

#[test]
fn a_file_from_windows_reads_like_a_clean_one() {
    let text = format!("{PLATFORM}(allow app key_file (file (read)))\n");
    assert_eq!(check(&text).unwrap().len(), 1);
    assert_eq!(check(&format!("\u{feff}{}", text.replace('\n', "\r\n"))), check(&text));
}

#[test]
fn what_is_not_understood_is_an_error_with_its_line() {
    let cases = [
        ("(allow a b (file (read", "the file is cut off inside a statement"),
        (")", "a parenthesis closes nothing"),
        ("cat: Permission denied", "this is not CIL"),
        ("(optional o (allow a a (file (read))))", "the statement `optional` is not read"),
        ("(allow a (file (read)))", "the statement is malformed"),
        ("(allowx a a (ioctl file (0x10000)))", "the statement is malformed"),
        ("(allow a b (file (read)))", "no file declares `b`"),
        ("(allow a a (file (fly)))", "no file declares `fly`"),
        ("(typeattribute x)(typeattributeset x (x))", "`x` is defined by itself, or too deeply"),
        (&"(".repeat(100_000), "lists nest too deeply: the limit is 32"),
    ];
    for (text, fault) in cases {
        let text = format!("(class file (ioctl read))(type a)\n{text}");
        assert_eq!(check(&text), Err(format!("a.cil:2: {fault}")));
    }
}

#[test]
fn both_branches_of_a_boolean_count() {
    let text = "(booleanif b (true (allow app debugfs (file (read)))) (false (allow app boot_prop (file (write)))))";
    assert_eq!(check(&format!("{PLATFORM}{text}")).unwrap().len(), 2);
}

#[test]
fn a_policy_past_a_limit_is_refused() {
    let limit =
        |text: &str| check(text).unwrap_err().replace("the policy is too large: the limit is ", "");
    let types = |count: usize| (0..count).map(|n| format!("(type t{n})")).collect::<String>();
    assert_eq!(limit(&" ".repeat(MAX_BYTES + 1)), "32 MiB");
    assert_eq!(limit(&types(65537)), "65536 types and attributes");
    let commands = (0..5000).map(|n| format!("(allowx t0 t0 (ioctl file ({n} 0xffff)))"));
    let text = format!("(class file (ioctl))(type t0){}", commands.collect::<String>());
    assert_eq!(limit(&text), "32 MiB of type sets");
}
