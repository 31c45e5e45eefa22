"""The folder of downloads. Each song or cover has a folder of its own, whose time is that of its last use."""

import os
import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_POLL_S = 0.05
_FOLDER_BYTES = 4096  # so that failed downloads, which leave little else, cannot pile up for ever


def note_use(file: Path) -> None:
    """The file's own times stay, or it would pass for changed."""
    with suppress(OSError):
        os.utime(file.parent)


@contextmanager
def writing(folder: Path, check: Callable[[], object]) -> Iterator[None]:
    """One process at a time. The lock dies with its process."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / "lock")
    while not lock.is_locked:
        check()
        folder.mkdir(parents=True, exist_ok=True)
        with suppress(Timeout, FileNotFoundError):  # another process has just trimmed it
            lock.acquire(_POLL_S)
    try:
        yield
    finally:
        lock.release()


def trim(cache: Path, limit_bytes: int, in_use: Collection[str]) -> None:
    """Remove the folders that were used longest ago, until the rest fit. `in_use` are keys to spare."""
    folders = []
    with suppress(OSError):
        for folder in cache.iterdir():
            with suppress(OSError):
                size = _FOLDER_BYTES + sum(file.stat().st_size for file in os.scandir(folder))
                folders.append((folder.stat().st_mtime_ns, size, folder))
    excess = sum(size for _, size, _ in folders) - limit_bytes
    for _, size, folder in sorted(folders):
        if excess <= 0:
            return
        if folder.name not in in_use and not _is_being_written(folder):
            shutil.rmtree(folder, ignore_errors=True)
            excess -= size


def _is_being_written(folder: Path) -> bool:
    from filelock import FileLock, Timeout

    try:
        with FileLock(folder / "lock", timeout=0):
            return False
    except (Timeout, OSError):
        return True
