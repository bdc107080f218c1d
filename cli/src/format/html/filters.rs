// SPDX-License-Identifier: Apache-2.0

//! Filters by verdict and chapter, made of radio buttons and CSS so that they work where scripts
//! are stripped.
//!
//! Each element that can be hidden lists in `data-in` the choices that show it, as
//! `verdict-chapter` with `all` for either. A container lists those of its content.

use std::collections::BTreeSet;
use std::io::{self, Write};

use conformance_audit::{Finding, Verdict};

use super::label;
use crate::chapter::Chapter;

/// A verdict and a chapter; `None` is all of them.
type Choice = (Option<Verdict>, Option<Chapter>);

/// The choices that show something.
pub struct Filters(BTreeSet<Choice>);

/// The value of `data-in` for an element that holds these findings.
pub fn tags<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> String {
    let tags = Filters::new(findings).0.into_iter().map(|choice| {
        let (verdict, chapter) = names(choice);
        format!("{verdict}-{chapter}")
    });
    tags.collect::<Vec<_>>().join(" ")
}

fn names((verdict, chapter): Choice) -> (&'static str, String) {
    let chapter = chapter.map_or("all".to_owned(), |chapter| chapter.0.to_string());
    (verdict.map_or("all", Verdict::name), chapter)
}

impl Filters {
    pub fn new<'a>(findings: impl IntoIterator<Item = &'a Finding>) -> Self {
        let mut choices = BTreeSet::new();
        for finding in findings {
            for chapter in finding.requirements.iter().map(|id| Chapter::of(id)).chain([None]) {
                choices.extend([(None, chapter), (Some(finding.verdict), chapter)]);
            }
        }
        Self(choices)
    }

    /// The choices of one verdict in every chapter.
    fn by_verdict(&self) -> impl Iterator<Item = Choice> {
        self.0.iter().copied().filter(|(_, chapter)| chapter.is_none())
    }

    /// The choices of one chapter with every verdict.
    fn by_chapter(&self) -> impl Iterator<Item = Choice> {
        self.0.iter().copied().filter(|(verdict, _)| verdict.is_none())
    }

    pub fn write_style(&self, out: &mut dyn Write) -> io::Result<()> {
        for choice in self.by_verdict().flat_map(|v| self.by_chapter().map(move |c| (v.0, c.1))) {
            let (verdict, chapter) = names(choice);
            let chosen = format!(".filters:has(#v-{verdict}:checked):has(#c-{chapter}:checked) ~");
            let hidden = format!(r#"[data-in]:not([data-in~="{verdict}-{chapter}"])"#);
            writeln!(out, "{chosen} {hidden}, {chosen} * {hidden} {{ display: none; }}")?;
            if !self.0.contains(&choice) {
                writeln!(out, "{chosen} .no-match {{ display: block; }}")?;
            }
        }
        Ok(())
    }

    /// The controls act on the siblings that follow them.
    pub fn write_controls(&self, out: &mut dyn Write) -> io::Result<()> {
        let open = |name| {
            format!(
                r#"<div role="radiogroup" aria-label="{name}"><span class="kicker">{name}</span>"#
            )
        };
        let chip = |group: char, value: &str, class: &str, text: &str| {
            let checked = if value == "all" { r#" checked="checked""# } else { "" };
            format!(
                r#"<label class="chip{class}"><input type="radio" name="{group}" id="{group}-{value}"{checked}/>{text}</label>"#
            )
        };
        writeln!(out, r#"<nav class="filters" aria-label="Filters">{}"#, open("Verdict"))?;
        for choice in self.by_verdict() {
            let class = choice.0.map(|verdict| format!(" toned {verdict}")).unwrap_or_default();
            writeln!(out, "{}", chip('v', names(choice).0, &class, choice.0.map_or("All", label)))?;
        }
        writeln!(out, "</div>{}", open("Chapter"))?;
        for choice in self.by_chapter() {
            let text = choice.1.map_or("All".to_owned(), |chapter| chapter.to_string());
            writeln!(out, "{}", chip('c', &names(choice).1, "", &text))?;
        }
        writeln!(
            out,
            r#"</div></nav><p class="card no-match">No finding matches both filters.</p>"#
        )
    }
}
