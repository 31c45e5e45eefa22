"""The list of places to browse, and what can be done to a playlist there."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu

from analysis.errors import FileError
from player.export.track_list import write_track_list
from player.files.addresses import is_http, without_password
from player.files.playlist_files import read_playlist, write_m3u8
from player.files.suffixes import PLAYLIST_SUFFIXES
from player.library.library import Library, Playlist
from player.text import readable
from player.ui import dialogs
from player.ui.browse.page import Context
from player.ui.browse.table import ROWS_TYPE
from player.ui.language import tr
from player.ui.widgets import add_item, configured, popup_menu, tooltip

Place = str | int  # one of PLACES, or a playlist's id

PLACES = {  # place: (name, icon)
    "queue": (tr("Play Queue"), "queue"),
    "playing": (tr("Now Playing"), "lyrics"),
    "songs": (tr("Songs"), "note"),
    "artist": (tr("Artists"), "artist"),
    "album": (tr("Albums"), "album"),
    "folder": (tr("Folders"), "folder"),
    "favourites": (tr("Favourites"), "heart"),
    "duplicates": (tr("Duplicates"), "copies"),
    "identify": (tr("Identify"), "search"),
    "radio": (tr("Radio"), "radio"),
    "singing": (tr("Singing"), "microphone"),
}
_ROW_EM = 1.55
_PLACE = Qt.ItemDataRole.UserRole


class Sidebar(QListWidget):
    chosen = Signal()
    chosen_again = Signal()  # a click on the place that is shown
    rows_dropped = Signal(object)  # on a Place

    def __init__(self, context: Context) -> None:
        super().__init__()
        configured(self, objectName="places", accessibleName=tr("Places"), iconSize=QSize(18, 18))
        self._context, self._client, self._reader = context, context.client, context.client.reader()
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        for place, (name, icon) in PLACES.items():
            self._add(place, name, icon)
        self.setCurrentRow(0)
        self.setAcceptDrops(True)
        self._target: QListWidgetItem | None = None  # of a drag
        self.currentRowChanged.connect(lambda: self.chosen.emit())
        self.customContextMenuRequested.connect(self._show_menu)
        self._client.changed.connect(self.load_playlists)

    @property
    def place(self) -> Place:
        place: Place = self.currentItem().data(_PLACE)
        return place

    def go_to(self, place: Place) -> None:
        rows = (row for row in range(self.count()) if self.item(row).data(_PLACE) == place)
        self.setCurrentRow(next(rows, 0))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (
            event.button() == Qt.MouseButton.LeftButton
            and self.itemAt(event.position().toPoint()) is self.currentItem()
        ):
            self.chosen_again.emit()
        super().mousePressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(ROWS_TYPE))  # files go on to the window

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        super().dragMoveEvent(event)  # scrolls near the edges
        self._aim_at(self._taker_at(event))
        event.setDropAction(Qt.DropAction.CopyAction)
        event.setAccepted(self._target is not None)

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._aim_at(None)

    def dropEvent(self, event: QDropEvent) -> None:
        self._aim_at(None)
        if item := self._taker_at(event):
            self.rows_dropped.emit(item.data(_PLACE))
            event.accept()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._target:
            with QPainter(self.viewport()) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QColor(self._context.theme.colours.accent))
                painter.drawRoundedRect(self.visualItemRect(self._target).adjusted(1, 1, -1, -1), 6, 6)

    def save_search(self, search: str) -> None:
        def save(name: str) -> None:
            self._client.change(lambda library: library.playlists.save_search(name, search))

        dialogs.ask_for_text(self, tr("Save the Search"), tr("Name:"), search, save)

    def keyboardSearch(self, search: str) -> None:
        """Letters are the player's keys."""

    def load_playlists(self) -> None:
        self._reader.replace(lambda: self._client.library.playlists.all(), self._show_playlists)

    def new_playlist(self) -> None:
        def create(name: str) -> None:
            self._client.change(lambda library: library.playlists.create(name))

        dialogs.ask_for_text(self, tr("New Playlist"), tr("Name:"), "", create)

    def import_playlist(self) -> None:
        def add(library: Library, file: Path) -> None:
            entries = read_playlist(file)
            if not entries:
                raise FileError(file, "it lists nothing")
            paths = [
                self._client.web.listed(each.listed)
                if is_http(each.location)
                else each.path or file.parent / without_password(each.location)
                for each in entries
            ]
            library.playlists.create(readable(file.stem), paths)

        def add_each(files: list[Path]) -> None:
            for file in files:
                self._client.change(partial(add, file=file))

        kinds = dialogs.name_filter(tr("Playlists"), PLAYLIST_SUFFIXES)
        dialogs.ask_for_files(self, tr("Import a Playlist"), kinds, add_each)

    def make_menu(self) -> QMenu:
        menu = popup_menu(self)
        if playlist := next((each for each in self._context.playlists if each.id == self.place), None):
            add_item(menu, tr("Rename…"), lambda: self._rename(playlist))
            if playlist.search is not None:
                add_item(menu, tr("Change the Search…"), lambda: self._change_search(playlist))
            add_item(menu, tr("Export as M3U8…"), lambda: self._export(playlist, ".m3u8"))
            add_item(menu, tr("Export as CSV…"), lambda: self._export(playlist, ".csv"))
            add_item(menu, tr("Delete…"), lambda: self._delete(playlist))
            menu.addSeparator()
        add_item(menu, tr("New Playlist…"), self.new_playlist)
        add_item(menu, tr("Import a Playlist…"), self.import_playlist)
        return menu

    def _taker_at(self, event: QDropEvent) -> QListWidgetItem | None:
        item = self.itemAt(event.position().toPoint())
        takers = [
            "queue",
            "favourites",
            *(each.id for each in self._context.playlists if each.search is None),
        ]
        return item if item and item.data(_PLACE) in takers else None

    def _aim_at(self, item: QListWidgetItem | None) -> None:
        self._target = item
        self.viewport().update()

    def _change_search(self, playlist: Playlist) -> None:
        def change(search: str) -> None:
            self._client.change(lambda library: library.playlists.change_search(playlist.id, search))

        dialogs.ask_for_text(self, tr("Change the Search"), tr("Search"), playlist.search or "", change)

    def _add(self, place: Place, name: str, icon: str) -> None:
        item = QListWidgetItem(self._context.theme.icon(icon, "faint"), readable(name), self)
        item.setData(_PLACE, place)
        item.setToolTip(tooltip(name) if isinstance(place, int) else "")
        item.setSizeHint(QSize(1, round(_ROW_EM * self.fontMetrics().height())))

    def _show_playlists(self, playlists: Sequence[Playlist]) -> None:
        before, self._context.playlists = self._context.playlists, playlists
        if [replace(each, count=0) for each in before] == [replace(each, count=0) for each in playlists]:
            return
        place = self.place
        self.blockSignals(True)
        while self.count() > len(PLACES):
            self.takeItem(len(PLACES))
        for playlist in playlists:
            self._add(playlist.id, playlist.name, "playlist" if playlist.search is None else "search")
        self.go_to(place)
        self.blockSignals(False)
        if isinstance(place, int):
            self.chosen.emit()

    def _show_menu(self, point: QPoint) -> None:
        self.make_menu().popup(self.viewport().mapToGlobal(point))

    def _rename(self, playlist: Playlist) -> None:
        def rename(name: str) -> None:
            self._client.change(lambda library: library.playlists.rename(playlist.id, name))

        dialogs.ask_for_text(self, tr("Rename Playlist"), tr("Name:"), playlist.name, rename)

    def _export(self, playlist: Playlist, suffix: str) -> None:
        def write(library: Library, file: Path) -> None:
            tracks = library.playlists.entries(playlist.id)
            if suffix == ".csv":
                write_track_list(file, [(each, self._client.structure_of(each.path)) for each in tracks])
            else:
                write_m3u8(
                    file, [(track.web.address if track.web else track.path, track.tags) for track in tracks]
                )

        dialogs.ask_where_to_save(
            self,
            tr("Export Playlist"),
            playlist.name,
            suffix,
            lambda file: self._client.change(lambda library: write(library, file)),
        )

    def _delete(self, playlist: Playlist) -> None:
        question = tr("Delete the playlist “{name}”? Its songs stay where they are.", name=playlist.name)
        dialogs.confirm(
            self,
            question,
            tr("Delete"),
            lambda: self._client.change(lambda library: library.playlists.delete(playlist.id)),
        )
