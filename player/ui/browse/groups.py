"""The list of artists, albums or folders beside the library's table."""

from functools import partial
from pathlib import Path
from typing import Any, Literal

from PySide6.QtCore import QAbstractListModel, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from player.library.library import Group
from player.text import readable
from player.ui.browse.page import Context
from player.ui.browse.rows import ROOT, Index, Role
from player.ui.browse.table import draw_focus_bar
from player.ui.language import songs, tr
from player.ui.widgets import configured, tooltip

_STAND_INS = {
    "Unknown artist": tr("Unknown artist"),
    "Unknown album": tr("Unknown album"),
    "Various artists": tr("Various artists"),
}
_NAMES = {"artist": tr("Artists"), "album": tr("Albums"), "folder": tr("Folders"), None: ""}
Kind = Literal["artist", "album", "folder"]


def _texts(group: Group) -> list[str]:
    return [readable(_STAND_INS.get(text, text)) for text in (group.name, group.detail)]


class _Groups(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.groups: list[Group] = []

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.groups)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        group = self.groups[index.row()]
        name, detail = _texts(group)
        if role == Role.ToolTipRole:
            return tooltip(*filter(None, (name, detail)))
        return name if role == Role.DisplayRole else None

    def show(self, groups: list[Group]) -> None:
        self.beginResetModel()
        self.groups = groups
        self.endResetModel()


class _Cards(QStyledItemDelegate):
    def __init__(self, model: _Groups, context: Context) -> None:
        super().__init__(model)
        self._model, self._context = model, context

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(1, round(2.6 * option.fontMetrics.height()))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        group, cell, colours = self._model.groups[index.row()], option.rect, self._context.theme.colours
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, QColor(colours.raised))
        if option.state & QStyle.StateFlag.State_HasFocus:
            draw_focus_bar(painter, cell, colours)
        side, line = cell.height() - 8, option.fontMetrics.height()
        self._context.pictures.draw_cover(
            painter, QRect(cell.x() + 6, cell.y() + 4, side, side), group.sample
        )
        detail = " · ".join(filter(None, (songs(group.count), _texts(group)[1])))
        box = QRect(cell.x() + side + 12, cell.center().y() - line + 1, cell.width() - side - 16, line)
        for text, colour in ((index.data(), colours.text), (detail, colours.faint)):
            painter.setPen(QColor(colour))
            painter.drawText(
                box, 0, option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width())
            )
            box.translate(0, line)


class GroupList(QListView):
    chosen = Signal(object)  # a Group, or None
    folder_menu_requested = Signal(object, QPoint)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._groups = _Groups()
        self._client, self._reader = context.client, context.client.reader()
        self._kind: Kind | None = None
        self._words = ""
        self._chosen: Group | None = None
        configured(
            self, model=self._groups, uniformItemSizes=True, fixedWidth=12 * self.fontMetrics().height()
        )
        configured(self, visible=False, itemDelegate=_Cards(self._groups, context))
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._request_menu)
        self.selectionModel().currentChanged.connect(self._choose)
        context.pictures.covers.arrived.connect(self.viewport().update)
        context.client.changed.connect(lambda: self.search(self._words) if self.isVisible() else None)

    def show_kind(self, kind: Kind | None) -> None:
        self._kind, self._chosen = kind, None
        self._reader.cancel()
        self._groups.show([])
        configured(self, visible=kind is not None, accessibleName=_NAMES[kind])

    def search(self, words: str) -> None:
        self._words = words
        if self._kind:
            self._reader.replace(partial(self._fetch, self._kind, words), self._show)

    def keyboardSearch(self, search: str) -> None:
        """Letters are the player's keys."""

    def _fetch(self, kind: Kind, words: str) -> list[Group]:
        return self._client.library.tracks.groups(kind, words)

    def _show(self, groups: list[Group]) -> None:
        if groups == self._groups.groups:
            return
        self._groups.show(groups)
        keys = [group.key for group in groups]
        number = keys.index(self._chosen.key) if self._chosen and self._chosen.key in keys else 0
        self.setCurrentIndex(self._groups.index(number))

    def _choose(self, index: Index) -> None:
        group = self._groups.groups[index.row()] if index.isValid() else None
        before, self._chosen = self._chosen, group
        if not (group and before and group.key == before.key):
            self.chosen.emit(group)

    def _request_menu(self, point: QPoint) -> None:
        if self._chosen:
            folder: Path = self._chosen.sample.parent
            self.folder_menu_requested.emit(folder, self.viewport().mapToGlobal(point))
