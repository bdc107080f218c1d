# SPDX-License-Identifier: Apache-2.0
"""The virtual machine, and commands in it."""

import contextlib
import socket
import subprocess
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .host import TierError
from .system import Architecture

ROOT_USER = "0:tier_root"
SHELL_USER = "2000:shell"
# The host's patience, however slowly the guest's clock runs.
_HOST_SECONDS = 3 * 3600


class Failure(Exception):
    """The guest did not do what a check expects."""


@dataclass(frozen=True)
class Result:
    """A command's exit status, and both of its outputs."""

    status: int
    output: bytes

    @property
    def text(self) -> str:
        """The output, without its last line's end."""
        return self.output.decode(errors="replace").rstrip("\n")


class Guest:
    """A connection to the agent. The guest serves one at a time."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._socket = socket.socket(socket.AF_UNIX)
        try:
            # A socket's path has at most 107 bytes.
            with contextlib.chdir(folder):
                self._socket.connect("agent")
        except OSError as error:
            self._socket.close()
            raise TierError(f"no guest is running in {folder}: {error.strerror}") from error
        self._replies = self._socket.makefile("rb")

    def close(self) -> None:
        """Lets another connection in."""
        self._replies.close()
        self._socket.close()

    def attempt(self, script: str, user: str = ROOT_USER, seconds: int = 120) -> Result:
        """Runs a script as UID:DOMAIN. After `seconds` on the guest's clock its status is 124."""
        uid, _, domain = user.partition(":")
        context = f"u:r:{domain}" if ":" in domain else f"u:r:{domain}:s0"
        name = uuid.uuid4().hex
        self._socket.settimeout(_HOST_SECONDS)
        try:
            request = f"\n{name} {uid} {context} {seconds} {script.encode().hex()}\n"
            self._socket.sendall(request.encode())
            for line in self._replies:
                if line.startswith(name.encode()):
                    _, status, output = line.decode().split(" ")
                    return Result(int(status), bytes.fromhex(output))
        except OSError as error:
            raise TierError(f"the guest does not answer: {error}") from error
        raise TierError("the guest has shut down")

    def run(self, script: str, user: str = ROOT_USER, seconds: int = 120) -> str:
        """Returns the output of a script that must succeed."""
        result = self.attempt(script, user, seconds)
        if result.status != 0:
            raise Failure(f"`{script}` exited with {result.status}:\n{result.text}")
        return result.text

    def wait_until(self, condition: str, seconds: int = 60) -> None:
        """Repeats a script until it succeeds."""
        loop = f"until {{ {condition}; }} >/dev/null 2>&1; do sleep 2; done"
        if self.attempt(loop, seconds=seconds).status != 0:
            last = self.attempt(condition).text
            raise Failure(f"`{condition}` did not come true in {seconds} s\n{last}")


@dataclass(frozen=True)
class Machine:
    """What QEMU is given."""

    architecture: Architecture
    kernel: Path
    initramfs: Path
    disks: list[Path]
    # A port on the host's loopback address that leads to adbd.
    adb_port: int | None
    # Whether the clock leaps over time in which the guest is idle.
    skip_idle_time: bool

    def command(self) -> list[str]:
        """QEMU's command line, to be run in the guest's folder."""
        kernel_options = (
            f"console={self.architecture.console} panic=-1 security=selinux printk.devkmsg=on "
            "log_buf_len=8M audit_backlog_limit=8192 androidboot.hardware=tier"
        )
        command = [self.architecture.qemu, *self.architecture.machine, "-m", "2048"]
        command += ["-nodefaults", "-no-reboot", "-display", "none", "-serial", "file:console.log"]
        # The clock counts instructions, 500 million a second, so the host's load is not felt.
        command += ["-icount", f"shift=1,sleep={'off' if self.skip_idle_time else 'on'}"]
        command += ["-kernel", str(self.kernel), "-initrd", self.initramfs.name]
        command += ["-append", kernel_options]
        for disk in self.disks:
            command += ["-drive", f"file={disk.name},format=raw,if=virtio,cache=unsafe"]
        command += ["-chardev", "socket,id=agent,path=agent,server=on,wait=off"]
        command += ["-device", "virtio-serial-pci", "-device", "virtserialport,chardev=agent"]
        if self.adb_port is not None:
            forward = f"hostfwd=tcp:127.0.0.1:{self.adb_port}-10.0.2.15:5555"
            command += ["-netdev", f"user,id=adb,restrict=on,ipv6=off,{forward}"]
            command += ["-device", "virtio-net-pci,netdev=adb,romfile="]
        return command

    @contextlib.contextmanager
    def boot(self, folder: Path) -> Iterator[Guest]:
        """Starts the machine, and waits until init has started the agent."""
        with subprocess.Popen(self.command(), cwd=folder, stdin=subprocess.DEVNULL) as qemu:
            try:
                _wait_for_agent(qemu, folder / "console.log")
                with contextlib.closing(Guest(folder)) as guest:
                    yield guest
            finally:
                qemu.kill()


def _wait_for_agent(qemu: "subprocess.Popen[bytes]", console: Path) -> None:
    # What is sent before the agent has opened its port would be dropped.
    deadline = time.monotonic() + 900
    while not (console.exists() and b"tier-agent: ready" in console.read_bytes()):
        if qemu.poll() is not None or time.monotonic() > deadline:
            lines = console.read_text(errors="replace").splitlines() if console.exists() else []
            raise TierError("\n".join(["the guest did not boot. Its console ends:", *lines[-40:]]))
        time.sleep(0.5)
