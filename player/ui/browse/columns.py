"""The columns of the tables of tracks: which are shown, in what order and how wide. All tables share them."""

from contextlib import suppress
from enum import IntEnum
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView

from player.ui.language import tr
from player.ui.widgets import add_item, configured, popup_menu


class Column(IntEnum):
    COVER = 0
    TRACK = 1
    TITLE = 2
    ARTIST = 3
    ALBUM = 4
    YEAR = 5
    GENRE = 6
    TEMPO = 7
    CHORUS = 8
    STRUCTURE = 9
    LENGTH = 10
    PLAYS = 11
    ADDED = 12
    FORMAT = 13
    FAVOURITE = 14


# Each column's name, and its width in heights of a line. A narrow table drops them from the end of this list.
_COLUMNS = {
    Column.TITLE: (tr("Title"), 14.0),
    Column.COVER: (tr("Cover"), 2.2),
    Column.FAVOURITE: (tr("Favourite"), 2.0),
    Column.TRACK: (tr("Track"), 3.8),
    Column.STRUCTURE: (tr("Structure"), 8.5),
    Column.ARTIST: (tr("Artist"), 11.0),
    Column.LENGTH: (tr("Length"), 4.3),
    Column.YEAR: (tr("Year"), 3.6),
    Column.TEMPO: (tr("Tempo"), 4.3),
    Column.CHORUS: (tr("Chorus At"), 5.4),
    Column.GENRE: (tr("Genre"), 7.0),
    Column.FORMAT: (tr("Format"), 4.3),
    Column.ADDED: (tr("Added"), 6.9),
    Column.ALBUM: (tr("Album"), 11.0),
    Column.PLAYS: (tr("Plays"), 3.7),
}
NAMES = {column: name for column, (name, _) in _COLUMNS.items()}

_FLEXIBLE = (Column.TITLE, Column.ARTIST, Column.ALBUM, Column.GENRE)  # they share the room that is left
_UNUSUAL = (Column.TRACK, Column.YEAR, Column.GENRE, Column.TEMPO, Column.CHORUS, Column.ADDED, Column.FORMAT)
_NARROWEST_FLEXIBLE_EM = 5.0


class ColumnChoice(QObject):
    changed = Signal()

    def __init__(self, stored: list[Any]) -> None:
        """What makes no sense in `stored` keeps its default."""
        super().__init__()
        self.order: list[Column]
        self.hidden: set[Column]
        self.widths: dict[Column, float]
        self.reset()
        order = []
        for each in stored:
            with suppress(KeyError, TypeError, ValueError, AttributeError):
                column, width = Column[each["name"].upper()], float(each["width"])
                self.widths[column] = width if 1 <= width <= 200 else self.widths[column]
                self.hidden = self.hidden - {column} if each["shown"] else self.hidden | {column}
                order.append(column)
        self.order = list(dict.fromkeys([*order, *Column]))
        self.hidden -= {Column.TITLE}

    def stored(self) -> list[object]:
        return [
            {
                "name": each.name.lower(),
                "width": round(self.widths[each], 2),
                "shown": each not in self.hidden,
            }
            for each in self.order
        ]

    def reset(self) -> None:
        self.order = list(Column)
        self.hidden = set(_UNUSUAL)
        self.widths = {column: width for column, (_, width) in _COLUMNS.items()}
        self.changed.emit()

    def fill_menu(self, menu: QMenu) -> QMenu:
        for column in self.order:
            if column is not Column.TITLE:
                add_item(menu, NAMES[column], partial(self._toggle, column), ticked=column not in self.hidden)
        menu.addSeparator()
        add_item(menu, tr("Reset the Columns"), self.reset)
        return menu

    def _toggle(self, column: Column) -> None:
        self.hidden ^= {column}
        self.changed.emit()


class ColumnHeader(QObject):
    """Keeps one table's header and the choice in step, and fits the columns to the table's width."""

    def __init__(self, table: QTableView, choice: ColumnChoice) -> None:
        super().__init__(table)
        self.never_shown: tuple[Column, ...] = ()
        self.always_shown: tuple[Column, ...] = ()
        self.least_em: dict[Column, float] = {}
        self._table, self._header, self._choice = table, table.horizontalHeader(), choice
        self._is_fitting = False
        configured(self._header, highlightSections=False, sectionsClickable=False, sectionsMovable=True)
        self._header.setMinimumSectionSize(table.fontMetrics().height())
        self._header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self._header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self._header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._header.customContextMenuRequested.connect(self._show_menu)
        self._header.sectionMoved.connect(self._take_order)
        self._header.sectionResized.connect(self._take_width)
        table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        choice.changed.connect(self.fit)

    def fit(self) -> None:
        choice, em = self._choice, self._table.fontMetrics().height()
        room = self._table.viewport().width() / em
        hidden = (choice.hidden - set(self.always_shown)) | set(self.never_shown)
        widths = {
            each: max(choice.widths[each], self.least_em.get(each, 0))
            for each in _COLUMNS
            if each not in hidden
        }
        while (
            len(widths) > 1
            and sum(_NARROWEST_FLEXIBLE_EM if each in _FLEXIBLE else width for each, width in widths.items())
            > room
        ):
            widths.popitem()
        flexible = sum(width for each, width in widths.items() if each in _FLEXIBLE)
        scale = (room - sum(widths.values()) + flexible) / flexible
        self._is_fitting = True
        for place, column in enumerate(choice.order):
            self._header.moveSection(self._header.visualIndex(column), place)
            self._header.setSectionHidden(column, column not in widths)
            if column in widths:
                self._header.resizeSection(
                    column, int(em * widths[column] * (scale if column in _FLEXIBLE else 1))
                )
        self._is_fitting = False

    def _take_order(self) -> None:
        if not self._is_fitting:
            self._choice.order = sorted(Column, key=self._header.visualIndex)
            self._choice.changed.emit()

    def _take_width(self, dragged: int, before_px: int, now_px: int) -> None:
        """The flexible columns after it give way, so that its edge stays under the pointer."""
        if self._is_fitting:
            return
        header, widths, em = self._header, self._choice.widths, self._table.fontMetrics().height()
        flexible = [each for each in _FLEXIBLE if not header.isSectionHidden(each)]
        widths |= {each: header.sectionSize(each) / em for each in (*flexible, Column(dragged))}
        after = [each for each in flexible if header.visualIndex(each) > header.visualIndex(dragged)]
        for each in after:
            widths[each] = max(
                _NARROWEST_FLEXIBLE_EM / 2, widths[each] - (now_px - before_px) / em / len(after)
            )
        self._choice.changed.emit()

    def _show_menu(self, point: QPoint) -> None:
        self._choice.fill_menu(popup_menu(self._table)).popup(self._header.mapToGlobal(point))
