# SPDX-License-Identifier: Apache-2.0
"""The daemon's budget under a real system. docs/performance.md has the method."""

import dataclasses
from pathlib import Path

from .device import Device
from .host import GUEST_SOURCES
from .image import Tree
from .root import CONFIG

MAX_PRIVATE_DIRTY_KIB = 1024
MAX_PSS_KIB = 3584
# Less than 75 bytes an audit. The allocator's caches move by some pages.
MAX_GROWTH_KIB = 64
MAX_BINARY_BYTES = 2560 * 1024
MAX_COST_RATIO = 0.5
_SCRIPT = "/system_ext/bin/tier/benchmark"

Figures = dict[str, int]


def _measure(device: Device, work: Path, run: str, config: str | None = None) -> Figures:
    files = Tree({**device.extra_files, _SCRIPT: GUEST_SOURCES / "benchmark.sh"})
    if config:
        files[CONFIG] = config
    work.mkdir()
    with dataclasses.replace(device, extra_files=files, skip_idle_time=True).boot(work) as guest:
        # One command does it all, since the clock would race between two.
        lines = guest.run(f"sh {_SCRIPT} {run}", seconds=10 * 86400).splitlines()
    return {name: int(value) for name, value in map(str.split, lines)}


class _Table:
    """Prints each row as it is measured."""

    def __init__(self) -> None:
        self.all_met = True
        print("| What | Measured | Target | Met |\n|---|---|---|---|", flush=True)

    def row(self, what: str, measured: str, target: str = "", is_met: bool | None = None) -> None:
        self.all_met &= is_met is not False
        met = {True: "yes", False: "NO", None: ""}[is_met]
        print(f"| {what} | {measured} | {target} | {met} |", flush=True)


def _cost_rows(table: _Table, day: Figures, baseline: Figures | None) -> None:
    for what, name, unit in [
        ("The daemon's CPU in a timed audit", "cpu_ms", "ms"),
        ("Bytes that services print for it", "printed", "bytes"),
    ]:
        ours = day[name] / day["audits"]
        if baseline is None:
            table.row(what, f"{ours:,.0f} {unit}")
            continue
        theirs = baseline[name] / baseline["audits"]
        measured = f"{ours / theirs:.2f}x ({ours:,.0f} {unit} against {theirs:,.0f})"
        table.row(what, measured, "half the baseline's", ours <= MAX_COST_RATIO * theirs)
    # A source that is lost would flatter the figures above.
    runs = [day, baseline] if baseline else [day]
    unread = " against ".join(str(figures["unread"]) for figures in runs)
    is_fair = all(figures["unread"] == 1 for figures in runs)
    table.row("Sources unread", unread, "1, the kernel's configuration", is_fair)
    table.row(
        "Wake-ups between audits", f"{day['wake_ups']} in 10 min", "none", not day["wake_ups"]
    )


def _memory_rows(table: _Table, day: Figures, long: Figures) -> None:
    def readings(name: str) -> tuple[list[int], str]:
        values = [day[f"day_{name}"], long[f"early_{name}"], long[f"late_{name}"]]
        when = ["a day", f"{long['early_audits']} audits", f"{long['late_audits']:,}"]
        return values, ", ".join(f"{value} KiB after {at}" for value, at in zip(values, when))

    values, text = readings("Private_Dirty")
    is_met = max(values) <= MAX_PRIVATE_DIRTY_KIB and values[2] <= values[1] + MAX_GROWTH_KIB
    table.row("Private dirty memory, idle", text, f"{MAX_PRIVATE_DIRTY_KIB} KiB, and flat", is_met)
    values, text = readings("Pss")
    table.row("Proportional set size", text, f"{MAX_PSS_KIB} KiB", max(values) <= MAX_PSS_KIB)
    table.row("Resident memory", readings("Rss")[1])


def benchmark(device: Device, baseline: Path | None, work: Path) -> bool:
    """Prints the table, and returns whether every target is met."""
    table = _Table()
    size = device.daemon.stat().st_size
    table.row("Binary", f"{size / 2**20:.2f} MiB", "2.5 MiB", size <= MAX_BINARY_BYTES)
    day = _measure(device, work / "day", "day")
    before = None
    if baseline:
        before = _measure(dataclasses.replace(device, daemon=baseline), work / "baseline", "day")
    _cost_rows(table, day, before)
    long = _measure(device, work / "long", "long", "[schedule]\ninterval_seconds = 60\n")
    _memory_rows(table, day, long)
    return table.all_met
