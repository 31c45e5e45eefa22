"""Albums as a grid of covers."""

from typing import Any

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QResizeEvent
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from player.library.groups import Album
from player.text import readable
from player.ui.browse.page import Context
from player.ui.browse.rows import Index
from player.ui.cover import draw_cover
from player.ui.language import tr
from player.ui.library.named_list import NamedList, draw_two_lines

_NARROWEST_EM = 8.6
_MARGIN_PX = 7


def album_name(album: Album) -> str:
    return readable(album.name) or tr("Unknown album")


def album_artist(album: Album) -> str:
    return tr("Various artists") if album.is_various else readable(album.artist)


def _texts(album: Album) -> tuple[str, str]:
    return album_name(album), album_artist(album)


def _dated_texts(album: Album) -> tuple[str, str]:
    return album_name(album), " · ".join(
        filter(None, (str(album.year or ""), album.is_various * album_artist(album)))
    )


class _Tiles(QStyledItemDelegate):
    def __init__(self, grid: "AlbumGrid", context: Context) -> None:
        super().__init__(grid)
        self._grid, self._context = grid, context

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return self._grid.gridSize()

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        album, theme = self._grid.items[index.row()], self._context.theme
        if option.state & (QStyle.StateFlag.State_HasFocus | QStyle.StateFlag.State_MouseOver):
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(QColor(theme.colours.raised))
            has_focus = option.state & QStyle.StateFlag.State_HasFocus
            painter.setPen(QColor(theme.colours.text if has_focus else theme.colours.raised))
            painter.drawRoundedRect(option.rect.adjusted(1, 1, -1, -1), 9, 9)
            painter.restore()
        side = option.rect.width() - 2 * _MARGIN_PX
        box = QRect(option.rect.x() + _MARGIN_PX, option.rect.y() + _MARGIN_PX, side, side)
        draw_cover(painter, box, self._context.pictures.large_covers.get(album.sample) or QImage(), theme)
        draw_two_lines(painter, box.left(), box.bottom() + 5, side, self._grid.texts(album), theme.colours)


class AlbumGrid(NamedList):
    opened = Signal(object)  # an Album

    def __init__(self, context: Context, *, of_one_artist: bool) -> None:
        super().__init__(tr("Albums"), _dated_texts if of_one_artist else _texts, context.theme)
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setVerticalScrollBarPolicy(
            Qt.ScrollBarPolicy.ScrollBarAlwaysOn
        )  # or the tiles' size would flicker
        self.setItemDelegate(_Tiles(self, context))
        self.setMouseTracking(True)
        self.clicked.connect(self._open)
        self.entered_on.connect(self._open)
        context.pictures.large_covers.arrived.connect(self.viewport().update)

    def resizeEvent(self, event: QResizeEvent) -> None:
        room, line = self.viewport().width() - 2, self.fontMetrics().height()
        width = room // max(1, int(room / (_NARROWEST_EM * line)))
        self.setGridSize(QSize(width, width + 2 * line + 2 * _MARGIN_PX))
        super().resizeEvent(event)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self.verticalScrollBar().setEnabled(self.verticalScrollBar().maximum() > 0)
        self.verticalScrollBar().setSingleStep(2 * self.fontMetrics().height())  # Qt's is a whole row

    def _open(self, index: Any) -> None:
        self.opened.emit(self.items[index.row()])
