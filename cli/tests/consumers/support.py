# SPDX-License-Identifier: Apache-2.0
"""Runs the tool for the tests that hand its output to other programs."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]
SAMPLE = ROOT / "demo/sample"
CORPUS = ROOT.parent / "shared/corpus"


def is_enabled(option: str) -> bool:
    """Whether scripts/check-reports was given an option such as --spark."""
    return option in os.environ.get("CHECK_REPORTS_OPTIONS", "").split()


def conformance(*args: str | Path) -> str:
    """What the tool prints. A fleet may hold an input that cannot be audited."""
    run = subprocess.run(
        [os.environ["CONFORMANCE"], *args], capture_output=True, check=False, encoding="utf-8"
    )
    if run.returncode not in (0, 1, 2) or not run.stdout:
        raise AssertionError(f"conformance exited {run.returncode}: {run.stderr}")
    return run.stdout


def real_inputs() -> list[Path]:
    """The sample device, and the corpus's captures where they are present."""
    if not CORPUS.is_dir():
        print(f"Skipping the corpus: {CORPUS} is absent", file=sys.stderr)
    return [SAMPLE, *sorted(CORPUS.glob("captures/*"))]


class ScratchTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def save_report(self, device: dict[str, Any], verdicts: dict[str, str]) -> Path:
        """Writes a saved report, so that expected rows do not depend on today's rules."""
        blank = {"observed": "", "expected": "", "evidence": [], "fix": "", "cts": ""}
        findings = [
            {"rule": rule, "requirements": ["3.7"], "verdict": verdict, "partial": True, **blank}
            for rule, verdict in verdicts.items()
        ]
        report = {"schema": 1, "device": {"type": "handheld", **device}, "cdd": "11"}
        path = self.folder / f"{len(list(self.folder.iterdir()))}.json"
        path.write_text(json.dumps({**report, "findings": findings}))
        return path
