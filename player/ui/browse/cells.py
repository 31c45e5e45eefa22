"""Paints the cells of a table of tracks.

Qt's own delegate asks the model for eight roles a cell, each of them a call into Python.
"""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from player.ui.browse.columns import Column
from player.ui.browse.pictures import Pictures
from player.ui.browse.rows import Index, Row, Rows, text_of

BadgesOf = Callable[[Path], list[str]]

_PADDING_PX = 8
_ICON_PX = 16
_BADGE_PADDING_PX = 14
# Looking up Qt's enums is slow.
_SELECTED = QStyle.StateFlag.State_Selected
_ELIDE = Qt.TextElideMode.ElideRight
_LEFT = int(Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine)
_RIGHT = int(_LEFT | Qt.AlignmentFlag.AlignRight)


class Cells(QStyledItemDelegate):
    def __init__(self, rows: Rows, pictures: Pictures, badges_of: BadgesOf) -> None:
        super().__init__(rows)
        self._rows, self._pictures, self._badges_of = rows, pictures, badges_of
        self._icons = {
            name: rows.theme.icon(name, "accent_text") for name in ("warning", "volume", "heart-full")
        }
        self._number = -1
        self._row: Row | None = None

    def forget(self) -> None:
        """Call it before each painting, within which a row is fetched once for all its cells."""
        self._number = -1

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        cell, colours, column = option.rect, self._rows.theme.colours, index.column()
        if option.state & _SELECTED:
            painter.fillRect(cell, QColor(colours.raised))
        if (number := index.row()) != self._number:
            self._number, self._row = number, self._rows.row(number)
        if (row := self._row) is None:
            return
        if column == Column.COVER:
            side = cell.height() - 6
            self._pictures.draw_cover(painter, QRect(cell.x() + 6, cell.y() + 3, side, side), row.path)
        elif column == Column.STRUCTURE and not (row.problem or row.detail):
            self._pictures.draw_strip(painter, cell, row.path)
        elif column == Column.FAVOURITE and row.favourite:
            self._draw_icon(painter, cell.adjusted(_PADDING_PX - 2, 0, 0, 0), "heart-full")
        elif text := text_of(row, Column(column)):
            box, ink = cell.adjusted(_PADDING_PX, 0, -_PADDING_PX, 0), colours.faint
            if column == Column.TITLE:
                self._draw_beside_title(painter, box, row)
                ink = ink if row.problem else colours.accent_text if row.is_current else colours.text
            painter.setPen(QColor(ink))
            text = option.fontMetrics.elidedText(text, _ELIDE, box.width())
            painter.drawText(box, _RIGHT if column == Column.TRACK else _LEFT, text)

    def _draw_icon(self, painter: QPainter, box: QRect, name: str) -> None:
        self._icons[name].paint(
            painter, QRect(box.x(), box.center().y() - _ICON_PX // 2 + 1, _ICON_PX, _ICON_PX)
        )

    def _draw_beside_title(self, painter: QPainter, box: QRect, row: Row) -> None:
        """Leaves `box` with the room that remains."""
        colours = self._rows.theme.colours
        if row.problem or row.is_current:
            self._draw_icon(painter, box, "warning" if row.problem else "volume")
            box.setLeft(box.left() + _ICON_PX + 5)
        for text in self._badges_of(row.path):
            width = painter.fontMetrics().horizontalAdvance(text) + _BADGE_PADDING_PX
            badge = QRect(box.right() - width, box.top() + 4, width, box.height() - 8)
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours.wave))
            painter.drawRoundedRect(badge, badge.height() / 2, badge.height() / 2)
            painter.setPen(QColor(colours.text))
            painter.drawText(badge, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
            painter.restore()
            box.setRight(badge.left() - 4)
