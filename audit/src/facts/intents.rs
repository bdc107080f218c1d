// SPDX-License-Identifier: Apache-2.0

//! Which of the intents that the CDD names have a handler. One table serves every source.
//!
//! The evidence is a line for each intent, such as `handler HOME_SETTINGS yes`. It names no app.

use std::fmt;

use super::{Listing, Output, Parsed};
use crate::text::whole_lines;

/// Text, because a table of pointers would be relocated into the daemon's private memory.
const TABLE: &str = include_str!("intents/table.txt");

/// What every query starts with.
///
/// The query flags take disabled components, apps that are hidden or removed for the user, and
/// both kinds of direct-boot awareness, so that no answer depends on the user's state. The intent's
/// flags are `FLAG_IGNORE_EPHEMERAL` as Android 12 and as 14 number it. Without that, a web intent
/// wakes the resolver of instant apps.
const OPTIONS: &str = "--components --user 0 --query-flags 0xCA200 -f -2147483136";

/// One row of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Intent {
    /// What evidence and rules call it.
    pub name: &'static str,
    verb: &'static str,
    arguments: &'static str,
}

/// Every intent that a rule asks about.
pub fn all() -> impl Iterator<Item = Intent> {
    TABLE.lines().filter(|line| !line.starts_with('#')).filter_map(|line| {
        let (name, query) = line.split_once(' ')?;
        let (verb, arguments) = query.split_once(' ')?;
        Some(Intent { name, verb, arguments })
    })
}

impl Intent {
    /// Whether a service handles it, and not an activity.
    pub fn is_service(&self) -> bool {
        self.verb == "query-services"
    }

    /// Its action.
    pub fn action(&self) -> &'static str {
        self.argument("-a").unwrap_or_default()
    }

    /// The category that a filter must list.
    pub fn category(&self) -> Option<&'static str> {
        self.argument("-c")
    }

    /// Its data.
    pub fn uri(&self) -> Option<&'static str> {
        self.argument("-d")
    }

    /// The scheme of its data.
    pub fn scheme(&self) -> Option<&'static str> {
        Some(self.uri()?.split_once(':')?.0)
    }

    /// Its MIME type.
    pub fn media_type(&self) -> Option<&'static str> {
        self.argument("-t")
    }

    /// Whether a filter's MIME type takes it. Either side can hold a wildcard.
    pub fn has_type(&self, filter: &str) -> bool {
        let own = self.media_type().and_then(|own| own.split_once('/'));
        let agree = |one, other| one == other || one == "*" || other == "*";
        own.zip(filter.split_once('/')).is_some_and(|(a, b)| agree(a.0, b.0) && agree(a.1, b.1))
    }

    /// The arguments of `cmd package` that list its handlers. They only read.
    pub fn query(&self) -> Vec<&'static str> {
        std::iter::once(self.verb)
            .chain(OPTIONS.split(' '))
            .chain(self.arguments.split(' '))
            .collect()
    }

    /// Its line of evidence.
    pub fn line(&self, is_handled: bool) -> String {
        format!("handler {} {}\n", self.name, if is_handled { "yes" } else { "no" })
    }

    fn argument(&self, option: &str) -> Option<&'static str> {
        self.arguments.split(' ').skip_while(|word| *word != option).nth(1)
    }
}

impl fmt::Display for Intent {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.action())?;
        match (self.media_type(), self.scheme()) {
            (Some(media_type), _) => write!(formatter, " of {media_type}"),
            (None, Some(scheme)) => write!(formatter, " of {scheme}:"),
            (None, None) => Ok(()),
        }
    }
}

/// Puts each [`Intent::query`] to a device through `ask`, and returns the evidence. It stops at the
/// first reply that is no answer, so a device that lacks the command is asked once.
pub fn collect<E>(
    mut ask: impl FnMut(Vec<&'static str>) -> Result<String, E>,
) -> Result<String, E> {
    let mut evidence = String::new();
    for intent in all() {
        let Some(is_handled) = answer(&ask(intent.query())?) else { break };
        evidence += &intent.line(is_handled);
    }
    Ok(evidence)
}

/// Reads what `PackageManagerShellCommand` prints: a component a line, or that there is none.
fn answer(reply: &str) -> Option<bool> {
    match reply.lines().map(str::trim).find(|line| !line.is_empty())? {
        "No activities found" | "No services found" => Some(false),
        line => (line.contains('/') && !line.contains([' ', ':'])).then_some(true),
    }
}

/// What is known of each intent.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Handlers {
    /// Whether it has a handler, by [`Intent::name`].
    pub handled: Listing<bool>,
    /// False for an image: a maker's own partition, or /data, can bring more apps.
    pub sees_every_app: bool,
}

impl Handlers {
    /// What an image's apps handle. `gap` is why an intent that `handled` leaves out is unknown.
    pub fn of_image(handled: impl IntoIterator<Item = (Intent, bool)>, gap: &str) -> Self {
        let handled = handled.into_iter().map(|(intent, it)| (intent.name.to_owned(), it));
        Self { handled: Listing::partial(handled, gap), sees_every_app: false }
    }

    pub(super) fn parse(output: Output) -> Parsed<Self> {
        let answers = whole_lines(output.text).lines().filter_map(|line| {
            match line.trim().strip_prefix("handler ")?.split_once(' ')? {
                (name, "yes") => Some((name.to_owned(), true)),
                (name, "no") => Some((name.to_owned(), false)),
                _ => None,
            }
        });
        let handled = Listing::partial(answers, "the input does not show whether it has a handler");
        if handled.iter().next().is_none() {
            return Err("answers for no intent");
        }
        Ok(Self { handled, sees_every_app: true })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::facts::Lookup;
    use crate::testing::saved;

    fn intent(name: &str) -> Intent {
        all().find(|intent| intent.name == name).unwrap()
    }

    #[test]
    fn every_row_has_an_action_and_a_name_of_its_own() {
        assert_eq!(all().count(), TABLE.lines().filter(|line| !line.starts_with('#')).count());
        for row in all() {
            assert!(row.action().starts_with("android."), "{}", row.name);
            assert_eq!(intent(row.name), row);
        }
    }

    #[test]
    fn a_wildcard_counts_on_either_side() {
        let audio = intent("VIEW:audio");
        let types = ["audio/mpeg", "*/*", "video/*", "audio"];
        assert_eq!(types.map(|it| audio.has_type(it)), [true, true, false, false]);
        assert!(intent("GET_CONTENT").has_type("text/plain"));
        assert!(!intent("SETTINGS").has_type("*/*"));
    }

    #[test]
    fn the_evidence_keeps_the_answers_and_no_app() {
        let evidence = collect(|query| {
            let is_settings = query.contains(&"android.settings.SETTINGS");
            Ok::<_, ()>(match query[0] {
                _ if is_settings => "com.acme.settings/.Settings$Home\n".to_owned(),
                "query-services" => "No services found\n".to_owned(),
                _ => "No activities found\r\n".to_owned(),
            })
        })
        .unwrap();
        assert!(!evidence.contains("acme"));
        let handled = Handlers::parse(saved(&evidence)).unwrap().handled;
        assert_eq!(handled.iter().count(), all().count());
        assert_eq!(handled.get("SETTINGS"), Lookup::Present(&true));
        assert_eq!(handled.get("InputMethod"), Lookup::Present(&false));
    }

    #[test]
    fn a_reply_that_is_no_answer_ends_the_asking() {
        for reply in ["", "Unknown command: query-activities\n", "/system/bin/sh: cmd: not found\n"]
        {
            let mut calls = 0;
            let evidence = collect(|_| {
                calls += 1;
                Ok::<_, ()>(reply.to_owned())
            });
            assert_eq!((evidence.unwrap().as_str(), calls), ("", 1));
        }
    }
}
