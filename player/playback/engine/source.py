"""A file that has been checked, and is ready for a library to play."""

from dataclasses import dataclass
from pathlib import Path

from analysis.audio.decoder import check_playable


@dataclass(frozen=True)
class Source:
    path: Path
    duration_s: float  # FFmpeg's guess, or 0.0


def check_source(path: Path) -> Source:
    """Raise FileError unless the file is real audio.

    The libraries give no useful cause for a bad file, and would follow a playlist that poses as a song.
    """
    return Source(path, check_playable(path))
