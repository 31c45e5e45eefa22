"""The play queue as a table."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableView

from player.library.tags import Tags, read_tags
from player.playback.background import Background
from player.playback.queue import Entry
from player.playback.transport import Transport
from player.text import clock, readable
from player.ui.theme import Theme
from player.ui.widgets import configured, tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_HEADINGS = ("#", "Title", "Artist", "Album", "Length")
_ROOT = QModelIndex()


class QueueModel(QAbstractTableModel):
    def __init__(self, transport: Transport, theme: Theme) -> None:
        super().__init__()
        self._queue, self._theme = transport.queue, theme
        self._reader = Background(self)
        self._reading: set[Entry] = set()
        transport.queue_changed.connect(self._reset)
        transport.track_changed.connect(self._refresh)
        transport.track_opened.connect(self._refresh)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._queue.entries)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return _HEADINGS[section] if role == Role.DisplayRole and orientation.name == "Horizontal" else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        entry, column = self._queue.entries[index.row()], index.column()
        is_current = entry is self._queue.current
        if role == Role.DisplayRole:
            tags = self._tags_of(entry)
            number = "" if is_current or entry.error else str(index.row() + 1)
            length = clock(tags.duration) if tags.duration else ""
            return readable((number, tags.title, entry.error or tags.artist, tags.album, length)[column])
        if role == Role.DecorationRole and column == 0 and (is_current or entry.error):
            return self._theme.icon("warning" if entry.error else "volume", "accent_text")
        if role == Role.ForegroundRole:
            colours = self._theme.colours
            title_colour = colours.accent_text if is_current else colours.text
            return QColor(title_colour if column == 1 and not entry.error else colours.faint)
        if role == Role.ToolTipRole:
            return tooltip(*filter(None, (str(entry.path), entry.error)))
        return None

    def _tags_of(self, entry: Entry) -> Tags:
        if entry.tags is None and entry not in self._reading:
            self._reading.add(entry)
            self._reader.run(partial(read_tags, entry.path), partial(self._take_tags, entry))
        return entry.shown_tags

    def _take_tags(self, entry: Entry, tags: Tags) -> None:
        entry.tags = tags
        self._reading.discard(entry)
        self._refresh()

    def _reset(self) -> None:
        self.beginResetModel()
        self.endResetModel()

    def _refresh(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))


class QueueView(QTableView):
    def __init__(self, transport: Transport, theme: Theme) -> None:
        super().__init__()
        configured(self, showGrid=False, wordWrap=False, tabKeyNavigation=False, accessibleName="Play queue")
        self._model = QueueModel(transport, theme)
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(round(1.8 * self.fontMetrics().height()))
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column, width in ((0, 52), (4, 76)):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            header.resizeSection(column, width)
        self.activated.connect(lambda index: transport.play_entry(transport.queue.entries[index.row()]))
