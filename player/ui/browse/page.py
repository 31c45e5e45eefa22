"""What every page of tracks can do with its rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, QUrl, Signal
from PySide6.QtGui import QAction, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from player.library.library import Library, Playlist
from player.playback.transport import Transport
from player.ui.browse.pictures import Pictures
from player.ui.browse.rows import Rows
from player.ui.browse.table import TrackTable
from player.ui.dialogs import ask_for_text
from player.ui.language import songs, tr
from player.ui.library_client import LibraryClient
from player.ui.theme import Theme
from player.ui.widgets import add_item, menu_text, popup_menu

WithPaths = Callable[[list[Path]], object]


@dataclass
class Context:
    """What the pages share."""

    transport: Transport
    client: LibraryClient
    theme: Theme
    pictures: Pictures
    playlists: Sequence[Playlist] = ()
    row_commands: dict[str, WithPaths] = field(default_factory=dict)  # more items for the rows' menu

    @property
    def playing(self) -> Path | None:
        entry = self.transport.queue.current
        return entry.path if entry else None


class Page(QWidget):
    summary_changed = Signal(str)

    def __init__(self, context: Context, rows: Rows, name: str, *, reorderable: bool = False) -> None:
        super().__init__()
        self.context = context
        self.table = TrackTable(rows, context.pictures, name, reorderable=reorderable)
        self._edits: list[QAction] = []
        self.table.play_requested.connect(self.play)
        self.table.favourite_clicked.connect(lambda row: self.toggle_favourite([row]))
        self.table.customContextMenuRequested.connect(self._show_menu)
        self.table.moved.connect(self._move_selection)
        rows.modelReset.connect(self.summarise)
        context.transport.track_changed.connect(rows.repaint)
        if reorderable:
            self._add_edit(tr("Move Up"), "Alt+Up", lambda rows: self._move_selection(max(0, rows[0] - 1)))
            self._add_edit(tr("Move Down"), "Alt+Down", lambda rows: self._move_selection(rows[-1] + 2))
            self._add_edit(tr("Remove"), "Del", self.remove_rows)

    def with_paths(self, rows: Sequence[int], then: WithPaths) -> None:
        """Hand `then` the files of these rows, at once or when they have been fetched."""
        raise NotImplementedError

    def move_rows(self, rows: list[int], before: int) -> None:
        raise NotImplementedError

    def remove_rows(self, rows: list[int]) -> None:
        raise NotImplementedError

    def summarise(self) -> None:
        count = self.table.rows.count()
        self.summary_changed.emit(songs(count) if count else "")

    def play(self, row: int, from_s: float) -> None:
        """The whole table becomes the queue."""
        play_paths = partial(self.context.transport.editor.play_paths, start=row, from_s=from_s)
        self.with_paths(range(self.table.rows.count()), play_paths)

    def toggle_favourite(self, rows: list[int]) -> None:
        def toggle(library: Library, paths: list[Path]) -> None:
            favourite = not library.listening.is_favourite(paths[0])
            for path in paths:
                library.listening.set_favourite(path, favourite)

        self._change(rows, toggle)

    def make_menu(self, rows: list[int]) -> QMenu:
        menu, transport = popup_menu(self), self.context.transport
        add_item(menu, tr("Play"), lambda: self.play(rows[0], 0.0))
        add_item(
            menu,
            tr("Play Next"),
            lambda: self.with_paths(rows, partial(transport.editor.enqueue, next_up=True)),
        )
        add_item(menu, tr("Add to Queue"), lambda: self.with_paths(rows, transport.editor.enqueue))
        playlists = menu.addMenu(tr("Add to Playlist"))
        for playlist in self.context.playlists:
            add_item(playlists, menu_text(playlist.name), partial(self._append, playlist.id, rows))
        add_item(playlists, tr("New Playlist…"), lambda: self.with_paths(rows, self.save_as_playlist))
        add_item(menu, tr("Favourite or Not"), lambda: self.toggle_favourite(rows))
        for name, command in self.context.row_commands.items():
            add_item(menu, name, partial(self.with_paths, rows, command))
        add_item(menu, tr("Show in Folder"), lambda: self.with_paths(rows[:1], _show_in_folder))
        menu.addSeparator()
        menu.addActions(self._edits)
        return menu

    def save_as_playlist(self, paths: list[Path]) -> None:
        def create(name: str) -> None:
            self.context.client.change(lambda library: library.playlists.create(name, paths))

        ask_for_text(self, tr("New Playlist"), tr("Name:"), "", create)

    def _append(self, playlist: int, rows: list[int]) -> None:
        self._change(rows, lambda library, paths: library.playlists.append(playlist, paths))

    def _change(self, rows: list[int], work: Callable[[Library, list[Path]], object]) -> None:
        self.with_paths(rows, lambda paths: self.context.client.change(lambda library: work(library, paths)))

    def _move_selection(self, before: int) -> None:
        if rows := self.table.selected_rows():
            before = min(before, self.table.rows.count())
            self.move_rows(rows, before)
            first = before - sum(row < before for row in rows)
            self.table.select_rows(list(range(first, first + len(rows))))

    def _add_edit(self, name: str, key: str, edit: Callable[[list[int]], None]) -> None:
        action = QAction(name, self.table, shortcut=QKeySequence(key))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: edit(rows) if (rows := self.table.selected_rows()) else None)
        self.table.addAction(action)
        self._edits.append(action)

    def _show_menu(self, point: QPoint) -> None:
        if rows := self.table.selected_rows():
            self.make_menu(rows).popup(self.table.viewport().mapToGlobal(point))


def _show_in_folder(paths: list[Path]) -> None:
    for path in paths:
        QDesktopServices.openUrl(QUrl.fromEncoded(path.parent.as_uri().encode()))
