# SPDX-License-Identifier: Apache-2.0
"""Puts the pieces together into a device that has booted."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import root
from .guest import Guest, Machine
from .host import need
from .image import Tree
from .kernel import kernel_and_initramfs
from .libraries import stand_in_for_missing
from .policy import compile_policy
from .system import Ndk, System

AUDITED_SERVICES = [
    "package",
    "display",
    "input",
    "SurfaceFlinger",
    "sensorservice",
    "media.camera",
    "media.player",
    "gpu",
]


@dataclass(frozen=True)
class Device:
    """What a guest is made of."""

    system: System
    ndk: Ndk
    daemon: Path
    capture: Path
    # These replace files of the same path.
    extra_files: Tree = field(default_factory=Tree)
    extra_policy: list[Path] = field(default_factory=list)
    adb_port: int | None = None
    skip_idle_time: bool = False

    @contextlib.contextmanager
    def boot(self, folder: Path) -> Iterator[Guest]:
        """Boots until the audited services are up. sys.boot_completed is left for the caller."""
        with self._assemble(folder).boot(folder) as guest:
            patterns = " ".join(f"-e '\t{name}:'" for name in AUDITED_SERVICES)
            guest.wait_until(f"[ $(service list | grep -cF {patterns}) = {len(AUDITED_SERVICES)} ]")
            yield guest

    def _assemble(self, folder: Path) -> Machine:
        system, architecture = self.system, self.system.architecture
        need(
            f"{architecture.qemu}:{architecture.qemu_package}",
            *("checkpolicy:checkpolicy", "secilc:secilc", "m4:m4", "cpio:cpio"),
            *("debugfs:e2fsprogs", "readelf:binutils"),
        )
        platform = system.folder / "etc/selinux/plat_sepolicy.cil"
        tree = Tree()
        root.add_system(tree, system)
        root.add_vendor(tree, system, compile_policy(platform, self.extra_policy, folder))
        root.add_daemon(tree, self.daemon)
        root.add_stand_ins(tree, system, self.capture, self.ndk, folder)
        tree.update(self.extra_files)
        stand_in_for_missing(tree, root.PROGRAMS, self.ndk, folder)
        labels = root.labels(tree)
        disks = [
            tree.write(folder / "root.img", labels),
            Tree().write(folder / "data.img", labels, mount_point="/data", spare=2048),
        ]
        kernel, initramfs = kernel_and_initramfs(architecture, folder)
        return Machine(architecture, kernel, initramfs, disks, self.adb_port, self.skip_idle_time)
