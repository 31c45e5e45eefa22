"""The columns that every table of tracks has, whatever its rows come from."""

from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from player.files.tags import Tags
from player.library.library import Track
from player.text import clock, readable
from player.ui.language import tr
from player.ui.messages import tr_message
from player.ui.theme import Theme
from player.ui.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()


class Column(IntEnum):
    COVER = 0
    TITLE = 1
    ARTIST = 2
    ALBUM = 3
    STRUCTURE = 4
    LENGTH = 5
    PLAYS = 6
    FAVOURITE = 7


_HEADINGS = ("", tr("Title"), tr("Artist"), tr("Album"), tr("Structure"), tr("Length"), tr("Plays"), "")


@dataclass(frozen=True)
class Row:
    path: Path
    tags: Tags
    problem: str = ""
    is_current: bool = False
    plays: int = 0
    favourite: bool = False
    address: str = ""  # of a web song
    detail: str = ""  # shown in place of the strip

    @classmethod
    def of(cls, track: Track, playing: Path | None) -> "Row":
        problem = tr("Missing") if track.missing else ""
        return cls(
            track.path,
            track.tags,
            problem,
            track.path == playing,
            track.plays,
            track.favourite,
            track.web.address if track.web else "",
        )


class Rows(QAbstractTableModel):
    """A subclass gives `count` and `row`."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.headings = dict(zip(Column, _HEADINGS, strict=True))
        self.theme = theme
        self._icons = {name: theme.icon(name, "accent_text") for name in ("warning", "volume", "heart-full")}

    def count(self) -> int:
        raise NotImplementedError

    def row(self, number: int) -> Row | None:
        """None while it is being fetched."""
        raise NotImplementedError

    def repaint(self) -> None:
        if self.count():
            self.dataChanged.emit(self.index(0, 0), self.index(self.count() - 1, len(Column) - 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.count()

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(Column)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flag = Qt.ItemFlag
        usable = flag.ItemIsEnabled | flag.ItemIsSelectable | flag.ItemIsDragEnabled
        return usable if index.isValid() else flag.ItemIsDropEnabled

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (
            self.headings[Column(section)]
            if role == _TEXT and orientation == Qt.Orientation.Horizontal
            else None
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED or (row := self.row(index.row())) is None:
            return None
        column = Column(index.column())
        if role == _TEXT:
            return readable(_text(row, column))
        if role == _COLOUR:
            colours = self.theme.colours
            title_colour = colours.accent_text if row.is_current else colours.text
            return QColor(title_colour if column is Column.TITLE and not row.problem else colours.faint)
        if role == _ICON:
            if column is Column.TITLE and (row.problem or row.is_current):
                return self._icons["warning" if row.problem else "volume"]
            return self._icons["heart-full"] if column is Column.FAVOURITE and row.favourite else None
        hint = {Column.STRUCTURE: tr("Click to play from there"), Column.FAVOURITE: tr("Favourite")}.get(
            column
        )
        return (not (row.detail or row.problem) and hint) or tooltip(
            *filter(None, (row.address or str(row.path), tr_message(row.problem)))
        )


# Qt asks for eight roles a cell at every paint, and looking up its enums is slow.
_ANSWERED = _TEXT, _COLOUR, _ICON, _ = tuple(
    int(role) for role in (Role.DisplayRole, Role.ForegroundRole, Role.DecorationRole, Role.ToolTipRole)
)


def _text(row: Row, column: Column) -> str:
    match column:
        case Column.TITLE:
            return row.tags.title
        case Column.ARTIST:
            return row.tags.artist
        case Column.ALBUM:
            return row.tags.album
        case Column.STRUCTURE:
            return tr_message(row.problem) if row.problem else row.detail
        case Column.LENGTH if row.tags.duration:
            return clock(row.tags.duration)
        case Column.PLAYS if row.plays:
            return str(row.plays)
    return ""
