# SPDX-License-Identifier: Apache-2.0
"""Usage: plain_java.py OUT

Writes the AIDL's types as AOSP's Java back end declares them, less the marshalling, so that the
client's tests run on a plain JVM against today's interface.
"""

import re
import sys
from pathlib import Path

import aidl_api
from aidl_api import Declaration


def to_java(item: str, enums: list[str]) -> str:
    item = re.sub(r"@\w+ |\b(in|oneway) ", "", item)
    item = re.sub(rf"\b({'|'.join(enums)})\b(?!\.)", "int", item)
    return item.replace("ParcelFileDescriptor", "android.os.ParcelFileDescriptor")


def render(declaration: Declaration, enums: list[str]) -> list[str]:
    name = declaration.name
    members = [to_java(member, enums) for member in declaration.members]
    constants = [f"public static final {c.removeprefix('const ')};" for c in declaration.constants]
    if declaration.kind == "enum":
        return [f"public @interface {name} {{", *(f"int {m};" for m in members), "}"]
    if declaration.kind == "parcelable":
        return [f"public class {name} {{", *constants, *(f"public {m};" for m in members), "}"]
    version = aidl_api.frozen_versions()[-1]
    members += ["int getInterfaceVersion()", "String getInterfaceHash()"]
    return [
        f"public interface {name} {{",
        f"int VERSION = {version};",
        f'String HASH = "{aidl_api.hash_of(version)}";',
        *constants,
        *(f"{member} throws android.os.RemoteException;" for member in members),
        "android.os.IBinder asBinder();",
        f"abstract class Stub extends android.os.Binder implements {name} {{",
        f"public static {name} asInterface(android.os.IBinder b) {{ return ({name}) b; }}",
        "public android.os.IBinder asBinder() { return this; }",
        "}}",
    ]


def main(output: Path) -> None:
    declarations = aidl_api.read(aidl_api.SOURCE)
    enums = [name for name, declaration in declarations.items() if declaration.kind == "enum"]
    folder = output.joinpath(*aidl_api.PACKAGE.split("."))
    folder.mkdir(parents=True, exist_ok=True)
    for name, declaration in declarations.items():
        lines = [f"package {aidl_api.PACKAGE};", *render(declaration, enums)]
        (folder / f"{name}.java").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
