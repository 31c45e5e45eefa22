"""Telling whether a file has changed, without reading it."""

import os
from pathlib import Path

from analysis.parts import file_of


def stamp_from(status: os.stat_result) -> str:
    """Changes whenever the file may have. The change time catches editors that restore the other two."""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def stamp_of(path: Path) -> str:
    """Empty when the file cannot be reached."""
    try:
        return stamp_from(file_of(path).stat())
    except OSError:
        return ""
