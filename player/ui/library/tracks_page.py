"""The library's tracks that a query finds. The other views of the library build on this."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from player.library.library import Library, Query, Track
from player.library.search_syntax import BadSearch
from player.ui.browse.columns import Column
from player.ui.browse.lazy import Lazy
from player.ui.browse.page import Context, Page, WithPaths
from player.ui.browse.rows import Row, Rows
from player.ui.language import tr
from player.ui.messages import tr_message
from player.ui.widgets import add_item, row

_SORTS = {
    Column.TITLE: "title",
    Column.ARTIST: "artist",
    Column.ALBUM: "album",
    Column.LENGTH: "duration",
    Column.PLAYS: "plays",
    **{
        column: column.name.lower()
        for column in (
            Column.TRACK,
            Column.YEAR,
            Column.GENRE,
            Column.TEMPO,
            Column.CHORUS,
            Column.ADDED,
            Column.FORMAT,
        )
    },
}
_ROWS_A_FETCH = 64

Found = TypeVar("Found")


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


class TracksPage(Page):
    """It keeps its own search, order, selection and scrolling while another page is shown."""

    def __init__(self, context: Context, base: Query, *, lay_out: bool = True) -> None:
        self.rows = LibraryRows(context)
        super().__init__(context, self.rows, tr("Library"))
        self.base, self.words = base, ""
        self._client = context.client
        self._finder, self._fetcher = context.client.reader(), context.client.reader()
        if lay_out:
            self.setLayout(row(self.table))
        header = self.table.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.sectionClicked.connect(self._sort_by)
        context.client.changed.connect(self._refresh)

    @property
    def query(self) -> Query:
        return replace(self.base, search=f"{self.base.search} {self.words}".strip())

    def search(self, words: str) -> None:
        self.words = words
        self.load()

    def load(self, *, keep_place: bool = False) -> None:
        query = self.query
        column = next((column for column, sort in _SORTS.items() if sort == query.sort), -1)
        order = Qt.SortOrder.DescendingOrder if query.descending else Qt.SortOrder.AscendingOrder
        self.table.horizontalHeader().setSortIndicator(column, order)
        self._finder.replace(
            lambda: self.unless_mistyped(lambda library: library.tracks.find(query)),
            lambda ids: self._show(ids, keep_place),
        )

    def unless_mistyped(self, find: Callable[[Library], list[Found]]) -> list[Found]:
        """For the background. The empty page then says what is wrong with the search."""
        with suppress(BadSearch):
            return find(self._client.library)
        return []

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
                ticked=sort == self.query.sort,
            )
        if any((shown := self.rows.row(each)) and shown.problem for each in rows[:_ROWS_A_FETCH]):
            add_item(
                menu,
                tr("Forget the Missing Files"),
                lambda: self._client.change(lambda library: library.tracks.forget(ids)),
            )
        return menu

    def _sort_by(self, column: int) -> None:
        sort: Any = _SORTS.get(Column(column))
        if sort:
            descending = not self.base.descending if sort == self.base.sort else sort in ("plays", "added")
            self.base = replace(self.base, sort=sort, descending=descending)
        self.load()

    def _refresh(self) -> None:
        self.rows.blocks.refresh()
        if self.isVisible():
            self.load(keep_place=True)

    def _show(self, ids: list[int], keep_place: bool) -> None:
        self.table.when_empty = why_empty(self.query)
        self.table.viewport().update()
        if ids == self.rows.ids:
            return
        selected = {self.rows.ids[each] for each in self.table.selected_rows()}
        scrolled = self.table.verticalScrollBar().value()
        self.rows.show(ids)
        if selected:
            self.table.select_rows([number for number, track in enumerate(ids) if track in selected])
        self.table.updateGeometries()
        self.table.verticalScrollBar().setValue(scrolled if keep_place else 0)


def why_empty(query: Query) -> str:
    try:
        query.as_sql()
    except BadSearch as error:
        return tr_message(error.args[0])
    if query.search:
        return tr("Nothing matches. Try fewer letters.")
    if query.favourites:
        return tr("No favourites yet. Press F while a song plays.")
    return tr("The library is empty. Choose Add Folder to fill it.")
