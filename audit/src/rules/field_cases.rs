// SPDX-License-Identifier: Apache-2.0

//! Faults and false alarms that device makers have reported. The verdicts are model-labelled.

use crate::Release::*;
use crate::Verdict::{self, *};
use crate::evidence::Kind;
use crate::facts::Fact;
use crate::testing::Sample;
use crate::testing::sensors::{SensorDump, every};

/// The verdicts of the findings that cite `requirement` or something under it, most urgent first.
fn verdicts(sample: &Sample, requirement: &str) -> Vec<Verdict> {
    let findings = sample.report().findings.into_iter();
    let citing = findings
        .filter(|finding| finding.requirements.iter().any(|id| id.starts_with(requirement)));
    let mut verdicts: Vec<Verdict> = citing.map(|finding| finding.verdict).collect();
    verdicts.sort();
    verdicts
}

/// The rules that fail. The sample has a patch level, since every real build does.
fn fails(sample: Sample) -> Vec<String> {
    let report = sample.property("ro.build.version.security_patch", "2021-10-05").report();
    report.with_verdict(Fail).map(|finding| finding.rule.clone()).collect()
}

fn heap(sample: Sample, limit: &str) -> Sample {
    sample.property("dalvik.vm.heapgrowthlimit", limit)
}

fn build(id: &str, kind: &str, tags: &str) -> Sample {
    Sample::of(V5_1)
        .property("ro.build.fingerprint", "acme/one/A1:5.1.1/LMY48B/X1:user/release-keys")
        .property("ro.product.brand", "acme")
        .property("ro.product.name", "one")
        .property("ro.product.device", "A1")
        .property("ro.build.version.release", "5.1.1")
        .property("ro.build.version.incremental", "X1")
        .property("ro.build.id", id)
        .property("ro.build.type", kind)
        .property("ro.build.tags", tags)
}

#[test]
fn a_launch_on_12_without_a_soc_name() {
    let sample = Sample::of(V12).property("ro.product.first_api_level", "31");
    assert_eq!(sample.verdict("soc-identity"), Fail);
    assert_eq!(sample.finding("soc-identity").requirements, ["3.2.2/C-0-1"]);
}

#[test]
fn a_fingerprint_borrowed_from_another_build() {
    let sample = build("LVY48F", "userdebug", "test-keys");
    let observed = sample.finding("build-fingerprint").observed;
    assert!(["LVY48F", "userdebug", "test-keys"].iter().all(|value| observed.contains(value)));
    assert_eq!(verdicts(&sample, "3.2.2")[..2], [Fail, Warn]);
}

#[test]
fn a_vendor_partition_with_its_own_fingerprint() {
    let vendor = "acme/base/base:5.0/LRX21M/7:user/release-keys";
    let sample =
        build("LMY48B", "user", "release-keys").property("ro.vendor.build.fingerprint", vendor);
    assert_eq!(verdicts(&sample, "3.2.2")[0], Pass);
}

#[test]
fn six_sensors_that_are_not_declared() {
    let listed = |dump: SensorDump, kind| dump.sensor(kind, "on-change | no batching");
    let dump = [1, 2, 5, 8, 19, 18].into_iter().fold(SensorDump::default(), listed);
    let finding = Sample::of(V9)
        .features(&[])
        .output(Kind::SensorService, dump.text())
        .finding("sensor-features");
    let all = "listed but not declared: accelerometer, compass, light, proximity, stepcounter, stepdetector";
    assert_eq!((finding.verdict, finding.observed.as_str()), (Fail, all));
}

#[test]
fn a_phone_with_a_heap_of_16_mib() {
    assert_eq!(verdicts(&heap(Sample::of(V9), "16m"), "3.7"), [Fail]);
}

#[test]
fn a_modest_heap_beside_much_memory() {
    let sample = heap(Sample::of(V12).ram(12 << 10).screen(1440, 3120, 560), "256m");
    assert_eq!(verdicts(&sample, "3.7"), [Pass]);
}

#[test]
fn a_density_of_630() {
    let sample = heap(Sample::of(V9).screen(1440, 3040, 630), "192m");
    assert!(sample.finding("screen-density").fix.contains("640"));
    assert_eq!(verdicts(&sample, "7.1.1.3")[0], Fail);
    assert_eq!(verdicts(&sample, "3.7"), [Unknown]);
}

#[test]
fn a_small_screen_at_a_high_density_with_an_absurd_size() {
    let sample = Sample::of(V9).panel(720, 1280, 480, (0.24, 0.24));
    assert!(sample.finding("screen-size").observed.starts_with("240 x 426 dp"));
    assert_eq!(verdicts(&sample, "7.1.1.1")[..2], [Fail, Unknown]);
    let metrics = sample.finding("screen-metrics");
    assert!(metrics.verdict == Warn && metrics.observed.contains("absurd"));
}

#[test]
fn permissive_mode_on_any_build_type() {
    for kind in ["user", "userdebug", "eng"] {
        let sample = Sample::of(V11)
            .property("ro.build.type", kind)
            .output(Kind::Getenforce, "Permissive\n");
        assert_eq!(verdicts(&sample, "9.7/C-1-2"), [Fail]);
    }
}

#[test]
fn edited_neverallow_rules_under_an_enforcing_policy() {
    let sample = Sample::of(V11)
        .output(Kind::Getenforce, "Enforcing\n")
        .edit(|facts| facts.permissive_domains = Fact::known([].into(), "policy"));
    assert_eq!(verdicts(&sample, "9.7/C-1-"), [Unknown, Pass, Pass]);
    assert_eq!(verdicts(&sample, "9.7/C-1-4"), [Unknown]);
}

#[test]
fn the_low_ram_mode_with_more_memory_than_needs_it() {
    let sample = Sample::of(V11)
        .ram(1536)
        .property("ro.config.low_ram", "true")
        .features(&["android.hardware.ram.low"]);
    let rules = ["low-ram-flag", "low-ram-feature"];
    assert_eq!(rules.map(|rule| sample.verdict(rule)), [NotApplicable, Pass]);
}

#[test]
fn an_accelerometer_at_twice_the_selected_rate() {
    let dump = SensorDump::running(20.0, &every(10.0, 49));
    let sample = Sample::of(V11).output(Kind::SensorService, dump.text());
    assert_eq!(sample.verdict("sensor-delivered-rate"), Pass);
    assert!(!fails(sample).iter().any(|rule| rule.starts_with("sensor-")));
}

#[test]
fn fast_events_with_the_slowest_rate_and_other_clients_unknown() {
    let dump = SensorDump::stopped(&every(21.0, 60))
        .registration("10:00:01 - 0x00000001", "a", 0)
        .registration("09:59:00 + 0x00000001", "a", 500_000);
    for text in [dump.text(), SensorDump::running(500.0, &every(21.0, 49)).text()] {
        let sample = Sample::of(V9)
            .output(Kind::SensorService, text.replace("minRate=5.00Hz", "maxDelay=0us"));
        assert_eq!(sample.verdict("sensor-delivered-rate"), Unknown);
    }
}
