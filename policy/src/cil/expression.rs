// SPDX-License-Identifier: Apache-2.0

//! Evaluates CIL's set expressions, which are the same for types, permissions and commands.

use super::syntax::{Item, exactly, items};
use crate::bits::Bits;
use crate::{Budget, Error};

/// Why a statement has no meaning. Whoever knows its file adds the place.
pub enum Fault<'a> {
    Malformed,
    Undeclared(&'a str),
    Circular(&'a str),
    Other(Error),
}

impl From<Error> for Fault<'_> {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

pub type Evaluated<'a, T> = Result<T, Fault<'a>>;

/// Reading a byte of text takes about as long as this many steps.
const STEPS_PER_BYTE: usize = 4;

/// `all` is what `not` takes away from, and `add` adds the members of a word to a set.
pub fn evaluate<'a>(
    expression: Item<'a>,
    all: &Bits,
    budget: &Budget,
    add: &mut dyn FnMut(&'a str, &mut Bits) -> Evaluated<'a, ()>,
) -> Evaluated<'a, Bits> {
    let mut set = Bits::default();
    let text = match expression {
        Item::Word(word) => return add(word, &mut set).map(|()| set),
        Item::List(text) => text,
    };
    budget.work(STEPS_PER_BYTE * text.len() + all.cost())?;
    let mut operands = items(text);
    match operands.next() {
        Some(Item::Word("all")) => set = all.clone(),
        Some(Item::Word("not")) => {
            let [operand] = exactly(operands).ok_or(Fault::Malformed)?;
            set = all.without(&evaluate(operand, all, budget, add)?);
        }
        Some(Item::Word(operator @ ("and" | "or" | "xor" | "range"))) => {
            let [left, right] = exactly(operands).ok_or(Fault::Malformed)?;
            let left = evaluate(left, all, budget, add)?;
            set = evaluate(right, all, budget, add)?;
            let both = left.and(&set);
            match (operator, left.first().zip(set.first())) {
                ("and", _) => set = both,
                ("range", Some((low, high))) => set = Bits::range(low, high).and(all),
                ("range", None) => return Err(Fault::Malformed),
                _ => {
                    set.add(&left);
                    if operator == "xor" {
                        set = set.without(&both);
                    }
                }
            }
        }
        _ => {
            for item in items(text) {
                match item {
                    Item::Word(word) => add(word, &mut set)?,
                    Item::List(_) => set.add(&evaluate(item, all, budget, add)?),
                }
            }
        }
    }
    Ok(set)
}
