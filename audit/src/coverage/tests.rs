// SPDX-License-Identifier: Apache-2.0

//! Holds the catalogue against the definitions, and the rules against the catalogue.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use super::*;
use crate::Release::*;
use crate::report::text::{TextOptions, render};
use crate::testing::Sample;

fn labels(release: Release) -> BTreeMap<String, Label> {
    catalogue::of(release).map(|(requirement, label)| (requirement.to_string(), label)).collect()
}

/// A file of the definitions, which are not part of the repository.
fn cdd_file(name: &str) -> Option<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/cdd").join(name);
    fs::read_to_string(&path).inspect_err(|_| eprintln!("skipped: no {}", path.display())).ok()
}

/// The numbers of a definition's headings. The releases after 12 have those of 14.
fn headings(release: Release) -> Option<BTreeSet<String>> {
    let text = cdd_file(&format!("android-{}.md", if release > V12 { V14 } else { release }))?;
    let titles = text.lines().filter(|line| line.starts_with('#'));
    let numbers = titles.filter_map(|line| line.split_whitespace().nth(1));
    Some(numbers.map(|number| number.trim_end_matches('.').to_owned()).collect())
}

/// Fails with every complaint at once.
fn assert_none(complaints: impl IntoIterator<Item = String>) {
    let complaints: Vec<_> = complaints.into_iter().collect();
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n"));
}

/// Each release with each rule and each part of the CDD that it cites there.
fn citations() -> impl Iterator<Item = (Release, &'static Rule, String)> {
    Release::WITH_CDD.iter().flat_map(|&release| {
        rules::all().flat_map(move |rule| {
            let ids = rule.requirements(release).into_iter();
            ids.filter(|id| !rules::is_vendor_requirement(id)).map(move |id| (release, rule, id))
        })
    })
}

#[test]
fn every_line_of_the_catalogue_counts_in_some_release() {
    for (list, numbered) in [(catalogue::SECTIONS, false), (catalogue::NUMBERED, true)] {
        for line in list.lines().filter(|line| !line.starts_with("# ")) {
            let mut ends = line.split(' ').nth(1).unwrap().split([',', '-']);
            let is_read = |release: Release| {
                catalogue::is_numbered(release) == numbered
                    && catalogue::Line::read(line, release).is_some_and(|line| {
                        line.requirements()
                            .all(|item| item.position()[1].len() == 3 * usize::from(numbered))
                    })
            };
            assert!(ends.all(|name| name.parse().is_ok_and(is_read)), "{line}");
        }
    }
}

#[test]
fn no_release_lists_a_requirement_twice() {
    for &release in Release::WITH_CDD {
        assert_eq!(labels(release).len(), catalogue::of(release).count(), "{release}");
    }
}

#[test]
fn the_catalogue_has_the_ids_of_the_definitions() {
    // The indexes take these for ids. They refer to another section, or are gone in that release.
    let absent = [
        (V8_0, ""),
        (V8_1, ""),
        (V9, "9.9/C-1-3 9.9/C-1-5 9.9/C-1-6"),
        (V10, ""),
        (V11, "9.11.1/C-1-7 9.11.1/C-1-8"),
        (V12, "3.5.2/C-1-6 7.3.10/C-0-2 9.8/C-3-1 9.11.1/C-1-7 9.11.1/C-1-8"),
        (
            V14,
            "3.5.2/C-1-6 5.2/C-5-1 5.2/C-5-2 5.2/C-6-1 5.12/H-1-1 7.3.10/C-0-2 7.4.3/C-10-3 \
             7.4.3/C-10-4 9.11.1/C-1-7 9.11.1/C-1-8",
        ),
    ];
    for (release, absent) in absent {
        let name = if release < V12 { "requirement-ids.tsv" } else { "requirement-ids-12-14.tsv" };
        let Some(index) = cdd_file(name) else { return };
        let rows = index.lines().filter_map(|row| row.split_once('\t'));
        let own = rows.filter(|(name, _)| *name == release.name());
        let mut expected: BTreeSet<_> =
            own.map(|(_, rest)| rest.split('\t').next().unwrap().to_owned()).collect();
        assert!(absent.split_whitespace().all(|id| expected.remove(id)), "{release}");
        // The print of 14 runs this id together with its old number.
        expected.extend((release == V14).then(|| "9.10/C-2-2".to_owned()));
        let listed: BTreeSet<_> = labels(release).into_keys().collect();
        assert_none(listed.symmetric_difference(&expected).map(|id| format!("{release}: {id}")));
    }
}

#[test]
fn vendor_requirements_are_in_no_count() {
    let is_vendors = |rule: &&Rule| rule.cites.iter().any(|it| it.authority == Authority::Vsr);
    assert!(rules::all().filter(is_vendors).count() > 10);
    assert!(entries(V17, rules::all().filter(is_vendors)).iter().all(|it| it.rules.is_empty()));
    for citation in rules::all().flat_map(|rule| rule.cites) {
        let is_marked =
            |id: &&str| rules::is_vendor_requirement(id) == (citation.authority == Authority::Vsr);
        assert!(citation.requirements.iter().all(is_marked), "{citation:?}");
    }
}

#[test]
fn an_unverified_citation_checks_only_a_part() {
    let class =
        |release| of(release).into_iter().find(|it| it.requirement == "7.5/C-2-1").unwrap().class;
    assert_eq!([V13, V14].map(class), [Class::PartlyChecked, Class::Checked]);
}

#[test]
fn listed_and_cited_sections_are_headings_of_their_definition() {
    for &release in Release::WITH_CDD {
        let Some(headings) = headings(release) else { return };
        let cited = rules::all().flat_map(|rule| rule.requirements(release));
        let sections = labels(release).into_keys().chain(cited).filter(|id| !id.contains('/'));
        let missing = sections.filter(|section| !headings.contains(section));
        assert_none(missing.map(|section| format!("{release} has no section {section}")));
    }
}

#[test]
fn rules_cite_only_what_the_release_has_and_a_device_shows() {
    let labels: BTreeMap<_, _> = Release::WITH_CDD.iter().map(|&r| (r, labels(r))).collect();
    let cited = citations();
    assert_none(cited.filter_map(|(release, rule, id)| {
        let fault = match labels[&release].get(&id) {
            // A recommendation has no id, and is not counted.
            None if catalogue::is_numbered(release) && !id.contains('/') => return None,
            None => "which that release lacks".to_owned(),
            Some(Label::Needs(need)) => format!("which the catalogue says needs {need}"),
            Some(Label::Inside | Label::Part) => return None,
        };
        Some(format!("{} cites {id} in {release}, {fault}", rule.name))
    }));
}

#[test]
fn the_class_follows_the_label_and_the_citing_rules() {
    const WHOLE: bool = true;
    const PARTIAL: bool = false;
    let cases: [(Label, &[bool], Class); 7] = [
        (Label::Inside, &[WHOLE], Class::Checked),
        (Label::Inside, &[WHOLE, PARTIAL], Class::Checked),
        (Label::Inside, &[PARTIAL, PARTIAL], Class::PartlyChecked),
        (Label::Part, &[WHOLE], Class::PartlyChecked),
        (Label::Inside, &[], Class::NotCheckedYet),
        (Label::Part, &[], Class::NotCheckedYet),
        (Label::Needs(Need::Lab), &[], Class::OutOfReach),
    ];
    for (label, citing, class) in cases {
        assert_eq!(classify(label, citing.iter().copied()), class, "{label:?} {citing:?}");
    }
}

#[test]
fn an_entry_names_its_rules_or_its_need() {
    let find = |entries: Vec<Entry>, id| entries.into_iter().find(|e| e.requirement == id).unwrap();
    let one_rule = |release| entries(release, rules::find("security-patch-level").into_iter());
    for (release, id) in [(V6_0, "3.2.2"), (V12, "3.2.2/C-0-1")] {
        let entry = find(one_rule(release), id);
        assert_eq!((entry.class, entry.need), (Class::PartlyChecked, None));
        assert_eq!(entry.rules, ["security-patch-level"]);
    }
    assert_eq!(find(one_rule(V5_1), "3.2.2").class, Class::NotCheckedYet);
    let latency = find(of(V11), "5.6/C-1-2");
    assert_eq!((latency.class, latency.need), (Class::OutOfReach, Some(Need::Lab)));
}

#[test]
fn entries_are_in_numerical_order() {
    let entries = of(V11);
    let ids = ["3.3.1/C-0-9", "3.3.1/C-0-10", "3.9/C-1-1", "3.9/H-1-1", "3.10/C-1-1", "11/C-0-1"];
    assert!(ids.map(|id| entries.iter().position(|e| e.requirement == id).unwrap()).is_sorted());
}

#[test]
fn the_counts_are_those_of_the_entries() {
    for &release in Release::WITH_CDD {
        let (entries, counts) = (of(release), counts(release));
        for class in Class::ALL {
            let listed = entries.iter().filter(|entry| entry.class == class).count();
            assert_eq!(counts.get(class), listed, "{release} {class}");
        }
    }
}

#[test]
fn a_report_ends_with_the_counts() {
    for (release, unit) in [(V5_1, "sections"), (V14, "requirements")] {
        let report = Sample::of(release).report();
        assert_eq!(report.coverage, counts(release));
        let text = render(&report, &TextOptions::default());
        let (cdd, total) = (release, report.coverage.total());
        let end = format!("Coverage of the {total} {unit} of CDD {cdd}:\n  {}\n", report.coverage);
        assert!(text.ends_with(&end), "{text}");
    }
}
