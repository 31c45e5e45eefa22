"""Telling whether a file has changed, without reading it."""

import os
from pathlib import Path

from analysis.parts import file_of
from player.files.change_time import change_time_ns


def stamp_from(path: Path | bytes, status: os.stat_result) -> str:
    """Changes whenever the file may have. The change time catches editors that restore the other two."""
    return f"{status.st_size} {status.st_mtime_ns} {change_time_ns(path, status)}"


def stamp_of(path: Path) -> str:
    """Empty when the file cannot be reached."""
    try:
        return stamp_from(file := file_of(path), file.stat())
    except OSError:
        return ""
