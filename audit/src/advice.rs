// SPDX-License-Identifier: Apache-2.0

//! Says what would settle each unknown finding, in terms that suit the route of the evidence.

use std::collections::BTreeSet;

use crate::evidence::Kind;
use crate::{Finding, Route, Verdict};

/// Why a finding is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    /// A command was not run.
    NotRun(&'static str),
    /// A command or file was refused, absent or not understood.
    Failed,
    SensorProbe,
    StorageProbe,
    /// Nothing was drawn, or no sensor ran.
    Idle,
    Starting,
    Sku,
    /// Only the build's files show it.
    Files,
    /// Only an app sees it, as CTS's collectors do.
    App,
    /// Only the shell user sees it.
    Shell,
    Cut,
    /// The evidence is there, and does not say.
    Thin,
}

/// Words in a reason, and the cause that they mean. The first that fits counts.
const SIGNS: &[(&str, Cause)] = &[
    ("--probe sensors", Cause::SensorProbe),
    ("the sensors probe failed", Cause::SensorProbe),
    ("needs the daemon, which watches", Cause::SensorProbe),
    ("--probe storage", Cause::StorageProbe),
    ("the storage probe failed", Cause::StorageProbe),
    ("too few frames", Cause::Idle),
    ("continuous sensor", Cause::Idle),
    ("may still be starting", Cause::Starting),
    ("is held back", Cause::Failed),
    ("SKU", Cause::Sku),
    ("the build's image", Cause::Files),
    ("the input lacks", Cause::Files),
    ("the input holds no", Cause::Files),
    ("the input has no", Cause::Files),
    ("the input leaves out", Cause::Files),
    (" is missing", Cause::Files),
    (CTS_RESULT, Cause::App),
    // SurfaceFlinger prints neither when it draws with Vulkan.
    ("no OpenGL ES 2 context", Cause::App),
    ("does not list these extensions", Cause::App),
    ("conformance audit --adb", Cause::Shell),
    ("unset or hidden", Cause::Shell),
    ("cut off", Cause::Cut),
    ("incomplete", Cause::Cut),
    ("whole list", Cause::Cut),
    (": the service ", Cause::Failed),
    ("was refused", Cause::Failed),
    ("cannot be read", Cause::Failed),
    ("is off for this build", Cause::Failed),
    ("timed out", Cause::Failed),
];
const CTS_RESULT: &str = "CTS result";

impl Cause {
    fn of(reason: &str) -> Self {
        let named = reason.split_once('`').filter(|(before, _)| before.contains("needs "));
        let named = named.and_then(|(_, rest)| Some(rest.split_once('`')?.0));
        let not_run = Kind::ALL.iter().map(|kind| kind.command()).find(|it| Some(*it) == named);
        match not_run {
            Some(command) => Self::NotRun(command),
            None => {
                SIGNS.iter().find(|(sign, _)| reason.contains(sign)).map_or(Self::Thin, |it| it.1)
            }
        }
    }
}

/// Fills in [`Finding::need`], and drops advice that the reader has followed or cannot follow.
pub(crate) fn advise(findings: &mut [Finding], routes: &BTreeSet<Route>) {
    let mut unknown: Vec<_> = (findings.iter_mut())
        .filter(|finding| finding.verdict == Verdict::Unknown)
        .map(|finding| (Cause::of(&finding.observed), finding))
        .collect();
    let not_run = |cause| if let Cause::NotRun(command) = cause { Some(command) } else { None };
    let commands = BTreeSet::from_iter(unknown.iter().filter_map(|(cause, _)| not_run(*cause)));
    let route = routes.first().copied().unwrap_or_default();
    for (cause, finding) in &mut unknown {
        if *cause == Cause::App && routes.contains(&Route::CtsResult) {
            *cause = Cause::Thin;
            finding.observed = "the result's device information does not show this".into();
        }
        if let Cause::NotRun(command) = *cause
            && route != Route::Capture
            && let Some(at) = finding.observed.find(&format!("`{command}` ("))
        {
            // Only a capture folder has a place for the file that follows.
            finding.observed.truncate(at + command.len() + 2);
        }
        finding.need = match (*cause, route) {
            (Cause::NotRun(_) | Cause::Cut, Route::Capture) => more_commands(commands.len()),
            (cause, route) => step(cause, route, routes.contains(&Route::Image)).to_owned(),
        };
    }
}

fn more_commands(count: usize) -> String {
    match count {
        0 => "whole outputs: run `conformance capture`".into(),
        1 => "one more command: run `conformance capture`".into(),
        _ => format!("{count} more commands: run `conformance capture`"),
    }
}

/// What is needed, and the one step that gets it.
fn step(cause: Cause, route: Route, has_image: bool) -> &'static str {
    use {Cause::*, Route::*};
    match (cause, route) {
        (SensorProbe, Daemon) => "the sensor probe: run `dumpsys conformance --probe sensors`",
        (StorageProbe, Daemon) => "the storage probe: run `dumpsys conformance --probe storage`",
        (SensorProbe | StorageProbe, _) => {
            "a measurement: put the daemon on the device and run its probes"
        }
        (Starting, _) => "time: another audit follows once the system has settled",
        (Idle, Daemon) => "a device in use: scroll for a minute, and run an app that uses sensors",
        (Idle, Adb | Capture | BugReport) => {
            "a device in use: read it again while it scrolls and an app uses its sensors"
        }
        (Sku, _) => "the product's SKU: name it with `--sku`",
        (Files, _) if has_image => {
            "files that this image lacks: audit the whole `out/target/product/X`"
        }
        (Files, Daemon) => "the build's files: run `conformance audit out/target/product/X`",
        (Files, _) => "the build's files: add its image with `--merge`",
        (App, Daemon) => "what only an app sees: leave them to CTS",
        (App, _) => "what only an app sees: add a CTS result of this build with `--merge`",
        (Failed, Daemon) => "a source that failed: run `conformance doctor`",
        (_, Image | CtsResult) => {
            "the running device: add `--adb` or its bug report with `--merge`"
        }
        (NotRun(_) | Shell | Cut, Daemon) => {
            "what only the shell may read: run `conformance audit --adb`"
        }
        (NotRun(_) | Failed | Cut, BugReport) => {
            "what this bug report lacks: run `conformance audit --adb`"
        }
        (Failed | Shell, _) => {
            "what the device would not show: read a userdebug build after `adb root`"
        }
        _ => "more than this evidence says: `--all` tells what each one lacks",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evidence::{Evidence, Item};
    use crate::facts::Facts;
    use crate::{Options, Report, audit};

    const ROUTES: [Route; 6] = [
        Route::Daemon,
        Route::Adb,
        Route::Capture,
        Route::BugReport,
        Route::CtsResult,
        Route::Image,
    ];

    /// A phone of which little more than the properties and features were read.
    fn report(route: Route) -> Report {
        let mut evidence = Evidence::default();
        evidence.insert(
            Kind::Properties,
            Item::new("getprop", "[ro.build.version.sdk]: [34]\n").whole(),
        );
        let features = "feature:android.hardware.touchscreen\nfeature:android.hardware.wifi\n";
        evidence.insert(Kind::Features, Item::new("pm", features).whole());
        evidence.set_missing(Kind::MemInfo, "`cat /proc/meminfo` was refused (Permission denied)");
        evidence
            .set_missing(Kind::MediaPlayer, "needs the codecs as apps see them, from a CTS result");
        audit(&Facts::from_evidence(&evidence).by_route(route), &Options::default()).unwrap()
    }

    #[test]
    fn exactly_the_unknown_findings_say_what_they_need() {
        for finding in ROUTES.into_iter().flat_map(|route| report(route).findings) {
            assert_eq!(
                finding.need.contains(": "),
                finding.verdict == Verdict::Unknown,
                "{finding:?}"
            );
        }
    }

    #[test]
    fn one_cause_gets_the_step_that_suits_the_route() {
        let need = |route, rule| report(route).finding(rule).unwrap().need.clone();
        let steps = [
            "audit --adb",
            "--all",
            "more commands: run `conformance capture`",
            "audit --adb",
            "--merge",
            "--merge",
        ];
        for (route, step) in ROUTES.into_iter().zip(steps) {
            assert!(need(route, "selinux-enforcing").contains(step), "{route:?}");
        }
        assert!(need(Route::Daemon, "minimum-ram").contains("conformance doctor"));
        assert!(need(Route::Adb, "minimum-ram").contains("adb root"));
        assert!(need(Route::Adb, "h264-decoder").contains("CTS result"));
    }

    #[test]
    fn no_route_is_asked_for_what_it_is_or_cannot_give() {
        let says = |route, words| {
            let findings = report(route).findings;
            findings.iter().any(|it| it.need.contains(words) || it.observed.contains(words))
        };
        assert!(says(Route::Capture, ".txt") && says(Route::Capture, CTS_RESULT));
        assert!(!says(Route::Daemon, ".txt)") && !says(Route::Daemon, "--merge"));
        assert!(!says(Route::CtsResult, CTS_RESULT));
    }
}
