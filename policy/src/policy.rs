// SPDX-License-Identifier: Apache-2.0

//! What a policy allows, whichever form it was read from.

use std::collections::HashMap;
use std::rc::Rc;

use crate::bits::Bits;
use crate::limits::check_symbols;
use crate::{Budget, Result};

/// The types, classes and allow rules of a policy.
#[derive(Default)]
pub struct Policy<'a> {
    /// Types and attributes. A type's number is its place here.
    pub(crate) symbols: Vec<Symbol<'a>>,
    /// The place of each symbol, by its name and by its aliases.
    pub(crate) symbol_ids: HashMap<&'a str, u32>,
    /// The symbols that are types.
    pub(crate) types: Bits,
    pub(crate) classes: Vec<Class<'a>>,
    pub(crate) class_ids: HashMap<&'a str, u32>,
}

#[derive(Clone, Default)]
pub(crate) struct Symbol<'a> {
    pub name: &'a str,
    /// The types that it stands for.
    pub members: Rc<Bits>,
}

#[derive(Default)]
pub(crate) struct Class<'a> {
    pub name: &'a str,
    /// By bit.
    pub permissions: Vec<&'a str>,
    pub groups: Vec<Group<'a>>,
    pub extended: Vec<Extended<'a>>,
}

/// An allow rule. In an extended rule, `permissions` is the one that it narrows.
#[derive(Clone, Copy)]
pub(crate) struct Allow<'a> {
    pub source: u32,
    /// `None` stands for `self`.
    pub target: Option<u32>,
    pub permissions: u32,
    /// Its text, inside a CIL file. Empty in a binary policy.
    pub statement: &'a str,
}

/// The rules of one class and source. The sums let a check pass over most groups unopened.
pub(crate) struct Group<'a> {
    pub sources: Rc<Bits>,
    pub targets: Bits,
    pub permissions: u32,
    pub allows: Vec<Allow<'a>>,
}

/// An `allowxperm` rule: the ioctl commands or netlink messages that a permission is narrowed to.
pub(crate) struct Extended<'a> {
    pub rule: Allow<'a>,
    pub commands: Rc<Bits>,
}

impl Class<'_> {
    pub fn bit(&self, permission: &str) -> Option<u32> {
        self.permissions.iter().position(|name| *name == permission).map(|bit| bit as u32)
    }
}

impl<'a> Policy<'a> {
    pub(crate) fn members(&self, symbol: u32) -> &Rc<Bits> {
        &self.symbols[symbol as usize].members
    }

    pub(crate) fn name(&self, symbol: u32) -> &'a str {
        self.symbols[symbol as usize].name
    }

    pub(crate) fn find(&self, name: &str) -> Option<&Rc<Bits>> {
        Some(self.members(*self.symbol_ids.get(name)?))
    }

    pub(crate) fn add_symbol(&mut self, name: &'a str, members: Rc<Bits>) -> Result<()> {
        self.symbol_ids.insert(name, self.symbols.len() as u32);
        self.symbols.push(Symbol { name, members });
        check_symbols(self.symbols.len())
    }

    /// Files the allow rules of each class, once every symbol has its members.
    pub(crate) fn set_allows(
        &mut self,
        by_class: Vec<Vec<Allow<'a>>>,
        budget: &Budget,
    ) -> Result<()> {
        let mut group_of = vec![usize::MAX; self.symbols.len()];
        for (class, allows) in by_class.into_iter().enumerate() {
            let mut groups: Vec<Group> = Vec::new();
            for allow in allows {
                let place = &mut group_of[allow.source as usize];
                if groups.get(*place).is_none_or(|group| group.allows[0].source != allow.source) {
                    *place = groups.len();
                    let sources = Rc::clone(self.members(allow.source));
                    groups.push(Group {
                        sources,
                        targets: Bits::default(),
                        permissions: 0,
                        allows: Vec::new(),
                    });
                }
                let group = &mut groups[*place];
                let before = group.targets.cost();
                group.targets.add(self.members(allow.target.unwrap_or(allow.source)));
                budget.keep(group.targets.cost() - before)?;
                budget.work(before)?;
                group.permissions |= allow.permissions;
                group.allows.push(allow);
            }
            self.classes[class].groups = groups;
        }
        Ok(())
    }
}
