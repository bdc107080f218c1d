// SPDX-License-Identifier: Apache-2.0

//! Finds the allow rules that break a neverallow, with libsepol's meaning (src/assertion.c).

mod cover;
mod words;

use std::collections::HashSet;
use std::rc::Rc;

pub(crate) use self::cover::{Gap, gap};
pub(crate) use self::words::{describe_gap, describe_overlap};
use crate::bits::Bits;
use crate::cil::{Access, Module, Rule, Scope};
use crate::policy::{Allow, Extended};
use crate::{Budget, Policy, Result};

/// Holds a policy against every neverallow of some files. Returns a sentence for each pair of a
/// neverallow and a rule that breaks it.
pub fn breaches<'a>(
    policy: &Policy<'a>,
    modules: &[&Module<'a>],
    budget: &Budget,
) -> Result<Vec<String>> {
    let mut scope = Scope::new(policy, modules, false, budget)?;
    let mut found = Vec::new();
    for rule in modules.iter().flat_map(|module| &module.neverallows) {
        let Some(neverallow) = Neverallow::resolve(rule, &mut scope)? else { continue };
        for overlap in one_per_rule(neverallow.overlaps(policy, budget)?) {
            let sentence = describe_overlap(&overlap, &neverallow, policy, modules, budget)?;
            budget.keep(sentence.len() / size_of::<u64>())?;
            found.push(sentence);
        }
    }
    Ok(found)
}

/// A neverallow, in the terms of one policy.
pub(crate) struct Neverallow<'a> {
    pub rule: Rule<'a>,
    pub pairs: Pairs,
    pub access: Access,
}

/// Pairs of a source and a target type.
#[derive(Clone)]
pub(crate) struct Pairs {
    pub sources: Rc<Bits>,
    /// `None` pairs each source with itself.
    pub targets: Option<Rc<Bits>>,
}

/// What one rule allows of what a neverallow forbids. It is never empty.
pub(crate) struct Overlap<'a> {
    pub rule: Allow<'a>,
    pub pairs: Pairs,
    pub permissions: u32,
    /// The forbidden commands, if the rule is an extended one.
    pub commands: Option<Rc<Bits>>,
}

impl Pairs {
    fn of(rule: &Allow, policy: &Policy) -> Self {
        let members = |symbol| Rc::clone(policy.members(symbol));
        Self { sources: members(rule.source), targets: rule.target.map(members) }
    }

    pub fn contains(&self, source: u32, target: u32) -> bool {
        self.sources.contains(source)
            && self.targets.as_ref().map_or(source == target, |targets| targets.contains(target))
    }

    /// The targets of one of its sources.
    pub fn row(&self, source: u32) -> Rc<Bits> {
        self.targets.clone().unwrap_or_else(|| Rc::new(Bits::one(source)))
    }

    pub fn one(source: u32, targets: Bits) -> Self {
        Self { sources: Rc::new(Bits::one(source)), targets: Some(Rc::new(targets)) }
    }

    fn and(&self, other: &Self) -> Option<Self> {
        let sources = self.sources.and(&other.sources);
        let (sources, targets) = match (&self.targets, &other.targets) {
            (Some(these), Some(those)) => (sources, Some(Rc::new(these.and(those)))),
            (Some(targets), None) | (None, Some(targets)) => (sources.and(targets), None),
            (None, None) => (sources, None),
        };
        let is_empty = sources.is_empty() || targets.as_ref().is_some_and(|it| it.is_empty());
        (!is_empty).then(|| Self { sources: Rc::new(sources), targets })
    }

    fn cost(&self) -> usize {
        self.sources.cost() + self.targets.as_ref().map_or(0, |targets| targets.cost())
    }
}

impl<'a> Neverallow<'a> {
    /// Returns `None` if the policy lacks its class, so that it forbids nothing.
    pub fn resolve(rule: &Rule<'a>, scope: &mut Scope<'a, '_>) -> Result<Option<Self>> {
        let Some(access) = scope.access(rule)? else { return Ok(None) };
        let targets = if rule.target == "self" { None } else { Some(scope.types(rule.target)?) };
        let pairs = Pairs { sources: scope.types(rule.source)?, targets };
        Ok(Some(Self { rule: *rule, pairs, access }))
    }

    /// All that the policy allows against it. One rule can have several overlaps.
    pub fn overlaps<'p>(&self, policy: &Policy<'p>, budget: &Budget) -> Result<Vec<Overlap<'p>>> {
        let granted = self.granted(policy, budget)?;
        match &self.access.commands {
            Some(commands) => self.unfiltered(&granted, commands, policy, budget),
            None => Ok(granted),
        }
    }

    fn granted<'p>(&self, policy: &Policy<'p>, budget: &Budget) -> Result<Vec<Overlap<'p>>> {
        let Pairs { sources, targets } = &self.pairs;
        let targets = targets.as_ref().unwrap_or(sources);
        let groups = &policy.classes[self.access.class].groups;
        let mut found = Found::new(budget);
        budget.work(groups.len())?;
        for group in groups.iter().filter(|it| it.permissions & self.access.permissions != 0) {
            budget.work(group.sources.cost() + group.targets.cost().min(targets.cost()))?;
            if !group.sources.intersects(sources) || !group.targets.intersects(targets) {
                continue;
            }
            let mut steps = group.allows.len();
            for rule in &group.allows {
                let permissions = rule.permissions & self.access.permissions;
                if permissions == 0 {
                    continue;
                }
                let allowed = policy.members(rule.target.unwrap_or(rule.source));
                steps += allowed.cost();
                if allowed.intersects(targets) {
                    steps += self.pairs.cost();
                    if let Some(pairs) = self.pairs.and(&Pairs::of(rule, policy)) {
                        found.push(Overlap { rule: *rule, pairs, permissions, commands: None })?;
                    }
                }
            }
            budget.work(steps)?;
        }
        Ok(found.overlaps)
    }

    /// A permission grants every command, unless extended rules for the same pair of types list
    /// some. Then it grants those.
    fn unfiltered<'p>(
        &self,
        granted: &[Overlap<'p>],
        forbidden: &Bits,
        policy: &Policy<'p>,
        budget: &Budget,
    ) -> Result<Vec<Overlap<'p>>> {
        let mut sources = Bits::default();
        granted.iter().for_each(|overlap| sources.add(&overlap.pairs.sources));
        let mut filters = Vec::new();
        for Extended { rule, commands } in &policy.classes[self.access.class].extended {
            budget.work(forbidden.cost().min(commands.cost()) + sources.cost())?;
            let pairs = Pairs::of(rule, policy);
            if rule.permissions == self.access.permissions && pairs.sources.intersects(&sources) {
                let listed = commands.intersects(forbidden).then_some(commands);
                filters.push((rule, pairs, listed));
            }
        }
        let mut found = Found::new(budget);
        for source in sources.iter() {
            budget.work(granted.len() + filters.len())?;
            let grants = || granted.iter().filter(|it| it.pairs.sources.contains(source));
            let (mut targets, mut filtered) = (Bits::default(), Bits::default());
            for grant in grants() {
                targets.add(&grant.pairs.row(source));
                budget.work(grant.pairs.cost())?;
            }
            let mut breach = |rule: &Allow<'p>, targets: Bits, commands: Option<&Rc<Bits>>| {
                if targets.is_empty() {
                    return Ok(());
                }
                let commands = commands.map(|listed| Rc::new(listed.and(forbidden)));
                let (pairs, permissions) = (Pairs::one(source, targets), self.access.permissions);
                found.push(Overlap { rule: *rule, pairs, permissions, commands })
            };
            for (rule, pairs, listed) in filters.iter().filter(|it| it.1.sources.contains(source)) {
                budget.work(pairs.cost())?;
                filtered.add(&pairs.row(source));
                if listed.is_some() {
                    breach(rule, targets.and(&pairs.row(source)), *listed)?;
                }
            }
            if !targets.is_subset(&filtered) {
                for grant in grants() {
                    breach(&grant.rule, grant.pairs.row(source).without(&filtered), None)?;
                }
            }
        }
        Ok(found.overlaps)
    }
}

/// A list of overlaps that stays within the budget.
struct Found<'a, 'b> {
    overlaps: Vec<Overlap<'a>>,
    words: usize,
    budget: &'b Budget,
}

impl<'a, 'b> Found<'a, 'b> {
    fn new(budget: &'b Budget) -> Self {
        Self { overlaps: Vec::new(), words: 0, budget }
    }

    fn push(&mut self, overlap: Overlap<'a>) -> Result<()> {
        /// What allocating its sets takes.
        const STEPS: usize = 200;
        let commands = overlap.commands.as_ref().map_or(0, |commands| commands.cost());
        self.words += size_of::<Overlap>() / size_of::<u64>() + overlap.pairs.cost() + commands;
        self.overlaps.push(overlap);
        self.budget.work(STEPS + commands)?;
        self.budget.hold(self.words)
    }
}

impl Overlap<'_> {
    /// Tells its rule from the others of the same class and policy.
    pub fn rule_id(&self) -> [usize; 2] {
        let Allow { source, target, statement, .. } = self.rule;
        if statement.is_empty() {
            let types = (source as usize) << 16 | target.unwrap_or(source) as usize;
            [types, usize::from(self.commands.is_some())]
        } else {
            [statement.as_ptr().addr(), usize::MAX]
        }
    }
}

/// Keeps the first overlap of each rule.
fn one_per_rule(mut overlaps: Vec<Overlap>) -> Vec<Overlap> {
    let mut seen = HashSet::new();
    overlaps.retain(|overlap| seen.insert(overlap.rule_id()));
    overlaps
}
