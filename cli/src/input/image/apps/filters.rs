// SPDX-License-Identifier: Apache-2.0

//! Matches an app's intent filters against the table, as `IntentFilter.match` does.
//!
//! A disabled component counts: code or the system's configuration can enable it.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use conformance_audit::facts::intents::{self, Intent};

use super::binary_xml::RESOURCE;
use crate::input::xml::Element;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    /// It hangs on a resource, or on a pattern for the data.
    Maybe,
    Sure,
}

static INTENTS: LazyLock<Vec<(&str, Intent)>> =
    LazyLock::new(|| intents::all().map(|intent| (intent.action(), intent)).collect());

/// The intents that some component of the app takes, by name.
pub fn handled(manifest: &Element) -> BTreeMap<&'static str, Match> {
    let mut found = BTreeMap::new();
    for component in manifest.all("application").flat_map(|it| &it.children) {
        let is_service = match component.name.as_str() {
            "activity" | "activity-alias" => false,
            "service" => true,
            _ => continue,
        };
        for filter in component.all("intent-filter") {
            for action in values(filter, "action", "name") {
                let asked = INTENTS.iter().filter(|(it, _)| *it == action).map(|(_, it)| it);
                for intent in asked.filter(|intent| intent.is_service() == is_service) {
                    if let Some(new) = matches(filter, intent) {
                        let best = found.entry(intent.name).or_insert(new);
                        *best = new.max(*best);
                    }
                }
            }
        }
    }
    found
}

fn values<'a>(filter: &'a Element, tag: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    filter.all(tag).filter_map(move |element| element.attribute(key))
}

fn matches(filter: &Element, intent: &Intent) -> Option<Match> {
    let lists = |category| values(filter, "category", "name").any(|it| it == category);
    if !intent.category().is_none_or(lists) {
        return None;
    }
    let [types, schemes, hosts] =
        ["mimeType", "scheme", "host"].map(|key| Vec::from_iter(values(filter, "data", key)));
    if types.contains(&RESOURCE) || schemes.contains(&RESOURCE) {
        return Some(Match::Maybe);
    }
    let takes_type = match intent.media_type() {
        Some(_) => types.iter().any(|it| intent.has_type(it)),
        None => types.is_empty(),
    };
    if schemes.is_empty() {
        // A filter of types alone takes data that has a type.
        let takes_data = intent.scheme().is_none() || intent.media_type().is_some();
        return (takes_type && takes_data).then_some(Match::Sure);
    }
    if !takes_type || !schemes.contains(&intent.scheme().unwrap_or("")) {
        return None;
    }
    let host = intent.uri().and_then(|uri| uri.split_once("://")?.1.split('/').next());
    let mut keys = filter.all("data").flat_map(|data| &data.attributes).map(|(key, _)| key);
    // A path counts only beside a host.
    let is_narrow =
        keys.any(|key| key.starts_with("ssp") || key.starts_with("path") && !hosts.is_empty());
    if hosts.is_empty() || hosts.iter().any(|it| *it == "*" || Some(*it) == host) {
        return Some(if is_narrow { Match::Maybe } else { Match::Sure });
    }
    hosts.contains(&RESOURCE).then_some(Match::Maybe)
}
