// SPDX-License-Identifier: Apache-2.0

//! Resolves the names in CIL's rules against a policy, which need not come from the same files.

use std::collections::HashMap;
use std::rc::Rc;

use super::expression::{Evaluated, Fault, evaluate};
use super::syntax::{Item, exactly, items};
use super::{Module, Rule};
use crate::bits::Bits;
use crate::{Budget, Error, Policy, Result};

/// How deep attributes may be defined by other attributes.
const MAX_DEPTH: usize = 32;

/// checkpolicy names each `{ a -b }` so. The numbers mean something else in every build.
pub fn is_generated(attribute: &str) -> bool {
    attribute.starts_with("base_typeattr_")
}

/// A class and some of its permissions.
#[derive(Clone)]
pub(crate) struct Access {
    pub class: usize,
    pub permissions: u32,
    /// In an extended rule, the commands under its one permission.
    pub commands: Option<Rc<Bits>>,
}

pub(crate) struct Scope<'a, 'p> {
    pub policy: &'p Policy<'a>,
    pub budget: &'p Budget,
    modules: &'p [&'p Module<'a>],
    /// Whether a name that nothing declares is a fault. Otherwise it stands for nothing, as in CTS.
    is_strict: bool,
    attribute_ids: HashMap<&'a str, u32>,
    attributes: Vec<Attribute<'a>>,
    access_ids: HashMap<&'a str, u32>,
    accesses: Vec<Option<Access>>,
    depth: usize,
}

#[derive(Default)]
struct Attribute<'a> {
    definitions: Vec<Item<'a>>,
    members: Option<Rc<Bits>>,
    is_expanded: Option<bool>,
}

impl<'a, 'p> Scope<'a, 'p> {
    /// An attribute that the policy has is the policy's. The modules define the others.
    pub fn new(
        policy: &'p Policy<'a>,
        modules: &'p [&'p Module<'a>],
        is_strict: bool,
        budget: &'p Budget,
    ) -> Result<Self> {
        let mut scope = Self {
            policy,
            budget,
            modules,
            is_strict,
            attribute_ids: HashMap::new(),
            attributes: Vec::new(),
            access_ids: HashMap::new(),
            accesses: Vec::new(),
            depth: 0,
        };
        for name in modules.iter().flat_map(|module| &module.attributes) {
            if !scope.attribute_ids.contains_key(name) {
                scope.attribute_ids.insert(name, scope.attributes.len() as u32);
                scope.attributes.push(Attribute::default());
                crate::limits::check_symbols(scope.attributes.len())?;
            }
        }
        for module in modules {
            for (name, definition) in &module.definitions {
                match scope.attribute_ids.get(name) {
                    Some(id) => scope.attributes[*id as usize].definitions.push(*definition),
                    None if is_strict => return Err(scope.error(name, Fault::Undeclared(name))),
                    None => {}
                }
            }
            for (name, is_expanded) in &module.expansions {
                if let Some(id) = scope.attribute_ids.get(name) {
                    // Where two statements disagree, the compiler keeps the attribute.
                    *scope.attributes[*id as usize].is_expanded.get_or_insert(true) &= is_expanded;
                }
            }
        }
        Ok(scope)
    }

    /// The types that a name stands for.
    pub fn types(&mut self, name: &'a str) -> Result<Rc<Bits>> {
        self.members(name).map_err(|fault| self.error(name, fault))
    }

    fn members(&mut self, name: &'a str) -> Evaluated<'a, Rc<Bits>> {
        let policy = self.policy;
        let is_local = is_generated(name) && self.attribute_ids.contains_key(name);
        if let Some(members) = policy.find(name).filter(|_| !is_local) {
            return Ok(Rc::clone(members));
        }
        let Some(id) = self.attribute_ids.get(name).map(|id| *id as usize) else {
            return if self.is_strict { Err(Fault::Undeclared(name)) } else { Ok(Rc::default()) };
        };
        if let Some(members) = &self.attributes[id].members {
            return Ok(Rc::clone(members));
        }
        if self.depth == MAX_DEPTH {
            return Err(Fault::Circular(name));
        }
        self.depth += 1;
        let (mut members, budget) = (Bits::default(), self.budget);
        for definition in self.attributes[id].definitions.clone() {
            members.add(&evaluate(definition, &policy.types, budget, &mut |name, set| {
                set.add(&*self.members(name)?);
                Ok(budget.work(set.cost())?)
            })?);
        }
        self.depth -= 1;
        budget.keep(members.cost())?;
        Ok(Rc::clone(self.attributes[id].members.insert(Rc::new(members))))
    }

    /// What a rule is about; `None` if the policy has no such class or permission.
    pub fn access(&mut self, rule: &Rule<'a>) -> Result<Option<Access>> {
        // Macros make the same few lists of permissions recur thousands of times.
        if let Some(id) = self.access_ids.get(rule.access) {
            return Ok(self.accesses[*id as usize].clone());
        }
        let access = match self.parse_access(rule.access) {
            Ok(access) => Some(access),
            Err(Fault::Undeclared(_)) if !self.is_strict => None,
            Err(fault) => return Err(self.error(rule.access, fault)),
        };
        self.access_ids.insert(rule.access, self.accesses.len() as u32);
        self.accesses.push(access.clone());
        Ok(access)
    }

    fn parse_access(&self, text: &'a str) -> Evaluated<'a, Access> {
        let class = |name| {
            let id = *self.policy.class_ids.get(name).ok_or(Fault::Undeclared(name))? as usize;
            Ok::<_, Fault>((id, &self.policy.classes[id]))
        };
        if let Some([Item::Word(permission), Item::Word(name), commands]) = exactly(items(text)) {
            let (id, class) = class(name)?;
            let bit = class.bit(permission).ok_or(Fault::Undeclared(permission))?;
            let all = Bits::range(0, u16::MAX.into());
            let commands = evaluate(commands, &all, self.budget, &mut |word, set| {
                set.insert(command(word).ok_or(Fault::Malformed)?.into());
                Ok(())
            })?;
            self.budget.keep(commands.cost())?;
            return Ok(Access {
                class: id,
                permissions: 1 << bit,
                commands: Some(Rc::new(commands)),
            });
        }
        let Some([Item::Word(name), permissions]) = exactly(items(text)) else {
            return Err(Fault::Malformed);
        };
        let (id, class) = class(name)?;
        let all = Bits::range(0, 31).without(&Bits::range(class.permissions.len() as u32, 31));
        let permissions = evaluate(permissions, &all, self.budget, &mut |word, set| {
            match class.bit(word) {
                Some(bit) => set.insert(bit),
                None if self.is_strict => return Err(Fault::Undeclared(word)),
                None => {}
            }
            Ok(())
        })?;
        let permissions = permissions.iter().fold(0, |mask, bit| mask | 1 << bit);
        Ok(Access { class: id, permissions, commands: None })
    }

    /// Whether a name is, or was generated from, an attribute that the compiler leaves out of the
    /// binary policy.
    pub fn needs_expanded_attribute(&self, name: &str) -> Result<bool> {
        let find = |name: &str| Some(&self.attributes[*self.attribute_ids.get(name)? as usize]);
        let is_expanded = |name: &str| find(name).is_some_and(|it| it.is_expanded == Some(true));
        let Some(generated) = find(name).filter(|_| is_generated(name)) else {
            return Ok(is_expanded(name));
        };
        for Item::Word(text) | Item::List(text) in &generated.definitions {
            self.budget.work(16 * (1 + text.len()))?;
            if text.split(['(', ')', ' ', '\t', '\r', '\n']).any(is_expanded) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `part` is a piece of the statement at fault.
    pub(super) fn error(&self, part: &str, fault: Fault) -> Error {
        let (part, fault) = match fault {
            Fault::Other(error) => return error,
            Fault::Malformed => (part, "the statement is malformed".into()),
            Fault::Undeclared(name) => (name, format!("no file declares `{name:.100}`")),
            Fault::Circular(name) => {
                (name, format!("`{name:.100}` is defined by itself, or too deeply"))
            }
        };
        let place = self.modules.iter().find_map(|module| module.place(part));
        Error::Cil { place: place.unwrap_or_default(), fault }
    }
}

/// A number as C writes it.
fn command(word: &str) -> Option<u16> {
    let (digits, radix) = match word.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&word[2..], 16),
        [b'0', ..] => (word, 8),
        _ => (word, 10),
    };
    u16::from_str_radix(digits, radix).ok()
}
