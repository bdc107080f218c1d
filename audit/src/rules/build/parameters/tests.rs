// SPDX-License-Identifier: Apache-2.0

//! Tests of the build parameters.

use crate::Release::{self, *};
use crate::Verdict::*;
use crate::testing::Sample;

#[test]
fn a_dot_in_a_name_breaks_only_the_letter_and_a_space_fails() {
    let brand = |release, brand| {
        let names = super::NAMES[..super::ESSENTIAL_NAMES].iter();
        let named =
            names.fold(Sample::of(release), |sample, (name, ..)| sample.property(name, "a_1"));
        named.property("ro.product.brand", brand).verdict("build-constants")
    };
    assert_eq!(
        ["ac-me", "ac.me", "ac me", "acmé", ""].map(|b| brand(V11, b)),
        [Pass, Warn, Fail, Fail, Unknown]
    );
    assert_eq!(["ac,me", "ac me"].map(|b| brand(V4_2, b)), [Pass, Fail]);
}

#[test]
fn the_release_name_follows_the_api_level() {
    let named = |release: Release, name| {
        Sample::of(release)
            .property("ro.build.version.release", name)
            .verdict("build-release-version")
    };
    assert_eq!([named(V6_0, "6.0.1"), named(V4_2, "4.2.2"), named(V14, "14")], [Pass; 3]);
    assert_eq!([named(V7_1, "10"), named(V7_1, "7.0"), named(V9, "Pie")], [Fail; 3]);
    assert_eq!(named(V9, ""), Unknown);
    let older = Sample::of(V4_2).property("ro.build.version.sdk", "15");
    let older = older.property("ro.build.version.release", "4.0.3");
    assert_eq!(older.verdict("build-release-version"), NotApplicable);
}

#[test]
fn the_type_is_one_of_three() {
    let typed = |kind| Sample::of(V9).property("ro.build.type", kind).verdict("build-type");
    assert_eq!(["eng", "factory", ""].map(typed), [Pass, Fail, Unknown]);
}

#[test]
fn the_patch_level_is_a_date() {
    let level = |level| {
        Sample::of(V11)
            .property("ro.build.version.security_patch", level)
            .verdict("security-patch-level")
    };
    assert_eq!(["2016-12-01", "2016-11-30", "2021-02-29", ""].map(level), [Pass, Fail, Fail, Fail]);
    assert_eq!(Sample::unread(V11).verdict("security-patch-level"), Unknown);
}

#[test]
fn a_device_cannot_launch_after_the_release_that_it_runs() {
    let first = |level| {
        Sample::of(V11).property("ro.product.first_api_level", level).verdict("first-api-level")
    };
    assert_eq!(["30", "31", ""].map(first), [Pass, Fail, NotApplicable]);
}

#[test]
fn only_an_old_vendor_partition_may_leave_the_soc_unnamed() {
    let verdict = |sample: Sample| sample.verdict("soc-identity");
    let named = |maker| {
        Sample::of(V12).property("ro.soc.manufacturer", maker).property("ro.soc.model", "A1/B+")
    };
    assert_eq!(["Acme Chips", "Acme, Inc.", "unknown"].map(named).map(verdict), [Pass, Fail, Fail]);
    let vendor = |level| Sample::of(V12).property("ro.vndk.version", level);
    assert_eq!(["30", "31"].map(vendor).map(verdict), [NotApplicable, Fail]);
    assert_eq!(verdict(Sample::of(V12).property("ro.product.first_api_level", "30")), Warn);
}
