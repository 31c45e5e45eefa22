"""The columns that every table of tracks has, whatever its rows come from."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from analysis.parts import file_of, name_of
from player.files.addresses import suffix_of
from player.files.tags import Tags
from player.library.library import Track
from player.text import clock, day, readable
from player.ui.browse.columns import NAMES, Column
from player.ui.language import tr
from player.ui.messages import tr_message
from player.ui.theme import Theme
from player.ui.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_USABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsDragEnabled


@dataclass(frozen=True)
class Row:
    path: Path
    tags: Tags
    problem: str = ""
    is_current: bool = False
    plays: int = 0
    favourite: bool = False
    address: str = ""  # of a web song
    track: Track | None = None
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
            track,
        )


class Rows(QAbstractTableModel):
    """A subclass gives `count` and `row`."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.headings = NAMES | {Column.COVER: "", Column.FAVOURITE: ""}
        self.theme = theme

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
        return _USABLE if index.isValid() else Qt.ItemFlag.ItemIsDropEnabled

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole and section == Column.TRACK:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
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
            return text_of(row, column)
        hint = {Column.STRUCTURE: tr("Click to play from there"), Column.FAVOURITE: tr("Favourite")}.get(
            column
        )
        return (not (row.detail or row.problem) and hint) or tooltip(
            *filter(None, (row.address or name_of(row.path), tr_message(row.problem)))
        )


_ANSWERED = _TEXT, _ = int(Role.DisplayRole), int(Role.ToolTipRole)  # for screen readers; cells.py paints


def text_of(row: Row, column: Column) -> str:
    return readable(_text(row, column))


def _text(row: Row, column: Column) -> str:
    match column:
        case Column.TITLE:
            return row.tags.title
        case Column.ARTIST:
            return row.tags.credit
        case Column.ALBUM:
            return row.tags.album
        case Column.STRUCTURE:
            return tr_message(row.problem) if row.problem else row.detail
        case Column.LENGTH if row.tags.duration:
            return clock(row.tags.duration)
        case Column.PLAYS if row.plays:
            return str(row.plays)
        case Column.TRACK:
            return row.tags.side or str(row.tags.track or "")
        case Column.YEAR:
            return str(row.tags.year or "")
        case Column.GENRE:
            return row.tags.genre
        case Column.FORMAT:
            return (suffix_of(row.address) if row.address else file_of(row.path).suffix)[1:].upper()
        case Column.TEMPO if row.track and row.track.tempo:
            return f"{row.track.tempo:.0f}"
        case Column.CHORUS if row.track and row.track.chorus_s is not None:
            return clock(row.track.chorus_s)
        case Column.ADDED if row.track:
            return day(row.track.added)
    return ""
