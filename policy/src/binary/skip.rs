// SPDX-License-Identifier: Apache-2.0

//! Walks past the parts of a binary policy that no check needs. None has a length of its own.

use super::reader::{DAMAGED, Reader};
use crate::Result;

const VERSION_FILENAME_TRANSITIONS: u32 = 25;
const VERSION_ROLE_TRANSITION_CLASS: u32 = 26;
const VERSION_OBJECT_DEFAULTS: u32 = 27;
const VERSION_DEFAULT_TYPE: u32 = 28;
const VERSION_CONSTRAINT_NAMES: u32 = 29;
const VERSION_COMPACT_FILENAME_TRANSITIONS: u32 = 33;
const EXPRESSION_NAMES: u32 = 5;

/// What follows a class's permissions.
pub fn class_end(reader: &mut Reader, constraints: u32) -> Result<()> {
    (0..constraints).try_for_each(|_| constraint(reader))?;
    reader.list(&mut constraint)?;
    if reader.version >= VERSION_OBJECT_DEFAULTS {
        let [_user, _role, _range] = reader.words()?;
    }
    if reader.version >= VERSION_DEFAULT_TYPE {
        let [_type] = reader.words()?;
    }
    Ok(())
}

fn constraint(reader: &mut Reader) -> Result<()> {
    let [_permissions] = reader.words()?;
    reader.list(&mut |reader| {
        let [kind, _attribute, _operator] = reader.words()?;
        if kind == EXPRESSION_NAMES {
            let _names = reader.nodes()?;
            if reader.version >= VERSION_CONSTRAINT_NAMES {
                let (_types, _negated) = (reader.nodes()?, reader.nodes()?);
                let [_flags] = reader.words()?;
            }
        }
        Ok(())
    })
}

pub fn roles(reader: &mut Reader) -> Result<()> {
    for _ in 0..reader.table()?.1 {
        let [length, _value, _bounds] = reader.words()?;
        reader.bytes(length)?;
        let (_dominated, _types) = (reader.nodes()?, reader.nodes()?);
    }
    Ok(())
}

/// Users, booleans, sensitivities and categories.
pub fn tables_after_types(reader: &mut Reader) -> Result<()> {
    for _ in 0..reader.table()?.1 {
        let [length, _value, _bounds] = reader.words()?;
        reader.bytes(length)?;
        let _roles = reader.nodes()?;
        reader.skip_range()?;
        reader.skip_level()?;
    }
    for _ in 0..reader.table()?.1 {
        let [_value, _state] = reader.words()?;
        reader.skip_string()?;
    }
    for _ in 0..reader.table()?.1 {
        let [length, _is_alias] = reader.words()?;
        reader.bytes(length)?;
        reader.skip_level()?;
    }
    for _ in 0..reader.table()?.1 {
        let [length, _value, _is_alias] = reader.words()?;
        reader.bytes(length)?;
    }
    Ok(())
}

/// All between the rules and the map of types to attributes.
pub fn transitions_and_labels(reader: &mut Reader, context_tables: u32) -> Result<()> {
    let role_transition = if reader.version >= VERSION_ROLE_TRANSITION_CLASS { 16 } else { 12 };
    reader.list(&mut |reader| reader.bytes(role_transition).map(drop))?;
    reader.list(&mut |reader| reader.words().map(|[_role, _new_role]| ()))?;
    if reader.version >= VERSION_FILENAME_TRANSITIONS {
        reader.list(&mut filename_transition)?;
    }
    for table in 0..context_tables {
        reader.list(&mut |reader| object_context(reader, table))?;
    }
    reader.list(&mut |reader| {
        reader.skip_string()?;
        reader.list(&mut |reader| {
            reader.skip_string()?;
            let [_class] = reader.words()?;
            reader.skip_context()
        })
    })?;
    reader.list(&mut |reader| {
        let [_source, _target, _class] = reader.words()?;
        reader.skip_range()
    })
}

fn filename_transition(reader: &mut Reader) -> Result<()> {
    reader.skip_string()?;
    if reader.version < VERSION_COMPACT_FILENAME_TRANSITIONS {
        return reader.words().map(|[_source, _target, _class, _new_type]| ());
    }
    let [_target, _class] = reader.words()?;
    reader.list(&mut |reader| {
        let _sources = reader.nodes()?;
        reader.words().map(|[_new_type]| ())
    })
}

fn object_context(reader: &mut Reader, table: u32) -> Result<()> {
    const INITIAL_SID: u32 = 0;
    const FILE_SYSTEM: u32 = 1;
    const PORT: u32 = 2;
    const INTERFACE: u32 = 3;
    const NODE: u32 = 4;
    const FILE_SYSTEM_USE: u32 = 5;
    const NODE_6: u32 = 6;
    const INFINIBAND_KEY: u32 = 7;
    const INFINIBAND_PORT: u32 = 8;

    let key_bytes = match table {
        INITIAL_SID => 4,
        NODE => 8,
        PORT => 12,
        INFINIBAND_KEY => 16,
        NODE_6 => 32,
        FILE_SYSTEM | INTERFACE => {
            reader.skip_string()?;
            reader.skip_context()?;
            0
        }
        FILE_SYSTEM_USE => reader.words().map(|[_behaviour, length]| length)?,
        INFINIBAND_PORT => reader.words().map(|[length, _port]| length)?,
        _ => return Err(DAMAGED),
    };
    reader.bytes(key_bytes)?;
    reader.skip_context()
}
