"""Tells a live station that does not call itself one from a song whose length is not stated."""

import time
from pathlib import Path

from analysis.audio.container import audio_packets, open_container
from analysis.errors import FileError
from player.jobs.runner import run_apart

LOOK_EVERY_S = 5.0
_LIVE_SPEED = 1.5  # times real time. A station sends a burst, and then no faster than it plays
_LOOKS_BEFORE_LONG, _LONG_S = 3, 15 * 60.0
_MOST_LOOKS = 24


class LiveWatch:
    def __init__(self, file: Path) -> None:
        self._file = file
        self._looks, self._looked_at, self._held_s = 0, time.monotonic(), 0.0
        self._due_at = self._looked_at + LOOK_EVERY_S

    def seems_live(self) -> bool:
        """Ask as often as blocks arrive."""
        if time.monotonic() < self._due_at:
            return False
        elapsed_s = time.monotonic() - self._looked_at
        self._looks, self._looked_at, before_s = self._looks + 1, time.monotonic(), self._held_s
        try:
            self._held_s = run_apart(_seconds_in, self._file)
        except FileError:  # a format that can be read only when it is whole
            return self._looks >= _MOST_LOOKS
        finally:  # nothing is read during a look, so a slow one must leave time to catch up
            self._due_at = time.monotonic() + LOOK_EVERY_S
        is_paced = self._looks > 1 and self._held_s - before_s < _LIVE_SPEED * elapsed_s
        is_long = self._looks >= _LOOKS_BEFORE_LONG and self._held_s > _LONG_S
        return is_paced or is_long or self._looks >= _MOST_LOOKS


def _seconds_in(file: Path) -> float:
    """By its packets, since a header tells of what has not arrived."""
    with open_container(file) as container:
        return float(
            sum((packet.duration or 0) * (packet.time_base or 0) for packet in audio_packets(container))
        )
