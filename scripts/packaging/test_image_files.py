# SPDX-License-Identifier: Apache-2.0
"""The makefiles and Android.bp do their jobs, and the files that go into an image agree."""

import configparser
import re
import shutil
import subprocess
import tempfile
import textwrap
import unittest
from pathlib import Path
from xml.etree import ElementTree

import blueprint

from aidl_api import ROOT

ANDROID = "{http://schemas.android.com/apk/res/android}"
ARCHITECTURES = ("arm", "arm64", "x86", "x86_64")
BLUEPRINT = re.sub(r"(?m)^\s*//.*", "", (ROOT / "Android.bp").read_text())
MODULES = blueprint.modules()
RC = re.sub(r"(?m)^\s*#.*\n", "", (ROOT / "init/conformanced.rc").read_text())


def read(path: str) -> str:
    return (ROOT / path).read_text(encoding="utf-8")


class BuildTest(unittest.TestCase):
    """Runs in a tree that holds the makefiles under a name of the OEM's choosing."""

    def setUp(self) -> None:
        self.tree = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.tree)
        self.project = self.tree / "vendor/acme/audit"
        self.project.mkdir(parents=True)
        for makefile in ("board.mk", "product.mk"):
            shutil.copy(ROOT / makefile, self.project)

    def shell(self, *command: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run(command, cwd=self.tree, capture_output=True, text=True, check=False)

    def make(self, before: str, makefile: str, variables: str) -> tuple[list[str], str]:
        """Returns the words of the variables after the include, and make's warnings."""
        values = " ".join(f"$({name})" for name in variables.split())
        (self.tree / "Makefile").write_text(
            f"{before}\ninclude vendor/acme/audit/{makefile}\n$(info {values})\nall: ; @:\n"
        )
        result = self.shell("make", "--no-print-directory")
        self.assertEqual(0, result.returncode, result.stderr)
        return result.stdout.split(), result.stderr

    def build(self, architecture: str) -> Path:
        binary = self.project / "prebuilt" / architecture / "conformanced"
        binary.parent.mkdir(parents=True)
        binary.write_text(architecture)
        return binary

    def test_the_board_keeps_its_own_values_and_gains_ours(self) -> None:
        words, _ = self.make(
            "TARGET_FS_CONFIG_GEN := device/config.fs",
            "board.mk",
            "TARGET_FS_CONFIG_GEN SYSTEM_EXT_PUBLIC_SEPOLICY_DIRS SYSTEM_EXT_PRIVATE_SEPOLICY_DIRS",
        )
        ours = ["init/config.fs", "sepolicy/public", "sepolicy/private"]
        self.assertEqual(["device/config.fs", *(f"vendor/acme/audit/{p}" for p in ours)], words)
        self.assertEqual([], [path for path in ours if not (ROOT / path).exists()])

    def test_the_board_warns_until_its_architecture_is_built(self) -> None:
        self.build("x86")
        _, warning = self.make("TARGET_ARCH := arm64", "board.mk", "")
        self.assertIn("Run: vendor/acme/audit/scripts/build-android arm64", warning)
        self.build("arm64")
        self.assertEqual(([], ""), self.make("TARGET_ARCH := arm64", "board.mk", ""))

    def test_the_product_installs_modules_that_exist(self) -> None:
        words, _ = self.make("", "product.mk", "PRODUCT_PACKAGES")
        self.assertEqual(["conformanced", "ConformanceSettings"], words)
        self.assertLessEqual(set(words), set(MODULES))

    def test_a_products_own_configuration_replaces_ours(self) -> None:
        for setting, source in (
            ("", "vendor/acme/audit/init/conformanced.toml"),
            ("CONFORMANCED_CONFIG := device/a.toml", "device/a.toml"),
        ):
            before = f"{setting}\nTARGET_COPY_OUT_SYSTEM_EXT := system_ext"
            words, _ = self.make(before, "product.mk", "PRODUCT_COPY_FILES")
            self.assertEqual([f"{source}:system_ext/etc/conformanced.toml"], words)

    def test_a_products_overlay_is_compiled_in_even_where_runtime_overlays_are_enforced(
        self,
    ) -> None:
        variables = "PRODUCT_PACKAGE_OVERLAYS PRODUCT_ENFORCE_RRO_EXCLUDED_OVERLAYS"
        self.assertEqual([], self.make("", "product.mk", variables)[0])
        words, _ = self.make("CONFORMANCED_OVERLAY := device/keys", "product.mk", variables)
        self.assertEqual(["device/keys", "device/keys"], words)

    def run_genrule(self, architecture: str) -> "subprocess.CompletedProcess[str]":
        """Expands and runs the command that hands Soong this architecture's binary."""
        (rule,) = MODULES["conformanced"]["arch"][architecture]["srcs"]
        (pattern,) = MODULES[rule.removeprefix(":")]["srcs"]
        command = MODULES["conformanced_binary_defaults"]["cmd"]
        inputs = " ".join(str(path) for path in self.project.glob(pattern))
        command = command.replace("$(in)", inputs).replace("$(out)", "out").replace("$$", "$")
        return self.shell("bash", "-c", command)

    def test_soong_is_handed_the_right_binary_or_told_what_to_run(self) -> None:
        for architecture in ARCHITECTURES:
            forgotten = self.run_genrule(architecture)
            self.assertEqual(1, forgotten.returncode)
            self.assertIn("Run scripts/build-android", forgotten.stderr)
            self.build(architecture)
            self.assertEqual(0, self.run_genrule(architecture).returncode)
            self.assertEqual(architecture, (self.tree / "out").read_text())

    def test_every_source_in_android_bp_exists(self) -> None:
        patterns = re.findall(r'"((?:init|aidl|client)/[^"]*|LICENSE)"', BLUEPRINT)
        self.assertIn("init/conformanced.rc", patterns)
        self.assertEqual([], [pattern for pattern in patterns if not any(ROOT.glob(pattern))])


class InitTest(unittest.TestCase):
    def commands(self, properties: dict[str, str]) -> list[str]:
        """Returns the commands whose property triggers all hold. An unset property is empty."""
        return [
            command.strip()
            for triggers, command in re.findall(r"(?m)^on (property:.*)\n(.*)", RC)
            if all(
                properties.get(name, "") == value.strip('"')
                for name, value in re.findall(r"property:(\S+?)=(\S+)", triggers)
            )
        ]

    def test_it_starts_only_after_boot_and_unless_switched_off(self) -> None:
        switch = read("sepolicy/private/property_contexts").splitlines()[-1].split()[0]
        self.assertRegex(RC, r"(?m)^    disabled$")
        for value in ("", "0", "false"):
            self.assertEqual([], self.commands({switch: value}))
            booted = {switch: value, "sys.boot_completed": "1"}
            self.assertEqual(["start conformanced"], self.commands(booted))
        for value in ("1", "true"):
            booted = {switch: value, "sys.boot_completed": "1"}
            self.assertEqual(["stop conformanced"], self.commands(booted))

    def test_it_cannot_block_or_reboot_the_device(self) -> None:
        self.assertNotRegex(RC, r"\b(critical|exec\w*|wait\w*|onrestart|reboot_on_failure)\b")
        period_seconds = int(re.findall(r"restart_period (\d+)", RC)[0])
        # The period runs from the last start, so the first two exits can come together.
        self.assertGreater(3 * period_seconds, 240, "five exits would fit init's four minutes")

    def test_lmkd_takes_it_after_cached_apps_and_before_all_else(self) -> None:
        (score,) = re.findall(r"(?m)^    oom_score_adjust (\d+)$", RC)
        self.assertIn(int(score), range(801, 900))

    def test_it_runs_as_its_own_user_with_dump_and_no_capabilities(self) -> None:
        config = configparser.ConfigParser()
        config.read_string(read("init/config.fs"))
        (aid,) = config.sections()
        self.assertIn(config.getint(aid, "value"), range(7500, 8000))
        user = aid.removeprefix("AID_").lower()
        self.assertTrue(user.startswith("system_ext_"))
        self.assertIn(f"    user {user}\n    group {user}\n    capabilities\n", RC)
        self.assertIn(f"mkdir /data/misc/conformanced 0700 {user} {user}\n", RC)
        grants = ElementTree.fromstring(read("init/conformanced-permissions.xml"))
        self.assertEqual(
            [{"name": "android.permission.DUMP", "uid": user}], [grant.attrib for grant in grants]
        )

    def test_the_policy_labels_its_paths(self) -> None:
        patterns = re.findall(r"(?m)^/\S+", read("sepolicy/private/file_contexts"))
        paths = re.findall(r" (/\S+)", RC)
        self.assertEqual(2, len(paths))
        for path in paths:
            self.assertTrue(any(re.fullmatch(pattern, path) for pattern in patterns), path)


class NamesTest(unittest.TestCase):
    manifest = ElementTree.fromstring(read("client/settings/AndroidManifest.xml"))
    library = read("client/library/src/org/conformanced/client/ConformanceClient.java")

    def test_the_service_names_agree(self) -> None:
        hal = ElementTree.fromstring(read("init/conformanced-vintf.xml"))[0]
        declared = f"{hal.findtext('name')}.{hal.findtext('fqname')}"
        java = "".join(path.read_text() for path in ROOT.glob("client/**/src/**/*.java"))
        (looked_up,) = set(re.findall(r'SERVICE_NAME = "(.+)"', java))
        labelled = re.findall(r"(?m)^\w\S+", read("sepolicy/private/service_contexts"))
        self.assertCountEqual([declared, looked_up], labelled)
        self.assertCountEqual(
            labelled, re.findall(r'_NAME: &str = "(.+)"', read("aidl/src/lib.rs"))
        )

    def test_the_app_defines_the_permissions_that_the_library_names(self) -> None:
        defined = {
            permission.get(f"{ANDROID}name"): permission.get(f"{ANDROID}protectionLevel")
            for permission in self.manifest.iter("permission")
        }
        named = re.findall(r'PERMISSION_\w+ = "(.+)"', self.library)
        levels = dict.fromkeys(named, "signature|privileged|vendorPrivileged|knownSigner")
        self.assertEqual({**levels, "org.conformanced.permission.RELAY": "signature"}, defined)
        held = [use.get(f"{ANDROID}name") for use in self.manifest.iter("uses-permission")]
        self.assertCountEqual(defined, held)

    def test_each_permission_has_its_own_list_of_signers_and_ours_are_empty(self) -> None:
        config = ElementTree.fromstring(read("client/settings/res/values/config.xml"))
        empty = [f"@array/{array.get('name')}" for array in config if len(array) == 0]
        lists = [
            permission.get(f"{ANDROID}knownCerts")
            for permission in self.manifest.iter("permission")
            if "knownSigner" in permission.get(f"{ANDROID}protectionLevel")
        ]
        self.assertCountEqual(empty, lists)
        overlay = re.findall(r'<string-array name="(\w+)"', read("docs/integration.md"))
        self.assertCountEqual(empty, [f"@array/{name}" for name in overlay])

    def test_the_library_binds_a_service_that_it_can_see_and_that_only_readers_may_bind(
        self,
    ) -> None:
        protocol = read("client/library/src/org/conformanced/relay/RelayProtocol.java")
        package = self.manifest.get("package")
        (service,) = self.manifest.iter("service")
        self.assertIn(f'PACKAGE = "{package}"', protocol)
        self.assertIn(f'SERVICE = "{package}{service.get(f"{ANDROID}name")}"', protocol)
        self.assertEqual("true", service.get(f"{ANDROID}exported"))
        self.assertEqual(
            "org.conformanced.permission.READ_REPORT", service.get(f"{ANDROID}permission")
        )
        self.assertEqual("true", self.manifest.find("application").get(f"{ANDROID}forceQueryable"))

    def test_the_relay_reads_the_switch_that_init_acts_on(self) -> None:
        service = read("client/settings/src/org/conformanced/settings/RelayService.java")
        (switch,) = re.findall(r'OFF_SWITCH = "(.+)"', service)
        self.assertIn(f"on property:{switch}=1\n    stop", RC)

    def test_the_manuals_example_is_the_sample(self) -> None:
        sample = read("client/sample/src/org/conformanced/sample/Diagnostics.java")
        (example,) = re.findall(r"(?s)```java\n(.*?)```", read("docs/api.md"))
        for member in example.split("\n\n"):
            self.assertIn(textwrap.indent(member, "    "), sample)

    def test_the_app_gets_its_domain(self) -> None:
        selector = f"seinfo=platform name={self.manifest.get('package')} "
        self.assertIn(selector, read("sepolicy/private/seapp_contexts"))
        # That name is the process's, so another process would get another domain.
        self.assertNotIn("android:process", read("client/settings/AndroidManifest.xml"))

    def test_the_apps_components_exist(self) -> None:
        sources = ROOT / "client/settings/src/org/conformanced/settings"
        for component in self.manifest.findall("application/*"):
            source = (sources / f"{component.get(f'{ANDROID}name', '')[1:]}.java").read_text()
            if component.tag == "provider":
                self.assertIn(f'"{component.get(f"{ANDROID}authorities")}"', source)
