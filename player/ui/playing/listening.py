"""Counts plays, and keeps the heart beside the playing song true."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from player.playback.transport import Transport
from player.ui.actions import on
from player.ui.library_client import LibraryClient
from player.ui.theme import Theme


class Listening(QObject):
    def __init__(self, transport: Transport, client: LibraryClient, heart: QAction, theme: Theme) -> None:
        super().__init__(client)
        self._transport, self._client, self._heart, self._theme = transport, client, heart, theme
        self._reader = client.reader()
        transport.listened.connect(self._count)
        transport.track_changed.connect(self._load)
        transport.analyser.changed.connect(self._load)
        client.changed.connect(self._load)
        on(heart, self._store)
        self._load()

    def _count(self, path: Path) -> None:
        self._client.change(lambda library: library.listening.count_play(path))

    def _load(self) -> None:
        song = self._transport.analyser.song  # by then its sound is known, so asking is quick
        self._heart.setEnabled(song is not None)
        if song:
            self._reader.replace(lambda: self._client.library.listening.is_favourite(song.path), self._show)
        else:
            self._reader.cancel()
            self._show(False)

    def _store(self) -> None:
        favourite = self._heart.isChecked()
        if song := self._transport.analyser.song:
            self._reader.cancel()
            self._show(favourite)
            self._client.change(lambda library: library.listening.set_favourite(song.path, favourite))

    def _show(self, favourite: bool) -> None:
        self._heart.setChecked(favourite)
        self._heart.setIcon(self._theme.icon("heart-full" if favourite else "heart"))
