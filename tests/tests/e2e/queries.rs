// SPDX-License-Identifier: Apache-2.0
//! The AIDL's methods.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::OwnedFd;

use conformance_aidl::{
    ERROR_NO_REPORT, ERROR_NO_SUCH_RULE, ERROR_PROBE_DISABLED, FindingFilter, Probe, ProbeState,
    ReportFormat, RequestStatus, Verdict,
};
use conformanced_tests::{Workstation, finding, repository, wait_for};
use rsbinder::ExceptionCode;

use crate::{PATCH_RULE, break_patch_level};

#[test]
fn the_summary_counts_what_the_report_holds() {
    let daemon = Workstation::sample();
    let (report, summary) = (daemon.json(""), daemon.client().service().getSummary().unwrap());
    let findings = report["findings"].as_array().unwrap();
    for (verdict, count) in [
        ("pass", summary.passCount),
        ("fail", summary.failCount),
        ("warn", summary.warnCount),
        ("unknown", summary.unknownCount),
        ("not_applicable", summary.notApplicableCount),
    ] {
        assert_eq!(findings.iter().filter(|f| f["verdict"] == verdict).count(), count as usize);
    }
    assert_eq!(report["device"]["fingerprint"], summary.fingerprint);
    assert_eq!((summary.auditNumber, summary.sdk), (1, 31));
    assert_eq!([summary.release, summary.cdd, summary.deviceType], ["12", "12", "handheld"]);
    assert!(summary.uncheckedCount > 0 && summary.lastSequence > 0);
}

#[test]
fn pages_give_each_finding_once_in_the_reports_order() {
    let daemon = Workstation::sample();
    let (report, client) = (daemon.json(""), daemon.client());
    let expected: Vec<_> = report["findings"].as_array().unwrap().iter().collect();
    for limit in [0, 7, i32::MAX] {
        let (mut offset, mut rules) = (0, Vec::new());
        while offset >= 0 {
            let page = client.service().getFindings(&FindingFilter::default(), offset, limit);
            let page = page.unwrap();
            assert!(page.findings.len() <= if limit == 7 { 7 } else { 100 });
            assert_eq!((page.auditNumber, page.total as usize), (1, expected.len()));
            rules.extend(page.findings.into_iter().map(|finding| finding.rule));
            offset = page.nextOffset;
        }
        assert!(rules.iter().eq(expected.iter().map(|f| f["rule"].as_str().unwrap())));
    }
}

#[test]
fn a_filter_and_a_name_find_the_same_finding() {
    let daemon = Workstation::sample();
    break_patch_level(&daemon);
    let (report, client) = (daemon.json("--refresh"), daemon.client());
    let by_name = client.service().getFinding(PATCH_RULE).unwrap();
    assert_eq!(finding(&report, PATCH_RULE)["fix"], by_name.fix);

    let found = |verdict, requirement: &str| {
        let filter = FindingFilter { verdicts: vec![verdict], requirement: requirement.into() };
        client.service().getFindings(&filter, 0, 0).unwrap().findings.contains(&by_name)
    };
    assert!(["", "3", "3.2.2", "3.2.2/C-0-1"].iter().all(|scope| found(Verdict::FAIL, scope)));
    assert!(!found(Verdict::PASS, "3.2.2") && !found(Verdict::FAIL, "3.7"));
}

#[test]
fn the_report_comes_in_a_sealed_file_of_the_callers_own() {
    let daemon = Workstation::sample();
    let client = daemon.client();
    let open = |format| File::from(OwnedFd::from(client.service().openReport(format).unwrap()));
    let (mut first, second) = (open(ReportFormat::JSON), open(ReportFormat::JSON));
    assert!(first.write_all(b"forged").is_err());
    for file in [first, second] {
        assert_eq!(io::read_to_string(file).unwrap(), daemon.dump("--json"));
    }
    let text = io::read_to_string(open(ReportFormat::TEXT)).unwrap();
    assert!(text.contains(&format!("PASS {PATCH_RULE}")));
}

#[test]
fn the_owner_is_never_throttled_and_each_ticket_names_a_later_audit() {
    let daemon = Workstation::sample();
    let client = daemon.client();
    (0..50).for_each(|_| {
        assert_ne!(client.service().refresh().unwrap().status, RequestStatus::THROTTLED);
    });
    break_patch_level(&daemon);
    let ticket = client.service().refresh().unwrap().auditNumber;
    wait_for("the audit", || {
        client.service().getSummary().ok().filter(|s| s.auditNumber >= ticket)
    });
    assert_eq!(client.service().getFinding(PATCH_RULE).unwrap().verdict, Verdict::FAIL);
}

#[test]
fn a_relayed_uid_is_refused_where_no_permission_service_runs() {
    let daemon = Workstation::sample();
    let client = daemon.client();
    let service = client.service();
    for uid in [1, 10_123] {
        for answer in [service.refreshFor(uid), service.startProbeFor(Probe::STORAGE, uid)] {
            let refusal = answer.unwrap_err();
            assert_eq!(refusal.exception_code(), ExceptionCode::Security);
            assert!(refusal.to_string().contains("permission service is not running"), "{refusal}");
        }
    }
    assert!(service.getSummary().is_ok());
}

#[test]
fn each_mistake_gets_its_documented_error() {
    let daemon = Workstation::sample();
    let client = daemon.client();
    let (service, any) = (client.service(), FindingFilter::default());
    let future = FindingFilter { verdicts: vec![Verdict(99)], ..FindingFilter::default() };
    for status in [
        service.getFindings(&any, -1, 0).unwrap_err(),
        service.getFindings(&any, 0, -1).unwrap_err(),
        service.getFindings(&future, 0, 0).unwrap_err(),
        service.getHistory(-1, 0).unwrap_err(),
        service.getHistory(0, i32::MIN).unwrap_err(),
        service.openReport(ReportFormat(99)).unwrap_err(),
        service.startProbe(Probe(99)).unwrap_err(),
        service.getProbeStatus(Probe(-1)).unwrap_err(),
    ] {
        assert_eq!(status.exception_code(), ExceptionCode::IllegalArgument, "{status}");
    }
    let code = |status: rsbinder::Status| status.service_specific_error();
    assert_eq!(service.getFinding("no-such").map_err(code), Err(ERROR_NO_SUCH_RULE));
    assert_eq!(service.startProbe(Probe::STORAGE).map_err(code), Err(ERROR_PROBE_DISABLED));
    assert_eq!(service.getProbeStatus(Probe::SENSORS).unwrap().state, ProbeState::DISABLED);
    assert_eq!(service.getFindings(&any, i32::MAX, i32::MAX).unwrap().nextOffset, -1);

    daemon.write("getprop.txt", "");
    daemon.dump("--refresh");
    assert_eq!(service.getFindings(&any, 0, 0).map_err(code), Err(ERROR_NO_REPORT));
    assert_eq!(
        service.openReport(ReportFormat::TEXT).map(drop).map_err(code),
        Err(ERROR_NO_REPORT)
    );
}

#[test]
fn it_reports_the_frozen_version_and_hash() {
    let daemon = Workstation::sample();
    let client = daemon.client();
    let hash = std::fs::read_to_string(repository("aidl/interface.hash")).unwrap();
    assert_eq!(client.service().getInterfaceVersion().unwrap(), 2);
    assert_eq!(client.service().getInterfaceHash().unwrap(), hash.trim());
}
