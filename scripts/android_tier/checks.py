# SPDX-License-Identifier: Apache-2.0
"""What must hold under a real system. The checks share one boot, and run in this order."""

import re
from collections.abc import Callable

from . import daemon
from .daemon import NAME, VENDOR_NAME
from .device import AUDITED_SERVICES
from .guest import SHELL_USER, Failure, Guest
from .root import daemon_user

# The top rates in tests/android/sensors_hal.c.
MOCK_RATES = {"accelerometer": 100, "gyroscope": 250, "magnetometer": 50}
# The score of old services. Only cached apps, which the user does not miss, have a higher one.
SERVICE_B_SCORE = 800
THIRD_PARTY_APP = "10001:untrusted_app:s0:c1,c256,c512,c768"


def expect(holds: object, what: str, seen: str) -> None:
    """Fails the check unless it holds."""
    if not holds:
        raise Failure(f"expected {what}, and saw:\n{seen}")


def _state(guest: Guest, service: str = "conformanced") -> str:
    return guest.run(f"getprop init.svc.{service}")


def _denials(guest: Guest) -> list[str]:
    # The kernel's are in its log, and those of servicemanager can be in logd's alone.
    lines = guest.run("{ dmesg; logcat -b all -d; } | grep -F avc:").splitlines()
    return [line for line in lines if "denied" in line and "conformanced" in line]


def starts_only_after_boot(guest: Guest) -> None:
    """init starts the daemon once boot has completed, and no sooner."""
    expect(_state(guest) == "", "no daemon before sys.boot_completed", _state(guest))
    daemon.complete_boot(guest)


def is_confined(guest: Guest) -> None:
    """It runs as its uid, in its domain, without capabilities, and SELinux enforces."""
    process = daemon.process(guest)
    seen = guest.run(f"getenforce; cat {process}/status {process}/attr/current")
    uid = daemon_user()[1]
    for wanted in ("Enforcing", f"Uid:\t{uid}\t", f"CapEff:\t{0:016}", "u:r:conformanced:s0"):
        expect(wanted in seen, repr(wanted), seen)


def dies_first(guest: Guest) -> None:
    """Its oom_score_adj is above that of any app's service."""
    score = guest.run(f"cat {daemon.process(guest)}/oom_score_adj")
    expect(int(score) > SERVICE_B_SCORE, f"over {SERVICE_B_SCORE}", score)


def reports(guest: Guest) -> None:
    """`dumpsys conformance` answers the shell with a report of this system."""
    fingerprint = guest.run("getprop ro.build.fingerprint")
    text = daemon.dump(guest)
    expect(fingerprint in text, fingerprint, text)
    finding = daemon.findings(guest)["selinux-enforcing"]
    expect(finding["verdict"] == "pass", "a pass", str(finding))


def reads_every_source(guest: Guest) -> None:
    """It reads every source, but for the configuration that Debian's kernel does not keep."""
    text = daemon.dump(guest, "--refresh")
    counts = re.search(r"Sources: (\d+) of (\d+) read\.\n(.*)", text)
    as_expected = counts and int(counts[2]) - int(counts[1]) == 1 and "config.gz" in counts[3]
    expect(as_expected, "only /proc/config.gz unread", text[counts.start() if counts else 0 :])


def calls_no_running_service_absent(guest: Guest) -> None:
    """It calls no service absent that is running."""
    for line in daemon.dump(guest).splitlines():
        is_about_service = any(name in line for name in AUDITED_SERVICES)
        expect(not (is_about_service and "is not running" in line), "no absent service", line)


def serves_both_names(guest: Guest) -> None:
    """Both service names answer a call from the shell."""
    for name in (NAME, VENDOR_NAME):
        # getSummary(). A reply begins with its exception code.
        reply = guest.run(f"service call {name} 1", SHELL_USER)
        expect("0x00000000: 00000000 " in reply, f"a summary from {name}", reply)


def is_dumped_once(guest: Guest) -> None:
    """A dump of all services holds the report once."""
    text = guest.run("dumpsys", SHELL_USER, seconds=300)
    sections = re.split(r"(?m)^DUMP OF SERVICE (\S+):$", text)
    holders = [name for name, body in zip(sections[1::2], sections[2::2]) if "Sources: " in body]
    expect(holders == [NAME], f"the report under {NAME} alone", str(holders))


def reads_the_real_sensorservice(guest: Guest) -> None:
    """It finds the mock HAL's sensors in sensorservice's dump."""
    found = daemon.findings(guest)
    for sensor, hertz in MOCK_RATES.items():
        finding, rate = found[f"{sensor}-rate"], f"{hertz}.0 Hz"
        expect(finding["verdict"] == "pass" and rate in finding["observed"], rate, str(finding))


def probes_the_real_sensorservice(guest: Guest) -> None:
    """The sensor probe measures the mock HAL's rates through libandroid and sensorservice."""
    daemon.dump(guest, "--probe sensors")
    guest.wait_until(f"sleep 5; dumpsys {NAME} --all | grep '^Probe of sensors' | grep -v running")
    daemon.dump(guest, "--refresh")
    finding = daemon.findings(guest)["sensor-top-rate"]
    for sensor, rate in MOCK_RATES.items():
        is_measured = re.search(rf"{sensor}\D* {rate}\.0 Hz of", finding["observed"])
        expect(finding["verdict"] == "pass" and is_measured, f"{sensor} at {rate} Hz", str(finding))


def starts_no_service(guest: Guest) -> None:
    """Looking for an absent service does not ask init to start it."""
    guest.run("stop surfaceflinger")
    try:
        guest.wait_until("service check SurfaceFlinger | grep 'not found'")
        text = daemon.dump(guest, "--refresh")
        guest.run("sleep 2")
        expect(_state(guest, "tier-lazy") == "", "no start of the lazy service", "that it ran")
        expect(re.search("SurfaceFlinger.*is not running", text), "the absence noted", text)
        # A look-up that waits does start it, so this check can fail.
        guest.attempt("cmd -w SurfaceFlinger", seconds=2)
        guest.wait_until("getprop init.svc.tier-lazy | grep .")
    finally:
        guest.run("start surfaceflinger")
        guest.wait_until("service check SurfaceFlinger | grep ': found'")


def obeys_the_off_switch(guest: Guest) -> None:
    """The shell's off switch stops it, a look-up does not start it, and the switch turns back."""
    guest.run("setprop persist.conformanced.disabled 1", SHELL_USER)
    guest.wait_until("getprop init.svc.conformanced | grep stopped")
    for name in (NAME, VENDOR_NAME):
        guest.attempt(f"cmd -w {name}", seconds=2)
    expect(_state(guest) == "stopped", "a stopped daemon", _state(guest))
    guest.run("setprop persist.conformanced.disabled 0", SHELL_USER)
    daemon.wait_for_report(guest)


def draws_no_denial(guest: Guest) -> None:
    """No denial so far names our domain, files, service or property."""
    denials = _denials(guest)
    expect(not denials, "no denial", "\n".join(denials))
    lost = guest.attempt("dmesg | grep -F audit_lost=").text
    expect(not lost, "a whole audit log", lost)


def hides_from_apps(guest: Guest) -> None:
    """A third-party app cannot find the service, and that denial is seen."""
    reply = guest.attempt(f"service check {NAME}", THIRD_PARTY_APP).text
    expect("not found" in reply, "no service", reply)
    denials = "\n".join(_denials(guest))
    expect("untrusted_app" in denials, "the app's denial", denials)


Check = Callable[[Guest], None]

START_UP: list[Check] = [starts_only_after_boot]
RUNNING: list[Check] = [
    is_confined,
    dies_first,
    reports,
    reads_every_source,
    calls_no_running_service_absent,
    serves_both_names,
    is_dumped_once,
    reads_the_real_sensorservice,
    probes_the_real_sensorservice,
    starts_no_service,
    obeys_the_off_switch,
]
# The last provokes a denial, so nothing follows it.
DENIALS: list[Check] = [draws_no_denial, hides_from_apps]


def run_all(guest: Guest, checks: list[Check]) -> bool:
    """Prints a line for each check, and returns whether all passed."""
    passed = True
    for check in checks:
        title = (check.__doc__ or "").removesuffix(".")
        try:
            check(guest)
            print(f"ok      {title}", flush=True)
        except Failure as failure:
            detail = str(failure).replace("\n", "\n        ")
            print(f"FAILED  {title}\n        {detail}", flush=True)
            passed = False
    return passed
