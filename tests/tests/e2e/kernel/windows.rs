// SPDX-License-Identifier: Apache-2.0
//! The windows of frames that timed audits sample.

use conformanced_tests::{Guest, changes_of, finding};

use crate::assert_holds;

const FRAME_RULE: &str = "frame-latency";
const QUEUE: &str = "/run/stand-in/dumpsys-surfaceflinger-timestats.txt.queue";
const TIMELINE: &str = "/sample/dumpsys-surfaceflinger-frametimeline.txt";
const CONFIG: &str = "[schedule]\ninterval_seconds = 1\nwindows = 4\n[probes]\nsensors = false\n";

/// SurfaceFlinger's counters, a busy second at a time.
#[derive(Default)]
struct Compositor {
    dumps: u32,
    start: u32,
    seconds: u32,
    missed: u32,
}

impl Compositor {
    /// Queues the dumps of one timed audit: an opening one, and one after each second, in which so
    /// many frames are missed. `None` is a second in which statsd pulls, which resets the counters.
    fn play(&mut self, guest: &mut Guest, seconds: [Option<u32>; 4]) {
        let mut script = String::from("rm -rf /run/next; mkdir /run/next");
        for missed in [Some(0)].into_iter().chain(seconds) {
            self.dumps += 1;
            if missed.is_none() {
                (self.start, self.seconds, self.missed) = (self.dumps, 0, 0);
            }
            self.seconds += 1;
            self.missed += missed.unwrap_or(0);
            let Self { dumps, start, seconds, missed } = *self;
            script += &format!(
                "; printf 'SurfaceFlinger TimeStats:\\nstatsStart = {start}\\nstatsEnd = {}\\n\
                 totalFrames = {}\\nmissedFrames = {missed}\\ndisplayOnTime = {seconds}000 ms\\n' \
                 >/run/next/{dumps:03}",
                start + seconds,
                seconds * 60,
            );
        }
        guest.run(&script);
        guest.run(&format!("rm -rf {QUEUE}; mv /run/next {QUEUE}"));
        // The screen is on for one timed audit's opening look at it.
        guest.run("cp /run/display-on.txt /sample/dumpsys-display.txt");
        guest.run(&format!("while [ $(ls {QUEUE} | wc -l) = 5 ]; do usleep 200000; done"));
        guest.run("cp /run/display-off.txt /sample/dumpsys-display.txt");
        guest.run(&format!("while [ -n \"$(ls {QUEUE})\" ]; do usleep 200000; done"));
        guest.run("dump --refresh >/dev/null");
    }
}

#[test]
fn one_bad_second_is_reported_and_only_several_change_the_verdict() {
    let Some(builder) = Guest::builder() else { return };
    let mut guest = builder.text("/system_ext/etc/conformanced.toml", CONFIG).boot();
    guest.run("cp /sample/dumpsys-display.txt /run/display-on.txt");
    guest.run("sed 's/state ON/state OFF/' /run/display-on.txt >/run/display-off.txt");
    guest.run("cp /run/display-off.txt /sample/dumpsys-display.txt");
    guest.run(&format!("mv {TIMELINE} /run/timeline.txt; touch {TIMELINE}"));
    guest.run("start_android && start_daemon");

    // With the screen off nothing is sampled, and SurfaceFlinger's costly dump is not repeated.
    guest.wait_until("[ $(stand-in client audit-number) -ge 4 ]");
    assert_eq!(guest.run("cat /run/stand-in/SurfaceFlinger.calls"), "[]");
    assert_eq!(guest.run(&format!("verdict {FRAME_RULE}")), "unknown");

    let mut compositor = Compositor::default();
    compositor.play(&mut guest, [Some(0), Some(30), None, Some(1)]);
    let report = guest.json("");
    let frames = finding(&report, FRAME_RULE);
    assert_eq!(frames["series"][0]["values"], serde_json::json!([0.0, 30.0, 0.0, 1.0]), "{frames}");
    assert_holds(frames["observed"].as_str().unwrap(), &["worst", "30", "typical"]);

    compositor.play(&mut guest, [Some(20), Some(0), Some(25), Some(0)]);
    let changes = changes_of(&guest.json("--history"), FRAME_RULE);
    assert_eq!(changes.len(), 2, "{changes:?}");
    assert_eq!(changes[0], "unknown>pass");

    guest.wait_until("dump --all | grep -e '--timestats.* bytes'");
    let calls = guest.run("sort -u /run/stand-in/SurfaceFlinger.calls");
    assert_eq!(calls, "[--frametimeline -all]\n[--timestats -dump -maxlayers 0]\n[]");

    // With the default schedule and no counters, the timeline alone decides within a minute.
    guest.run(&format!(
        "stop conformanced; rm /system_ext/etc/conformanced.toml; mv /run/timeline.txt {TIMELINE}"
    ));
    guest.run("start_daemon; sleep 55");
    assert_holds(&guest.run("dump"), &["Audit 2 ran for the first frames"]);
    assert_eq!(guest.run(&format!("verdict {FRAME_RULE}")), "pass");
}
