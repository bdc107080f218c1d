# SPDX-License-Identifier: Apache-2.0
"""The build of the tool that the benchmarks time, and that the real-Android tier runs."""

import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def build_tool() -> Path:
    """Builds `conformance`, and returns where cargo put it."""
    return build("--bin", "conformance")


def build(*target: str, package: str = "conformance") -> Path:
    """Builds one program of a package."""
    command = ["cargo", "build", "--quiet", "--locked", "--release", "--package", package]
    built = subprocess.run(
        [*command, *target, "--message-format=json-render-diagnostics"],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        check=True,
    )
    paths = [json.loads(line).get("executable") for line in built.stdout.splitlines()]
    return Path([path for path in paths if path][-1])
