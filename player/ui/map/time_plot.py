"""The base of every view along a recording's time: one axis with its ruler and playhead, zoom and pan."""

from dataclasses import dataclass
from typing import Any, TypeVar

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QFontMetricsF, QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsSimpleTextItem, QPushButton

from analysis.span import Span
from player.ui.language import tr
from player.ui.map.items import ClockAxis
from player.ui.map.time_axis import TimeAxis
from player.ui.theme import Theme
from player.ui.widgets import configured

Item = TypeVar("Item")

ZOOM_STEP = 1.5
ZOOM_KEYS: dict[int, float] = {
    Qt.Key.Key_Plus: ZOOM_STEP,
    Qt.Key.Key_Equal: ZOOM_STEP,
    Qt.Key.Key_Minus: 1 / ZOOM_STEP,
}
GRIP_PX = 4  # an edge is held from this far, and a shorter drag is a click
_WHEEL_NOTCH = 120  # eighths of a degree
_TICK_SPACING_PX = 80
_JUMP_S = 1.0  # the playhead moves further than this at once only when it is sent somewhere
_LEAD = 0.1  # the share of the view that is left before a playhead that it has followed


@dataclass
class Drag:
    origin: QPointF
    shown: Span  # when it began
    held: Any  # what `held_at` gave; None pans the view
    has_moved: bool = False


class TimePlot(pg.GraphicsView):  # type: ignore[misc]
    """A subclass adds items, fills them in `draw`, and answers the mouse in the methods that follow it."""

    range_changed = Signal(object)  # the Span that is shown

    def __init__(self, theme: Theme, name: str, *, closest_s: float, gutter_lines: float = 0.0) -> None:
        super().__init__(background=None)
        self.theme, self.whole = theme, Span(0.0, 0.0)
        self.position_s: float | None = None
        self.drag: Drag | None = None
        self._closest_s, self._gutter_lines = closest_s, gutter_lines
        self._names: list[QGraphicsSimpleTextItem] = []
        self.box = pg.ViewBox(enableMenu=False, enableMouse=False, invertY=True, defaultPadding=0)
        self.box.disableAutoRange()
        self.ruler = ClockAxis("bottom", _TICK_SPACING_PX)
        self.ruler.linkToView(self.box)
        self.ruler.setStyle(
            tickLength=3, tickTextOffset=0, tickAlpha=1.0, hideOverlappingLabels=not gutter_lines
        )
        self.ruler.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self.playhead = pg.InfiniteLine()
        self.playhead.addMarker("o", position=0.03, size=6)
        self.playhead.setZValue(1)
        self.playhead.hide()
        self.box.addItem(self.playhead, ignoreBounds=True)
        for item in (self.box, self.ruler):
            self.addItem(item)
        self.show_all = configured(QPushButton(tr("Show All"), self), visible=False, objectName="showAll")
        self.show_all.setAccessibleName(self.show_all.text())
        configured(self.show_all, focusPolicy=Qt.FocusPolicy.NoFocus, cursor=Qt.CursorShape.ArrowCursor)
        configured(self, accessibleName=name, objectName="timePlot", acceptDrops=False, antialiasing=True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.show_all.clicked.connect(self.show_whole)
        self.box.sigXRangeChanged.connect(self._follow_range)
        theme.changed.connect(self.redraw)

    def draw(self) -> None:
        raise NotImplementedError

    def held_at(self, event: QMouseEvent) -> Any:
        """What a drag from here would move."""

    def hover(self, event: QMouseEvent) -> None:
        """The mouse has moved, perhaps in a `drag`."""

    def click(self, event: QMouseEvent) -> None:
        raise NotImplementedError

    def drop(self, drag: Drag, event: QMouseEvent) -> None:
        """A drag that held something has ended."""

    @property
    def shown(self) -> Span:
        return Span(*map(float, self.box.viewRange()[0])) if self.whole.length else self.whole

    @property
    def is_zoomed(self) -> bool:
        return self.shown.length < self.whole.length * 0.999

    @property
    def pixel_s(self) -> float:
        return self.shown.length / (self.box.width() or 1) or 1.0

    @property
    def small_font(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * 0.92)
        return font

    @property
    def line_px(self) -> float:
        return QFontMetricsF(self.small_font).height()

    @property
    def area(self) -> QRectF:
        """In pixels: all but the gutter and the ruler."""
        return QRectF(self.viewport().rect()).adjusted(
            round(self._gutter_lines * self.line_px), 0, 0, -round(self.line_px + 3)
        )

    @property
    def axis(self) -> TimeAxis:
        return TimeAxis(self.shown, self.area.left(), self.area.width())

    def time_of(self, event: QMouseEvent | QWheelEvent) -> float:
        return self.axis.time_at(event.position().x())

    def add(self, item: Item) -> Item:
        """Later items lie over earlier ones."""
        self.box.addItem(item, ignoreBounds=True)
        item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)  # type: ignore[attr-defined]
        return item

    def add_name(self, text: str, middle_px: float, tallest_px: float) -> None:
        """In the gutter, until the next `draw`."""
        font = self.small_font
        if tallest_px < 0.8 * self.line_px:
            font.setPixelSize(max(1, int(tallest_px)))
        name = configured(
            QGraphicsSimpleTextItem(text), font=font, brush=pg.mkBrush(self.theme.colours.faint)
        )  # type: ignore[type-var]
        size = name.boundingRect()
        name.setPos(self.area.left() - size.width() - self.line_px / 2, middle_px - size.height() / 2)
        self.addItem(name)
        self._names.append(name)

    def set_whole(self, whole: Span) -> None:
        """Show all of it, unless it is what was there before."""
        if whole != self.whole:
            self.whole = whole
            end = whole.end if whole.length else whole.start + 1
            self.box.setLimits(xMin=whole.start, xMax=end, minXRange=min(self._closest_s, end - whole.start))
            self.box.setXRange(whole.start, end)
        self.redraw()

    def show_range(self, span: Span) -> None:
        length_s = min(max(span.length, self._closest_s), self.whole.length)
        start_s = min(max(span.start, self.whole.start), self.whole.end - length_s)
        if length_s:
            self.box.setXRange(start_s, start_s + length_s)

    def show_whole(self) -> None:
        self.show_range(self.whole)

    def zoom(self, factor: float, around_s: float | None = None) -> None:
        """By default around the playhead, or the middle if that is out of sight."""
        shown = self.shown
        if around_s is None:
            around_s = self.position_s if self._sees(self.position_s) else None
            around_s = around_s or (shown.start + shown.end) / 2
        length_s = max(shown.length / factor, self._closest_s)
        start_s = around_s - (around_s - shown.start) * length_s / (shown.length or 1)
        self.show_range(Span(start_s, start_s + length_s))

    def bring_into_view(self, time_s: float) -> None:
        if not self._sees(time_s):
            self._pan_to(time_s - _LEAD * self.shown.length)

    def show_position(self, position_s: float | None) -> None:
        """The view follows the playhead, unless the listener has moved it away."""
        before_s, self.position_s = self.position_s, position_s
        follows = self._sees(before_s) or abs((position_s or 0) - (before_s or 0)) > _JUMP_S
        if position_s is not None and follows and not self.drag:
            self.bring_into_view(position_s)
        if not (self.drag and self.drag.held == "playhead"):
            self.move_playhead(position_s)

    def move_playhead(self, position_s: float | None) -> None:
        self.playhead.setVisible(position_s is not None and self.whole.length > 0)
        if position_s is not None:
            step_s = self.pixel_s / 2  # a smaller move is not worth a repaint
            self.playhead.setValue(
                min(max(round(position_s / step_s) * step_s, self.whole.start), self.whole.end)
            )

    def redraw(self) -> None:
        colours, area = self.theme.colours, self.area
        self.box.setGeometry(area)
        self.ruler.setGeometry(QRectF(area.left(), area.bottom(), area.width(), self.line_px + 3))
        self.ruler.setTickFont(self.small_font)
        self.ruler.setPen(None)
        self.ruler.setTickPen(colours.faint)
        self.ruler.setTextPen(colours.faint)
        self.ruler.setVisible(self.whole.length > 0)
        self.playhead.setPen(colours.text, width=1.5)
        self.show_all.setVisible(self.is_zoomed)
        self.show_all.adjustSize()
        self.show_all.move(0, self.height() - self.show_all.height())
        while self._names:
            self.removeItem(self._names.pop())
        self.box.setYRange(0, max(1.0, area.height()))  # pixels
        self.draw()
        self.move_playhead(self.position_s)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if hasattr(self, "show_all"):  # pyqtgraph calls this while it sets itself up
            self.redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        across, up = event.angleDelta().x() / _WHEEL_NOTCH, event.angleDelta().y() / _WHEEL_NOTCH
        if abs(across) > abs(up):
            self._pan_to(self.shown.start - across * _LEAD * self.shown.length)
        else:
            self.zoom(ZOOM_STEP**up, self.time_of(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in ZOOM_KEYS:
            self.zoom(ZOOM_KEYS[key])
        elif key == Qt.Key.Key_0:
            self.show_whole()
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
            self._pan_to(self.shown.start + self.shown.length / (-2 if key == Qt.Key.Key_PageUp else 2))
        else:
            event.ignore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_left = event.button() == Qt.MouseButton.LeftButton
        if self.whole.length and (is_left or event.button() == Qt.MouseButton.MiddleButton):
            self.drag = Drag(event.position(), self.shown, self.held_at(event) if is_left else None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if drag := self.drag:
            moved = event.position() - drag.origin
            drag.has_moved |= moved.manhattanLength() >= GRIP_PX
            if drag.has_moved and drag.held is None:
                self._pan_to(drag.shown.start - moved.x() / self.area.width() * drag.shown.length)
                self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
                return
        if self.whole.length:
            self.hover(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (drag := self.drag) is None or event.button() == Qt.MouseButton.RightButton:
            return
        self.drag = None
        if drag.has_moved and drag.held is not None:
            self.drop(drag, event)
        elif not drag.has_moved and event.button() == Qt.MouseButton.LeftButton:
            self.click(event)
        self.viewport().unsetCursor()
        self.redraw()

    def _sees(self, time_s: float | None) -> bool:
        return time_s is not None and self.shown.start <= time_s <= self.shown.end

    def _pan_to(self, start_s: float) -> None:
        self.show_range(Span(start_s, start_s + self.shown.length))

    def _follow_range(self) -> None:
        self.redraw()
        self.range_changed.emit(self.shown)
