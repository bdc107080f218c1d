// SPDX-License-Identifier: Apache-2.0

//! The SELinux policy, as init would load it.

use conformance_audit::facts::Fact;

use super::image;
use crate::input::testing::Files;

const PLATFORM: &str =
    "(class file (read))(type app)(type key)\n(neverallow app key (file (read)))\n";

fn system() -> Files {
    image(34, "").file("system/etc/selinux/plat_sepolicy.cil", PLATFORM)
}

fn split(vendor: &str) -> Files {
    system()
        .file("system/etc/selinux/mapping/34.0.cil", "")
        .file("vendor/etc/selinux/plat_sepolicy_vers.txt", "34.0\r\n")
        .file("vendor/etc/selinux/vendor_sepolicy.cil", vendor)
        .file("vendor/etc/selinux/factory_sepolicy.cil", "(typepermissive key)")
}

/// The permissive domains and the breaches, or why each is unknown.
fn read(files: Files) -> [String; 2] {
    fn show<T>(fact: Fact<T>, value: impl Fn(T) -> Vec<String>) -> String {
        match fact {
            Fact::Known { value: it, .. } => value(it).join(", "),
            Fact::Unknown { reason } => format!("unknown: {reason}"),
        }
    }
    let facts = files.read().unwrap().facts;
    [
        show(facts.permissive_domains, Vec::from_iter),
        show(facts.neverallows, |it| {
            it.review.faults.into_iter().flat_map(|it| it.examples).collect()
        }),
    ]
}

#[test]
fn the_cil_files_of_inits_list_give_permissive_domains_and_breaches() {
    assert_eq!(read(split("")), ["", ""]);
    assert_eq!(
        read(split("(typepermissive app)\n\n(allow app key (file (read)))")),
        [
            "app",
            "`allow app key:file read` (vendor_sepolicy.cil:3) breaks the neverallow at plat_sepolicy.cil:2"
        ]
    );
}

#[test]
fn the_precompiled_policy_counts_only_while_its_hash_matches() {
    let with_hash = |hash| {
        let files = split("")
            .file("vendor/etc/selinux/precompiled_sepolicy", "damaged")
            .file("vendor/etc/selinux/precompiled_sepolicy.plat_sepolicy_and_mapping.sha256", "1\n")
            .file("system/etc/selinux/plat_sepolicy_and_mapping.sha256", hash);
        read(files).map(|it| it.contains("is not in SELinux's format"))
    };
    assert_eq!([with_hash("1\n"), with_hash("2\n")], [[true; 2], [false; 2]]);
}

#[test]
fn a_policy_that_is_not_all_there_proves_nothing_clean() {
    assert_eq!(read(system())[0], "unknown: the input lacks the vendor's policy");
    let left_out = split("").file("all_files.txt", "odm/etc/selinux/odm_sepolicy.cil\n");
    assert_eq!(read(left_out), ["unknown: the input lacks /odm/etc/selinux/odm_sepolicy.cil"; 2]);
    assert!(
        read(split("(allow app"))
            .iter()
            .all(|it| it.contains("vendor_sepolicy.cil:1: the file is cut off"))
    );
    assert_eq!(read(image(23, ""))[0], "unknown: the input lacks /sepolicy");
}

#[test]
fn a_missing_partition_leaves_a_fault_standing_and_proves_no_pass() {
    let partial = |vendor| read(split(vendor).link("system/product", "/product"));
    assert_eq!(partial(""), ["unknown: the input lacks the product partition"; 2]);
    assert_eq!(partial("(typepermissive app)")[0], "app");
}
