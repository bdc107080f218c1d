# SPDX-License-Identifier: Apache-2.0
"""The daemon in a guest, as its users see it."""

import json
from typing import Any

from .guest import SHELL_USER, Guest

NAME = "conformance"
VENDOR_NAME = "org.conformanced.IConformanceService/default"


def complete_boot(guest: Guest) -> None:
    """Does what system_server does at the end of a boot, and waits for the first report."""
    guest.run("setprop sys.boot_completed 1")
    wait_for_report(guest)


def wait_for_report(guest: Guest) -> None:
    """Waits until a daemon that is starting has audited."""
    guest.wait_until(f"dumpsys {NAME} --json | grep '\"findings\"'")


def dump(guest: Guest, arguments: str = "") -> str:
    """`adb shell dumpsys conformance`."""
    return guest.run(f"dumpsys {NAME} {arguments}", SHELL_USER)


def findings(guest: Guest) -> dict[str, dict[str, Any]]:
    """The last report's findings, by rule."""
    return {finding["rule"]: finding for finding in json.loads(dump(guest, "--json"))["findings"]}


def process(guest: Guest) -> str:
    """The daemon's folder in /proc."""
    return "/proc/" + guest.run("pgrep -P 1 -x conformanced")
