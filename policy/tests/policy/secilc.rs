// SPDX-License-Identifier: Apache-2.0

//! Holds the breaches that are found against secilc's, on generated policies.

use std::collections::BTreeSet;

use conformance_policy::{Budget, binary, breaches, cil};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{BASE, compile, secilc, seeded};

const TYPES: [&str; 5] = ["t0", "t1", "t2", "t3", "alias"];
const NAMES: [&str; 9] = ["t0", "t1", "t2", "t3", "alias", "a", "b", "base_typeattr_1", "c"];

fn declarations() -> impl Strategy<Value = String> {
    let types = || prop::collection::vec(select(&TYPES), 1..4).prop_map(|it| it.join(" "));
    let formula =
        select(&["(and (a) (not (b)))", "(not (a))", "(xor (a) (b))", "(or a b)", "(all)"]);
    (types(), types(), types(), formula).prop_map(|(a, more, b, formula)| {
        let types: String = (0..4).map(|n| format!("(type t{n})")).collect();
        format!(
            "{BASE}{types}(typealias alias)(typealiasactual alias t2)\n\
             (typeattribute a)(typeattributeset a ({a}))(typeattributeset a ({more}))\n\
             (typeattribute b)(typeattributeset b ({b}))(expandtypeattribute (b) true)\n\
             (typeattribute base_typeattr_1)(typeattributeset base_typeattr_1 {formula})\n\
             (typeattribute c)(typeattributeset c (b t0))\n"
        )
    })
}

fn rule(keyword: &'static str) -> impl Strategy<Value = String> {
    let permissions = select(&["(ioctl)", "(ioctl read)", "(write)", "(not (read))", "(all)"]);
    let commands = select(&[
        "(0x5412)",
        "(0x5413 1)",
        "((range 0x5400 0x55ff))",
        "((xor (range 0x5400 0x5420) (0x5412)))",
    ]);
    let target = prop_oneof![4 => select(&NAMES), 1 => Just("self")];
    let parts = (select(&NAMES), target, select(&["file", "socket"]));
    (parts, permissions, commands, 0..3).prop_map(
        move |((source, target, class), permissions, commands, form)| match form {
            0 => format!("({keyword}x {source} {target} (ioctl {class} {commands}))\n"),
            _ => format!("({keyword} {source} {target} ({class} {permissions}))\n"),
        },
    )
}

/// The number after the first "a.cil:".
fn line(text: &str) -> usize {
    let digits = text.split_once("a.cil:").unwrap().1.split(|c: char| !c.is_ascii_digit()).next();
    digits.unwrap().parse().unwrap()
}

/// The lines of the broken neverallows, each with that of an allow where secilc names one.
#[derive(Debug, Default, PartialEq)]
struct Lines {
    neverallows: BTreeSet<usize>,
    pairs: BTreeSet<(usize, usize)>,
}

fn by_secilc(complaints: &str) -> Lines {
    let (mut lines, mut neverallow) = (Lines::default(), None);
    for complaint in complaints.lines().map(str::trim) {
        if complaint.contains("check failed at") {
            lines.neverallows.insert(line(complaint));
            neverallow = complaint.starts_with("neverallow ").then(|| line(complaint));
        } else if complaint.starts_with("allow at") {
            lines.pairs.extend(neverallow.map(|neverallow| (neverallow, line(complaint))));
        }
    }
    lines
}

fn by_us(sentences: &[String]) -> Lines {
    let mut lines = Lines::default();
    for (allow, neverallow) in sentences.iter().map(|it| it.split_once(" breaks the ").unwrap()) {
        lines.neverallows.insert(line(neverallow));
        if neverallow.starts_with("neverallow ") && allow.contains("a.cil") {
            lines.pairs.insert((line(neverallow), line(allow)));
        }
    }
    lines
}

#[test]
fn the_same_rules_break_the_same_neverallows_in_cil_and_in_binary() {
    let rules = |keyword, count| prop::collection::vec(rule(keyword), count);
    let (broken, kept) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    proptest!(seeded(32), |(start in declarations(), allows in rules("allow", 8), nevers in rules("neverallow", 24))| {
        let text = [start, allows.concat(), nevers.concat()].concat();
        let Some((complaints, _)) = secilc(&text, &["-v"]) else { return Ok(()) };
        let expected = by_secilc(&complaints);
        broken.set(broken.get() + expected.neverallows.len());
        kept.set(kept.get() + nevers.len() - expected.neverallows.len());

        let (budget, module) = (Budget::default(), cil::Module::parse("a.cil", &text).unwrap());
        let linked = cil::link(&[&module], &budget).unwrap();
        prop_assert_eq!(&by_us(&breaches(&linked, &[&module], &budget).unwrap()), &expected);
        let compiled = compile(&text).unwrap();
        let loaded = binary::read(&compiled, &budget).unwrap();
        let found = by_us(&breaches(&loaded, &[&module], &budget).unwrap());
        prop_assert_eq!(found.neverallows, expected.neverallows);
    });
    assert!(
        broken.get() + kept.get() == 0 || broken.get().min(kept.get()) > 100,
        "{broken:?} {kept:?}"
    );
}
