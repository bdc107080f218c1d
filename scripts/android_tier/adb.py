# SPDX-License-Identifier: Apache-2.0
"""The system's own adbd, reached by Debian's adb on the loopback address alone."""

import contextlib
import os
import socket
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from . import apex
from .host import TierError, need
from .image import Tree
from .system import System

ADBD = "/system/bin/adbd"
_RC = f"""
on boot
    setprop service.adb.tcp.port 5555
    start adbd

service adbd {ADBD}
    disabled
    user root
    socket adbd seqpacket 660 system system
    seclabel u:r:adbd:s0
"""


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def add_adbd(files: Tree, system: System, work: Path) -> bool:
    """Adds the system's adbd, unless the user has added one. Returns whether there is one."""
    if ADBD not in files:
        module = apex.unpack(system, "adbd", work)
        if module is None:
            return False
        files[ADBD] = module / "bin/adbd"
        for library in module.glob("lib64/*.so"):
            if not library.is_symlink() and not (system.folder / "lib64" / library.name).exists():
                files[f"/system/lib64/{library.name}"] = library
    files["/system/etc/init/adbd.rc"] = _RC
    return True


class Adb:
    """An adb server of the tier's own, with its own key. It looks for no other device."""

    def __init__(self, work: Path) -> None:
        need("adb:adb")
        self.device_port = _free_port()
        self.serial = f"127.0.0.1:{self.device_port}"
        self.server_port = _free_port()
        self._environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith("ADB_")},
            **{name: "0" for name in ("ADB_USB", "ADB_EMU", "ADB_MDNS")},
            "ANDROID_ADB_SERVER_ADDRESS": "localhost",
            "ANDROID_ADB_SERVER_PORT": str(self.server_port),
            "HOME": str(work),
            "TMPDIR": str(work),
        }
        (work / ".android").mkdir()
        self.run("adb", "keygen", work / ".android/adbkey")
        self.public_key = work / ".android/adbkey.pub"

    def run(self, *command: str | Path) -> "subprocess.CompletedProcess[str]":
        """Runs a program whose `adb` reaches this server."""
        return subprocess.run(
            command,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            check=False,
        )

    @contextlib.contextmanager
    def connected(self) -> Iterator[None]:
        """Runs the server, with the guest as its one device."""
        try:
            deadline = time.monotonic() + 300
            while (state := self.run("adb", "-s", self.serial, "get-state")).stdout != "device\n":
                if time.monotonic() > deadline:
                    raise TierError(f"adb does not reach the guest's adbd: {state.stderr}")
                self.run("adb", "connect", self.serial)
                time.sleep(2)
            yield
        finally:
            self.run("adb", "kill-server")
