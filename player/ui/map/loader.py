"""Holds the song map's place until pyqtgraph has loaded, which would delay the first sound."""

import importlib
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from player.background import Background
from player.ui.map.time_axis import MAP_HEIGHT_LINES
from player.ui.theme import Theme
from player.ui.widgets import column

if TYPE_CHECKING:
    from player.ui.map.song_map import SongMap

_FOLDED_LINES = 7.0
_CHECK_MS = 30
_LONGEST_WAIT_S = 2.0  # there may be no sound device, or nothing that plays


class MapLoader(QWidget):
    loaded = Signal(object)  # the SongMap
    height_changed = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._map: SongMap | None = None
        self.set_folded(False)
        self._theme, self._importer = theme, Background(self)

    def set_folded(self, folded: bool) -> None:
        self._is_folded = folded
        self.setFixedHeight(
            round((_FOLDED_LINES if folded else MAP_HEIGHT_LINES) * self.fontMetrics().height())
        )
        if self._map:
            self._map.is_folded = folded
            self._map.set_whole(self._map.whole)
        self.height_changed.emit()

    def load_once(self, is_sounding: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _LONGEST_WAIT_S
        timer = QTimer(self, interval=_CHECK_MS)

        def check() -> None:
            if is_sounding() or time.monotonic() > deadline:
                timer.stop()
                self._importer.run(lambda: importlib.import_module("pyqtgraph"), self._make_map)

        timer.timeout.connect(check)
        timer.start()

    def stop(self) -> None:
        """An import that is under way must end before Python does."""
        self._importer.cancel()
        self._importer.finish(_LONGEST_WAIT_S)

    def _make_map(self, _module: object) -> None:
        from player.ui.map.song_map import SongMap

        self.setLayout(column(song_map := SongMap(self._theme)))
        self._map, song_map.is_folded = song_map, self._is_folded
        self.loaded.emit(song_map)
