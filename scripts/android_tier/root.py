# SPDX-License-Identifier: Apache-2.0
"""Lays out the guest's files: the system, the daemon as an image would hold it, and the tier's."""

import configparser
import re
from pathlib import Path
from xml.etree import ElementTree

from .host import GUEST_SOURCES, ROOT
from .image import Folder, Labels, Link, Tree
from .policy import OURS
from .system import Ndk, System, elf_architecture

DAEMON = "/system_ext/bin/conformanced"
CONFIG = "/system_ext/etc/conformanced.toml"
TIER_RC = "/system_ext/etc/init/tier.rc"
# Programs whose libraries must all be there. The sensor probe loads the last.
PROGRAMS = [
    *(f"/system/bin/{name}" for name in ("init", "logd", "servicemanager", "sensorservice")),
    *(f"/system/bin/{name}" for name in ("cameraserver", "mediaserver", "mediaserver64", "adbd")),
    "/system/lib64/libandroid.so",
]

_MOUNT_POINTS = """acct apex bootstrap-apex config data data_mirror debug_ramdisk dev linkerconfig
    metadata mnt odm postinstall proc product second_stage_resources storage sys tmp"""
_BIONIC = ["libc.so", "libdl.so", "libdl_android.so", "libm.so"]
_KEPT_SERVICES = ["servicemanager", "hwservicemanager", "logd", "cameraserver"]
# Commands of init.rc that need a device's partitions, vold, apexd, binderfs or tracing.
_DROPPED_COMMANDS = re.compile(
    r"(?m)^[ \t]+(exec\w*|wait_for_prop|installkey|init_user0|perform_apex_config|load_exports"
    r"|enter_default_mount_ns|update_linker_config|verity_update_state|.*binderfs"
    r"|mount \S+ \S+ /linkerconfig|.*/kernel/(tracing|debug))\b(.*\\\n)*.*\n"
)
_DROPPED_IMPORTS = re.compile(r"(?m)^import .*(zygote|usb).*\n")
# The files of a capture, by the call that prints them. See stand_in.c.
_REPLAYED = {
    "package,list,features": "pm-list-features.txt",
    "display": "dumpsys-display.txt",
    "input": "dumpsys-input.txt",
    "media.player": "dumpsys-media-player.txt",
    "gpu,vkjson": "cmd-gpu-vkjson.txt",
    "SurfaceFlinger,--frametimeline,-all": "dumpsys-surfaceflinger-frametimeline.txt",
    "SurfaceFlinger": "dumpsys-surfaceflinger.txt",
    "SurfaceFlinger,--timestats,-dump,-maxlayers,0": "dumpsys-surfaceflinger-timestats.txt",
}
_SHELL_PERMISSIONS = ["android.permission.DUMP"]


def daemon_user() -> tuple[str, int]:
    """The name and uid that init/config.fs gives the daemon."""
    config = configparser.ConfigParser()
    config.read(ROOT / "init/config.fs")
    section = config.sections()[0]
    return section.removeprefix("AID_").lower(), int(config[section]["value"])


def add_system(tree: Tree, system: System) -> None:
    """The system's programs, with an init.rc that needs no hardware, and few of its services."""
    tree.update({f"/{name}": Folder() for name in _MOUNT_POINTS.split()})
    for name in ("bin", "lib64", "etc", "usr", "build.prop"):
        if (system.folder / name).exists():
            tree.add(f"/system/{name}", system.folder / name)
    tree.update({f"/{name}": Link(f"/system/{name}") for name in ("bin", "etc")})
    tree.update({f"/system/{name}": Link(f"/{name}") for name in ("system_ext", "vendor")})
    tree["/init.environ.rc"] = "on early-init\n" + "".join(
        f"    export ANDROID_{name} {path}\n"
        for name, path in {"ROOT": "/system", "DATA": "/data", "STORAGE": "/storage"}.items()
    )

    # The runtime APEX is not mounted, so the copies that serve early boot stay in use.
    tree["/system/bin/linker64"] = system.folder / "bin/bootstrap/linker64"
    for name in _BIONIC:
        tree[f"/system/lib64/{name}"] = system.folder / "lib64/bootstrap" / name
    linker_config = f"/system/etc/ld.config.{system.architecture.android}.txt"
    tree[linker_config] = GUEST_SOURCES / "ld.config.txt"

    init_rc = tree.text("/system/etc/init/hw/init.rc")
    kept = tuple(f"/{name}.rc" for name in _KEPT_SERVICES)
    for path in list(tree):
        if path.startswith("/system/etc/init/") and not path.endswith(kept):
            del tree[path]
    init_rc = _DROPPED_IMPORTS.sub("", _DROPPED_COMMANDS.sub("", init_rc))
    tree["/system/etc/init/hw/init.rc"] = init_rc
    # Otherwise the kernel would report five denials a second, and drop the rest.
    logd_rc = "/system/etc/init/logd.rc"
    tree[logd_rc] = tree.text(logd_rc).replace("    start logd-auditctl\n", "")
    # media.player's dump would wait for the codec store that this declares.
    tree.pop("/system/etc/vintf/manifest/manifest_media_c2_software.xml", None)

    # Android 15 moved hwservicemanager.
    for path in ("bin/hwservicemanager", "etc/init/hwservicemanager.rc", "etc/vintf/manifest.xml"):
        if file := system.in_system_ext(path):
            tree[f"/system_ext/{path}"] = file


def add_vendor(tree: Tree, system: System, policy: Path) -> None:
    """The least that init and the service managers want of a vendor image."""
    selinux = "/vendor/etc/selinux"
    digest = "plat_sepolicy_and_mapping.sha256"
    mappings = (system.folder / "etc/selinux/mapping").glob("*[0-9].cil")
    tree[f"{selinux}/precompiled_sepolicy"] = policy
    tree[f"{selinux}/precompiled_sepolicy.{digest}"] = system.folder / "etc/selinux" / digest
    tree[f"{selinux}/plat_sepolicy_vers.txt"] = max((m.stem for m in mappings), key=float) + "\n"
    tree["/vendor/etc/vintf/manifest.xml"] = GUEST_SOURCES / "manifest.xml"
    tree["/vendor/etc/fstab.tier"] = "/dev/vdb /data ext4 noatime fileencryption=aes-256-xts\n"
    abi = system.architecture.abi
    tree["/vendor/build.prop"] = (
        f"ro.vendor.product.cpu.abilist={abi}\nro.vendor.product.cpu.abilist64={abi}\n"
    )


def add_daemon(tree: Tree, daemon: Path) -> None:
    """What Android.bp and board.mk install."""
    etc = "/system_ext/etc"
    tree[DAEMON] = daemon
    tree[CONFIG] = ROOT / "init/conformanced.toml"
    tree[f"{etc}/init/conformanced.rc"] = ROOT / "init/conformanced.rc"
    tree[f"{etc}/vintf/manifest/conformanced-vintf.xml"] = ROOT / "init/conformanced-vintf.xml"
    permissions = "conformanced-permissions.xml"
    tree[f"{etc}/permissions/{permissions}"] = ROOT / "init" / permissions
    for contexts in OURS.glob("private/*_contexts"):
        tree[f"{etc}/selinux/system_ext_{contexts.name}"] = contexts
    name, uid = daemon_user()
    tree[f"{etc}/passwd"] = f"{name}::{uid}:{uid}::/:/bin/sh\n"
    tree[f"{etc}/group"] = f"{name}::{uid}:\n"


def add_stand_ins(tree: Tree, system: System, capture: Path, ndk: Ndk, work: Path) -> None:
    """The tier's programs, and what they replay. The sample has what the capture lacks."""
    for name, (*sources, flags) in {
        "agent": ("agent.c", ""),
        "sensors-hal": ("sensors_hal.c", "hwbinder.c", ""),
        "stand-in": ("stand_in.c", "-rdynamic -lbinder_ndk -llog"),
    }.items():
        files = [GUEST_SOURCES / source for source in sources]
        tree[f"/system_ext/bin/tier/{name}"] = ndk.compile(work / name, *files, *flags.split())

    # The guest has no 32-bit libraries, and some systems have only a 32-bit mediaserver.
    servers = [f"bin/{name}" for name in ("mediaserver64", "mediaserver")]
    real = [f"/system/{path}" for path in servers if elf_architecture(system.folder / path)]
    media = real[0] if real else "/system_ext/bin/tier/stand-in media.player"
    options = ["class main", "user media", "seclabel u:r:mediaserver:s0"]
    service = "\n    ".join([f"service media {media}", *options])
    tree[TIER_RC] = (GUEST_SOURCES / "tier.rc").read_text() + f"\n{service}\n"

    for call, name in _REPLAYED.items():
        file = capture / name if (capture / name).is_file() else ROOT / "demo/sample" / name
        tree[f"/system_ext/etc/tier/replay/{call}"] = file

    user, uid = daemon_user()
    assigned = ElementTree.parse(ROOT / "init/conformanced-permissions.xml")
    ours = [tag.get("name") for tag in assigned.iter("assign-permission") if tag.get("uid") == user]
    grants = [f"{uid} {name}\n" for name in ours] + [
        f"2000 {name}\n" for name in _SHELL_PERMISSIONS
    ]
    tree["/system_ext/etc/tier/grants"] = "".join(grants)


def labels(tree: Tree) -> Labels:
    """The labels that the tree's own file_contexts give."""
    return Labels(
        "\n".join(
            [
                tree.text("/system/etc/selinux/plat_file_contexts"),
                tree.text("/system_ext/etc/selinux/system_ext_file_contexts"),
                tree.text("/vendor/etc/selinux/vendor_file_contexts"),
                # The bootstrap linker looks here first, and in this guest it serves everybody.
                "/system/lib64/bootstrap(/.*)? u:object_r:system_lib_file:s0",
            ]
        )
    )
