"""Brings news of the downloads to the window's thread."""

import time
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from player.web.songs import WebSongs

_SHORTEST_GAP_S = 0.2


class WebEvents(QObject):
    progressed = Signal()
    ended = Signal(object)  # a Path, which has arrived, failed or been stopped

    def __init__(self, web: WebSongs, parent: QObject) -> None:
        super().__init__(parent)
        self._told_at = 0.0
        web.on_progress, web.on_end = self._tell_progress, self._tell_end

    def _tell_progress(self, _path: Path) -> None:
        if time.monotonic() - self._told_at > _SHORTEST_GAP_S:
            self._told_at = time.monotonic()
            with suppress(RuntimeError):  # the window has gone
                self.progressed.emit()

    def _tell_end(self, path: Path) -> None:
        with suppress(RuntimeError):
            self.ended.emit(path)
