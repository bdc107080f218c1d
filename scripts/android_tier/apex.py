# SPDX-License-Identifier: Apache-2.0
"""Takes files out of an APEX, which the guest cannot mount."""

import io
import zipfile
from pathlib import Path

from .host import TierError, need, run
from .system import System

_EROFS_MAGIC = bytes.fromhex("e2e1f5e0")


def unpack(system: System, module: str, work: Path) -> Path | None:
    """The folder of a module such as "adbd", or None if the system lacks it."""
    names = [f"apex/com.*android.{module}{ending}" for ending in ("", ".apex", ".capex")]
    apex = next((path for name in names for path in system.folder.glob(name)), None)
    if apex is None or apex.is_dir():
        return apex
    try:
        archive = zipfile.ZipFile(apex)
        if "original_apex" in archive.namelist():
            archive = zipfile.ZipFile(io.BytesIO(archive.read("original_apex")))
        payload = archive.read("apex_payload.img")
    except (zipfile.BadZipFile, KeyError) as error:
        raise TierError(f"{apex} is not an APEX: {error}") from error
    image, folder = work / f"{module}.img", work / module
    image.write_bytes(payload)
    folder.mkdir()
    if payload[1024:1028] == _EROFS_MAGIC:
        need("fsck.erofs:erofs-utils")
        run("fsck.erofs", f"--extract={folder}", image)
    else:
        run("debugfs", "-R", "rdump /bin /lib64 .", image, cwd=folder)
    return folder
