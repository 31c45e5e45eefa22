"""The table of tracks: selecting, clicking and dragging rows."""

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
from PySide6.QtWidgets import QTableView

from player.ui.browse.cells import BadgesOf, Cells
from player.ui.browse.columns import Column, ColumnChoice, ColumnHeader
from player.ui.browse.pictures import Pictures
from player.ui.browse.rows import Index, Rows
from player.ui.theme import Colours
from player.ui.widgets import configured

ROWS_TYPE = "application/x-climax-rows"
_GROUP_NAME_EM = 6.5


def draw_focus_bar(painter: QPainter, row: QRect, colours: Colours) -> None:
    """Marks the row that the keys act on."""
    painter.fillRect(row.x(), row.y(), 3, row.height(), QColor(colours.text))


class TrackTable(QTableView):
    play_requested = Signal(int)
    preview_requested = Signal(int, float)  # the row, and the second to start from
    favourite_clicked = Signal(int)
    moved = Signal(int)  # the selected rows were dragged to before this one

    def __init__(
        self,
        rows: Rows,
        pictures: Pictures,
        badges_of: BadgesOf,
        columns: ColumnChoice,
        name: str,
        *,
        reorderable: bool,
    ) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        configured(self, tabKeyNavigation=False, accessibleName=name, iconSize=QSize(16, 16), model=rows)
        configured(self, dragEnabled=True, acceptDrops=reorderable, dragDropOverwriteMode=False)
        self.rows = rows
        self.when_empty = ""
        self.columns = ColumnHeader(self, columns)
        self.groups: dict[int, str] = {}  # the first row of each, and its name
        self._pictures = pictures
        self._dropping_before: int | None = None
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        configured(
            self.verticalHeader(), visible=False, defaultSectionSize=round(1.85 * self.fontMetrics().height())
        )
        self._cells = Cells(rows, pictures, badges_of)
        self.setItemDelegate(self._cells)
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

    def show_groups(self, names: dict[int, str]) -> None:
        self.groups = names
        self.columns.least_em = {Column.TRACK: _GROUP_NAME_EM} if names else {}
        self.viewport().update()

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
        content.setData(ROWS_TYPE, b"")
        drag.exec(Qt.DropAction.MoveAction | Qt.DropAction.CopyAction)
        self._show_drop(None)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.source() is self)  # files go on to the window

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        super().dragMoveEvent(event)  # scrolls near the edges
        self._show_drop(self._gap_at(event))
        event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.accept()
        self.moved.emit(self._gap_at(event))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.columns.fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        self._cells.forget()
        super().paintEvent(event)
        colours, area = self.rows.theme.colours, self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            if not self.rows.count():
                painter.setPen(QColor(colours.faint))
                centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area, centred, self.when_empty)
            for first, name in self.groups.items():
                cell = self.visualRect(self.rows.index(first, Column.TRACK))
                painter.fillRect(0, cell.top(), area.width(), bool(first), QColor(colours.line))
                painter.setPen(QColor(colours.text))
                painter.drawText(cell.adjusted(9, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, name)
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
