// SPDX-License-Identifier: Apache-2.0

//! Says what breaks a neverallow, in the notation of `.te` files.

use super::{Gap, Neverallow, Overlap};
use crate::cil::Module;
use crate::{Budget, Policy, Result};

const MAX_LISTED: usize = 6;
/// Finding a line number scans a file, at about this speed.
const BYTES_PER_STEP: usize = 16;

pub(crate) fn describe_overlap(
    overlap: &Overlap,
    neverallow: &Neverallow,
    policy: &Policy,
    modules: &[&Module],
    budget: &Budget,
) -> Result<String> {
    budget.work(modules.iter().map(|module| module.text.len()).sum::<usize>() / BYTES_PER_STEP)?;
    let Overlap { rule, pairs, permissions, commands } = overlap;
    let class = &policy.classes[neverallow.access.class];
    let names = class.permissions.iter().zip(0..).filter(|(_, bit)| permissions >> bit & 1 == 1);
    let permissions = list(&mut names.map(|(name, _)| format!("{name:.100}")));
    let (source, target) =
        (policy.name(rule.source), rule.target.map_or("self", |it| policy.name(it)));
    let access = format!("{source:.100} {target:.100}:{:.100} {permissions}", class.name);
    let mut sentence = match commands {
        Some(commands) => {
            format!(
                "`allowxperm {access} {}`",
                list(&mut commands.iter().map(|it| format!("{it:#x}")))
            )
        }
        None => format!("`allow {access}`"),
    };

    let mut details = Vec::new();
    if !rule.statement.is_empty() {
        details.extend(modules.iter().find_map(|module| module.place(rule.statement)));
    }
    let has_attribute =
        [Some(rule.source), rule.target].iter().flatten().any(|it| !policy.types.contains(*it));
    if has_attribute
        && let Some(source) = pairs.sources.first()
        && let Some(target) = pairs.row(source).first()
    {
        details.push(format!("for {:.100} on {:.100}", policy.name(source), policy.name(target)));
    }
    if commands.is_none() && neverallow.access.commands.is_some() {
        details.push("with no allowxperm".into());
    }
    if !details.is_empty() {
        sentence = format!("{sentence} ({})", details.join(", "));
    }
    Ok(format!("{sentence} breaks {}", name(neverallow, modules)))
}

pub(crate) fn describe_gap(
    gap: &Gap,
    neverallow: &Neverallow,
    policy: &Policy,
    modules: &[&Module],
) -> String {
    let class = &policy.classes[neverallow.access.class];
    format!(
        "{} no longer holds for `{:.100} {:.100}:{:.100} {:.100}`",
        name(neverallow, modules),
        policy.name(gap.source),
        policy.name(gap.target),
        class.name,
        class.permissions[gap.permission as usize]
    )
}

fn name(neverallow: &Neverallow, modules: &[&Module]) -> String {
    let keyword =
        if neverallow.access.commands.is_some() { "neverallowxperm" } else { "neverallow" };
    let part = neverallow.rule.source;
    let place = modules.iter().find_map(|it| it.place(part)).unwrap_or_default();
    match modules.iter().find_map(|it| it.origin(part)) {
        Some(origin) => format!("the {keyword} at {place} ({origin})"),
        None => format!("the {keyword} at {place}"),
    }
}

fn list(words: &mut dyn Iterator<Item = String>) -> String {
    let mut words: Vec<String> = words.take(MAX_LISTED + 1).collect();
    if let Some(surplus) = words.get_mut(MAX_LISTED) {
        *surplus = "...".into();
    }
    if words.len() == 1 { words.concat() } else { format!("{{ {} }}", words.join(" ")) }
}
