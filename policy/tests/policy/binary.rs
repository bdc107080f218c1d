// SPDX-License-Identifier: Apache-2.0

//! Checks the binary reader on what checkpolicy compiles, in each version of the format.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use conformance_policy::{Budget, Error, binary, breaches, cil};
use proptest::prelude::*;

use crate::support::{run, seeded};

/// A policy with everything that the reader has to walk past, and types beyond one bitmap node.
fn source(permissive: &[usize]) -> String {
    let types: String =
        (0..200).map(|n| format!("type domain_{n} alias other_{n}, domain;\n")).collect();
    let permissive: String =
        permissive.iter().map(|n| format!("permissive domain_{n};\n")).collect();
    let context = "u:r:domain_0:s0";
    format!(
        "class process\nclass file\nsid kernel\ncommon any {{ read write }}\n\
         class process {{ transition dyntransition }}\nclass file inherits any {{ open }}\n\
         default_user file source;\ndefault_type file target;\n\
         sensitivity s0;\ndominance {{ s0 }}\ncategory c0;\nlevel s0:c0;\n\
         mlsconstrain file {{ read }} (l1 dom l2 or t1 == domain);\n\
         mlsvalidatetrans file (l1 eq l2 or t3 == {{ domain_1 domain_99 }});\n\
         policycap open_perms;\nattribute domain;\n{types}{permissive}\
         allow domain self:file read;\ndontaudit domain_1 domain_2:file write;\n\
         bool on false;\nif (on) {{ allow domain_150 domain_2:file write; }}\n\
         type_transition domain_1 domain_2:file domain_3 \"name\";\n\
         range_transition domain_1 domain_2:process s0 - s0:c0;\n\
         role r;\nrole q;\nrole r types domain;\nallow r q;\nrole_transition r domain_1 q;\n\
         user u roles r level s0 range s0 - s0:c0;\nsid kernel {context}\n\
         fs_use_xattr ext4 {context};\ngenfscon proc / {context}\nportcon tcp 80 {context}\n\
         netifcon lo {context} {context}\nnodecon 10.0.0.0 255.0.0.0 {context}\n\
         nodecon fe80:: ffff:: {context}\n"
    )
}

fn compile(version: u32, permissive: &[usize]) -> Option<tempfile::NamedTempFile> {
    let [text, binary] = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
    fs::write(&text, source(permissive)).unwrap();
    let mut checkpolicy = Command::new("checkpolicy");
    checkpolicy.args(["-M", "-c", &version.to_string(), "-o"]).args([binary.path(), text.path()]);
    let output = run(&mut checkpolicy)?;
    assert!(output.status.success(), "{output:?}");
    Some(binary)
}

fn writers(policy: &[u8]) -> Result<Vec<String>, Error> {
    let module = cil::Module::parse("a.cil", "(neverallow domain other_2 (file (write)))")?;
    breaches(&binary::read(policy, &Budget::default())?, &[&module], &Budget::default())
}

#[test]
fn setools_finds_the_same_permissive_types() {
    let many: Vec<usize> = (0..200).step_by(3).collect();
    let cases: [(u32, &[usize]); 6] =
        [(26, &[0]), (27, &[199]), (28, &[62, 63, 64]), (29, &[7]), (30, &[]), (33, &many)];
    for (version, permissive) in cases {
        let Some(policy) = compile(version, permissive) else { return };
        let Some(listing) = run(Command::new("seinfo").arg(policy.path()).arg("--permissive"))
        else {
            return;
        };
        let words = str::from_utf8(&listing.stdout).unwrap().split_whitespace();
        let by_setools: BTreeSet<&str> = words.filter(|word| word.starts_with("domain_")).collect();
        assert_eq!(by_setools.len(), permissive.len());
        let bytes = fs::read(policy.path()).unwrap();
        assert_eq!(
            binary::permissive_types(&bytes).map(BTreeSet::from_iter),
            Ok(by_setools),
            "{version}"
        );
    }
}

#[test]
fn every_version_is_read_to_its_end_and_a_boolean_excuses_nothing() {
    for version in 26..=33 {
        let Some(policy) = compile(version, &[]) else { return };
        assert_eq!(
            writers(&fs::read(policy.path()).unwrap()).unwrap(),
            ["`allow domain_150 domain_2:file write` breaks the neverallow at a.cil:1"],
            "{version}"
        );
    }
}

#[test]
fn a_cut_is_an_error_or_hides_nothing_and_damage_never_panics() {
    let Some(policy) = compile(30, &[5, 150]) else { return };
    let bytes = fs::read(policy.path()).unwrap();
    let whole = binary::permissive_types(&bytes);
    proptest!(seeded(128), |(place in 0..bytes.len(), byte: u8)| {
        let cut = binary::permissive_types(&bytes[..place]);
        prop_assert!(cut.is_err() || cut == whole);
        prop_assert!(writers(&bytes[..place]).is_err());
        let mut damaged = bytes.clone();
        damaged[place] = byte;
        prop_assert!(writers(&damaged).map_or(0, |found| found.len()) <= 2);
    });
}

#[test]
fn text_is_no_policy() {
    let refusal = binary::permissive_types(b"cat: Permission denied\n").unwrap_err();
    assert_eq!(refusal.to_string(), "the binary policy is not in SELinux's format");
}
