"""Notices when audio files or folders change on disk."""

import logging
import os
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from watchdog.events import FileSystemEvent, FileSystemEventHandler
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver

from player.files.change_time import change_time_ns
from player.files.suffixes import AUDIO_SUFFIXES, CUE_SUFFIX

_log = logging.getLogger(__name__)
_LONGEST_DELAY_S = 10.0  # from a change to its event


class Watcher(FileSystemEventHandler):
    def __init__(self, on_change: Callable[[], None]) -> None:
        """`on_change` runs on the watcher's own thread."""
        self._on_change = on_change
        self._observer: BaseObserver | None = None
        self._watched: list[tuple[Path, int]] = []

    def watch(self, folders: Sequence[Path]) -> None:
        """Slow for a large tree. A folder is watched anew when another drive is mounted there."""
        wanted = [(folder, device) for folder in folders if (device := _device_of(folder)) is not None]
        if wanted == self._watched:
            return
        if self._observer:
            self._observer.stop()
        self._observer, self._watched = None, wanted
        if not wanted:
            return
        self._observer = Observer()
        self._observer.start()
        for folder, _ in wanted:
            try:
                self._observer.schedule(self, os.fspath(folder), recursive=True)
            except OSError as error:  # the system's limit on watches; the regular rescan still finds changes
                _log.warning("%s is not watched for changes: %s", folder, error)

    def on_any_event(self, event: FileSystemEvent) -> None:
        if event.is_directory:
            matters = event.event_type in ("created", "deleted", "moved")
        else:
            suffixes = {Path(os.fsdecode(path)).suffix.lower() for path in (event.src_path, event.dest_path)}
            is_audio = not suffixes.isdisjoint({*AUDIO_SUFFIXES, CUE_SUFFIX})
            matters = is_audio and event.event_type not in ("opened", "closed_no_write")
            if matters and event.event_type == "modified" and sys.platform == "win32":
                matters = not _was_only_read(Path(os.fsdecode(event.src_path)))
        if matters:
            self._on_change()


def _was_only_read(path: Path) -> bool:
    """Windows reports a new time of access as a modification."""
    try:
        status = path.stat()
    except OSError:
        return False
    return time.time() - max(status.st_mtime_ns, change_time_ns(path, status)) / 1e9 > _LONGEST_DELAY_S


def _device_of(folder: Path) -> int | None:
    try:
        return folder.stat().st_dev
    except OSError:
        return None
