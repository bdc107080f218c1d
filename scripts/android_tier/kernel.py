# SPDX-License-Identifier: Apache-2.0
"""Debian's kernel for the guest's processor, and an initramfs with the modules that it needs."""

import getpass
import lzma
import re
import shutil
import tempfile
from pathlib import Path

from .host import CACHE, GUEST_SOURCES, TierError, run
from .system import Architecture

MODULES = [
    "virtio_pci",
    "virtio_blk",
    "virtio_console",
    "virtio_net",
    "crc32c_generic",
    "ext4",
    "binder_linux",
]


def kernel_and_initramfs(architecture: Architecture, work: Path) -> tuple[Path, Path]:
    """The kernel is downloaded once, and unpacked, never installed."""
    cache = CACHE / f"kernel-{architecture.debian}"
    if not cache.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            unpacked = _download(architecture.debian, Path(scratch))
            _keep_needed(unpacked, Path(scratch, "kept")).rename(cache)
    files = shutil.copytree(cache / "initramfs", work / "initramfs")
    shutil.copy(GUEST_SOURCES / "first-stage", files / "init")
    names = "\n".join(str(path.relative_to(files)) for path in sorted(files.rglob("*")))
    archive = work / "initramfs.cpio"
    run("cpio", "--create", "--format=newc", "--owner=0:0", "-O", archive, stdin=names, cwd=files)
    return cache / "vmlinuz", archive


def _download(architecture: str, scratch: Path) -> Path:
    # With a state of its own, apt reads another processor's lists and leaves the machine's alone.
    (scratch / "lists/partial").mkdir(parents=True)
    (scratch / "status").touch()
    settings = {
        "APT::Architecture": architecture,
        "APT::Architectures": architecture,
        "APT::Sandbox::User": getpass.getuser(),
        "Dir::State::lists": scratch / "lists",
        "Dir::State::status": scratch / "status",
        "Dir::Cache": scratch,
    }
    options = [f"-o{name}={value}" for name, value in settings.items()]
    run("apt-get", *options, "update")
    depends = run("apt-cache", *options, "depends", f"linux-image-{architecture}")
    image = re.search(r"Depends: (linux-image-\S+)", depends)
    if image is None:
        raise TierError(f"apt knows no linux-image-{architecture}. The tier needs Debian")
    run("apt-get", *options, "download", image[1], "busybox-static", cwd=scratch)
    for package in scratch.glob("*.deb"):
        run("dpkg-deb", "--extract", package, scratch / "unpacked")
    return scratch / "unpacked"


def _keep_needed(unpacked: Path, kept: Path) -> Path:
    modules = kept / "initramfs/modules"
    modules.mkdir(parents=True)
    shutil.copy(next(unpacked.glob("boot/vmlinuz-*")), kept / "vmlinuz")
    shutil.copy(next(unpacked.glob("**/bin/busybox")), kept / "initramfs")
    # A module that is not among these is built in.
    available = {path.name.partition(".")[0]: path for path in unpacked.rglob("*.ko*")}
    in_order: dict[str, bytes] = {}

    def add(name: str) -> None:
        if name in in_order or name not in available:
            return
        module = available[name].read_bytes()
        if available[name].suffix == ".xz":
            module = lzma.decompress(module)
        for depends in re.findall(rb"\0depends=([\w,-]+)", module):
            for dependency in depends.decode().split(","):
                add(dependency)
        in_order[name] = module

    for name in MODULES:
        add(name)
    for place, (name, module) in enumerate(in_order.items()):
        (modules / f"{place:02}-{name}.ko").write_bytes(module)
    return kept
