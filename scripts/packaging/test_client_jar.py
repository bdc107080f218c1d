# SPDX-License-Identifier: Apache-2.0
"""scripts/build-client-jar, on an SDK that is made of the tests' stand-ins."""

import os
import shutil
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path

from aidl_api import ROOT

# Writes the types into the folder that follows -o.
AIDL = f"""#!/bin/sh
while [ "$1" != -o ]; do shift; done
exec python3 -B '{ROOT}/scripts/packaging/plain_java.py' sdk "$2"
"""


class ClientJarTest(unittest.TestCase):
    def setUp(self):
        self.sdk = Path(tempfile.mkdtemp(prefix="Android Sdk"))
        self.addCleanup(shutil.rmtree, self.sdk)
        self.jar = self.sdk / "client.jar"

    def install(self, path, text=""):
        file = self.sdk / path
        file.parent.mkdir(parents=True)
        file.write_text(text)
        file.chmod(0o755)
        return file

    def build(self):
        return subprocess.run(
            [ROOT / "scripts/build-client-jar", self.jar],
            env={**os.environ, "ANDROID_HOME": str(self.sdk)},
            capture_output=True,
            text=True,
            check=False,
        )

    def test_the_newest_tools_build_a_jar_of_our_classes_alone(self):
        self.install("build-tools/31.0.0/aidl", "#!/bin/sh\nexit 1\n")
        self.install("build-tools/100.0.0-rc1/aidl", AIDL)
        self.install("platforms/android-31/android.jar", "not a jar")
        android_jar = self.install("platforms/android-36.1/android.jar")
        stand_ins = (ROOT / "client/tests/stand-ins").rglob("*.java")
        subprocess.run(["javac", "-d", self.sdk / "classes", *stand_ins], check=True)
        subprocess.run(["jar", "cf", android_jar, "-C", self.sdk / "classes", "."], check=True)

        result = self.build()
        self.assertEqual(0, result.returncode, result.stderr)
        with zipfile.ZipFile(self.jar) as jar:
            names = jar.namelist()
        self.assertIn("org/conformanced/client/ConformanceClient.class", names)
        self.assertIn("org/conformanced/Finding.class", names)
        self.assertEqual({"META-INF", "org"}, {name.split("/")[0] for name in names})

    def test_an_sdk_that_is_too_old_is_named(self):
        self.install("build-tools/30.0.3/aidl", AIDL)
        self.assertIn("platforms has no API level of 31 or later", self.build().stderr)
        self.install("platforms/android-31/android.jar")
        result = self.build()
        self.assertIn("build-tools has no version of 31 or later", result.stderr)
        self.assertEqual(2, result.returncode)
        self.assertFalse(self.jar.exists())
