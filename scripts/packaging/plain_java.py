# SPDX-License-Identifier: Apache-2.0
"""Usage: plain_java.py platform|sdk OUT

Writes the AIDL's types as AOSP's Java back end declares them, less the marshalling, so that the
client's tests run on a plain JVM against today's interface. Only the platform's is versioned.
"""

import re
import sys
from pathlib import Path

import sdk_aidl

import aidl_api
from aidl_api import Declaration


def to_java(item: str, enums: list[str]) -> str:
    item = re.sub(r"@\w+ |\b(in|oneway) ", "", item)
    for enum in enums:
        item = re.sub(rf"\b{enum}\b(?!\.)", "int", item)
    return re.sub(r"\b(IBinder|ParcelFileDescriptor)\b", r"android.os.\1", item)


def render(declaration: Declaration, enums: list[str], versioned: bool) -> list[str]:
    name = declaration.name
    members = [to_java(member, enums) for member in declaration.members]
    constants = [f"public static final {c.removeprefix('const ')};" for c in declaration.constants]
    if declaration.kind == "enum":
        return [f"public @interface {name} {{", *(f"int {m};" for m in members), "}"]
    if declaration.kind == "parcelable":
        return [f"public class {name} {{", *constants, *(f"public {m};" for m in members), "}"]
    if versioned:
        version = aidl_api.frozen_versions()[-1]
        members += ["int getInterfaceVersion()", "String getInterfaceHash()"]
        constants += [f"int VERSION = {version};", f'String HASH = "{aidl_api.hash_of(version)}";']
    return [
        f"public interface {name} {{",
        *constants,
        *(f"{member} throws android.os.RemoteException;" for member in members),
        "android.os.IBinder asBinder();",
        f"abstract class Stub extends android.os.Binder implements {name} {{",
        f"public static {name} asInterface(android.os.IBinder b) {{ return ({name}) b; }}",
        "public android.os.IBinder asBinder() { return this; }",
        "}}",
    ]


def write(source: Path, package: str, output: Path, *, versioned: bool) -> None:
    declarations = aidl_api.read(source, package)
    enums = [name for name, declaration in declarations.items() if declaration.kind == "enum"]
    folder = output.joinpath(*package.split("."))
    folder.mkdir(parents=True, exist_ok=True)
    for name, declaration in declarations.items():
        lines = [f"package {package};", *render(declaration, enums, versioned)]
        (folder / f"{name}.java").write_text("\n".join(lines) + "\n", encoding="utf-8")


def main(is_platform: bool, output: Path) -> None:
    source = aidl_api.SOURCE if is_platform else sdk_aidl.COPY
    write(source, aidl_api.PACKAGE, output, versioned=is_platform)
    write(aidl_api.RELAY_SOURCE, aidl_api.RELAY_PACKAGE, output, versioned=False)


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in ("platform", "sdk"):
        sys.exit(__doc__)
    main(sys.argv[1] == "platform", Path(sys.argv[2]))
