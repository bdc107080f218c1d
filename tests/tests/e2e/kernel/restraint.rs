// SPDX-License-Identifier: Apache-2.0
//! What the daemon leaves alone: sources that cannot have changed, that would wait, or that did harm.

use conformanced_tests::Guest;

use crate::assert_holds;

const CONFIG: &str = "/system_ext/etc/conformanced.toml";
const CAMERA_IS_OFF: &str = "`dumpsys media.camera` is off for this build";

#[test]
fn it_takes_no_dump_without_cause_and_repeats_no_harm() {
    let Some(builder) = Guest::builder() else { return };
    let timed = "[schedule]\ninterval_seconds = 1\nwindows = 0\n[probes]\nsensors = false\n";
    let mut guest = builder.text(CONFIG, timed).boot();
    guest.run("start_android && start_daemon");

    timed_audits_leave_out_what_cannot_have_changed(&mut guest);
    guest.run(&format!("rm {CONFIG}"));
    restart(&mut guest);
    no_dump_is_taken_while_it_would_wait_for_the_permission_service(&mut guest);
    assert_eq!(guest.run("grep -cx $(pid_of conformanced) /run/look-ups || true"), "0");
    a_daemon_that_keeps_restarting_holds_the_dear_dumps_back(&mut guest);
    a_dump_that_did_harm_stays_off_until_someone_asks(&mut guest);
    a_refusal_and_a_protocol_error_are_not_taken_for_an_absence(&mut guest);
}

fn restart(guest: &mut Guest) {
    guest.run("stop conformanced; rm -f /run/stand-in/*.calls; start_daemon");
    guest.wait_until("dump | grep '^Audit '");
}

fn calls(guest: &mut Guest, service: &str) -> u32 {
    guest.run(&format!("cat /run/stand-in/{service}.calls 2>/dev/null | wc -l")).parse().unwrap()
}

fn await_audit(guest: &mut Guest, number: u32) {
    guest.wait_until(&format!("sleep 1; [ $(stand-in client audit-number) -ge {number} ]"));
}

fn audit_number(guest: &mut Guest) -> u32 {
    guest.run("stand-in client audit-number").parse().unwrap()
}

fn timed_audits_leave_out_what_cannot_have_changed(guest: &mut Guest) {
    await_audit(guest, 4);
    for service in ["input", "media.camera", "media.player", "SurfaceFlinger"] {
        assert_eq!(calls(guest, service), 1, "{service}");
    }
    assert_eq!(guest.run("sort /run/stand-in/package.calls | uniq -d"), "");
    let displays = calls(guest, "display");
    assert!((4..=audit_number(guest) + 1).contains(&displays), "{displays}");
    assert_eq!(guest.run("verdict touchscreen-feature; verdict camera-feature"), "pass\npass");

    guest.run("setprop debug.tracing.screen_state 2; sleep 2");
    let (displays, number) = (calls(guest, "display"), audit_number(guest));
    await_audit(guest, number + 2);
    assert_eq!(calls(guest, "display"), displays);
}

fn no_dump_is_taken_while_it_would_wait_for_the_permission_service(guest: &mut Guest) {
    guest.run("stop permission; usleep 200000");
    assert_holds(&guest.run("dump --refresh"), &["would wait for the permission service"]);
    assert_eq!(calls(guest, "media.camera"), 1);
    guest.run("start permission stand-in permission");
    guest.wait_until("verdict camera-feature | grep pass");
}

fn a_daemon_that_keeps_restarting_holds_the_dear_dumps_back(guest: &mut Guest) {
    restart(guest);
    assert_holds(&guest.run("dump"), &["`dumpsys input` is held back"]);
    assert_eq!(["input", "media.camera", "display"].map(|name| calls(guest, name)), [0, 0, 1]);
}

fn a_dump_that_did_harm_stays_off_until_someone_asks(guest: &mut Guest) {
    guest.run("behave media.player die; behave media.camera lose-hal");
    let causes = [CAMERA_IS_OFF, "lost its HAL", "`dumpsys media.player` is off", "died during"];
    assert_holds(&guest.run("dump --refresh"), &causes);
    guest.run("rm /run/stand-in/*.behaviour; start_service media.player");
    restart(guest);
    assert_holds(&guest.run("dump --refresh"), &causes);
    assert_eq!(["media.camera", "media.player"].map(|name| calls(guest, name)), [0, 0]);

    guest.run("echo 10001 android.permission.DUMP >/run/stand-in/grants");
    let by_a_reader = guest.run("stand-in as 10001 stand-in client dump --retry");
    assert_holds(&by_a_reader, &["Permission Denial"]);
    assert!(!guest.run("dump --retry").contains("is off"));

    // Its own death closes the pipe, and it cannot know what that did to the HAL.
    guest.run("rm /run/stand-in/*.calls; behave media.camera hang; stand-in client refresh");
    guest.wait_until("[ -e /run/stand-in/media.camera.calls ]");
    restart(guest);
    assert_holds(&guest.run("dump --refresh"), &[CAMERA_IS_OFF, "went down during the call"]);
}

fn a_refusal_and_a_protocol_error_are_not_taken_for_an_absence(guest: &mut Guest) {
    guest.run("mkdir /run/servicemanager; echo deny >/run/servicemanager/display");
    guest.run("echo garble >/run/servicemanager/sensorservice");
    restart(guest);
    assert_holds(
        &guest.run("dump"),
        &[
            "`dumpsys display`: the service is hidden by the SELinux policy",
            "`dumpsys sensorservice`: the service cannot be reached, because servicemanager's protocol",
        ],
    );
}
