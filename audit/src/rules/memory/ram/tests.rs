// SPDX-License-Identifier: Apache-2.0

//! Tests of the memory rules.

use crate::Authority::{Cdd, Cts};
use crate::DeviceType::*;
use crate::Release::*;
use crate::Verdict::*;
use crate::testing::Sample;

const ABIS_32: &str = "armeabi-v7a,armeabi";
const ABIS_BOTH: &str = "arm64-v8a,armeabi-v7a";

fn with_abis(sample: Sample, abis: &str) -> Sample {
    sample.property("ro.product.cpu.abilist", abis)
}

#[test]
fn each_row_has_its_floor_and_its_id() {
    let phone = |release, density| Sample::of(release).screen(density * 2, density * 4, density);
    let wide =
        |kind, density| Sample::of(V11).kind(kind).screen(density * 6, density * 7 / 2, density);
    for (sample, abis, floor, id) in [
        (Sample::of(V4_2), ABIS_32, 340, "7.6.1"),
        (phone(V5_0, 240), ABIS_32, 512, "7.6.1"),
        (phone(V6_0, 240), ABIS_BOTH, 704, "7.6.1"),
        (phone(V8_0, 320), ABIS_32, 608, "7.6.1/H-2-1"),
        (phone(V8_1, 320), ABIS_32, 592, "2.2.1/H-2-1"),
        (phone(V11, 240), ABIS_32, 416, "7.6.1/H-1-1"),
        (phone(V11, 480), ABIS_BOTH, 1280, "7.6.1/H-7-1"),
        (phone(V14, 560), ABIS_BOTH, 1824, "7.6.1/H-8-1"),
        (wide(Television, 320), ABIS_32, 896, "7.6.1/T-1-1"),
        (wide(Automotive, 160), ABIS_BOTH, 816, "7.6.1/A-2-1"),
        (Sample::of(V9).kind(Watch), ABIS_32, 416, "7.6.1/W-0-2"),
    ] {
        let finding = |mib| with_abis(sample.clone(), abis).ram(mib).finding("minimum-ram");
        assert_eq!([finding(floor).verdict, finding(floor - 1).verdict], [Pass, Fail], "{id}");
        assert_eq!(finding(floor - 1).requirements, [id]);
    }
}

#[test]
fn a_resolution_above_its_density_row_is_only_warned() {
    let sample = with_abis(Sample::of(V11).screen(720, 1280, 280), ABIS_32);
    assert_eq!([591, 592].map(|mib| sample.clone().ram(mib).verdict("minimum-ram")), [Warn, Pass]);
}

#[test]
fn what_cts_accepts_is_only_warned() {
    let verdict = |sample, mib| with_abis(sample, ABIS_32).ram(mib).verdict("minimum-ram");
    let car = || Sample::of(V11).kind(Automotive).screen(960, 560, 160);
    assert_eq!([415, 416, 512].map(|mib| verdict(car(), mib)), [Fail, Warn, Pass]);
    assert_eq!(verdict(Sample::of(V11).screen(540, 960, 260), 400), Warn);
}

#[test]
fn without_a_screen_only_the_extremes_are_decided() {
    let verdict = |mib| Sample::of(V11).ram(mib).verdict("minimum-ram");
    assert_eq!([415, 416, 1823, 1824].map(verdict), [Fail, Unknown, Unknown, Pass]);
}

#[test]
fn the_low_ram_mode_is_needed_up_to_the_releases_limit() {
    let flag = |release, mib, mode| {
        Sample::of(release).ram(mib).property("ro.config.low_ram", mode).verdict("low-ram-flag")
    };
    assert_eq!([flag(V6_0, 511, ""), flag(V9, 1024, "false")], [Fail; 2]);
    assert_eq!([flag(V6_0, 512, ""), flag(V9, 1025, "")], [NotApplicable; 2]);
    assert_eq!(flag(V9, 1024, "true"), Pass);
}

#[test]
fn the_feature_follows_the_mode() {
    let feature = |mode, name| {
        Sample::of(V9)
            .property("ro.config.low_ram", mode)
            .features(&[name])
            .verdict("low-ram-feature")
    };
    let (low, normal) = ("android.hardware.ram.low", "android.hardware.ram.normal");
    assert_eq!([feature("true", low), feature("", normal)], [Pass; 2]);
    assert_eq!([feature("true", normal), feature("", low)], [Fail; 2]);
}

#[test]
fn under_two_gigabytes_both_widths_together_fail() {
    let verdict =
        |mib, abis| with_abis(Sample::of(V12).ram(mib), abis).verdict("small-ram-single-abi");
    assert_eq!(
        [ABIS_32, ABIS_BOTH, "arm64-v8a", ""].map(|abis| verdict(2047, abis)),
        [Pass, Fail, Warn, Unknown]
    );
    assert_eq!(verdict(2048, ABIS_BOTH), NotApplicable);
}

#[test]
fn a_performance_class_has_ctss_floor() {
    let verdict = |class, mib| {
        let sample = Sample::of(V14).property("ro.odm.build.media_performance_class", class);
        sample.ram(mib).verdict("performance-class-ram")
    };
    assert_eq!([verdict("31", 5120), verdict("33", 6800)], [Pass; 2]);
    assert_eq!([verdict("31", 5119), verdict("33", 6799)], [Fail; 2]);
    assert_eq!(verdict("0", 1), NotApplicable);
}

#[test]
fn the_low_ram_mode_is_only_warned_between_ctss_rows() {
    let flag = |dpi| Sample::of(V10).screen(720, 1440, dpi).ram(908).verdict("low-ram-flag");
    assert_eq!([240, 280, 320].map(flag), [Fail, Warn, Fail]);
    assert!(Sample::of(V5_0).ram(400).report().finding("low-ram-flag").is_none());
}

#[test]
fn a_64_bit_watch_is_warned() {
    let watch =
        |abis| with_abis(Sample::of(V11).kind(Watch), abis).ram(1024).verdict("minimum-ram");
    assert_eq!([ABIS_32, ABIS_BOTH].map(watch), [Pass, Warn]);
}

#[test]
fn from_13_a_small_device_may_have_either_width_but_not_both() {
    let small =
        |release, abis| Sample::of(release).ram(2047).property("ro.product.cpu.abilist", abis);
    let samples =
        [small(V13, "arm64-v8a"), small(V14, "armeabi-v7a"), small(V14, "arm64-v8a,armeabi-v7a")];
    assert_eq!(samples.map(|it| it.verdict("small-ram-single-abi")), [Pass, Pass, Fail]);
}

#[test]
fn the_classes_of_17_have_their_own_memory_and_only_warn() {
    for (class, mib) in [(1, 1402), (10, 3123), (20, 5120), (37, 8192)] {
        let verdict =
            |mib| Sample::of(V17).in_class(class).ram(mib).verdict("performance-class-ram");
        assert_eq!([mib, mib - 1].map(verdict), [Pass, Warn], "{class}");
    }
}

#[test]
fn a_miss_of_the_densitys_row_alone_is_on_the_word_of_cts() {
    let phone = |mib| {
        Sample::of(V14).ram(mib).screen(720, 1600, 400).property("ro.product.cpu.abilist", "x86")
    };
    let judged = |mib| Some(phone(mib).finding("minimum-ram")).map(|it| (it.verdict, it.authority));
    assert_eq!([592, 591].map(judged), [Some((Fail, Cts)), Some((Fail, Cdd))]);
}
