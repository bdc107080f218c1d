# SPDX-License-Identifier: Apache-2.0
"""Stands in for libraries that are not in /system/lib64, with ones whose functions return 0.

The guest mounts no APEX, and what the daemon reaches calls none of theirs: they are statsd's, ICU's
and ART's. But the linker refuses a program unless it finds every library and symbol.
"""

import functools
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .host import run
from .image import Link, Tree
from .system import Ndk

FOLDER = "/system/lib64"
_SYMBOL = re.compile(r"(?m) (GLOBAL|WEAK) +\w+ +(?:\[.*?\] +)?(\w+) ([^@\s]+)")


@dataclass(frozen=True)
class _Elf:
    needed: list[str]
    defined: set[str]
    wanted: set[str]


def _read(file: Path) -> _Elf:
    text = run("readelf", "--wide", "--dynamic", "--dyn-syms", file)
    symbols = _SYMBOL.findall(text)
    return _Elf(
        needed=re.findall(r"\(NEEDED\).*\[(.*)\]", text),
        defined={name for _, section, name in symbols if section != "UND"},
        wanted={name for bind, section, name in symbols if (bind, section) == ("GLOBAL", "UND")},
    )


def _file(tree: Tree, path: str) -> Path | None:
    entry = tree.get(path)
    if isinstance(entry, Link):
        entry = tree.get(str(Path(path).parent / entry.target))
    return entry if isinstance(entry, Path) else None


def _closure(path: str, read: Callable[[str], _Elf | None]) -> dict[str, _Elf]:
    found: dict[str, _Elf] = {}
    unread = [path]
    while unread:
        path = unread.pop()
        if path not in found and (elf := read(path)):
            found[path] = elf
            unread += [f"{FOLDER}/{name}" for name in elf.needed]
    return found


def stand_in_for_missing(tree: Tree, programs: list[str], ndk: Ndk, work: Path) -> None:
    """Adds the libraries that the programs lack."""

    @functools.cache
    def read(path: str) -> _Elf | None:
        file = _file(tree, path)
        return _read(file) if file else None

    lacking: dict[str, set[str]] = defaultdict(set)
    loaded = {path: elf for program in programs for path, elf in _closure(program, read).items()}
    for path, elf in loaded.items():
        for name in elf.needed:
            if read(f"{FOLDER}/{name}") is None:
                defined = [library.defined for library in _closure(path, read).values()]
                lacking[name] |= elf.wanted.difference(*defined)
    for name, symbols in lacking.items():
        source = "".join(
            f'long f{n}(void) __asm__("{symbol}");\nlong f{n}(void) {{ return 0; }}\n'
            for n, symbol in enumerate(sorted(symbols))
        )
        flags = ["-shared", "-nostdlib", f"-Wl,-soname,{name}", "-xc", "-"]
        tree[f"{FOLDER}/{name}"] = ndk.compile(work / name, *flags, stdin=source)
