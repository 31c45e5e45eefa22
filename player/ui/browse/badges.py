"""The words that stand beside a song's title: that it is on the Shortlist, or in the library already."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from player.jobs.analyse import Analysed
from player.jobs.owned import owned_copy
from player.library.library import Track
from player.playback.transport import Transport
from player.ui.language import tr
from player.ui.library_client import LibraryClient


class Badges(QObject):
    changed = Signal()

    def __init__(self, transport: Transport, client: LibraryClient) -> None:
        super().__init__(client)
        self.kept: set[Path] = set()
        self.owned: dict[Path, Track | None] = {}  # the library's copy of each web song that has arrived
        self._transport, self._client = transport, client
        self._kept_reader, self._comparer = client.reader(), client.reader()
        client.changed.connect(self._load_kept)
        transport.audition_changed.connect(self.changed)
        transport.analyser.analysed.connect(self._compare)
        self._load_kept()

    def of(self, path: Path) -> list[str]:
        is_choosing = self._transport.passage_of or self._transport.web.at(path)
        is_kept = path in self.kept and is_choosing
        return [tr("You have this")] * bool(self.owned.get(path)) + [tr("Kept")] * bool(is_kept)

    def _load_kept(self) -> None:
        self._kept_reader.replace(lambda: set(self._client.library.shortlist.paths()), self._take_kept)

    def _take_kept(self, kept: set[Path]) -> None:
        self.kept = kept
        self.changed.emit()

    def _compare(self, song: Analysed) -> None:
        def take(track: Track | None) -> None:
            self.owned[song.path] = track
            self.changed.emit()

        if self._transport.web.at(song.path) and song.path not in self.owned:
            self.owned[song.path] = None
            self._comparer.run(
                lambda: owned_copy(song.path, song.sound, self._client.library, self._client.store), take
            )
