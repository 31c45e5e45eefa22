"""A download that is still being written. It takes its true name only once it is whole."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from player.files.web_song import key_at

_POLL_S = 0.03


def arriving_path(path: Path) -> Path:
    return path.with_suffix(".arriving")


def is_arriving(path: Path) -> bool:
    return bool(key_at(path)) and not os.path.lexists(path) and os.path.lexists(arriving_path(path))


def readable_path(path: Path) -> Path:
    """Where as much of it as there is can be read now."""
    return arriving_path(path) if is_arriving(path) else path


class ArrivingFile:
    """Reads from the start, and waits where the download has got to.

    It holds no file open, since Windows could then not rename it.
    """

    def __init__(self, path: Path, gave_up_within: Callable[[float], bool]) -> None:
        """`gave_up_within` waits that many seconds, as `threading.Event.wait` does."""
        self._path, self._gave_up_within = path, gave_up_within
        self._position = 0

    def read(self, size: int) -> bytes:
        while True:
            for path in (self._path, arriving_path(self._path)):
                with suppress(OSError), path.open("rb") as file:
                    file.seek(self._position)
                    if (block := file.read(size)) or path is self._path:
                        self._position += len(block)
                        return block
            if self._gave_up_within(_POLL_S):
                return b""
