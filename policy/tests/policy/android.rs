// SPDX-License-Identifier: Apache-2.0

//! What init would load, and how a review sorts its faults.

use conformance_policy::android::{self, Cause, Files, Partitions, Reach, Review, Topic, Upstream};
use conformance_policy::cil::Module;

use crate::support::{PLATFORM, compile};

const HAL: &str = "(type hal)(typeattributeset domain (hal))\n";

fn bundle(version: &str, platform: &str, vendor: &str) -> String {
    let files = [
        (android::PLATFORM, platform),
        (&format!("/system/etc/selinux/mapping/{version}.cil"), ""),
        (android::VENDOR_VERSION, version),
        ("/vendor/etc/selinux/vendor_sepolicy.cil", &format!("{HAL}{vendor}")),
        (
            "/vendor/etc/selinux/debug_sepolicy.cil",
            "(typepermissive hal)(allow hal key_file (file (read)))",
        ),
    ];
    files.map(|(path, text)| format!("{}{path}\n{text}\n", Files::HEADING)).concat()
}

fn review(bundle: &str, binary: Option<&[u8]>, upstream: Option<&str>) -> Review {
    let upstream = upstream.map(|text| Module::parse("stock.cil", text).unwrap());
    android::review(&Files::from_bundle(bundle).select(34).unwrap(), binary, upstream.as_ref())
        .unwrap()
}

fn kinds(review: &Review) -> Vec<(Cause, Topic, usize)> {
    review.faults.iter().map(|it| (it.cause, it.topic, it.count)).collect()
}

#[test]
fn a_breach_names_both_rules_and_the_types() {
    let found =
        review(&bundle("34.0", PLATFORM, "(allow domain key_file (file (open read)))"), None, None);
    assert_eq!(kinds(&found), [(Cause::Vendor, Topic::General, 1)]);
    assert_eq!(
        found.faults[0].examples,
        [
            "`allow domain key_file:file read` (vendor_sepolicy.cil:2, for app on key_file) breaks the \
          neverallow at plat_sepolicy.cil:48 (system/sepolicy/private/domain.te:12)"
        ]
    );
}

#[test]
fn each_neverallow_has_the_topic_that_decides_whether_cts_applies_it() {
    for (rule, topic) in [
        ("(allow hal boot_prop (file (write)))", Topic::Property),
        ("(allow hal debugfs (file (read)))", Topic::Debugfs),
        ("(allow hal init (socket (bind)))", Topic::BuildOnly),
        ("(allow hal self (socket (ioctl)))", Topic::Extended),
    ] {
        let files = bundle("34.0", PLATFORM, rule);
        assert_eq!(kinds(&review(&files, None, None)), [(Cause::Vendor, topic, 1)]);
        let Some(binary) = compile(&format!("{PLATFORM}{HAL}{rule}")) else { return };
        assert_eq!(review(&files, Some(&binary), None).faults, review(&files, None, None).faults);
    }
}

#[test]
fn an_attribute_that_the_binary_lacks_still_exempts_its_vendor_types() {
    let vendor = "(typeattributeset hal_x_client (hal))(allow hal init (socket (bind)))";
    let Some(binary) = compile(&format!("{PLATFORM}{HAL}{vendor}")) else { return };
    assert_eq!(kinds(&review(&bundle("34.0", PLATFORM, vendor), Some(&binary), None)), []);
}

#[test]
fn an_older_vendor_is_not_held_to_the_platform_but_the_system_is() {
    let vendor = "(allow hal key_file (file (read)))";
    let platform = format!("{PLATFORM}(allow app key_file (file (write)))");
    let quarterly = format!(
        "{}{}/system/etc/selinux/mapping/34.0.compat.cil\n",
        bundle("34.0", &platform, vendor),
        Files::HEADING
    );
    for files in [bundle("33.0", &platform, vendor), quarterly] {
        let found = review(&files, None, None);
        assert_eq!(
            (found.reach, kinds(&found)),
            (Reach::OlderVendor, vec![(Cause::System, Topic::General, 1)])
        );
    }
    let found = review(&bundle("202404", &platform, vendor), None, None);
    assert_eq!(
        kinds(&found),
        [(Cause::System, Topic::General, 1), (Cause::Vendor, Topic::General, 1)]
    );
}

#[test]
fn a_patch_is_told_from_what_the_files_allow_whatever_the_vendors_version() {
    let vendor = "(allow hal key_file (file (read)))";
    let patches = [
        ("(allow hal key_file (file (write)))", "`allow hal key_file:file write` breaks"),
        (
            "(type root)(typeattributeset domain (root))(allow root key_file (file (read)))",
            "`allow root ",
        ),
    ];
    for (patch, named) in patches {
        let Some(binary) = compile(&format!("{PLATFORM}{HAL}{vendor}{patch}")) else { return };
        let found = review(&bundle("33.0", PLATFORM, vendor), Some(&binary), None);
        assert_eq!(kinds(&found), [(Cause::Patch, Topic::General, 1)]);
        assert!(found.faults[0].examples[0].starts_with(named), "{found:?}");
        let found = review(&bundle("34.0", PLATFORM, vendor), Some(&binary), None);
        assert_eq!(
            kinds(&found),
            [(Cause::Patch, Topic::General, 1), (Cause::Vendor, Topic::General, 1)]
        );
    }
}

#[test]
fn a_stock_policy_shows_what_was_removed_or_weakened() {
    let compare =
        |platform: &str, vendor| review(&bundle("34.0", platform, vendor), None, Some(PLATFORM));
    let rule = "(neverallow base_typeattr_1 key_file (file (read write)))";
    let split = "(neverallow base_typeattr_1 key_file (file (read)))(neverallow base_typeattr_1 key_file (file (write)))";
    let rewritten = PLATFORM.replace(rule, split).replace("typeattr_1", "typeattr_9");
    assert_eq!(
        (compare(&rewritten, "").upstream, kinds(&compare(&rewritten, ""))),
        (Upstream::Compared, vec![])
    );

    let weakened = PLATFORM.replace("(not (init))", "(not (init app))");
    let example = &compare(&weakened, "").faults[0].examples[0];
    assert!(
        example.ends_with("domain.te:12) no longer holds for `app key_file:file read`"),
        "{example}"
    );
    for platform in
        [weakened, PLATFORM.replace(rule, ""), PLATFORM.replace(rule, &rule.replace("read ", ""))]
    {
        assert_eq!(kinds(&compare(&platform, "")), [(Cause::Weakened, Topic::General, 1)]);
        let used = compare(&platform, "(allow app key_file (file (read)))");
        assert_eq!(kinds(&used), [(Cause::Upstream, Topic::General, 1)]);
    }
    assert_eq!(
        kinds(&compare(&PLATFORM.replace("0x5412", "0x5413"), "")),
        [(Cause::Weakened, Topic::Extended, 1)]
    );
    let newer = format!("{PLATFORM}(type new_service)");
    for (own, stock) in [(PLATFORM, newer.as_str()), (&newer, PLATFORM)] {
        assert_eq!(
            review(&bundle("34.0", own, ""), None, Some(stock)).upstream,
            Upstream::OtherRelease
        );
    }
}

#[test]
fn only_the_files_of_inits_list_count_and_those_it_needs_must_be_there() {
    let files = bundle("34.0", PLATFORM, "(typepermissive app)");
    assert_eq!(
        Vec::from_iter(Files::from_bundle(&files).select(34).unwrap().permissive_types()),
        ["app"]
    );
    let unmapped = files.replace("mapping/34.0", "mapping/33.0");
    let error = Files::from_bundle(&unmapped).select(34).err().unwrap();
    assert_eq!(error.to_string(), "/system/etc/selinux/mapping/34.0.cil is missing");
}

struct Image(Vec<(String, &'static str)>);

impl Partitions for Image {
    fn exists(&self, path: &str) -> bool {
        self.first_line(path).is_some()
    }

    fn first_line(&self, path: &str) -> Option<String> {
        self.0.iter().rfind(|it| it.0 == path).map(|it| it.1.to_owned())
    }
}

#[test]
fn the_precompiled_policy_is_loaded_only_if_every_hash_matches() {
    const VENDOR: &str = "/vendor/etc/selinux/precompiled_sepolicy";
    let loaded = |sdk, more: &[(&str, &'static str)]| {
        let compiled = format!("{VENDOR}.plat_sepolicy_and_mapping.sha256");
        let files = [
            (VENDOR, ""),
            (&compiled, "1"),
            ("/system/etc/selinux/plat_sepolicy_and_mapping.sha256", "1"),
        ];
        let image =
            Image(files.iter().chain(more).map(|(path, text)| (path.to_string(), *text)).collect());
        android::precompiled(sdk, &image).unwrap()
    };
    assert_eq!([loaded(31, &[]), loaded(30, &[])], [Some(VENDOR), None]);
    assert_eq!(loaded(31, &[("/system/etc/selinux/plat_sepolicy_and_mapping.sha256", "2")]), None);
    assert_eq!(
        loaded(31, &[("/product/etc/selinux/product_sepolicy_and_mapping.sha256", "3")]),
        None
    );
    assert_eq!(loaded(31, &[("/odm/etc/selinux/precompiled_sepolicy", "")]), None);
}
