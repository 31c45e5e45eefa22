"""A file that has been checked, and is ready for a library to play."""

from dataclasses import dataclass
from pathlib import Path

import av
from av.container import InputContainer

from analysis.audio import check_playable


@dataclass(frozen=True)
class Source:
    path: Path
    duration_s: float  # FFmpeg's guess, or 0.0


def open_container(path: Path) -> InputContainer:
    return av.open(f"file:{path}", metadata_errors="replace")


def check_source(path: Path) -> Source:
    """Raise FileError unless the file is real audio.

    The libraries give no useful cause for a bad file, and would follow a playlist that poses as a song.
    """
    check_playable(path)
    with open_container(path) as container:
        return Source(path, max(0, container.duration or 0) / av.time_base)
