"""The table of tracks: selecting, clicking and dragging rows."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QMimeData, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QDrag,
    QDragEnterEvent,
    QDragMoveEvent,
    QDropEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from player.ui.browse.pictures import Pictures
from player.ui.browse.rows import Column, Index, Rows
from player.ui.theme import Colours
from player.ui.widgets import configured

_WIDTHS_EM = {
    Column.COVER: 2.2,
    Column.STRUCTURE: 8.5,
    Column.LENGTH: 4.3,
    Column.PLAYS: 3.7,
    Column.FAVOURITE: 2,
}
_NEEDS_EM = {
    Column.ALBUM: 40,
    Column.PLAYS: 46,
    Column.LENGTH: 28,
    Column.ARTIST: 22,
    Column.STRUCTURE: 18,
}  # hidden in a narrower table
_ROWS_TYPE = "application/x-climax-rows"
_BADGE_PADDING_PX = 14

BadgesOf = Callable[[Path], list[str]]


def draw_focus_bar(painter: QPainter, row: QRect, colours: Colours) -> None:
    """Marks the row that the keys act on."""
    painter.fillRect(row.x(), row.y(), 3, row.height(), QColor(colours.text))


class _Cells(QStyledItemDelegate):
    def __init__(self, rows: Rows, pictures: Pictures) -> None:
        super().__init__(rows)
        self._rows, self._pictures = rows, pictures

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if row := self._rows.row(index.row()):
            cell = option.rect
            if index.column() == Column.COVER:
                side = cell.height() - 6
                self._pictures.draw_cover(painter, QRect(cell.x() + 6, cell.y() + 3, side, side), row.path)
            elif not (row.problem or row.detail):
                self._pictures.draw_strip(painter, cell, row.path)


class _Titles(QStyledItemDelegate):
    def __init__(self, rows: Rows, badges_of: BadgesOf) -> None:
        super().__init__(rows)
        self._rows, self._badges_of = rows, badges_of

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, colours = self._rows.row(index.row()), self._rows.theme.colours
        if not (badges := self._badges_of(row.path) if row else []):
            super().paint(painter, option, index)
            return
        cell, metrics, title = QRect(option.rect), option.fontMetrics, QStyleOptionViewItem(option)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, QColor(colours.raised))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for text in badges:
            width = metrics.horizontalAdvance(text) + _BADGE_PADDING_PX
            box = QRect(cell.right() - width, cell.top() + 5, width, cell.height() - 10)
            painter.setPen(QColor(colours.wave))
            painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)
            painter.setPen(QColor(colours.text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
            cell.setRight(box.left() - 4)
        painter.restore()
        title.rect = cell
        super().paint(painter, title, index)


class TrackTable(QTableView):
    play_requested = Signal(int)
    preview_requested = Signal(int, float)  # the row, and the second to start from
    favourite_clicked = Signal(int)
    moved = Signal(int)  # the selected rows were dragged to before this one

    def __init__(
        self, rows: Rows, pictures: Pictures, badges_of: BadgesOf, name: str, *, reorderable: bool
    ) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        configured(self, tabKeyNavigation=False, accessibleName=name, iconSize=QSize(16, 16), model=rows)
        configured(self, dragEnabled=reorderable, acceptDrops=reorderable, dragDropOverwriteMode=False)
        self.rows = rows
        self.when_empty = ""
        self.never_shown: tuple[Column, ...] = ()
        self._pictures = pictures
        self._dropping_before: int | None = None
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._lay_out_headers()
        cells = _Cells(rows, pictures)
        for column in (Column.COVER, Column.STRUCTURE):
            self.setItemDelegateForColumn(column, cells)
        self.setItemDelegateForColumn(Column.TITLE, _Titles(rows, badges_of))
        for lazy in (pictures.covers, pictures.structures):
            lazy.arrived.connect(self.viewport().update)
        self.selectionModel().currentRowChanged.connect(lambda: self.viewport().update())  # the focus bar
        rows.modelReset.connect(self._offer_focus)
        self._offer_focus()
        self.doubleClicked.connect(self._play_from_the_top)

    def selected_rows(self) -> list[int]:
        ranges = self.selectionModel().selection().toList()
        return sorted({row for each in ranges for row in range(each.top(), each.bottom() + 1)})

    def select_rows(self, rows: list[int]) -> None:
        selection, flag = QItemSelection(), QItemSelectionModel.SelectionFlag
        chosen = set(rows)
        firsts, lasts = (sorted(row for row in chosen if row + step not in chosen) for step in (-1, 1))
        for first, last in zip(firsts, lasts, strict=True):
            selection.select(self.rows.index(first, 0), self.rows.index(last, len(Column) - 1))
        self.selectionModel().select(selection, flag.ClearAndSelect)
        if rows:
            self.selectionModel().setCurrentIndex(self.rows.index(rows[0], Column.TITLE), flag.NoUpdate)

    def keyboardSearch(self, search: str) -> None:
        """Letters are the player's keys, and Qt's own search would fetch every row."""

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        by_key = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        if by_key and self.rows.count() and not self.selectionModel().hasSelection():
            self.select_rows([max(0, self.currentIndex().row())])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.play_requested.emit(self.currentIndex().row())
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        index = self.indexAt(event.position().toPoint())
        row = self.rows.row(index.row()) if index.isValid() else None
        if row is None or event.button() != Qt.MouseButton.LeftButton or event.modifiers():
            return
        if index.column() == Column.FAVOURITE:
            self.favourite_clicked.emit(index.row())
        elif index.column() == Column.STRUCTURE and not row.detail:
            start_s = self._pictures.start_under(event.position().x(), self.visualRect(index), row.path)
            if start_s is not None:
                self.preview_requested.emit(index.row(), start_s)

    def startDrag(self, supported: Qt.DropAction) -> None:
        drag = QDrag(self)
        drag.setMimeData(content := QMimeData())
        content.setData(_ROWS_TYPE, b"")
        drag.exec(Qt.DropAction.MoveAction)
        self._show_drop(None)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(_ROWS_TYPE))  # files go on to the window

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        super().dragMoveEvent(event)  # scrolls near the edges
        self._show_drop(self._gap_at(event))
        event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.accept()
        self.moved.emit(self._gap_at(event))

    def resizeEvent(self, event: QResizeEvent) -> None:
        for column in Column:
            cramped = self.width() < _NEEDS_EM.get(column, 0) * self.fontMetrics().height()
            self.setColumnHidden(column, cramped or column in self.never_shown)
        super().resizeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        colours, area = self.rows.theme.colours, self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            if not self.rows.count():
                painter.setPen(QColor(colours.faint))
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area, centred, self.when_empty)
            if self.hasFocus() and (row := self.currentIndex().row()) >= 0:
                draw_focus_bar(
                    painter, QRect(0, self.rowViewportPosition(row), 0, self.rowHeight(row)), colours
                )
            if self._dropping_before is not None:
                y = self._dropping_before * self.verticalHeader().defaultSectionSize() - self.verticalOffset()
                painter.fillRect(0, max(0, y - 1), area.width(), 2, QColor(colours.accent))

    def _show_drop(self, before: int | None) -> None:
        self._dropping_before = before
        self.viewport().update()

    def _gap_at(self, event: QDropEvent) -> int:
        """The row that the dragged ones would go before."""
        row = self.rowAt(round(event.position().y() + self.verticalHeader().defaultSectionSize() / 2))
        return row if row >= 0 else self.rows.count()

    def _lay_out_headers(self) -> None:
        em = self.fontMetrics().height()
        configured(self.verticalHeader(), visible=False, defaultSectionSize=round(1.85 * em))
        header = self.horizontalHeader()
        configured(header, highlightSections=False, minimumSectionSize=em, sectionsClickable=False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column, width in _WIDTHS_EM.items():
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            header.resizeSection(column, round(width * em))

    def _offer_focus(self) -> None:
        """Tab passes over an empty table, where nothing could show that it has the focus."""
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if self.rows.count() else Qt.FocusPolicy.ClickFocus)

    def _play_from_the_top(self, index: Index) -> None:
        row = self.rows.row(index.row())
        on_strip = (
            index.column() == Column.STRUCTURE
            and row
            and not row.detail
            and self._pictures.structures.get(row.path)
        )
        if index.column() != Column.FAVOURITE and not on_strip:  # there, the first click has already acted
            self.play_requested.emit(index.row())
