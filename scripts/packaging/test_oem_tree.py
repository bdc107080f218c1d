# SPDX-License-Identifier: Apache-2.0
"""Nothing here stops an OEM's build, or promises a module that their release does not make."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import blueprint

import aidl_api
from aidl_api import ROOT

MODULES = blueprint.modules()
RELEASES = range(12, 17)
# The releases on which aidl_interface makes a vendor variant of each back end's library
# (system/tools/aidl/build/aidl_interface_backends.go).
VENDOR_VARIANTS = {"ndk": range(13, 17), "ndk_platform": range(12, 13), "rust": range(13, 17)}
LIBRARY = rf"{re.escape(aidl_api.PACKAGE)}-V(\d+)-(\w+)"


def without_comments(path):
    return re.sub(r"#.*", "", path.read_text())


class InstallRulesTest(unittest.TestCase):
    def test_no_file_has_both_a_module_and_a_copy_rule(self):
        copies = re.findall(
            r":\$\(TARGET_COPY_OUT_SYSTEM_EXT\)/(\S+)", without_comments(ROOT / "product.mk")
        )
        installed = [
            str(Path("etc", module.get("sub_dir", ""), module.get("filename", name)))
            for name, module in MODULES.items()
            if module["type"] == "prebuilt_etc"
        ]
        self.assertIn("etc/conformanced.toml", copies)
        self.assertIn("etc/permissions/conformanced-permissions.xml", installed)
        self.assertEqual(set(), set(copies) & set(installed))


class PublicPolicyTest(unittest.TestCase):
    public = "".join(without_comments(path) for path in (ROOT / "sepolicy/public").iterdir())

    def test_only_attributes_are_public(self):
        """A macro could declare a type, so nothing else is let through."""
        self.assertRegex(self.public, r"\A(\s*(attribute \w+|expandattribute \w+ false);)+\s*\Z")

    def test_the_documented_vendor_policy_needs_only_public_names_and_compiles(self):
        docs = (ROOT / "docs/security.md").read_text()
        (rules,) = re.findall(r"```\n(typeattribute my_diagnostics[^`]*)```", docs)
        self.assertEqual(["conformanced_client"], re.findall(r"conformanced\w*", rules))
        self.assertIn("attribute conformanced_client;", self.public)
        with tempfile.TemporaryDirectory() as folder:
            vendor = Path(folder, "vendor.te")
            vendor.write_text(f"type my_diagnostics, domain;\n{rules}")
            command = [ROOT / "scripts/build-test-policy", Path(folder, "policy"), vendor]
            result = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(0, result.returncode, result.stderr)


class VendorVariantsTest(unittest.TestCase):
    def test_the_manual_offers_vendors_only_the_libraries_that_soong_makes(self):
        row = rf"(?m)^\| A vendor process[^|]*\| (\d+)(?: to (\d+))? \| `{LIBRARY}` \|"
        docs = (ROOT / "docs/api.md").read_text()
        offers = re.findall(row, docs)
        self.assertEqual(docs.split("\n## ")[0].count("| A vendor process"), len(offers))
        self.assertCountEqual(VENDOR_VARIANTS, [backend for *_, backend in offers])
        for first, last, version, backend in offers:
            self.assertEqual(VENDOR_VARIANTS[backend], range(int(first), int(last or first) + 1))
            self.assertEqual(aidl_api.frozen_versions()[-1], int(version))

    def test_no_module_links_a_library_that_one_release_lacks(self):
        """A missing variant stops Soong for every product in the tree."""
        for name, module in MODULES.items():
            for key in ("shared_libs", "static_libs", "rustlibs"):
                for _, backend in re.findall(LIBRARY, " ".join(module.get(key, []))):
                    if module.get("vendor") or backend == "ndk_platform":
                        self.assertEqual(RELEASES, VENDOR_VARIANTS.get(backend), name)
