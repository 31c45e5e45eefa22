"""Gets the coming songs ready: downloads them, has them analysed, and opens the next one."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from analysis.errors import FileError
from analysis.song import Progress
from player.background import Background
from player.playback.opening import Opened
from player.playback.queue.play_queue import Entry
from player.playback.song_analyser import SongAnalyser


class Lookahead(QObject):
    opened = Signal(object)  # the next entry is known to play, and has its tags

    def __init__(
        self,
        analyser: SongAnalyser,
        open_whole: Callable[[Entry, Progress], Opened | FileError],
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self.is_waiting = False  # going on to the next song now would leave a silence
        self._analyser, self._web, self._open_whole = analyser, analyser.web, open_whole
        self._opener, self._fetcher = Background(self), Background(self)
        self._wanted: list[Path] = []

    def download(self, current: Entry | None, coming: Sequence[Entry]) -> None:
        paths = [entry.path for entry in (current, *coming) if entry and self._web.at(entry.path)]
        if paths != self._wanted:
            self._wanted = paths
            is_first = current is not None and paths[:1] == [current.path]
            self._fetcher.run(partial(self._web.want, paths, first_alone=is_first))

    def prepare(self, coming: Sequence[Entry]) -> None:
        self._opener.cancel()
        self.is_waiting = bool(coming)
        if coming:
            work = partial(self._open_whole, coming[0], self._opener.stop_if_cancelled)
            self._opener.run(work, partial(self._take, coming))

    def _take(self, coming: Sequence[Entry], opened: Opened | FileError) -> None:
        self.is_waiting = False
        later = [entry.path for entry in coming[1:] if self._web.at(entry.path)]
        if isinstance(opened, Opened):
            coming[0].tags = opened.tags
            self._analyser.prepare(coming[0].path, *later)
            self.opened.emit(coming[0])
        else:
            self._analyser.prepare(*later)
