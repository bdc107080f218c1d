// SPDX-License-Identifier: Apache-2.0

//! Checks the policy reader against setools, on policies that checkpolicy compiles.

use std::process::Command;

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// A policy with everything that the reader has to walk past, and types beyond one bitmap node.
fn source(permissive: &[usize]) -> String {
    let types: String =
        (0..200).map(|n| format!("type domain_{n} alias other_{n}, domain;\n")).collect();
    let permissive: String =
        permissive.iter().map(|n| format!("permissive domain_{n};\n")).collect();
    format!(
        "class process\nclass file\nsid kernel\ncommon any {{ read write }}\n\
         class process {{ transition dyntransition }}\nclass file inherits any {{ open }}\n\
         default_user file source;\ndefault_type file target;\n\
         sensitivity s0;\ndominance {{ s0 }}\ncategory c0;\nlevel s0:c0;\n\
         mlsconstrain file {{ read }} (l1 dom l2 or t1 == domain);\n\
         mlsvalidatetrans file (l1 eq l2 or t3 == {{ domain_1 domain_99 }});\n\
         policycap open_perms;\nattribute domain;\n{types}{permissive}\
         allow domain self:file read;\nrole r;\nrole r types domain;\n\
         user u roles r level s0 range s0 - s0:c0;\nsid kernel u:r:domain_0:s0\n"
    )
}

/// The tool's output, or `None` after saying that it is not installed. CI must have it.
fn run(tool: &mut Command) -> Option<String> {
    match tool.output() {
        Ok(output) => {
            assert!(output.status.success(), "{output:?}");
            Some(String::from_utf8(output.stdout).unwrap())
        }
        Err(error) => {
            assert!(std::env::var_os("CI").is_none(), "{tool:?}: {error}");
            eprintln!("NOT RUN: {tool:?}: {error}");
            None
        }
    }
}

fn compile(version: u32, permissive: &[usize]) -> Option<tempfile::NamedTempFile> {
    let (text, binary) =
        (tempfile::NamedTempFile::new().unwrap(), tempfile::NamedTempFile::new().unwrap());
    std::fs::write(&text, source(permissive)).unwrap();
    let mut checkpolicy = Command::new("checkpolicy");
    run(checkpolicy
        .args(["-M", "-c", &version.to_string(), "-o"])
        .arg(binary.path())
        .arg(text.path()))?;
    Some(binary)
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
        let words = listing.split_whitespace().filter(|word| word.starts_with("domain_"));
        let by_setools: BTreeSet<String> = words.map(str::to_owned).collect();
        assert_eq!(by_setools.len(), permissive.len());
        assert_eq!(
            permissive_types(&std::fs::read(policy.path()).unwrap()),
            Ok(by_setools),
            "{version}"
        );
    }
}

#[test]
fn a_cut_or_damaged_policy_never_panics_or_hides_a_type_by_the_cut() {
    let Some(policy) = compile(30, &[5, 150]) else { return };
    let bytes = std::fs::read(policy.path()).unwrap();
    let whole = permissive_types(&bytes);
    let places = (0..bytes.len(), any::<u8>());
    proptest!(seeded(), |((place, byte) in places)| {
        let cut = permissive_types(&bytes[..place]);
        prop_assert!(cut.is_err() || cut == whole);
        let mut damaged = bytes.clone();
        damaged[place % 2000] = byte;
        prop_assert!(permissive_types(&damaged).map_or(0, |types| types.len()) <= 200);
    });
}

#[test]
fn text_is_no_policy() {
    assert_eq!(permissive_types(b"cat: Permission denied\n"), Err("is no binary SELinux policy"));
}
