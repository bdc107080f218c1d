# SPDX-License-Identifier: Apache-2.0
"""The command line."""

import argparse
import contextlib
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lib.release import build_tool

from . import checks, daemon
from .adb import Adb, add_adbd
from .benchmark import benchmark
from .device import Device
from .guest import ROOT_USER, SHELL_USER, Failure, Guest
from .host import ROOT, TierError
from .image import Tree
from .system import Ndk, System, elf_architecture
from .tool_checks import ToolChecks

USAGE = """%(prog)s --system DIR --ndk DIR [--benchmark | --keep DIR] [options]
       %(prog)s --guest DIR [--as USER] --run SCRIPT"""
DESCRIPTION = """Boots an Android system's own init in QEMU, with the daemon's rc file and policy,
and checks the daemon there. Exits 1 if a check fails or a target is missed, and 2 if the tier
cannot run."""


def _existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"{text} does not exist")
    return Path(text).resolve()


def _addition(text: str) -> tuple[Path, str]:
    source, _, target = text.rpartition(":")
    if not source or not target.startswith("/"):
        raise argparse.ArgumentTypeError(f"'{text}' is not HOST_PATH:/GUEST_PATH")
    return _existing(source), target


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("scripts/test-android", USAGE, DESCRIPTION)
    add = parser.add_argument_group("the guest").add_argument
    add("--system", type=_existing, metavar="DIR", help="an arm64 or x86_64 /system, 12 or later")
    ndk = os.environ.get("ANDROID_NDK_HOME")
    add("--ndk", type=_existing, metavar="DIR", default=ndk, help="default: $ANDROID_NDK_HOME")
    add("--daemon", type=_existing, metavar="BINARY", help="run this, and build none")
    add("--tool", type=_existing, metavar="BINARY", help="likewise for the `conformance` tool")
    sample = ROOT / "demo/sample"
    add("--capture", type=_existing, metavar="DIR", default=sample, help="what stand-ins replay")
    add("--add", type=_addition, metavar="HOST:GUEST", action="append", default=[],
        help="add or replace a file or folder, such as a program or an rc file")  # fmt: skip
    add("--policy", type=_existing, metavar="FILE.te", action="append", default=[],
        help="compile these rules with ours")  # fmt: skip

    add = parser.add_argument_group("the budget").add_argument
    add("--benchmark", action="store_true", help="measure the daemon, in place of the checks")
    add("--baseline", type=_existing, metavar="BINARY", help="an older daemon to compare with")

    add = parser.add_argument_group("by hand").add_argument
    add("--keep", type=Path, metavar="DIR", help="check nothing, and keep the guest up in DIR")
    add("--guest", type=Path, metavar="DIR", help="the folder of a guest that is kept up")
    add("--run", metavar="SCRIPT", help="run this in that guest, and exit with its status")
    add("--as", dest="user", default="root", help="root (default), shell or UID:DOMAIN")
    add("--seconds", type=int, metavar="N", default=120, help="its time limit (default: 120)")
    return parser


def _build_daemon(system: System, ndk: Ndk, work: Path) -> Path:
    name = system.architecture.android
    build = [
        str(ROOT / "scripts/build-android"),
        "--ndk",
        str(ndk.folder),
        "--out",
        str(work),
        name,
    ]
    if subprocess.run(build, stdout=sys.stderr, check=False).returncode != 0:
        raise TierError("the daemon does not build")
    return work / name / "conformanced"


def _for_system(binary: Path, system: System) -> Path:
    if elf_architecture(binary) != system.architecture:
        raise TierError(f"{binary} is not a program for {system.architecture.android}")
    return binary


@contextlib.contextmanager
def _work_folder(keep: Path | None) -> Iterator[Path]:
    if keep is None:
        with tempfile.TemporaryDirectory(prefix="test-android.") as folder:
            yield Path(folder)
        return
    if keep.exists() and not (keep.is_dir() and not any(keep.iterdir())):
        raise TierError(f"{keep} is in use. Name a new or empty folder")
    keep.mkdir(parents=True, exist_ok=True)
    yield keep.resolve()


@contextlib.contextmanager
def _boot_with_adb(device: Device, work: Path) -> Iterator[tuple[Guest, Adb | None]]:
    if not add_adbd(device.extra_files, device.system, work):
        print("NOT RUN adb: this system folder has no adbd APEX", flush=True)
        with device.boot(work) as guest:
            yield guest, None
        return
    adb = Adb(work)
    device.extra_files["/adb_keys"] = adb.public_key
    with replace(device, adb_port=adb.device_port).boot(work) as guest, adb.connected():
        yield guest, adb


def _check(device: Device, tool: Path | None, work: Path) -> bool:
    with _boot_with_adb(device, work) as (guest, adb):
        running = list(checks.RUNNING)
        if adb:
            running += ToolChecks(tool or build_tool(), adb, work).all()
        passed = checks.run_all(guest, checks.START_UP) and checks.run_all(guest, running)
        return checks.run_all(guest, checks.DENIALS) and passed


def _keep_up(device: Device, work: Path) -> None:
    with _boot_with_adb(device, work) as (guest, adb):
        checks.run_all(guest, checks.START_UP)
        guest.close()
        print(f"The guest is up until Ctrl-C or `kill {os.getpid()}`.")
        print(f"    less {work}/console.log")
        if adb:
            print(f"    ANDROID_ADB_SERVER_PORT={adb.server_port} adb shell")
        example = shlex.quote(f"dumpsys {daemon.NAME}")
        print(f"    scripts/test-android --guest {work} --as shell --run {example}", flush=True)
        signal.pause()


def _run_in_guest(arguments: argparse.Namespace) -> int:
    user = {"root": ROOT_USER, "shell": SHELL_USER}.get(arguments.user, arguments.user)
    uid, _, domain = user.partition(":")
    if not uid.isdecimal() or len(domain.split()) != 1:
        raise TierError(f"--as takes root, shell or UID:DOMAIN, not '{user}'")
    with contextlib.closing(Guest(arguments.guest)) as guest:
        result = guest.attempt(arguments.run, user, arguments.seconds)
    sys.stdout.buffer.write(result.output)
    return result.status


def _boot(arguments: argparse.Namespace) -> int:
    system = System(arguments.system)
    ndk = Ndk(arguments.ndk, system.architecture)
    files = Tree()
    for source, target in arguments.add:
        files.add(target, source)
    with _work_folder(arguments.keep) as work:
        binary = _for_system(arguments.daemon or _build_daemon(system, ndk, work), system)
        device = Device(system, ndk, binary, arguments.capture, files, arguments.policy)
        print(system, flush=True)
        if arguments.keep:
            _keep_up(device, work)
            return 0
        if arguments.benchmark:
            baseline = arguments.baseline and _for_system(arguments.baseline, system)
            return 0 if benchmark(device, baseline, work) else 1
        return 0 if _check(device, arguments.tool, work) else 1


def main() -> int:
    """Returns the exit status."""
    parser = _parser()
    arguments = parser.parse_args()
    # So that `kill` ends QEMU too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if arguments.guest and arguments.run:
            return _run_in_guest(arguments)
        if arguments.guest or arguments.run:
            parser.error("--guest and --run go together")
        if not arguments.system or not arguments.ndk:
            parser.error("name a system folder with --system, and an NDK with --ndk")
        if arguments.benchmark and arguments.keep:
            parser.error("choose one of --benchmark and --keep")
        if arguments.baseline and not arguments.benchmark:
            parser.error("--baseline is for --benchmark")
        return _boot(arguments)
    except (TierError, Failure, OSError, subprocess.CalledProcessError) as error:
        print(f"test-android: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
