# SPDX-License-Identifier: Apache-2.0
"""The repository's folders, and programs on this machine."""

import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
GUEST_SOURCES = ROOT / "tests/android"
CACHE = ROOT / "target/android-tier"


class TierError(Exception):
    """The tier cannot go on. The message is for the user."""


def run(*command: str | Path, stdin: str = "", cwd: Path | None = None) -> str:
    """Returns what a program prints. It must succeed."""
    done = subprocess.run(
        command, input=stdin, cwd=cwd, capture_output=True, errors="replace", check=False
    )
    if done.returncode != 0:
        raise TierError(f"{command[0]} failed:\n{(done.stderr or done.stdout)[-4000:]}")
    return done.stdout


def need(*commands_and_packages: str) -> None:
    """Installs the Debian package of each COMMAND:PACKAGE whose command is missing."""
    script = '. scripts/lib/apt.sh && need "$@"'
    try:
        run("bash", "-c", script, "need", *commands_and_packages, cwd=ROOT)
    except TierError as error:
        packages = " ".join(pair.partition(":")[2] for pair in commands_and_packages)
        raise TierError(f"install these Debian packages: {packages}\n{error}") from error
