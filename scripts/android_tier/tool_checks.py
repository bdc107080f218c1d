# SPDX-License-Identifier: Apache-2.0
"""Checks of the `conformance` tool, through the real adb and adbd."""

import json
from dataclasses import dataclass, field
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
    _live: dict[str, Any] = field(default_factory=dict)

    def all(self) -> list[Check]:
        """The checks, in order."""
        return [self.audits, self.captures, self.doctor_finds_only_the_missing_app]

    def _run(self, *arguments: str | Path, statuses: tuple[int, ...] = (0, 1)) -> str:
        done = self.adb.run(self.tool, *arguments)
        expect(done.returncode in statuses, f"an exit status in {statuses}", done.stderr)
        return done.stdout

    def _audit(self, *source: str | Path) -> dict[str, Any]:
        report = json.loads(self._run("audit", *source, "--format", "json"))
        found = {finding["rule"]: finding for finding in report["findings"]}
        # The second needs the loaded policy, which adbd may read and the shell may not.
        for rule in ("selinux-enforcing", "selinux-permissive-domains"):
            expect(found[rule]["verdict"] == "pass", "a pass", str(found[rule]))
        sensor = found["gyroscope-rate"]
        expect(f"{MOCK_RATES['gyroscope']}.0 Hz" in str(sensor), "the mock's rate", str(sensor))
        return {rule: finding["verdict"] for rule, finding in found.items()}

    def audits(self, _: Guest) -> None:
        """`conformance audit --adb` reads the guest."""
        self._live = self._audit("--adb", self.adb.serial, *_PATIENCE)

    def captures(self, _: Guest) -> None:
        """`conformance capture` saves a folder that gives the same verdicts."""
        folder = self.work / "capture"
        self._run("capture", folder, "--adb", self.adb.serial, *_PATIENCE, statuses=(0,))
        saved = self._audit(folder)
        different = [rule for rule in saved if saved[rule] != self._live.get(rule)]
        expect(not different, "the same verdicts", ", ".join(different))

    def doctor_finds_only_the_missing_app(self, _: Guest) -> None:
        """`conformance doctor` passes the integration, but for the app, which needs ART."""
        text = self._run("doctor", "--adb", self.adb.serial, *_PATIENCE, "--format", "json")
        checks = json.loads(text)["checks"]
        others = {(it["check"], it["verdict"]) for it in checks if it["verdict"] != "pass"}
        wanted = {("app", "fail"), ("permissions", "unknown"), ("sources", "warn")}
        expect(others == wanted, f"passes but for {wanted}", text)
