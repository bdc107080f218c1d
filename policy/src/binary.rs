// SPDX-License-Identifier: Apache-2.0

//! Reads a binary policy, in the kernel's format (security/selinux/ss/policydb.c and avtab.c).

mod reader;
mod skip;

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use self::reader::{DAMAGED, Reader};
use crate::bits::Bits;
use crate::limits::check_size;
use crate::policy::{Allow, Class, Extended, Policy, Symbol};
use crate::{Budget, Error, Result};

const MAGIC: u32 = 0xf97c_ff8c;
const TARGET: &[u8] = b"SE Linux";
/// Android 4.3 had version 26. A version after 35 may have moved things.
const VERSIONS: RangeInclusive<u32> = 24..=35;
const VERSION_NEVERAUDIT: u32 = 35;

const TYPE_IS_PRIMARY: u32 = 1;
const TYPE_IS_ATTRIBUTE: u32 = 2;

const RULE_ALLOWS: u32 = 0x1;
const RULE_ALLOWS_EXTENDED: u32 = 0x100;
const RULE_IS_EXTENDED: u32 = 0x700;
const EXTENDED_IOCTL_FUNCTIONS: u8 = 1;
const EXTENDED_IOCTL_DRIVERS: u8 = 2;
const EXTENDED_NETLINK_MESSAGES: u8 = 3;

/// The names of the permissive types. This reads only the start of the policy.
pub fn permissive_types(policy: &[u8]) -> Result<Vec<&str>> {
    let mut reader = Reader { rest: policy, version: 0 };
    let header = header(&mut reader)?;
    classes(&mut reader)?;
    skip::roles(&mut reader)?;
    let mut names = Vec::new();
    for _ in 0..reader.table()?.1 {
        let [length, value, properties, _bounds] = reader.words()?;
        let name = reader.name(length)?;
        if properties & TYPE_IS_PRIMARY != 0 && header.permissive.contains(value) {
            names.push(name);
        }
    }
    if names.len() == header.permissive.iter().count() { Ok(names) } else { Err(DAMAGED) }
}

/// Reads what a policy allows. A rule that depends on a boolean counts whatever its state.
pub fn read<'a>(policy: &'a [u8], budget: &Budget) -> Result<Policy<'a>> {
    check_size(policy.len())?;
    let mut reader = Reader { rest: policy, version: 0 };
    let header = header(&mut reader)?;
    let mut policy = Policy { classes: classes(&mut reader)?, ..Policy::default() };
    policy.class_ids = policy.classes.iter().map(|class| class.name).zip(0..).collect();
    skip::roles(&mut reader)?;
    types(&mut reader, &mut policy)?;
    skip::tables_after_types(&mut reader)?;

    let mut allows = vec![Vec::new(); policy.classes.len()];
    let mut rule = |reader: &mut Reader| rule(reader, &mut policy, &mut allows, budget);
    reader.list(&mut rule)?;
    reader.list(&mut |reader| {
        let [_state] = reader.words()?;
        reader.list(&mut |reader| reader.words().map(|[_operator, _boolean]| ()))?;
        reader.list(&mut rule)?;
        reader.list(&mut rule)
    })?;
    skip::transitions_and_labels(&mut reader, header.context_tables)?;
    members(&mut reader, &mut policy, budget)?;
    policy.set_allows(allows, budget)?;
    Ok(policy)
}

struct Header {
    /// By value, which counts from 1.
    permissive: Bits,
    context_tables: u32,
}

fn header(reader: &mut Reader) -> Result<Header> {
    let is_policy = reader.words() == Ok([MAGIC, TARGET.len() as u32])
        && reader.bytes(TARGET.len() as u32) == Ok(TARGET);
    if !is_policy {
        return Err(Error::Binary("is not in SELinux's format"));
    }
    let [version, _flags, _symbol_tables, context_tables] = reader.words()?;
    if !VERSIONS.contains(&version) {
        return Err(Error::Binary("has an unknown policy version"));
    }
    reader.version = version;
    let _capabilities = reader.nodes()?;
    let permissive = reader.bitmap()?;
    if version >= VERSION_NEVERAUDIT {
        reader.nodes()?;
    }
    Ok(Header { permissive, context_tables })
}

/// The entry for a value, which counts from 1.
fn entry<T>(table: &mut [T], value: u32) -> Result<&mut T> {
    table.get_mut((value as usize).wrapping_sub(1)).ok_or(DAMAGED)
}

type Permissions<'a> = [&'a str; u32::BITS as usize];

fn permissions<'a>(reader: &mut Reader<'a>, count: u32, names: &mut Permissions<'a>) -> Result<()> {
    for _ in 0..count {
        let [length, value] = reader.words()?;
        *entry(names, value)? = reader.name(length)?;
    }
    Ok(())
}

fn classes<'a>(reader: &mut Reader<'a>) -> Result<Vec<Class<'a>>> {
    let (mut commons, mut common_ids) = (Vec::new(), HashMap::new());
    let (values, entries) = reader.table()?;
    for id in 0..entries.min(values as u32) {
        let [length, _value, _values, count] = reader.words()?;
        common_ids.insert(reader.name(length)?, id);
        let mut names = Permissions::default();
        permissions(reader, count, &mut names)?;
        commons.push(names);
    }
    let (values, entries) = reader.table()?;
    let mut classes: Vec<Class> = (0..values).map(|_| Class::default()).collect();
    for _ in 0..entries {
        let [length, common_length, value, _values, count, constraints] = reader.words()?;
        let (name, common) = (reader.name(length)?, reader.name(common_length)?);
        let mut names = common_ids.get(common).map(|id| commons[*id as usize]).unwrap_or_default();
        permissions(reader, count, &mut names)?;
        skip::class_end(reader, constraints)?;
        let permissions = names.into_iter().take_while(|name| !name.is_empty()).collect();
        *entry(&mut classes, value)? = Class { name, permissions, ..Class::default() };
    }
    Ok(classes)
}

fn types<'a>(reader: &mut Reader<'a>, policy: &mut Policy<'a>) -> Result<()> {
    let (values, entries) = reader.table()?;
    policy.symbols = vec![Symbol::default(); values];
    for _ in 0..entries {
        let [length, value, properties, _bounds] = reader.words()?;
        let (name, symbol) = (reader.name(length)?, entry(&mut policy.symbols, value)?);
        policy.symbol_ids.insert(name, value - 1);
        if properties & TYPE_IS_PRIMARY != 0 {
            symbol.name = name;
            if properties & TYPE_IS_ATTRIBUTE == 0 {
                policy.types.insert(value - 1);
            }
        }
    }
    Ok(())
}

fn rule(
    reader: &mut Reader,
    policy: &mut Policy,
    allows: &mut [Vec<Allow>],
    budget: &Budget,
) -> Result<()> {
    let ([source, target], [class, kind]) = (reader.halves()?, reader.halves()?);
    entry(&mut policy.symbols, source)?;
    entry(&mut policy.symbols, target)?;
    let rule = |permissions| Allow {
        source: source - 1,
        target: Some(target - 1),
        permissions,
        statement: "",
    };
    if kind & RULE_IS_EXTENDED == 0 {
        let [permissions] = reader.words()?;
        if kind & RULE_ALLOWS != 0 {
            entry(allows, class)?.push(rule(permissions));
        }
        return Ok(());
    }
    let &[form, driver, ref map @ ..] = reader.bytes(2 + 32)? else { return Err(DAMAGED) };
    let class = entry(&mut policy.classes, class)?;
    let narrowed = match form {
        EXTENDED_IOCTL_FUNCTIONS | EXTENDED_IOCTL_DRIVERS => class.bit("ioctl"),
        EXTENDED_NETLINK_MESSAGES => class.bit("nlmsg"),
        _ => return Err(Error::Binary("has an unknown kind of extended permission")),
    };
    let Some(bit) = narrowed.filter(|_| kind & RULE_ALLOWS_EXTENDED != 0) else { return Ok(()) };
    let mut commands = Bits::default();
    for member in (0..256).filter(|member| map[*member as usize / 8] >> (member % 8) & 1 == 1) {
        match form {
            EXTENDED_IOCTL_DRIVERS => commands.add(&Bits::range(member << 8, member << 8 | 0xff)),
            _ => commands.insert(u32::from(driver) << 8 | member),
        }
    }
    budget.keep(commands.cost())?;
    class.extended.push(Extended { rule: rule(1 << bit), commands: Rc::new(commands) });
    Ok(())
}

/// Turns the attributes of each type into the types of each attribute.
fn members(reader: &mut Reader, policy: &mut Policy, budget: &Budget) -> Result<()> {
    let mut members = vec![Bits::default(); policy.symbols.len()];
    for symbol in 0..members.len() as u32 {
        let attributes = reader.bitmap()?;
        budget.work(attributes.cost())?;
        if !policy.types.contains(symbol) {
            continue;
        }
        for owner in attributes.iter().chain([symbol]) {
            let members = entry(&mut members, owner + 1)?;
            let before = members.cost();
            members.insert(symbol);
            budget.keep(members.cost() - before)?;
        }
    }
    for (symbol, members) in policy.symbols.iter_mut().zip(members) {
        symbol.members = Rc::new(members);
    }
    Ok(())
}
