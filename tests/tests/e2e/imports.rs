// SPDX-License-Identifier: Apache-2.0
//! Imports run one way: no two modules of the daemon or of the tool use each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use conformanced_tests::repository;

type Module = Vec<String>;

/// Every module of a crate but the tests', with its source up to its own tests.
fn read_modules(folder: &Path, parent: &Module, modules: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let module = [&parent[..], std::slice::from_ref(&name)].concat();
        if name.starts_with("test") || ["lib", "main"].contains(&&*name) {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &module, modules);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let source = fs::read_to_string(&path).unwrap();
            modules
                .insert(module, source.split("#[cfg(test)]\nmod tests {").next().unwrap().into());
        }
    }
}

/// The crate's top-level modules that a source names after `crate::`.
fn top_level_imports(source: &str) -> BTreeSet<&str> {
    let code = source.split("crate::").skip(1);
    let paths = code.flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => Vec::from_iter(list.split(';').next().unwrap().split(',')),
        None => vec![rest],
    });
    paths
        .filter_map(|path| {
            path.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next()
        })
        .collect()
}

/// The top-level modules that lie on a cycle, or lead into one.
fn tangled(modules: &BTreeMap<Module, String>) -> BTreeMap<&str, BTreeSet<&str>> {
    let mut imports = BTreeMap::<&str, BTreeSet<&str>>::new();
    for (module, source) in modules {
        let others = top_level_imports(source).into_iter().filter(|name| *name != module[0]);
        imports.entry(&module[0]).or_default().extend(others);
    }
    loop {
        let left: BTreeSet<_> = imports.keys().copied().collect();
        imports.values_mut().for_each(|used| used.retain(|name| left.contains(name)));
        imports.retain(|_, used| !used.is_empty());
        if imports.len() == left.len() {
            return imports;
        }
    }
}

#[test]
fn no_modules_import_each_other() {
    for folder in ["daemon/src", "cli/src"] {
        let mut modules = BTreeMap::new();
        read_modules(&repository(folder), &Module::new(), &mut modules);
        assert!(modules.len() > 30, "{folder}");
        assert_eq!(tangled(&modules), BTreeMap::new(), "{folder}");
    }
}

#[test]
fn a_cycle_would_be_found() {
    let sources = [("a", "use crate::{b, c::C};"), ("b", "fn f() { crate::a::g() }"), ("c", "")];
    let modules = sources.map(|(name, source)| (vec![name.to_owned()], source.to_owned())).into();
    assert_eq!(Vec::from_iter(tangled(&modules).into_keys()), ["a", "b"]);
}
