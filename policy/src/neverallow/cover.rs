// SPDX-License-Identifier: Apache-2.0

//! Decides whether some neverallows forbid all that another does, however each is written.

use super::{Neverallow, Pairs};
use crate::bits::Bits;
use crate::{Budget, Result};

/// One access that a neverallow forbids and the others do not.
pub(crate) struct Gap {
    pub source: u32,
    pub target: u32,
    pub permission: u32,
}

/// `others` are of the same class as `wanted`.
pub(crate) fn gap(
    wanted: &Neverallow,
    others: &[Neverallow],
    budget: &Budget,
) -> Result<Option<Gap>> {
    let permissions = wanted.access.permissions;
    let mut helpers = Vec::new();
    for other in others.iter().filter(|other| other.access.permissions & permissions != 0) {
        budget.work(other.pairs.cost())?;
        let has_commands = match (&other.access.commands, &wanted.access.commands) {
            (None, _) => true,
            (Some(theirs), Some(ours)) => {
                budget.work(ours.cost())?;
                ours.is_subset(theirs)
            }
            (Some(_), None) => false,
        };
        if !has_commands || !other.pairs.sources.intersects(&wanted.pairs.sources) {
            continue;
        }
        // Most neverallows are there unchanged.
        if permissions & !other.access.permissions == 0 && is_within(&wanted.pairs, &other.pairs) {
            return Ok(None);
        }
        helpers.push(other);
    }
    budget.work(others.len())?;
    for source in wanted.pairs.sources.iter() {
        for permission in (0..u32::BITS).filter(|bit| permissions >> bit & 1 == 1) {
            budget.work(helpers.len() + wanted.pairs.cost())?;
            let mut forbidden = Bits::default();
            for Neverallow { pairs, access, .. } in &helpers {
                if access.permissions >> permission & 1 == 1 && pairs.sources.contains(source) {
                    budget.work(pairs.cost())?;
                    forbidden.add(&pairs.row(source));
                }
            }
            if let Some(target) = wanted.pairs.row(source).without(&forbidden).first() {
                return Ok(Some(Gap { source, target, permission }));
            }
        }
    }
    Ok(None)
}

fn is_within(inner: &Pairs, outer: &Pairs) -> bool {
    inner.sources.is_subset(&outer.sources)
        && match (&inner.targets, &outer.targets) {
            (Some(inner), Some(outer)) => inner.is_subset(outer),
            (inner, outer) => inner.is_none() && outer.is_none(),
        }
}
