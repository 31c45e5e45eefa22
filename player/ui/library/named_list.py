"""A list of albums or artists, which keeps its place when its content changes."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QListView

from player.ui.browse.rows import ROOT, Index, Role
from player.ui.theme import Colours, Theme
from player.ui.widgets import configured, tooltip

Texts = Callable[[Any], tuple[str, str]]


class _Model(QAbstractListModel):
    def __init__(self, texts: Texts) -> None:
        super().__init__()
        self.items: Sequence[Any] = ()
        self._texts = texts

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.ToolTipRole:
            return tooltip(*filter(None, self._texts(self.items[index.row()])))
        return ", ".join(self._texts(self.items[index.row()])) if role == Role.DisplayRole else None


class NamedList(QListView):
    """Each item has a `key`."""

    entered_on = Signal(QModelIndex)  # by the Enter key

    def __init__(self, name: str, texts: Texts, theme: Theme) -> None:
        super().__init__()
        self.when_empty, self.texts = "", texts
        self._model, self._theme = _Model(texts), theme
        configured(self, model=self._model, uniformItemSizes=True, accessibleName=name)
        self.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    @property
    def items(self) -> Sequence[Any]:
        return self._model.items

    @property
    def current(self) -> Any:
        return self.items[self.currentIndex().row()] if self.currentIndex().isValid() else None

    def show_items(self, items: Sequence[Any], *, keep_place: bool) -> None:
        if [each.key for each in items] == [each.key for each in self.items]:
            self._model.items = items
            self.viewport().update()
            return
        current, scrolled = self.current, self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.items = items
        self._model.endResetModel()
        if current:
            self.choose(current.key)
        if keep_place:
            self.doItemsLayout()
            self.verticalScrollBar().setValue(scrolled)

    def choose(self, key: object) -> bool:
        row = next((row for row, each in enumerate(self.items) if each.key == key), None)
        if row is not None:
            self.setCurrentIndex(self._model.index(row))
        return row is not None

    def keyboardSearch(self, search: str) -> None:
        """Letters are the player's keys."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.current:
            self.entered_on.emit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.items:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(self._theme.colours.faint))
                painter.drawText(
                    self.viewport().rect(),
                    Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                    self.when_empty,
                )


def draw_two_lines(
    painter: QPainter, x: int, y: int, width: int, texts: tuple[str, str], colours: Colours
) -> None:
    metrics = painter.fontMetrics()
    for line, (text, colour) in enumerate(zip(texts, (colours.text, colours.faint), strict=True)):
        painter.setPen(QColor(colour))
        box = QRect(x, y + line * (metrics.height() + 1), width, metrics.height())
        flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip  # another script may be taller
        painter.drawText(box, flags, metrics.elidedText(text, Qt.TextElideMode.ElideRight, width))
