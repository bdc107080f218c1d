// SPDX-License-Identifier: Apache-2.0

//! `conformance audit`: exit statuses, options, fleets, and where the output goes.

use std::io::Write;
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use crate::support::{BAD, GOOD, RULE, Run, Scratch, finding};

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.capture("good", GOOD);
    scratch.capture("bad", BAD);
    scratch
}

#[test]
fn the_exit_status_is_the_same_in_every_format() {
    let scratch = scratch();
    for format in ["text", "json", "jsonl", "junit", "html"] {
        for (inputs, status) in [("good", 0), ("bad", 1), ("good bad", 1), ("bad absent good", 2)] {
            let args = ["audit", "--format", format].into_iter().chain(inputs.split(' '));
            let run = scratch.run(&args.collect::<Vec<_>>());
            assert_eq!(run.status, status, "{format} {inputs}: {run:?}");
        }
    }
}

#[test]
fn json_has_the_names_of_the_contract() {
    let report = scratch().run(&["audit", "bad", "--format", "json"]).json();
    assert_eq!((&report["schema"], &report["cdd"]), (&1.into(), &"11".into()));
    assert_eq!(
        (&report["device"]["sdk"], &report["device"]["type"]),
        (&30.into(), &"handheld".into())
    );
    let finding = finding(&report, RULE);
    assert_eq!(finding["verdict"], "fail");
    assert_eq!(finding["requirements"][0], "3.2.2/C-0-1");
    assert!(finding["observed"].as_str().unwrap().contains(BAD));
}

#[test]
fn a_missing_input_is_named_and_prints_no_report() {
    let run = scratch().run(&["audit", "absent", "--format", "json"]);
    assert_eq!((run.status, run.stdout.as_str()), (2, ""));
    assert!(run.stderr.contains("absent: No such file"), "{run:?}");
}

#[test]
fn an_unknown_release_asks_for_cdd() {
    let scratch = Scratch::new();
    scratch.write("getenforce.txt", "Enforcing\n");
    let run = scratch.run(&["audit", "getenforce.txt"]);
    assert!(run.status == 2 && run.stderr.contains("--cdd"), "{run:?}");
    let run = scratch.run(&["audit", "getenforce.txt", "--cdd", "7.1.2", "-f", "json"]);
    assert_eq!((run.status, &run.json()["cdd"]), (0, &"7.1".into()));
    assert_eq!(scratch.run(&["audit", "getenforce.txt", "--cdd", "pie"]).status, 2);
}

#[test]
fn a_waiver_holds_until_it_expires() {
    let scratch = scratch();
    for (expires, status, verdict) in [("9999-01-01", 0, "waived"), ("2001-01-01", 1, "fail")] {
        let config =
            format!("[[waiver]]\nrule = '{RULE}'\nreason = 'Known'\nexpires = {expires}\n");
        scratch.write("oem.toml", config);
        let run = scratch.run(&["audit", "bad", "--config", "oem.toml", "-f", "json"]);
        assert_eq!((run.status, &finding(&run.json(), RULE)["verdict"]), (status, &verdict.into()));
    }
}

#[test]
fn a_bad_configuration_stops_the_audit_with_its_line() {
    let scratch = scratch();
    scratch.write("oem.toml", "\ndevice_type = 'fridge'\n");
    let run = scratch.run(&["audit", "good", "--config", "oem.toml"]);
    assert_eq!((run.status, run.stdout.as_str()), (2, ""));
    assert!(run.stderr.contains("oem.toml: line 2"), "{run:?}");
}

#[test]
fn one_bad_input_does_not_stop_a_fleet() {
    let scratch = scratch();
    scratch.write("empty.txt", "");
    let run = scratch.run(&["audit", "bad", "empty.txt", "good", "-f", "json", "-j", "3"]);
    let fleet = run.json();
    assert_eq!(finding(&fleet[0], RULE)["verdict"], "fail");
    assert_eq!(fleet[1]["input"], "empty.txt");
    assert!(fleet[1]["error"].as_str().unwrap().contains("empty"));
    assert_eq!(finding(&fleet[2], RULE)["verdict"], "pass");
    assert!(run.stderr.contains("empty.txt: "), "{run:?}");

    let text = scratch.run(&["audit", "bad", "empty.txt", "good"]).stdout;
    assert!(text.ends_with("3 inputs: 1 with a fail, 1 without, 1 not audited\n"), "{text}");
}

#[test]
fn a_fleet_prints_the_same_on_any_number_of_threads() {
    let scratch = scratch();
    let rows = |jobs| {
        let args =
            [&["audit", "-f", "jsonl", "-j", jobs][..], &["good", "bad"].repeat(10)].concat();
        scratch.run(&args).stdout
    };
    assert_eq!(rows("1"), rows("7"));
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    let scratch = scratch();
    assert!(!scratch.run(&["audit", "bad"]).stdout.contains('\x1b'));
    assert!(scratch.run(&["audit", "bad", "--color", "always"]).stdout.contains("\x1b[1;31mFAIL"));
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let scratch = scratch();
    let cases: [(&[&str], i32); 6] = [
        (&["audit", "bad"], 1),
        (&["audit", "good", "-f", "html"], 0),
        (&["audit", "good", "good", "bad"], 2),
        (&["diff", "good", "bad"], 1),
        (&["rules", "-f", "json"], 0),
        (&["completions", "bash"], 0),
    ];
    for (args, status) in cases {
        // Another test's child could inherit a real pipe's reader, and hold it open for a moment.
        let (_reader, writer) = UnixStream::pair().unwrap();
        writer.shutdown(Shutdown::Write).unwrap();
        let run = Run::of(scratch.command(args).stdout(OwnedFd::from(writer)));
        assert_eq!((run.status, run.stderr.as_str()), (status, ""), "{args:?}");
    }
}

#[test]
fn output_goes_to_the_named_file_or_is_an_error() {
    let scratch = scratch();
    let run = scratch.run(&["audit", "bad", "-o", "report.txt"]);
    assert_eq!((run.status, run.stdout.as_str()), (1, ""));
    let saved = || std::fs::read_to_string(scratch.path("report.txt")).unwrap();
    assert_eq!(saved(), scratch.run(&["audit", "bad"]).stdout);

    let run = scratch.run(&["audit", "good", "-o", "absent/report.txt"]);
    assert!(run.status == 2 && run.stderr.contains("cannot write absent/report.txt"), "{run:?}");
}

#[test]
fn the_output_never_overwrites_an_input() {
    let scratch = scratch();
    for command in ["audit", "diff"] {
        let run = scratch.run(&[command, "good", "bad/getprop.txt", "-o", "./bad/getprop.txt"]);
        assert!(run.status == 2 && run.stderr.contains("is an input"), "{run:?}");
        let run = scratch.run(&[command, "good", "bad", "-o", "./bad/getprop.txt"]);
        assert!(run.status == 2 && run.stderr.contains("is part of the input bad"), "{run:?}");
    }
    assert!(std::fs::read(scratch.path("bad/getprop.txt")).unwrap().starts_with(b"[ro."));
}

#[test]
fn a_result_inside_an_input_is_written_anew() {
    let scratch = scratch();
    for format in ["text", "json", "jsonl", "junit", "html", "text"] {
        let run = scratch.run(&["audit", "good", "-f", format, "-o", "good/result"]);
        assert_eq!(run.status, 0, "{format}: {run:?}");
    }
    for format in ["text", "json", "text"] {
        let run = scratch.run(&["diff", "bad", "good", "--format", format, "-o", "good/result"]);
        assert_eq!(run.status, 0, "{format}: {run:?}");
    }
}

#[test]
fn a_note_is_printed_once() {
    let scratch = scratch();
    scratch.write("cut.txt", "[ro.build.version.sdk]: [30]\n[ro.product.model]: [Ro");
    let counts = |args: &[&str]| {
        let run = scratch.run(&[&["audit", "cut.txt"], args].concat());
        [run.stdout, run.stderr].map(|text| text.matches("getprop` is cut off").count())
    };
    for format in ["text", "json", "junit", "html"] {
        assert_eq!(counts(&["-f", format]), [1, 0], "{format}");
    }
    assert_eq!([counts(&["-f", "jsonl"]), counts(&["-o", "report"])], [[0, 1]; 2]);
}

#[test]
fn a_build_server_can_fail_on_warns_and_unknowns() {
    let scratch = scratch();
    let debuggable = [("ro.adb.secure", "0"), ("ro.build.type", "userdebug")];
    let patched = [("ro.build.version.security_patch", GOOD)];
    scratch.properties("warned", &[&debuggable[..], &patched].concat());
    scratch.properties("unknown", &[]);
    let statuses = |input| {
        ["fail", "warn", "unknown"]
            .map(|level| scratch.run(&["audit", input, "--fail-on", level]).status)
    };
    assert_eq!(["bad", "warned", "unknown"].map(statuses), [[1, 1, 1], [0, 1, 1], [0, 0, 1]]);

    let report = scratch.run(&["audit", "unknown", "--format", "json"]).json();
    let unknown =
        report["findings"].as_array().unwrap().iter().filter(|it| it["verdict"] == "unknown");
    let waivers = Vec::from_iter(
        unknown.map(|it| format!("[[waiver]]\nrule = {}\nreason = \"a\"\n", it["rule"])),
    );
    for (skipped, status) in [(0, 0), (1, 1)] {
        scratch.write("waivers.toml", waivers[skipped..].concat());
        let run =
            scratch.run(&["audit", "unknown", "--fail-on", "unknown", "--config", "waivers.toml"]);
        assert_eq!(run.status, status, "{}", run.stderr);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::of(scratch().command(&["audit", "good"]).stdout(full));
    assert!(run.status == 2 && run.stderr.contains("No space left"), "{run:?}");
}

#[test]
fn an_input_can_come_through_a_pipe() {
    let scratch = scratch();
    let capture = std::fs::read(scratch.path("bad/getprop.txt")).unwrap();
    let saved = scratch.run(&["audit", "bad", "-f", "json"]).stdout.into_bytes();
    for (name, piped) in [("-", &capture), ("/dev/stdin", &capture), ("-", &saved)] {
        let mut command = scratch.command(&["audit", name, "-f", "json"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(piped).unwrap();
        let report = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
        assert_eq!(finding(&report, RULE)["verdict"], "fail");
    }
}

#[test]
fn dump_names_a_socket_that_is_not_there() {
    let run = Scratch::new().run(&["dump", "--socket", "absent.sock", "--", "--all"]);
    assert!(run.status == 2 && run.stderr.contains("absent.sock"), "{run:?}");
}
