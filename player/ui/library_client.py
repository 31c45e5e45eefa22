"""The window's way to the library: every call runs in the background, and views hear of each change."""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from analysis.structure.types import Structure
from player.background import Background
from player.files.stamps import stamp_of
from player.files.tags import Tags, read_tags
from player.library.caches.results import ResultStore
from player.library.database import StorageError
from player.library.home import Home
from player.library.library import Library, Track
from player.library.stored_corrections import Corrections
from player.web.songs import WebSongs

Result = TypeVar("Result")

_FINISH_WRITING_S = 5.0


class LibraryClient(QObject):
    changed = Signal()
    problem = Signal(object)  # a text or an error, for `Notices`
    restored = Signal()  # a damaged library was replaced, and its tracks must be scanned again

    def __init__(self, home: Home, store: ResultStore, web: WebSongs) -> None:
        super().__init__()
        self.store = store
        self.home = home
        self.web = web
        self._library: Library | None = None
        self._opening = threading.Lock()
        self._writer = self.reader()

    @property
    def library(self) -> Library:
        """For background threads only. Raises StorageError."""
        with self._opening:
            if self._library is None:
                self._library = Library(self.home, self.web.at)
                self.web.remember(self._library.web_songs.all())
        for notice in self._library.take_notices():
            self.problem.emit(notice)
            self.restored.emit()
        return self._library

    def reader(self) -> Background:
        """A thread of its own for one view, whose failures are reported."""
        background = Background(self)
        background.failed.connect(lambda error: self.problem.emit(self.web.named(error)))
        return background

    def change(
        self, work: Callable[[Library], Result], then: Callable[[Result], object] = lambda _: None
    ) -> None:
        """Changes are made in the order asked, and closing the window waits for them."""

        def done(result: Result) -> None:
            then(result)
            self.changed.emit()

        self._writer.run(lambda: work(self.library), done)

    def close(self) -> None:
        self._writer.finish(_FINISH_WRITING_S)
        for background in self.findChildren(Background):
            background.cancel()
        if self._library:
            self._library.close()

    # For background threads. A library that cannot be opened must not keep songs from playing.

    def marks_of(self, sound: str) -> Structure | None:
        try:
            return self.library.marks.get(sound)
        except StorageError:
            return None

    def corrections_of(self, sound: str) -> Corrections:
        try:
            return self.library.corrections.get(sound)
        except StorageError:
            return Corrections()

    def tags_of(self, path: Path) -> Tags:
        if tags := self.web.tags_of(path):
            return tags
        try:
            return read_tags(path, self.library.folders.code_page_of(path))
        except StorageError:
            return read_tags(path)

    def track_of(self, path: Path) -> Track:
        with suppress(StorageError):
            if track := self.library.tracks.at(path):
                return track
        return Track(0, path, self.tags_of(path), False, None, 0, False)

    def structure_of(self, path: Path) -> Structure | None:
        """What is stored for the file, if anything."""
        if not (sound := self.store.sound_of(path, stamp_of(path))):
            return None
        stored = (self.store.load(sound, method, even_outdated=True) for method in ("auto", "paper"))
        analysis = next(filter(None, stored), None)
        return self.marks_of(sound) or (analysis.structure if analysis else None)
