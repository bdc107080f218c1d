// SPDX-License-Identifier: Apache-2.0

//! Joins CIL files into one policy, as `secilc --multiple-decls` does.

use std::collections::HashMap;
use std::rc::Rc;

use super::expression::Fault;
use super::scope::{Scope, is_generated};
use super::syntax::Item;
use super::{Module, words};
use crate::bits::Bits;
use crate::policy::{Allow, Class, Extended};
use crate::{Budget, Policy, Result};

/// What the files allow together. A name that none of them declares is an error.
pub fn link<'a>(modules: &[&Module<'a>], budget: &Budget) -> Result<Policy<'a>> {
    let mut policy = Policy::default();
    add_classes(&mut policy, modules)?;
    add_types(&mut policy, modules)?;
    add_attributes(&mut policy, modules, true, budget)?;

    let mut allows = vec![Vec::new(); policy.classes.len()];
    let mut extended = Vec::new();
    let mut scope = Scope::new(&policy, modules, true, budget)?;
    for rule in modules.iter().flat_map(|module| &module.allows) {
        let Some(access) = scope.access(rule)? else { continue };
        let symbol = |name| {
            let id = policy.symbol_ids.get(name).copied();
            id.ok_or_else(|| scope.error(name, Fault::Undeclared(name)))
        };
        let allow = Allow {
            source: symbol(rule.source)?,
            target: if rule.target == "self" { None } else { Some(symbol(rule.target)?) },
            permissions: access.permissions,
            statement: rule.source,
        };
        match access.commands {
            Some(commands) => extended.push((access.class, Extended { rule: allow, commands })),
            None => allows[access.class].push(allow),
        }
    }
    for (class, rule) in extended {
        policy.classes[class].extended.push(rule);
    }
    policy.set_allows(allows, budget)?;
    Ok(policy)
}

/// Gives a binary policy back the attributes that the compiler left out of it.
pub(crate) fn adopt_attributes<'a>(
    policy: &mut Policy<'a>,
    modules: &[&Module<'a>],
    budget: &Budget,
) -> Result<()> {
    add_attributes(policy, modules, false, budget)
}

fn add_attributes<'a>(
    policy: &mut Policy<'a>,
    modules: &[&Module<'a>],
    is_source: bool,
    budget: &Budget,
) -> Result<()> {
    let mut scope = Scope::new(policy, modules, is_source, budget)?;
    let mut found = Vec::new();
    for name in modules.iter().flat_map(|module| &module.attributes) {
        if is_source || !is_generated(name) {
            found.push((*name, scope.types(name)?));
        }
    }
    for (name, members) in found {
        if !policy.symbol_ids.contains_key(name) {
            policy.add_symbol(name, members)?;
        }
    }
    Ok(())
}

fn add_types<'a>(policy: &mut Policy<'a>, modules: &[&Module<'a>]) -> Result<()> {
    for name in modules.iter().flat_map(|module| &module.types) {
        if !policy.symbol_ids.contains_key(name) {
            let id = policy.symbols.len() as u32;
            policy.types.insert(id);
            policy.add_symbol(name, Rc::new(Bits::one(id)))?;
        }
    }
    for module in modules {
        for (alias, actual) in &module.aliases {
            let id = named(&policy.symbol_ids, module, *actual)?;
            policy.symbol_ids.insert(alias, id);
        }
    }
    Ok(())
}

fn add_classes<'a>(policy: &mut Policy<'a>, modules: &[&Module<'a>]) -> Result<()> {
    let commons: Vec<_> = modules.iter().flat_map(|module| &module.commons).collect();
    let common_ids = commons.iter().map(|(name, _)| *name).zip(0..).collect();
    for module in modules {
        for (name, permissions) in &module.classes {
            policy.class_ids.insert(name, policy.classes.len() as u32);
            let mut class = Class { name, ..Class::default() };
            add_permissions(&mut class, module, *permissions)?;
            policy.classes.push(class);
            crate::limits::check_symbols(policy.classes.len())?;
        }
    }
    for module in modules {
        for (name, common) in &module.class_commons {
            let class = named(&policy.class_ids, module, Item::Word(name))?;
            let (_, permissions) = commons[named(&common_ids, module, *common)? as usize];
            add_permissions(&mut policy.classes[class as usize], module, *permissions)?;
        }
    }
    Ok(())
}

fn add_permissions<'a>(class: &mut Class<'a>, module: &Module, names: Item<'a>) -> Result<()> {
    const MAX_PERMISSIONS: usize = u32::BITS as usize;
    /// A common's list is read again for each class that has it.
    const MAX_LIST_BYTES: usize = 4096;
    let (Item::Word(text) | Item::List(text)) = names;
    class.permissions.extend(words(names).take(MAX_PERMISSIONS + 1));
    if class.permissions.len() > MAX_PERMISSIONS || text.len() > MAX_LIST_BYTES {
        return Err(module.error(class.name, "the class has too many permissions".into()));
    }
    Ok(())
}

fn named(ids: &HashMap<&str, u32>, module: &Module, name: Item) -> Result<u32> {
    let (Item::Word(name) | Item::List(name)) = name;
    ids.get(name)
        .copied()
        .ok_or_else(|| module.error(name, format!("no file declares `{name:.100}`")))
}
