"""What every page of tracks can do with its rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from player.library.library import Library, Playlist
from player.playback.queue.play_queue import Entry
from player.playback.transport import Transport
from player.ui.browse.badges import Badges
from player.ui.browse.columns import Column, ColumnChoice
from player.ui.browse.pictures import Pictures
from player.ui.browse.rows import Rows
from player.ui.browse.song_commands import SongCommands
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
    badges: Badges
    columns: ColumnChoice
    song_commands: SongCommands
    playlists: Sequence[Playlist] = ()
    row_commands: dict[str, WithPaths] = field(default_factory=dict)  # more items for the rows' menu
    skim: Callable[["Page", int], None] = lambda page, row: None
    add_folder_items: Callable[[QMenu, Path], None] = lambda menu, folder: None
    skim_from: Callable[["Page", int], bool] = lambda page, row: False  # True if that page is being skimmed

    @property
    def playing(self) -> Path | None:
        entry = self.transport.current
        return entry.path if entry else None


class Page(QWidget):
    summary_changed = Signal(str)

    def __init__(self, context: Context, rows: Rows, name: str, *, reorderable: bool = False) -> None:
        super().__init__()
        self.context = context
        self.table = TrackTable(
            rows, context.pictures, context.badges.of, context.columns, name, reorderable=reorderable
        )
        self._edits: list[QAction] = []
        self._downloader = context.client.reader()
        self.table.play_requested.connect(
            lambda row: None if context.skim_from(self, row) else self.play(row)
        )
        self.table.preview_requested.connect(self.preview)
        context.badges.changed.connect(self.table.viewport().update)
        context.transport.web_events.progressed.connect(self.table.viewport().update)
        self.table.favourite_clicked.connect(lambda row: self.toggle_favourite([row]))
        self.table.customContextMenuRequested.connect(self._show_menu)
        self.table.moved.connect(self._move_selection)
        rows.modelReset.connect(lambda: self.summarise())
        context.transport.track_changed.connect(rows.repaint)
        if reorderable:
            self._add_edit(tr("Move Up"), "Alt+Up", lambda rows: self._move_selection(max(0, rows[0] - 1)))
            self._add_edit(tr("Move Down"), "Alt+Down", lambda rows: self._move_selection(rows[-1] + 2))
            self._add_edit(tr("Remove"), "Del", self.remove_rows)

    @property
    def first_control(self) -> QWidget:
        return self.table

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

    def with_entries(self, rows: Sequence[int], then: Callable[[list[Entry]], object]) -> None:
        self.with_paths(rows, lambda paths: then([Entry(path) for path in paths]))

    def rows_to_skim(self) -> tuple[range, int]:
        """The rows, and the one to begin with."""
        return range(self.table.rows.count()), next(iter(self.table.selected_rows()), 0)

    def bring_into_view(self, row: int) -> None:
        self.table.scrollTo(self.table.rows.index(row, Column.TITLE))

    def preview(self, row: int, from_s: float) -> None:
        self.with_entries([row], partial(self.context.transport.start_audition, from_s=from_s))

    def play(self, row: int) -> None:
        """The whole table becomes the queue."""
        play_paths = partial(self.context.transport.editor.play_paths, start=row)
        self.with_paths(range(self.table.rows.count()), play_paths)

    def toggle_favourite(self, rows: list[int], *, only_on: bool = False) -> None:
        def toggle(library: Library, paths: list[Path]) -> None:
            favourite = only_on or not library.listening.is_favourite(paths[0])
            for path in paths:
                library.listening.set_favourite(path, favourite)

        def fetch(paths: list[Path]) -> list[Path]:
            """A favourite belongs to the sound, so a web song's must have been heard once."""
            client = self.context.client
            for path in paths:
                if client.web.at(path) and not client.library.listening.is_favourite(path):
                    client.web.fetch(path, self._downloader.stop_if_cancelled)
            return paths

        def change(paths: list[Path]) -> None:
            self.context.client.change(lambda library: toggle(library, paths))

        self.with_paths(rows, lambda paths: self._downloader.run(partial(fetch, paths), change))

    def make_menu(self, rows: list[int]) -> QMenu:
        menu, transport = popup_menu(self), self.context.transport
        add_item(menu, tr("Play"), lambda: self.play(rows[0]))
        add_item(
            menu,
            tr("Play Next"),
            lambda: self.with_paths(rows, partial(transport.editor.enqueue, next_up=True)),
        )
        add_item(menu, tr("Add to Queue"), lambda: self.with_paths(rows, transport.editor.enqueue))
        playlists = menu.addMenu(tr("Add to Playlist"))
        for playlist in (each for each in self.context.playlists if each.search is None):
            add_item(playlists, menu_text(playlist.name), partial(self.append_to, playlist.id, rows))
        add_item(playlists, tr("New Playlist…"), lambda: self.with_paths(rows, self.save_as_playlist))
        add_item(menu, tr("Favourite or Not"), lambda: self.toggle_favourite(rows))
        for name, command in self.context.row_commands.items():
            add_item(menu, name, partial(self.with_paths, rows, command))
        if first := self.table.rows.row(rows[0]):
            menu.addSeparator()
            self.context.song_commands.add_to(menu, first.path, first.tags)
        menu.addSeparator()
        self.context.columns.fill_menu(menu.addMenu(tr("Columns")))
        menu.addActions(self._edits)
        return menu

    def save_as_playlist(self, paths: list[Path]) -> None:
        def create(name: str) -> None:
            self.context.client.change(lambda library: library.playlists.create(name, paths))

        ask_for_text(self, tr("New Playlist"), tr("Name:"), "", create)

    def append_to(self, playlist: int, rows: list[int]) -> None:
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
