// SPDX-License-Identifier: Apache-2.0

//! Loads property files in the order, and by the rules, of each release's init
//! (system/core/init/property_service.cpp).

use std::collections::BTreeSet;

use anyhow::{Result, ensure};

use super::layout::{Layout, relative_to};
use super::property_table::{Precedence, PropertyTable};
use super::sku::Skus;
use crate::input::{Notes, limits};

/// The lines of a property file that mean something.
#[derive(Debug, PartialEq, Eq)]
pub enum Line<'a> {
    Set { name: &'a str, value: &'a str },
    Import { path: &'a str, filter: Option<&'a str> },
}

pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    text.lines().map(str::trim).filter(|line| !line.starts_with('#')).filter_map(|line| {
        if let Some(rest) = line.strip_prefix("import ") {
            let mut words = rest.split_whitespace();
            return Some(Line::Import { path: words.next()?, filter: words.next() });
        }
        let (name, value) = line.split_once('=')?;
        Some(Line::Set { name: name.trim_end(), value: value.trim_start() })
    })
}

/// The files that init reads, in order.
fn load_order(layout: &Layout, sdk: u32) -> Vec<String> {
    let first_of = |paths: [&'static str; 2]| {
        paths.into_iter().find(|path| layout.exists(path)).unwrap_or(paths[0])
    };
    let defaults = first_of(["/system/etc/prop.default", "/default.prop"]);
    // The usual place, or the two of an older partition.
    let partition = |name: &str| match format!("/{name}/etc/build.prop") {
        path if layout.exists(&path) => path,
        _ => format!("/{name}/default.prop /{name}/build.prop"),
    };
    let order = match sdk {
        ..=20 => "/default.prop /system/build.prop /system/default.prop".to_owned(),
        21..=22 => {
            "/default.prop /system/build.prop /system/default.prop /vendor/build.prop".into()
        }
        23..=25 => "/default.prop /system/build.prop /vendor/build.prop".into(),
        26..=28 => format!(
            "{defaults} {} /odm/default.prop /vendor/default.prop \
             /system/build.prop /odm/build.prop /vendor/build.prop",
            if sdk == 28 { "/product/build.prop" } else { "" }
        ),
        29 => format!(
            "{defaults} /system/build.prop /vendor/default.prop /vendor/build.prop {} \
             /product/build.prop /product_services/build.prop",
            partition("odm")
        ),
        30 => format!(
            "{defaults} /system/build.prop /system_ext/build.prop /vendor/default.prop \
             /vendor/build.prop {} /product/build.prop",
            partition("odm")
        ),
        31.. => format!(
            "/system/build.prop {} /system_dlkm/etc/build.prop /vendor/default.prop \
             /vendor/build.prop /vendor_dlkm/etc/build.prop /odm_dlkm/etc/build.prop {} {}",
            partition("system_ext"),
            partition("odm"),
            partition("product")
        ),
    };
    order.split_whitespace().map(str::to_owned).collect()
}

/// The properties of an image, and whether every file that sets them was there to read.
pub struct Loaded {
    pub table: PropertyTable,
    pub is_complete: bool,
}

pub fn load(layout: &Layout, sdk: u32, skus: &Skus, notes: &mut Notes) -> Result<Loaded> {
    let mut loader = Loader {
        layout,
        sdk,
        skus,
        table: PropertyTable::default(),
        unread: BTreeSet::new(),
        open: Vec::new(),
        files_read: 0,
    };
    for path in load_order(layout, sdk) {
        loader.load(&path, None, true)?;
    }
    for path in &loader.unread {
        notes.push(format!("init also reads {path}, which the input does not hold"));
    }
    Ok(Loaded { table: loader.table, is_complete: loader.unread.is_empty() })
}

/// The build never leaves a build.prop empty, and from Android 12 it ends each with a comment.
fn is_cut_off(path: &str, text: &str) -> bool {
    (path.ends_with("/build.prop") && text.trim().is_empty())
        || (text.contains("generate-common-build-props") && !text.contains("# end of file"))
}

struct Loader<'a> {
    layout: &'a Layout<'a>,
    sdk: u32,
    skus: &'a Skus,
    table: PropertyTable,
    /// Files that the device may have and the input has not.
    unread: BTreeSet<String>,
    /// The chain of imports that led here.
    open: Vec<String>,
    files_read: usize,
}

impl Loader<'_> {
    fn load(&mut self, path: &str, filter: Option<&str>, is_sure: bool) -> Result<()> {
        ensure!(!self.open.iter().any(|open| open == path), "{path} imports itself");
        self.count(path)?;
        let depth = limits::REFERENCES;
        ensure!(self.open.len() <= depth, "{path}: imports nest too deeply: the limit is {depth}");
        let Some(text) = self.layout.read(path)? else {
            let partition = path.split('/').nth(1).unwrap_or("");
            let is_import_from_elsewhere =
                !self.open.is_empty() && !self.layout.has_partition(partition);
            if is_import_from_elsewhere || self.layout.exists(path) {
                self.unread.insert(path.to_owned());
            }
            return Ok(());
        };
        let is_cut = is_cut_off(path, &text);
        if is_cut {
            self.unread.insert(format!("the end of {path}"));
        }
        let text =
            if is_cut { text.rsplit_once('\n').map_or("", |(whole, _)| whole) } else { &text };
        // From Android 10 init gathers all the files before it sets anything.
        let order = if self.sdk >= 29 { Precedence::Last } else { Precedence::FirstReadOnly };
        self.open.push(path.to_owned());
        for line in lines(text) {
            match line {
                Line::Set { name, value } if passes(name, filter) => {
                    self.table.write(name, Some(value), is_sure, order);
                }
                // Imports came with Android 5.0, and a filtered file has none.
                Line::Import { path, filter: inner } if self.sdk >= 21 && filter.is_none() => {
                    self.import(path, inner, is_sure)?;
                }
                _ => {}
            }
        }
        self.open.pop();
        Ok(())
    }

    fn count(&mut self, path: &str) -> Result<()> {
        self.files_read += 1;
        let limit = limits::REFERENCED_FILES;
        ensure!(self.files_read <= limit, "{path}: too many imports: the limit is {limit}");
        Ok(())
    }

    fn import(&mut self, pattern: &str, filter: Option<&str>, is_sure: bool) -> Result<()> {
        // init skips an import that it cannot expand.
        let Some(pattern) = Pattern::parse(pattern) else { return Ok(()) };
        if pattern.variables.is_empty() {
            return self.load(&relative_to("/", pattern.prefix), filter, is_sure);
        }
        // The search below is work even if it finds nothing.
        self.count(pattern.prefix)?;
        let partition = pattern.prefix.split('/').nth(1).unwrap_or("");
        if !self.layout.has_partition(partition) {
            self.unread.insert(format!("{}...", pattern.prefix));
        }
        let layout = self.layout;
        // `/vendor/${name}.prop` fits the file that it stands in, but does not mean that one.
        let others = layout.files().filter(|path| !self.open.iter().any(|open| open == path));
        let matches: Vec<_> =
            others.filter_map(|path| Some((path, pattern.values_in(path)?))).collect();
        for (_, values) in &matches {
            for (variable, value) in pattern.variables.iter().zip(values) {
                self.skus.offer(variable.name, value);
            }
        }
        for (path, values) in matches {
            let chosen = pattern.variables.iter().zip(values).map(|(variable, value)| {
                let chosen = self.skus.chosen(variable.name)?;
                Some(value == if chosen.is_empty() { variable.default } else { chosen })
            });
            let chosen: Vec<Option<bool>> = chosen.collect();
            if !chosen.contains(&Some(false)) {
                // AOSP expands variables from Android 10. Before that, only a maker's init does.
                let is_sure = is_sure && self.sdk >= 29 && !chosen.contains(&None);
                self.load(path, filter, is_sure)?;
            }
        }
        Ok(())
    }
}

fn passes(name: &str, filter: Option<&str>) -> bool {
    filter.is_none_or(|filter| match filter.strip_suffix('*') {
        Some(prefix) => name.starts_with(prefix),
        None => name == filter,
    })
}

/// A path such as `/odm/etc/build_${ro.boot.region:-eu}.prop`.
struct Pattern<'a> {
    prefix: &'a str,
    variables: Vec<Variable<'a>>,
}

struct Variable<'a> {
    name: &'a str,
    default: &'a str,
    /// The text up to the next variable.
    suffix: &'a str,
}

impl<'a> Pattern<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let mut parts = text.split("${");
        let prefix = parts.next().unwrap_or("");
        let variables = parts.map(|part| {
            let (inside, suffix) = part.split_once('}')?;
            let (name, default) = inside.split_once(":-").unwrap_or((inside, ""));
            Some(Variable { name, default, suffix })
        });
        Some(Self { prefix, variables: variables.collect::<Option<_>>()? })
    }

    /// The values of the variables that give this path.
    fn values_in<'b>(&self, path: &'b str) -> Option<Vec<&'b str>> {
        let mut rest = path.strip_prefix(self.prefix)?;
        let (last, others) = self.variables.split_last()?;
        let mut values = Vec::new();
        for variable in others {
            let (value, after) = rest.split_once(variable.suffix)?;
            values.push(value);
            rest = after;
        }
        values.push(rest.strip_suffix(last.suffix)?);
        values.iter().all(|value| !value.contains('/')).then_some(values)
    }
}
