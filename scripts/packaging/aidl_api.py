# SPDX-License-Identifier: Apache-2.0
"""Reads the subset of AIDL that this project uses, as source or as AOSP's API dump.

Debian's `aidl` is too old for enums and VINTF stability. Anything outside the subset is an error.
"""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

PACKAGE = "org.conformanced"
ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "aidl"
RELAY_PACKAGE = f"{PACKAGE}.relay"
RELAY_SOURCE = ROOT / "client/library/aidl"
DUMPS = ROOT / "aidl_api" / PACKAGE

_ANNOTATION = r"@\w+(?:\([^)]*\))?"
_DECLARATION = re.compile(
    rf"((?:{_ANNOTATION} )*)(oneway interface|interface|parcelable|enum) (\w+) ?\{{(.*)\}}"
)


@dataclass(frozen=True)
class Declaration:
    """One file's type, without comments, package names or layout."""

    annotations: frozenset[str]
    kind: str
    name: str
    constants: tuple[str, ...]
    members: tuple[str, ...]
    """Fields, methods or enumerators. Their order is the wire format."""


def parse(text: str) -> Declaration:
    text = re.sub(r'("[^"]*")|/\*.*?\*/|//[^\n]*', lambda m: m[1] or " ", text, flags=re.DOTALL)
    text = re.sub(r"\b(package|import) [\w.]+;", "", text).replace(f"{PACKAGE}.", "")
    text = re.sub(r"= \((-\d+)\)", r"= \1", text)
    text = re.sub(r"(?<=\() | (?=[),;])", "", " ".join(text.split()))
    match = _DECLARATION.fullmatch(text)
    if not match:
        raise ValueError(f"not one AIDL declaration: {text[:80]}")
    annotations, kind, name, body = match.groups()
    items = [item.strip() for item in body.split("," if kind == "enum" else ";") if item.strip()]
    constants = [item for item in items if item.startswith("const ")]
    members = [item for item in items if item not in constants]
    if kind == "oneway interface":
        kind, members = "interface", [f"oneway {method}" for method in members]
    annotation_set = frozenset(re.findall(_ANNOTATION, annotations))
    return Declaration(annotation_set, kind, name, tuple(constants), tuple(members))


def read(folder: Path, package: str = PACKAGE) -> dict[str, Declaration]:
    """Returns the package's types by file name."""
    files = sorted(folder.joinpath(*package.split(".")).glob("*.aidl"))
    if not files:
        raise FileNotFoundError(f"no AIDL under {folder}")
    return {file.stem: parse(file.read_text(encoding="utf-8")) for file in files}


def frozen_versions() -> list[int]:
    return sorted(int(folder.name) for folder in DUMPS.iterdir() if folder.name.isdigit())


def hash_of(version: int) -> str:
    """Hashes a frozen version as system/tools/aidl/build/hash_gen.sh does."""
    folder = DUMPS / str(version)
    names = sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*.aidl"))
    lines = [f"{hashlib.sha1((folder / n).read_bytes()).hexdigest()}  ./{n}" for n in names]
    lines.append("latest-version" if version == 1 else str(version - 1))
    return hashlib.sha1("".join(f"{line}\n" for line in lines).encode()).hexdigest()
