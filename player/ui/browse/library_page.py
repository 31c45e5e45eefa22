"""The library's tracks: all of them, the favourites, or those of one artist, album or folder."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from player.library.library import Group, Query, Track
from player.ui.browse.groups import GroupList
from player.ui.browse.lazy import Lazy
from player.ui.browse.page import Context, Page, WithPaths
from player.ui.browse.rows import Column, Row, Rows
from player.ui.language import tr
from player.ui.widgets import add_item, row

_SORTS = {
    Column.TITLE: "title",
    Column.ARTIST: "artist",
    Column.ALBUM: "album",
    Column.LENGTH: "duration",
    Column.PLAYS: "plays",
}
_ROWS_A_FETCH = 64


class LibraryRows(Rows):
    """Holds only the ids; the tracks in sight are fetched a block at a time."""

    def __init__(self, context: Context) -> None:
        super().__init__(context.theme)
        self._context = context
        self.ids: list[int] = []
        self._keys: dict[int, tuple[int, ...]] = {}
        self.blocks: Lazy[tuple[int, ...], dict[int, Track]] = Lazy(self._fetch, 60)
        self.blocks.arrived.connect(self.repaint)

    def count(self) -> int:
        return len(self.ids)

    def row(self, number: int) -> Row | None:
        first = number - number % _ROWS_A_FETCH
        if first not in self._keys:
            self._keys[first] = tuple(self.ids[first : first + _ROWS_A_FETCH])
        track = (self.blocks.get(self._keys[first]) or {}).get(self.ids[number])
        return Row.of(track, self._context.playing) if track else None

    def show(self, ids: list[int]) -> None:
        self.beginResetModel()
        self.ids, self._keys = ids, {}
        self.endResetModel()

    def _fetch(self, ids: tuple[int, ...]) -> dict[int, Track]:
        return {track.id: track for track in self._context.client.library.tracks.get(ids)}


class LibraryPage(Page):
    def __init__(self, context: Context) -> None:
        self.rows = LibraryRows(context)
        super().__init__(context, self.rows, tr("Library"))
        self.groups = GroupList(context)
        self._client = context.client
        self._finder, self._fetcher = context.client.reader(), context.client.reader()
        self._query = Query()
        self.setLayout(row(self.groups, self.table, spacing=10))
        header = self.table.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.sectionClicked.connect(self._sort_by)
        self.groups.chosen.connect(self._show_group)
        context.client.changed.connect(self._refresh)

    def show_view(self, view: str, words: str) -> None:
        """`view` is "songs", "favourites", "artist", "album" or "folder"."""
        kind: Any = view if view in ("artist", "album", "folder") else None
        sort: Any = {"artist": "album", "album": "album", "folder": "path"}.get(view, "artist")
        self._query = Query(favourites=view == "favourites", outsiders=view == "favourites", sort=sort)
        self.groups.show_kind(kind)
        self.search(words)

    def search(self, words: str) -> None:
        self._query = replace(self._query, words=words)
        self.groups.search(words)
        self._find()

    def with_paths(self, rows: Sequence[int], then: WithPaths) -> None:
        ids = [self.rows.ids[each] for each in rows]
        self._fetcher.run(lambda: [track.path for track in self._client.library.tracks.get(ids)], then)

    def make_menu(self, rows: list[int]) -> QMenu:
        menu, ids = super().make_menu(rows), [self.rows.ids[each] for each in rows]
        sorts = menu.addMenu(tr("Sort By"))
        for column, sort in _SORTS.items():
            add_item(
                sorts,
                self.rows.headings[column],
                partial(self._sort_by, column),
                ticked=sort == self._query.sort,
            )
        if any((shown := self.rows.row(each)) and shown.problem for each in rows[:_ROWS_A_FETCH]):
            add_item(
                menu,
                tr("Forget the Missing Files"),
                lambda: self._client.change(lambda library: library.tracks.forget(ids)),
            )
        return menu

    def _show_group(self, group: Group | None) -> None:
        self._query = replace(self._query, group=group)
        self._find()

    def _sort_by(self, column: int) -> None:
        sort: Any = _SORTS.get(Column(column))
        if sort:
            descending = not self._query.descending if sort == self._query.sort else sort == "plays"
            self._query = replace(self._query, sort=sort, descending=descending)
        self._find()

    def _find(self, *, keep_place: bool = False) -> None:
        query = self._query
        column = next((column for column, sort in _SORTS.items() if sort == query.sort), -1)
        order = Qt.SortOrder.DescendingOrder if query.descending else Qt.SortOrder.AscendingOrder
        self.table.horizontalHeader().setSortIndicator(column, order)
        self._finder.replace(
            lambda: self._client.library.tracks.find(query), lambda ids: self._show(ids, keep_place)
        )

    def _refresh(self) -> None:
        self.rows.blocks.refresh()
        if self.isVisible():
            self._find(keep_place=True)

    def _show(self, ids: list[int], keep_place: bool) -> None:
        self.table.when_empty = _why_empty(self._query)
        self.table.viewport().update()
        if ids == self.rows.ids:
            return
        selected = {self.rows.ids[each] for each in self.table.selected_rows()}
        self.rows.show(ids)
        if selected:
            self.table.select_rows([number for number, track in enumerate(ids) if track in selected])
        if not keep_place:
            self.table.scrollToTop()


def _why_empty(query: Query) -> str:
    if query.words.strip():
        return tr("Nothing matches. Try fewer letters.")
    if query.favourites:
        return tr("No favourites yet. Press F while a song plays.")
    return tr("The library is empty. Choose Add Folder to fill it.")
