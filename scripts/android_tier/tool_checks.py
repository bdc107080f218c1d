# SPDX-License-Identifier: Apache-2.0
"""Checks of the `conformance` tool, through the real adb and adbd."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .adb import Adb
from .checks import MOCK_RATES, Check, expect
from .guest import Guest

# The guest is slow by the host's clock.
_PATIENCE = ("--adb-timeout", "600")


@dataclass
class ToolChecks:
    """The tool, and the way to the guest."""

    tool: Path
    adb: Adb
    work: Path

    def all(self) -> list[Check]:
        """The checks, in order."""
        return [self.audits, self.captures]

    def _run(self, *arguments: str | Path, statuses: tuple[int, ...] = (0, 1)) -> str:
        done = self.adb.run(self.tool, *arguments)
        expect(done.returncode in statuses, f"an exit status in {statuses}", done.stderr)
        return done.stdout

    def _audit(self, *source: str | Path) -> dict[str, Any]:
        report = json.loads(self._run("audit", *source, "--format", "json"))
        found = {finding["rule"]: finding for finding in report["findings"]}
        # These rest on a command, a dump, and a binary file that must arrive unchanged.
        enforcing, sensor = found["selinux-enforcing"], found["gyroscope-rate"]
        expect(enforcing["verdict"] == "pass", "a pass", str(enforcing))
        expect(f"{MOCK_RATES['gyroscope']} Hz" in str(sensor), "the mock's rate", str(sensor))
        return {rule: finding["verdict"] for rule, finding in found.items()}

    def audits(self, _: Guest) -> None:
        """`conformance audit --adb` reads the guest."""
        self._audit("--adb", self.adb.serial, *_PATIENCE)

    def captures(self, guest: Guest) -> None:
        """`conformance capture` saves a folder that gives the same verdicts."""
        folder = self.work / "capture"
        self._run("capture", folder, "--adb", self.adb.serial, *_PATIENCE, statuses=(0,))
        saved, live = self._audit(folder), self._audit("--adb", self.adb.serial, *_PATIENCE)
        different = [rule for rule in live if saved.get(rule) != live[rule]]
        expect(not different, "the same verdicts", ", ".join(different))
