# SPDX-License-Identifier: Apache-2.0
"""Usage: sdk_aidl.py

Rewrites the SDK library's copy of the interface. The stubs of a VINTF-stable type call methods
that are outside the public SDK. Without the annotation they do not, and marshal the same bytes.
"""

import re
import sys

from aidl_api import PACKAGE, ROOT, SOURCE

COPY = ROOT / "client/library/sdk/aidl"
HEADER = (
    "// SPDX-License-Identifier: Apache-2.0\n"
    "// Written by scripts/packaging/sdk_aidl.py from aidl/, which has the documentation.\n"
)


def expected() -> dict[str, str]:
    """Returns the text of each file of the copy, by its path there."""
    files = {}
    for file in SOURCE.joinpath(*PACKAGE.split(".")).glob("*.aidl"):
        text = re.sub(r"(?ms)^ */\*\*.*?\*/\n", "", file.read_text(encoding="utf-8"))
        text = re.sub(r"(?m)^(// |@VintfStability|@RustDerive).*\n", "", text)
        files[file.relative_to(SOURCE).as_posix()] = HEADER + text.replace("\n\n    ", "\n    ")
    return files


def main() -> None:
    for name, text in expected().items():
        (COPY / name).parent.mkdir(parents=True, exist_ok=True)
        (COPY / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 1:
        sys.exit(__doc__)
    main()
