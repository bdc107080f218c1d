# SPDX-License-Identifier: Apache-2.0
"""Compiles a system's platform policy together with ours.

A system folder has its policy as CIL, and ours is in the source language. So checkpolicy
translates ours, over bare declarations of the platform's names, and the lines that those give by
themselves are taken out again. Android's build makes system_ext's CIL in the same way.
"""

import re
from pathlib import Path

from .host import GUEST_SOURCES, ROOT, run

OURS = ROOT / "sepolicy"
_MLS = """
sensitivity s0;
dominance { s0 }
category c0;
level s0:c0;
mlsconstrain process transition (l1 eq l2);
"""
_CLOSING = """
role r types domain;
user u roles r level s0 range s0 - s0:c0;
sid kernel u:r:kernel:s0
"""


def compile_policy(platform: Path, extra: list[Path], work: Path) -> Path:
    """Returns the binary policy. `extra` are further .te files."""
    cil = platform.read_text()
    macros = [OURS / "test/macros.te", GUEST_SOURCES / "macros.te"]
    sources = [*sorted(OURS.glob("public/*.te")), *sorted(OURS.glob("private/*.te"))]
    sources += [GUEST_SOURCES / "tier.te", *extra]
    added = work / "added.cil"
    rules = run("m4", "--fatal-warnings", "--synclines", *macros, *sources)
    added.write_text(translate(rules, cil, work) + _allow_root_everything(cil))
    binary = work / "sepolicy"
    # These are init's own options. The tier's rules break neverallows, as they must.
    options = ["-m", "-M", "true", "-G", "-N", "-c", "30", "-f", "/dev/null"]
    run("secilc", *options, "-o", binary, platform, added)
    return binary


def translate(rules: str, platform: str, work: Path) -> str:
    """Turns rules, with their macros expanded, into CIL that goes beside the platform's."""

    def lines(text: str) -> list[str]:
        (work / "policy.conf").write_text(_declarations(platform) + text + _CLOSING)
        run("checkpolicy", "--cil", "--mls", "-o", "policy.cil", "policy.conf", cwd=work)
        return (work / "policy.cil").read_text().splitlines()

    declared = set(lines(""))
    ours = "".join(f"{line}\n" for line in lines(rules) if line not in declared)
    return ours.replace("base_typeattr_", "added_typeattr_")


def _named(keyword: str, cil: str) -> list[str]:
    return sorted(set(re.findall(rf"(?m)^\({keyword} (?!base_typeattr_)([\w-]+)[ )]", cil)))


def _declarations(cil: str) -> str:
    commons = re.findall(r"(?m)^\(common (\w+) \((.*?)\)\)", cil)
    inherited = dict(re.findall(r"(?m)^\(classcommon (\w+) (\w+)\)", cil))
    classes = re.findall(r"(?m)^\(class (\w+) \((.*?)\)\)", cil)
    lines = [f"class {name}" for name, _ in classes] + ["sid kernel"]
    lines += [f"common {name} {{ {permissions} }}" for name, permissions in commons]
    for name, permissions in classes:
        inherits = f"inherits {inherited[name]}" if name in inherited else ""
        lines.append(f"class {name} {inherits} " + (f"{{ {permissions} }}" if permissions else ""))
    lines.append(_MLS)
    lines += [f"attribute {name};" for name in _named("typeattribute", cil)]
    lines += [f"type {name};" for name in _named("type", cil) + _named("typealias", cil)]
    return "\n".join([*lines, "role r;", "role r types kernel;", ""])


def _allow_root_everything(cil: str) -> str:
    rules = [f"(allow tier_root tier_all ({name} (all)))\n" for name in _named("class", cil)]
    return "(typeattribute tier_all)\n(typeattributeset tier_all (all))\n" + "".join(rules)
