// SPDX-License-Identifier: Apache-2.0
//! The loaded policy is held against the neverallows of the device's CIL files, in a child that
//! stays within sepolicy/.

use std::fs;
use std::path::Path;
use std::process::Command;

use conformanced_tests::{Guest, finding, repository};

use crate::assert_holds;

const RULE: &str = "selinux-neverallows";
const PLATFORM: &str = "/system/etc/selinux/plat_sepolicy.cil";
const MEMORY: &str = "/data/misc/conformanced/policy.json";
const NEVERALLOW: &str = "(neverallow untrusted_app_all system_data_file (sock_file (write)))\n";

fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

/// The guest's policy as CIL with one neverallow, and a binary policy that breaks that.
fn build(folder: &Path) -> String {
    let [stock, patched, patch, cil] =
        ["stock", "patched", "patch.te", "cil"].map(|it| folder.join(it));
    fs::write(&patch, "allow untrusted_app system_data_file:sock_file write;\n").unwrap();
    succeed(Command::new(repository("scripts/build-test-policy")).arg(&stock));
    succeed(Command::new(repository("scripts/build-test-policy")).args([&patched, &patch]));
    succeed(
        Command::new("checkpolicy").args(["--mls", "--binary", "--cil", "-o"]).args([&cil, &stock]),
    );
    fs::read_to_string(cil).unwrap() + NEVERALLOW
}

#[test]
fn a_policy_patched_at_run_time_is_caught() {
    let Some(builder) = Guest::builder() else { return };
    let folder = tempfile::tempdir().unwrap();
    let mut guest = builder
        .text(PLATFORM, &build(folder.path()))
        .text("/system/etc/selinux/mapping/202604.cil", "")
        .text("/vendor/etc/selinux/plat_sepolicy_vers.txt", "202604\n")
        .text("/vendor/etc/selinux/vendor_sepolicy.cil", "")
        .file("/patched.policy", folder.path().join("patched"))
        .boot();
    guest.run(". /confined.sh && label_files && stand-in label system_file /vendor");
    guest.run(&format!("stand-in label sepolicy_file {PLATFORM}"));
    guest.run("start_in servicemanager stand-in servicemanager");
    assert_eq!(restart(&mut guest), "pass");

    let written = format!("stat -c %i {MEMORY}");
    let first = guest.run(&written);
    assert_eq!(restart(&mut guest), "pass");
    assert_eq!(guest.run(&written), first, "the same policy was checked again");

    guest.run("load_policy /patched.policy");
    guest.wait_until(&format!("[ $(verdict {RULE}) = fail ]"));
    assert_holds(
        finding(&guest.json(""), RULE)["observed"].as_str().unwrap(),
        &["but not in its files", "`allow untrusted_app system_data_file:sock_file write`"],
    );

    // What is remembered does not outlast a load that the daemon missed.
    guest.run("stop conformanced; load_policy /sepolicy");
    assert_eq!(restart(&mut guest), "pass");
    assert_eq!(guest.run("denials"), "");
}

/// Returns the first audit's verdict.
fn restart(guest: &mut Guest) -> String {
    guest.run("stop conformanced 2>/dev/null; start_confined_daemon");
    guest.wait_until("dump | grep 'Audit [1-9]' || denials | grep .");
    assert_eq!(guest.run("denials"), "");
    guest.run(&format!("verdict {RULE}"))
}
