"""Tells whether a folder is on a network share, where SQLite's usual journal can damage a database."""

import re
import subprocess
from contextlib import suppress
from pathlib import Path

_SHARED = (
    "nfs",
    "cifs",
    "smb",
    "afp",
    "webdav",
    "davfs",
    "9p",
    "drvfs",
    "ceph",
    "lustre",
    "fuse.sshfs",
    "fuse.gluster",
)


def is_on_a_share(path: Path, mounts: str | None = None) -> bool:
    """`mounts` is as in /proc/mounts, or as macOS's `mount` prints it."""
    kinds = {}
    for line in (_mounts() if mounts is None else mounts).splitlines():
        if found := re.match(r".+? on (/.*) \((\w+)", line) or re.match(r"\S+ (/\S*) (\S+)", line):
            kinds[Path(found[1].replace("\\040", " "))] = found[2]
    return next((kinds[each] for each in (path, *path.parents) if each in kinds), "").startswith(_SHARED)


def _mounts() -> str:
    with suppress(OSError):
        return Path("/proc/mounts").read_text(errors="replace")
    with suppress(OSError):
        return subprocess.run(["/sbin/mount"], capture_output=True, text=True, errors="replace", check=False).stdout
    return ""
