// SPDX-License-Identifier: Apache-2.0

//! Reads the Common Intermediate Language, as far as Android's build writes it: flat statements,
//! with no blocks or macros. Any other statement that could change what is allowed is refused.

mod expression;
mod link;
mod scope;
mod syntax;

pub(crate) use self::link::adopt_attributes;
pub use self::link::link;
pub(crate) use self::scope::{Access, Scope};
use self::syntax::{Item, Items, exactly, items};
use crate::limits::check_size;
use crate::{Error, Result};

/// Statements that allow nothing and change no set of types.
const IGNORED: &str = "roletype genfscon dontaudit typetransition category auditallow dontauditx \
    auditallowx mlsconstrain constrain validatetrans mlsvalidatetrans sid sidcontext sidorder \
    fsuse role roleattribute roleattributeset roleallow roletransition rolebounds policycap user \
    userrole userrange userlevel userprefix userbounds userattribute userattributeset selinuxuser \
    selinuxuserdefault sensitivity sensitivityorder sensitivitycategory sensitivityalias \
    sensitivityaliasactual categoryorder categoryalias categoryaliasactual categoryset level \
    levelrange rangetransition classorder mls handleunknown typealias typechange typemember \
    typebounds typeneveraudit boolean context filecon portcon netifcon nodecon ipaddr ibpkeycon \
    ibendportcon defaultuser defaultrole defaulttype defaultrange";

/// One CIL file. Names are resolved when files are linked.
#[derive(Default)]
pub struct Module<'a> {
    name: &'a str,
    pub(crate) text: &'a str,
    pub(crate) types: Vec<&'a str>,
    attributes: Vec<&'a str>,
    permissive: Vec<&'a str>,
    /// Pairs of a name and what the statement says of it.
    aliases: Vec<(&'a str, Item<'a>)>,
    definitions: Vec<(&'a str, Item<'a>)>,
    commons: Vec<(&'a str, Item<'a>)>,
    classes: Vec<(&'a str, Item<'a>)>,
    class_commons: Vec<(&'a str, Item<'a>)>,
    /// Attributes that the compiler is told to replace by their types, or not to.
    expansions: Vec<(&'a str, bool)>,
    allows: Vec<Rule<'a>>,
    pub(crate) neverallows: Vec<Rule<'a>>,
}

/// An allow or a neverallow, as it is written.
#[derive(Clone, Copy)]
pub(crate) struct Rule<'a> {
    pub source: &'a str,
    pub target: &'a str,
    /// `CLASS (PERMISSIONS)`, or in an extended rule `PERMISSION CLASS (COMMANDS)`.
    pub access: &'a str,
}

impl<'a> Module<'a> {
    /// `name` is what messages call the file.
    pub fn parse(name: &'a str, text: &'a str) -> Result<Self> {
        check_size(text.len())?;
        let mut module = Self { name, text, ..Self::default() };
        module.statements(items(text.trim_start_matches('\u{feff}')))?;
        Ok(module)
    }

    /// The types that it makes permissive.
    pub fn permissive_types(&self) -> &[&'a str] {
        &self.permissive
    }

    /// How many neverallow statements it has.
    pub fn neverallow_count(&self) -> usize {
        self.neverallows.len()
    }

    fn statements(&mut self, mut statements: Items<'a>) -> Result<()> {
        for statement in statements.by_ref() {
            match statement {
                Item::List(text) => self.statement(text)?,
                Item::Word(word) => return Err(self.error(word, "this is not CIL".into())),
            }
        }
        statements.fault.map_or(Ok(()), |fault| Err(self.error(statements.rest, fault.into())))
    }

    fn statement(&mut self, text: &'a str) -> Result<()> {
        let mut operands = items(text);
        let Some(Item::Word(keyword)) = operands.next() else { return Err(self.malformed(text)) };
        let done = match keyword {
            "allow" | "allowx" => rule(keyword, operands).map(|it| self.allows.push(it)),
            "neverallow" | "neverallowx" => {
                rule(keyword, operands).map(|it| self.neverallows.push(it))
            }
            "type" => name(operands).map(|it| self.types.push(it)),
            "typeattribute" => name(operands).map(|it| self.attributes.push(it)),
            "typepermissive" => name(operands).map(|it| self.permissive.push(it)),
            "typeattributeset" => pair(operands).map(|it| self.definitions.push(it)),
            "typealiasactual" => pair(operands).map(|it| self.aliases.push(it)),
            "common" => pair(operands).map(|it| self.commons.push(it)),
            "class" => pair(operands).map(|it| self.classes.push(it)),
            "classcommon" => pair(operands).map(|it| self.class_commons.push(it)),
            "expandtypeattribute" => exactly(operands).map(|[names, choice]| {
                let is_expanded = choice == Item::Word("true");
                self.expansions.extend(words(names).map(|name| (name, is_expanded)));
            }),
            // Both branches count, as they do for the compiler.
            "booleanif" => {
                let _condition = operands.next();
                return self.statements(operands);
            }
            "true" | "false" => return self.statements(operands),
            _ if IGNORED.split(' ').any(|it| it == keyword) => Some(()),
            _ => return Err(self.error(text, format!("the statement `{keyword:.40}` is not read"))),
        };
        done.ok_or_else(|| self.malformed(text))
    }

    fn malformed(&self, part: &str) -> Error {
        self.error(part, "the statement is malformed".into())
    }

    fn error(&self, part: &str, fault: String) -> Error {
        Error::Cil { place: self.place(part).unwrap_or_default(), fault }
    }

    /// The text before a part of this file. Keeping no line numbers makes parsing faster.
    fn before(&self, part: &str) -> Option<&'a str> {
        self.text.get(..part.as_ptr().addr().checked_sub(self.text.as_ptr().addr())?)
    }

    /// The file's name and the line of a part of it; `None` if the part is another file's.
    pub(crate) fn place(&self, part: &str) -> Option<String> {
        let line = 1 + memchr::memchr_iter(b'\n', self.before(part)?.as_bytes()).count();
        Some(format!("{}:{line}", self.name))
    }

    /// The `.te` file and line that a neverallow was compiled from, if a line mark gives them.
    pub(crate) fn origin(&self, part: &str) -> Option<String> {
        let mark = self.before(part)?.lines().rev().find_map(|line| line.strip_prefix(";;* lm"))?;
        let (line, file) = mark.strip_prefix("x ")?.trim_end().split_once(' ')?;
        Some(format!("{file:.200}:{line:.10}"))
    }
}

fn words(item: Item<'_>) -> impl Iterator<Item = &str> {
    let (Item::Word(text) | Item::List(text)) = item;
    items(text).map(|(Item::Word(text) | Item::List(text))| text)
}

fn name(operands: Items<'_>) -> Option<&str> {
    let [Item::Word(name)] = exactly(operands)? else { return None };
    Some(name)
}

fn pair(operands: Items<'_>) -> Option<(&str, Item<'_>)> {
    let [Item::Word(name), value] = exactly(operands)? else { return None };
    Some((name, value))
}

fn rule<'a>(keyword: &str, operands: Items<'a>) -> Option<Rule<'a>> {
    let [Item::Word(source), Item::Word(target), Item::List(access)] = exactly(operands)? else {
        return None;
    };
    let is_extended = matches!(items(access).next()?, Item::Word("ioctl" | "nlmsg"));
    (is_extended == keyword.ends_with('x')).then_some(Rule { source, target, access })
}
