# SPDX-License-Identifier: Apache-2.0
"""Reads the modules of Android.bp, which bpfmt has laid out and which uses no variables."""

import json
import re
from typing import Any

from aidl_api import ROOT

Module = dict[str, Any]


def modules() -> dict[str, Module]:
    """Returns each module's properties by its name. Its type is under "type"."""
    text = re.sub(r"(?m)^\s*//.*\n", "", (ROOT / "Android.bp").read_text(encoding="utf-8"))
    found = {}
    for kind, body in re.findall(r"(?ms)^(\w+) (\{$.*?^\})", text):
        body = re.sub(r'" \+\n\s*"', "", body)
        body = re.sub(r"(?m)^( +)(\w+):", r'\1"\2":', body)
        module = json.loads(re.sub(r",(\n *[]}])", r"\1", body))
        if "name" in module:
            found[module["name"]] = {**module, "type": kind}
    return found
