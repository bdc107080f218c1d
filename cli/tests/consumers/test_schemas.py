# SPDX-License-Identifier: Apache-2.0
"""Real output against schema/, and JUnit XML against a reader that CI systems use."""

import json
from typing import Any

from jsonschema import Draft202012Validator, ValidationError
from junitparser import JUnitXml
from referencing import Registry, Resource
from support import ROOT, SAMPLE, ScratchTest, conformance, real_inputs


def closed(schema: dict[str, Any]) -> dict[str, Any]:
    """The published schemas allow new members. Here one that they do not describe is a fault."""
    return {**schema, "additionalProperties": False} if "properties" in schema else schema


def validator(name: str) -> Draft202012Validator:
    schemas = {
        path.name: json.loads(path.read_text(), object_hook=closed)
        for path in (ROOT / "schema").glob("*.json")
    }
    schema = schemas[f"{name}.schema.json"]
    Draft202012Validator.check_schema(schema)
    resources = [(name, Resource.from_contents(schema)) for name, schema in schemas.items()]
    return Draft202012Validator(schema, registry=Registry().with_resources(resources))


def audit(*args: Any) -> Any:
    return json.loads(conformance("audit", "--format", "json", *args))


class Schemas(ScratchTest):
    def test_a_report_with_a_waiver_and_series(self) -> None:
        rule = next(f["rule"] for f in audit(SAMPLE)["findings"] if f["verdict"] == "fail")
        config = self.folder / "oem.toml"
        config.write_text(f"[[waiver]]\nrule = '{rule}'\nreason = 'Known'\nexpires = 9999-01-01\n")
        report = audit(SAMPLE, "--config", config)
        validator("report").validate(report)
        members = {member for finding in report["findings"] for member in finding}
        self.assertLessEqual({"waiver", "series"}, members)

    def test_every_release(self) -> None:
        for coverage in json.loads(conformance("coverage", "--format", "json")):
            validator("report").validate(audit(SAMPLE, "--cdd", coverage["cdd"]))

    def test_a_fleet_with_a_bad_input(self) -> None:
        validator("report").validate(audit(*real_inputs(), self.folder / "absent"))

    def test_rows(self) -> None:
        row = validator("row")
        for line in conformance("audit", "--format", "jsonl", *real_inputs()).splitlines():
            row.validate(json.loads(line))

    def test_a_comparison(self) -> None:
        other = self.save_report({}, {"a-retired-rule": "fail"})
        validator("diff").validate(json.loads(conformance("diff", "-f", "json", other, SAMPLE)))

    def test_a_wrong_report_is_refused(self) -> None:
        for member, value in [("verdict", "fine"), ("partial", None), ("undescribed", 1)]:
            report = audit(SAMPLE)
            report["findings"][0][member] = value
            with self.assertRaises(ValidationError):
                validator("report").validate(report)


class Junit(ScratchTest):
    def test_a_reader_counts_what_the_report_holds(self) -> None:
        verdicts = [finding["verdict"] for finding in audit(SAMPLE)["findings"]]
        xml = conformance("audit", "--format", "junit", SAMPLE, self.folder / "absent")
        suites = JUnitXml.fromstring(xml.encode())
        stated = [(suite.tests, suite.failures, suite.errors, suite.skipped) for suite in suites]
        suites.update_statistics()
        counted = [(suite.tests, suite.failures, suite.errors, suite.skipped) for suite in suites]
        skipped = verdicts.count("unknown") + verdicts.count("not_applicable")
        self.assertEqual(
            counted, [(len(verdicts), verdicts.count("fail"), 0, skipped), (1, 0, 1, 0)]
        )
        self.assertEqual(stated, counted)
