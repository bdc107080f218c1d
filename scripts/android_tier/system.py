# SPDX-License-Identifier: Apache-2.0
"""The two things that the user supplies: an Android system folder, and an NDK."""

import re
from dataclasses import dataclass
from pathlib import Path

from .host import TierError, run

OLDEST_API = 31


@dataclass(frozen=True)
class Architecture:
    """One processor's names and machine."""

    android: str
    abi: str
    triple: str
    debian: str
    qemu: str
    qemu_package: str
    machine: tuple[str, ...]
    console: str


BY_ELF_MACHINE = {
    183: Architecture(
        android="arm64",
        abi="arm64-v8a",
        triple="aarch64-linux-android",
        debian="arm64",
        qemu="qemu-system-aarch64",
        qemu_package="qemu-system-arm",
        machine=("-M", "virt", "-cpu", "cortex-a76"),
        console="ttyAMA0",
    ),
    62: Architecture(
        android="x86_64",
        abi="x86_64",
        triple="x86_64-linux-android",
        debian="amd64",
        qemu="qemu-system-x86_64",
        qemu_package="qemu-system-x86",
        machine=("-M", "q35", "-cpu", "Westmere"),
        console="ttyS0",
    ),
}


def elf_architecture(program: Path) -> Architecture | None:
    """None for anything but a program for one of the two 64-bit processors."""
    if not program.is_file():
        return None
    with program.open("rb") as file:
        header = file.read(20)
    if not header.startswith(b"\x7fELF\x02"):
        return None
    return BY_ELF_MACHINE.get(int.from_bytes(header[18:], "little"))


class System:
    """What a device has at /system."""

    def __init__(self, folder: Path) -> None:
        # The root of a system image holds the folder.
        candidates = [folder.resolve(), folder.resolve() / "system"]
        found = next((at for at in candidates if (at / "build.prop").is_file()), None)
        if found is None:
            raise TierError(f"{folder} is not a system folder: it has no build.prop")
        self.folder = found
        text = (found / "build.prop").read_text(errors="replace")
        self.properties: dict[str, str] = dict(re.findall(r"(?m)^([\w.]+)=(.*?)\s*$", text))
        api = self.properties.get("ro.build.version.sdk", "")
        if not api.isdecimal() or int(api) < OLDEST_API:
            raise TierError(f"{folder} has API level '{api}'; Android 12 or later is needed")
        self.api = int(api)
        architecture = elf_architecture(found / "bin/init")
        if architecture is None:
            raise TierError(f"{found}/bin/init is not an arm64 or x86_64 program")
        self.architecture = architecture
        if not (found / "bin/ls").is_symlink():
            raise TierError(f"{found}/bin/ls is not a link. Unpack the system with its links")

    def __str__(self) -> str:
        release = self.properties.get("ro.build.version.release", "?")
        build = self.properties.get("ro.build.id", "?")
        return f"Android {release} ({build}, {self.architecture.android})"

    def in_system_ext(self, path: str) -> Path | None:
        """A file of system_ext, which lies inside the system folder or beside it."""
        places = [self.folder, self.folder.parent, self.folder.parent.parent]
        folders = [place / "system_ext" for place in places]
        files = [folder / path for folder in folders if not folder.is_symlink()]
        return next((file for file in files if file.is_file()), None)


class Ndk:
    """The NDK's compiler for one processor."""

    def __init__(self, folder: Path, architecture: Architecture) -> None:
        self.folder = folder.resolve()
        name = f"{architecture.triple}{OLDEST_API}-clang"
        clang = next(self.folder.glob(f"toolchains/llvm/prebuilt/*/bin/{name}"), None)
        if clang is None:
            raise TierError(f"{folder} has no {name}. Is it an NDK, r23 or later?")
        self.clang = clang

    def compile(self, output: Path, *arguments: str | Path, stdin: str = "") -> Path:
        """Builds a program or a library."""
        flags = ["-O2", "-D_GNU_SOURCE", "-Wall", "-Wextra", "-Werror"]
        run(self.clang, *flags, *arguments, "-o", output, stdin=stdin)
        return output
