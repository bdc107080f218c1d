# SPDX-License-Identifier: Apache-2.0
"""A tree of files, written as a labelled ext4 image without root or a mount."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from .host import TierError, run


@dataclass(frozen=True)
class Link:
    """A symbolic link."""

    target: str


@dataclass(frozen=True)
class Folder:
    """A folder that is wanted even if it is empty."""


# A file is a host's file, or its text.
Entry = Path | str | Link | Folder


class Labels:
    """file_contexts, as libselinux reads it: a plain path wins, and otherwise the last match."""

    def __init__(self, file_contexts: str) -> None:
        rows = [line.split() for line in file_contexts.splitlines()]
        rows = [row for row in rows if row and not row[0].startswith("#")]
        rows.sort(key=lambda row: not re.search(r"(?<!\\)[.^$?*+|\[({]", row[0]))
        self._rows = [(re.compile(row[0]), row[1:-1], row[-1]) for row in reversed(rows)]

    def of(self, path: str, entry: Entry) -> str:
        """The label of a path in the guest."""
        kind = "-d" if isinstance(entry, Folder) else "-l" if isinstance(entry, Link) else "--"
        for pattern, kinds, label in self._rows:
            if pattern.fullmatch(path) and kinds in ([], [kind]):
                return label
        return "u:object_r:rootfs:s0"


class Tree(dict[str, Entry]):
    """Entries by their path in the guest."""

    def add(self, path: str, source: Path) -> None:
        """Adds a host's file, link or whole folder."""
        if source.is_symlink():
            self[path] = Link(os.readlink(source))
        elif source.is_dir():
            for child in source.iterdir():
                self.add(f"{path.rstrip('/')}/{child.name}", child)
        else:
            self[path] = source

    def text(self, path: str) -> str:
        """A file's text, or nothing if there is no such file."""
        entry = self.get(path)
        if isinstance(entry, Path):
            return entry.read_text(errors="replace")
        return entry if isinstance(entry, str) else ""

    def write(self, image: Path, labels: Labels, mount_point: str = "", spare: int = 64) -> Path:
        """Writes the image, with `spare` MiB free. Root owns every file, and all may read it."""
        entries: dict[str, Entry] = {"/": Folder()}
        for path, entry in sorted(self.items()):
            for parent in reversed(PurePosixPath(path).parents):
                entries.setdefault(str(parent), Folder())
            entries[path] = entry
        texts = image.with_suffix(".texts")
        texts.mkdir()
        script = []
        size = spare << 20
        for number, (path, entry) in enumerate(entries.items()):
            label = labels.of((mount_point + path).rstrip("/") or "/", entry)
            if isinstance(entry, str):
                (texts / str(number)).write_text(entry)
                entry = texts / str(number)
            size += 8192 + (entry.stat().st_size if isinstance(entry, Path) else 0)
            script += _create(path, entry)
            script.append(f'ea_set "{path}" security.selinux "{label}\\000"')
        inodes = str(len(entries) + 4096)
        kibibytes = f"{size // 1000}k"
        run("mke2fs", "-q", "-t", "ext4", "-b", "4096", "-N", inodes, image, kibibytes)
        debugfs(image, script, "-w")
        return image


def _create(path: str, entry: Path | Link | Folder) -> list[str]:
    folder, name = os.path.split(path)
    if isinstance(entry, Folder):
        return [f'cd "{folder}"', f'mkdir "{name}"'] if name else []
    if isinstance(entry, Link):
        return [f'cd "{folder}"', f'symlink "{name}" "{entry.target}"']
    mode = "0100755" if "/bin/" in path else "0100644"
    return [f'cd "{folder}"', f'write "{entry}" "{name}"', f'sif "{name}" mode {mode}']


def debugfs(image: Path, script: list[str], *options: str) -> None:
    """Runs commands on an ext4 image."""
    done = subprocess.run(
        ["debugfs", *options, "-f", "-", image],
        input="\n".join(script) + "\n",
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        check=False,
    )
    # It exits with 0 whatever happens. Its first line is its version.
    if complaints := done.stderr.splitlines()[1:]:
        raise TierError(f"debugfs failed on {image.name}: " + "\n".join(complaints[:10]))
