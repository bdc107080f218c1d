# SPDX-License-Identifier: Apache-2.0
"""The queries of sql/ on the tool's JSON Lines: DuckDB always, and Spark with --spark."""

import json
import os
import unittest
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
from support import ROOT, ScratchTest, conformance, is_enabled, real_inputs

Rows = list[tuple[Any, ...]]

ODD_MODEL = 'Zoë "2"\\\u2028'
MANY_FAILS = {f"r{n:02}": "fail" for n in range(11)}
PASSES = {f"p{n}": "pass" for n in range(4)}

# Model, fingerprint, build time and verdicts. The builds' names sort against their times.
FLEET: list[tuple[str | None, str | None, int | None, dict[str, str]]] = [
    ("One", "z-first", 100, {"heap": "pass", "ram": "fail", "rate": "pass", "usb": "unknown"}),
    ("One", "y-second", 200, {"heap": "fail", "ram": "unknown", "rate": "unknown", "usb": "fail"}),
    ("One", "y-second", 200, {"heap": "pass", "ram": "unknown", "rate": "unknown", "usb": "fail"}),
    ("One", "x-third", 300, {"heap": "fail", "ram": "fail", "rate": "fail", "usb": "fail"}),
    ("One", "undated", None, {"heap": "waived", "ram": "not_applicable"}),
    (ODD_MODEL, "other", 150, {**MANY_FAILS, **PASSES, "heap": "unknown"}),
    (None, None, None, {"heap": "fail"}),
]

EXPECTED: dict[str, Rows] = {
    "top-fails-by-model": [
        ("(unknown)", "(unknown)", 1, "heap", 1, 1),
        ("Acme", "One", 1, "usb", 3, 3),
        ("Acme", "One", 2, "heap", 2, 5),
        ("Acme", "One", 3, "ram", 2, 3),
        ("Acme", "One", 4, "rate", 1, 2),
        *[("Acme", ODD_MODEL, n + 1, f"r{n:02}", 1, 1) for n in range(10)],
    ],
    # `ram` failed before its gap, and `usb` never passed: neither is a regression.
    "regressions-by-build": [
        ("Acme", "One", "y-second", "z-first", "heap", 1, 2),
        ("Acme", "One", "x-third", "z-first", "rate", 1, 1),
    ],
    "unknown-share": [
        ("Acme", "One", 5, 17, 5, Decimal("29.4")),
        ("Acme", ODD_MODEL, 1, 16, 1, Decimal("6.3")),
        ("(unknown)", "(unknown)", 1, 1, 0, Decimal("0.0")),
    ],
}
WHOLE_VIEW = "SELECT * FROM findings ORDER BY input, rule"


def statement(name: str) -> str:
    return (ROOT / f"sql/{name}.sql").read_text()


def queries() -> dict[str, str]:
    names = [path.stem for path in (ROOT / "sql").glob("*.sql")]
    return {name: statement(name) for name in names if not name.startswith("load-")}


def on_duckdb(statements: dict[str, str]) -> dict[str, Rows]:
    with duckdb.connect() as database:
        database.execute(statement("load-duckdb"))
        return {name: database.execute(sql).fetchall() for name, sql in statements.items()}


class Queries(ScratchTest):
    maxDiff = None

    def setUp(self) -> None:
        super().setUp()
        self.addCleanup(os.chdir, Path.cwd())
        os.chdir(self.folder)
        self.fleet = [
            self.save_report(
                {"manufacturer": model and "Acme", "model": model}
                | {"fingerprint": fingerprint, "build_time": time},
                verdicts,
            )
            for model, fingerprint, time, verdicts in FLEET
        ]

    def export(self, inputs: list[Path]) -> str:
        lines = conformance("audit", "--format", "jsonl", *inputs)
        Path("findings.jsonl").write_text(lines)
        return lines

    def test_duckdb_gives_the_expected_rows(self) -> None:
        self.export(self.fleet)
        self.assertEqual(on_duckdb(queries()), EXPECTED)

    def test_the_view_has_every_column_and_value(self) -> None:
        rows = [json.loads(line) for line in self.export(real_inputs()).splitlines()]
        rows.sort(key=lambda row: (row["input"], row["rule"]))
        self.assertEqual(on_duckdb({"": WHOLE_VIEW})[""], [tuple(row.values()) for row in rows])

    @unittest.skipUnless(is_enabled("--spark"), "needs --spark")
    def test_spark_gives_the_same_rows(self) -> None:
        from pyspark.sql import SparkSession

        builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
        builder = builder.config("spark.driver.host", "127.0.0.1")
        spark = builder.config("spark.sql.shuffle.partitions", "2").getOrCreate()
        self.addCleanup(spark.stop)
        statements = {**queries(), "view": WHOLE_VIEW}
        for inputs in (self.fleet, self.fleet + real_inputs()):
            self.export(inputs)
            spark.sql(statement("load-spark"))
            for name, rows in on_duckdb(statements).items():
                self.assertEqual(
                    [tuple(row) for row in spark.sql(statements[name]).collect()], rows
                )
