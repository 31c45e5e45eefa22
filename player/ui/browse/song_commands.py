"""What can be asked about one song, from any row or from the player bar."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QUrl, Signal
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from analysis.parts import file_of
from player.files.tags import Tags
from player.files.web_song import WebSong
from player.library.library import Track
from player.library.search import fold
from player.ui import dialogs
from player.ui.browse.details import details_of, make_details_dialog
from player.ui.language import tr
from player.ui.library_client import LibraryClient
from player.ui.widgets import add_item, menu_text


class SongCommands(QObject):
    album_requested = Signal(object)  # its key
    artist_requested = Signal(str)

    def __init__(self, client: LibraryClient, window: QWidget) -> None:
        super().__init__(window)
        self._client, self._window, self._reader = client, window, client.reader()

    def add_to(self, menu: QMenu, path: Path, tags: Tags) -> None:
        if song := self._client.web.at(path):
            if song.page:
                add_item(menu, tr("Open in Shop"), partial(open_in_shop, song))
            add_item(menu, tr("Copy Address"), lambda: QGuiApplication.clipboard().setText(song.address))
        else:
            add_item(menu, tr("Go to Album"), partial(self.go_to_album, path))
        several = menu.addMenu(tr("Go to Artist")) if tags.artists[1:] else None
        for name in tags.artists:
            add_item(
                several or menu,
                menu_text(name) if several else tr("Go to Artist"),
                partial(self.go_to_artist, name),
            )
        if not song:
            add_item(menu, tr("Show in Folder"), partial(_show_in_folder, path))
        add_item(menu, tr("Details"), partial(self.show_details, path))

    def go_to_album(self, path: Path) -> None:
        def go(track: Track | None) -> None:
            if track and track.album_key:
                self.album_requested.emit(track.album_key)
            else:
                self._client.problem.emit(tr("This song is on no album in the library."))

        self._reader.replace(lambda: self._client.library.tracks.at(path), go)

    def go_to_artist(self, name: str) -> None:
        self.artist_requested.emit(fold(name))

    def show_details(self, path: Path) -> None:
        self._reader.replace(
            partial(details_of, path, self._client),
            lambda details: dialogs.show(make_details_dialog(self._window, details)),
        )


def open_in_shop(song: WebSong | None) -> None:
    if song and song.page:
        QDesktopServices.openUrl(QUrl(song.page))


def _show_in_folder(path: Path) -> None:
    QDesktopServices.openUrl(QUrl.fromEncoded(file_of(path).absolute().parent.as_uri().encode()))
