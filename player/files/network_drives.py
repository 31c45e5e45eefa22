"""Tells whether a folder is on another machine."""

import ctypes
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

_KINDS = re.compile(r"nfs4?|cifs|smb3|afs|9p|ceph|lustre|fuse\.(sshfs|glusterfs|rclone)")
_MOUNTS = Path("/proc/self/mounts")
_DRIVE_REMOTE = 4


def is_on_network(folder: Path) -> bool:
    """False where it cannot be told."""
    folder = Path(os.path.realpath(folder))
    if sys.platform == "win32":
        return bool(ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _DRIVE_REMOTE)
    kinds = {}
    with suppress(OSError):
        for line in os.fsdecode(_MOUNTS.read_bytes()).split("\n")[:-1]:
            _, place, kind, *_ = line.split(" ")
            kinds[Path(re.sub(r"\\([0-7]{3})", lambda escape: chr(int(escape[1], 8)), place))] = kind
    return bool(
        _KINDS.fullmatch(next((kinds[each] for each in (folder, *folder.parents) if each in kinds), ""))
    )
