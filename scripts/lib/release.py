# SPDX-License-Identifier: Apache-2.0
"""The release build that the benchmarks time."""

import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def build_tool() -> Path:
    """Builds `conformance`, and returns where cargo put it."""
    command = ["cargo", "build", "--quiet", "--locked", "--release", "--package", "conformance"]
    built = subprocess.run(
        [*command, "--message-format=json-render-diagnostics"],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        check=True,
    )
    paths = [json.loads(line).get("executable") for line in built.stdout.splitlines()]
    return Path([path for path in paths if path][-1])
