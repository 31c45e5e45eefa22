"""Checks a file before a decoder is given it."""

from pathlib import Path

from analysis.audio.container import is_short_wav
from analysis.audio.decoder import check_playable
from analysis.parts import part_at
from player.files.arriving import is_arriving
from player.sound.messages import Source


def check_source(path: Path) -> Source:
    """Raise FileError unless the file is real audio.

    The libraries give no useful cause for a bad file, and would follow a playlist that poses as a song.
    """
    if is_arriving(path):  # its beginning was checked as it was opened
        return Source(path, 0.0, needs_our_decoder=True)
    return Source(path, check_playable(path), bool(part_at(path)) or is_short_wav(path))
