# SPDX-License-Identifier: Apache-2.0
"""The frozen interface is the one in aidl/, and has its hash."""

import re
import unittest
from dataclasses import replace

import blueprint
import sdk_aidl

import aidl_api
from aidl_api import DUMPS, ROOT, SOURCE

ADVICE = "A released version never changes. docs/api.md says how to add one."


class FrozenAidlTest(unittest.TestCase):
    maxDiff = None

    def setUp(self) -> None:
        self.latest = aidl_api.frozen_versions()[-1]

    def test_the_dumps_declare_what_the_source_does(self) -> None:
        source = aidl_api.read(SOURCE)
        for folder in (DUMPS / str(self.latest), DUMPS / "current"):
            dump = aidl_api.read(folder)
            self.assertEqual(list(source), list(dump), ADVICE)
            for name in source:
                self.assertEqual(vars(source[name]), vars(dump[name]), ADVICE)

    def test_each_version_has_its_hash(self) -> None:
        for version in aidl_api.frozen_versions():
            recorded = (DUMPS / str(version) / ".hash").read_text().split()
            self.assertEqual([aidl_api.hash_of(version)], recorded, ADVICE)

    def test_version_1_is_the_released_one(self) -> None:
        self.assertEqual("f02e080f0d554c334999c6cf343e69fb6ac44bfb", aidl_api.hash_of(1), ADVICE)

    def test_each_version_only_adds_to_the_one_before(self) -> None:
        for version in aidl_api.frozen_versions()[1:]:
            newer = aidl_api.read(DUMPS / str(version))
            for name, old in aidl_api.read(DUMPS / str(version - 1)).items():
                kept, added = (
                    newer[name].members[: len(old.members)],
                    newer[name].members[len(old.members) :],
                )
                self.assertEqual(old.members, kept)
                self.assertLessEqual(set(old.constants), set(newer[name].constants))
                # Java reads null where an older peer sends nothing and there is no default.
                for field in added if old.kind == "parcelable" else ():
                    self.assertRegex(field, r" = |^(boolean|int|long) ")

    def test_the_rust_bindings_get_the_latest_hash(self) -> None:
        recorded = (SOURCE / "interface.hash").read_text().split()
        self.assertEqual([aidl_api.hash_of(self.latest)], recorded)

    def test_soong_and_vintf_name_the_frozen_versions(self) -> None:
        versions = [str(version) for version in aidl_api.frozen_versions()]
        self.assertEqual(versions, blueprint.modules()[aidl_api.PACKAGE]["versions"])
        manifest = (ROOT / "init/conformanced-vintf.xml").read_text()
        self.assertIn(f"<version>{self.latest}</version>", manifest)

    def test_every_module_uses_the_latest_version(self) -> None:
        used = re.findall(r'"org.conformanced-V(\d+)-', (ROOT / "Android.bp").read_text())
        self.assertEqual({str(self.latest)}, set(used))

    def test_the_sdks_copy_is_up_to_date_and_differs_only_in_annotations(self) -> None:
        files = sdk_aidl.COPY.rglob("*.aidl")
        texts = {file.relative_to(sdk_aidl.COPY).as_posix(): file.read_text() for file in files}
        self.assertEqual(sdk_aidl.expected(), texts, "Run scripts/packaging/sdk_aidl.py.")
        copy = aidl_api.read(sdk_aidl.COPY)
        for name, original in aidl_api.read(SOURCE).items():
            self.assertNotIn("@VintfStability", copy[name].annotations)
            self.assertEqual(original, replace(copy[name], annotations=original.annotations))

    def test_the_relays_methods_keep_their_places(self) -> None:
        """Installed apps call them by number. Add a new one at the end, here too."""
        relay = aidl_api.read(aidl_api.RELAY_SOURCE, aidl_api.RELAY_PACKAGE)
        self.assertEqual(
            {
                "IConformanceRelay": (
                    "IBinder getService()",
                    "void watch(IBinder listener, IDaemonWatcher watcher)",
                ),
                "IDaemonWatcher": ("oneway void onDaemonLost(String reason)",),
            },
            {name: declaration.members for name, declaration in relay.items()},
        )

    def test_every_type_is_stable_across_partitions(self) -> None:
        for name, declaration in aidl_api.read(SOURCE).items():
            self.assertIn("@VintfStability", declaration.annotations, name)

    def test_the_comparison_ignores_only_comments_and_layout(self) -> None:
        original = aidl_api.parse('@A parcelable P { int a = -1; String b = "//"; }')
        dumped = '/** P. */ @A\nparcelable P {\n int a = (-1) /* -1 */;\n String b = "//";\n}'
        self.assertEqual(original, aidl_api.parse(dumped))
        for changed in (
            'parcelable P { int a = -1; String b = "//"; }',
            '@A parcelable P { String b = "//"; int a = -1; }',
            '@A parcelable P { long a = -1; String b = "//"; }',
            '@A parcelable P { int a = 1; String b = "//"; }',
            '@A parcelable P { int a = -1; String b = "//x"; }',
        ):
            self.assertNotEqual(original, aidl_api.parse(changed), changed)
