# SPDX-License-Identifier: Apache-2.0
"""The HTML page in Chromium, with --browser: its filters, and its fit at phone width."""

import json
import shutil
import unittest
from typing import Any

from support import SAMPLE, ScratchTest, conformance, is_enabled, real_inputs

PHONE_WIDTH = 360


@unittest.skipUnless(is_enabled("--browser"), "needs --browser")
class Page(ScratchTest):
    def open(self, *inputs: Any) -> Any:
        from playwright.sync_api import sync_playwright

        path = self.folder / "page.html"
        path.write_text(conformance("audit", "--format", "html", *inputs), encoding="utf-8")
        playwright = sync_playwright().start()
        self.addCleanup(playwright.stop)
        chromium = shutil.which("chromium")
        self.assertIsNotNone(chromium, "chromium is not on PATH")
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": PHONE_WIDTH, "height": 800})
        self.requests: list[str] = []
        page.on("request", lambda request: self.requests.append(request.url))
        page.goto(path.as_uri())
        return page

    def test_each_pair_of_filters_shows_its_findings(self) -> None:
        findings = json.loads(conformance("audit", "--format", "json", SAMPLE))["findings"]
        chapters = [
            {id.replace("/", ".").split(".")[0] for id in f["requirements"]} for f in findings
        ]
        page = self.open(SAMPLE)
        for verdict in {"all", *(finding["verdict"] for finding in findings)}:
            page.click(f"label:has(#v-{verdict})")
            for chapter in {"all"}.union(*chapters):
                page.click(f"label:has(#c-{chapter})")
                expected = sum(
                    verdict in ("all", finding["verdict"]) and chapter in {"all", *cited}
                    for finding, cited in zip(findings, chapters)
                )
                self.assertEqual(page.locator(".finding:visible").count(), expected)
                self.assertEqual(page.is_visible(".no-match"), expected == 0)

    def test_a_fleet_fits_a_phone_and_fetches_nothing(self) -> None:
        device = {"model": "<img src=x>" + "W" * 200, "fingerprint": "f" * 300}
        page = self.open(*real_inputs(), self.save_report(device, {"r" * 200: "fail"}))
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        self.assertEqual(page.evaluate("document.documentElement.scrollWidth"), PHONE_WIDTH)
        self.assertEqual(len(self.requests), 1)
